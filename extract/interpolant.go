package extract

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Interpolant returns a Δ0 formula θ that separates part from the rest of what a focused
// proof proves: part holds with θ added on the right, and the rest with θ added on the left.
// So for a proof of φ ⊢ ψ and the part "φ ⊢", φ implies θ and θ implies ψ.
//
// The free variables of θ are among those that both halves mention, and names must give the
// NRC variable for each of those. θ has the shape of a rewriting's κ. It stops with the meter's error.
func Interpolant(
	meter *work.Meter, proof calculus.Checked, part calculus.Sequent, names map[delta0.Term]*nrc.Var,
) (*nrc.Expr, error) {
	proofReader, err := newReader(meter, proof)
	if err != nil {
		return nil, err
	}
	var theta *nrc.Expr
	var failure error
	err = work.Run(func() {
		h := halves{reader: proofReader, left: part.OneSided()}
		failure = h.divide(names)
		if failure == nil {
			var r result
			r, failure = h.discharge(h.run(nil))
			if failure == nil {
				theta = h.expr(r.theta)
			}
		}
	})
	return theta, cmp.Or(err, failure)
}

// halves is the root of a proof, divided into Left and Right.
type halves struct {
	*reader
	left calculus.Sequent
}

func sideOf(isLeft bool) role {
	if isLeft {
		return left
	}
	return right
}

// divide gives the root's formulas their sides, and the common variables their names.
func (h *halves) divide(names map[delta0.Term]*nrc.Var) error {
	root := h.proof.Conclusion()
	for formula := range root.Right.All() {
		h.assign(formula, sideOf(h.left.Right.Has(formula)))
	}
	onLeft := calculus.Sequent{
		Members: root.Members.Intersect(h.left.Members), Right: root.Right.Intersect(h.left.Right),
	}
	onRight := calculus.Sequent{Members: root.Members.Minus(h.left.Members), Right: root.Right.Minus(h.left.Right)}
	for v := range onLeft.Variables(h.store).Intersect(onRight.Variables(h.store)).All() {
		if names[v] == nil {
			return fmt.Errorf("extract: the common variable %s has no name", h.store.Name(v))
		}
		h.paths[v] = h.closed(nrc.Ref(names[v]))
	}
	return nil
}

// discharge accounts for the root's memberships that one side has and the other uses.
// The first such membership of a private variable binds it, and any other is a test.
func (h *halves) discharge(r result) (result, error) {
	var crossing []delta0.Member
	for m := range h.proof.Conclusion().Members.All() {
		if r.uses.Has(useOf(m, sideOf(h.left.Members.Has(m)).other())) {
			crossing = append(crossing, m)
		}
	}
	depth := func(m delta0.Member) int {
		_, set := h.store.Membership(m)
		return nesting(h.store.Type(set))
	}
	// A set is nested more deeply than any set inside its elements, so this puts inner binders first.
	slices.SortStableFunc(crossing, func(a, b delta0.Member) int { return depth(a) - depth(b) })
	for i, m := range crossing {
		element, set := h.store.Membership(m)
		side := sideOf(h.left.Members.Has(m))
		boundOutside := slices.ContainsFunc(crossing[i+1:], func(outer delta0.Member) bool {
			other, _ := h.store.Membership(outer)
			return other == h.store.Root(element)
		})
		switch {
		case h.node(h.path(h.store.Root(element))).op == opClosed || boundOutside:
			r.theta = side.orient(h.and(h.in(h.path(element), h.path(set)), side.orient(r.theta)))
		case h.store.TermKind(element) == delta0.Variable:
			r = h.bind(side, h.path(element), h.path(set), r)
		default:
			return r, fmt.Errorf("extract: both sides use the membership of %s, a field of a variable that only one has", h.store.TermString(element))
		}
	}
	return r, nil
}

// nesting returns how deeply sets are nested in t.
func nesting(t *nrc.Type) int {
	if t.Kind == nrc.KindSet {
		return 1 + nesting(t.Elem)
	}
	deepest := 0
	for _, f := range t.Fields {
		deepest = max(deepest, nesting(f.Type))
	}
	return deepest
}
