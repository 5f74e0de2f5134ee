package translate

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// block is a query whose literals may still lack a type: the values, for each choice of the binders that passes the test.
type block struct {
	binders []nrc.Binder
	test    *nrc.Expr
	names   []string
	values  []value
	keys    []key // nil if it may return a row twice
}

// settle makes a table of a query.
func (t *translator) settle(b block) table {
	for i, v := range b.values {
		if b.values[i] = t.typed(v); v.typ != nil && v.typ.Any(func(u *layout.Type) bool { return u.Kind == layout.Scalar && u.Elem != nil }) {
			t.refuse(v.at, "the text of a JSON value, without a cast to its own type,")
		}
	}
	t.meter.Charge(work.Steps(16 * len(b.values)))
	row := rowOf("", b.names, b.values)
	return table{comprehension(row.term, b.binders, b.test), row.typ, b.keys}
}

// scan is the inverse of settle.
func (t *translator) scan(tb table) block {
	binders, columns := tb.open("r")
	b := block{binders: binders, test: truth(true), keys: tb.keys}
	for _, c := range columns {
		b.names, b.values = append(b.names, c.name), append(b.values, c.value)
	}
	return b
}

func (t *translator) selection(s *parse.Select, outer *scope) block {
	for _, limit := range []*parse.Node{s.LimitCount, s.LimitOffset} {
		if limit != nil && (limit.Const == nil || !limit.Const.Isnull) {
			t.refuse(limit.At(), "LIMIT, OFFSET or FETCH")
		}
	}
	if s.WithClause != nil {
		outer = t.with(s.WithClause, outer)
	}
	switch {
	case s.Larg != nil:
		return t.setOperation(s, outer)
	case len(s.ValuesLists) > 0:
		return t.valuesList(s, outer)
	}
	b := t.simpleSelect(s, outer)
	if len(s.DistinctClause) > 0 {
		for _, on := range s.DistinctOn() {
			t.refuse(on.At(), "DISTINCT ON")
		}
		for i, v := range b.values {
			b.values[i] = t.typed(v)
			t.needDeduplication(b.values[i].typ, v.at, "DISTINCT")
		}
		b.keys = append(b.keys, everyColumn(len(b.values)))
	}
	return b
}

func (t *translator) with(w *parse.With, outer *scope) *scope {
	if w.Recursive {
		t.refuse(w.Location, "WITH RECURSIVE")
	}
	in := &scope{parent: outer, tables: map[string]table{}}
	for _, entry := range w.Ctes {
		cte := entry.CommonTableExpr
		if cte.Ctequery.SelectStmt == nil {
			t.refuse(cte.Location, "WITH that changes data")
		}
		in.tables[cte.Ctename] = t.settle(t.renamed(t.selection(cte.Ctequery.SelectStmt, in), cte.Aliascolnames.Parts(), cte.Location))
	}
	return in
}

func (t *translator) renamed(b block, names []string, at int) block {
	if copy(b.names, names) < len(names) {
		t.failf(at, "the query has %d columns, but %d names are given", len(b.names), len(names))
	}
	return b
}

// alike returns the sets of some queries, at the one type of rows that holds them all.
func (t *translator) alike(at int, blocks ...block) ([]*nrc.Expr, *layout.Type) {
	fields := make([]layout.Field, len(blocks[0].names))
	for _, b := range blocks {
		if len(b.values) != len(fields) {
			t.failf(at, "got %d columns, want %d", len(b.values), len(fields))
		}
	}
	for i, name := range blocks[0].names {
		column := make([]value, len(blocks))
		for j, b := range blocks {
			column[j] = b.values[i]
		}
		column, fields[i].Type = t.unify(at, column...)
		for j, b := range blocks {
			b.values[i], fields[i].Name = column[j], name
		}
	}
	row, sets := layout.RowOf("", fields), make([]*nrc.Expr, len(blocks))
	for j, b := range blocks {
		t.meter.Charge(work.Steps(16 * len(fields)))
		sets[j] = comprehension(rowTerm(b.values, row), b.binders, b.test)
	}
	return sets, row
}

func (t *translator) setOperation(s *parse.Select, outer *scope) block {
	left, right, at, name := t.selection(s.Larg, outer), t.selection(s.Rarg, outer), s.Rarg.At(), s.Op[len("SETOP_"):]
	sets, row := t.alike(at, left, right)
	result := table{row: row}
	switch name {
	case "UNION":
		if result.set = nrc.Union(sets[0], sets[1]); !s.All {
			t.needDeduplication(row, at, name)
		}
	case "INTERSECT":
		t.needEquality(row, at, name)
		result.set, result.keys = nrc.Intersect(sets[0], sets[1]), slices.Concat(left.keys, right.keys)
	default:
		if t.needEquality(row, at, name); s.All && left.keys == nil {
			t.refuse(at, "EXCEPT ALL, which counts duplicates,")
		}
		result.set, result.keys = nrc.Minus(sets[0], sets[1]), slices.Clip(left.keys)
	}
	if !s.All {
		result.keys = append(result.keys, everyColumn(len(row.Fields)))
	}
	return t.scan(result)
}

