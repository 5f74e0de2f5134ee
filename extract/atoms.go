package extract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// allAtoms returns the atoms that a determined target can hold. Any other could be exchanged for a new one.
func (w *rewriter) allAtoms() *nrc.Expr {
	if w.atoms == nil {
		w.atoms = atomsIn(slices.Concat(w.visible, w.constants()))
		if w.atoms == nil {
			w.atoms = nrc.Set(nrc.AtomType)
		}
	}
	return w.atoms
}

// constants returns the constants of the formulas that the proof uses.
func (w *rewriter) constants() []*nrc.Expr {
	var found []delta0.Term
	seen := map[delta0.Formula]bool{}
	var search func(delta0.Formula)
	search = func(f delta0.Formula) {
		switch kind := w.store.Kind(f); {
		case kind.Relates():
			t, u := w.store.Sides(f)
			found = append(found, t, u)
		case seen[f]:
		case kind.Quantifies():
			seen[f] = true
			search(w.store.Body(f))
		default:
			seen[f] = true
			for i := range w.store.Len(f) {
				search(w.store.Part(f, i))
			}
		}
	}
	if len(w.store.Constants()) > 0 {
		for f := range w.proof.Conclusion().Right.All() {
			search(f)
		}
	}
	w.meter.Charge(work.Steps(len(seen)))
	found = slices.DeleteFunc(found, func(t delta0.Term) bool { return w.store.TermKind(t) != delta0.Constant })
	slices.Sort(found)
	var constants []*nrc.Expr
	for _, c := range slices.Compact(found) {
		constants = append(constants, w.expr(w.path(c)))
	}
	return constants
}

// atomsIn returns the set of the atoms at any depth of the values, or nil if their types have none.
func atomsIn(values []*nrc.Expr) *nrc.Expr {
	var atoms, sets []*nrc.Expr
	for ; len(values) > 0; values = values[1:] {
		switch value := values[0]; value.Type.Kind {
		case nrc.KindAtom:
			atoms = append(atoms, value)
		case nrc.KindRecord:
			for i := range value.Type.Fields {
				values = append(values, nrc.Project(value, i))
			}
		default:
			v := &nrc.Var{Name: "v", Type: value.Type.Elem}
			if inner := atomsIn([]*nrc.Expr{nrc.Ref(v)}); inner != nil {
				sets = append(sets, nrc.Flatten(nrc.For(inner, []nrc.Binder{{Var: v, Source: value}}, nrc.And())))
			}
		}
	}
	if len(atoms) > 0 {
		sets = append(sets, nrc.Set(nrc.AtomType, atoms...))
	}
	if len(sets) == 0 {
		return nil
	}
	return unionOf(sets)
}
