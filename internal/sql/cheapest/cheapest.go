// Package cheapest finds the different exact rewritings of a query when its tables may be read too, and ranks them by
// cost. It is not trusted: each rewriting is certified.
package cheapest

import (
	"cmp"
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/match"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
)

// The bounds on the search.
const (
	attemptSteps    work.Steps = 6_000_000 // to guess and prove rewritings over one choice of relations
	obligationSteps work.Steps = 300_000
	maxGuesses                 = 4  // for one choice
	maxViews                   = 24 // that are tried one by one
)

// Choice is an exact rewriting, with its cost.
type Choice struct {
	*certify.Certificate
	Cost float64
}

// Find returns exact rewritings of a question's target over its visible views and any tables, in the order found: those
// over views alone, those over one view and tables, and the target itself. No two read the same relations.
// A role keeps to what it may read. If the context ends, Find returns those that it has.
func Find(ctx context.Context, q *catalog.Question) []Choice {
	f := finder{ctx: ctx, question: *q}
	read := plan.DependenceOf(q.Target.Query).Relations
	isRead := func(r *plan.Relation) bool { return slices.Contains(read, r) }
	var tables, views []*plan.Relation
	for _, r := range q.Catalog.Relations {
		if r.Query == nil {
			tables = append(tables, r)
		} else if slices.Contains(q.Visible, r) && slices.ContainsFunc(plan.DependenceOf(r).Relations, isRead) {
			views = append(views, r)
		}
	}
	f.question.Exact = true
	if q.Catalog.AsRead == nil {
		f.question.Visible = slices.Concat(tables, q.Visible, read)
	} else {
		tables = nil // what the role may read of them is among the views
	}
	f.guess(views)
	slices.SortStableFunc(views, func(a, b *plan.Relation) int { return cmp.Compare(scanned(a), scanned(b)) })
	for _, view := range views[:min(len(views), maxViews)] {
		f.guess(append(slices.Clone(tables), view))
	}
	f.guess(slices.Concat(tables, views))
	f.try(work.NewMeter(ctx, attemptSteps), q.Target.Query)
	return f.choices
}

type finder struct {
	ctx      context.Context
	question catalog.Question // with all that a rewriting may read
	choices  []Choice
}

// guess tries the rewritings over some relations that read a view.
func (f *finder) guess(visible []*plan.Relation) {
	meter, q, tried := work.NewMeter(f.ctx, attemptSteps), f.question, 0
	q.Visible = visible
	for candidate := range match.Candidates(meter, &q) {
		if slices.ContainsFunc(plan.Named(candidate).Relations, func(r *plan.Relation) bool { return r.Query != nil }) {
			f.try(meter, candidate)
		}
		tried++
		if tried == maxGuesses {
			return
		}
	}
}

// try keeps a rewriting if it is exact, and reads other relations than those so far.
func (f *finder) try(meter *work.Meter, candidate *plan.Query) {
	text := print.Printer{Scope: f.question.Catalog.Scope}.Query(candidate)
	rewriting, err := certify.Read(meter, &f.question, "rewriting", text)
	if err != nil {
		return
	}
	reads := rewriting.Reads()
	known := func(c Choice) bool {
		return len(c.Reads()) == len(reads) &&
			!slices.ContainsFunc(reads, func(r *plan.Relation) bool { return !slices.Contains(c.Reads(), r) })
	}
	if slices.ContainsFunc(f.choices, known) {
		return
	}
	if c, err := rewriting.Best(meter, equal.Search(obligationSteps)); err == nil {
		f.choices = append(f.choices, Choice{c, Estimate(c.Query())})
	}
}

// Rank sorts choices by cost. Of two that cost the same, the one found first stays first.
func Rank(choices []Choice) {
	slices.SortStableFunc(choices, func(a, b Choice) int { return cmp.Compare(a.Cost, b.Cost) })
}