func (t *translator) valuesList(s *parse.Select, outer *scope) block {
	blocks := make([]block, len(s.ValuesLists))
	for i, list := range s.ValuesLists {
		blocks[i] = block{test: truth(true), values: t.expanded(list.List.Items, &scope{parent: outer})}
	}
	for i := range blocks[0].values {
		blocks[0].names = append(blocks[0].names, "column"+strconv.Itoa(i+1))
	}
	if entries := sortedBy(s, blocks[0].names); len(entries) > 0 {
		t.refuse(entries[0].At(), "ORDER BY an expression, after VALUES,")
	}
	sets, row := t.alike(s.At(), blocks...)
	result := table{set: nrc.Set(row.NRC()), row: row}
	for _, set := range sets {
		result.set.Args = append(result.set.Args, set.Args[0])
	}
	if len(sets) == 1 {
		result.keys = []key{{}}
	}
	return t.scan(result)
}

// expand returns the columns that one entry of a select list gives.
func (t *translator) expand(target *parse.Target, in *scope) (columns []named) {
	n := &target.Val
	if n.ColumnRef != nil && n.ColumnRef.Fields.Last() == "" {
		return t.star(n.ColumnRef, in)
	}
	if e := n.Indirection; e != nil && e.Indirection[len(e.Indirection)-1].Star != nil {
		row := t.typed(t.selectFields(t.expression(&e.Arg, in), e.Indirection[:len(e.Indirection)-1]))
		if row.typ.Kind != layout.Row || row.typ.JSON != "" {
			t.refuse(n.At(), ".* of a value of type %s", row.typ)
		}
		for i, f := range row.typ.Fields {
			columns = append(columns, named{f.Name, row.field(i)})
		}
		return columns
	}
	return []named{{targetName(target), t.expression(n, in)}}
}

// expanded returns the values of a list in which a star stands for several.
func (t *translator) expanded(nodes []parse.Node, in *scope) (values []value) {
	for _, n := range nodes {
		for _, c := range t.expand(&parse.Target{Val: n}, in) {
			values = append(values, c.value)
		}
		t.limitColumns(len(values), maxColumns, n.At())
	}
	return values
}

func isStar(n *parse.Node) bool {
	e := n.Indirection
	return n.ColumnRef != nil && n.ColumnRef.Fields.Last() == "" || e != nil && e.Indirection[len(e.Indirection)-1].Star != nil
}

func targetName(target *parse.Target) string {
	if target.Name != "" {
		return target.Name
	}
	name, _ := columnName(&target.Val)
	return name
}

// columnName returns the name that PostgreSQL gives an expression, and whether it is more than a stopgap.
func columnName(n *parse.Node) (name string, firm bool) {
	switch {
	case n == nil:
	case n.ColumnRef != nil:
		parts := slices.DeleteFunc(n.ColumnRef.Fields.Parts(), func(part string) bool { return part == "" })
		if len(parts) > 0 {
			return parts[len(parts)-1], true
		}
	case n.Indirection != nil:
		return text(&n.Indirection.Indirection[len(n.Indirection.Indirection)-1]), true
	case n.FuncCall != nil:
		return n.FuncCall.Funcname.Last(), true
	case n.Operator != nil && n.Operator.Kind == "AEXPR_NULLIF":
		return "nullif", true
	case n.TypeCast != nil:
		if name, firm = columnName(&n.TypeCast.Arg); !firm {
			name = n.TypeCast.TypeName.Names.Last()
		}
		return name, firm
	case n.CaseExpr != nil:
		if name, firm = columnName(n.CaseExpr.Defresult); !firm {
			name = "case"
		}
		return name, firm
	case n.Array != nil, n.SubLink != nil && n.SubLink.SubLinkType == "ARRAY_SUBLINK":
		return "array", true
	case n.RowExpr != nil:
		return "row", true
	case n.CoalesceExpr != nil:
		return "coalesce", true
	case n.SubLink != nil && n.SubLink.SubLinkType == "EXISTS_SUBLINK":
		return "exists", true
	case n.SubLink != nil && n.SubLink.SubLinkType == "EXPR_SUBLINK":
		s := n.SubLink.Subselect.SelectStmt
		for s.Larg != nil {
			s = s.Larg
		}
		if len(s.TargetList) == 0 {
			return "column1", true
		}
		return targetName(&s.TargetList[0].ResTarget), true
	}
	return "?column?", false
}
