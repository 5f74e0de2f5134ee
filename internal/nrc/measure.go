package nrc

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
