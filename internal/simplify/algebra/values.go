package algebra

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Const returns a constant.
func (s *Store) Const(a nrc.Atom) *Term {
	return s.intern(Term{Kind: Const, Type: nrc.AtomType, Atom: a})
}

// Field returns the field of a record at position index in its type's Fields.
func (s *Store) Field(record *Term, index int) *Term {
	if record.Kind == Record {
		return record.Args[index]
	}
	return s.intern(Term{Kind: Field, Type: record.Type.Fields[index].Type, Args: []*Term{record}, Index: index})
}

// Record returns the record of type t whose field number i is field(i).
func (s *Store) Record(t *nrc.Type, field func(i int) *Term) *Term {
	fields := make([]*Term, len(t.Fields))
	for i := range fields {
		fields[i] = s.Spelled(field(i))
	}
	return s.intern(Term{Kind: Record, Type: t, Args: fields})
}

// Spelled returns t, written field by field if it is a record.
func (s *Store) Spelled(t *Term) *Term {
	if t.Type.Kind != nrc.KindRecord || t.Kind == Record {
		return t
	}
	return s.Record(t.Type, func(i int) *Term { return s.Field(t, i) })
}

// Pattern returns a value of type t whose leaves are new variables.
func (s *Store) Pattern(t *nrc.Type) *Term {
	if t.Kind != nrc.KindRecord {
		return s.Fresh(t)
	}
	return s.Record(t, func(i int) *Term { return s.Pattern(t.Fields[i].Type) })
}

// Default returns what get gives at type t when its set does not have exactly one element.
func (s *Store) Default(t *nrc.Type) *Term { return s.Import(nrc.Default(t), nil) }

// Get returns get(set).
func (s *Store) Get(set *Term) *Term {
	elem := set.Type.Elem
	switch {
	case set.IsEmpty() || elem.Equal(nrc.UnitType):
		return s.Default(elem)
	case set.Kind == For && !set.Args[1].Free.Meets(VarsOf(set.Binders)):
		return s.If(s.Exists(set.Binders, set.Args[0]), set.Args[1], s.Default(elem))
	}
	return s.intern(Term{Kind: Get, Type: elem, Args: []*Term{set}})
}

// If returns if test then yes else no.
func (s *Store) If(test, yes, no *Term) *Term {
	switch {
	case test == s.True || yes == no:
		return yes
	case test == s.False:
		return no
	case yes.IsSet():
		return s.Union(yes.Type, s.Flatten(yes, nil, test), s.Flatten(no, nil, s.Not(test)))
	case yes.Type.Kind == nrc.KindRecord:
		return s.Record(yes.Type, func(i int) *Term { return s.If(test, s.Field(yes, i), s.Field(no, i)) })
	case test.Kind == Not:
		return s.If(test.Args[0], no, yes)
	}
	return s.intern(Term{Kind: If, Type: yes.Type, Args: []*Term{test, yes, no}})
}

// Union returns the union of sets of type t.
func (s *Store) Union(t *nrc.Type, sets ...*Term) *Term {
	var arms []*Term
	for _, set := range sets {
		arms = append(arms, set.Arms()...)
	}
	slices.SortFunc(arms, canonical)
	arms = slices.Compact(arms)
	if len(arms) == 1 {
		return arms[0]
	}
	return s.intern(Term{Kind: Union, Type: t, Args: arms})
}

// Singleton returns { item }.
func (s *Store) Singleton(item *Term) *Term { return s.For(item, nil, s.True) }

// Flatten returns the union of set over the choices of the binders that pass the test.
func (s *Store) Flatten(set *Term, binders []Binder, test *Term) *Term {
	var arms []*Term
	for _, arm := range set.Arms() {
		x := s.Fresh(set.Type.Elem)
		arms = append(arms, s.For(x, append(slices.Clip(binders), Binder{x, arm}), test))
	}
	return s.Union(set.Type, arms...)
}

// Filter returns the elements of set that pass the test.
func (s *Store) Filter(set *Term, test func(element *Term) *Term) *Term {
	x := s.Fresh(set.Type.Elem)
	return s.For(x, []Binder{{x, set}}, test(x))
}

// Comprehension returns the binders, test and head of a set that is not a Union, with new variables.
func (s *Store) Comprehension(set *Term) (binders []Binder, test, head *Term) {
	if set.Kind != For {
		x := s.Fresh(set.Type.Elem)
		return []Binder{{x, set}}, s.True, s.Spelled(x)
	}
	binders, args := s.Open(set, VarsOf(set.Binders))
	return binders, args[0], args[1]
}
