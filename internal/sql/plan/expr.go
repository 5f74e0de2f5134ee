package plan

import "github.com/nrcprove/nrcprove/internal/sql/types"

// Expr is a typed expression. Each is a pointer to one of the types in this file.
type Expr interface {
	Node
	Type() types.Type
}

// ColumnRef is a column of a range. A whole row is a Row of these.
type ColumnRef struct {
	Range *Range
	Index int
}

// Const is a constant whose value depends on no setting. A literal that does, such as 'now' or a timestamptz
// with no offset, is a Cast of a text constant, which is Stable; in a view or a constraint it is a Frozen.
type Const struct {
	Result types.Type
	Null   bool
	Text   string // valid input for the type, as it was written. A Boolean is true or false.
	Typed  bool   // a string or a NULL that was written with a cast. That changes no meaning.
}

// Frozen is a literal whose value was fixed by the clock or the settings when its view or constraint was made.
// Only its address tells which value it is.
type Frozen struct {
	Result types.Type
	Text   string
}

// Param is $Number. It has one type throughout a statement.
type Param struct {
	Result types.Type
	Number int
}

// Call applies a function or an operator. Only an item of Calls may be a call that returns a set.
// Defaults are filled in and named arguments put in order.
// Variadic arguments are listed one by one, unless Variadic is set.
type Call struct {
	Func     *Function
	Args     []Expr
	Result   types.Type
	Variadic bool // the last argument is an array that was marked VARIADIC
	// Collation is the one under which the function compares or folds texts; nil for the default one.
	Collation *types.Collation
}

// Cast converts a value to another type, or to other modifiers. COLLATE is a Cast that changes only the collation.
type Cast struct {
	Arg        Expr
	Result     types.Type
	Implicit   bool      // it was not written
	Assignment bool      // it stores a value, so a text that is too long is an error and is not cut
	Func       *Function // set only if the conversion is the input's own, or involves a foreign type
	Volatility Volatility
}

// Connective is AND, OR or NOT.
type Connective uint8

// The connectives.
const (
	And Connective = iota
	Or
	Not
)

// Spelling tells how a condition was written. It changes no meaning.
type Spelling uint8

// The spellings. Their negations are spelled alike: NOT IN is an And of <>, and NOT BETWEEN an Or of < and >.
const (
	Plainly   Spelling = iota
	AsIn               // an Or of =, all with the same left operand
	AsBetween          // an And of >= and <=
	AsRows             // a comparison of two row constructors, written out field by field
)

// Logic is a connective of three-valued logic. And of nothing is true, and Or of nothing is false.
type Logic struct {
	Op       Connective
	Args     []Expr
	Spelling Spelling
}

// Predicate is the test of an Is.
type Predicate uint8

// The predicates. None gives NULL.
const (
	// IsNull and IsNotNull look at the fields of a composite value: all must be NULL, or none.
	IsNull Predicate = iota
	IsNotNull
	IsTrue
	IsNotTrue
	IsFalse
	IsNotFalse
)

// Is tests a value. IS UNKNOWN is IsNull.
type Is struct {
	Arg  Expr
	Test Predicate
}

// Differs is IS DISTINCT FROM, on the two arguments of an equality.
type Differs struct{ Equal *Call }

// NullIf is NULLIF, on the two arguments of an equality.
type NullIf struct{ Equal *Call }

// Case is CASE. One with an operand is written out with equalities that share it.
type Case struct {
	Arms   []Arm
	Else   Expr // never nil
	Simple bool // it was written with an operand
	Result types.Type
}

// Arm is WHEN … THEN ….
type Arm struct{ When, Then Expr }

// Coalesce is its first argument that is not NULL.
type Coalesce struct {
	Args   []Expr
	Result types.Type
}

// Extreme is GREATEST or LEAST. It skips NULLs.
type Extreme struct {
	Greatest bool
	Args     []Expr
	Result   types.Type
}

// Row makes a value of a composite type. A whole row is NULL, and not a row of NULLs, where an outer
// join pads its range.
type Row struct {
	Fields []Expr
	Result types.Type
	Whole  *Range // set if it was written as the range's name
}

// Field is a field of a composite value.
type Field struct {
	Arg   Expr
	Index int
}

// Array is ARRAY[…]. If the items are arrays, it has one more dimension than they do.
type Array struct {
	Items  []Expr
	Result types.Type
}

// Quantified is ANY or ALL, over a subquery or an array; IN over a subquery is ANY. Test mentions Over, and
// the results for Over's rows are joined by OR, or by AND if All is set.
type Quantified struct {
	All bool
	// Over has a *Query as its Source, or none if Array is set: it then has one column, for each element.
	Over  *Range
	Array Expr // if it is NULL, so is the result
	Test  Expr // an operator with a column of Over, perhaps cast, on its right; or a comparison of rows
}

// SubqueryKind says how a query is used as a value.
type SubqueryKind uint8

// The uses of a subquery.
const (
	Exists  SubqueryKind = iota
	Scalar               // NULL with no row, and an error with two
	Collect              // ARRAY(SELECT …)
)

// Subquery is a query that is used as a value.
type Subquery struct {
	Kind   SubqueryKind
	Query  *Query
	Result types.Type
}

func boolean() types.Type { return types.Builtin("bool") }

func (e *ColumnRef) Type() types.Type { return e.Range.Columns[e.Index].Type }
func (e *Const) Type() types.Type     { return e.Result }
func (e *Frozen) Type() types.Type    { return e.Result }
func (e *Param) Type() types.Type     { return e.Result }
func (e *Call) Type() types.Type      { return e.Result }
func (e *Cast) Type() types.Type      { return e.Result }
func (*Logic) Type() types.Type       { return boolean() }
func (*Is) Type() types.Type          { return boolean() }
func (*Differs) Type() types.Type     { return boolean() }
func (e *NullIf) Type() types.Type    { return e.Equal.Args[0].Type() }
func (e *Case) Type() types.Type      { return e.Result }
func (e *Coalesce) Type() types.Type  { return e.Result }
func (e *Extreme) Type() types.Type   { return e.Result }
func (e *Row) Type() types.Type       { return e.Result }
func (e *Field) Type() types.Type     { return e.Arg.Type().Plain().Fields[e.Index].Type }
func (e *Array) Type() types.Type     { return e.Result }
func (*Quantified) Type() types.Type  { return boolean() }
func (e *Subquery) Type() types.Type  { return e.Result }
