package logic

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Kind is the operator at the root of a term.
type Kind uint8

// The kinds of term, each with the arguments that it has. Those from Equal on are formulas.
const (
	Variable Kind = iota
	bound         // a variable of an enclosing binder, which is seen only once that is opened
	Null
	Constant
	Apply   // a function's arguments
	Column  // a key of the column's relation; it is NULL if the relation lacks that key
	Linear  // numbers, each with a coefficient; a last coefficient stands alone
	Product // numbers
	If      // a formula, and two values
	Fold    // the choice that breaks its ties or Null, then closed blocks
	block   // a condition, then outputs
	Equal   // two values, which are the same atom
	Less    // two values, of which neither is NULL
	Has     // a key of a relation
	Not
	And
	Or
	Exists // a formula
)

// Extent says which numbers a value may be, if it is one. The laws of arithmetic depend on it.
type Extent int8

// The extents, from the narrowest.
const (
	Whole Extent = iota - 1 // an integer; or in another family, a date or a label
	Finite
	MayBeNaN
	MayBeInfinite
)

// Term is a value or a formula. It is immutable.
type Term struct {
	kind    Kind
	symbol  *Symbol // of Apply, Column, Fold, Less and Has
	args    []*Term
	binds   []*Term    // of Exists and block
	text    string     // of a constant, the same just for equal ones of its family
	family  string     // of a constant
	numbers []*big.Rat // the coefficients of Linear, or the rank of a constant that has one
	extent  Extent

	id     int
	shape  uint64  // a hash that ignores which variable is which
	height int     // binders on the deepest path; a binder names its variables by its height, so none is captured
	free   []*Term // in order of id
	folds  bool    // it has a Fold
	loops  bool    // it mentions a relation that a recursion binds
}

// Kind returns the operator at the root.
func (t *Term) Kind() Kind { return t.kind }

// Symbol returns the function, relation or order at the root, if there is one.
func (t *Term) Symbol() *Symbol { return t.symbol }

// Args returns the term's arguments, which must not be changed.
func (t *Term) Args() []*Term { return t.args }

// Extent says which numbers the term may be.
func (t *Term) Extent() Extent { return t.extent }

// Shape returns a hash that is the same for terms that differ only in their variables.
func (t *Term) Shape() uint64 { return t.shape }

// HasFold reports whether there is a Fold in the term.
func (t *Term) HasFold() bool { return t.folds }

// IsFormula reports whether the term is true or false, as opposed to a value.
func (t *Term) IsFormula() bool { return t.kind >= Equal }

// Free reports whether the term stands by itself: it is no block, and mentions no variable of a binder around it.
func (t *Term) Free() bool {
	return t.kind != block && !slices.ContainsFunc(t.free, func(v *Term) bool { return v.kind == bound })
}

// Closed reports whether the term depends on the database alone.
func (t *Term) Closed() bool { return len(t.free) == 0 && !t.loops }

// Mentions reports whether any of the variables is free in the term.
func (t *Term) Mentions(variables ...*Term) bool {
	return slices.ContainsFunc(variables, func(v *Term) bool {
		_, found := slices.BinarySearchFunc(t.free, v, byID)
		return found
	})
}

// Walk calls visit on each distinct term below the roots, and goes on below it if that returns true.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{nil: true}
	var walk func(*Term)
	walk = func(t *Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if visit(t) {
			for _, arg := range t.args {
				walk(arg)
			}
		}
	}
	for _, root := range roots {
		walk(root)
	}
}

func byID(a, b *Term) int { return cmp.Compare(a.id, b.id) }

// byShape is the order of operands that commute. It changes little when variables do.
func byShape(a, b *Term) int { return cmp.Or(cmp.Compare(a.shape, b.shape), byID(a, b)) }

// Store makes terms. It is not safe for concurrent use.
type Store struct {
	Null, True, False *Term
	// Solved is told of a relation whenever an equation removes a variable in its key, if it is not nil.
	Solved func(relation *Symbol)

	meter   *work.Meter
	terms   map[string]*Term
	symbols map[string]*Symbol
	count   int

	nulls, negations Mapping
}

// NewStore returns a store that charges the meter.
func NewStore(meter *work.Meter) *Store {
	s := &Store{
		meter: meter, terms: map[string]*Term{}, symbols: map[string]*Symbol{}, nulls: Mapping{}, negations: Mapping{},
	}
	s.Null, s.True, s.False = s.intern(Term{kind: Null, extent: Whole}),
		s.intern(Term{kind: And}), s.intern(Term{kind: Or})
	return s
}

