package translate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// housekeeping recognises the SELECTs of a dump.
func (t *translator) housekeeping(s *parse.Select) bool {
	if s.IntoClause != nil {
		t.unreadable("SELECT INTO")
	}
	if len(s.TargetList) != 1 || len(s.FromClause) > 0 || s.TargetList[0].ResTarget.Val.FuncCall == nil {
		return false
	}
	call := s.TargetList[0].ResTarget.Val.FuncCall
	name := call.Funcname.Builtin()
	if name == "set_config" && len(call.Args) == 3 {
		var values []string
		for _, value := range splitNames(text(&call.Args[1])) {
			if !strings.HasPrefix(value, `"`) {
				value = strings.ToLower(value)
			}
			values = append(values, strings.Trim(value, `"`))
		}
		local := call.Args[2].Const
		t.setting(text(&call.Args[0]), values, local != nil && local.Boolval != nil && local.Boolval.Boolval)
	}
	return name == "set_config" || name == "setval"
}

// set follows SET and RESET.
func (t *translator) set(s *parse.VariableSet) {
	var values []string
	for _, arg := range s.Args {
		if arg.Const != nil && arg.Const.Ival != nil {
			values = append(values, strconv.Itoa(arg.Const.Ival.Ival))
		} else {
			values = append(values, text(&arg))
		}
	}
	if s.Kind == "VAR_RESET_ALL" {
		t.setting("search_path", nil, false)
	} else if s.Kind != "VAR_SET_CURRENT" {
		t.setting(s.Name, values, s.Local)
	}
}

// setting follows one setting. With no values, it has its default. A local one lasts until COMMIT.
func (t *translator) setting(name string, values []string, local bool) {
	switch name = strings.ToLower(name); name {
	case "search_path":
		if t.catalogLate = t.catalogLate || slices.Index(values, "pg_catalog") > 0; t.catalogLate && t.ownEquality {
			t.failf(0, "this search_path is not supported: it lets the file's own = or <> hide PostgreSQL's")
		}
		t.path = slices.DeleteFunc(values, func(schema string) bool { return schema == "" || schema == "$user" || schema == "pg_catalog" })
		if !local {
			t.lastingPath = t.path
		}
	case "standard_conforming_strings", "array_nulls", "transform_null_equals":
		for _, value := range values {
			if c, ok := layout.Builtin("bool").Read(value); !ok || (c.Text == "true") == (name == "transform_null_equals") {
				t.failf(0, "this setting of %s is not supported: it changes what queries mean", name)
			}
		}
	}
}
