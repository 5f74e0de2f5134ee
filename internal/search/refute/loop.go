package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// loop is the plan of a comprehension or a quantifier: a join, one binder at a time. After each
// binder, choices of rows that look alike to all that follows are merged. That is variable
// elimination: a path of any length over n slots keeps n² choices, not a power of n.
type loop struct {
	before []test // they mention none of the binders
	steps  []step
	head   *node // nil for a quantifier
}

type step struct {
	variable *variable
	source   *node
	tests    []test
	live     []read // what the later steps and the head read of the binders so far
}

type test struct {
	*node
	negated bool
}

// conjuncts appends tests that together say f, or its negation.
func (p *program) conjuncts(tests []test, f *nrc.Expr, negated bool, depth int) []test {
	const maxDepth = 12 // a shared formula is not unfolded for ever
	switch {
	case depth == maxDepth:
	case f.Op == nrc.OpNot:
		return p.conjuncts(tests, f.Args[0], !negated, depth+1)
	case f.Op == nrc.OpImplies && negated:
		return p.conjuncts(p.conjuncts(tests, f.Args[0], false, depth+1), f.Args[1], true, depth+1)
	case f.Op == nrc.OpAnd && !negated, f.Op == nrc.OpOr && negated:
		for _, part := range f.Args {
			tests = p.conjuncts(tests, part, negated, depth+1)
		}
		return tests
	}
	return append(tests, test{p.node(f), negated})
}

// loop plans n. A forall is planned as the search for rows that falsify it.
func (p *program) loop(n *node) *node {
	written := make([]step, len(n.Binders))
	position := make(map[*variable]int, len(written))
	var sources []read
	for i, b := range n.Binders {
		p.scope.meter.Heed(work.Steps(len(sources) / 16))
		source := p.node(b.Source)
		written[i] = step{variable: p.bind(b.Var, source.shape.elem()), source: source}
		for _, r := range source.reads {
			if _, inner := position[r.variable]; !inner {
				sources = append(sources, r)
			}
		}
		_, rebound := position[written[i].variable]
		if len(written) > 1 && (rebound || slices.ContainsFunc(sources, func(r read) bool { return r.variable == written[i].variable })) {
			return p.node(peel(n.Expr))
		}
		position[written[i].variable] = i
	}
	n.loop = &loop{}
	var inner []read
	if n.Op == nrc.OpFor {
		n.loop.head = p.node(n.Args[0])
		n.shape, inner = setShape(n.loop.head.shape), readsOf(n.loop.head)
	}
	tests := p.conjuncts(nil, n.Args[len(n.Args)-1], n.Op == nrc.OpForall, 0)
	for _, t := range tests {
		inner = append(inner, t.reads...)
	}
	inner = slices.DeleteFunc(inner, func(r read) bool { _, bound := position[r.variable]; return bound })
	n.reads = distinct(append(inner, sources...))
	p.scope.meter.Charge(work.Steps(len(inner) + len(written)*len(written)/8))
	n.loop.order(p.scope.meter, written, position, tests)
	n.loop.findLive(p.scope.meter, position)
	return n
}

// peel gives the first binder a loop of its own, for when one variable has two meanings in e.
func peel(e *nrc.Expr) *nrc.Expr {
	rest := *e
	rest.Binders = e.Binders[1:]
	if e.Op == nrc.OpFor {
		return nrc.Flatten(nrc.For(&rest, e.Binders[:1], nrc.And()))
	}
	return &nrc.Expr{Op: e.Op, Type: e.Type, Args: []*nrc.Expr{&rest}, Binders: e.Binders[:1]}
}

// order takes next the binder that shares most tests with those before it, and puts each test after its last binder.
func (l *loop) order(meter *work.Meter, written []step, position map[*variable]int, tests []test) {
	type binder struct {
		tests  []int
		links  int
		placed bool
	}
	binders, missing := make([]binder, len(written)), make([]int, len(tests))
	for i, t := range tests {
		for j, r := range t.reads {
			if at, bound := position[r.variable]; bound && (j == 0 || t.reads[j-1].variable != r.variable) {
				binders[at].tests = append(binders[at].tests, i)
				missing[i]++
			}
		}
		if missing[i] == 0 {
			l.before = append(l.before, t)
		}
	}
	l.steps = make([]step, 0, len(written))
	for range written {
		meter.Heed(work.Steps(len(written) / 8))
		best := -1
		for i, b := range binders {
			unready := func(r read) bool {
				at, bound := position[r.variable]
				return bound && at < i && !binders[at].placed
			}
			if !b.placed && (best < 0 || b.links > binders[best].links) &&
				!slices.ContainsFunc(written[i].source.reads, unready) {
				best = i
			}
		}
		next := written[best]
		binders[best].placed = true
		for _, i := range binders[best].tests {
			missing[i]--
			if missing[i] == 0 {
				next.tests = append(next.tests, tests[i])
			}
			for _, r := range tests[i].reads {
				if at, bound := position[r.variable]; bound && missing[i] == 1 {
					binders[at].links++
				}
			}
		}
		l.steps = append(l.steps, next)
	}
}

func (l *loop) findLive(meter *work.Meter, position map[*variable]int) {
	var live []read
	if l.head != nil {
		live = readsOf(l.head)
	}
	for i := len(l.steps) - 1; i >= 0; i-- {
		meter.Heed(work.Steps(len(live)))
		s := &l.steps[i]
		s.live = distinct(slices.DeleteFunc(live, func(r read) bool {
			_, bound := position[r.variable]
			return !bound
		}))
		delete(position, s.variable)
		live = append(slices.Clip(s.live), s.source.reads...)
		if len(s.source.reads) == 0 {
			live = slices.Clone(live)
		}
		for _, t := range s.tests {
			live = append(live, t.reads...)
		}
	}
}
