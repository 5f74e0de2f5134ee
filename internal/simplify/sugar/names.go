package sugar

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Name returns a copy of e in which each variable is named after its set, the newer variable of an
// equality comes first, and the records that make up the result have their fields in the order of want.
// It writes shared subterms out, so look at the size of e first.
func Name(e *nrc.Expr, want *nrc.Type) *nrc.Expr {
	n := namer{vars: map[*nrc.Var]*nrc.Var{}, depth: map[*nrc.Var]int{}, taken: map[string]bool{}}
	for _, v := range nrc.FreeVars(e) {
		n.taken[v.Name] = true
	}
	return n.copy(e, want)
}

const digits = "0123456789"

type namer struct {
	vars  map[*nrc.Var]*nrc.Var // the copy of each variable in scope
	depth map[*nrc.Var]int      // of each copy
	taken map[string]bool
}

// copy copies e. Its type is to be written as want, unless that is nil.
func (n namer) copy(e *nrc.Expr, want *nrc.Type) *nrc.Expr {
	if e.Op == nrc.OpVar {
		if v := n.vars[e.Var]; v != nil {
			return nrc.Ref(v)
		}
		return e
	}
	made := *e
	made.Args, made.Binders = slices.Clone(e.Args), slices.Clone(e.Binders)
	for i, b := range e.Binders {
		source, outer := n.copy(b.Source, nil), n.vars[b.Var]
		name := setName(source)
		if e.Op == nrc.OpLet {
			name = b.Var.Name
		}
		v := &nrc.Var{Name: n.choose(name), Type: b.Var.Type}
		made.Binders[i] = nrc.Binder{Var: v, Source: source}
		n.vars[b.Var], n.depth[v], n.taken[v.Name] = v, len(n.depth)+1, true
		defer func() { n.vars[b.Var], n.taken[v.Name] = outer, false }()
	}
	if want != nil {
		made.Type = want
	}
	for i, arg := range e.Args {
		made.Args[i] = n.copy(arg, operandType(e, i, want))
	}
	if e.Op == nrc.OpEqual && n.before(made.Args[1], made.Args[0]) {
		slices.Reverse(made.Args)
	}
	return &made
}

// operandType returns how operand i of e must be written, for e to be written as want.
func operandType(e *nrc.Expr, i int, want *nrc.Type) *nrc.Type {
	switch {
	case want == nil:
		return nil
	case e.Op == nrc.OpRecord:
		return want.Fields[i].Type
	case e.Op == nrc.OpSet || e.Op == nrc.OpFor && i == 0:
		return want.Elem
	case e.Op == nrc.OpGet || e.Op == nrc.OpFlatten:
		return nrc.SetType(want)
	case e.Op == nrc.OpLet || e.Op == nrc.OpUnion || e.Op == nrc.OpMinus || e.Op == nrc.OpIntersect ||
		e.Op == nrc.OpIf && i > 0:
		return want
	}
	return nil
}

// before reports whether a should stand to the left of b in an equality.
func (n namer) before(a, b *nrc.Expr) bool {
	if a.Op == nrc.OpField && b.Op == nrc.OpField && a.Args[0].Var != nil && a.Args[0].Var == b.Args[0].Var {
		fields := a.Args[0].Type.Fields
		return fields[a.Index].Rank < fields[b.Index].Rank
	}
	depth := func(e *nrc.Expr) int {
		for e.Op == nrc.OpField {
			e = e.Args[0]
		}
		if e.Op == nrc.OpConst || e.Op == nrc.OpSet {
			return -1
		}
		return n.depth[e.Var]
	}
	return depth(a) > depth(b) || depth(a) == depth(b) && a.Var != nil && b.Var != nil && a.Var.Name < b.Var.Name
}

// choose returns a free name for an element of the named set: the initial of that name or of its last word, or
// else one of the next letters, with any number that the name ends in. Failing those it takes a new number.
func (n namer) choose(name string) string {
	words := strings.TrimRight(name, digits)
	first, _ := utf8.DecodeRuneInString(words)
	if !unicode.IsLetter(first) || first == utf8.RuneError {
		first, name, words = 'x', "", ""
	}
	first = unicode.ToLower(first)
	initials, before := []rune{first, first}, rune(0)
	for _, r := range words {
		if unicode.IsUpper(r) && unicode.IsLower(before) || unicode.IsLetter(r) && before == '_' {
			initials[1] = unicode.ToLower(r)
		}
		before = r
	}
	for next := first + 1; next <= min(first+3, 'z'); next++ {
		initials = append(initials, next)
	}
	for _, initial := range initials {
		if chosen := string(initial) + name[len(words):]; !n.taken[chosen] {
			return chosen
		}
	}
	for i := 2; ; i++ {
		if chosen := string(first) + strconv.Itoa(i); !n.taken[chosen] {
			return chosen
		}
	}
}

// setName returns the name of the view or field that a set is mainly drawn from, or "".
func setName(set *nrc.Expr) string {
	switch set.Op {
	case nrc.OpVar:
		if len(set.Var.Name) == 1 && unicode.IsLower(rune(set.Var.Name[0])) {
			return "" // most likely a bound variable
		}
		return set.Var.Name
	case nrc.OpField:
		return set.Args[0].Type.Fields[set.Index].Name
	case nrc.OpMinus, nrc.OpIntersect:
		return setName(set.Args[0])
	case nrc.OpUnion: // numbered parts of one whole
		if stem := strings.TrimRight(setName(set.Args[0]),
			digits); stem == strings.TrimRight(setName(set.Args[1]), digits) {
			return stem
		}
	}
	return ""
}
