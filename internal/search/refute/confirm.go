package refute

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// ErrRejected says that a candidate is not a counterexample.
var ErrRejected = errors.New("the evaluator rejects the counterexample")

// Counterexample is one that the evaluator has confirmed. The zero Counterexample is not one.
type Counterexample struct {
	judge *judge
	sides [2]legal
}

// Valid reports whether confirmation made c.
func (c Counterexample) Valid() bool { return c.judge != nil }

// Left returns the first instance, with a value for every declared name. The caller must not change it.
func (c Counterexample) Left() nrc.Instance { return c.sides[0].values }

// Right returns the second instance, or nil if the question was a claim.
func (c Counterexample) Right() nrc.Instance { return c.sides[1].values }

// Confirm evaluates the problem on a candidate. The error wraps ErrRejected, or is the meter's.
func (q *Question) Confirm(meter *work.Meter, candidate Candidate) (Counterexample, error) {
	if len(candidate) != q.sides() {
		return Counterexample{}, fmt.Errorf("%w: it has %d instances, not %d", ErrRejected, len(candidate), q.sides())
	}
	j, err := newJudge(meter, q)
	if err != nil {
		return Counterexample{}, err
	}
	var sides [2]legal
	for i, stored := range candidate {
		if sides[i], err = j.admit(meter, stored); err != nil {
			return Counterexample{}, err
		}
	}
	return j.compare(sides)
}

// judge holds the compiled terms of a question.
type judge struct {
	*Question
	bodies   []*eval.Program // of each declaration; nil if it is stored
	formulas []*eval.Program // true in an instance that may serve: the constraints, and the claim's negation
}

// legal is a well-typed, complete instance in which the judge's formulas hold. Only admit makes one.
type legal struct{ values nrc.Instance }

// rejection is a reason for ErrRejected. It is cheap to make, since shrinking meets many.
type rejection struct {
	why  string
	name *nrc.Var
}

func (rejection) Unwrap() error { return ErrRejected }

func (r rejection) Error() string {
	if r.name != nil {
		return fmt.Sprintf("%v: %s %s", ErrRejected, nrc.QuoteName(r.name.Name), r.why)
	}
	return fmt.Sprintf("%v: %s", ErrRejected, r.why)
}

func newJudge(meter *work.Meter, q *Question) (j *judge, err error) {
	j = &judge{Question: q, bodies: make([]*eval.Program, len(q.problem.Decls))}
	for i, d := range q.problem.Decls {
		if !d.Role.Stored() {
			if j.bodies[i], err = eval.Compile(meter, d.Body); err != nil {
				return nil, err
			}
		}
	}
	var formulas []*nrc.Expr
	if q.target == nil {
		formulas = append(formulas, nrc.Not(q.claim))
	}
	for _, c := range q.problem.Constraints {
		formulas = append(formulas, c.Formula)
	}
	j.formulas = make([]*eval.Program, len(formulas))
	for i, f := range formulas {
		if j.formulas[i], err = eval.Compile(meter, f); err != nil {
			return nil, err
		}
	}
	return j, nil
}

// admit completes an instance, of which it reads only the stored names, and checks the formulas.
func (j *judge) admit(meter *work.Meter, stored nrc.Instance) (_ legal, err error) {
	values := make(nrc.Instance, len(j.bodies))
	for i, d := range j.problem.Decls {
		v, given := stored[d.Var]
		if err := meter.Note(work.Steps(4 + len(v.Items()))); err != nil {
			return legal{}, err
		}
		if !d.Role.Stored() {
			if v, err = j.bodies[i].Eval(meter, values); err != nil {
				return legal{}, err
			}
		} else if !given || !hasType(v, d.Var.Type) {
			return legal{}, rejection{"has no value of its type", d.Var}
		}
		values[d.Var] = v
	}
	for _, f := range j.formulas {
		if holds, err := f.Holds(meter, values); err != nil {
			return legal{}, err
		} else if !holds {
			return legal{}, rejection{why: "a constraint fails, or the claim holds"}
		}
	}
	return legal{values}, nil
}

// compare checks that two instances agree on what is visible and differ on the target.
func (j *judge) compare(sides [2]legal) (Counterexample, error) {
	left, right := sides[0].values, sides[1].values
	if left == nil || (right == nil) != (j.target == nil) {
		return Counterexample{}, rejection{why: "an instance is missing"}
	}
	if j.target != nil {
		if left[j.target.Var].Equal(right[j.target.Var]) {
			return Counterexample{}, rejection{"is the same in both instances", j.target.Var}
		}
		for _, d := range j.problem.Decls {
			if d.Role.Visible() && !left[d.Var].Equal(right[d.Var]) {
				return Counterexample{}, rejection{"differs", d.Var}
			}
		}
	}
	return Counterexample{j, sides}, nil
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
