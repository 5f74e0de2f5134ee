package interpolate

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// Definition is one χᵢ of the paper's first-order theorem: a formula over its parameters, the goal's
// elements and common names.
type Definition struct {
	Parameters []*nrc.Var // atoms
	Formula    *nrc.Expr
}

// Family reads the χᵢ off a collection, for a goal whose variables are atoms of the domain and a problem whose sets are
// flat. Each arm { S for v in … } of the collection gives the formula z ∈ S, with the atoms of v as its parameters.
// A formula is left out if a short search shows that the others are enough.
func (r *Result) Family(ctx context.Context, split Split, g Goal, domain *nrc.Var) (family []Definition, err error) {
	err = work.Run(func() {
		store := algebra.NewStore(work.NewMeter(ctx, work.Unlimited))
		for _, arm := range flatArms(store, store.Import(r.Term, nil)) {
			family = append(family, definition(store, g, arm.Expr()))
		}
	})
	slices.SortStableFunc(family, func(a, b Definition) int { return print.Size(a.Formula) - print.Size(b.Formula) })
	for i := len(family) - 1; i >= 0 && err == nil; i-- {
		others := slices.Concat(family[:i], family[i+1:])
		var outcome decide.Outcome
		outcome, err = r.Prove(ctx, r.shortSearch(), Defined(split, g, domain, others))
		if outcome.Verdict == decide.Proved {
			family = others
		} else if errors.Is(err, work.ErrSpent) {
			err = nil
		}
	}
	return family, err
}

// flatArms returns comprehensions whose union is the collection, and none of whose variables is a set.
func flatArms(store *algebra.Store, collection *algebra.Term) (arms []*algebra.Term) {
	for _, arm := range collection.Arms() {
		i := slices.IndexFunc(arm.Binders, func(b algebra.Binder) bool {
			return b.Var.IsSet() && b.Source.Kind == algebra.Union
		})
		if i < 0 {
			arms = append(arms, arm)
			continue
		}
		for _, source := range arm.Binders[i].Source.Arms() {
			binders := slices.Clone(arm.Binders)
			binders[i].Source = source
			arms = append(arms, flatArms(store, store.For(arm.Args[1], binders, arm.Args[0]))...)
		}
	}
	return arms
}

func definition(store *algebra.Store, g Goal, arm *nrc.Expr) Definition {
	var atoms []*nrc.Var
	f := nrc.In(g.element(), arm.Args[0])
	for _, b := range arm.Binders {
		columns := make([]*nrc.Expr, max(len(b.Var.Type.Fields), 1))
		for i := range columns {
			atoms = append(atoms, &nrc.Var{Type: nrc.AtomType})
			columns[i] = nrc.Ref(atoms[len(atoms)-1])
		}
		row := columns[0]
		if b.Var.Type.Kind == nrc.KindRecord {
			row = nrc.Record(b.Var.Type, columns[:len(b.Var.Type.Fields)]...)
		}
		f = nrc.Let(b.Var, row, f)
	}
	f = store.Tidy(store.Import(f, nil)).Expr()
	free, count := nrc.FreeVars(f), 0
	atoms = slices.DeleteFunc(atoms, func(v *nrc.Var) bool { return !slices.Contains(free, v) })
	for _, v := range atoms {
		for v.Name == "" || slices.ContainsFunc(g.Elements, func(b nrc.Binder) bool { return b.Var.Name == v.Name }) {
			count++
			v.Name = "V" + strconv.Itoa(count)
		}
	}
	return Definition{atoms, f}
}

// Defined is the conclusion of the first-order theorem: the assumptions imply that one of the family, with some
// parameters from the domain, defines λ.
func Defined(split Split, g Goal, domain *nrc.Var, family []Definition) []*nrc.Expr {
	cases := make([]*nrc.Expr, len(family))
	for i, d := range family {
		var parameters []nrc.Binder
		for _, v := range d.Parameters {
			parameters = append(parameters, nrc.Binder{Var: v, Source: nrc.Ref(domain)})
		}
		cases[i] = g.defines(parameters, d.Formula)
	}
	return split.imply(nrc.Or(cases...))
}
