package export

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Entailment says that some first-order axioms imply a conjecture.
type Entailment struct {
	sorts      []sort
	constants  []*term
	predicates []*predicate
	axioms     []formula
	conjecture formula
}

// MaxSteps is a budget for Determinacy that keeps an entailment to some hundreds of megabytes.
const MaxSteps work.Steps = 20_000_000

// formulaSteps is the charge for each formula made.
const formulaSteps = 16

// Determinacy states that the views and inputs determine all the targets. The error is the meter's.
func Determinacy(meter *work.Meter, p *nrc.Problem, targets []*nrc.Decl) (*Entailment, error) {
	var both *nrc.Problem
	var claim *nrc.Expr
	if err := work.Run(func() { both, claim = double(meter, p, targets) }); err != nil {
		return nil, err
	}
	s, err := spec.New(meter, both)
	if err != nil {
		return nil, err
	}
	goal, err := s.Formula(meter, claim)
	if err != nil {
		return nil, err
	}
	e := newEncoder(meter, s.Store)
	err = work.Run(func() {
		stated := map[delta0.Formula]bool{}
		for _, fact := range s.Facts {
			if !stated[fact.Formula] {
				stated[fact.Formula] = true
				e.assume(e.formula(fact.Formula, assumed).tidy())
			}
		}
		e.conjecture = e.formula(goal, shown).tidy()
	})
	return e.Entailment, err
}

type encoder struct {
	*Entailment
	meter   *work.Meter
	store   *delta0.Store
	globals map[delta0.Term]value
	bound   []value        // by de Bruijn level
	taken   map[string]int // how often each symbol was asked for
	inner   []*holder      // one for each type of set inside a set
}

func newEncoder(meter *work.Meter, store *delta0.Store) *encoder {
	return &encoder{
		Entailment: &Entailment{sorts: []sort{atomSort}}, meter: meter, store: store,
		globals: map[delta0.Term]value{}, taken: map[string]int{},
	}
}

func (e *encoder) assume(f formula) {
	if f.form != formBlock || f.negated || len(f.vars) > 0 {
		e.axioms = append(e.axioms, f)
		return
	}
	e.axioms = append(e.axioms, f.parts...)
}

// A polarity says whether a prover may assume a formula, or has to show it.
type polarity bool

const (
	assumed polarity = true
	shown   polarity = false
)

// some says that an element of set satisfies body.
func (e *encoder) some(set value, body func(element value) formula) formula {
	e.meter.Charge(formulaSteps + 4*work.Steps(len(set.holder.sorts)))
	var vars []*term
	element := set.holder.element.fill(func(_ string, s sort) *term {
		vars = append(vars, &term{sort: s})
		return vars[len(vars)-1]
	})
	member := formula{form: formRelation, predicate: set.holder.predicate}
	if set.term != nil {
		member.args = append(member.args, set.term)
	}
	member.args = append(member.args, vars...)
	f := exists(vars, member, body(element))
	e.meter.Charge(work.Steps(len(f.parts)))
	return f
}

func (e *encoder) same(a, b value, p polarity) formula {
	e.meter.Charge(formulaSteps)
	switch {
	case a.holder == nil && a.term != nil:
		return equal(a.term, b.term)
	case a.holder == nil:
		fields := make([]formula, len(a.fields))
		for i := range fields {
			fields[i] = e.same(a.fields[i], b.fields[i], p)
		}
		return all(fields...)
	case a.holder == b.holder && a.term == b.term:
		return all()
	case a.holder == b.holder && p == assumed:
		return equal(a.term, b.term)
	}
	return all(e.subset(a, b, p), e.subset(b, a, p))
}

func (e *encoder) subset(a, b value, p polarity) formula {
	return e.some(a, func(x value) formula {
		return e.some(b, func(y value) formula { return e.same(x, y, p) }).not()
	}).not()
}

func (e *encoder) formula(f delta0.Formula, p polarity) formula {
	e.meter.Charge(formulaSteps)
	switch e.store.Kind(f) {
	case delta0.Equal, delta0.Equiv:
		a, b := e.store.Sides(f)
		return e.same(e.value(a), e.value(b), p)
	case delta0.And:
		parts := make([]formula, e.store.Len(f))
		for i := range parts {
			parts[i] = e.formula(e.store.Part(f, i), p)
		}
		return all(parts...)
	case delta0.Exists:
		return e.some(e.value(e.store.Range(f)), func(element value) formula {
			e.bound = append(e.bound, element)
			body := e.formula(e.store.Body(f), p)
			e.bound = e.bound[:len(e.bound)-1]
			return body
		})
	}
	return e.formula(f.Not(), !p).not()
}
