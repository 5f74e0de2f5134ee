package parse

import (
	"slices"
	"strings"
)

// The nodes of queries.
type (
	Select struct {
		DistinctClause          []map[string]Place // by kind, even one that Node omits; one empty map for plain DISTINCT
		IntoClause              *struct{}
		TargetList              []struct{ ResTarget Target }
		FromClause, GroupClause []Node
		WhereClause             *Node
		HavingClause            *Node
		ValuesLists             []Node
		WindowClause            []struct{ WindowDef Place }
		SortClause              []Sort
		LimitOffset, LimitCount *Node
		WithClause              *With
		Op                      string
		All                     bool
		Larg, Rarg              *Select
	}
	Target struct {
		Place
		Name string
		Val  Node
	}
	Sort struct{ SortBy struct{ Node Node } }
	With struct {
		Place
		Recursive bool
		Ctes      []struct{ CommonTableExpr CommonTable }
	}
	CommonTable struct {
		Place
		Ctename       string
		Aliascolnames Name
		Ctequery      Node
	}
	RangeVar struct {
		Place
		Schemaname, Relname string
		Inh                 bool   // false after ONLY
		Relpersistence      string // "t" after TEMPORARY
		Alias               *Alias
	}
	Alias struct {
		Aliasname string
		Colnames  Name
	}
	Join struct {
		Jointype    string
		IsNatural   bool
		Larg, Rarg  Node
		UsingClause Name
		UsingAlias  *Alias `json:"join_using_alias"`
		Quals       *Node
		Alias       *Alias
	}
	RangeSubselect struct {
		Lateral  bool
		Subquery Node
		Alias    *Alias
	}
	RangeFunction struct {
		Ordinality bool
		Functions  []Node // each a list of a call and its column definitions
		Alias      *Alias
		Coldeflist []Node
	}
)

// At returns a location near the start of the query.
func (s *Select) At() int {
	switch {
	case s.Larg != nil:
		return s.Larg.At()
	case len(s.TargetList) > 0:
		return s.TargetList[0].ResTarget.Location
	case len(s.ValuesLists) > 0:
		return s.ValuesLists[0].List.Items[0].At()
	}
	return 0
}

// Plannable reports whether a join is not FULL, or has a condition that is constant or demands an equality.
// PostgreSQL accepts any other in a view, and raises an error when the view is read.
func (j *Join) Plannable() bool {
	var suits func(n *Node) bool
	suits = func(n *Node) bool {
		if n.BoolExpr != nil && n.BoolExpr.Boolop == "AND_EXPR" {
			return slices.ContainsFunc(n.Operands(), suits)
		}
		e := n.Operator
		return e != nil && e.Kind == "AEXPR_OP" && e.Name.Last() == "=" && e.Lexpr != nil && !e.Lexpr.IsLiteral() && !e.Rexpr.IsLiteral()
	}
	if j.Jointype != "JOIN_FULL" || j.Quals == nil || j.Quals.IsLiteral() {
		return true
	}
	e := j.Quals.Operator
	return e != nil && e.Lexpr != nil && e.Lexpr.IsLiteral() && e.Rexpr.IsLiteral() || suits(j.Quals)
}

// MayEndInEscape reports whether the operator is a kind of LIKE whose pattern may end in a backslash, which is an error.
func (e *Operator) MayEndInEscape() bool {
	if !strings.Contains(e.Name.Last(), "~~") {
		return false
	}
	var risky func(pattern *Node) bool
	risky = func(pattern *Node) bool {
		switch o := pattern.Operator; {
		case pattern.TypeCast != nil:
			return risky(&pattern.TypeCast.Arg)
		case pattern.Array != nil:
			return slices.ContainsFunc(pattern.Operands(), risky)
		case o != nil && o.Name.Last() == "||":
			return risky(o.Rexpr)
		}
		c := pattern.Const
		return c == nil || c.Sval != nil && (c.Sval.Sval == "" || strings.HasSuffix(c.Sval.Sval, `\`))
	}
	return risky(e.Rexpr)
}

// The nodes of expressions.
type (
	ColumnRef struct {
		Place
		Fields Name
	}
	Const struct {
		Place
		Isnull  bool
		Ival    *struct{ Ival int }
		Fval    *struct{ Fval string }
		Sval    *struct{ Sval string }
		Boolval *struct{ Boolval bool }
	}
	Operator struct {
		Place
		Kind         string
		Name         Name
		Lexpr, Rexpr *Node
	}
	Array struct {
		Place
		Elements []Node
	}
	Indirection struct {
		Arg         Node
		Indirection []Node
	}
	Arguments struct {
		Place
		Args []Node
	}
	BoolExpr struct {
		Arguments
		Boolop string
	}
	NullTest struct {
		Place
		Arg          Node
		Nulltesttype string
	}
	BooleanTest struct {
		Place
		Arg          Node
		Booltesttype string
	}
	SubLink struct {
		Place
		SubLinkType string
		Testexpr    *Node
		OperName    Name
		Subselect   Node
	}
	CaseExpr struct {
		Place
		Arg, Defresult *Node
		Args           []struct{ CaseWhen struct{ Expr, Result Node } }
	}
	FuncCall struct {
		Arguments
		Funcname Name
		Filter   *Node  `json:"agg_filter"`
		Order    []Sort `json:"agg_order"`
		Variadic bool   `json:"func_variadic"`
		Distinct bool   `json:"agg_distinct"`
		Over     *struct{}
	}
	TypeCast struct {
		Place
		Arg      Node
		TypeName TypeName
	}
	TypeName struct {
		Place
		Names                Name
		Typmods, ArrayBounds []Node
	}
)
