package plan

import "slices"

// UnplannableJoin is how a message names what Plannable looks for.
const UnplannableJoin = "a FULL JOIN with no equality between its sides, which PostgreSQL may refuse to run"

// Plannable reports whether PostgreSQL can plan each FULL JOIN of a query, and of the views that it reads.
// Such a join needs a constant condition, or an equality between its two sides.
func Plannable(q *Query) bool {
	can, seen := true, map[*Relation]bool{}
	var visit func(Node) bool
	visit = func(n Node) bool {
		switch n := n.(type) {
		case *Join:
			_, constant := n.On.(*Const)
			can = can && (n.Kind != Full || n.On == nil || constant || equatesSides(n, n.On))
		case *Relation:
			if n.Query != nil && !seen[n] {
				seen[n] = true
				Inspect(n.Query, visit)
			}
		}
		return can
	}
	Inspect(q, visit)
	return can
}

// equatesSides reports whether a conjunct of a condition equates a value of one side of a join with
// a value of the other.
func equatesSides(j *Join, condition Expr) bool {
	switch e := condition.(type) {
	case *Logic:
		isConjunction := e.Op == And || e.Op == Or && len(e.Args) == 1
		return isConjunction && slices.ContainsFunc(e.Args, func(part Expr) bool { return equatesSides(j, part) })
	case *Call:
		if e.Func.Name != "=" || len(e.Args) != 2 || e.Args[0].Type().Is("box", "circle", "line", "lseg", "path") {
			return false
		}
		across := func(left, right Expr) bool {
			return readsItem(left, j.Left) && !readsItem(left, j.Right) &&
				readsItem(right, j.Right) && !readsItem(right, j.Left)
		}
		return across(e.Args[0], e.Args[1]) || across(e.Args[1], e.Args[0])
	}
	return false
}

func readsItem(value Expr, item From) bool {
	if j, ok := item.(*Join); ok {
		return readsItem(value, j.Left) || readsItem(value, j.Right)
	}
	return slices.Contains(FreeRanges(value), item.(*Range))
}
