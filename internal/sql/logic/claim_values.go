package logic

import "slices"

// maxSamples bounds the choices of constants on which one term is computed. Leaving some out is harmless.
const maxSamples = 16

// sampler states the values of functions on the constants that their arguments are equated with.
// Each statement has only constants, so it is true whichever are tried.
type sampler struct {
	*encoder
	equated map[uint64][]*Term // by the shape of the other side
	values  map[*Term][]*Term
	stated  map[*Term]bool
	facts   []*Term
}

// samples returns equations that give the values of some functions on constants.
func (e *encoder) samples() []*Term {
	s := &sampler{encoder: e, equated: map[uint64][]*Term{}, values: map[*Term][]*Term{}, stated: map[*Term]bool{}}
	for _, t := range e.terms {
		for i := 0; t.kind == Equal && i < 2; i++ {
			if c, shape := t.args[i], t.args[1-i].shape; c.kind == Constant && !slices.Contains(s.equated[shape], c) {
				s.equated[shape] = append(s.equated[shape], c)
			}
		}
	}
	for _, t := range e.terms {
		if t.computable() {
			s.likely(t)
		}
	}
	return s.facts
}

func (t *Term) computable() bool {
	return t.kind == Linear || t.kind == Product || t.kind == Apply && t.symbol.Compute != nil
}

// likely returns some constants that a term may be.
func (s *sampler) likely(t *Term) []*Term {
	if t.kind == Constant {
		return []*Term{t}
	}
	values, known := s.values[t]
	if known {
		return values
	}
	values = slices.Clone(s.equated[t.shape])
	if t.computable() {
		for _, args := range s.argumentLists(t) {
			if value := s.state(t, args); value != nil {
				values = append(values, value)
			}
		}
	}
	s.values[t] = values
	return values
}

func (s *sampler) argumentLists(t *Term) [][]*Term {
	choices := [][]*Term{nil}
	for _, arg := range t.args {
		var longer [][]*Term
		values := s.likely(arg)
		for _, list := range choices {
			for _, c := range values[:min(len(values), maxSamples-len(longer))] {
				longer = append(longer, append(slices.Clip(list), c))
			}
		}
		choices = longer
	}
	return choices
}

// state returns the value of the function at the root of t on some constants, or nil, and notes the equation.
func (s *sampler) state(t *Term, args []*Term) (value *Term) {
	s.meter.Charge(20)
	switch {
	case t.kind == Apply:
		value = t.symbol.Compute(args)
	case slices.ContainsFunc(args, func(c *Term) bool { return !c.isNumber() }):
	case t.kind == Linear:
		value = s.linear(args, t.numbers)
	default:
		value = s.Multiply(args...)
	}
	if value == nil {
		return nil
	}
	// The constructors would compute the left side too.
	if call := s.withArgs(t, args); !s.stated[call] {
		s.stated[call], s.facts = true, append(s.facts, s.intern(Term{kind: Equal, args: []*Term{call, value}}))
	}
	return value
}
