package fold

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/saturate"
)

const (
	// foldingBudget ends the folding of terms whose shared parts make them huge as trees.
	foldingBudget work.Steps = 2_000_000
	// shortBudget is for the question about F, which may have no proof, and then for both inclusions at one go.
	shortBudget work.Steps = 2_000_000
	// longBudget is for reaching the inclusions one view at a time. They hold, so it is worth waiting.
	longBudget work.Steps = 30_000_000
)

// Prove returns a proof of d.Sequent, or nil if the target writes out no view or the budgets do not suffice.
// The error is the meter's.
func Prove(meter *work.Meter, d *spec.Determinacy) (*calculus.Step, error) {
	if d.Target.Body == nil || d.Target.Var.Type.Kind != nrc.KindSet {
		return nil, nil
	}
	p := prover{Determinacy: d, meter: meter, build: derive.Builder{Store: d.Store}}
	own := work.NewMeter(meter.Context(), foldingBudget)
	// if the context has ended, the next line says so
	_ = work.Run(func() { p.folding = foldTarget(own, d.Problem, d.Target) })
	if err := meter.Spend(own.Spent()); err != nil || len(p.mentions) == 0 {
		return nil, err
	}
	var proof *calculus.Step
	err := work.Run(func() { proof = p.prove() })
	if errors.Is(err, spec.TooDeep{}) {
		err = nil
	}
	return proof, err
}

type prover struct {
	*spec.Determinacy
	folding
	meter *work.Meter
	build derive.Builder
	end   work.Steps // when the current attempt gives up, on the meter
}

func (p *prover) prove() *calculus.Step {
	var sigma calculus.Formulas
	for _, fact := range p.Facts {
		p.meter.Heed(16)
		sigma = sigma.With(fact.Formula, p.Store.Substitute(fact.Formula, p.Primed))
	}
	definitions := p.Needed.Left.Minus(sigma) // of o and o′
	within, covers := p.inclusions(p.term)
	if !slices.ContainsFunc(p.Store.FreeVars(within), func(v delta0.Term) bool {
		return v != p.Output && p.Primed[v] != 0
	}) {
		sigma = calculus.Formulas{} // F reads nothing hidden
	}
	p.end = p.meter.Spent() + shortBudget
	rest := p.search(calculus.Sequent{Left: sigma.With(within, covers), Right: p.Needed.Right})
	if rest == nil {
		return nil
	}
	p.end = p.meter.Spent() + shortBudget
	if proof := p.fromStage(len(p.mentions), definitions, rest); proof != nil {
		return proof
	}
	p.end = p.meter.Spent() + longBudget
	return p.fromStage(1, definitions, rest)
}

// fromStage proves the inclusions of each stage from the given one on, and cuts them out of rest.
func (p *prover) fromStage(first int, definitions calculus.Formulas, rest *calculus.Step) *calculus.Step {
	var cuts []delta0.Formula
	var premises []*calculus.Step
	known := [2]calculus.Formulas{definitions.Intersect(p.First), definitions.Intersect(p.Second)}
	renamings := [2]map[delta0.Term]delta0.Term{nil, p.Primed}
	for n := first; n <= len(p.mentions); n++ {
		within, covers := p.inclusions(p.stage(p.meter, n))
		for side, goal := range []delta0.Formula{within, covers} {
			needed := halvesFor(p.meter, p.Determinacy, goal, renamings[side])
			proof := p.search(calculus.Sequent{Left: needed.halves.Union(known[side]), Right: idset.Of(goal)})
			if proof == nil {
				return nil
			}
			premises = append(premises, p.afterCuts(cuts, needed.join(p.build, proof)))
			cuts, known[side] = append(cuts, goal), idset.Of(goal)
		}
	}
	return p.build.Cut(cuts, append(premises, p.afterCuts(cuts, rest))...)
}

// inclusions returns o ⊆ f and f′ ⊆ o′.
func (p *prover) inclusions(f *nrc.Expr) (within, covers delta0.Formula) {
	o := &nrc.Var{Name: "o", Type: f.Type}
	translate := func(a, b *nrc.Expr) delta0.Formula {
		formula, err := p.FormulaAt(p.meter, nrc.Subset(a, b), map[*nrc.Var]delta0.Term{o: p.Output})
		if err != nil {
			work.Stop(err)
		}
		return formula
	}
	return translate(nrc.Ref(o), f), p.Store.Substitute(translate(f, nrc.Ref(o)), p.Primed)
}

// search returns a proof of claim, or nil.
func (p *prover) search(claim calculus.Sequent) *calculus.Step {
	options := saturate.Options{Primed: p.Primed, Budget: max(p.end-p.meter.Spent(), 1)}
	found, err := saturate.SearchWith(p.meter, p.Store, claim, options)
	if err != nil && !errors.Is(err, saturate.ErrGaveUp) {
		work.Stop(err)
	}
	return found.Proof
}

// afterCuts moves what a proof assumes of the cut formulas to the right, where a Cut step gives it.
func (p *prover) afterCuts(cuts []delta0.Formula, proof *calculus.Step) *calculus.Step {
	for _, f := range cuts {
		proof = p.build.NotRight(f.Not(), proof)
	}
	return proof
}
