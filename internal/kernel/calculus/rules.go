package calculus

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

func (q Sequent) withLeft(f delta0.Formula) Sequent {
	q.Left = q.Left.With(f)
	return q
}

func (q Sequent) withRight(fs ...delta0.Formula) Sequent {
	q.Right = q.Right.With(fs...)
	return q
}

func (c checker) and(s *Step) error {
	if !s.Right.Has(s.Principal) || !c.store.Kind(s.Principal).Conjunctive() {
		return errors.New("its formula is not a conjunction on the right")
	}
	given := make([]Sequent, c.store.Len(s.Principal))
	for i := range given {
		given[i] = s.withRight(c.store.Part(s.Principal, i))
	}
	return c.gives(s, given...)
}

func (c checker) or(s *Step) error {
	if !s.Right.Has(s.Principal) || !c.store.Kind(s.Principal).Disjunctive() {
		return errors.New("its formula is not a disjunction on the right")
	}
	return c.gives(s, s.withRight(c.store.Parts(s.Principal)...))
}

func (c checker) forall(s *Step) error {
	if !s.Right.Has(s.Principal) || c.store.Kind(s.Principal) != delta0.Forall {
		return errors.New("its formula is not a ∀ on the right")
	}
	set := c.store.Range(s.Principal)
	if len(s.Terms) != 1 || c.store.TermKind(s.Terms[0]) != delta0.Variable || !c.store.Fits(s.Terms[0], set) {
		return fmt.Errorf("it needs one variable, of the type of the elements of %s", c.store.TermString(set))
	}
	y := s.Terms[0]
	if c.occurs(y, s.Sequent) {
		return fmt.Errorf("%s is not fresh", c.store.TermString(y))
	}
	given := s.withRight(c.store.Instantiate(s.Principal, y))
	given.Members = given.Members.With(c.store.Member(y, set))
	return c.gives(s, given)
}

func (c checker) occurs(v delta0.Term, q Sequent) bool {
	for m := range q.Members.All() {
		if element, set := c.store.Membership(m); c.store.Root(element) == v || c.store.Root(set) == v {
			return true
		}
	}
	for f := range q.Left.Union(q.Right).All() {
		if c.store.Mentions(f, v) {
			return true
		}
	}
	return false
}

func (c checker) exists(s *Step) error {
	if !s.Right.Has(s.Principal) {
		return errors.New("its formula is not on the right")
	}
	if len(s.Terms) == 0 || len(s.Terms) > 1 && !c.focused {
		return fmt.Errorf("it has %d terms", len(s.Terms))
	}
	f := s.Principal
	for _, t := range s.Terms {
		if c.store.Kind(f) != delta0.Exists {
			return fmt.Errorf("%s is not an ∃", c.store.String(f))
		}
		if set := c.store.Range(f); !c.store.Fits(t, set) || !s.Members.Has(c.store.Member(t, set)) {
			return fmt.Errorf("%s is not among the memberships", c.membership(t, set))
		}
		f = c.store.Instantiate(f, t)
	}
	if c.focused {
		if err := c.maximal(s, f); err != nil {
			return err
		}
		if err := c.inFocus(s); err != nil {
			return err
		}
	}
	return c.gives(s, s.withRight(f))
}

// maximal checks that no membership of s could specialise f any further.
func (c checker) maximal(s *Step, f delta0.Formula) error {
	if c.store.Kind(f) != delta0.Exists {
		return nil
	}
	for m := range s.Members.All() {
		if element, set := c.store.Membership(m); set == c.store.Range(f) {
			return fmt.Errorf("the block is not maximal: it could go on with %s", c.membership(element, set))
		}
	}
	return nil
}

// inFocus checks that every formula of s is existential-leading.
func (c checker) inFocus(s *Step) error {
	for f := range s.Right.All() {
		if kind := c.store.Kind(f); !kind.Atomic() && kind != delta0.Exists {
			return fmt.Errorf("it is out of focus: %s must be taken apart first", c.store.String(f))
		}
	}
	return nil
}

func (c checker) distinct(s *Step) error {
	side, kind := s.Left, delta0.Equal
	if c.focused {
		side, kind = s.Right, delta0.NotEqual
	}
	if side.Has(s.Principal) && c.store.Kind(s.Principal) == kind {
		t, u := c.store.Sides(s.Principal)
		if t != u && c.store.TermKind(t) == delta0.Constant && c.store.TermKind(u) == delta0.Constant {
			return c.gives(s)
		}
	}
	return errors.New("its formula does not assume that two different constants are equal")
}

