package algebra

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Equal returns a = b.
func (s *Store) Equal(a, b *Term) *Term {
	if canonical(a, b) > 0 {
		a, b = b, a
	}
	switch {
	case a == b:
		return s.True
	case a.Kind == Const && b.Kind == Const:
		return s.False
	case a.Type.Kind == nrc.KindRecord:
		fields := make([]*Term, len(a.Type.Fields))
		for i := range fields {
			fields[i] = s.Equal(s.Field(a, i), s.Field(b, i))
		}
		return s.And(fields...)
	case a.IsSet() && a.Type.Elem.Equal(nrc.UnitType):
		return s.Iff(s.Inhabited(a), s.Inhabited(b))
	case a.IsEmpty():
		return s.Not(s.Inhabited(b))
	case b.IsEmpty():
		return s.Not(s.Inhabited(a))
	}
	return s.formula(Equal, a, b)
}

// In returns item in set.
func (s *Store) In(item, set *Term) *Term {
	switch {
	case set.Kind == Union:
		arms := make([]*Term, len(set.Args))
		for i, arm := range set.Args {
			arms[i] = s.In(item, arm)
		}
		return s.Or(arms...)
	case set.Kind == For || item.Type.Kind == nrc.KindRecord:
		binders, test, head := s.Comprehension(set)
		return s.Exists(binders, s.And(test, s.Equal(head, item)))
	}
	return s.formula(In, item, set)
}

// Inhabited returns set != {}.
func (s *Store) Inhabited(set *Term) *Term {
	return s.Exists([]Binder{{s.Fresh(set.Type.Elem), set}}, s.True)
}

// Subset returns a subset b.
func (s *Store) Subset(a, b *Term) *Term {
	x := s.Fresh(a.Type.Elem)
	return s.Not(s.Exists([]Binder{{x, a}}, s.Not(s.In(x, b))))
}

// AsSubset reports whether f is what Subset returns for two sets, and gives them.
func (s *Store) AsSubset(f *Term) (a, b *Term, ok bool) {
	if f.Kind != Not || f.Args[0].Kind != Exists || len(f.Args[0].Binders) != 1 || f.Args[0].Args[0].Kind != Not {
		return nil, nil, false
	}
	x, member := f.Args[0].Binders[0], f.Args[0].Args[0].Args[0]
	switch {
	case member.Kind == In:
		b = member.Args[1]
		ok = member.Args[0] == x.Var
	case member.Kind == Exists && len(member.Binders) == 1:
		b = member.Binders[0].Source
		ok = b.Type.Equal(x.Source.Type) && member == s.In(x.Var, b)
	}
	return x.Source, b, ok && !b.Mentions(x.Var)
}

// Not returns not f.
func (s *Store) Not(f *Term) *Term {
	if f.negation != nil {
		return f.negation
	}
	var negation *Term
	if f.Kind == And || f.Kind == Or {
		parts := make([]*Term, len(f.Args))
		for i, part := range f.Args {
			parts[i] = s.Not(part)
		}
		slices.SortFunc(parts, canonical)
		negation = s.formula(And+Or-f.Kind, parts...)
	} else {
		negation = s.formula(Not, f)
	}
	f.negation, negation.negation = negation, f
	return negation
}

// Iff returns a <-> b.
func (s *Store) Iff(a, b *Term) *Term {
	if canonical(a, b) > 0 {
		a, b = b, a
	}
	switch {
	case a == b:
		return s.True
	case a == s.True:
		return b
	case b == s.True:
		return a
	case a.Kind == Not || a.Kind == Or:
		return s.Not(s.Iff(s.Not(a), b))
	case b.Kind == Not || b.Kind == Or:
		return s.Not(s.Iff(a, s.Not(b)))
	}
	return s.formula(Iff, a, b)
}

// Or returns the disjunction of the formulas.
func (s *Store) Or(formulas ...*Term) *Term {
	if len(formulas) == 1 {
		return formulas[0]
	}
	negations := make([]*Term, len(formulas))
	for i, f := range formulas {
		negations[i] = s.Not(f)
	}
	return s.Not(s.And(negations...))
}

// And returns the conjunction of the formulas.
func (s *Store) And(formulas ...*Term) *Term {
	if len(formulas) == 1 {
		return formulas[0]
	}
	parts := make([]*Term, 0, len(formulas))
	for _, f := range formulas {
		if f.Kind == And {
			parts = append(parts, f.Args...)
		} else {
			parts = append(parts, f)
		}
	}
	slices.SortFunc(parts, canonical)
	parts = slices.Compact(parts)
	if len(parts) == 0 {
		return s.True
	}
	for i, f := range parts {
		if f == s.False || f.negation != nil && among(parts, f.negation) {
			return s.False
		}
		if simpler := s.beside(f, parts); simpler != f {
			parts[i] = simpler
			return s.And(parts...)
		}
		if a, b, ok := s.AsSubset(f); ok && len(parts) > 1 {
			if converse := s.Subset(b, a); among(parts, converse) {
				return s.And(append(Without(parts, f, converse), s.Equal(a, b))...)
			}
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	if factored := s.factor(parts); factored != nil {
		return factored
	}
	return s.formula(And, parts...)
}

func among(sorted []*Term, f *Term) bool {
	_, found := slices.BinarySearchFunc(sorted, f, canonical)
	return found
}

// Without returns a new list of the terms that are not among those given.
func Without(terms []*Term, unwanted ...*Term) []*Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t *Term) bool { return slices.Contains(unwanted, t) })
}

// beside simplifies a disjunction by the conjuncts that stand next to it: absorption and unit resolution.
func (s *Store) beside(f *Term, conjuncts []*Term) *Term {
	if f.Kind != Or {
		return f
	}
	for _, arm := range f.Args {
		if among(conjuncts, arm) {
			return s.True
		}
		if arm.negation != nil && among(conjuncts, arm.negation) {
			return s.Or(Without(f.Args, arm)...)
		}
	}
	return f
}

// factor turns (c or a) and (c or b) into c or (a and b). It returns nil if no disjunct is in every part.
func (s *Store) factor(parts []*Term) *Term {
	var common []*Term
	if parts[0].Kind != Or {
		return nil
	}
	for _, arm := range parts[0].Args {
		if !slices.ContainsFunc(parts[1:], func(f *Term) bool { return f.Kind != Or || !among(f.Args, arm) }) {
			common = append(common, arm)
		}
	}
	if common == nil {
		return nil
	}
	rests := make([]*Term, len(parts))
	for i, f := range parts {
		rests[i] = s.Or(Without(f.Args, common...)...)
	}
	return s.Or(append(common, s.And(rests...))...)
}
