package ddl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// run follows a statement of the script.
func (r *reader) run(s *parse.Statement) {
	r.meter.Charge(64)
	r.Statement, r.index = s, r.index+1
	isQuery := s.SelectStmt != nil && s.SelectStmt.IntoClause == nil
	switch {
	case s.Unset != nil && !isQuery && !isHarmless(s):
		work.Stop(s.Unset)
	case s.Command != nil && s.Command.Kind != parse.Capture:
		r.psqlCommand(s.Command)
	case isQuery && !isHousekeeping(s.SelectStmt):
		if s.Command == nil {
			r.selects = append(r.selects, r.site)
		}
		r.mayRun("the code that this SELECT runs")
	case s.Conditional:
		r.mayRun(`the statement under an \if`)
	case s.DoStmt != nil:
		r.mayRun("the DO block")
	case s.CallStmt != nil:
		r.mayRun("the CALL")
	case s.VariableSetStmt == nil && !isQuery && s.TransactionStmt == nil && (r.pathLost || r.hasUncertainNames()):
		r.suspect("the statement whose names unknown code may have given other meanings", func() {
			r.unsure.anyPath = true
			r.mayApply()
		})
	default:
		r.applyOrSuspect()
	}
}

func (r *reader) applyOrSuspect() {
	before := len(r.objects)
	fault := attempt(func() { r.apply(&r.Node) })
	if fault == nil {
		return
	} else if !r.murky {
		work.Stop(fault)
	}
	r.suspect("the statement that rests on unknown code ("+fault.Message+")", func() {
		r.doubtAll(r.objects[before:]) // they may be half made
		r.mayApply()
	})
}

func (r *reader) psqlCommand(c *parse.Command) {
	switch c.Kind {
	case parse.Connect:
		if !r.Conditional {
			r.lastingPath = r.defaultPath
			r.path, r.pathLost = r.defaultPath, false
			r.dropTemporary()
		}
	case parse.Generate:
		r.suspect(`the code that \gexec runs`, func() { r.mayExecute(r.Statement) })
	case parse.Include:
		r.suspect("the included file "+strconv.Quote(c.File), func() {
			r.unsure.hint = "; the file could not be read, so put it in reach, or " + dumpInstead
			r.doubtEverything()
		})
	default:
		r.suspect("the code that "+c.Name+" runs", r.doubtEverything)
	}
}

func (r *reader) dropTemporary() {
	if schema := r.schemas[temporary]; schema != nil {
		r.dropObjects([]*object{schema}, true)
	}
}

// apply follows one statement. Those that have no case cannot change what a query returns or what a table may hold.
func (r *reader) apply(n *parse.Node) {
	switch {
	case n.CreateStmt != nil:
		r.createTable(n.CreateStmt, false)
	case n.CreateForeignTableStmt != nil:
		r.createTable(&n.CreateForeignTableStmt.Base, true)
	case n.CreateSeqStmt != nil:
		r.createSequence(n.CreateSeqStmt)
	case n.AlterSeqStmt != nil:
		r.ownSequence(r.exact().relation(nameIn(&n.AlterSeqStmt.Sequence)), n.AlterSeqStmt.Options)
	case n.AlterTableStmt != nil:
		r.alterTable(n.AlterTableStmt)
		r.noteDefaults(n.AlterTableStmt, r.relations.all(nameIn(&n.AlterTableStmt.Relation)))
	case n.IndexStmt != nil:
		r.createIndex(n.IndexStmt)
	case n.ViewStmt != nil:
		r.createView(n.ViewStmt)
	case n.CreateTableAsStmt != nil:
		r.createFromQuery(n.CreateTableAsStmt)
	case n.SelectStmt != nil:
		r.applySelect(n.SelectStmt)
	case n.CreateTrigStmt != nil:
		r.createTrigger(n.CreateTrigStmt)
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_INSERT":
		r.noteTrigger(&n.RuleStmt.Relation)
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_SELECT":
		r.createReturnRule(n.RuleStmt)
	case n.DropStmt != nil:
		r.drop(n.DropStmt)
	case n.DropOwnedStmt != nil && len(r.objects) > 0:
		r.suspect("the DROP OWNED", r.doubtEverything)
	case n.RenameStmt != nil:
		r.rename(n.RenameStmt)
	case n.AlterObjectSchemaStmt != nil:
		r.setSchema(n.AlterObjectSchemaStmt)
	case n.CreateSchemaStmt != nil:
		r.createSchema(n.CreateSchemaStmt)
	case n.CreateExtensionStmt != nil:
		r.createExtension(n.CreateExtensionStmt.Extname)
	case n.ImportForeignSchemaStmt != nil:
		r.blind, r.incomplete = true, true
	case n.CreateEventTrigStmt != nil:
		r.eventTriggers = append(r.eventTriggers, r.site)
	case isDataChange(r.Statement) && r.unsure == nil:
		r.mayRun("the code that this statement runs")
	default:
		r.applyToSession(n)
		r.applyToTypes(n)
		r.applyToRoutines(n)
	}
}

