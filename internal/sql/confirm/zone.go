package confirm

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// inUTC reports whether the interpreter's time zone, which is UTC, may be the catalog's.
func inUTC(c *catalog.Catalog) bool { return c.TimeZone == "" || strings.EqualFold(c.TimeZone, "UTC") }

// needUTC returns an obstacle if another time zone is given, and a query may depend on it.
func needUTC(c *catalog.Catalog, queries ...*plan.Query) error {
	if inUTC(c) || !slices.ContainsFunc(queries, func(q *plan.Query) bool { return plan.DependenceOf(q).Volatility > plan.Immutable }) {
		return nil
	}
	return &Obstacle{
		What: "the time zone " + c.TimeZone, Err: value.CannotTell("results in a time zone other than UTC"),
	}
}

// bearingOn returns the target, and the visible views that read a table with rows.
// Under UTC there is no need to know them.
func bearingOn(q *catalog.Question, left, right value.Database) []*plan.Query {
	if inUTC(q.Catalog) {
		return nil
	}
	filled := func(r *plan.Relation) bool { return len(left.Tables[r])+len(right.Tables[r]) > 0 }
	queries := []*plan.Query{q.Target.Query}
	for _, view := range q.Observed() {
		if view.Query != nil && slices.ContainsFunc(plan.DependenceOf(view.Query).Relations, filled) {
			queries = append(queries, view.Query)
		}
	}
	return queries
}
