package extract_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func variables(store *delta0.Store, q calculus.Sequent) idset.Set[delta0.Term] {
	var all idset.Set[delta0.Term]
	for f := range q.OneSided().Right.All() {
		all = all.With(store.FreeVars(f)...)
	}
	for m := range q.Members.All() {
		element, set := store.Membership(m)
		all = all.With(store.Root(element), store.Root(set))
	}
	return all
}

// reprove interpolates between two halves of what proof proves, and proves each half again with the interpolant.
func reprove(t *testing.T, s *spec.Spec, proof calculus.Checked, left, right calculus.Sequent) *nrc.Expr {
	t.Helper()
	common := variables(s.Store, left).Intersect(variables(s.Store, right))
	names, named := map[delta0.Term]*nrc.Var{}, map[*nrc.Var]bool{}
	for _, decl := range s.Problem.Decls {
		if v := s.Term(decl.Var); common.Has(v) {
			names[v], named[decl.Var] = decl.Var, true
		}
	}
	interpolant, err := extract.Interpolant(unlimited(t), proof, left, names)
	must(t, err)
	for _, v := range nrc.FreeVars(interpolant) {
		if !named[v] {
			t.Fatalf("%v mentions %s, which is not common", print.Line(interpolant), v.Name)
		}
	}
	theta, err := s.Formula(unlimited(t), interpolant)
	must(t, err)
	left.Right, right.Left = left.Right.With(theta), right.Left.With(theta)
	for _, half := range []calculus.Sequent{left, right} {
		for m := range half.Members.All() {
			element, set := s.Store.Membership(m)
			y := s.Store.NewVar("y", s.Store.Type(element))
			half.Left = half.Left.With(s.Store.Exists(y, set, s.Store.Same(y, element)))
		}
		half.Members = calculus.Members{}
		focused(t, s.Store, half, search(t, s.Store, half, 20_000_000))
	}
	return interpolant
}

const inputs = `
input a : atom
input b : atom
input A : {atom}
input B : {atom}
input R : {(atom, {atom})}
input S : {(atom, {atom})}
query Q = A
`

func world(t *testing.T, seed uint64) (*spec.Spec, *prooftest.World) {
	s, err := spec.New(unlimited(t), nrctest.Parse(t, inputs).Problem)
	must(t, err)
	w := &prooftest.World{Store: s.Store, Random: nrctest.New(seed)}
	for _, decl := range s.Problem.Stored() {
		w.Vars = append(w.Vars, s.Term(decl.Var))
	}
	return s, w
}

func divide[T ~int32](r *nrctest.Random, all idset.Set[T]) (some, others idset.Set[T]) {
	for id := range all.All() {
		if r.IntN(2) == 0 {
			some = some.With(id)
		}
	}
	return some, all.Minus(some)
}

func TestInterpolantsOfRandomProofs(t *testing.T) {
	informative := 0
	for seed := range uint64(500) {
		s, w := world(t, seed)
		claim := w.Sequent(1 + int(seed%3))
		root := w.Prove(claim)
		if root == nil {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			var left, right calculus.Sequent
			left.Members, right.Members = divide(w.Random, claim.Members)
			left.Left, right.Left = divide(w.Random, claim.Left)
			left.Right, right.Right = divide(w.Random, claim.Right)
			if print.Size(reprove(t, s, focused(t, s.Store, claim, root), left, right)) > 1 {
				informative++
			}
		})
	}
	if informative < 100 {
		t.Errorf("only %d interpolants were neither true nor false", informative)
	}
}

// If the target has an element, so has its mirror. The halves of that claim share only the views and inputs.
func TestInterpolantsOfTheSuite(t *testing.T) {
	for _, c := range determined(t) {
		if c.Target().Var.Type.Kind != nrc.KindSet {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			d := determinacy(t, c.Problem)
			inhabited := func(set delta0.Term) delta0.Formula {
				return d.Store.Exists(d.Store.NewVar("x", d.Store.Type(set).Elem), set, delta0.True)
			}
			left := calculus.Sequent{Left: d.First.With(inhabited(d.Output))}
			right := calculus.Sequent{Left: d.Second.Minus(d.First), Right: idset.Of(inhabited(d.Mirror))}
			reprove(t, d.Spec, witness(t, d, left.Union(right)), left, right)
		})
	}
}

// The memberships a ∈ A and a ∈ B are in one half, and the other half uses them to instantiate its formulas.
func TestMembershipsThatTheOtherHalfUses(t *testing.T) {
	for _, aIsCommon := range []bool{false, true} {
		s, w := world(t, 0)
		store, a, b := s.Store, w.Vars[0], w.Vars[1]
		x := store.NewVar("x", nrc.AtomType)
		members := calculus.Sequent{Members: idset.Of(store.Member(a, w.Vars[2]), store.Member(a, w.Vars[3]))}
		y := store.NewVar("y", nrc.AtomType)
		if aIsCommon {
			b = a
		}
		all, some := store.Forall(x, w.Vars[2], store.Same(x, b)), store.Exists(y, w.Vars[3], store.Same(y, b))
		formulas := calculus.Sequent{Left: idset.Of(all), Right: idset.Of(some)}
		claim := members.Union(formulas)
		var root *calculus.Step
		for root == nil {
			root = w.Prove(claim)
		}
		proof := focused(t, store, claim, root)
		reprove(t, s, proof, members, formulas)
		reprove(t, s, proof, formulas, members)
		if _, err := extract.Interpolant(unlimited(t), proof, members, nil); err == nil {
			t.Error("common variables without names were accepted")
		}
	}
}

// The other half uses r.1 ∈ A. Extraction binds whole variables only, and nothing says where r ranges.
func TestAMembershipOfAPrivateFieldIsRefused(t *testing.T) {
	s, w := world(t, 0)
	store, set := s.Store, w.Vars[2]
	r := store.NewVar("r", nrc.TupleType(nrc.AtomType, nrc.AtomType))
	members := calculus.Sequent{Members: idset.Of(store.Member(store.Field(r, 0), set))}
	claim := members.Union(calculus.Sequent{Right: idset.Of(store.Exists(store.NewVar("x", nrc.AtomType), set, delta0.True))})
	var root *calculus.Step
	for root == nil {
		root = w.Prove(claim)
	}
	names := map[delta0.Term]*nrc.Var{set: s.Problem.Decls[2].Var}
	if theta, err := extract.Interpolant(unlimited(t), focused(t, store, claim, root), members, names); err == nil || !strings.Contains(err.Error(), "r.1") {
		t.Errorf("got %v, %v", print.Line(theta), err)
	}
}
