package algebra

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Kind is the operator at the root of a term.
type Kind uint8

// The operators, each with the parts of Term that it uses.
const (
	Var    Kind = iota // Name
	Const              // Atom
	Field              // Args[0].(field number Index)
	Record             // Args, in the order of Type.Fields
	Get                // get(Args[0])
	If                 // if Args[0] then Args[1] else Args[2], for atoms only
	Union              // of Args; {} has none
	For                // { Args[1] for Binders where Args[0] }; a singleton has no binder
	Equal              // Args[0] = Args[1], which are not records
	In                 // Args[0] in Args[1], a non-record in a set that is neither Union nor For
	Not                // of an Equal, In, Iff or Exists
	And                // true has no Args
	Or                 // false has no Args
	Iff                // Args[0] <-> Args[1]
	Exists             // exists Binders: Args[0]
)

// Term is an immutable expression or formula. Two terms of one Store that differ
// only in the names of bound variables are nearly always the same pointer.
type Term struct {
	Kind    Kind
	Global  bool // the Var is a declared name
	Type    *nrc.Type
	Args    []*Term
	Binders []Binder
	Name    *nrc.Var
	Atom    nrc.Atom
	Index   int
	Free    Vars
	Size    int // about the number of tokens when written out, at most print.MaxSize

	id       int
	shape    uint64 // a hash that ignores which local variable stands where
	sameHash *Term  // the next term in the store's bucket
	negation *Term
	expr     *nrc.Expr
}

// Binder is "Var in Source". The source is never a For.
type Binder struct{ Var, Source *Term }

// IsSet reports whether t has a set type.
func (t *Term) IsSet() bool { return t.Type.Kind == nrc.KindSet }

// IsFormula reports whether t is a formula.
func (t *Term) IsFormula() bool { return t.Type.Kind == nrc.KindBool }

// IsEmpty reports whether t is {}.
func (t *Term) IsEmpty() bool { return t.Kind == Union && len(t.Args) == 0 }

// IsSingleton reports whether t is { Args[1] }.
func (t *Term) IsSingleton() bool {
	return t.Kind == For && len(t.Binders) == 0 && len(t.Args[0].Conjuncts()) == 0
}

// Root returns the variable of a path (a variable followed by fields), and nil for any other term.
func (t *Term) Root() *Term {
	for t.Kind == Field {
		t = t.Args[0]
	}
	if t.Kind != Var {
		return nil
	}
	return t
}

// Conjuncts returns the parts of a conjunction, or else t alone. The caller must not change them.
func (t *Term) Conjuncts() []*Term { return t.parts(And) }

// Disjuncts is Conjuncts for a disjunction.
func (t *Term) Disjuncts() []*Term { return t.parts(Or) }

// Arms is Conjuncts for a union.
func (t *Term) Arms() []*Term { return t.parts(Union) }

func (t *Term) parts(kind Kind) []*Term {
	if t.Kind == kind {
		return slices.Clip(t.Args)
	}
	return []*Term{t}
}

// Whole returns r if t is the record (a: r.a, b: r.b, …) of all the fields of r, and otherwise t.
func (t *Term) Whole() *Term {
	if t.Kind != Record || len(t.Args) == 0 {
		return t
	}
	var whole *Term
	for i, arg := range t.Args {
		arg = arg.Whole()
		if arg.Kind != Field || arg.Index != i || whole != nil && arg.Args[0] != whole {
			return t
		}
		whole = arg.Args[0]
	}
	if !whole.Type.Equal(t.Type) {
		return t
	}
	return whole
}

// Leaves returns the parts of a spelled-out record that are not records, or else t alone.
func (t *Term) Leaves() []*Term {
	if t.Kind != Record {
		return []*Term{t}
	}
	var leaves []*Term
	for _, arg := range t.Args {
		leaves = append(leaves, arg.Leaves()...)
	}
	return leaves
}

// WrittenLeaves is Leaves, in the order in which the fields are written.
func (t *Term) WrittenLeaves() []*Term {
	if t.Kind != Record {
		return []*Term{t}
	}
	var leaves []*Term
	for _, i := range t.Type.Written() {
		leaves = append(leaves, t.Args[i].WrittenLeaves()...)
	}
	return leaves
}

// Rank returns the position at which a Field was declared in its record, and zero for any other term.
func (t *Term) Rank() int {
	if t.Kind != Field {
		return 0
	}
	return t.Args[0].Type.Fields[t.Index].Rank
}

// Mentions reports whether the variable v is free in t.
func (t *Term) Mentions(v *Term) bool { return t.Free.Has(v) }

// Older orders terms by when they were first made.
func Older(a, b *Term) int { return cmp.Compare(a.id, b.id) }

// canonical orders the operands of a commutative operator, as far as it can without names.
func canonical(a, b *Term) int {
	if a.shape != b.shape {
		return cmp.Compare(a.shape, b.shape)
	}
	return Older(a, b)
}

// Vars is an immutable set of variables, oldest first.
type Vars []*Term

// VarsOf returns the variables of the binders.
func VarsOf(binders []Binder) Vars {
	vars := make(Vars, len(binders))
	for i, b := range binders {
		vars[i] = b.Var
	}
	slices.SortFunc(vars, Older)
	return vars
}

// FreeIn returns the variables that are free in any of the terms.
func FreeIn(terms ...*Term) Vars {
	if len(terms) > 2 {
		return FreeIn(terms[:len(terms)/2]...).Union(FreeIn(terms[len(terms)/2:]...))
	}
	var free Vars
	for _, t := range terms {
		free = free.Union(t.Free)
	}
	return free
}

// Has reports whether v is in the set.
func (vs Vars) Has(v *Term) bool {
	if len(vs) <= 16 {
		return slices.Contains(vs, v)
	}
	_, found := slices.BinarySearchFunc(vs, v, Older)
	return found
}

// Meets reports whether two sets have a variable in common.
func (vs Vars) Meets(ws Vars) bool {
	if len(vs) > len(ws) {
		vs, ws = ws, vs
	}
	return slices.ContainsFunc(vs, ws.Has)
}

// Union returns the variables that are in either set.
func (vs Vars) Union(ws Vars) Vars {
	if len(vs) < len(ws) {
		vs, ws = ws, vs
	}
	if !slices.ContainsFunc(ws, func(w *Term) bool { return !vs.Has(w) }) {
		return vs
	}
	all := make(Vars, 0, len(vs)+len(ws))
	for len(vs) > 0 && len(ws) > 0 {
		switch {
		case vs[0] == ws[0]:
			ws = ws[1:]
		case vs[0].id < ws[0].id:
			all, vs = append(all, vs[0]), vs[1:]
		default:
			all, ws = append(all, ws[0]), ws[1:]
		}
	}
	return append(append(all, vs...), ws...)
}

// Minus returns the variables that are not in ws.
func (vs Vars) Minus(ws Vars) Vars {
	if !vs.Meets(ws) {
		return vs
	}
	return slices.DeleteFunc(slices.Clone(vs), ws.Has)
}
