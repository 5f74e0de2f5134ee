package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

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
		r.defaultPath = usualPath()
		if len(n.AlterDatabaseSetStmt.Setstmt.Args) > 0 {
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
		r.inTransaction = !ends || n.TransactionStmt.Chain
		if ends {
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
	name = strings.ToLower(name)
	switch name {
	case "search_path":
		r.path, r.pathLost = usualPath(), false
		if values != nil {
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
	return word == "on" || word == "1" ||
		word != "" && (strings.HasPrefix("true", word) || strings.HasPrefix("yes", word))
}

// splitNames cuts a list at the commas that are outside quotes.
func splitNames(list string) (names []string) {
	inQuotes := false
	for _, name := range strings.FieldsFunc(list, func(r rune) bool {
		inQuotes = inQuotes != (r == '"')
		return r == ',' && !inQuotes
	}) {
		name = strings.TrimSpace(name)
		if name != "" {
			names = append(names, name)
		}
	}
	return names
}

func builtinName(name string) plan.Name { return plan.Name{Schema: "pg_catalog", Name: name} }
