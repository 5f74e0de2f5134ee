package confirm

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Difference is a legal database on which two queries differ.
// Its zero value is invalid. What its methods return must not be changed.
type Difference struct {
	db      value.Database
	results [2]run.Result
	how     How
	assumed []*plan.Constraint
}

// Valid reports whether Differ made the difference.
func (d Difference) Valid() bool { return d.how != NoDifference }

// Database returns the database.
func (d Difference) Database() value.Database { return d.db }

// Results returns the rows of the two queries.
func (d Difference) Results() (a, b run.Result) { return d.results[0], d.results[1] }

// Assumed lists the constraints that are only taken to hold; see run.Interpreter.Assumed.
func (d Difference) Assumed() []*plan.Constraint { return d.assumed }

// How says how the results differ.
func (d Difference) How() How { return d.how }

// AsSets reports whether the results differ even as sets of rows, with arrays as sets.
func (d Difference) AsSets() bool { return d.how == InSets }

// Differ confirms that b is not a rewriting of a: on db the two differ as sets or, if exact is set, in any way.
// Its error wraps ErrRejected, or is an *Obstacle, or is the meter's.
func Differ(
	meter *work.Meter, c *catalog.Catalog, a, b *plan.Query, db value.Database, exact bool,
) (Difference, error) {
	if err := needUTC(c, a, b); err != nil {
		return Difference{}, err
	}
	found := Difference{db: clone(db)}
	in := run.New(meter).Load(found.db)
	var d doubts
	err := d.note(in.Legal(c), "the schema", plan.Place{})
	found.assumed = in.Assumed()
	for i, q := range []*plan.Query{a, b} {
		what := [...]string{"the query", "the other query"}[i]
		if err == nil {
			err = d.note(checkParams(q, db.Params), what, plan.Place{})
		}
		if err == nil {
			found.results[i], err = in.Query(q)
			err = d.note(err, what, plan.Place{})
		}
	}
	if err != nil {
		return Difference{}, err
	}
	if d.first != nil {
		return Difference{}, d.first
	}
	found.how, err = contrastQueries(found.results[0], found.results[1], exact)
	if err != nil {
		return Difference{}, &Obstacle{What: "the query", Err: err}
	}
	if found.how == NoDifference {
		return Difference{}, rejected("the queries agree on the database")
	}
	return found, nil
}

// contrastQueries is contrast, for the results of a query and of one that is meant to replace it.
func contrastQueries(a, b run.Result, exact bool) (How, error) {
	if len(a.Columns) != len(b.Columns) {
		if len(a.Rows)+len(b.Rows) > 0 {
			return InSets, nil
		}
		if exact {
			return InTypes, nil
		}
		return NoDifference, nil
	}
	how, err := contrast(a, b, exact)
	if how != NoDifference || !exact {
		return how, err
	}
	for i, column := range a.Columns {
		t, u := column.Type, b.Columns[i].Type
		if t.Plain().Kind != types.Foreign && u.Plain().Kind != types.Foreign && !sameType(t, u) {
			return InTypes, nil
		}
	}
	if err == nil && leavesOrderOpen(a, b) {
		return InOrderFixed, nil
	}
	return NoDifference, err
}

// sameType is Same as a client sees it: a domain is its base type, and a record with no name is just a record.
func sameType(t, u types.Type) bool {
	t, u = t.Plain().Unmodified(), u.Plain().Unmodified()
	return t.Same(u) || t.String() == u.String()
}

// leavesOrderOpen reports whether b's rows, as they were computed, are in an order that a rules out.
func leavesOrderOpen(a, b run.Result) bool {
	if b.Unsorted != nil {
		return false
	}
	b.Runs = slices.Repeat([]int{1}, len(b.Rows))
	how, _ := contrast(a, b, true)
	return how == InOrder
}

// checkParams checks the value of each parameter that a query mentions.
func checkParams(q *plan.Query, values []value.Value) (err error) {
	plan.Inspect(q, func(n plan.Node) bool {
		p, ok := n.(*plan.Param)
		switch {
		case !ok || err != nil:
		case p.Number > len(values):
			err = rejected(fmt.Sprintf("there is no value for $%d", p.Number))
		default:
			err = checkParam(p.Result, values[p.Number-1])
		}
		return err == nil
	})
	return err
}

func checkParam(t types.Type, v value.Value) error {
	err := run.Fits(t, v)
	if err == nil && t.Kind == types.Domain {
		err = value.CannotTell("whether a parameter meets the constraints of " + t.String())
	}
	if err != nil {
		return &run.Fault{Err: err}
	}
	return nil
}
