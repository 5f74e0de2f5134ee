package parse

import "strings"

// Node is a node of any kind. At most one field is set.
type Node struct {
	String  *struct{ Sval string }
	Boolean *struct{ Boolval bool }
	List    *struct{ Items []Node }
	Star    *struct{} `json:"A_Star"`

	ColumnRef    *ColumnRef
	Const        *Const       `json:"A_Const"`
	Operator     *Operator    `json:"A_Expr"`
	Array        *Array       `json:"A_ArrayExpr"`
	Indirection  *Indirection `json:"A_Indirection"`
	BoolExpr     *BoolExpr
	NullTest     *NullTest
	BooleanTest  *BooleanTest
	SubLink      *SubLink
	CaseExpr     *CaseExpr
	CoalesceExpr *Arguments
	MinMaxExpr   *Arguments
	RowExpr      *Arguments
	FuncCall     *FuncCall
	TypeCast     *TypeCast

	// These are known only so that they can be refused by name and place.
	SQLValueFunction, ParamRef, CollateClause, GroupingSet, RangeTableSample *Place

	SelectStmt     *Select
	RangeVar       *RangeVar
	JoinExpr       *Join
	RangeSubselect *RangeSubselect
	RangeFunction  *RangeFunction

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
	case n.ColumnRef != nil:
		return n.ColumnRef.Location
	case n.Const != nil:
		return n.Const.Location
	case n.Operator != nil:
		return n.Operator.Location
	case n.Array != nil:
		return n.Array.Location
	case n.Indirection != nil:
		return n.Indirection.Arg.At()
	case n.BoolExpr != nil:
		return n.BoolExpr.Location
	case n.NullTest != nil:
		return n.NullTest.Location
	case n.BooleanTest != nil:
		return n.BooleanTest.Location
	case n.SubLink != nil:
		return n.SubLink.Location
	case n.CaseExpr != nil:
		return n.CaseExpr.Location
	case n.CoalesceExpr != nil:
		return n.CoalesceExpr.Location
	case n.RowExpr != nil:
		return n.RowExpr.Location
	case n.FuncCall != nil:
		return n.FuncCall.Location
	case n.TypeCast != nil:
		return n.TypeCast.Arg.At()
	case n.RangeVar != nil:
		return n.RangeVar.Location
	case n.JoinExpr != nil:
		return n.JoinExpr.Rarg.At()
	case n.RangeSubselect != nil:
		return n.RangeSubselect.Subquery.SelectStmt.At()
	}
	_, at := n.Unknown()
	return at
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

// Unknown names and places a node that has no structure here.
func (n *Node) Unknown() (name string, at int) {
	if n.MinMaxExpr != nil {
		return "GREATEST or LEAST", n.MinMaxExpr.Location
	}
	names := []string{"a value of the session, such as CURRENT_DATE,", "a parameter", "COLLATE", "ROLLUP, CUBE or GROUPING SETS", "TABLESAMPLE"}
	for i, place := range []*Place{n.SQLValueFunction, n.ParamRef, n.CollateClause, n.GroupingSet, n.RangeTableSample} {
		if place != nil {
			return names[i], place.Location
		}
	}
	return "this XML, JSON or other special form", 0
}
