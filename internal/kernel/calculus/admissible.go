package calculus

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// The two rules here are not in the paper's figures.
// They prove nothing new, but make some proofs exponentially shorter.

// cut is sound because some formula of Cuts is the first to be false, or else all are true. In that
// case the formulas that the matching premise gains on the right are all false, so it proves the rest.
func (c checker) cut(s *Step) error {
	if len(s.Cuts) == 0 {
		return errors.New("it has no formula")
	}
	given, rest := make([]Sequent, 0, len(s.Cuts)+1), s.Sequent
	for _, f := range s.Cuts {
		given, rest = append(given, rest.withRight(f)), rest.withRight(f.Not())
	}
	return c.gives(s, append(given, rest)...)
}

// rename is sound because its premise holds for all values of its variables.
func (c checker) rename(s *Step) error {
	if len(s.Premises) != 1 {
		return fmt.Errorf("it has %d premises, and needs 1", len(s.Premises))
	}
	for _, r := range s.Renamings {
		if c.store.TermKind(r.From) != delta0.Variable || c.store.TermKind(r.To) != delta0.Variable {
			return errors.New("it may only put a variable in the place of a variable")
		}
		if c.store.Type(r.From) != c.store.Type(r.To) {
			return fmt.Errorf("%s and %s have different types", c.store.TermString(r.From), c.store.TermString(r.To))
		}
	}
	if err := c.wellFormed(s.Premises[0].Sequent); err != nil {
		return err
	}
	if !s.Premises[0].Renamed(c.store, s.Renamings).Within(s.Sequent) {
		return errors.New("its sequent lacks something of the renamed premise")
	}
	return nil
}

// Renamed returns q with all the renamings made at once. Of two for one variable, the last counts.
func (q Sequent) Renamed(store *delta0.Store, renamings []Renaming) Sequent {
	to := make(map[delta0.Term]delta0.Term, len(renamings))
	for _, r := range renamings {
		to[r.From] = r.To
	}
	var renamed Sequent
	for m := range q.Members.All() {
		element, set := store.Membership(m)
		element, set = store.SubstituteTerm(element, to), store.SubstituteTerm(set, to)
		renamed.Members = renamed.Members.With(store.Member(element, set))
	}
	for f := range q.Left.All() {
		renamed = renamed.withLeft(store.Substitute(f, to))
	}
	for f := range q.Right.All() {
		renamed = renamed.withRight(store.Substitute(f, to))
	}
	return renamed
}
