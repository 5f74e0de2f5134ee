package print

import "github.com/nrcprove/nrcprove/internal/nrc"

// MaxSize is where Size stops counting.
const MaxSize = 1 << 30

// Size returns the number of tokens in the printed term, brackets aside, plus two so
// that {} has a size. It takes time linear in the number of distinct subterms.
func Size(e *nrc.Expr) int { return min(2+tokenCounts{}.of(e), MaxSize) }

type tokenCounts map[*nrc.Expr]int

func (counts tokenCounts) of(e *nrc.Expr) int {
	e = written(e)
	if len(e.Args) == 0 {
		return ownTokens(e)
	}
	n, ok := counts[e]
	if ok {
		return n
	}
	n = ownTokens(e)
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
func ownTokens(e *nrc.Expr) int {
	separators := max(len(e.Args)-1, 0)
	switch e.Op {
	case nrc.OpField:
		return 2
	case nrc.OpRecord:
		if e.Type.Labelled() {
			return separators + 2*len(e.Args)
		}
		return separators
	case nrc.OpSet:
		return separators
	case nrc.OpFor:
		if hasWhere(e) {
			return 3*len(e.Binders) + 1
		}
		return 3*len(e.Binders) - 1 // "true" is counted, but not printed
	case nrc.OpIf:
		return 3
	case nrc.OpLet, nrc.OpForall, nrc.OpExists:
		return 3*len(e.Binders) + 1
	case nrc.OpNot:
		if written(e.Args[0]).Op == nrc.OpEqual {
			return 0
		}
	case nrc.OpAnd, nrc.OpOr:
		return max(separators, 1)
	}
	return 1
}
