package relevance

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// viewSteps is what translating one view may cost. Nearly all take a hundredth of that; nested outer joins can take any amount.
const viewSteps work.Steps = 400_000

// Affordable returns the problem without the views that are costly to translate, and without all that mentions them. It
// returns nil if there are none, or if the target needs one. The error is the meter's.
func Affordable(meter *work.Meter, p *nrc.Problem, target *nrc.Decl) (part *nrc.Problem, err error) {
	err = work.Run(func() {
		g, dropped := newGraph(meter, p), names{}
		needed := g.closure(names{target.Var: true})
		mentionsDropped := func(vars []*nrc.Var) bool {
			return slices.ContainsFunc(vars, func(v *nrc.Var) bool { return dropped[v] })
		}
		kept := &nrc.Problem{}
		for i, d := range p.Decls {
			if !needed[d.Var] && d.Body != nil && (mentionsDropped(g.definitions[i]) || isCostly(meter, d, g.definitions[i])) {
				dropped[d.Var] = true
			} else {
				kept.Decls = append(kept.Decls, d)
			}
		}
		for i, c := range p.Constraints {
			if !mentionsDropped(g.constraints[i]) {
				kept.Constraints = append(kept.Constraints, c)
			}
		}
		if len(dropped) > 0 {
			part = kept
		}
	})
	return part, err
}

// isCostly translates a definition alone, as if what it reads were stored.
func isCostly(meter *work.Meter, d *nrc.Decl, reads []*nrc.Var) bool {
	alone, declared := &nrc.Problem{}, names{}
	for _, v := range reads {
		if !declared[v] {
			declared[v], alone.Decls = true, append(alone.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
		}
	}
	alone.Decls = append(alone.Decls, &nrc.Decl{Var: d.Var, Role: nrc.RoleView, Body: d.Body})
	trial := work.NewMeter(meter.Context(), viewSteps)
	_, err := spec.New(trial, alone)
	meter.Charge(trial.Spent())
	return errors.Is(err, work.ErrSpent) || errors.Is(err, spec.TooDeep{})
}
