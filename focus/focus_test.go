package focus_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func check(t *testing.T, store *delta0.Store, root *calculus.Step) calculus.Checked {
	t.Helper()
	proof, err := calculus.Check(t.Context(), store, calculus.HigherLevel, root.Sequent, root)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

func focused(t *testing.T, proof calculus.Checked) calculus.Checked {
	t.Helper()
	result, err := focus.Focus(work.NewMeter(t.Context(), 20_000_000), proof)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := calculus.Check(t.Context(), proof.Store(), calculus.Focused, proof.Claim(), result.Root()); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestRandomProofs(t *testing.T) {
	met := map[string]int{}
	for seed := range uint64(1500) {
		w := prooftest.NewWorld(seed)
		root := w.Prove(w.Sequent(1 + int(seed%4)))
		if root == nil {
			continue
		}
		proof := check(t, w.Store, root)
		if !t.Run("", func(t *testing.T) { focused(t, proof) }) {
			t.Fatalf("seed %d", seed)
		}
		for _, s := range proof.Steps() {
			met[s.Rule.String()]++
			if !w.Store.Kind(s.Principal).Atomic() {
				met["compound "+s.Rule.String()]++
			}
		}
	}
	for _, want := range []string{"∧", "∨", "∀", "∃", "Distinct", "Ax", "⊥-L", "¬-L", "¬-R", "Refl", "Repl", "compound Ax", "compound Repl"} {
		if met[want] < 20 {
			t.Errorf("the random proofs have only %d steps by %s", met[want], want)
		}
	}
}

func TestAxiomOnNestedEquivalenceStaysLinear(t *testing.T) {
	const depth = 40
	store, typ := delta0.NewStore(), nrc.AtomType
	for range depth {
		typ = nrc.SetType(nrc.TupleType(nrc.AtomType, typ))
	}
	root := derive.Builder{Store: store}.Ax(store.Same(store.NewVar("t", typ), store.NewVar("u", typ)))
	if size := focused(t, check(t, store, root)).Size(); size > 30*depth {
		t.Errorf("%d steps for %d levels", size, depth)
	}
}

// links builds proofs from equalities between a and new variables.
type links struct {
	derive.Builder
	a delta0.Term
}

func newLinks() links {
	store := delta0.NewStore()
	return links{derive.Builder{Store: store}, store.NewVar("a", nrc.AtomType)}
}

func (l links) atom() delta0.Formula { return l.Store.Same(l.a, l.Store.NewVar("c", nrc.AtomType)) }

// clash closes a branch with f and ¬f on the right.
func (l links) clash(f delta0.Formula) *calculus.Step { return l.NotRight(f.Not(), l.Ax(f)) }

// chain returns conjunctions ¬p₀∧p₁, ¬p₁∧p₂, … and a proof that splits them in turn, from p₀ and ¬pₙ.
func (l links) chain(n int) ([]delta0.Formula, *calculus.Step) {
	next := l.atom()
	proof := l.clash(next)
	conjunctions := make([]delta0.Formula, n)
	for i := range conjunctions {
		p := l.atom()
		conjunctions[i] = l.Store.And(p.Not(), next)
		proof, next = l.And(conjunctions[i], l.clash(p), proof), p
	}
	return conjunctions, proof
}

func TestEarlyInstancesWaitUntilTheyAreSplit(t *testing.T) {
	const n = 2000
	l := newLinks()
	conjunctions, root := l.chain(n)
	set := l.Store.NewVar("S", nrc.SetType(nrc.AtomType))
	for _, f := range conjunctions {
		root = l.Exists(l.Store.Exists(l.a, set, f), []delta0.Term{l.a}, root)
	}
	if size := focused(t, check(t, l.Store, root)).Size(); size > 5*n {
		t.Errorf("%d steps for %d instances", size, n)
	}
}

func TestSharedSubproofsStayShared(t *testing.T) {
	const n = 200
	l := newLinks()
	next := l.atom()
	root := l.clash(next)
	for range n {
		p := l.atom()
		first, second := l.Store.Or(next, l.atom()), l.Store.Or(l.atom(), next)
		root, next = l.And(l.Store.And(p.Not(), first, second), l.clash(p), l.Or(first, root), l.Or(second, root)), p
	}
	if size := focused(t, check(t, l.Store, root)).Size(); size > 6*n {
		t.Errorf("%d steps for %d diamonds", size, n)
	}
}

// blowUp returns a proof with n conjunctions pᵢ∧qᵢ that must all be split before its one ∃ step.
func blowUp(t *testing.T, n int) calculus.Checked {
	l := newLinks()
	last := l.atom()
	root := l.clash(last)
	// Arm i of the instance has ¬pᵢ and ¬qᵢ, and is closed by splitting pᵢ∧qᵢ.
	arms, premises := []delta0.Formula{last}, []*calculus.Step{root}
	for range n {
		p, q := l.atom(), l.atom()
		both := l.Store.And(p, q)
		arms, premises = append(arms, both.Not()), append(premises, l.Or(both.Not(), l.And(both, l.clash(p), l.clash(q))))
	}
	body := l.Store.And(arms...)
	some := l.Store.Exists(l.a, l.Store.NewVar("S", nrc.SetType(nrc.AtomType)), body)
	return check(t, l.Store, l.Exists(some, []delta0.Term{l.a}, l.And(body, premises...)))
}

func TestWaitingSplitsComeFirst(t *testing.T) {
	instances := 0
	for _, s := range focused(t, blowUp(t, 6)).Steps() {
		if s.Rule == calculus.Exists {
			instances++
		}
	}
	if instances != 1<<6 {
		t.Errorf("%d ∃ steps, want one for each of the 64 cases", instances)
	}
}

func TestStopsWithTheMeter(t *testing.T) {
	if _, err := focus.Focus(work.NewMeter(t.Context(), 100_000), blowUp(t, 60)); !errors.Is(err, work.ErrSpent) {
		t.Errorf("got %v, want a spent budget", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := focus.Focus(work.NewMeter(ctx, work.Unlimited), blowUp(t, 60)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancelled context", err)
	}
}

func TestKeepsTheWholeClaim(t *testing.T) {
	l := newLinks()
	root, unused := l.clash(l.atom()), l.atom()
	claim := root.Union(calculus.Sequent{Left: idset.Of(unused)})
	proof, err := calculus.Check(t.Context(), l.Store, calculus.HigherLevel, claim, root)
	if err != nil {
		t.Fatal(err)
	}
	result := focused(t, proof)
	if !claim.Within(result.Claim()) {
		t.Error("the focused proof has another claim")
	}
	if again := focused(t, result); !reflect.DeepEqual(again.Steps(), result.Steps()) {
		t.Error("a focused proof was changed")
	}
}

func TestRefusesAnUncheckedProof(t *testing.T) {
	if _, err := focus.Focus(work.NewMeter(t.Context(), work.Unlimited), calculus.Checked{}); err == nil {
		t.Error("no error")
	}
}
