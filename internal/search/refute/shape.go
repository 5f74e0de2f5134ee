package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// shape is a type whose atoms are told apart by where they can flow. Places whose values may
// be compared or mixed are unified. So each class of atoms, a sort, has a numbering of its own,
// with room only for the constants that it meets: a column of flags does not widen every key.
type shape struct {
	kind      nrc.Kind
	parts     []*shape // a record's fields, or a set's element
	merged    *shape
	constants []nrc.Atom // of a sort, once unification is over
}

func newShape(t *nrc.Type) *shape {
	s := &shape{kind: t.Kind}
	if t.Kind == nrc.KindSet {
		s.parts = []*shape{newShape(t.Elem)}
	} else if len(t.Fields) > 0 {
		s.parts = make([]*shape, len(t.Fields))
		for i, f := range t.Fields {
			s.parts[i] = newShape(f.Type)
		}
	}
	return s
}

func setShape(elem *shape) *shape { return &shape{kind: nrc.KindSet, parts: []*shape{elem}} }

func (s *shape) elem() *shape { return s.parts[0] }

// class returns the shape that stands for all that are unified with s.
func (s *shape) class() *shape {
	for s.merged != nil {
		if s.merged.merged != nil {
			s.merged = s.merged.merged
		}
		s = s.merged
	}
	return s
}

func (s *shape) unify(other *shape) *shape {
	s, other = s.class(), other.class()
	if s != other {
		other.merged = s
		for i, part := range s.parts {
			part.unify(other.parts[i])
		}
	}
	return s
}

// number returns the position of a constant in its sort, and adds it if it is new.
func (s *shape) number(constant nrc.Atom) int {
	s = s.class()
	i := slices.Index(s.constants, constant)
	if i < 0 {
		i, s.constants = len(s.constants), append(s.constants, constant)
	}
	return i
}
