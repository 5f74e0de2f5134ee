package ddl

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// objectName joins the parts of a name as PostgreSQL does: the longer of the first two is cut until the whole fits.
func objectName(first, second, label string) string {
	room := maxNameBytes - len(label) - 1
	if second != "" {
		room--
	}
	a, b := len(first), len(second)
	for a+b > room {
		if a > b {
			a--
		} else {
			b--
		}
	}
	if second == "" {
		return clipped(first, a) + "_" + label
	}
	return clipped(first, a) + "_" + clipped(second, b) + "_" + label
}

func clipped(name string, size int) string {
	for size < len(name) && size > 0 && !utf8.RuneStart(name[size]) {
		size--
	}
	return name[:min(size, len(name))]
}

// freeName chooses the name of a part of a table or a domain. A number follows the label if it must.
func (r *reader) freeName(owner plan.Name, columns []string, label string, isTaken func(plan.Name) bool) plan.Name {
	second := strings.Join(columns, "_")
	for n := 0; ; n++ {
		r.meter.Charge(8)
		numbered := label
		if n > 0 {
			numbered += strconv.Itoa(n)
		}
		if name := (plan.Name{Schema: owner.Schema, Name: objectName(owner.Name, second, numbered)}); !isTaken(name) {
			return name
		}
	}
}

// chooseName names a constraint or an index that was given no name.
func (r *reader) chooseName(own *rule, owner plan.Name) plan.Name {
	isTaken := func(name plan.Name) bool {
		return own.isConstraint() && r.taken[name] > 0 || own.hasIndex() && r.classNamed(name) != nil
	}
	var columns []string
	switch own.form {
	case primaryKey:
	case check:
		if used := own.usedColumns(); len(used) == 1 && own.on != nil {
			columns = []string{own.on.columns[used[0]].Name}
		}
	case foreignKey:
		columns = columnNames(own.columns)
	default:
		columns = distinctNames(own.keyNames)
	}
	return r.freeName(owner, columns, own.form.suffix(), isTaken)
}

func columnNames(columns []*column) (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

// distinctNames numbers the names that repeat among the columns of an index.
func distinctNames(names []string) (distinct []string) {
	for _, name := range names[:min(len(names), maxNameBytes)] { // later ones are cut off anyway
		chosen := name
		for n := 1; slices.Contains(distinct, chosen); n++ {
			number := strconv.Itoa(n)
			chosen = clipped(name, maxNameBytes-len(number)) + number
		}
		distinct = append(distinct, chosen)
	}
	return distinct
}

// expressionName returns the name that PostgreSQL gives a computed column, or "".
// One that is not firm gives way to a cast's.
func expressionName(n *parse.Node) (name string, firm bool) {
	switch {
	case n == nil:
	case n.ColumnRef != nil:
		return n.ColumnRef.Fields.Last(), true
	case n.Indirection != nil:
		for _, step := range slices.Backward(n.Indirection.Indirection) {
			if step.String != nil {
				return step.String.Sval, true
			}
		}
		return expressionName(&n.Indirection.Arg)
	case n.FuncCall != nil:
		return n.FuncCall.Funcname.Last(), true
	case n.CollateClause != nil:
		return expressionName(&n.CollateClause.Arg)
	case n.TypeCast != nil:
		name, firm = expressionName(&n.TypeCast.Arg)
		if !firm {
			name = n.TypeCast.TypeName.Names.Last()
		}
	case n.CaseExpr != nil:
		name, firm = expressionName(n.CaseExpr.Defresult)
		if !firm {
			name = "case"
		}
	case n.CoalesceExpr != nil:
		return "coalesce", true
	case n.MinMaxExpr != nil:
		return strings.ToLower(strings.TrimPrefix(n.MinMaxExpr.Op, "IS_")), true
	case n.Array != nil:
		return "array", true
	case n.RowExpr != nil:
		return "row", true
	case n.Operator != nil && n.Operator.Kind == "AEXPR_NULLIF":
		return "nullif", true
	}
	return name, firm
}

// stem returns a chosen name without the number that made it free.
func stem(name string) string { return strings.TrimRight(name, "0123456789") }

// mayBeNamed reports whether PostgreSQL may have given a constraint or an index a name, though we chose another.
// If the name is known to exist, the bar is lower.
func (own *rule) mayBeNamed(name string, exists bool) bool {
	if own.named {
		return false
	}
	sameKind := strings.HasSuffix(stem(name), "_"+own.form.suffix())
	return stem(name) == stem(own.name.Name) || sameKind && (exists || own.Kind == plan.Unfollowed || own.Copied)
}
