package nrc

import "slices"

// Walk calls visit once for each distinct subterm of the roots, parts before wholes, sources before operands.
func Walk(visit func(*Expr), roots ...*Expr) {
	seen := map[*Expr]bool{}
	var walk func(*Expr)
	walk = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		for _, b := range e.Binders {
			walk(b.Source)
		}
		for _, arg := range e.Args {
			walk(arg)
		}
		visit(e)
	}
	for _, root := range roots {
		walk(root)
	}
}

// FreeVars returns the variables that e mentions outside their binders, each once, in a fixed order.
func FreeVars(e *Expr) []*Var {
	var nodes []*Expr
	bound := map[*Var]bool{}
	Walk(func(e *Expr) {
		nodes = append(nodes, e)
		for _, b := range e.Binders {
			bound[b.Var] = true
		}
	}, e)

	// A variable that is bound nowhere is free. The others are followed up through each subterm.
	var free []*Var
	number, byNumber := map[*Var]int{}, []*Var{}
	open := map[*Expr][]int{}
	for _, n := range nodes {
		var vars []int
		if n.Op == OpVar {
			if _, met := number[n.Var]; !met {
				number[n.Var], byNumber = len(byNumber), append(byNumber, n.Var)
				if !bound[n.Var] {
					free = append(free, n.Var)
				}
			}
			if bound[n.Var] {
				vars = []int{number[n.Var]}
			}
		}
		for _, arg := range n.Args {
			vars = append(vars, open[arg]...)
		}
		vars = distinct(vars)
		for _, b := range slices.Backward(n.Binders) {
			vars = append(slices.DeleteFunc(vars, func(i int) bool { return byNumber[i] == b.Var }), open[b.Source]...)
		}
		if len(vars) > 0 {
			open[n] = distinct(vars)
		}
	}
	for _, i := range open[e] {
		free = append(free, byNumber[i])
	}
	return free
}

func distinct[T ~int](numbers []T) []T {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
