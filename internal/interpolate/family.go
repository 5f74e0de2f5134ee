package interpolate

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/algebra"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/work"
)

// Definition is one χᵢ of the paper's first-order theorem: a formula over its parameters, the goal's elements and common names.
type Definition struct {
	Parameters []*nrc.Var // atoms
	Formula    *nrc.Expr
}

// Family reads the χᵢ off a collection, for a goal whose variables are atoms and a problem whose sets are flat. Each
// arm { S for v in … } of the collection gives the formula z ∈ S, with the atoms of v as its parameters.
func Family(meter *work.Meter, g Goal, collection *nrc.Expr) (family []Definition, err error) {
	err = work.Run(func() {
		store, seen := algebra.NewStore(meter), map[string]bool{}
		for _, arm := range store.Import(collection, nil).Arms() {
			if d := definition(store, g, arm.Expr()); !seen[d.Formula.String()] {
				family, seen[d.Formula.String()] = append(family, d), true
			}
		}
	})
	return family, err
}

func definition(store *algebra.Store, g Goal, arm *nrc.Expr) Definition {
	var atoms []*nrc.Var
	f := nrc.In(g.element(), arm.Args[0])
	for _, b := range arm.Binders {
		columns := make([]*nrc.Expr, max(len(b.Var.Type.Fields), 1))
		for i := range columns {
			atoms = append(atoms, &nrc.Var{Name: "V" + strconv.Itoa(len(atoms)+1), Type: nrc.AtomType})
			columns[i] = nrc.Ref(atoms[len(atoms)-1])
		}
		row := columns[0]
		if b.Var.Type.Kind == nrc.KindRecord {
			row = nrc.Record(b.Var.Type, columns[:len(b.Var.Type.Fields)]...)
		}
		f = nrc.Let(b.Var, row, f)
	}
	f = store.Tidy(store.Import(f, nil)).Expr()
	free := nrc.FreeVars(f)
	return Definition{slices.DeleteFunc(atoms, func(v *nrc.Var) bool { return !slices.Contains(free, v) }), f}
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
