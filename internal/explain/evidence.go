package explain

import (
	"context"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Evidence is two databases on which a target differs, or one on which a rewriting differs from it.
type Evidence struct {
	Tables     []Named `json:"tables,omitempty"`
	Views      []Named `json:"views,omitempty"` // those that could be evaluated
	Parameters *Value  `json:"parameters,omitempty"`
	// Answers has the target on each database, or else the target and the rewriting.
	Answers Named `json:"answers"`
}

// Named is a name with its value. It has a second only if that differs from the first, and the differences are marked.
type Named struct {
	Name   string `json:"name"`
	First  *Value `json:"first"`
	Second *Value `json:"second,omitempty"`
}

func named(name string, values ...*Value) Named {
	n, last := Named{Name: name, First: values[0]}, values[len(values)-1]
	if last.digest != n.First.digest {
		n.Second = last
		contrast(n.First, last)
	}
	return n
}

// answers is named for two values that are known to differ, if only in what is not drawn, such as their types.
func answers(name string, first, second *Value) Named {
	contrast(first, second)
	return Named{name, first, second}
}

// OfInstances is for a counterexample in the problem language.
// If it has one instance, the last declaration is the rewriting.
func OfInstances(p *nrc.Problem, target *nrc.Decl, found refute.Counterexample) Source {
	return func(*work.Meter) (*Evidence, error) {
		sides, other := []nrc.Instance{found.Left(), found.Right()}, target
		if found.Right() == nil {
			sides, other = sides[:1], p.Decls[len(p.Decls)-1]
		}
		valueOf := func(d *nrc.Decl, side nrc.Instance) *Value { return fromNRC(d.Var.Type, side[d.Var]) }
		e := &Evidence{Answers: answers(target.Var.Name,
			valueOf(target, sides[0]), valueOf(other, sides[len(sides)-1]))}
		for _, d := range p.Decls {
			n := named(d.Var.Name, lists.Map(sides, func(side nrc.Instance) *Value { return valueOf(d, side) })...)
			if d.Role.Visible() {
				e.Views = append(e.Views, n)
			} else if d.Role.Stored() && d != target {
				e.Tables = append(e.Tables, n)
			}
		}
		return e, nil
	}
}

// OfPair is for two SQL databases.
func OfPair(pair confirm.Pair) Source {
	return func(meter *work.Meter) (*Evidence, error) {
		first, second := pair.Results()
		return ofDatabases(meter, pair.Question(), pair.How(), [2]run.Result{first, second}, pair.Left(), pair.Right())
	}
}

// OfDifference is for an SQL database on which a rewriting is wrong.
func OfDifference(q *catalog.Question, d confirm.Difference) Source {
	return func(meter *work.Meter) (*Evidence, error) {
		first, second := d.Results()
		return ofDatabases(meter, q, d.How(), [2]run.Result{first, second}, d.Database())
	}
}

func ofDatabases(
	meter *work.Meter, q *catalog.Question, how confirm.How, results [2]run.Result, sides ...value.Database,
) (*Evidence, error) {
	shape := collection(how == confirm.InOrder || how == confirm.InOrderFixed)
	// columns are compared by position, so their names must not count
	if len(results[0].Columns) == len(results[1].Columns) {
		results[1].Columns = slices.Clone(results[1].Columns)
		for i, column := range results[0].Columns {
			results[1].Columns[i].Name = column.Name
		}
	}
	drawn := lists.Map(results[:], func(r run.Result) *Value { return fromRows(shape, r.Columns, r.Rows) })
	e := &Evidence{
		Answers: answers(q.Target.Name, drawn[0], drawn[1]), Parameters: parameters(q.Target.Params, sides[0].Params),
	}
	for _, r := range q.Catalog.Relations {
		if r.Kind == plan.Table && !r.Partitioned {
			columns := lists.Map(r.Columns, func(c *plan.Column) types.Field {
				return types.Field{Name: c.Name, Type: c.Type}
			})
			rows := lists.Map(sides, func(db value.Database) *Value { return fromRows(Bag, columns, db.Tables[r]) })
			e.Tables = append(e.Tables, named(r.SQL, rows...))
		}
	}
	interpreters := lists.Map(sides, func(db value.Database) *run.Interpreter { return run.New(meter).Load(db) })
	for _, r := range q.Visible {
		rows := lists.Map(interpreters, func(in *run.Interpreter) *Value {
			result, err := in.Relation(r)
			if err != nil {
				return nil
			}
			return fromRows(Bag, result.Columns, result.Rows)
		})
		if r.Query != nil && !slices.Contains(rows, nil) {
			e.Views = append(e.Views, named(r.SQL, rows...))
		}
	}
	if meter.Context().Err() != nil {
		return nil, context.Cause(meter.Context())
	}
	return e, nil
}

func parameters(kinds []types.Type, values []value.Value) *Value {
	if len(values) == 0 {
		return nil
	}
	fields := make([]types.Field, len(values))
	for i := range fields {
		fields[i].Name = fmt.Sprint("$", i+1)
		if i < len(kinds) {
			fields[i].Type = kinds[i]
		}
	}
	return fromFields(fields, values)
}
