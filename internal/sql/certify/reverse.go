package certify

import (
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Reversed returns the question whose target is this rewriting, with everything visible, and the old target
// as a rewriting of it.
func (r *Rewriting) Reversed() (*catalog.Question, *Rewriting) {
	target, back := r.question.Target, *r.question
	back.Visible = back.Catalog.Relations
	back.Target = &catalog.Target{Name: target.Name, Text: r.text, Query: r.query, Params: target.Params}
	return &back, &Rewriting{
		question: &back, text: target.Text, query: target.Query, reads: plan.Named(target.Query).Relations,
	}
}
