package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/cheapest"
	"github.com/nrcprove/nrcprove/internal/sql/live"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Alternative is an exact, certified rewriting that is not the cheapest.
type Alternative struct {
	SQL       string   `json:"sql"`
	Relations []string `json:"relations"` // the views and tables that it reads
	// Cost is the server's, if the problem has one. Otherwise it is a guess at the rows that are scanned, which
	// only serves to rank.
	Cost float64 `json:"cost"`
}

// cheapestSQL answers with the cheapest exact rewriting over the visible views and all tables.
func (r *run) cheapestSQL(q *catalog.Question) error {
	end := r.timed("searched", &r.answer.Stats.Search)
	choices := cheapest.Find(r.ctx, q)
	end()
	if len(choices) == 0 {
		if r.ctx.Err() != nil {
			return context.Cause(r.ctx)
		}
		if q.Catalog.AsRead != nil { // a role may be unable to answer the query at all
			exact := *q
			exact.Exact = true
			return r.settleSQL(&exact, true)
		}
		r.warn("not even the query itself could be certified, as when it calls a volatile function")
		return giveUp(Unsupported)
	}
	choices, err := r.costed(choices)
	if err != nil {
		return err
	}
	cheapest.Rank(choices)
	a := &r.answer
	a.Verdict, a.SQL, a.SQLCertified, a.Cost = Determined, choices[0].Text(), true, &choices[0].Cost
	r.keepMatching(file.Replacement, a.SQL, choices[0].Certificate)
	r.describe(choices[0].Certificate)
	for _, c := range choices[1:] {
		other := Alternative{SQL: c.Text(), Cost: c.Cost}
		for _, relation := range c.Reads() {
			other.Relations = append(other.Relations, r.schema.nameOf(relation))
		}
		a.Alternatives = append(a.Alternatives, other)
	}
	return nil
}

// costed gives each choice the server's cost, if there is a server.
// One that reads a view which the server has not filled is dropped.
func (r *run) costed(choices []cheapest.Choice) (kept []cheapest.Choice, err error) {
	if r.schema.connection == "" {
		return choices, nil
	}
	server, err := live.Connect(r.ctx, r.schema.connection)
	if err != nil {
		return nil, serverError(r.ctx, err)
	}
	defer server.Close()
	unfilled, err := server.Unfilled(r.ctx)
	if err != nil {
		return nil, serverError(r.ctx, err)
	}
	isUnfilled := func(view *plan.Relation) bool {
		return slices.Contains(unfilled, plan.Name{Schema: view.Schema, Name: view.Name})
	}
	err = errors.New("every rewriting reads a materialized view that has not been filled")
	for _, c := range choices {
		if slices.ContainsFunc(plan.DependenceOf(c.Query()).Relations, isUnfilled) {
			continue
		}
		c.Cost, err = server.Cost(r.ctx, c.Text())
		if err == nil {
			kept = append(kept, c)
		} else if r.ctx.Err() == nil {
			r.warn("a rewriting is passed over, since the server gives it no cost: " + err.Error())
		}
	}
	if len(kept) == 0 || r.ctx.Err() != nil {
		return nil, serverError(r.ctx, err)
	}
	return kept, nil
}

func alternativesText(cost float64, others []Alternative) string {
	text := fmt.Sprintf("Cost: %.0f\n", cost)
	for _, other := range others {
		text += fmt.Sprintf("Also exact, at cost %.0f:\n    %s;\n",
			other.Cost, strings.ReplaceAll(other.SQL, "\n", "\n    "))
	}
	return text
}
