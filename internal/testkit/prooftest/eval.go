package prooftest

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Model gives values to variables.
type Model map[delta0.Term]nrc.Value

// Holds evaluates a closed formula. It uses no substitution, and does not unfold ≡.
func (m Model) Holds(store *delta0.Store, f delta0.Formula) bool { return m.holds(store, f, nil) }

// Value evaluates a closed term.
func (m Model) Value(store *delta0.Store, t delta0.Term) nrc.Value { return m.value(store, t, nil) }

// Satisfies reports whether the sequent is true in m.
func (m Model) Satisfies(store *delta0.Store, q calculus.Sequent) bool {
	for member := range q.Members.All() {
		if element, set := store.Membership(member); !m.Value(store, set).Contains(m.Value(store, element)) {
			return true
		}
	}
	for f := range q.OneSided().Right.All() {
		if m.Holds(store, f) {
			return true
		}
	}
	return false
}

func (m Model) holds(store *delta0.Store, f delta0.Formula, bound []nrc.Value) bool {
	switch store.Kind(f) {
	case delta0.Equal, delta0.Equiv:
		t, u := store.Sides(f)
		return m.value(store, t, bound).Equal(m.value(store, u, bound))
	case delta0.Or:
		return slices.ContainsFunc(store.Parts(f), func(part delta0.Formula) bool {
			return m.holds(store, part, bound)
		})
	case delta0.Exists:
		return slices.ContainsFunc(m.value(store, store.Range(f), bound).Items(), func(item nrc.Value) bool {
			return m.holds(store, store.Body(f), append(bound, item))
		})
	}
	return !m.holds(store, f.Not(), bound)
}

func (m Model) value(store *delta0.Store, t delta0.Term, bound []nrc.Value) nrc.Value {
	switch store.TermKind(t) {
	case delta0.Constant:
		return nrc.AtomValue(store.Atom(t))
	case delta0.Bound:
		return bound[len(bound)-1-store.Index(t)]
	case delta0.Projection:
		parent, index := store.Parent(t)
		return m.value(store, parent, bound).Items()[index]
	}
	v, ok := m[t]
	if !ok {
		panic("prooftest: no value for " + store.Name(t))
	}
	return v
}
