package calculus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
)

// Variables returns the free variables of q.
func (q Sequent) Variables(store *delta0.Store) idset.Set[delta0.Term] {
	var all []delta0.Term
	for f := range q.Left.Union(q.Right).All() {
		all = append(all, store.FreeVars(f)...)
	}
	for m := range q.Members.All() {
		element, set := store.Membership(m)
		all = append(all, store.Root(element), store.Root(set))
	}
	return idset.Of(slices.DeleteFunc(all, func(t delta0.Term) bool { return store.TermKind(t) == delta0.Constant })...)
}
