// Package certify reads the text of a rewriting, and proves that it can replace its target. It is trusted,
// so whatever found and printed the rewriting need not be.
package certify

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Rewriting is a SELECT that reads only what a question makes visible. Only Read makes one.
type Rewriting struct {
	question *catalog.Question
	text     string
	query    *plan.Query
	reads    []*plan.Relation
}

// HiddenError is the error for a SELECT that reads what is not visible. With no relation, it may read any table.
type HiddenError struct {
	Relation *plan.Relation
	refused  string // in place of a relation, what a role may not use
}

func (e *HiddenError) Error() string {
	const rule = "a rewriting may read views and allowed tables only, but this one "
	switch {
	case e.refused != "":
		return "a rewriting may use only what is visible to the role, but this one uses " + e.refused
	case e.Relation == nil:
		return rule + "runs code that may read any table"
	case e.Relation.Query != nil:
		return rule + "reads the hidden view " + e.Relation.SQL
	}
	return rule + "reads the table " + e.Relation.SQL
}

// Read resolves the text of a rewriting. The error is a *source.Error, a *HiddenError or the meter's.
func Read(meter *work.Meter, q *catalog.Question, name, text string) (*Rewriting, error) {
	query, err := bind.Text(meter, q.Catalog.Scope, name, text, append([]types.Type{}, q.Target.Params...))
	if err != nil {
		return nil, err
	}
	query, refused := q.AsRead(query)
	if refused != "" {
		return nil, &HiddenError{refused: refused}
	}
	reads := plan.Named(query)
	if reads.Anything && len(q.Visible) < len(q.Catalog.Relations) {
		return nil, &HiddenError{}
	}
	for _, r := range reads.Relations {
		if !slices.Contains(q.Visible, r) {
			return nil, &HiddenError{Relation: r}
		}
	}
	return &Rewriting{q, text, query, reads.Relations}, nil
}

// Text returns the text that was read.
func (r *Rewriting) Text() string { return r.text }

// Query returns its plan.
func (r *Rewriting) Query() *plan.Query { return r.query }

// Reads returns the relations that it names.
func (r *Rewriting) Reads() []*plan.Relation { return r.reads }

// Certificate is a rewriting with a proof that it can replace the target.
type Certificate struct {
	*Rewriting
	Proof *equal.Proof
	// MayRespell says that the rewriting is exact, but may write a value otherwise than the target, as 1.0 for 1.00.
	MayRespell bool
}

// Sameness says how much of the target's result the rewriting gives.
func (c *Certificate) Sameness() equal.Sameness { return c.Proof.Claim().Sameness }

// Regroups reports whether the proof takes the arithmetic of floats to be exact.
func (c *Certificate) Regroups() bool { return c.Proof.Claim().Assuming.RegroupFloats }

// Exact reports whether the rewriting returns a result that PostgreSQL could return for the target.
func (c *Certificate) Exact() bool { return c.Sameness() >= equal.Exact && !c.Regroups() }

// Prove proves one degree of sameness. Its errors are those of equal.Prove.
func (r *Rewriting) Prove(
	meter *work.Meter, sameness equal.Sameness, assuming bag.Options, oracle equal.Oracle,
) (*Certificate, error) {
	if err := r.doubt(meter); err != nil {
		return nil, err
	}
	assuming.TimeZone = r.question.Catalog.TimeZone
	claim := equal.Claim{Target: r.question.Target.Query, Rewriting: r.query, Sameness: sameness, Assuming: assuming}
	proof, err := equal.Prove(meter, claim, oracle)
	if err != nil {
		return nil, err
	}
	return &Certificate{Rewriting: r, Proof: proof}, nil
}

// Best proves as much as it can, and no less than the question asks for. Its errors are those of equal.Prove.
func (r *Rewriting) Best(meter *work.Meter, oracle equal.Oracle) (*Certificate, error) {
	c, err := r.Prove(meter, equal.Exact, bag.Options{}, oracle)
	if err == nil && slices.ContainsFunc(r.query.Columns(), func(f types.Field) bool { return bag.HasForms(f.Type) }) {
		if identical, err := r.Prove(meter, equal.Identical, bag.Options{}, oracle); err == nil {
			return identical, nil
		}
		c.MayRespell = true
	}
	type attempt struct {
		sameness equal.Sameness
		assuming bag.Options
	}
	var weaker []attempt
	if !r.question.Exact {
		if r.question.Target.Query.Order != nil {
			weaker = append(weaker, attempt{sameness: equal.Multiset})
		}
		weaker = append(weaker, attempt{sameness: equal.Rows})
		if hasFloats(r.question.Target.Query) {
			weaker = append(weaker, attempt{equal.Rows, bag.Options{RegroupFloats: true}})
		}
	}
	for _, a := range weaker {
		// What is unsupported may be a sort key, on which a weaker claim does not rest.
		if _, unsupported := errors.AsType[bag.Unsupported](err); unsupported || errors.Is(err, equal.ErrNoProof) {
			c, err = r.Prove(meter, a.sameness, a.assuming, oracle)
		}
	}
	return c, err
}

func hasFloats(q *plan.Query) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		e, ok := n.(plan.Expr)
		found = found || ok && e.Type().Is("float4", "float8")
		return !found
	})
	return found
}
