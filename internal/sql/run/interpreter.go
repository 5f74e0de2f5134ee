package run

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Bounds on one evaluation. Past them it cannot tell; the databases that it is meant for have a few rows.
const (
	maxRows   = 200_000 // in one join or source, which bounds the memory used
	maxRounds = 200     // of a recursion, which may never end
	maxDepth  = 100     // of functions that call each other
	maxTrials = 64      // forms of one condition, as it is moved into the arms of set operations
)

// Result is what a query returns. It must not be changed.
type Result struct {
	Columns []types.Field
	Rows    []value.Row
	// Runs cuts Rows into consecutive runs of ties, by their lengths. The order of the runs is fixed, and
	// that within a run is not. With no ORDER BY there is at most one run.
	Runs []int
	// Unsorted, if not nil, says why the order that the query fixes is not known. There is then at most one run.
	Unsorted error
}

// Binding gives a range its row.
type Binding struct {
	Range *plan.Range
	Row   value.Row
	// padded says that an outer join found no row. Every column is then NULL.
	padded bool
}

// Interpreter evaluates plans on one database at a time. It computes a view once for each database,
// and analyses a plan once for all of them. It serves one goroutine.
type Interpreter struct {
	meter *work.Meter
	db    value.Database

	// What does not depend on the database.
	constants map[*plan.Const]value.Value
	free      map[plan.Node][]*plan.Range
	trials    map[*plan.Query][]trial

	relations  map[*plan.Relation]outcome
	subqueries map[*plan.Query]Result // those that mention no outer range
	assumed    []*plan.Constraint     // by the last call of Legal
	rounds     map[*plan.Recursion][]value.Row
	depth      int // of the function bodies being evaluated; their arguments are then in db.Params

	// guessing makes NULL of a value that cannot be told, and lets through a row whose condition is NULL.
	// Its results mean nothing. It serves to find the errors that lie beyond the first thing that cannot be told.
	guessing bool
	guesser  *Interpreter
}

type outcome struct {
	result Result
	err    error
}

// New returns an interpreter that has the empty database loaded.
func New(meter *work.Meter) *Interpreter {
	return &Interpreter{
		meter:     meter,
		constants: map[*plan.Const]value.Value{},
		free:      map[plan.Node][]*plan.Range{}, trials: map[*plan.Query][]trial{},
		relations: map[*plan.Relation]outcome{}, subqueries: map[*plan.Query]Result{},
		rounds: map[*plan.Recursion][]value.Row{},
	}
}

// Load makes db the database, which must not change while it is loaded. It returns the interpreter.
func (in *Interpreter) Load(db value.Database) *Interpreter {
	in.db, in.guesser = db, nil
	clear(in.relations)
	clear(in.subqueries)
	return in
}

// Beside returns an interpreter for another database, which shares this one's meter and what it knows of plans.
func (in *Interpreter) Beside(db value.Database) *Interpreter {
	other := New(in.meter).Load(db)
	other.constants, other.free, other.trials = in.constants, in.free, in.trials
	return other
}

// Query evaluates a query that mentions no outer range.
func (in *Interpreter) Query(q *plan.Query) (Result, error) {
	return in.outermost(func(in *Interpreter) Result { return in.statement(q) })
}

// Relation returns the rows of a view, or of a table with those of its children.
func (in *Interpreter) Relation(r *plan.Relation) (Result, error) {
	return in.outermost(func(in *Interpreter) Result { return in.relation(r) })
}

// outermost runs an evaluation. If that cannot be told, an error further on is still looked for, and comes first.
func (in *Interpreter) outermost(evaluate func(*Interpreter) Result) (result Result, err error) {
	err = work.Run(func() { result = evaluate(in) })
	if !isUntold(err) {
		return result, err
	}
	if in.guesser == nil {
		in.guesser = in.Beside(in.db)
		in.guesser.guessing = true
	}
	further := work.Run(func() { evaluate(in.guesser) })
	if further != nil && !isUntold(further) {
		return Result{}, further
	}
	return Result{}, err
}

// Expr evaluates an expression, given a row for each range that it mentions.
func (in *Interpreter) Expr(e plan.Expr, bindings ...Binding) (v value.Value, err error) {
	err = work.Run(func() { v = in.expr(e, bindings) })
	return v, err
}

// Query evaluates one query on a database.
func Query(meter *work.Meter, q *plan.Query, db value.Database) (Result, error) {
	return New(meter).Load(db).Query(q)
}

// Relation evaluates one table or view on a database.
func Relation(meter *work.Meter, r *plan.Relation, db value.Database) (Result, error) {
	return New(meter).Load(db).Relation(r)
}

// Expr evaluates one expression on a database.
func Expr(meter *work.Meter, e plan.Expr, bindings []Binding, db value.Database) (value.Value, error) {
	return New(meter).Load(db).Expr(e, bindings...)
}

// Complete returns a copy of a table's row with its generated columns filled in.
func Complete(meter *work.Meter, table *plan.Relation, row value.Row) (value.Row, error) {
	return New(meter).Complete(table, row)
}

// Legal returns nil if a database is surely a state of a schema.
func Legal(meter *work.Meter, c *catalog.Catalog, db value.Database) error {
	return New(meter).Load(db).Legal(c)
}

// scope has a row for each range that can be mentioned. A later binding hides an earlier one.
type scope []Binding

// with returns a longer scope, and leaves s as it is.
func (s scope) with(r *plan.Range, row value.Row) scope {
	return append(s[:len(s):len(s)], Binding{Range: r, Row: row})
}

func (s scope) find(r *plan.Range) *Binding {
	for i := len(s) - 1; i >= 0; i-- {
		if s[i].Range == r {
			return &s[i]
		}
	}
	return nil
}

func (in *Interpreter) freeRanges(n plan.Node) []*plan.Range {
	free, known := in.free[n]
	if !known {
		free = plan.FreeRanges(n)
		in.free[n] = free
	}
	return free
}

// counted pays for one more row of a list that has n.
func (in *Interpreter) counted(n int) {
	in.meter.Charge(2)
	if n >= maxRows {
		cannotTell("a result of so many rows")
	}
}
