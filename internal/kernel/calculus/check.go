package calculus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// StepError says which step of a proof is wrong, and why.
type StepError struct {
	Step *Step
	Why  error
}

func (e *StepError) Error() string { return fmt.Sprintf("rule %s: %v", e.Step.Rule, e.Why) }

// Check accepts root if it is a proof of claim in the given calculus. A focused
// proof is a proof of claim.OneSided(). The error is a *StepError or the context's cause.
func Check(ctx context.Context, store *delta0.Store, calculus Calculus, claim Sequent, root *Step) (Checked, error) {
	if calculus < HigherLevel || calculus > FocusedWithCut {
		return Checked{}, errors.New("there is no such calculus")
	}
	if root == nil {
		return Checked{}, errors.New("there is no proof")
	}
	wanted := claim
	if calculus != HigherLevel {
		wanted = claim.OneSided()
	}
	if !root.Within(wanted) {
		return Checked{}, &StepError{root, errors.New("the last step does not conclude the claim")}
	}
	c := checker{store: store, focused: calculus != HigherLevel, cuts: calculus != Focused}
	if err := c.wellFormed(claim); err != nil {
		return Checked{}, &StepError{root, err}
	}
	steps, err := c.walk(ctx, root)
	if err != nil {
		return Checked{}, err
	}
	return Checked{store, calculus, claim, steps}, nil
}

type checker struct {
	store   *delta0.Store
	focused bool
	cuts    bool
}

// wellFormed checks that everything in q is the store's, closed and well typed.
func (c checker) wellFormed(q Sequent) error {
	for f := range q.Left.Union(q.Right).All() {
		if !c.store.WellFormed(f) {
			return fmt.Errorf("%s is not closed", c.store.String(f))
		}
	}
	for m := range q.Members.All() {
		if !c.store.WellFormedMember(m) {
			return errors.New("a membership is not closed and well typed")
		}
	}
	return nil
}

// wellFormedArguments checks the same of what s has besides its sequent.
func (c checker) wellFormedArguments(s *Step) error {
	bad := func(f delta0.Formula) bool { return !c.store.WellFormed(f) }
	for _, f := range [...]delta0.Formula{s.Principal, s.Equality, s.Result} {
		if f != 0 && bad(f) {
			return errors.New("one of its formulas is not a closed formula")
		}
	}
	if slices.ContainsFunc(s.Cuts, bad) {
		return errors.New("one of its formulas is not a closed formula")
	}
	badTerm := func(t delta0.Term) bool { return !c.store.WellFormedTerm(t) }
	badRenaming := func(r Renaming) bool { return badTerm(r.From) || badTerm(r.To) }
	if slices.ContainsFunc(s.Terms, badTerm) || slices.ContainsFunc(s.Renamings, badRenaming) {
		return errors.New("one of its terms is not a closed term")
	}
	if slices.Contains(s.Premises, nil) {
		return errors.New("a premise is missing")
	}
	return nil
}

// walk checks each step once, from the root up, and returns copies of the steps with premises first.
// In that order a step's sequent is known to be well formed before the step is checked.
func (c checker) walk(ctx context.Context, root *Step) ([]kept, error) {
	type frame struct {
		step *Step
		next int
	}
	const onPath, stepsPerLook = -1, 64
	var order []*Step
	position := map[*Step]int32{root: onPath}
	for path := []frame{{step: root}}; len(path) > 0; {
		top := &path[len(path)-1]
		if top.next == 0 {
			if len(position)%stepsPerLook == 1 && ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if err := c.step(top.step); err != nil {
				return nil, &StepError{top.step, err}
			}
		}
		if top.next == len(top.step.Premises) {
			position[top.step] = int32(len(order))
			order = append(order, top.step)
			path = path[:len(path)-1]
			continue
		}
		premise := top.step.Premises[top.next]
		top.next++
		if at, seen := position[premise]; !seen {
			position[premise] = onPath
			path = append(path, frame{step: premise})
		} else if at == onPath {
			return nil, &StepError{top.step, errors.New("the step depends on itself")}
		}
	}
	return keep(order, position), nil
}

func (c checker) step(s *Step) error {
	if err := c.wellFormedArguments(s); err != nil {
		return err
	}
	switch {
	case s.Rule == And:
		return c.and(s)
	case s.Rule == Or:
		return c.or(s)
	case s.Rule == Forall:
		return c.forall(s)
	case s.Rule == Exists:
		return c.exists(s)
	case s.Rule == Distinct:
		return c.distinct(s)
	case s.Rule == Ax && !c.focused:
		return c.ax(s)
	case s.Rule == FalseLeft && !c.focused:
		return c.falseLeft(s)
	case s.Rule == NotLeft && !c.focused:
		return c.notLeft(s)
	case s.Rule == NotRight && !c.focused:
		return c.notRight(s)
	case s.Rule == Refl && !c.focused:
		return c.refl(s)
	case s.Rule == Repl && !c.focused:
		return c.repl(s)
	case s.Rule == Equal && c.focused:
		return c.equal(s)
	case s.Rule == NotEqual && c.focused:
		return c.notEqual(s)
	case s.Rule == Cut && c.cuts:
		return c.cut(s)
	case s.Rule == Rename && !c.focused:
		return c.rename(s)
	}
	return errors.New("this calculus has no such rule")
}

// gives checks that s has one premise for each of the sequents, and that each premise is within its own.
func (c checker) gives(s *Step, sequents ...Sequent) error {
	if len(s.Premises) != len(sequents) {
		return fmt.Errorf("it has %d premises, and needs %d", len(s.Premises), len(sequents))
	}
	for i, given := range sequents {
		p := s.Premises[i]
		for f := range p.Left.Minus(given.Left).All() {
			return fmt.Errorf("premise %d has %s on the left, which the rule does not give it", i+1, c.store.String(f))
		}
		for f := range p.Right.Minus(given.Right).All() {
			return fmt.Errorf("premise %d has %s on the right, which the rule does not give it", i+1, c.store.String(f))
		}
		for m := range p.Members.Minus(given.Members).All() {
			text := "an ill-formed membership"
			if c.store.WellFormedMember(m) {
				text = c.membership(c.store.Membership(m))
			}
			return fmt.Errorf("premise %d has %s, which the rule does not give it", i+1, text)
		}
	}
	return nil
}

func (c checker) membership(element, set delta0.Term) string {
	return c.store.TermString(element) + " ∈ " + c.store.TermString(set)
}
