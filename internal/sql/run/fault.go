package run

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Fault is an error that PostgreSQL may raise, a broken constraint, or, if it wraps value.ErrCannotTell,
// something that is not known here. Every error of this package is a *Fault, except the meter's.
type Fault struct {
	// What names the nearest function, view, constraint or table of the input, and Place is where that is declared.
	// What is empty if the fault is in the query's own text.
	What  string
	Place plan.Place
	// Relation is the view or table in which it arose, and Constraint the constraint, if any.
	Relation   *plan.Relation
	Constraint *plan.Constraint
	Err        error
}

func (f *Fault) Error() string {
	if f.What == "" {
		return f.Err.Error()
	}
	return f.What + ": " + f.Err.Error()
}

func (f *Fault) Unwrap() error { return f.Err }

// Name returns how a message names a relation.
func Name(r *plan.Relation) string {
	if r.Kind == plan.Table {
		return "the table " + r.SQL
	}
	return "the view " + r.SQL
}

func isUntold(err error) bool { return errors.Is(err, value.ErrCannotTell) }

// check ends the evaluation if there is an error.
func check(err error) {
	if err != nil {
		work.Stop(&Fault{Err: err})
	}
}

func cannotTell(what string) { check(value.CannotTell(what)) }

// attempt calls do, and returns the fault that ended it if that is only that something cannot be told.
func attempt(do func()) error {
	err := work.Run(do)
	if err != nil && !isUntold(err) {
		work.Stop(err)
	}
	return err
}

// blaming calls do, and fills in what its fault does not yet say from the culprit.
func blaming(culprit func() Fault, do func()) {
	err := work.Run(do)
	if err == nil {
		return
	}
	if inner, ok := err.(*Fault); ok {
		fault, outer := *inner, culprit()
		if fault.What == "" {
			fault.What, fault.Place = outer.What, outer.Place
		}
		if fault.Relation == nil {
			fault.Relation = outer.Relation
		}
		if fault.Constraint == nil {
			fault.Constraint = outer.Constraint
		}
		err = &fault
	}
	work.Stop(err)
}

func inRelation(r *plan.Relation) func() Fault {
	return func() Fault { return Fault{What: Name(r), Place: r.Place, Relation: r} }
}

func inFunction(f *plan.Function) func() Fault {
	return func() Fault { return Fault{What: "the function " + f.Name, Place: f.Place} }
}
