package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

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
		out.WriteString(before)
		if !found {
			return out.String()
		}
		after = strings.TrimLeft(after, "0123456789$*-")
		format = after[min(len(after), 1):]
		if strings.HasPrefix(after, "%") {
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
		case code.Unreadable:
			r.access.mayExecute(text)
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
	const harmless = "select with insert update delete grant revoke comment " +
		"analyze vacuum truncate notify refresh reindex lock copy"
	return slices.Contains(strings.Fields(harmless), words[0])
}

// mayApplyToAny follows a statement some of whose names are not known.
func (r *reader) mayApplyToAny() {
	r.keepTrigger()
	r.access.mayFollow()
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
		uses.Calls = slices.DeleteFunc(uses.Calls, func(n parse.Name) bool {
			return strings.Contains(n.Last(), hole) && r.SelectStmt == nil
		})
		r.mayCallNamed(uses)
	default:
		r.doubtEverything()
	}
}
