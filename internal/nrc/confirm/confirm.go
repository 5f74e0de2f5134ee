// Package confirm decides whether some instances are a counterexample.
// It is trusted, and it alone makes a Counterexample.
//
// It takes nothing on trust from whoever found the instances. It reads only their stored names, checks the types of
// those, and computes everything else from the problem as it was read, with the naive evaluator.
package confirm

import (
	"errors"
	"fmt"
	"maps"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/naive"
)

// ErrRejected says that the instances are not a counterexample.
var ErrRejected = errors.New("the evaluator rejects the counterexample")

// Counterexample is one that has been confirmed. The zero Counterexample is not one.
type Counterexample struct{ left, right nrc.Instance }

// Valid reports whether this package made c.
func (c Counterexample) Valid() bool { return c.left != nil }

// Left returns a copy of the first instance, with a value for every declared name.
func (c Counterexample) Left() nrc.Instance { return maps.Clone(c.left) }

// Right returns a copy of the second instance, or nil if c refutes a claim.
func (c Counterexample) Right() nrc.Instance { return maps.Clone(c.right) }

// Pair confirms that two instances are legal, agree on all views and inputs, and differ on target.
// The error wraps ErrRejected, or is the meter's.
func Pair(meter *work.Meter, p *nrc.Problem, target *nrc.Decl, first, second nrc.Instance) (Counterexample, error) {
	left, err := legal(meter, p, first)
	if err != nil {
		return Counterexample{}, err
	}
	right, err := legal(meter, p, second)
	if err != nil {
		return Counterexample{}, err
	}
	same := func(d *nrc.Decl) bool { return left[d.Var].Compare(right[d.Var]) == 0 }
	if same(target) {
		return Counterexample{}, rejection(target, "is the same in both instances")
	}
	for _, d := range p.Visible() {
		if !same(d) {
			return Counterexample{}, rejection(d, "differs")
		}
	}
	return Counterexample{left, right}, nil
}

// Refutation confirms that an instance is legal, and that claim is false in it. Its errors are those of Pair.
func Refutation(meter *work.Meter, p *nrc.Problem, claim *nrc.Expr, stored nrc.Instance) (Counterexample, error) {
	instance, err := legal(meter, p, stored)
	if err != nil {
		return Counterexample{}, err
	}
	holds, err := naive.Holds(meter, claim, instance)
	if err != nil {
		return Counterexample{}, err
	}
	if holds {
		return Counterexample{}, fmt.Errorf("%w: the claim holds", ErrRejected)
	}
	return Counterexample{left: instance}, nil
}

func rejection(d *nrc.Decl, why string) error {
	return fmt.Errorf("%w: %s %s", ErrRejected, nrc.QuoteName(d.Var.Name), why)
}

// legal returns the stored values with those of every definition, if they have their types and meet the constraints.
func legal(meter *work.Meter, p *nrc.Problem, stored nrc.Instance) (nrc.Instance, error) {
	instance := make(nrc.Instance, len(p.Decls))
	for _, d := range p.Decls {
		v, given := stored[d.Var]
		err := meter.Spend(work.Steps(1 + len(v.Items())))
		if err != nil {
			return nil, err
		}
		if !d.Role.Stored() {
			v, err = naive.Eval(meter, d.Body, instance)
		} else if !given || !hasType(v, d.Var.Type) {
			err = rejection(d, "has no value of its type")
		}
		if err != nil {
			return nil, err
		}
		instance[d.Var] = v
	}
	for _, c := range p.Constraints {
		holds, err := naive.Holds(meter, c.Formula, instance)
		if err != nil {
			return nil, err
		}
		if !holds {
			return nil, fmt.Errorf("%w: a constraint fails: %s", ErrRejected, c.Label)
		}
	}
	return instance, nil
}

// hasType reports whether v is a value of type t, with each set in order and without duplicates.
func hasType(v nrc.Value, t *nrc.Type) bool {
	items := v.Items()
	if t.Kind == nrc.KindAtom {
		return len(items) == 0
	}
	if v.Atom() != (nrc.Atom{}) || t.Kind == nrc.KindRecord && len(items) != len(t.Fields) {
		return false
	}
	for i, item := range items {
		if t.Kind == nrc.KindRecord && !hasType(item, t.Fields[i].Type) ||
			t.Kind == nrc.KindSet && (!hasType(item, t.Elem) || i > 0 && items[i-1].Compare(item) >= 0) {
			return false
		}
	}
	return true
}
