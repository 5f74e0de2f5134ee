package prover

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/interpolate"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Definition is one of a family of first-order formulas. In each model, one of the
// family, for some values of its parameters, holds of exactly the same values of the variables as λ.
type Definition struct {
	Variables  []string `json:"variables"` // those of the goal's ∀
	Parameters []string `json:"parameters"`
	Formula    string   `json:"formula"` // in TPTP's FOF syntax
}

// splitTheory puts the named axioms and the negated conjectures on the right, and the other axioms on the left.
func (r *run) splitTheory(right []string) (interpolate.Split, error) {
	split := interpolate.Split{Background: &nrc.Problem{Decls: r.typed.Decls}, Shared: []*nrc.Var{r.theory.Domain}}
	if err := r.appropriate(); err != nil {
		return split, err
	}
	if r.theory.Sorted {
		r.warn("only prove reads a problem with sorts")
		return split, giveUp(Unsupported)
	}
	var axioms []string
	for i, c := range r.typed.Constraints {
		switch {
		case c.Pos == nrc.Pos{}:
			split.Background.Constraints = append(split.Background.Constraints, c)
			continue
		case r.theory.Denies[i] || slices.Contains(right, c.Label):
			split.Right = append(split.Right, c)
		default:
			split.Left = append(split.Left, c)
		}
		axioms = append(axioms, c.Label)
	}
	for _, name := range right {
		if !slices.Contains(axioms, name) {
			return split, &Error{File: r.name, Message: "no axiom is named " + name + source.Suggest(name, axioms)}
		}
	}
	return split, nil
}

// printFirstOrder returns f in TPTP, and that text read back.
func (r *run) printFirstOrder(result interpolate.Result, f *nrc.Expr, free []*nrc.Var) (string, *nrc.Expr, error) {
	text, err := r.theory.Write(r.ctx, result.Background, f, free)
	if errors.Is(err, work.ErrSpent) {
		err = r.tooLarge()
	}
	if err != nil {
		return "", nil, err
	}
	printed, err := r.theory.ReadFormula(r.ctx, text, free)
	if err != nil && !stopped(r.ctx, err) {
		err = fmt.Errorf("reading the result back: %v", err) // not %w: it is no fault of the input
	}
	return text, printed, err
}

// define makes the answer the family of definitions in a first-order problem's collection.
func (r *run) define(split interpolate.Split, goal interpolate.Goal, result interpolate.Result) error {
	family, err := result.Family(r.ctx, split, goal, r.theory.Domain)
	if err != nil {
		return err
	}
	var elements []*nrc.Var
	for _, b := range goal.Elements {
		elements = append(elements, b.Var)
	}
	var shown []string
	for i, d := range family {
		printed := Definition{Variables: namesOf(elements), Parameters: namesOf(d.Parameters)}
		printed.Formula, family[i].Formula, err = r.printFirstOrder(result,
			d.Formula, slices.Concat(elements, d.Parameters))
		if err != nil {
			return err
		}
		arguments := strings.Join(printed.Variables, ",")
		if len(d.Parameters) > 0 {
			arguments += "; " + strings.Join(printed.Parameters, ",")
		}
		r.answer.Definitions = append(r.answer.Definitions, printed)
		shown = append(shown, fmt.Sprintf("chi%d(%s): %s", i+1, arguments, printed.Formula))
	}
	r.answer.evidence = lines(shown...)
	if len(shown) == 0 {
		r.answer.evidence = lines("none is needed: the axioms have no model")
	}
	return r.reprove("The goal follows.", "definitions", result,
		interpolate.Defined(split, goal, r.theory.Domain, family))
}

// lines returns evidence that is the given lines, indented.
func lines(texts ...string) func() string {
	return func() string { return "    " + strings.Join(texts, "\n    ") + "\n" }
}
