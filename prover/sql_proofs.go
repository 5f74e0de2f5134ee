package prover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/proof/match"
)

// leeway says what a proof that has just been read may assume of an SQL problem. It is nil for any other problem.
func (r *run) leeway() (*match.Leeway, error) {
	if r.sql == nil {
		return nil, nil
	}
	leeway := &match.Leeway{Blame: r.blame}
	// The proof may have constants that the problem lacks, and may say that some do not fit a column.
	misfits, err := r.sql.Misfits(r.meter(), r.spec.Store.Constants())
	if err != nil {
		return nil, err
	}
	for _, c := range misfits {
		f, err := r.spec.Formula(r.meter(), c.Formula)
		if err != nil {
			return nil, err
		}
		leeway.Truths = append(leeway.Truths, f)
	}
	return leeway, nil
}

// blame names the assumption that a hypothesis stands for, as far as that can be told.
func (r *run) blame(hypothesis delta0.Formula) string {
	var names []string
	for _, v := range r.spec.Store.FreeVars(hypothesis) {
		names = append(names, strings.TrimRight(r.spec.Store.Name(v), "'′"))
	}
	slices.Sort(names)
	reason := "it assumes something about " +
		strings.Join(slices.Compact(names), ", ") + " that the schema does not uphold"
	for _, o := range r.sql.LeftOut {
		stated := slices.Contains(names, o.Variable)
		if o.Formula != nil {
			f, err := r.spec.Formula(r.meter(), o.Formula)
			stated = err == nil && f == hypothesis
		}
		if stated {
			return fmt.Sprintf("it assumes %s (line %d), which is not upheld: %s", o.What, o.Place.Line, o.Why)
		}
		if o.Doubted && slices.Contains(names, o.Relation.Name) {
			reason += fmt.Sprintf("; %s (line %d) is in doubt", o.What, o.Place.Line)
		}
	}
	return reason
}
