package nrctest

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
)

// Legal returns up to count random instances that satisfy the constraints, with a value for
// every declared name. It applies the "-- sample:" notes and deletes offending rows; an
// instance that this does not mend is dropped, so there may be fewer, or none.
func (c Case) Legal(t testing.TB, seed uint64, count int) []nrc.Instance {
	t.Helper()
	r, constants, samples := New(seed), constants(c.Problem), c.samples(t)
	var legal []nrc.Instance
	for try := 0; try < 10*count && len(legal) < count; try++ {
		r.Atoms, r.MaxRows = slices.Clone(constants), pick(r, []int{1, 2, 3, 4, 6, 9})
		for i := range 1 + r.IntN(6) {
			r.Atoms = append(r.Atoms, nrc.TextAtom("x"+strconv.Itoa(i)))
		}
		r.Shuffle(len(r.Atoms), func(i, j int) { r.Atoms[i], r.Atoms[j] = r.Atoms[j], r.Atoms[i] })
		r.Atoms = r.Atoms[:min(len(r.Atoms), pick(r, []int{2, 3, len(r.Atoms)}))]
		if inst := c.mend(t, r.Instance(Vars(c.Problem.Stored())), samples); inst != nil {
			legal = append(legal, inst)
		}
	}
	return legal
}

func constants(p *nrc.Problem) []nrc.Atom {
	var atoms []nrc.Atom
	nrc.Walk(func(e *nrc.Expr) {
		if e.Op == nrc.OpConst && !slices.Contains(atoms, e.Atom) {
			atoms = append(atoms, e.Atom)
		}
	}, p.Terms()...)
	return atoms
}

func (c Case) samples(t testing.TB) []nrc.Binder {
	t.Helper()
	stored := Vars(c.Problem.Stored())
	var samples []nrc.Binder
	for _, note := range c.Notes.Samples {
		name, text, _ := strings.Cut(note, "=")
		target := Expr(t, name, stored).Var
		e, err := syntax.ParseExpr(t.Context(), c.Name, []byte(text), stored, target.Type)
		must(t, err)
		samples = append(samples, nrc.Binder{Var: target, Source: e})
	}
	return samples
}

func (c Case) mend(t testing.TB, stored nrc.Instance, samples []nrc.Binder) nrc.Instance {
	t.Helper()
	for range 200 {
		for _, s := range samples {
			stored[s.Var] = Eval(t, s.Source, stored)
		}
		inst, err := eval.Complete(t.Context(), c.Problem, stored)
		must(t, err)
		broken, err := eval.Broken(t.Context(), c.Problem, inst)
		must(t, err)
		if len(broken) == 0 {
			return inst
		}
		for _, v := range broken {
			if len(v.Rows) == 0 {
				return nil
			}
			table := v.Binders[0].Source.Var
			rows, isStored := stored[table]
			if !isStored || slices.ContainsFunc(samples, func(s nrc.Binder) bool { return s.Var == table }) {
				return nil
			}
			stored[table] = nrc.SetValue(slices.DeleteFunc(slices.Clone(rows.Items()), v.Rows[0][0].Equal)...)
		}
	}
	return nil
}
