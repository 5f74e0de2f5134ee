package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// schemaWarnings returns the warnings from reading the schema that bear on an answer, and a line that counts the rest.
// One about no relation in particular bears only on an answer that is unknown.
func (p *Problem) schemaWarnings(ctx context.Context, q *catalog.Question, a Answer) (warnings []string) {
	if a.Verdict == Failed {
		return nil
	}
	read, others := plan.DependenceOf(q.Target.Query).Relations, 0
	bears := func(r *plan.Relation) bool {
		return slices.Contains(read, r) || a.Uses != nil && slices.Contains(a.Uses.Views, p.schema.nameOf(r))
	}
	for _, w := range p.schema.Warnings {
		text := p.at(w.Place) + ": " + w.Message
		if slices.ContainsFunc(w.About, bears) || len(w.About) == 0 && a.Verdict == Unknown {
			warnings = append(warnings, text)
		} else {
			others++
			zerolog.Ctx(ctx).Debug().Msg(text)
		}
	}
	switch others {
	case 0:
		return warnings
	case 1:
		return append(warnings, "1 warning about the rest of the schema is not shown; --verbose lists it")
	}
	return append(warnings,
		fmt.Sprintf("%d warnings about the rest of the schema are not shown; --verbose lists them", others))
}

// duplicatesWarning is for a rewriting that is known to equal its target only as a set.
const duplicatesWarning = "the two are equal as sets, but may differ in duplicate rows, or in the duplicates and the order inside arrays"

// warnOfGaps says in which ways a certified rewriting may differ from its target.
func (r *run) warnOfGaps(c *certify.Certificate) {
	if c.MayRespell {
		r.warn("the two may write equal values differently, as 1.0 and 1.00")
	}
	if c.Regroups() {
		r.warn("arithmetic on real or double precision is regrouped, so values may differ by rounding, and with them the rows that a condition keeps")
	}
	if c.Sameness() == equal.Rows {
		r.warn(duplicatesWarning)
	}
	if c.Sameness() < equal.Exact {
		r.warnOfShape(c.Proof.Claim().Target, c.Query())
	}
}

// warnOfShape is for a rewriting that is not exact.
func (r *run) warnOfShape(target, rewriting *plan.Query) {
	if target.Order != nil {
		r.warn("the rewriting may not reproduce the query's ORDER BY")
	}
	for i, want := range target.Columns() {
		if got := rewriting.Outputs[i].Value.Type(); !got.Plain().Same(want.Type.Plain()) &&
			got.String() != want.Type.String() {
			r.warn(fmt.Sprintf("column %d is of type %s in the query, and of type %s in the rewriting",
				i+1, want.Type, got))
		}
	}
}

// warnOfObstacle says what was in the way of an answer.
func (r *run) warnOfObstacle(obstacle error) {
	if o, ok := errors.AsType[*confirm.Obstacle](obstacle); ok {
		text := "a counterexample could not be confirmed: " + o.Error()
		if o.Place.Line > 0 {
			text = r.at(o.Place) + ": " + text
		}
		r.warn(text)
	} else if obstacle != nil {
		r.warn(obstacle.Error())
	}
}

// warnOfRefreshes names a materialized view over the target's tables that may have been computed under other
// settings than the query.
func (r *run) warnOfRefreshes(q *catalog.Question) {
	read := plan.DependenceOf(q.Target.Query).Relations
	for _, view := range q.Visible {
		if view.Kind != plan.Materialized {
			continue
		}
		d := plan.DependenceOf(view.Query)
		if d.Volatility == plan.Stable &&
			slices.ContainsFunc(d.Relations, func(table *plan.Relation) bool { return slices.Contains(read, table) }) {
			hint := ""
			if q.Catalog.TimeZone == "" {
				hint = "; if that is only the time zone, give it with --time-zone"
			}
			r.warn(fmt.Sprintf("%s: the view %s depends on the clock or the settings when it is refreshed%s",
				r.at(view.Place), view.SQL, hint))
			return
		}
	}
}
