package plan

import "github.com/nrcprove/nrcprove/internal/sql/types"

// Query is one SELECT block. Its parts apply in the order of the fields. A set operation
// or a VALUES list is a Query that selects every column of one Range, which has no alias.
type Query struct {
	From       []From // each may mention the ranges of those before it
	Where      Expr   // nil for none, as are the other parts
	Grouping   *Grouping
	Having     Expr
	Windows    *Windows
	Expansions []*Range // the set-returning calls of the select list, innermost first; each Source is a *Calls
	Outputs    []Output
	Distinct   bool
	DistinctOn []Expr
	Order      []SortKey
	Offset     Expr
	Limit      Expr
	WithTies   bool
}

// Output is a column of a query.
type Output struct {
	Name  string
	Value Expr
}

// SortKey is an item of an ORDER BY. It sorts by the default order of its value's type and collation.
type SortKey struct {
	Value      Expr
	Descending bool
	NullsFirst bool
	Using      *Function // an operator that is neither of the type's own < and >
}

// From is an item of a FROM list: a *Range or a *Join.
type From interface {
	Node
	from()
}

// Range is a variable for the rows of a source.
type Range struct {
	Alias   string
	Columns []types.Field // with their names as the query sees them
	Source  Source        // nil in a Grouping or a Windows, and for the row that a constraint speaks of
}

// JoinKind says which sides of a join are kept when they have no match.
type JoinKind uint8

// The kinds of join.
const (
	Inner JoinKind = iota
	Left
	Right
	Full
)

// Join joins two items. Right may mention the ranges of Left. A column that USING
// merges is no new column: it is written out as one of the two, or as their Coalesce.
type Join struct {
	Kind        JoinKind
	Left, Right From
	On          Expr     // nil for a cross join
	Using       []string // how On was written, if by USING or NATURAL; it has an equality for each name
}

// Source is where a range's rows come from: a *Relation, *Query, *SetOp, *Values, *Calls, *With, *Recursion,
// *Previous or *Unread.
type Source interface {
	Node
	source()
}

// SetOpKind names a set operation.
type SetOpKind uint8

// The set operations.
const (
	Union SetOpKind = iota
	Intersect
	Except
)

// SetOp is a set operation. The outputs of both sides have the types of the range's columns.
type SetOp struct {
	Kind        SetOpKind
	All         bool
	Left, Right *Query
}

// Values is a list of rows.
type Values struct{ Rows [][]Expr }

// Calls runs its items side by side, as ROWS FROM does, and pads the shorter ones with NULLs.
// An item that is not a set-returning Call gives one row.
type Calls struct {
	Items      []CallItem
	Ordinality bool // the range has a last column that counts from 1
}

// CallItem gives one column, or if Spread is set, one for each field of its composite type.
type CallItem struct {
	Value  Expr
	Spread bool
}

// With is a query that WITH names. All the ranges that read it share it. Its ranges are bound only here.
type With struct {
	Name   string
	Query  *Query
	Inline bool // NOT MATERIALIZED: each use may be computed anew. Otherwise all see the same rows.
}

// Recursion is a recursive query of a WITH. All the ranges that read it share it.
type Recursion struct {
	Name        string
	Columns     []types.Field
	All         bool
	Start, Step *Query // Step reads the rows of the last round through a Previous
}

// Previous is the rows that the last round of a recursion added.
type Previous struct{ Of *Recursion }

// Unread is a source whose meaning is not followed, such as a sample, XMLTABLE, a sequence, a system
// table, a table read with its system columns, or a relation that the input does not define.
type Unread struct {
	What string // for messages
	// Template is its SQL, in which $1, $2, … stand for Args, and $$ for a dollar sign. It has no alias.
	// Two sources with the same template and arguments are the same source.
	Template   string
	Args       []Expr
	Reads      Reads
	Volatility Volatility
}

// Grouping groups the rows of a query. Its Range has a column for each key, then for each aggregate, then for each
// mask. The parts of the query that come after it mention that Range, and none of the FROM list.
type Grouping struct {
	Range *Range
	Keys  []Expr
	// Implied counts the last keys, which were not written: the query reads them, and a primary key that is
	// grouped by fixes them.
	Implied int
	// Sets has the grouping sets, as positions in Keys. It is nil for the one set of all the keys.
	// An empty set gives a row even if there are no rows.
	Sets       [][]int
	Aggregates []*Aggregate
	Masks      [][]int // the arguments of each GROUPING(…), as positions in Keys
}

// Aggregate is a call of an aggregate, or of a window function.
type Aggregate struct {
	Func     *Function
	Args     []Expr // none for count(*); the direct arguments if WithinGroup
	Distinct bool
	Order    []SortKey
	// WithinGroup says that the values of Order are what is aggregated.
	WithinGroup bool
	Filter      Expr
	Result      types.Type
}

// Windows gives each row of a query the results of its window calls, as the columns of Range.
type Windows struct {
	Range *Range
	Calls []*WindowCall
}

// WindowCall is a call with OVER.
type WindowCall struct {
	Aggregate
	Partition []Expr
	Sort      []SortKey
	Frame     Frame
}

// Frame is the rows that a window call sees. With none written, it is by range, from UnboundedPreceding to CurrentRow.
type Frame struct {
	Unit       FrameUnit
	Start, End Bound
	Exclude    Exclusion
}

// FrameUnit is what a frame's offsets count.
type FrameUnit uint8

// The units of a frame.
const (
	ByRange FrameUnit = iota
	ByRows
	ByGroups
)

// Bound is one end of a frame.
type Bound struct {
	Kind   BoundKind
	Offset Expr // for Preceding and Following
}

// BoundKind is the sort of a Bound.
type BoundKind uint8

// The ends of a frame.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Exclusion is what a frame leaves out.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNothing Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

func (*Range) from() {}
func (*Join) from()  {}

func (*Relation) source()  {}
func (*Query) source()     {}
func (*SetOp) source()     {}
func (*Values) source()    {}
func (*Calls) source()     {}
func (*With) source()      {}
func (*Recursion) source() {}
func (*Previous) source()  {}
func (*Unread) source()    {}

// Columns returns the names and types of a query's outputs.
func (q *Query) Columns() []types.Field {
	columns := make([]types.Field, len(q.Outputs))
	for i, o := range q.Outputs {
		columns[i] = types.Field{Name: o.Name, Type: o.Value.Type()}
	}
	return columns
}

// GroupingSets returns the grouping sets, even if there is just one.
func (g *Grouping) GroupingSets() [][]int {
	if g.Sets != nil {
		return g.Sets
	}
	all := make([]int, len(g.Keys))
	for i := range all {
		all[i] = i
	}
	return [][]int{all}
}
