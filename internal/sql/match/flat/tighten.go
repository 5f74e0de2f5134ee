package flat

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Tighten turns outer joins into inner ones, where a condition rejects the padded rows or a foreign key rules them out.
func Tighten(z *Zone) {
	for again := true; again; {
		again = false
		for _, child := range z.Children() {
			inside := child.Holds()
			if slices.ContainsFunc(z.Conds, func(c plan.Expr) bool { return Rejects(c, inside) }) || alwaysMatches(z, child) {
				z.Require(child)
				again = true
				break
			}
		}
	}
	for _, child := range z.Children() {
		Tighten(child)
	}
}

// alwaysMatches reports whether a left join only follows a foreign key whose columns cannot be NULL.
func alwaysMatches(z, child *Zone) bool {
	if child.Twin != nil || len(child.Atoms) != 1 || !slices.Contains(z.Optional, child) {
		return false
	}
	pairs := Equated(child.Conds)
	return slices.ContainsFunc(Links(z.Atoms, child.Atoms[0]), func(link Link) bool {
		if len(pairs) != len(link.From) || len(pairs) != len(child.Conds) {
			return false
		}
		for i, from := range link.From {
			joins := func(p [2]plan.Expr) bool {
				return plan.Equal(p[0], from) && plan.Equal(p[1], link.To[i]) || plan.Equal(p[1], from) && plan.Equal(p[0], link.To[i])
			}
			if !required(from.(*plan.ColumnRef)) || !slices.ContainsFunc(pairs, joins) {
				return false
			}
		}
		return true
	})
}

func required(column *plan.ColumnRef) bool {
	return slices.ContainsFunc(Constraints(column.Range, plan.NotNull), func(c *plan.Constraint) bool {
		return c.Columns[0] == column.Index
	})
}
