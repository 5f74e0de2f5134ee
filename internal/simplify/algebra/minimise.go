package algebra

import "github.com/nrcprove/nrcprove/internal/simplify/boolean"

// Minimise rewrites each propositional combination in t as a small formula of the same
// comparisons and quantifiers, where that makes it smaller.
func (s *Store) Minimise(t *Term) *Term {
	if len(t.Args) == 0 || t.Root() != nil {
		return t
	}
	result, ok := s.minimal[t]
	if ok {
		return result
	}
	if t.isConnective() {
		result = s.minimiseConnectives(s.mapAtoms(t, map[*Term]*Term{}))
	} else {
		result = s.Map(t, nil, s.Minimise)
	}
	s.minimal[t] = result
	return result
}

func (t *Term) isConnective() bool {
	return t.Kind == And || t.Kind == Or || t.Kind == Not || t.Kind == Iff
}

func (s *Store) mapAtoms(f *Term, done map[*Term]*Term) *Term {
	if !f.isConnective() {
		return s.Minimise(f)
	}
	if done[f] == nil {
		done[f] = s.Map(f, nil, func(g *Term) *Term { return s.mapAtoms(g, done) })
	}
	return done[f]
}

// Propositions is a formula read as a circuit, whose inputs are its comparisons and quantifiers.
type Propositions struct {
	Atoms   []*Term
	Repeats bool // some atom occurs twice when the formula is written out
	gates   map[*Term]*boolean.Formula
}

// Add returns the circuit of f. Input number i is Atoms[i].
func (p *Propositions) Add(f *Term) *boolean.Formula {
	if gate := p.gates[f]; gate != nil {
		p.Repeats = true
		return gate
	}
	gate := &boolean.Formula{Op: boolean.Input, Input: len(p.Atoms)}
	if f.isConnective() {
		gate.Op = [...]boolean.Op{Not: boolean.Not, And: boolean.And, Or: boolean.Or, Iff: boolean.Iff}[f.Kind]
		for _, arg := range f.Args {
			gate.Args = append(gate.Args, p.Add(arg))
		}
	} else {
		p.Atoms = append(p.Atoms, f)
	}
	if p.gates == nil {
		p.gates = map[*Term]*boolean.Formula{}
	}
	p.gates[f] = gate
	return gate
}

// Term returns the formula of a circuit over the atoms.
func (p *Propositions) Term(s *Store, gate *boolean.Formula) *Term {
	args := make([]*Term, len(gate.Args))
	for i, arg := range gate.Args {
		args[i] = p.Term(s, arg)
	}
	switch gate.Op {
	case boolean.Input:
		return p.Atoms[gate.Input]
	case boolean.Not:
		return s.Not(args[0])
	case boolean.And:
		return s.And(args...)
	case boolean.Or:
		return s.Or(args...)
	}
	return s.Iff(args[0], args[1])
}

func (s *Store) minimiseConnectives(f *Term) *Term {
	var p Propositions
	circuit := p.Add(f)
	if !p.Repeats {
		return f
	}
	if small := boolean.Minimise(s.Meter, circuit); small != nil {
		if g := p.Term(s, small); g.Size < f.Size {
			return g
		}
	}
	return f
}
