package extract

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Rewriting returns an expression over the views and inputs that equals the target of d
// on every legal instance. The witness is a focused proof of d.Sequent, or of the same
// with o ≡ o′ as its goal. Its cuts must each be on a formula of one copy, or the error is
// ErrMixedCut. It stops with the meter's error.
func Rewriting(meter *work.Meter, d *spec.Determinacy, witness calculus.Checked) (*nrc.Expr, error) {
	r, err := newReader(meter, witness)
	if err != nil {
		return nil, err
	}
	if witness.Store() != d.Store || !witness.Conclusion().Members.Empty() {
		return nil, errors.New("extract: the proof is not one of this problem's determinacy")
	}
	w := &rewriter{reader: r}
	for formula := range witness.Conclusion().Right.All() {
		switch {
		case d.First.Has(formula.Not()):
			w.assign(formula, left)
		case d.Second.Has(formula.Not()):
			w.assign(formula, right)
		case formula != d.Goal && formula != d.Store.Same(d.Output, d.Mirror):
			return nil, fmt.Errorf("extract: the proof uses %s, which is not in the problem's sequent",
				d.Store.String(formula))
		case d.Store.Kind(formula) == delta0.Equal:
			w.assign(formula, right)
		default:
			w.assign(formula, outermost)
		}
	}
	for first, second := range d.Primed {
		w.private[left], w.private[right] = w.private[left].With(first), w.private[right].With(second)
	}
	var rewriting *nrc.Expr
	err = work.Run(func() {
		defer d.Store.Heed(meter)()
		mentioned := r.freeVariables()
		for _, decl := range d.Problem.Visible() {
			if v := d.Term(decl.Var); mentioned.Has(v) {
				w.visible = append(w.visible, nrc.Ref(decl.Var))
				w.paths[v] = w.closed(w.visible[len(w.visible)-1])
			}
		}
		outputs, mirrors := d.Store.Leaves(nil, d.Output), d.Store.Leaves(nil, d.Mirror)
		rewriting = byLeaves(d.Target.Var.Type, func(leaf int, typ *nrc.Type) *nrc.Expr {
			return w.leaf(leaf, typ, outputs[leaf], mirrors[leaf])
		})
	})
	return rewriting, err
}

type rewriter struct {
	*reader
	visible []*nrc.Expr // the views and inputs that the proof mentions
	atoms   *nrc.Expr
}

// byLeaves builds a value of type t from an expression for each of its atoms and sets, numbered from zero.
func byLeaves(t *nrc.Type, leaf func(int, *nrc.Type) *nrc.Expr) *nrc.Expr {
	count := 0
	var build func(*nrc.Type) *nrc.Expr
	build = func(t *nrc.Type) *nrc.Expr {
		if t.Kind != nrc.KindRecord {
			count++
			return leaf(count-1, t)
		}
		fields := make([]*nrc.Expr, len(t.Fields))
		for i, f := range t.Fields {
			fields[i] = build(f.Type)
		}
		return nrc.Record(t, fields...)
	}
	return build(t)
}

// leaf returns the rewriting of one atom or set of the target, whose two copies are output and mirror.
func (w *rewriter) leaf(leaf int, typ *nrc.Type, output, mirror delta0.Term) *nrc.Expr {
	if typ.Kind == nrc.KindAtom {
		x := w.variable("x", typ)
		w.paths[output] = x
		return nrc.Get(w.whole(w.filter(x, w.closed(w.allAtoms()), w.run(membership{leaf, x}).theta)))
	}
	x := w.element(w.store.Subset(output, mirror), typ.Elem)
	kappa := w.run(membership{leaf, x}).theta
	return w.whole(w.filter(x, w.closed(w.candidates(position{leaf}, typ.Elem)), kappa))
}

// element returns a new variable, and lets it stand for those that the proof uses only to open inclusion.
func (w *rewriter) element(inclusion delta0.Formula, typ *nrc.Type) term {
	x := w.variable("x", typ)
	for y, universals := range w.opened {
		if len(universals) == 1 && universals[0] == inclusion {
			w.paths[y] = x
		}
	}
	w.meter.Charge(work.Steps(len(w.opened)))
	return x
}

// candidates returns Cand: a set that has every element, of type typ, of every set at a position of the target.
func (w *rewriter) candidates(of position, typ *nrc.Type) *nrc.Expr {
	var binders []nrc.Binder
	row := byLeaves(typ, func(leaf int, typ *nrc.Type) *nrc.Expr {
		v := &nrc.Var{Name: "c", Type: typ}
		binders = append(binders, nrc.Binder{Var: v, Source: w.values(append(slices.Clip(of), leaf), typ)})
		return nrc.Ref(v)
	})
	if typ.Kind != nrc.KindRecord {
		return binders[0].Source
	}
	return nrc.For(row, binders, nrc.And())
}

// values returns a set that has every atom or set, of type typ, at a position of the target.
func (w *rewriter) values(at position, typ *nrc.Type) *nrc.Expr {
	if typ.Kind == nrc.KindAtom {
		return w.allAtoms()
	}
	sets := w.run(collection{at, w.closed(w.candidates(at, typ.Elem)), map[delta0.Formula]term{}}).sets
	if sets == noSets {
		return nrc.Set(typ)
	}
	return w.whole(sets)
}

// whole writes out a term that should have no free variable.
// It has one only if a cut uses a variable where no step has introduced it.
func (w *rewriter) whole(t term) *nrc.Expr {
	if !w.node(t).free.Empty() {
		work.Stop(ErrMixedCut)
	}
	return w.expr(t)
}
