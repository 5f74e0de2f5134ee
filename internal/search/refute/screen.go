package refute

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// The shrinker tries thousands of changes, so it screens them with the fast evaluator. Only its result is confirmed.

// errScreened says that the fast evaluator finds a candidate to be no counterexample.
var errScreened = errors.New("not a counterexample")

// judge holds the compiled terms of a question.
type judge struct {
	*Question
	bodies   []*eval.Program // of each declaration; nil if it is stored
	formulas []*eval.Program // true in an instance that may serve: the constraints, and the claim's negation
}

// legal is a complete instance in which the judge's formulas hold.
type legal struct{ values nrc.Instance }

// screened is a counterexample according to the fast evaluator.
type screened struct {
	judge *judge
	sides [2]legal
}

func (s screened) candidate() Candidate {
	return Candidate{s.sides[0].values, s.sides[1].values}[:s.judge.sides()]
}

// screen evaluates the problem on a well-typed candidate. The error is errScreened or the meter's.
func (q *Question) screen(meter *work.Meter, candidate Candidate) (_ screened, err error) {
	var s screened
	s.judge, err = newJudge(meter, q)
	if err != nil {
		return screened{}, err
	}
	for i, stored := range candidate {
		s.sides[i], err = s.judge.admit(meter, stored)
		if err != nil {
			return screened{}, err
		}
	}
	if !s.judge.separates(s.sides) {
		return screened{}, errScreened
	}
	return s, nil
}

func newJudge(meter *work.Meter, q *Question) (j *judge, err error) {
	j = &judge{Question: q, bodies: make([]*eval.Program, len(q.problem.Decls))}
	for i, d := range q.problem.Decls {
		if !d.Role.Stored() {
			j.bodies[i], err = eval.Compile(meter, d.Body)
			if err != nil {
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
		j.formulas[i], err = eval.Compile(meter, f)
		if err != nil {
			return nil, err
		}
	}
	return j, nil
}

// admit completes an instance, of which it reads only the stored names, and checks the formulas.
func (j *judge) admit(meter *work.Meter, stored nrc.Instance) (_ legal, err error) {
	values := make(nrc.Instance, len(j.bodies))
	for i, d := range j.problem.Decls {
		v := stored[d.Var]
		if err := meter.Note(work.Steps(4 + len(v.Items()))); err != nil {
			return legal{}, err
		}
		if !d.Role.Stored() {
			v, err = j.bodies[i].Eval(meter, values)
			if err != nil {
				return legal{}, err
			}
		}
		values[d.Var] = v
	}
	for _, f := range j.formulas {
		if holds, err := f.Holds(meter, values); err != nil {
			return legal{}, err
		} else if !holds {
			return legal{}, errScreened
		}
	}
	return legal{values}, nil
}

// separates reports whether no side is missing, and two sides agree on what is visible and differ on the target.
func (j *judge) separates(sides [2]legal) bool {
	left, right := sides[0].values, sides[1].values
	if j.target == nil {
		return left != nil
	}
	if left == nil || right == nil || left[j.target.Var].Equal(right[j.target.Var]) {
		return false
	}
	for _, d := range j.problem.Decls {
		if d.Role.Visible() && !left[d.Var].Equal(right[d.Var]) {
			return false
		}
	}
	return true
}
