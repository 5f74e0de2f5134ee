package equal

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Sameness says how much of two results is the same. Each implies those before it.
type Sameness uint8

// The degrees of sameness. Values are compared by SQL's equality, unless it says otherwise.
const (
	Rows      Sameness = iota + 1 // the set of the rows
	Multiset                      // the rows, as often
	Exact                         // with the same column types, and in an order that the target's ORDER BY allows
	Identical                     // and equal values are written alike, as 1.0 and 1.00 are not
)

// Claim says that whatever Rewriting returns, Target could return.
type Claim struct {
	Target, Rewriting *plan.Query
	Sameness          Sameness
	Assuming          bag.Options
}

// Proof shows a claim. Only Prove makes one.
type Proof struct {
	claim       Claim
	obligations []Discharged
	keys        []*plan.Constraint
}

// Claim returns what is proved.
func (p *Proof) Claim() Claim { return p.claim }

// Obligations returns the obligations that were discharged, in order. The proof may not need them all.
func (p *Proof) Obligations() []Discharged { return p.obligations }

// Keys returns the keys that the translation used.
func (p *Proof) Keys() []*plan.Constraint { return p.keys }

// ErrNoProof says that every guess failed. The claim may still be true.
var ErrNoProof = errors.New("no matching was found")

// Prove proves a claim, with the oracle's proofs of its obligations. Which obligations it asks for depends only on
// the claim and on which earlier ones were proved.
// The error is ErrNoProof, a bag.Unsupported, the oracle's or the meter's.
func Prove(meter *work.Meter, claim Claim, oracle Oracle) (*Proof, error) {
	target, rewriting := claim.Target, claim.Rewriting
	if len(target.Outputs) != len(rewriting.Outputs) {
		return nil, ErrNoProof
	}
	p := &prover{meter: meter, oracle: oracle, known: map[question]bool{}}
	proved := false
	err := work.Run(func() {
		p.Translator = bag.New(meter, claim.Assuming)
		proved = p.comparable(claim) && p.sameQueries(claim)
	})
	switch {
	case err != nil:
		return nil, err
	case !proved:
		return nil, ErrNoProof
	}
	return &Proof{claim, p.discharged, p.Keys()}, nil
}

// prover is the work on one claim. Its methods must run under work.Run.
type prover struct {
	*bag.Translator
	meter      *work.Meter
	oracle     Oracle
	known      map[question]bool
	discharged []Discharged
	asked      int
	matchings  []string // those in hand, outermost first
}

// comparable reports whether the columns of two queries have types that allow the claim.
func (p *prover) comparable(c Claim) bool {
	for i, o := range c.Target.Outputs {
		want, got := o.Value.Type().Plain(), c.Rewriting.Outputs[i].Value.Type().Plain()
		if !want.Same(got) && (c.Sameness >= Exact || !p.Comparable(want, got)) {
			return false
		}
	}
	return true
}

func (p *prover) sameQueries(c Claim) bool {
	if c.Sameness >= Exact && !p.refines(c.Rewriting, c.Target) {
		c.Target, c.Rewriting = p.plainOrder(c.Target), p.plainOrder(c.Rewriting)
		if !p.refines(c.Rewriting, c.Target) {
			return false
		}
	}
	a, b := c.Target, c.Rewriting
	if c.Sameness >= Exact {
		order := shownOrder(a)
		a, b = withColumns(a, sortValues(order)), withColumns(b, sortValues(b.Order[:len(order)]))
	}
	if isCopy(a, b) || plan.Equal(a, b) && plan.DependenceOf(a).Volatility < plan.Volatile {
		return true
	}
	// The same cut of the same rows is the same.
	if p.sameCut(c.Target, c.Rewriting) &&
		p.sameResults(c, max(c.Sameness, Multiset), uncut(c.Target), uncut(c.Rewriting)) {
		return true
	}
	// EXCEPT ALL undoes UNION ALL.
	if whole, part := difference(c.Rewriting); whole != nil &&
		c.Sameness < Identical && len(a.Outputs) == len(c.Target.Outputs) {
		left, taken, right := p.Rows(a, false, false), p.Rows(part, false, true), p.Rows(whole, false, true)
		if !p.MadeChoices() && p.sameMultisets(nil, slices.Concat(left, taken), right) {
			return true
		}
	}
	return p.sameResults(c, c.Sameness, a, b)
}

func (p *prover) sameResults(c Claim, sameness Sameness, a, b *plan.Query) bool {
	forms := sameness == Identical
	left, right := p.Rows(a, forms, false), p.Rows(b, forms, true)
	if sameness == Rows {
		return p.sameSets(nil, left, right, len(c.Target.Outputs))
	}
	return p.sameMultisets(nil, left, right)
}