func (r *reader) createExtension(name string) {
	if name != "plpgsql" && !slices.Contains(r.extensions, name) { // old dumps create the language, which is always there
		r.extensions, r.incomplete = append(r.extensions, name), true
	}
}

func (r *reader) createTrigger(s *parse.Trigger) {
	if s.OnInsert() {
		r.noteTrigger(&s.Relation)
	}
	if t := r.scope().relation(nameIn(&s.Relation)); t != nil {
		t.triggers = append(t.triggers, r.scope().functions(nameOf(s.Funcname))...)
	}
}

func (r *reader) noteTrigger(on *parse.RangeVar) {
	if t := r.needRelation(on); t != nil {
		t.Triggered = true
	}
}

func (r *reader) createSchema(s *parse.CreateSchema) {
	name := cmp.Or(s.Schemaname, s.Authrole.Rolename)
	if name == "" { // it is named after the current user
		r.blind, r.incomplete = true, true
		return
	}
	r.schema(name)
	inside := r.site
	inside.path = append([]string{name}, r.path...)
	elements := slices.Clone(s.SchemaElts)
	rank := func(n parse.Node) int {
		return slices.Index([]bool{n.CreateSeqStmt != nil, n.CreateStmt != nil, n.ViewStmt != nil, true}, true)
	}
	slices.SortStableFunc(elements, func(a, b parse.Node) int { return rank(a) - rank(b) })
	r.at(inside, func() {
		for i := range elements {
			r.apply(&elements[i])
		}
	})
}

// soleCall returns the call that is all of a SELECT, or nil.
func soleCall(s *parse.Select) *parse.FuncCall {
	if len(s.TargetList) != 1 || len(s.FromClause) > 1 {
		return nil
	} else if len(s.FromClause) == 0 {
		return s.TargetList[0].ResTarget.Val.FuncCall
	}
	if f := s.FromClause[0].RangeFunction; f != nil && len(f.Functions) == 1 {
		return f.Functions[0].List.Items[0].FuncCall
	}
	return nil
}

// isHousekeeping recognises the SELECTs of a dump.
func isHousekeeping(s *parse.Select) bool {
	c := soleCall(s)
	return c != nil && slices.Contains([]string{
		"set_config", "setval", "lo_create", "lo_open", "lowrite", "lo_close", "lo_unlink",
		"pg_restore_relation_stats", "pg_restore_attribute_stats", "pg_restore_extended_stats",
	}, c.Funcname.Builtin())
}

func (r *reader) applySelect(s *parse.Select) {
	if s.IntoClause != nil {
		query := *s
		query.IntoClause = nil
		r.createFromQuery(&parse.CreateTableAs{Query: parse.Node{SelectStmt: &query}, Into: *r.Into(r.meter)})
	} else if c := soleCall(s); c != nil && c.Funcname.Builtin() == "set_config" && len(c.Args) == 3 {
		r.setConfig(c)
	}
}

