package bind

import (
	"cmp"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// fromList binds a FROM list, and makes its items visible.
func (l *level) fromList(list []parse.Node) (from []plan.From) {
	for i := range list {
		tree, entries := l.fromItem(&list[i])
		l.needDistinctNames(l.earlier, entries, list[i].At())
		from, l.earlier = append(from, tree), append(l.earlier, entries...)
	}
	l.visible = l.earlier
	return from
}

// fromItem also returns what the item lets a query name. The last entry is the item itself.
func (l *level) fromItem(n *parse.Node) (plan.From, []entry) {
	l.charge(1)
	l.visible = l.earlier
	var it *item
	switch {
	case n.JoinExpr != nil:
		return l.join(n.JoinExpr, n.At())
	case n.RangeVar != nil:
		it = l.relation(n.RangeVar)
	case n.RangeSubselect != nil:
		it = l.subselect(n.RangeSubselect, n.At())
	case n.RangeFunction != nil:
		it = l.functions(n.RangeFunction, n.At())
	case n.RangeTableSample != nil:
		l.visible = nil
		it = l.sample(n.RangeTableSample)
	case n.XMLTable != nil:
		it = l.xmlTable(n.XMLTable)
	case n.JSONTable != nil:
		it = l.jsonTable(n.JSONTable)
	default:
		l.failf(n.At(), "this kind of FROM item is not known")
	}
	return it.rows, []entry{{item: it}}
}

func (l *level) subselect(s *parse.RangeSubselect, at int) *item {
	if !s.Lateral {
		l.visible = nil
	}
	q := l.query(s.Subquery.SelectStmt, l)
	return l.newItem(q, "", q.Columns(), s.Alias, at)
}

func (l *level) relation(r *parse.RangeVar) *item {
	if it := l.namedItem(r); it != nil {
		return it
	}
	name := plan.Name{Schema: r.Schemaname, Name: r.Relname}
	source, columns := l.Scope.Relation(name)
	table, isTable := source.(*plan.Relation)
	shadows := isTable && (name.Schema != "" || l.Scope.Shadows(table.Schema))
	if system := builtin.Relation(name); system != nil && !shadows {
		return l.systemRelation(r, system)
	}
	if source == nil {
		return l.lackingRelation(r)
	}
	it := l.newItem(source, r.Relname, columns, r.Alias, r.Location)
	if !isTable {
		return it
	}
	it.table, it.rowType = table, table.RowType
	if r.Alias == nil {
		it.schema = table.Schema
	}
	// A view outlives this statement, and the table may get children later.
	if !r.Inh && table.Kind == plan.Table && (len(table.Children) > 0 || l.Stored) {
		only := selectionOf(it)
		only.source.What, only.source.Template = "ONLY "+table.SQL, "ONLY "+only.source.Template
		only.apply()
	}
	if l.skipLocked {
		locked := selectionOf(it)
		locked.source.What, locked.source.Volatility = table.SQL+" with SKIP LOCKED", plan.Volatile
		locked.apply()
	}
	return it
}

func (l *level) systemRelation(r *parse.RangeVar, columns []types.Field) *item {
	name := plan.Name{Schema: cmp.Or(r.Schemaname, types.Builtins), Name: r.Relname}
	it := l.newItem(nil, r.Relname, columns, r.Alias, r.Location)
	it.unread = newSelection(it.rows, plan.Unread{
		What:       "the system relation " + sqlOf(name),
		Template:   literally(sqlOf(name)),
		Reads:      plan.Reads{Anything: true}, // it may have statistics
		Volatility: plan.Unknown,
	}, columns)
	it.unread.apply()
	if r.Alias == nil {
		it.schema = name.Schema
	}
	return it
}

func (l *level) lackingRelation(r *parse.RangeVar) *item {
	name := plan.Name{Schema: r.Schemaname, Name: r.Relname}
	l.needLacking(name, r.Location)
	source := plan.Unread{
		What:       "the relation " + sqlOf(name) + ", which the input does not define",
		Template:   new(form).writeIf(!r.Inh, "ONLY ").write(sqlOf(name)).template.String(),
		Reads:      plan.Reads{Anything: true}, // it may be a view, or statistics
		Volatility: plan.Unknown,
	}
	if l.skipLocked {
		source.Volatility = plan.Volatile
	}
	it := l.openItem(source, r.Relname, r.Alias)
	if r.Alias == nil {
		it.schema = r.Schemaname
	}
	return it
}
