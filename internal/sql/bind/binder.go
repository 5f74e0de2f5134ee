package bind

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// PostgreSQL's own limits. They also keep our loops short.
const (
	maxStoredColumns = 1600 // of a column definition list
	maxColumns       = 1664 // of a select list or a row
	maxJoinedColumns = 32767
	maxGroupingSets  = 4096
	maxCube          = 12
	maxMask          = 31 // arguments of GROUPING
	maxDimensions    = 6
)

// What the meter is charged.
const (
	nodeSteps     work.Steps = 8    // a node allocates a little
	overloadSteps work.Steps = 512  // a name may have dozens of overloads
	errorSteps    work.Steps = 2048 // the excerpt scans a line that may be long
)

// Binder binds the parts of one statement. Its errors are a *source.Error, or the meter's.
type Binder struct {
	Meter     *work.Meter
	Scope     plan.Scope
	Statement *parse.Statement
	// Stored says that the statement makes a view or a constraint, so its literals that depend on the clock or
	// on the settings are frozen.
	Stored bool
	// ArgTypes are the types of $1, $2, …. If it is nil and Stored is not set, they are inferred.
	ArgTypes []types.Type
	// ArgNames are the names of a function's arguments, which may be qualified by Function.
	ArgNames []string
	Function string

	typer         typing.Typer
	constructed   map[*plan.Row]bool // written with ROW, or converted field by field
	params        map[int]*parameter
	places        map[plan.Expr]int // where each column was mentioned
	frozen        map[string][]*plan.Frozen
	depths        map[plan.Source]int       // of the level that names each query of a WITH
	sublinkNames  map[*parse.SubLink]string // what each subquery calls the column that it makes
	barriers      []string                  // the constructs around this point in which a recursion may not read itself
	inexpressible string                    // something valid that was met, and that no plan can say
}

// Text parses and binds one SELECT. If params is nil, the types of its parameters are inferred.
func Text(meter *work.Meter, scope plan.Scope, name, text string, params []types.Type) (*plan.Query, error) {
	script, err := parse.Parse(meter.Context(), name, []byte(text))
	if err != nil {
		return nil, err
	}
	statement, err := onlySelect(script, name)
	if err != nil {
		return nil, err
	}
	b := Binder{Meter: meter, Scope: scope, Statement: statement, ArgTypes: params}
	return b.Select(statement.SelectStmt)
}

// Select binds a query.
func (b *Binder) Select(s *parse.Select) (q *plan.Query, err error) {
	err = b.run(func() {
		bound := b.query(s, nil)
		b.checkParams()
		if b.inexpressible != "" {
			bound = unfollowed(bound, b.inexpressible)
		}
		if b.Stored {
			bound = b.freezer().Query(bound)
		}
		q = bound
	})
	return q, err
}

// Expr binds an expression over some rows, each of which is named by its alias. It may have no aggregate,
// window call, set-returning call or subquery. A literal may be left with the type unknown.
func (b *Binder) Expr(n *parse.Node, rows ...*plan.Range) (e plan.Expr, err error) {
	err = b.run(func() {
		l := b.newLevel(nil)
		l.clause = inDefinition
		for _, row := range rows {
			l.visible = append(l.visible, entry{item: b.rowItem(row)})
		}
		e = b.Freeze(l.expr(n))
	})
	return e, err
}

// Type resolves the name of a type.
func (b *Binder) Type(name *parse.TypeName) (t types.Type, err error) {
	err = b.run(func() { t = b.typeNamed(name) })
	return t, err
}

func (b *Binder) run(do func()) error {
	if b.params == nil {
		b.params = map[int]*parameter{}
	}
	b.places, b.depths, b.barriers = map[plan.Expr]int{}, map[plan.Source]int{}, nil
	b.sublinkNames, b.inexpressible = map[*parse.SubLink]string{}, ""
	b.typer, b.constructed = typing.New(b.Scope), map[*plan.Row]bool{} // the scope may have changed since the last run
	return work.Run(do)
}

func (b *Binder) failf(at int, format string, args ...any) {
	b.Meter.Charge(errorSteps)
	work.Stop(b.Statement.Errorf(at, format, args...))
}

// check gives a place to an error of package typing.
func (b *Binder) check(at int, err error) {
	if err != nil {
		b.failf(at, "%v", err)
	}
}

func (b *Binder) charge(nodes int) { b.Meter.Charge(nodeSteps * work.Steps(nodes)) }
