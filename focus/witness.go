package focus

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// witnesses chooses the variable of each ∀ on the branch. No two have the same one, so no step
// can capture a variable, wherever it moves. But the choice repeats from branch to branch
// where it can, since only subproofs with the same variables can be shared.
type witnesses struct {
	given map[delta0.Formula]delta0.Term // a variable that the ∀ has in the given proof
	usual map[delta0.Term]delta0.Term    // for each set; it lets the two inclusions of an Ax on ≡ end alike
	spare map[delta0.Formula]delta0.Term // one that no other ∀ ever has
	// taken has the last ∀ that each variable was chosen for, which may have left the branch since.
	taken map[delta0.Term]delta0.Formula
	// cutOn has the variables that a cut has used where no ∀ had them. A later ∀ would capture them.
	cutOn map[delta0.Term]bool
}

func newWitnesses(proof calculus.Checked, steps []*calculus.Step) witnesses {
	w := witnesses{
		given: map[delta0.Formula]delta0.Term{}, usual: map[delta0.Term]delta0.Term{},
		spare: map[delta0.Formula]delta0.Term{}, taken: map[delta0.Term]delta0.Formula{},
		cutOn: map[delta0.Term]bool{},
	}
	store, root, free := proof.Store(), proof.Conclusion(), map[delta0.Term]bool{}
	for formula := range root.Left.Union(root.Right).All() {
		for _, v := range store.FreeVars(formula) {
			free[v] = true
		}
	}
	for m := range root.Members.All() {
		element, set := store.Membership(m)
		free[store.Root(element)], free[store.Root(set)] = true, true
	}
	for _, s := range steps {
		if s.Rule == calculus.Forall && !free[s.Terms[0]] {
			w.given[s.Principal] = s.Terms[0]
		}
	}
	seen := map[[2]delta0.Formula]bool{}
	for _, s := range steps {
		if s.Rule == calculus.Repl {
			w.inherit(store, s.Principal.Not(), s.Result.Not(), seen)
		}
	}
	return w
}

// inherit gives each ∀ of source the variable of its counterpart in rewritten, in whose place it is opened.
func (w witnesses) inherit(store *delta0.Store, source, rewritten delta0.Formula, seen map[[2]delta0.Formula]bool) {
	kind, pair := store.Kind(source), [2]delta0.Formula{source, rewritten}
	if source == rewritten || kind.Relates() || kind == delta0.Exists || seen[pair] {
		return
	}
	seen[pair] = true
	if kind != delta0.Forall {
		for i := range store.Len(source) {
			w.inherit(store, store.Part(source, i), store.Part(rewritten, i), seen)
		}
	} else if y := w.given[rewritten]; y != 0 && w.given[source] == 0 {
		w.given[source] = y
	}
}

// opener returns the ∀ on the branch whose variable is y, if there is one.
func (b *branch) opener(y delta0.Term) delta0.Formula {
	if universal := b.taken[y]; b.state(universal).witness == y {
		return universal
	}
	return 0
}

// body returns the body of a ∀ at its variable, which is chosen now if the ∀ is new on the branch.
func (b *branch) body(universal delta0.Formula) delta0.Formula {
	y := b.state(universal).witness
	if y == 0 {
		set := b.store.Range(universal)
		y = b.given[universal]
		if y == 0 || b.opener(y) != 0 || b.cutOn[y] {
			y = elementFor(b.store, set, b.usual, set)
		}
		if b.opener(y) != 0 {
			y = elementFor(b.store, set, b.spare, universal)
		}
		b.edit(universal).witness, b.taken[y] = y, universal
	}
	b.meter.Charge(16)
	return b.store.Instantiate(universal, y)
}

// elementFor returns the variable that made has for key, and makes one for an element of set if it has none.
func elementFor[K comparable](store *delta0.Store, set delta0.Term, made map[K]delta0.Term, key K) delta0.Term {
	if made[key] == 0 {
		made[key] = store.NewVar("y", store.Type(set).Elem)
	}
	return made[key]
}
