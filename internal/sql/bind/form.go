package bind

import (
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// form builds the template of a plan.Form or a plan.Unread.
type form struct {
	template strings.Builder
	args     []plan.Expr
}

// literally returns the template that stands for a text itself.
func literally(sql string) string { return strings.ReplaceAll(sql, "$", "$$") }

func identifiers(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = layout.Identifier(name)
	}
	return strings.Join(quoted, ", ")
}

func (f *form) write(sql ...string) *form {
	for _, piece := range sql {
		f.template.WriteString(literally(piece))
	}
	return f
}

func (f *form) writeIf(wanted bool, sql string) *form {
	if wanted {
		f.write(sql)
	}
	return f
}

// comma starts the item of a list that has a position.
func (f *form) comma(position int) *form { return f.writeIf(position > 0, ", ") }

func (f *form) arg(e plan.Expr) *form {
	f.args = append(f.args, e)
	f.template.WriteString("$" + strconv.Itoa(len(f.args)))
	return f
}

func (f *form) call(result types.Type, volatility plan.Volatility) *plan.Call {
	function := &plan.Function{Kind: plan.Form, Schema: types.Builtins, Name: f.template.String()}
	function.Result, function.Volatility = result, volatility
	for _, arg := range f.args {
		function.Args = append(function.Args, arg.Type())
	}
	return &plan.Call{Func: function, Args: f.args, Result: result}
}

func (f *form) unread(what string) *plan.Unread {
	return &plan.Unread{What: what, Template: f.template.String(), Args: f.args, Volatility: plan.Stable}
}

// valueFunction binds CURRENT_DATE and its like.
func valueFunction(n *parse.Node) plan.Expr {
	keyword, result := keywordOf(n), types.Builtin("name")
	switch keyword {
	case "CURRENT_DATE":
		result = types.Builtin("date")
	case "CURRENT_TIME":
		result = types.Builtin("timetz")
	case "CURRENT_TIMESTAMP":
		result = types.Builtin("timestamptz")
	case "LOCALTIME":
		result = types.Builtin("time")
	case "LOCALTIMESTAMP":
		result = types.Builtin("timestamp")
	}
	f := new(form).write(keyword)
	if v := n.SQLValueFunction; strings.HasSuffix(v.Op, "_N") {
		const mostDigits = 6
		result.Modifiers = []int{min(v.Typmod, mostDigits)}
		f.write("(", strconv.Itoa(result.Modifiers[0]), ")")
	}
	return f.call(result, plan.Stable)
}
