package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// kindOf returns the grammar's name for a kind of object, with one word for those that share their names.
func kindOf(objectType string) string {
	switch kind := strings.TrimPrefix(objectType, "OBJECT_"); kind {
	case "TABLE", "FOREIGN_TABLE", "VIEW", "MATVIEW", "SEQUENCE":
		return "RELATION"
	case "FUNCTION", "PROCEDURE", "AGGREGATE":
		return "ROUTINE"
	case "DOMAIN":
		return "TYPE"
	default:
		return kind
	}
}

// isFollowed reports whether the catalog has objects of a kind, or may have some that depend on one.
func isFollowed(objectType string) bool {
	return !slices.Contains([]string{
		"TRIGGER", "EVENT_TRIGGER", "RULE", "POLICY", "PUBLICATION", "SUBSCRIPTION", "STATISTIC_EXT", "ROLE",
		"DATABASE", "TABLESPACE",
	}, kindOf(objectType))
}

// lookUp returns the object that a statement names, or nil. The name is a node, or else a relation's.
func (r *reader) lookUp(s *scope, objectType string, n *parse.Node, v *parse.RangeVar) *object {
	name := lastName(words(n))
	if v != nil {
		name = nameIn(v)
	}
	switch kind := kindOf(objectType); kind {
	case "RELATION", "INDEX": // the two share their names
		classes := map[string]*object{}
		for _, t := range r.relations.all(name) {
			classes[t.Schema] = &t.object
		}
		for _, index := range r.indexes.all(name) {
			classes[index.name.Schema] = &index.object
		}
		return find(s, classes, name, nil)
	case "TYPE":
		if t := s.userType(name); t != nil && t.rows != nil {
			return &t.rows.object
		} else if t != nil {
			return &t.object
		}
	case "ROUTINE", "OPERATOR":
		if found := r.routinesMeant(n.ObjectWithArgs, kind == "OPERATOR", s); len(found) > 0 {
			return &found[0].object
		}
	case "CAST":
		if c := r.castBetween(r.signatureType(n.List.Items[0].TypeName),
			r.signatureType(n.List.Items[1].TypeName)); c != nil {
			return &c.object
		}
	case "COLLATION":
		if c := find(s, r.collations[name.Name], name, nil); c != nil {
			return &c.object
		}
	case "SCHEMA":
		return r.schemas[name.Name]
	}
	return nil
}

// drop follows a DROP. That of an object which is not defined, as from pg_dump --clean, does nothing.
func (r *reader) drop(d *parse.Drop) {
	if !isFollowed(d.RemoveType) {
		return
	}
	cascade := d.Behavior == "DROP_CASCADE"
	var doomed []*object
	for i := range d.Objects {
		r.meter.Charge(64)
		o := r.lookUp(r.exact(), d.RemoveType, &d.Objects[i], nil)
		switch {
		case o == nil:
			r.suspect("the DROP", func() { r.mayDropUnlisted(d, lastName(words(&d.Objects[i]))) })
		case !isOfKind(o, d.RemoveType):
			r.failf(0, "%s is a %s, which this statement does not drop", quoted(o.name.Name), o.what)
		case o.what == "index":
			doomed = append(doomed, r.goingWith(r.indexes.get(o.name), true)...)
		default:
			doomed = append(doomed, o)
		}
	}
	r.dropObjects(doomed, cascade)
}

func isOfKind(o *object, objectType string) bool {
	want, isRelation := map[string]string{
		"OBJECT_TABLE": "table", "OBJECT_FOREIGN_TABLE": "table", "OBJECT_VIEW": "view",
		"OBJECT_MATVIEW":  "materialized view",
		"OBJECT_SEQUENCE": "sequence", "OBJECT_INDEX": "index", "OBJECT_TYPE": "type", "OBJECT_DOMAIN": "type",
	}[objectType]
	return !isRelation || o.what == want
}

// mayDropUnlisted doubts what may go with an object that the catalog does not list.
func (r *reader) mayDropUnlisted(d *parse.Drop, name plan.Name) {
	switch kind := kindOf(d.RemoveType); {
	case kind == "INDEX":
		r.doubtWithUsers(r.lostIndexes(name, !d.MissingOK)...)
	case d.Behavior != "DROP_CASCADE":
	case kind == "RELATION" || kind == "TYPE" || kind == "ROUTINE" || kind == "OPERATOR":
		if o := r.missing[name.Name]; o != nil {
			r.doubtWithUsers(o)
		}
	case kind == "CAST" || kind == "COLLATION" && !r.knowsCollation(name):
	case kind == "SCHEMA" || kind == "EXTENSION":
		if kind == "SCHEMA" || slices.Contains(r.extensions, name.Name) {
			r.doubtWithUsers(r.absentObjects()...)
		}
	case len(r.objects) > 0: // a language, a server, an operator class and so on
		r.doubtEverything()
	}
}

func (r *reader) knowsCollation(name plan.Name) bool {
	if name.Schema == "" {
		name = builtinName(name.Name)
	}
	_, used := r.otherCollations.Load(name)
	return used
}

// absentObjects returns all that stands for what the input uses and does not define.
func (r *reader) absentObjects() (all []*object) {
	for _, o := range r.missing {
		all = append(all, o)
	}
	slices.SortFunc(all, func(a, b *object) int { return strings.Compare(a.name.Name, b.name.Name) })
	return all
}
