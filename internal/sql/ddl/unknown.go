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
	return slices.Contains([]string{"InsertStmt", "UpdateStmt", "DeleteStmt", "MergeStmt", "DeclareCursorStmt", "CopyStmt"}, s.Kind()) ||
		s.ExplainStmt != nil || s.PrepareStmt != nil
}

// isHarmless reports whether a statement leaves the catalog as it is, whatever names it has. It may still call functions.
func isHarmless(s *parse.Statement) bool {
	switch {
	case s.AlterTableStmt != nil:
		return !slices.ContainsFunc(commandsOf(s.AlterTableStmt), func(c *parse.AlterCommand) bool { return c.Subtype != "AT_EnableRowSecurity" })
	case s.DropStmt != nil:
		return !isFollowed(s.DropStmt.RemoveType)
	case s.RenameStmt != nil:
		return !isFollowed(s.RenameStmt.RenameType)
	case s.VariableSetStmt != nil:
		return !slices.Contains([]string{"", "search_path", "array_nulls", "transform_null_equals"}, strings.ToLower(s.VariableSetStmt.Name))
	case s.SelectStmt != nil:
		return s.SelectStmt.IntoClause == nil
	case s.IndexStmt != nil:
		return !s.IndexStmt.Unique && s.IndexStmt.WhereClause == nil &&
			!slices.ContainsFunc(s.IndexStmt.IndexParams, func(e struct{ IndexElem parse.IndexElement }) bool { return e.IndexElem.Expr != nil })
	}
	return s.Definitions == parse.Definitions{} || s.AlterSeqStmt != nil || s.AlterDatabaseSetStmt != nil || s.TransactionStmt != nil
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

// fireEventTriggers follows the code that runs on each change of the schema. That is done once, at the end, when it can reach the most.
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
	if r.unsure.depth++; r.unsure.depth > maxCodeDepth {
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
	if inner.Statement = s; inner.outer == nil {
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
		"pg_attribute", "pg_class", "pg_constraint", "pg_enum", "pg_index", "pg_inherits", "pg_proc", "pg_rewrite", "pg_type", "pg_cast", "pg_operator", "pg_collation", "pg_namespace",
	}, name)
}

// hole stands for a part of a statement that is computed.
const hole = "computed$part"

// template returns the text that an expression gives, with a hole for each part that is not a constant.
func template(n *parse.Node) string {
	switch {
	case n.Const != nil && n.Const.Sval != nil:
		return n.Const.Sval.Sval
	case n.TypeCast != nil:
		return template(&n.TypeCast.Arg)
	case n.Operator != nil && n.Operator.Name.Last() == "||" && n.Operator.Lexpr != nil:
		return template(n.Operator.Lexpr) + template(n.Operator.Rexpr)
	case n.FuncCall != nil && n.FuncCall.Funcname.Builtin() == "format" && len(n.FuncCall.Args) > 0:
		return formatted(template(&n.FuncCall.Args[0]))
	}
	return hole
}

func formatted(format string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(format, "%")
		if out.WriteString(before); !found {
			return out.String()
		}
		after = strings.TrimLeft(after, "0123456789$*-")
		if format = after[min(len(after), 1):]; strings.HasPrefix(after, "%") {
			out.WriteString("%")
		} else if strings.HasPrefix(after, "L") {
			out.WriteString("'" + hole + "'")
		} else {
			out.WriteString(hole)
		}
	}
}

// mayExecute follows an EXECUTE, or a \gexec, of what a SELECT gives.
func (r *reader) mayExecute(s *parse.Statement) {
	if s.SelectStmt == nil || len(s.SelectStmt.TargetList) == 0 {
		r.doubtEverything()
		return
	}
	r.mayCallNamed(s.Uses(r.meter))
	for i := range s.SelectStmt.TargetList {
		text := template(&s.SelectStmt.TargetList[i].ResTarget.Val)
		code := r.readCode("sql", text)
		switch {
		case !code.Unreadable && !strings.Contains(text, hole):
			r.mayRunCode(&code)
		case code.Unreadable && !startsHarmlessly(text):
			r.doubtEverything()
		default:
			for _, s := range code.Statements {
				r.inCode(s, r.mayApplyToAny)
			}
		}
	}
}

// startsHarmlessly reports whether a text that is not all there is plainly one statement that changes no schema.
func startsHarmlessly(text string) bool {
	words := append(strings.Fields(strings.ToLower(text)), "", "")
	if strings.Contains(strings.TrimRight(text, "; \t\r\n"), ";") {
		return false
	}
	if words[0] == "create" || words[0] == "alter" || words[0] == "drop" {
		return slices.Contains([]string{"role", "user", "policy", "database", "publication"}, words[1])
	}
	return slices.Contains(strings.Fields("select with insert update delete grant revoke comment analyze vacuum truncate notify refresh reindex lock copy"), words[0])
}

// mayApplyToAny follows a statement some of whose names are not known.
func (r *reader) mayApplyToAny() {
	switch {
	case r.CreateTrigStmt != nil:
		for _, t := range r.tables {
			r.meter.Charge(1)
			t.Triggered = t.Triggered || r.CreateTrigStmt.OnInsert()
		}
	case r.VariableSetStmt != nil && !isHarmless(r.Statement):
		r.mayApply()
	case r.AlterTableStmt != nil && isHarmless(r.Statement):
		r.noteDefaults(r.AlterTableStmt, r.tables)
	case isHarmless(r.Statement):
		uses := r.Uses(r.meter)
		uses.Calls = slices.DeleteFunc(uses.Calls, func(n parse.Name) bool { return strings.Contains(n.Last(), hole) && r.SelectStmt == nil })
		r.mayCallNamed(uses)
	default:
		r.doubtEverything()
	}
}

// hasUncertainNames reports whether what the current statement acts on depends on whether unknown code has made or dropped something.
func (r *reader) hasUncertainNames() bool {
	if !r.hasUnknownCode || isHarmless(r.Statement) {
		return false
	}
	isUncertain := func(o *object) bool { return o != nil && (o.doubted || o.tentative) }
	if s := r.AlterTableStmt; s != nil && s.MissingOK && isUncertain(r.lookUp(r.exact(), "TABLE", nil, &s.Relation)) {
		return true
	}
	names := r.Unqualified(r.meter)
	if len(names) > 0 && len(r.path) > 1 && slices.ContainsFunc(r.path, func(schema string) bool { return isUncertain(r.schemas[schema]) }) {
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
		return len(meanings) > 1 && isUncertain(meanings[0]) && meanings[0] != meanings[1]
	})
}

// losePath notes that the search path may have been changed for what follows.
func (r *reader) losePath() { r.pathLost = r.pathLost || len(r.schemas) > 1 }

// maySetPath follows the changes of settings in a statement that may or may not run.
func (r *reader) maySetPath(uses parse.Uses) {
	set := r.VariableSetStmt
	isCall := slices.ContainsFunc(uses.Calls, func(n parse.Name) bool { return n.Last() == "set_config" }) && setsPath(r.Statement)
	if isCall || set != nil && setsPath(r.Statement) {
		if r.unsure.anyPath = true; set == nil || !set.Local || r.inTransaction {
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
	if do(); !r.unsure.anyPath && !r.pathLost {
		return
	}
	for _, schema := range r.schemaNames() {
		other := r.site
		other.path = append([]string{schema}, r.path...)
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
