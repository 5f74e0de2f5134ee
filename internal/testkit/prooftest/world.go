package prooftest

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// World is a store with a few variables, and makes random things over them. The same seed gives the same things.
type World struct {
	Store  *delta0.Store
	Random *nrctest.Random
	// Vars are two atoms, two sets of atoms, and two sets of records with an atom and a set.
	Vars []delta0.Term
}

// NewWorld returns a world with a new store.
func NewWorld(seed uint64) *World {
	w := &World{Store: delta0.NewStore(), Random: nrctest.New(seed)}
	w.Random.Atoms = w.Random.Atoms[:3]
	atoms := nrc.SetType(nrc.AtomType)
	for i, t := range []*nrc.Type{nrc.AtomType, atoms, nrc.SetType(nrc.TupleType(nrc.AtomType, atoms))} {
		w.Vars = append(w.Vars, w.Store.NewVar("aAR"[i:i+1], t), w.Store.NewVar("bBS"[i:i+1], t))
	}
	return w
}

func pick[T any](w *World, items []T) T { return items[w.Random.IntN(len(items))] }

func (w *World) oneIn(n int) bool { return w.Random.IntN(n) == 0 }

// Model returns random values for Vars.
func (w *World) Model() Model {
	m := Model{}
	for _, v := range w.Vars {
		m[v] = w.Random.Value(w.Store.Type(v))
	}
	return m
}

// Formula returns a formula over the given variables, which include a set, nested to at most the given depth.
func (w *World) Formula(scope []delta0.Term, depth int) delta0.Formula {
	f := w.positive(scope, depth)
	if w.oneIn(2) {
		return f.Not()
	}
	return f
}

func (w *World) positive(scope []delta0.Term, depth int) delta0.Formula {
	store := w.Store
	terms := []delta0.Term{store.Const(w.Random.Atoms[0]), store.Const(w.Random.Atoms[1])}
	for _, v := range scope {
		terms = store.Leaves(terms, v)
	}
	those := func(keep func(*nrc.Type) bool) []delta0.Term {
		return slices.DeleteFunc(slices.Clone(terms), func(t delta0.Term) bool { return !keep(store.Type(t)) })
	}
	switch {
	case w.oneIn(30):
		return delta0.True
	case depth == 0 || w.oneIn(6):
		t := terms[max(w.Random.IntN(len(terms)), w.Random.IntN(len(terms)))]
		if w.oneIn(2) {
			t = pick(w, those(nrc.AtomType.Equal))
		}
		return store.Same(t, pick(w, those(store.Type(t).Equal)))
	case w.oneIn(2):
		parts := make([]delta0.Formula, 1+w.Random.IntN(3))
		for i := range parts {
			parts[i] = w.Formula(scope, depth-1)
		}
		return store.And(parts...)
	}
	set := pick(w, those(func(t *nrc.Type) bool { return t.Kind == nrc.KindSet }))
	x := store.NewVar("x", store.Type(set).Elem)
	return store.Exists(x, set, w.Formula(append(slices.Clip(scope), x), depth-1))
}

// Sequent returns a valid sequent: a formula and a = b on the left, and on the right
// a consequence of them that is spelled differently. It may have a membership, or be valid for a duller reason too.
func (w *World) Sequent(depth int) calculus.Sequent {
	store, a, b := w.Store, w.Vars[0], w.Vars[1]
	given := w.Formula(w.Vars, depth)
	q := calculus.Sequent{Left: idset.Of(given, store.Same(a, b)), Right: idset.Of(w.consequence(given))}
	if w.oneIn(3) {
		q.Members = idset.Of(store.Member(a, w.Vars[2]))
	}
	if w.oneIn(3) {
		q.Left = q.Left.With(w.Formula(w.Vars, 2))
	}
	return q
}

// consequence returns a formula that f and a = b imply.
func (w *World) consequence(f delta0.Formula) delta0.Formula {
	store := w.Store
	switch kind := store.Kind(f); {
	case w.oneIn(8):
		return store.Or(w.Formula(w.Vars, 1), w.consequence(f))
	case w.oneIn(8):
		test := w.Formula(w.Vars, 1)
		return store.And(store.Or(test, test.Not()), w.consequence(f))
	case kind.Atomic() || w.oneIn(5):
		return store.Substitute(f, map[delta0.Term]delta0.Term{w.Vars[0]: w.Vars[1]})
	case kind.Quantifies():
		set := store.Range(f)
		x := store.NewVar("x", store.Type(set).Elem)
		if kind == delta0.Exists {
			return store.Exists(x, set, w.consequence(store.Instantiate(f, x)))
		}
		return store.Forall(x, set, w.consequence(store.Instantiate(f, x)))
	}
	parts := store.Parts(f)
	for i := range parts {
		parts[i] = w.consequence(parts[i])
	}
	slices.Reverse(parts)
	if store.Kind(f).Conjunctive() {
		return store.And(parts...)
	}
	return store.Or(parts...)
}
