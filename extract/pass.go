package extract

import (
	"encoding/binary"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// A role says where an occurrence of a formula comes from. Besides the two sides there
// are the literals that ≠ derives, from firstDerived up, and a goal's own roles, below zero.
type role int32

const (
	left role = iota
	right
	firstDerived
)

func (side role) other() role { return side ^ 1 }

// orient negates θ on the Right. Each rule for the Right is the dual of that for the Left.
func (side role) orient(theta term) term { return theta ^ term(side) }

// A use is a membership together with a side that instantiates a formula by it.
type use int32

func useOf(m delta0.Member, side role) use { return use(m)<<1 | use(side) }

// A result is what a pass gives a step.
type result struct {
	theta term // θ
	sets  term // E
	uses  idset.Set[use]
}

// A goal treats the steps whose formula has a role below zero.
type goal interface {
	step(p *pass, s *calculus.Step, at role) result
	// shows reports whether the goal makes a variable known to both sides, wherever it occurs.
	shows(variable term) bool
}

// A pass is one walk over the proof.
type pass struct {
	*reader
	equalities
	goal  goal
	done  map[visit]result
	known map[delta0.Term]bool
}

// A visit is a shared step with the roles of its formulas.
type visit struct {
	step  *calculus.Step
	roles string
}

// run makes a pass. The formulas of the root must have their roles.
func (r *reader) run(g goal) result {
	p := &pass{reader: r, goal: g, done: map[visit]result{}, known: map[delta0.Term]bool{}}
	return p.visit(r.root)
}

func (p *pass) visit(s *calculus.Step) result {
	p.meter.Charge(4)
	switch t := p.steps[s]; {
	case !t.shared:
		return p.step(s)
	case t.branches:
		return p.settle(s)
	}
	return p.recall(s)
}

// recall visits a shared step, unless it has been visited with the same roles.
func (p *pass) recall(s *calculus.Step) result {
	p.key = p.key[:0]
	for formula := range s.Right.All() {
		p.key = binary.AppendVarint(p.key, int64(p.roles[formula]))
	}
	p.meter.Charge(work.Steps(len(p.key) / 4))
	key := visit{s, string(p.key)}
	r, ok := p.done[key]
	if !ok {
		r = p.step(s)
		p.done[key] = r
	}
	return r
}

// premise visits a premise that its rule gives formula, in the given role.
func (p *pass) premise(s *calculus.Step, formula delta0.Formula, as role) result {
	before := p.assign(formula, as)
	r := p.visit(s)
	p.roles[formula] = before
	return r
}

// part visits premise i of an ∧ step.
func (p *pass) part(s *calculus.Step, i int, as role) result {
	return p.premise(s.Premises[i], p.store.Part(s.Principal, i), as)
}

// body visits the premise of a ∀ or ∃ step.
func (p *pass) body(s *calculus.Step, as role) result {
	formula := s.Principal
	for _, t := range s.Terms {
		p.meter.Charge(8)
		formula = p.store.Instantiate(formula, t)
	}
	return p.premise(s.Premises[0], formula, as)
}

func (p *pass) step(s *calculus.Step) result {
	if s.Rule == calculus.Cut {
		return p.cut(s)
	}
	side := p.roles[s.Principal]
	switch {
	case s.Rule == calculus.NotEqual:
		return p.premise(s.Premises[0], s.Result, p.derive(p.literal(s.Equality), p.literal(s.Principal)))
	case s.Rule == calculus.Equal || s.Rule == calculus.Distinct:
		return result{theta: p.clash(p.explain(p.literal(s.Principal)))}
	case side < 0:
		return p.goal.step(p, s, side)
	case s.Rule == calculus.And:
		return p.split(s, side)
	case s.Rule == calculus.Or:
		return p.disjunction(s, side)
	case s.Rule == calculus.Exists:
		return p.instance(s, side, side)
	}
	y, set := s.Terms[0], p.store.Range(s.Principal)
	r, m := p.body(s, side), p.store.Member(y, set)
	if r.uses.Has(useOf(m, side.other())) || p.occurs(y, r) {
		r = p.bind(side, p.path(y), p.path(set), r)
	}
	r.uses = r.uses.Without(useOf(m, left), useOf(m, right))
	return r
}

func (r *reader) occurs(y delta0.Term, in result) bool {
	v, named := r.paths[y]
	return named && (r.mentions(in.theta, v) || r.mentions(in.sets, v))
}

// common reports whether both sides know t, on every branch that has it. It may miss some such terms.
func (p *pass) common(t delta0.Term) bool {
	root := p.store.Root(t)
	known, ok := p.known[root]
	if ok {
		return known
	}
	if v := p.path(root); p.node(v).op == opClosed || p.goal != nil && p.goal.shows(v) {
		known = true
	} else {
		private := func(universal delta0.Formula) bool { return !p.common(p.store.Range(universal)) }
		known = p.opened[root] != nil && !slices.ContainsFunc(p.opened[root], private)
	}
	p.known[root] = known
	return known
}

// bind closes r over an element of set that the given side introduces.
func (r *reader) bind(side role, element, set term, inner result) result {
	theta := side.orient(r.exists(element, set, side.orient(inner.theta)))
	return result{theta, r.unionOver(element, set, inner.sets), inner.uses}
}

func (p *pass) split(s *calculus.Step, side role) result {
	var all result
	thetas := make([]term, len(s.Premises))
	for i := range thetas {
		r := p.part(s, i, side)
		thetas[i], all.sets, all.uses = side.other().orient(r.theta), p.union(all.sets, r.sets), all.uses.Union(r.uses)
	}
	all.theta = side.other().orient(p.and(thetas...))
	return all
}

func (p *pass) disjunction(s *calculus.Step, side role) result {
	parts := p.store.Parts(s.Principal)
	before := make([]role, len(parts))
	for i, part := range parts {
		before[i] = p.assign(part, side)
	}
	r := p.visit(s.Premises[0])
	for i, part := range slices.Backward(parts) {
		p.roles[part] = before[i]
	}
	return r
}

// instance visits the premise of an ∃ step whose memberships side uses, and whose instance has the given role.
func (p *pass) instance(s *calculus.Step, side, as role) result {
	formula, uses := s.Principal, make([]use, len(s.Terms))
	for i, t := range s.Terms {
		p.meter.Charge(8)
		uses[i] = useOf(p.store.Member(t, p.store.Range(formula)), side)
		formula = p.store.Instantiate(formula, t)
	}
	r := p.premise(s.Premises[0], formula, as)
	r.uses = r.uses.With(uses...)
	return r
}
