package parse

import (
	"cmp"
	"strings"
)

// Node is a node of any kind. At most one field is set.
type Node struct {
	String  *struct{ Sval string }
	Boolean *struct{ Boolval bool }
	List    *struct{ Items []Node }
	Star    *struct{} `json:"A_Star"`

	ColumnRef        *ColumnRef
	Const            *Const       `json:"A_Const"`
	Operator         *Operator    `json:"A_Expr"`
	Array            *Array       `json:"A_ArrayExpr"`
	Indirection      *Indirection `json:"A_Indirection"`
	Subscript        *Subscript   `json:"A_Indices"`
	BoolExpr         *BoolExpr
	NullTest         *NullTest
	BooleanTest      *BooleanTest
	SubLink          *SubLink
	CaseExpr         *CaseExpr
	CoalesceExpr     *Arguments
	MinMaxExpr       *MinMax
	RowExpr          *Row
	FuncCall         *FuncCall
	NamedArgExpr     *NamedArgument
	GroupingFunc     *Arguments
	TypeCast         *TypeCast
	CollateClause    *Collated
	SQLValueFunction *ValueFunction
	ParamRef         *Param

	SetToDefault, MergeSupportFunc *Place // no SELECT may have these

	SelectStmt       *Select
	RangeVar         *RangeVar
	JoinExpr         *Join
	RangeSubselect   *RangeSubselect
	RangeFunction    *RangeFunction
	RangeTableSample *Sample
	GroupingSet      *GroupingSet

	Documents
	Definitions
}

// Place is where a node starts, or where its operator stands.
type Place struct{ Location int }

// Name is a name with its qualifiers, or a list of plain names. A star is the empty string.
type Name []struct{ String struct{ Sval string } }

// Parts returns the words of the name.
func (n Name) Parts() []string {
	parts := make([]string, len(n))
	for i := range n {
		parts[i] = n[i].String.Sval
	}
	return parts
}

// Last returns the name without its qualifiers.
func (n Name) Last() string {
	if len(n) == 0 {
		return ""
	}
	return n[len(n)-1].String.Sval
}

// Schema returns the last qualifier, if there is one.
func (n Name) Schema() string { return n[:max(len(n)-1, 0)].Last() }

// Builtin returns the name of an object of pg_catalog as one word, and any other with its qualifiers.
func (n Name) Builtin() string {
	if n.Schema() == "pg_catalog" {
		return n.Last()
	}
	return strings.Join(n.Parts(), ".")
}

// At returns the location of an expression or a FROM item, or 0 if it has none.
func (n *Node) At() int {
	switch {
	case n.Indirection != nil:
		return n.Indirection.Arg.At()
	case n.TypeCast != nil:
		return n.TypeCast.Arg.At()
	case n.JoinExpr != nil:
		return n.JoinExpr.Rarg.At()
	case n.RangeSubselect != nil:
		return n.RangeSubselect.Subquery.SelectStmt.At()
	case n.RangeFunction != nil:
		return n.RangeFunction.Functions[0].List.Items[0].At()
	}
	return cmp.Or(at(n.ColumnRef), at(n.Const), at(n.Operator), at(n.Array), at(n.BoolExpr), at(n.NullTest),
		at(n.BooleanTest), at(n.SubLink), at(n.CaseExpr), at(n.CoalesceExpr), at(n.MinMaxExpr), at(n.RowExpr),
		at(n.FuncCall), at(n.NamedArgExpr), at(n.GroupingFunc), at(n.CollateClause), at(n.SQLValueFunction),
		at(n.ParamRef), at(n.SetToDefault), at(n.MergeSupportFunc), at(n.RangeVar), at(n.RangeTableSample),
		at(n.GroupingSet), n.Documents.at())
}

func (p Place) location() int { return p.Location }

// at returns the location of a node, or 0 for nil.
func at[T interface{ location() int }](node *T) int {
	if node == nil {
		return 0
	}
	return (*node).location()
}

// Literal returns the constant that an expression is, with or without casts, or nil.
func (n *Node) Literal() *Const {
	for n.TypeCast != nil {
		n = &n.TypeCast.Arg
	}
	return n.Const
}

// IsLiteral reports whether an expression has a Literal.
func (n *Node) IsLiteral() bool { return n.Literal() != nil }
