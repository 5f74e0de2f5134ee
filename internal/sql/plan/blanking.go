package plan

import "slices"

// FoldingKey is how a message names what HasFoldingKey looks for.
const FoldingKey = "a key of grouping sets that may simplify to a constant, which PostgreSQL may fail to set to NULL"

// HasFoldingKey reports whether a key that some grouping set lacks may be a constant once the planner has simplified
// it. Before version 18, PostgreSQL then returns the constant in some plans, and NULL in others.
func (g *Grouping) HasFoldingKey() bool {
	for i, key := range g.Keys {
		if slices.ContainsFunc(g.Sets, func(set []int) bool { return !slices.Contains(set, i) }) && mayFold(key) {
			return true
		}
	}
	return false
}

// mayFold reports whether an expression reads no column, or has a constant part that may decide its value.
func mayFold(e Expr) bool {
	folds := readsNoColumn(e)
	mayBeNull := func(arg Expr) bool {
		for cast, ok := arg.(*Cast); ok; cast, ok = arg.(*Cast) {
			arg = cast.Arg
		}
		literal, ok := arg.(*Const)
		return readsNoColumn(arg) && (!ok || literal.Null)
	}
	Inspect(e, func(n Node) bool {
		switch n := n.(type) {
		case *Call:
			folds = folds || slices.ContainsFunc(n.Args, mayBeNull)
		case *Logic:
			folds = folds || slices.ContainsFunc(n.Args, readsNoColumn)
		case *Case:
			folds = folds || slices.ContainsFunc(n.Arms, func(arm Arm) bool { return readsNoColumn(arm.When) })
		case *Coalesce:
			folds = folds || readsNoColumn(n.Args[0])
		}
		return !folds
	})
	return folds
}

func readsNoColumn(e Expr) bool {
	none := true
	Inspect(e, func(n Node) bool {
		_, isColumn := n.(*ColumnRef)
		none = none && !isColumn
		return none
	})
	return none
}
