package nrc

import "slices"

// MaxSize is where Size stops counting.
const MaxSize = 1 << 30

// Size returns the number of tokens in the printed term, brackets aside, plus two so
// that {} has a size. It takes time linear in the number of distinct subterms.
func Size(e *Expr) int { return min(2+tokenCounts{}.of(e), MaxSize) }

type tokenCounts map[*Expr]int

func (counts tokenCounts) of(e *Expr) int {
	e = e.written()
	if len(e.Args) == 0 {
		return e.ownTokens()
	}
	n, ok := counts[e]
	if ok {
		return n
	}
	n = e.ownTokens()
	for _, b := range e.Binders {
		n = min(n+counts.of(b.Source), MaxSize)
	}
	for _, arg := range e.Args {
		n = min(n+counts.of(arg), MaxSize)
	}
	counts[e] = n
	return n
}

// ownTokens counts the tokens that e adds to those of its parts.
func (e *Expr) ownTokens() int {
	separators := max(len(e.Args)-1, 0)
	switch e.Op {
	case OpField:
		return 2
	case OpRecord:
		if e.Type.labelled() {
			return separators + 2*len(e.Args)
		}
		return separators
	case OpSet:
		return separators
	case OpFor:
		if e.hasWhere() {
			return 3*len(e.Binders) + 1
		}
		return 3*len(e.Binders) - 1 // "true" is counted, but not printed
	case OpIf:
		return 3
	case OpLet, OpForall, OpExists:
		return 3*len(e.Binders) + 1
	case OpNot:
		if e.Args[0].written().Op == OpEqual {
			return 0
		}
	case OpAnd, OpOr:
		return max(separators, 1)
	}
	return 1
}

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