// Variable returns a new variable.
func (s *Store) Variable(extent Extent) *Term {
	s.count++
	v := &Term{kind: Variable, extent: extent, id: s.count}
	v.free = []*Term{v}
	return v
}

// Constant returns a constant. Two with different texts are different atoms.
func (s *Store) Constant(family, text string) *Term {
	return s.intern(Term{kind: Constant, family: family, text: text, extent: MayBeInfinite})
}

// Point returns the constant that has a rank in the order of its family.
func (s *Store) Point(family string, rank *big.Rat) *Term {
	extent := Finite
	if family == Numbers && rank.IsInt() {
		extent = Whole
	}
	return s.intern(Term{
		kind: Constant, family: family, text: rank.RatString(), numbers: []*big.Rat{rank}, extent: extent,
	})
}

// Text returns what tells a constant from the others of its family.
func (t *Term) Text() string { return t.text }

// Rank returns the place of a constant in the order of its family, or nil. It must not be changed.
func (t *Term) Rank() *big.Rat {
	if t.kind != Constant || t.numbers == nil {
		return nil
	}
	return t.numbers[0]
}

// intern returns the one term with these parts. It applies no law, but sorts the operands that commute.
func (s *Store) intern(t Term) *Term {
	s.meter.Charge(work.Steps(8 + 2*len(t.args)))
	t.sortOperands()
	key := t.label()
	labelled := len(key)
	key = binary.AppendUvarint(key, uint64(t.extent))
	if t.kind == bound {
		key = append(binary.AppendUvarint(key, uint64(t.height)), t.family...)
	}
	for _, arg := range slices.Concat(t.args, t.binds) {
		key = binary.AppendUvarint(key, uint64(arg.id))
	}
	if known := s.terms[string(key)]; known != nil {
		return known
	}
	s.count++
	made := &Term{kind: t.kind, symbol: t.symbol, args: t.args,
		binds: t.binds, text: t.text, family: t.family, numbers: t.numbers,
		extent: t.extent, id: s.count}
	s.terms[string(key)] = made
	if t.kind == bound {
		made.free = []*Term{made}
		return made
	}
	made.summarise(key[:labelled])
	return made
}

// label spells all of a term but its arguments.
func (t *Term) label() []byte {
	key := append(make([]byte, 0, 32), byte(t.kind))
	text := func(text string) { key = append(binary.AppendUvarint(key, uint64(len(text))), text...) }
	if t.symbol != nil {
		text(t.symbol.Name)
	}
	if t.kind == Constant {
		text(t.family)
		text(t.text)
	}
	key = binary.AppendUvarint(key, uint64(len(t.args)))
	for _, n := range t.numbers {
		text(n.RatString())
	}
	return key
}

func (t *Term) sortOperands() {
	switch {
	case t.kind == And, t.kind == Or, t.kind == Equal, t.kind == Product:
		t.args = slices.SortedFunc(slices.Values(t.args), byShape)
	case t.kind == Fold:
		t.args = append(t.args[:1:1], slices.SortedFunc(slices.Values(t.args[1:]), byShape)...)
	case t.kind == Linear:
		t.args, t.numbers = sortedSum(t.args, t.numbers)
	case t.kind == Apply && t.symbol.Commutes && byShape(t.args[0], t.args[1]) > 0:
		t.args = slices.Clone(t.args)
		for i := 0; i < len(t.args); i += 2 {
			t.args[i], t.args[i+1] = t.args[i+1], t.args[i]
		}
	}
}

// summarise fills in what follows from the parts of a new term.
func (t *Term) summarise(label []byte) {
	hash := fnv.New64a()
	hash.Write(label)
	t.shape, t.folds, t.loops = hash.Sum64(), t.kind == Fold, t.symbol != nil && t.symbol.Looping
	for _, arg := range t.args {
		t.shape = (t.shape ^ arg.shape) * 0x9e3779b97f4a7c15
		t.shape ^= t.shape >> 29
		t.height, t.folds, t.loops = max(t.height, arg.height), t.folds || arg.folds, t.loops || arg.loops
		t.free = append(t.free, arg.free...)
	}
	slices.SortFunc(t.free, byID)
	t.free = slices.Clone(slices.Compact(t.free))
	if len(t.binds) > 0 {
		t.height++
		t.free = slices.DeleteFunc(t.free, func(v *Term) bool { return slices.Contains(t.binds, v) })
	}
}

// withArgs returns t with other arguments, and applies no law.
func (s *Store) withArgs(t *Term, args []*Term) *Term {
	changed := *t
	changed.args = args
	return s.intern(changed)
}