func (r *reader) setConfig(c *parse.FuncCall) {
	name, local := text(&c.Args[0]), c.Args[2].Const
	if c.Args[1].Const == nil && strings.EqualFold(name, "search_path") {
		r.losePath()
		return
	}
	var values []string
	for _, value := range splitNames(text(&c.Args[1])) {
		if inner, isQuoted := strings.CutPrefix(value, `"`); isQuoted {
			values = append(values, strings.ReplaceAll(strings.TrimSuffix(inner, `"`), `""`, `"`))
		} else {
			values = append(values, strings.ToLower(value))
		}
	}
	r.setting(name, append(values, ""), local != nil && local.Boolval != nil && local.Boolval.Boolval)
}

func (r *reader) applyToSession(n *parse.Node) {
	switch s := n.VariableSetStmt; {
	case s != nil && s.Kind == "VAR_RESET_ALL":
		r.setting("search_path", nil, false)
	case s != nil && s.Kind != "VAR_SET_CURRENT":
		r.setting(s.Name, settingValues(s), s.Local)
	case n.AlterDatabaseSetStmt != nil && strings.EqualFold(n.AlterDatabaseSetStmt.Setstmt.Name, "search_path"):
		if r.defaultPath = usualPath(); len(n.AlterDatabaseSetStmt.Setstmt.Args) > 0 {
			r.defaultPath = pathOf(settingValues(&n.AlterDatabaseSetStmt.Setstmt))
		}
	case n.DiscardStmt != nil && n.DiscardStmt.Target == "DISCARD_ALL":
		r.setting("search_path", nil, false)
		r.dropTemporary()
	case n.DiscardStmt != nil && n.DiscardStmt.Target == "DISCARD_TEMP":
		r.dropTemporary()
	case n.TransactionStmt != nil:
		kind := n.TransactionStmt.Kind
		ends := kind == "TRANS_STMT_COMMIT" || kind == "TRANS_STMT_ROLLBACK"
		if r.inTransaction = !ends || n.TransactionStmt.Chain; ends {
			r.path = r.lastingPath
		}
	}
}

func settingValues(s *parse.VariableSet) (values []string) {
	for _, arg := range s.Args {
		if arg.Const != nil && arg.Const.Ival != nil {
			values = append(values, strconv.Itoa(arg.Const.Ival.Ival))
		} else {
			values = append(values, text(&arg))
		}
	}
	return values
}

func pathOf(values []string) []string {
	return slices.DeleteFunc(values, func(schema string) bool { return schema == "" || schema == "$user" })
}

// setting follows one setting. With no values, it has its default. A local one lasts until COMMIT.
func (r *reader) setting(name string, values []string, local bool) {
	switch name = strings.ToLower(name); name {
	case "search_path":
		if r.path, r.pathLost = usualPath(), false; values != nil {
			r.path = pathOf(values)
		}
		if !local {
			r.lastingPath = r.path
		}
	case "array_nulls", "transform_null_equals":
		if len(values) > 0 && isOn(values[0]) != (name == "array_nulls") {
			r.failf(0, "this setting of %s is not supported: it changes what queries mean", name)
		}
	}
}

func isOn(word string) bool {
	word = strings.ToLower(word)
	return word == "on" || word == "1" || word != "" && (strings.HasPrefix("true", word) || strings.HasPrefix("yes", word))
}

// splitNames cuts a list at the commas that are outside quotes.
func splitNames(list string) (names []string) {
	inQuotes := false
	for _, name := range strings.FieldsFunc(list, func(r rune) bool {
		inQuotes = inQuotes != (r == '"')
		return r == ',' && !inQuotes
	}) {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func builtinName(name string) plan.Name { return plan.Name{Schema: "pg_catalog", Name: name} }