func (c checker) ax(s *Step) error {
	if !s.Left.Has(s.Principal) || !s.Right.Has(s.Principal) {
		return errors.New("its formula is not on both sides")
	}
	return c.gives(s)
}

func (c checker) falseLeft(s *Step) error {
	if s.Principal != delta0.False || !s.Left.Has(delta0.False) {
		return errors.New("its formula is not ⊥ on the left")
	}
	return c.gives(s)
}

func (c checker) notLeft(s *Step) error {
	if !s.Left.Has(s.Principal) {
		return errors.New("its formula is not on the left")
	}
	return c.gives(s, s.withRight(s.Principal.Not()))
}

func (c checker) notRight(s *Step) error {
	if !s.Right.Has(s.Principal) {
		return errors.New("its formula is not on the right")
	}
	return c.gives(s, s.withLeft(s.Principal.Not()))
}

func (c checker) reflexive(f delta0.Formula) bool {
	t, u := c.store.Sides(f)
	return f != 0 && c.store.Kind(f) == delta0.Equal && t == u
}

func (c checker) refl(s *Step) error {
	if !c.reflexive(s.Principal) {
		return errors.New("its formula is not t = t")
	}
	return c.gives(s, s.withLeft(s.Principal))
}

func (c checker) equal(s *Step) error {
	if !s.Right.Has(s.Principal) || !c.reflexive(s.Principal) {
		return errors.New("its formula is not t = t on the right")
	}
	return c.gives(s)
}

func (c checker) repl(s *Step) error {
	if !s.Left.Has(s.Equality) || c.store.Kind(s.Equality) != delta0.Equal {
		return errors.New("its equality is not t = u on the left")
	}
	if !s.Left.Has(s.Principal) {
		return errors.New("its formula is not on the left")
	}
	if err := c.rewritten(s); err != nil {
		return err
	}
	return c.gives(s, s.withLeft(s.Result))
}

func (c checker) notEqual(s *Step) error {
	if !s.Right.Has(s.Equality) || c.store.Kind(s.Equality) != delta0.NotEqual {
		return errors.New("its equality is not t ≠ u on the right")
	}
	if !s.Right.Has(s.Principal) || !c.store.Kind(s.Principal).Atomic() {
		return errors.New("its formula is not an atomic one on the right")
	}
	if err := c.rewritten(s); err != nil {
		return err
	}
	if err := c.inFocus(s); err != nil {
		return err
	}
	return c.gives(s, s.withRight(s.Result))
}

// rewritten checks that Result is Principal with the sides of Equality exchanged in some places.
func (c checker) rewritten(s *Step) error {
	t, u := c.store.Sides(s.Equality)
	r := rewriting{store: c.store, t: t, u: u}
	if s.Result == 0 || !r.relates(s.Principal, s.Result) {
		return errors.New("its result does not come from its formula by its equality")
	}
	return nil
}

type rewriting struct {
	store *delta0.Store
	t, u  delta0.Term
	seen  map[[2]delta0.Formula]bool
}

func (r *rewriting) term(a, b delta0.Term) bool {
	return a == b || a == r.t && b == r.u || a == r.u && b == r.t
}

func (r *rewriting) relates(f, g delta0.Formula) bool {
	s, kind := r.store, r.store.Kind(f)
	switch {
	case f == g || r.seen[[2]delta0.Formula{f, g}]:
		return true // a pair that failed before has ended the whole comparison
	case kind != s.Kind(g):
		return false
	case kind.Relates():
		a, b := s.Sides(f)
		c, d := s.Sides(g)
		return r.term(a, c) && r.term(b, d)
	}
	if r.seen == nil {
		r.seen = map[[2]delta0.Formula]bool{}
	}
	r.seen[[2]delta0.Formula{f, g}] = true
	if kind.Quantifies() {
		return s.Range(f) == s.Range(g) && r.relates(s.Body(f), s.Body(g))
	}
	if s.Len(f) != s.Len(g) {
		return false
	}
	for i := range s.Len(f) {
		if !r.relates(s.Part(f, i), s.Part(g, i)) {
			return false
		}
	}
	return true
}
