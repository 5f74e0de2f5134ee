package delta0

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/data"
)

// Term is a constant, or a variable followed by fields. The zero Term is none.
// Variables made later have greater ids.
type Term int32

// TermKind is the outermost shape of a term.
type TermKind uint8

// The kinds of term. Bound terms occur only under their quantifier.
const (
	NoTerm TermKind = iota // of the zero Term
	Constant
	Variable
	Bound
	Projection
)

type termNode struct {
	kind   TermKind
	index  int32 // into atoms or names, or a de Bruijn index, or a field's position
	sort   sort
	parent Term
	root   Term
	fields Term // the first block of its projections
}

// Projections are made in blocks of this many, so that most need no lookup, and one field of a wide row costs little.
const fieldBlock = 16

func (s *Store) addTerm(n termNode) Term {
	t := Term(len(s.terms))
	if n.kind != Projection {
		n.root = t
	}
	s.terms = push(s.terms, n)
	return t
}

// Const returns the constant for an atom.
func (s *Store) Const(a data.Atom) Term {
	t, ok := s.constants[a]
	if !ok {
		t = s.addTerm(termNode{kind: Constant, index: int32(len(s.atoms)), sort: s.sortOf(data.AtomType)})
		s.atoms = append(s.atoms, a)
		s.constants[a] = t
	}
	return t
}

// NewVar returns a variable that differs from every other, whatever its name.
func (s *Store) NewVar(name string, t *data.Type) Term {
	s.names = append(s.names, name)
	return s.addTerm(termNode{kind: Variable, index: int32(len(s.names) - 1), sort: s.sortOf(t)})
}

// Field returns the field of t at position index in its type's Fields.
func (s *Store) Field(t Term, index int) Term {
	sorts := s.fieldSorts[s.terms[t].sort]
	if index < 0 || index >= len(sorts) {
		panic("delta0: " + s.TermString(t) + " has no such field")
	}
	start := index - index%fieldBlock
	first := s.terms[t].fields
	if start > 0 {
		first = s.blocks[[2]int32{int32(t), int32(start)}]
	}
	if first == 0 {
		first = Term(len(s.terms))
		if start > 0 {
			s.blocks[[2]int32{int32(t), int32(start)}] = first
		} else {
			s.terms[t].fields = first
		}
		for i := start; i < min(start+fieldBlock, len(sorts)); i++ {
			s.addTerm(termNode{kind: Projection, index: int32(i), sort: sorts[i], parent: t, root: s.Root(t)})
		}
	}
	return first + Term(index-start)
}

func (s *Store) bound(index int32, sort sort) Term {
	for int(index) >= len(s.bounds[sort]) {
		s.bounds[sort] = append(s.bounds[sort], 0)
	}
	if s.bounds[sort][index] == 0 {
		s.bounds[sort][index] = s.addTerm(termNode{kind: Bound, index: index, sort: sort})
	}
	return s.bounds[sort][index]
}

// TermKind returns the outermost shape of t.
func (s *Store) TermKind(t Term) TermKind { return s.terms[t].kind }

// Type returns the type of t. Equal types are returned as the same pointer.
func (s *Store) Type(t Term) *data.Type { return s.types[s.terms[t].sort] }

// WellFormedTerm reports whether t is a term of this store that needs no quantifier around it.
func (s *Store) WellFormedTerm(t Term) bool {
	return t > 0 && int(t) < len(s.terms) && s.TermKind(s.Root(t)) != Bound
}

// Fits reports whether set is a set whose elements have the type of element.
func (s *Store) Fits(element, set Term) bool {
	t := s.Type(set)
	return t.Kind == data.KindSet && s.sortOf(t.Elem) == s.terms[element].sort
}

// Root returns t without its fields.
func (s *Store) Root(t Term) Term { return s.terms[t].root }

// Parent returns the record that the projection t reads, and the position of the field.
func (s *Store) Parent(t Term) (Term, int) { return s.terms[t].parent, int(s.terms[t].index) }

// Atom returns the atom of a constant.
func (s *Store) Atom(t Term) data.Atom { return s.atoms[s.terms[t].index] }

// Name returns the name of a variable.
func (s *Store) Name(t Term) string { return s.names[s.terms[t].index] }

// Index returns the de Bruijn index of a bound variable: 0 for that of the nearest quantifier.
func (s *Store) Index(t Term) int { return int(s.terms[t].index) }

// reroot returns t with root in the place of its own root.
func (s *Store) reroot(t, root Term) Term {
	if s.terms[t].kind != Projection {
		return root
	}
	parent, index := s.Parent(t)
	return s.Field(s.reroot(parent, root), index)
}

// Leaves appends the atoms and sets that make up t, which is t itself unless it is a record.
func (s *Store) Leaves(dst []Term, t Term) []Term {
	typ := s.Type(t)
	if typ.Kind != data.KindRecord {
		return append(dst, t)
	}
	for i := range typ.Fields {
		dst = s.Leaves(dst, s.Field(t, i))
	}
	return dst
}

// reach returns how many quantifiers t needs around it, and its variable if it has a free one.
func (s *Store) reach(t Term) (loose int32, free Term) {
	switch root := s.terms[s.Root(t)]; root.kind {
	case Bound:
		return root.index + 1, 0
	case Variable:
		return 0, root.root
	}
	return 0, 0
}

// Constants returns the atom of every constant made so far.
func (s *Store) Constants() []data.Atom { return slices.Clone(s.atoms) }
