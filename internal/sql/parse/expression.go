package parse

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
		Bsval   *struct{ Bsval string } // b or x, and then the digits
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
	Subscript struct {
		Slice      bool `json:"is_slice"`
		Lidx, Uidx *Node
	}
	MinMax struct {
		Arguments
		Op string
	}
	Row struct {
		Arguments
		Format string `json:"row_format"` // COERCE_IMPLICIT_CAST without the word ROW
	}
	NamedArgument struct {
		Place
		Name string
		Arg  Node
	}
	Collated struct {
		Place
		Arg      Node
		Collname Name
	}
	ValueFunction struct {
		Place
		Op     string
		Typmod int
	}
	Param struct {
		Place
		Number int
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
		Funcname    Name
		Filter      *Node  `json:"agg_filter"`
		Order       []Sort `json:"agg_order"`
		Variadic    bool   `json:"func_variadic"`
		Distinct    bool   `json:"agg_distinct"`
		Star        bool   `json:"agg_star"`
		WithinGroup bool   `json:"agg_within_group"`
		Over        *Window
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
		Setof                bool
		PctType              bool `json:"pct_type"` // Names is a column, followed by %TYPE
	}
)
