package match

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// screen drops guesses that were made before, and those that a sample database shows to be wrong.
type screen struct {
	meter    *work.Meter
	question *catalog.Question
	seen     []*plan.Query
	samples  []value.Database
	sampled  bool
}

// agreement is how a guess compares with the target on the samples.
type agreement uint8

const (
	agrees agreement = iota // or nothing could be told
	agreesAsSet
	differs
)

// filter passes on the guesses that may be right. The first is not tried on samples:
// it is nearly always right, and making them costs more than its proof.
func (s *screen) filter(guesses iter.Seq[*plan.Query], yield func(*plan.Query) bool) {
	var later []*plan.Query
	for q := range guesses {
		s.meter.Charge(work.Steps(stepsPerTry * len(s.seen)))
		if slices.ContainsFunc(s.seen, func(old *plan.Query) bool { return plan.Equal(old, q) }) {
			continue
		}
		s.seen = append(s.seen, q)
		verdict := agrees
		if len(s.seen) > 1 {
			verdict = s.try(q)
		}
		if verdict == agreesAsSet && !s.question.Exact {
			later = append(later, q)
		} else if verdict == agrees && !yield(q) {
			return
		}
	}
	for _, q := range later {
		if !yield(q) {
			return
		}
	}
}

func (s *screen) try(q *plan.Query) (verdict agreement) {
	c, target := s.question.Catalog, s.question.Target.Query
	if !s.sampled {
		s.sampled = true
		s.within(sampleSteps, func(meter *work.Meter) {
			s.samples = collide.Samples(meter, c, []*plan.Query{target, q}, sampleCount)
		})
	}
	s.within(screenSteps, func(meter *work.Meter) {
		for _, db := range s.samples {
			if difference, err := confirm.Differ(meter, c, target, q, db, true); err != nil {
				continue
			} else if difference.AsSets() {
				verdict = differs
				return
			}
			verdict = agreesAsSet
		}
	})
	return verdict
}

// within gives some work a budget of its own, and then charges what it spent.
func (s *screen) within(budget work.Steps, do func(*work.Meter)) {
	meter := work.NewMeter(s.meter.Context(), budget)
	do(meter)
	s.meter.Charge(meter.Spent())
}
