package match

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Candidates guesses rewritings of a question's target that read only its visible relations, best first. Each has
// the target's column names and types. If the question is not exact, the guesses that may have the
// same rows as often come before those that may only have the same set of rows.
//
// A guess is made only when it is asked for. The sequence ends early if the meter stops.
func Candidates(meter *work.Meter, question *catalog.Question) iter.Seq[*plan.Query] {
	return func(yield func(*plan.Query) bool) {
		// The guessing runs apart from the caller's loop, so that a stop of the meter in either ends only that one.
		next, stop := iter.Pull(func(emit func(*plan.Query) bool) {
			s := &screen{meter: meter, question: question}
			_ = work.Run(func() { s.filter(newMatcher(meter, question).guesses(question.Target.Query), emit) })
		})
		defer stop()
		for q, ok := next(); ok && yield(q); q, ok = next() {
		}
	}
}

// guesses returns the guesses before they are screened. Some may be the same.
func (m *matcher) guesses(target *plan.Query) iter.Seq[*plan.Query] {
	return func(yield func(*plan.Query) bool) {
		if target == nil || !flat.Every(m.ownViews(target), yield) || m.readsOnlyVisible(target) && !yield(target) {
			return
		}
		for _, asSet := range []bool{false, true} {
			for choice := 0; choice == 0 || choice < maxPasses && m.hadChoices; choice++ {
				m.startPass(choice)
				for round := range m.rounds(m.Flatten(target),
					setting{outer: m.logic.Nothing(), asSet: asSet, outermost: true}) {
					if !flat.Every(flat.Keep(round, m.readsOnlyVisible), yield) {
						return
					}
				}
			}
			if m.exact {
				return
			}
		}
	}
}

// ownViews returns a plain SELECT from each view whose query is the target.
func (m *matcher) ownViews(target *plan.Query) (results []*plan.Query) {
	for _, relation := range m.relations {
		m.Meter.Charge(stepsPerTry)
		if relation.Query == nil || !plan.Equal(relation.Query, target) {
			continue
		}
		q := renamed(flat.Select(rangeOver(relation)), target.Outputs)
		for _, key := range target.Order {
			at := slices.IndexFunc(target.Outputs, func(o plan.Output) bool { return plan.Equal(o.Value, key.Value) })
			if at < 0 {
				q.Order = nil
				break
			}
			key.Value = q.Outputs[at].Value
			q.Order = append(q.Order, key)
		}
		if len(q.Order) == len(target.Order) || !m.exact {
			results = append(results, q)
		}
	}
	return results
}
