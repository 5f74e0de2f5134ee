package ddl

import (
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// toChange returns the object that a RENAME or a SET SCHEMA acts on, or nil if it does nothing here.
func (r *reader) toChange(objectType string, n *parse.Node, v *parse.RangeVar, ifExists bool) *object {
	if ifExists {
		return r.lookUp(r.exact(), objectType, n, v)
	}
	o := r.lookUp(r.scope(), objectType, n, v)
	if o == nil && kindOf(objectType) == "RELATION" && !r.scope().mayLackRelation(nameIn(v)) {
		r.failMissing(v)
	}
	return o
}

func (r *reader) rename(s *parse.Rename) {
	switch kind := kindOf(s.RenameType); kind {
	case "COLUMN", "ATTRIBUTE", "TABCONSTRAINT":
		t := r.exact().relation(nameIn(s.Relation))
		if t == nil && !s.MissingOK || kind == "ATTRIBUTE" {
			t = r.original(s.Relation)
		}
		if t != nil && kind == "TABCONSTRAINT" {
			r.renameConstraint(t, s.Subname, s.Newname)
		} else if t != nil {
			r.renameColumn(r.needColumn(t, s.Subname, 0), s.Newname)
		}
	case "DOMCONSTRAINT":
		if t := r.domainToAlter(lastName(words(&s.Object))); t != nil {
			for _, own := range r.domainRules(t, s.Subname, true) {
				r.renameRule(own, s.Newname)
			}
		}
	case "SCHEMA":
		if schema := r.schemas[s.Subname]; schema != nil {
			r.renameSchema(schema, s.Newname)
		}
	default:
		switch o := r.toChange(s.RenameType, &s.Object, s.Relation, s.MissingOK); {
		case o == nil && kind == "INDEX":
			r.suspect("the RENAME", func() { r.doubtWithUsers(r.lostIndexes(nameIn(s.Relation), !s.MissingOK)...) })
		case o == nil:
		case o.what == "index" || o.what == "constraint":
			r.renameRule(r.indexes.get(o.name), s.Newname)
		default:
			r.move(o, plan.Name{Schema: o.name.Schema, Name: s.Newname})
		}
	}
}

func (r *reader) renameConstraint(t *relation, old, name string) {
	for _, c := range t.columns {
		if c.notNull.name == old {
			c.notNull.name = name
			return
		}
	}
	for _, own := range r.constraintsNamed(t, old, true) {
		if own.form != check {
			r.renameRule(own, name)
			continue
		}
		for _, own := range r.withCopies(own) {
			r.renameRule(own, name)
		}
	}
}

func (r *reader) renameRule(own *rule, name string) {
	r.vacate(&own.object, plan.Name{Schema: own.name.Schema, Name: name}, 0)
	own.leave()
	own.name.Name, own.named = name, true
	own.enter()
}

func (r *reader) setSchema(s *parse.Move) {
	if o := r.toChange(s.ObjectType, &s.Object, s.Relation, s.MissingOK); o != nil && o.name.Schema != s.Newschema {
		r.move(o, plan.Name{Schema: s.Newschema, Name: o.name.Name})
	}
}

func (r *reader) renameSchema(schema *object, name string) {
	r.vacate(schema, plan.Name{Name: name}, 0)
	for _, o := range schema.liveUsers() {
		if o.name.Schema != name { // a sequence may have gone with its table
			r.move(o, plan.Name{Schema: name, Name: o.name.Name})
		}
	}
	schema.leave()
	r.schema(name)
}

// move gives an object another name. Its indexes, constraints and sequences follow it to another schema.
func (r *reader) move(o *object, name plan.Name) {
	r.meter.Charge(64)
	r.vacate(o, name, 0)
	r.reshaped++
	if t := r.relations.get(o.name); t != nil && &t.object == o {
		r.patchRenamed(t)
	}
	from := o.name.Schema
	o.leave()
	o.name = name
	o.enter()
	if from == name.Schema {
		return
	}
	delete(o.needs, r.schemas[from])
	o.need(r.schema(name.Schema), normal)
	parts := o.liveUsers()
	for i := 0; i < len(parts); i++ {
		switch part := parts[i]; {
		case part.what == "column" && part.needs[o] == automatic:
			parts = append(parts, part.liveUsers()...)
		case part.name.Schema != from:
		case part.what == "sequence":
			r.move(part, plan.Name{Schema: name.Schema, Name: part.name.Name})
		case (part.what == "index" || part.what == "constraint") && part.needs[o] == automatic:
			part.leave()
			part.name.Schema = name.Schema
			part.enter()
		}
	}
}
