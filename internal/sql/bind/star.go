package bind

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// star returns the columns that *, t.* or (x).* stands for. It reports whether the node is one of those.
func (l *level) star(n *parse.Node) ([]column, bool) {
	if e := n.Indirection; e != nil && e.Indirection[len(e.Indirection)-1].Star != nil {
		return l.fields(l.indirection(&e.Arg, e.Indirection[:len(e.Indirection)-1]), n.At()), true
	}
	if n.ColumnRef == nil || n.ColumnRef.Fields.Last() != "" {
		return nil, false
	}
	parts, at := n.ColumnRef.Fields.Parts(), n.ColumnRef.Location
	if len(parts) > 1 {
		owner, it := l.findItem(parts[:len(parts)-1], at)
		if it == nil {
			return l.fields(l.qualifiedArgument(parts, at), at), true
		}
		return owner.shownColumns(it, at), true
	}
	if len(l.visible) == 0 {
		l.failf(at, "SELECT * with no tables specified is not valid")
	}
	var all []column
	for _, e := range l.visible {
		if !e.qualifiedOnly {
			all = append(all, l.shownColumns(e.item, at)...)
		}
	}
	return all, true
}

// expanded binds the items of a row, with their stars written out.
func (l *level) expanded(list []parse.Node) (values []plan.Expr) {
	for i := range list {
		columns, isStar := l.star(&list[i])
		if !isStar {
			values = append(values, l.expr(&list[i]))
		}
		for _, c := range columns {
			values = append(values, c.value)
		}
		if len(values) > maxColumns {
			l.failf(list[i].At(), "a row can have at most %d entries", maxColumns)
		}
	}
	return values
}

// selectList binds a select list. Its literals may still have no type.
func (l *level) selectList(s *parse.Select) (outputs []plan.Output) {
	defer l.enter(inSelectList)()
	for i := range s.TargetList {
		target := &s.TargetList[i].ResTarget
		columns, isStar := l.star(&target.Val)
		if !isStar {
			columns = []column{{name: target.Name, value: l.expr(&target.Val)}}
			if target.Name == "" {
				columns[0].name = l.outputName(&target.Val)
			}
		}
		for _, c := range columns {
			outputs = append(outputs, plan.Output{Name: c.name, Value: c.value})
		}
		if len(outputs) > maxColumns {
			l.failf(target.Location, "target lists can have at most %d entries", maxColumns)
		}
	}
	return outputs
}

// outputName returns the name that PostgreSQL gives to the column of an expression, which has been bound.
func (b *Binder) outputName(n *parse.Node) string {
	if name, _ := b.figureName(n); name != "" {
		return name
	}
	return "?column?"
}

// figureName also reports whether the name is firm. That of a type, or "case", gives way to a cast around it.
func (b *Binder) figureName(n *parse.Node) (name string, firm bool) {
	switch {
	case n.ColumnRef != nil:
		fields := n.ColumnRef.Fields
		name = fields.Last()
		if name == "" {
			name = fields.Schema()
		}
	case n.Indirection != nil:
		for _, step := range n.Indirection.Indirection {
			if step.String != nil {
				name = step.String.Sval
			}
		}
		if name == "" {
			return b.figureName(&n.Indirection.Arg)
		}
	case n.TypeCast != nil:
		name, firm = b.figureName(&n.TypeCast.Arg)
		if !firm {
			return n.TypeCast.TypeName.Names.Last(), false
		}
	case n.CaseExpr != nil:
		if n.CaseExpr.Defresult != nil {
			name, firm = b.figureName(n.CaseExpr.Defresult)
		}
		if !firm {
			return "case", false
		}
	case n.CollateClause != nil:
		return b.figureName(&n.CollateClause.Arg)
	case n.SubLink != nil:
		name = b.sublinkNames[n.SubLink]
	case n.FuncCall != nil:
		name = n.FuncCall.Funcname.Last()
	default:
		name = strings.ToLower(keywordOf(n))
	}
	return name, name != ""
}

// keywordOf returns the keyword of an expression that is written like a call or a constant, or "".
func keywordOf(n *parse.Node) string {
	switch {
	case n.Operator != nil && n.Operator.Kind == "AEXPR_NULLIF":
		return "NULLIF"
	case n.GroupingFunc != nil:
		return "GROUPING"
	case n.Array != nil:
		return "ARRAY"
	case n.RowExpr != nil:
		return "ROW"
	case n.CoalesceExpr != nil:
		return "COALESCE"
	case n.MinMaxExpr != nil:
		return strings.TrimPrefix(n.MinMaxExpr.Op, "IS_")
	case n.SQLValueFunction != nil:
		return strings.TrimSuffix(strings.TrimPrefix(n.SQLValueFunction.Op, "SVFOP_"), "_N")
	case n.XMLExpr != nil && n.XMLExpr.Op != "IS_DOCUMENT":
		return strings.TrimPrefix(n.XMLExpr.Op, "IS_")
	case n.XMLSerialize != nil:
		return "XMLSERIALIZE"
	case n.JSONObject != nil:
		return "JSON_OBJECT"
	case n.JSONArray != nil, n.JSONArrayQuery != nil:
		return "JSON_ARRAY"
	case n.JSONObjectAgg != nil:
		return "JSON_OBJECTAGG"
	case n.JSONArrayAgg != nil:
		return "JSON_ARRAYAGG"
	case n.JSONParse != nil:
		return "JSON"
	case n.JSONSerialize != nil:
		return "JSON_SERIALIZE"
	case n.JSONScalar != nil:
		return "JSON_SCALAR"
	case n.JSONQuery != nil:
		return strings.TrimSuffix(n.JSONQuery.Op, "_OP")
	}
	return ""
}
