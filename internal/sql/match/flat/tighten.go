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
			if slices.ContainsFunc(z.Conds, func(c plan.Expr) bool { return Rejects(c, inside) }) ||
				alwaysMatches(z, child) {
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
	link, ok := Followed(z, child)
	return ok && Every(link.From, func(from plan.Expr) bool { return required(from.(*plan.ColumnRef)) })
}

// Followed returns the foreign key that is the whole condition of the left join of a zone to a child, if there is one.
func Followed(z, child *Zone) (Link, bool) {
	if child.Twin != nil || len(child.Atoms) != 1 || !slices.Contains(z.Optional, child) {
		return Link{}, false
	}
	pairs := Equated(child.Conds)
	for _, link := range Links(z.Atoms, child.Atoms[0]) {
		follows := len(pairs) == len(link.From) && len(pairs) == len(child.Conds)
		for i, from := range link.From {
			follows = follows && slices.ContainsFunc(pairs, func(p [2]plan.Expr) bool {
				return same(p[0], from) && same(p[1], link.To[i]) || same(p[1], from) && same(p[0], link.To[i])
			})
		}
		if follows {
			return link, true
		}
	}
	return Link{}, false
}

func required(column *plan.ColumnRef) bool {
	return slices.ContainsFunc(Constraints(column.Range, plan.NotNull), func(c *plan.Constraint) bool {
		return c.Columns[0] == column.Index
	})
}
