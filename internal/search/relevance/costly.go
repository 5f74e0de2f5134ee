package relevance

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// viewSteps is what translating one view may cost.
// Nearly all take a hundredth of that; nested outer joins can take any amount.
const viewSteps work.Steps = 400_000

// Affordable returns the problem without the views that are costly to translate, and without all that mentions them. It
// returns nil if there are none, or if the target needs one. The error is the meter's.
func Affordable(meter *work.Meter, p *nrc.Problem, target *nrc.Decl) (part *nrc.Problem, err error) {
	x, err := NewIndex(meter, p)
	if err != nil {
		return nil, err
	}
	err = work.Run(func() {
		needed, kept := items{}, items{}
		x.include(needed, x.of[target.Var])
		for i := range item(len(x.mentions)) {
			mentionsDropped := slices.ContainsFunc(x.mentions[i], func(name item) bool { return !kept[name] })
			if needed[i] || !mentionsDropped && (x.isConstraint(i) || x.isStored(i) || !x.isCostly(meter, i)) {
				kept[i] = true
			}
		}
		if len(kept) < len(x.mentions) {
			part = x.part(kept)
		}
	})
	return part, err
}

// isCostly translates a definition alone, as if what it reads were stored.
func (x *Index) isCostly(meter *work.Meter, i item) bool {
	d, alone := x.problem.Decls[i], &nrc.Problem{}
	for _, name := range x.mentions[i] {
		alone.Decls = append(alone.Decls, &nrc.Decl{Var: x.problem.Decls[name].Var, Role: nrc.RoleTable})
	}
	alone.Decls = append(alone.Decls, &nrc.Decl{Var: d.Var, Role: nrc.RoleView, Body: d.Body})
	trial := work.NewMeter(meter.Context(), viewSteps)
	_, err := spec.New(trial, alone)
	meter.Charge(trial.Spent())
	return errors.Is(err, work.ErrSpent) || errors.Is(err, spec.TooDeep{})
}
