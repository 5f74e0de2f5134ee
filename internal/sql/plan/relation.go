package plan

import "github.com/nrcprove/nrcprove/internal/sql/types"

// Place is where something is declared. Lines and columns count from 1.
type Place struct {
	File         string
	Line, Column int
}

// RelationKind is the sort of a relation.
type RelationKind uint8

// The kinds of relation.
const (
	Table RelationKind = iota
	View
	Materialized // taken to be fresh
)

// Relation is a table or a view. A statement that alters it changes it in place. Once a schema is read, nothing does.
// A range over it has just its columns, in their order.
type Relation struct {
	Kind         RelationKind
	Schema, Name string
	SQL          string // the name by which a query finds it: quoted, and qualified where it must be
	Place        Place
	Columns      []*Column
	// Row is the row that constraints and generated columns speak of.
	Row *Range
	// RowType is the composite type of its rows.
	RowType *types.Def
	// Query defines a view, and has an output for each column. It is nil for a table.
	// If the view's text could not be resolved, it selects from an Unread.
	Query       *Query
	Constraints []*Constraint
	// Parents are the tables that it inherits from or is a partition of, and Children the reverse. Reading
	// a table reads its children's rows too, and every constraint that is not Doubtful holds of all those
	// rows. ONLY is an Unread.
	Parents, Children []*Relation
	Partitioned       bool // it stores no rows of its own. Each partition has a Check for its bounds.
	// Doubts are reasons why a database that meets all the constraints may still not be a state of this relation.
	Doubts []Doubt
	// Triggered says that a trigger or a rule may act on an INSERT, so a script must switch them off.
	Triggered bool
	// StandsFor is set for a view that says what a role gets under the name of another relation.
	// It may have fewer columns.
	StandsFor *Relation
}

// Doubt is something in the input whose effect is not known.
type Doubt struct {
	What  string // such as "the DO block"
	Place Place
}

// Column is a column of a relation. That it is NOT NULL is a Constraint.
type Column struct {
	Name      string
	Type      types.Type
	Generated Expr // over Relation.Row, with the cast to Type
	Identity  bool // GENERATED ALWAYS AS IDENTITY
	Place     Place
	// NoDefault says that an INSERT which omits the column surely stores NULL: neither it nor its domain has a default.
	NoDefault bool
}

// ConstraintKind is the sort of a constraint.
type ConstraintKind uint8

// The kinds of constraint, each with the fields that it uses.
const (
	NotNull    ConstraintKind = iota // Columns has the one column, whose value itself is not NULL
	Check                            // Condition is not false
	Unique                           // no two rows that meet Condition have equal Keys; Primary, NullsEqual
	ForeignKey                       // Columns, Target, TargetColumns, Equals, MatchFull
	Exclude                          // no two rows that meet Condition make all of Conflicts true, as Row and Other
	Computable                       // Keys raise no error on a row that meets Condition, as an index needs
	Unfollowed                       // it could not be resolved; it bears on Columns, or on all if there are none
)

// Constraint is a condition on the rows of a relation. Its expressions are over Relation.Row.
// A table also has a NotNull and a Check for each such constraint of a column's domain. Those of
// domains inside arrays and composite values are Unfollowed, if no Check can state them.
type Constraint struct {
	Kind  ConstraintKind
	Name  string
	Label string // how a message names it, such as "PRIMARY KEY on singer (id)"
	Place Place
	// Doubtful says that stored rows may break it: it is NOT VALID, or not immutable, or code that could not be read
	// may have dropped it. A proof may not assume it, but a counterexample must meet it.
	// One that is NOT ENFORCED is not listed.
	Doubtful bool
	// These say where it comes from. They change no meaning, but the formulas of saved proofs show them.
	Copied bool       // from a parent, by LIKE, or from the bounds of a partition
	Domain *types.Def // the domain whose constraint it states

	Columns       []int
	Condition     Expr // nil for every row
	Keys          []Expr
	Primary       bool // its columns have NotNull constraints too
	Deferrable    bool // a GROUP BY of such a primary key does not fix the other columns
	NullsEqual    bool // NULLS NOT DISTINCT
	Target        *Relation
	TargetColumns []int
	Equals        []Expr // for each column, the test that a row of Target.Row's shape, called Other, matches it
	MatchFull     bool
	Refers        bool // it is an Unfollowed foreign key, which NULLs in its Columns meet as they meet any other
	Outside       bool // it Refers to a table that the input does not define
	Other         *Range
	Conflicts     []Expr
}
