package refute

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// encoder evaluates a program on symbolic instances. It keeps its memory from one bound to the next.
type encoder struct {
	algebra
	bound   bound
	side    value
	results memo[value] // a formula's result is its signal
	choices []choice
	tables  [2][]value // on each side, for each of program.stored

	crowded   bool // some join has had many choices
	squeezing bool // such a join is squeezed
}

// encode adds clauses that say the question has a counterexample within the bound.
func (e *encoder) encode(q *Question, p *program, b bound) {
	e.bound, e.choices = b, e.choices[:0]
	e.forget()
	e.results.reset()
	for side := range q.sides() {
		e.tables[side] = e.tables[side][:0]
		for i, v := range p.stored {
			var table value
			switch {
			case side == 1 && v.decl.Role.Visible():
				table = e.tables[0][i]
			case v.shape.kind == nrc.KindSet && !p.scope.has[v.decl.Var]:
				table = e.set(len(e.gathered))
			default:
				table = e.unknown(v.shape, b.rows)
			}
			e.tables[side] = append(e.tables[side], table)
		}
	}
	if p.witness != nil {
		p.witness.value = e.unknown(p.witness.shape, b.rows)
	}
	var goals [2]value
	var views [2][]value
	for side := range q.sides() {
		e.side = value(side)
		for i, v := range p.stored {
			v.value = e.tables[side][i]
		}
		goals[side] = e.value(p.goal)
		for _, f := range p.constraints {
			e.require(e.truth(f))
		}
		for _, view := range p.views {
			views[side] = append(views[side], e.value(view))
		}
	}
	for i, view := range views[0] {
		e.require(e.equal(view, views[1][i]))
	}
	switch {
	case q.target == nil:
		e.require(signal(goals[0]).not())
	case p.witness != nil:
		e.require(e.and(signal(goals[0]), signal(goals[1]).not()))
	case p.goal.Type.Kind == nrc.KindSet: // the other difference is the mirror image
		e.require(e.subset(goals[0], goals[1]).not())
	default:
		e.require(e.equal(goals[0], goals[1]).not())
	}
	e.pay()
}

func (e *encoder) truth(f *node) signal { return signal(e.value(f)) }

// value evaluates a term with the variables as they are now. A formula gives a signal.
func (e *encoder) value(n *node) value {
	switch {
	case n.Op == nrc.OpVar:
		return n.variable.value
	case n.Op == nrc.OpField:
		return e.parts(e.value(n.args[0]))[n.Index]
	case n.memoID == 0:
		return e.compute(n)
	}
	at, isNew := e.results.find(e.meter, n.memoID, e.side, e.look(n.reads))
	if isNew {
		result := e.compute(n)
		e.results.results[at] = result
	}
	return e.results.results[at]
}

// look returns the record of the current values of some reads.
func (e *encoder) look(reads []read) value {
	return e.build(nrc.KindRecord, len(reads), func(i int) value {
		if r := reads[i]; r.field != whole {
			return e.parts(r.variable.value)[r.field]
		}
		return reads[i].variable.value
	})
}

func (e *encoder) compute(n *node) value {
	e.spend(1)
	args, base := n.args, len(e.gathered)
	switch n.Op {
	case nrc.OpConst:
		return e.code(e.bound.atoms+n.number, e.width(n.shape))
	case nrc.OpRecord:
		return e.build(nrc.KindRecord, len(args), func(i int) value { return e.value(args[i]) })
	case nrc.OpMinus, nrc.OpIntersect:
		return e.filter(e.value(args[0]), e.value(args[1]), n.Op == nrc.OpIntersect)
	case nrc.OpGet:
		return e.only(e.value(args[0]), e.value(args[1]))
	case nrc.OpIf:
		return e.conditional(e.truth(args[0]), e.value(args[1]), e.value(args[2]))
	case nrc.OpLet:
		outer := n.variable.value
		n.variable.value = e.value(args[0])
		result := e.value(args[1])
		n.variable.value = outer
		return result
	case nrc.OpSet:
		for _, arg := range args {
			e.gather(yes, e.value(arg))
		}
	case nrc.OpUnion:
		e.gatherAll(yes, e.value(args[0]))
		e.gatherAll(yes, e.value(args[1]))
	case nrc.OpFlatten:
		sets := e.rows(e.value(args[0]))
		for i := range sets.len() {
			e.gatherAll(sets.at(i).guard, sets.at(i).row)
		}
	case nrc.OpFor:
		e.join(n.loop, func(guard signal) { e.gather(guard, e.value(n.loop.head)) })
	default:
		return value(e.formula(n))
	}
	return e.set(base)
}

func (e *encoder) formula(f *node) signal {
	args := f.args
	switch f.Op {
	case nrc.OpEqual:
		return e.equal(e.value(args[0]), e.value(args[1]))
	case nrc.OpIn:
		return e.containsIf(yes, e.value(args[1]), e.value(args[0]))
	case nrc.OpSubset:
		return e.subset(e.value(args[0]), e.value(args[1]))
	case nrc.OpNot:
		return e.truth(args[0]).not()
	case nrc.OpAnd:
		return e.all(len(args), func(i int) signal { return e.truth(args[i]) })
	case nrc.OpOr:
		return e.some(len(args), func(i int) signal { return e.truth(args[i]) })
	case nrc.OpImplies:
		return e.or(e.truth(args[0]).not(), e.truth(args[1]))
	case nrc.OpIff:
		return e.iff(e.truth(args[0]), e.truth(args[1]))
	}
	found := no // nothing is live after a quantifier's last binder, so one choice at most is left
	e.join(f.loop, func(guard signal) { found = guard })
	if f.Op == nrc.OpForall {
		return found.not()
	}
	return found
}
