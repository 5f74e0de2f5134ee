package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// isDataChange reports whether a statement runs a query, and is no SELECT.
func isDataChange(s *parse.Statement) bool {
	return slices.Contains([]string{"InsertStmt", "UpdateStmt", "DeleteStmt", "MergeStmt", "DeclareCursorStmt",
		"CopyStmt"}, s.Kind()) ||
		s.ExplainStmt != nil || s.PrepareStmt != nil
}

// isHarmless reports whether a statement leaves the catalog as it is, whatever names it has.
// It may still call functions.
func isHarmless(s *parse.Statement) bool {
	switch {
	case s.AlterTableStmt != nil:
		return !slices.ContainsFunc(commandsOf(s.AlterTableStmt), func(c *parse.AlterCommand) bool {
			return c.Subtype != "AT_EnableRowSecurity"
		})
	case s.DropStmt != nil:
		return !isFollowed(s.DropStmt.RemoveType)
	case s.RenameStmt != nil:
		return !isFollowed(s.RenameStmt.RenameType)
	case s.VariableSetStmt != nil:
		return !slices.Contains([]string{"", "search_path", "array_nulls", "transform_null_equals"},
			strings.ToLower(s.VariableSetStmt.Name))
	case s.SelectStmt != nil:
		return s.SelectStmt.IntoClause == nil
	case s.IndexStmt != nil:
		return !s.IndexStmt.Unique && s.IndexStmt.WhereClause == nil &&
			!slices.ContainsFunc(s.IndexStmt.IndexParams, func(e struct{ IndexElem parse.IndexElement }) bool {
				return e.IndexElem.Expr != nil
			})
	}
	return s.Definitions == parse.Definitions{} || s.AlterSeqStmt != nil || s.AlterDatabaseSetStmt != nil ||
		s.TransactionStmt != nil
}

// mayRun follows the current statement as one whose effect is not known.
func (r *reader) mayRun(what string) {
	r.suspect(what, func() {
		if r.SelectStmt != nil || isDataChange(r.Statement) {
			// A query on the input's tables is there for its result. SELECT add_audit_trigger('t') is not.
			found, _ := r.named(definition{uses: r.Uses(r.meter)}, nil)
			r.unsure.trusting = r.SelectStmt == nil || len(found) > 0
		}
		r.mayApply()
	})
}

// fireEventTriggers follows the code that runs on each change of the schema.
// That is done once, at the end, when it can reach the most.
func (r *reader) fireEventTriggers() {
	for _, trigger := range r.eventTriggers {
		if trigger.index == r.index {
			continue
		}
		r.at(trigger, func() {
			r.suspect("the event trigger", func() {
				r.unsure.anyPath = true
				for _, f := range r.routinesNamed(parse.Uses{Calls: []parse.Name{trigger.CreateEventTrigStmt.Funcname}}) {
					r.mayCall(f)
				}
			})
		})
	}
}

func (r *reader) mayRunCode(code *parse.Code) {
	r.unsure.depth++
	if r.unsure.depth > maxCodeDepth {
		r.doubtEverything()
	} else if code.Unreadable && !r.unsure.trusting {
		r.doubtEverything()
	} else {
		// A loop may run a statement after one that is written later.
		r.unsure.anyPath = r.unsure.anyPath || slices.ContainsFunc(code.Statements, setsPath)
		for _, s := range code.Statements {
			r.inCode(s, r.mayApply)
		}
		for _, s := range code.Dynamic {
			r.inCode(s, func() { r.mayExecute(s) })
		}
	}
	r.unsure.depth--
}

func setsPath(s *parse.Statement) bool {
	return s.SelectStmt != nil && strings.Contains(s.Text, "search_path") || s.VariableSetStmt != nil && !isHarmless(s)
}

func (r *reader) inCode(s *parse.Statement, do func()) {
	inner := r.site
	inner.Statement = s
	if inner.outer == nil {
		inner.outer = r.Statement
	}
	r.at(inner, do)
}

func (r *reader) mayCall(f *routine) {
	if r.unsure.followed[f] {
		return
	}
	r.unsure.followed[f], r.unsure.anyPath = true, r.unsure.anyPath || f.sets
	for _, g := range f.callees {
		r.mayCall(g)
	}
	switch {
	case f.doubted && !r.unsure.trusting:
		r.doubtEverything()
	case f.inline:
		r.mayCallNamed(f.site.Uses(r.meter))
	default:
		r.mayRunCode(r.codeOf(f))
	}
}

// mayCallNamed follows the code that a query may run.
func (r *reader) mayCallNamed(uses parse.Uses) {
	for _, f := range r.routinesNamed(uses) {
		r.mayCall(f)
	}
	s := r.scope()
	s.search = forQuery
	for _, n := range uses.Calls {
		name := nameOf(n)
		_, isType := builtin.Type(name)
		isUnknown := !s.isFunction(name) && !isType && s.userType(name) == nil && s.MayLack(name)
		if (isUnknown || strings.HasPrefix(name.Name, "dblink")) && !r.unsure.trusting {
			r.doubtEverything()
		}
	}
	for i := range uses.Written {
		name := nameIn(&uses.Written[i])
		found := r.relations.all(name)
		if len(found) == 0 && builtin.Relation(name) != nil && isStructuralCatalog(name.Name) {
			r.doubtEverything()
		}
		for _, t := range found {
			for _, f := range t.triggers {
				r.mayCall(f)
			}
		}
	}
}

