package refute

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Question is something that a counterexample would refute. It is not safe for concurrent use.
type Question struct {
	problem *nrc.Problem
	target  *nrc.Decl // or nil, if there is a claim
	claim   *nrc.Expr

	constants map[nrc.Atom]bool // set by findConstants
	plain     []nrc.Atom
	spelled   int // how many plain names have been considered
}

// Determinacy asks for two legal instances that agree on all views and inputs, and differ on target.
func Determinacy(problem *nrc.Problem, target *nrc.Decl) *Question {
	return &Question{problem: problem, target: target}
}

// Claim asks for one legal instance on which f, a formula over the problem's names, is false.
func Claim(problem *nrc.Problem, f *nrc.Expr) *Question { return &Question{problem: problem, claim: f} }

// Candidate gives the tables, inputs and outputs of an unconfirmed counterexample:
// two instances for determinacy, one for a claim.
type Candidate []nrc.Instance

// Rows returns the number of rows in the outermost sets of all its instances.
func (c Candidate) Rows() (rows int) {
	for _, inst := range c {
		for _, v := range inst {
			rows += len(v.Items())
		}
	}
	return rows
}

func (q *Question) sides() int {
	if q.target == nil {
		return 1
	}
	return 2
}

// goal returns the claim, or the target's name.
func (q *Question) goal() *nrc.Expr {
	if q.target == nil {
		return q.claim
	}
	return nrc.Ref(q.target.Var)
}

// findConstants must be called, under work.Run, before isConstant and plainAtom.
func (q *Question) findConstants(meter *work.Meter) {
	if q.constants != nil {
		return
	}
	constants := map[nrc.Atom]bool{{}: true}
	nrc.Walk(func(e *nrc.Expr) {
		meter.Heed(4)
		if e.Op == nrc.OpConst {
			constants[e.Atom] = true
		}
	}, append(q.problem.Terms(), q.goal())...)
	q.constants = constants
}

// isConstant reports whether the question can tell a from other atoms.
func (q *Question) isConstant(a nrc.Atom) bool { return q.constants[a] }

// plainAtom returns item i of 'a', 'b', …, 'z', 'a2', 'b2', …, less the question's constants.
func (q *Question) plainAtom(i int) nrc.Atom {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	for ; len(q.plain) <= i; q.spelled++ {
		name := letters[q.spelled%len(letters):][:1]
		if round := q.spelled / len(letters); round > 0 {
			name += strconv.Itoa(round + 1)
		}
		if a := nrc.TextAtom(name); !q.isConstant(a) {
			q.plain = append(q.plain, a)
		}
	}
	return q.plain[i]
}
