package collide

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// outcome is what a subject gives on a database.
type outcome struct {
	fault error    // why it has no rows: an error that it may raise, or what cannot be told
	rows  []digest // in increasing order, with repeats
	// For a view, fine is the same if the rows are identical, and coarse if they are the same set.
	// For a target, fine is the same if the question sees no difference.
	fine, coarse digest
}

// trial evaluates subjects on one settled state. It remembers each outcome under the digest of
// the subject's inputs, so that an edit costs nothing for the views that do not read it.
type trial struct {
	*world
	state  state
	loaded bool
}

func (t *trial) outcome(s *subject) *outcome {
	t.meter.Charge(steps(2 + len(t.state)/2))
	key := s.inputs.digest(t.state).mix(digest(s.number))
	if known := t.remembered[key]; known != nil {
		return known
	}
	result, err := t.evaluate(s)
	o := &outcome{fault: err}
	if errors.Is(err, errCostly) {
		return o
	}
	t.meter.Charge(steps(10 + 3*len(result.Rows)*len(result.Columns)))
	switch {
	case isUntold(err) && !s.isTarget:
		o.fine = t.inputsDigest(s)
		o.coarse = o.fine
	case s.isTarget:
		t.hashTarget(o, result)
	default:
		o.rows = t.rowDigests(result, appendIdentity)
		slices.Sort(o.rows)
		o.fine, o.coarse = listDigest(o.rows), setDigest(t.rowDigests(result, value.AppendSetKey))
	}
	if len(t.remembered) >= maxRemembered {
		clear(t.remembered)
	}
	t.remembered[key] = o
	return o
}

// errCostly is the fault for an evaluation that was given up. A self-join on a few values can have millions of rows.
var errCostly = errors.New("it takes too long to evaluate")

// evaluate runs a subject within its allowance, which grows while it is often too small.
func (t *trial) evaluate(s *subject) (result run.Result, err error) {
	if !t.loaded {
		t.trials.Load(t.database(t.state))
		t.loaded = true
	}
	s.allowance = max(s.allowance, t.raised(stepsForResult))
	start := t.trialMeter.Spent()
	t.trialMeter.SetLimit(start + s.allowance)
	if s.isTarget {
		result, err = t.trials.Query(s.relation.Query)
	} else {
		result, err = t.trials.Relation(s.relation)
	}
	t.meter.Charge(t.trialMeter.Spent() - start)
	if errors.Is(err, work.ErrSpent) {
		s.allowance, t.loaded = s.allowance*5/4, false
		return run.Result{}, errCostly
	}
	s.allowance -= s.allowance / 16
	return result, fault(err)
}

// inputsDigest stands for the rows of a view that cannot be evaluated.
func (t *trial) inputsDigest(s *subject) digest {
	d := s.direct.digest(t.state).mix(1)
	for _, inner := range s.inner {
		d = d.mix(t.outcome(inner).fine)
	}
	return d
}

func (t *trial) hashTarget(o *outcome, result run.Result) {
	if !t.exact {
		o.rows = t.rowDigests(result, value.AppendSetKey)
		o.fine = setDigest(o.rows)
		return
	}
	o.rows = t.rowDigests(result, appendFinest)
	rest := o.rows
	for _, ties := range result.Runs {
		slices.Sort(rest[:ties])
		o.fine, rest = o.fine.mix(listDigest(rest[:ties])), rest[ties:]
	}
	slices.Sort(o.rows)
	o.fine = o.fine.mix(listDigest(o.rows))
}