func isStructuralCatalog(name string) bool {
	return slices.Contains([]string{
		"pg_attribute", "pg_class", "pg_constraint", "pg_enum", "pg_index", "pg_inherits", "pg_proc", "pg_rewrite",
		"pg_type", "pg_cast", "pg_operator", "pg_collation", "pg_namespace",
	}, name)
}

// hasUncertainNames reports whether what the current statement acts on depends on whether unknown code
// has made or dropped something.
func (r *reader) hasUncertainNames() bool {
	if !r.hasUnknownCode || isHarmless(r.Statement) {
		return false
	}
	isUncertain := func(o *object) bool { return o != nil && (o.doubted || o.tentative) }
	if s := r.AlterTableStmt; s != nil && s.MissingOK && isUncertain(r.lookUp(r.exact(), "TABLE", nil, &s.Relation)) {
		return true
	}
	if r.mayDoNothing() {
		return true
	}
	if s := r.CreateStmt; s != nil && s.IfNotExists && r.classNamed(r.relationHome(&s.Relation)) == nil {
		// Code whose path is not known may have made the table here, though it is listed in another schema.
		others := r.relations.all(plan.Name{Name: s.Relation.Relname})
		if slices.ContainsFunc(others, func(t *relation) bool { return t.tentative }) {
			return true
		}
	}
	names := r.Unqualified(r.meter)
	if len(names) > 0 && len(r.path) > 1 && slices.ContainsFunc(r.path, func(schema string) bool {
		return isUncertain(r.schemas[schema])
	}) {
		return true
	}
	return slices.ContainsFunc(names, func(name string) bool {
		var meanings []*object
		for _, schema := range r.exact().schemasInOrder() {
			r.meter.Charge(4)
			if o := r.classNamed(plan.Name{Schema: schema, Name: name}); o != nil {
				meanings = append(meanings, o)
			} else if t := r.types[name][schema]; t != nil {
				meanings = append(meanings, &t.object)
			}
		}
		return r.strayNames[name] && len(r.schemas) > 1 ||
			len(meanings) > 1 && isUncertain(meanings[0]) && meanings[0] != meanings[1]
	})
}

// mayDoNothing reports whether the current statement has IF NOT EXISTS, on something that unknown code may have made.
func (r *reader) mayDoNothing() bool {
	switch {
	case r.CreateStmt != nil:
		return r.blind && r.CreateStmt.IfNotExists
	case r.CreateTableAsStmt != nil:
		return r.blind && r.CreateTableAsStmt.IfNotExists
	case r.IndexStmt != nil:
		t := r.scope().relation(nameIn(&r.IndexStmt.Relation))
		return r.IndexStmt.IfNotExists && t != nil && t.doubted
	case r.AlterTableStmt != nil:
		t := r.scope().relation(nameIn(&r.AlterTableStmt.Relation))
		isOptional := func(c *parse.AlterCommand) bool { return c.Subtype == "AT_AddColumn" && c.MissingOK }
		return t != nil && t.RowType.Uncertain && slices.ContainsFunc(commandsOf(r.AlterTableStmt), isOptional)
	}
	return false
}

// losePath notes that the search path may have been changed for what follows.
func (r *reader) losePath() { r.pathLost = r.pathLost || len(r.schemas) > 1 }

// maySetPath follows the changes of settings in a statement that may or may not run.
func (r *reader) maySetPath(uses parse.Uses) {
	set := r.VariableSetStmt
	isCall := slices.ContainsFunc(uses.Calls, func(n parse.Name) bool { return n.Last() == "set_config" }) &&
		setsPath(r.Statement)
	if isCall || set != nil && setsPath(r.Statement) {
		r.unsure.anyPath = true
		if set == nil || !set.Local || r.inTransaction {
			r.losePath()
		}
	}
}

// suspects returns the relations that a name may mean in unknown code.
func (r *reader) suspects(v *parse.RangeVar) []*relation {
	name := nameIn(v)
	if r.unsure.anyPath || r.pathLost {
		return r.relations.all(name)
	} else if t := r.scope().relation(name); t != nil {
		return []*relation{t}
	}
	return nil
}

// eachPath does some work under each search path that unknown code may have, as far as that bears on one name.
func (r *reader) eachPath(do func()) {
	do()
	if !r.unsure.anyPath && !r.pathLost {
		return
	}
	for _, schema := range r.schemaNames() {
		other := r.site
		other.path = append([]string{schema, temporary}, r.path...)
		r.at(other, do)
	}
}

func (r *reader) mayLookUp(objectType string, n *parse.Node, v *parse.RangeVar) (found []*object) {
	r.eachPath(func() {
		r.meter.Charge(16)
		if o := r.lookUp(r.scope(), objectType, n, v); o != nil {
			found = append(found, o)
		}
	})
	return found
}

func (r *reader) mayLookUpType(name plan.Name) []*userType {
	if r.unsure.anyPath || r.pathLost {
		return r.types.all(name)
	} else if t := r.scope().userType(name); t != nil {
		return []*userType{t}
	}
	return nil
}
