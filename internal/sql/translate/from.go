package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// fromWhere translates the FROM and WHERE clauses of a query, whose surroundings are outer.
func (t *translator) fromWhere(s *parse.Select, outer *scope) *scope {
	in := &scope{parent: outer}
	for i := range s.FromClause {
		in.rows = t.product(&in.rows, t.fromItem(&s.FromClause[i], outer, in), s.FromClause[i].At())
	}
	t.filter(in, s.WhereClause)
	return in
}

// filter adds a condition. Each of its conjuncts may rely on those before it.
func (t *translator) filter(in *scope, n *parse.Node) {
	for _, conjunct := range conjuncts(n) {
		in.require(t.condition(conjunct, in))
	}
}

func (r *rows) require(test value) {
	r.tests = append(r.tests, test.yes)
	r.learn(test)
}

func conjuncts(n *parse.Node) (parts []*parse.Node) {
	if n == nil {
		return nil
	}
	if n.BoolExpr == nil || n.BoolExpr.Boolop != "AND_EXPR" {
		return []*parse.Node{n}
	}
	for i := range n.BoolExpr.Args {
		parts = append(parts, conjuncts(&n.BoolExpr.Args[i])...)
	}
	return parts
}

func (t *translator) product(left, right *rows, at int) rows {
	for _, it := range right.items {
		if t.meter.Charge(work.Steps(16 + len(left.items))); it.name != "" && slices.ContainsFunc(left.items, func(other *item) bool {
			return other.name == it.name && (other.schema == it.schema || other.schema == "" || it.schema == "")
		}) {
			t.failf(at, "FROM has two items named %s", qualified("", it.name))
		}
	}
	t.meter.Charge(work.Steps(4 * (len(left.columns) + len(right.columns) + len(left.dependencies) + len(right.dependencies))))
	both := rows{
		binders: slices.Concat(left.binders, right.binders), tests: slices.Concat(left.tests, right.tests),
		items: slices.Concat(left.items, right.items), columns: slices.Concat(left.columns, right.columns),
	}
	both.add(left.knowledge)
	both.add(right.knowledge)
	return both
}

// fromItem translates one item. What is LATERAL sees the scope lateral, which adds earlier items to outer.
func (t *translator) fromItem(n *parse.Node, outer, lateral *scope) *rows {
	switch {
	case n.RangeVar != nil:
		return t.rangeVar(n.RangeVar, outer)
	case n.JoinExpr != nil:
		return t.join(n.JoinExpr, outer, lateral)
	case n.RangeFunction != nil:
		return t.rangeFunction(n.RangeFunction, &scope{parent: lateral})
	case n.RangeSubselect == nil:
		name, at := n.Unknown()
		t.refuse(at, "%s", name)
	}
	s := n.RangeSubselect
	if !s.Lateral {
		return t.rangeTable(t.settle(t.selection(s.Subquery.SelectStmt, outer)), &item{}, s.Alias, n.At())
	}
	r := t.rangeTable(t.settle(t.selection(s.Subquery.SelectStmt, lateral)), &item{}, s.Alias, n.At())
	for i, d := range r.dependencies[1:] { // its keys hold for each choice of the earlier rows
		r.dependencies[i+1].given = slices.Concat(d.given, earlierIdentities(outer, lateral))
	}
	return r
}

func earlierIdentities(outer, lateral *scope) (identities []slot) {
	for s := lateral; s != outer; s = s.parent {
		identities = append(identities, s.identities...)
	}
	return identities
}

func (t *translator) rangeVar(name *parse.RangeVar, outer *scope) *rows {
	for s := outer; s != nil && name.Schemaname == ""; s = s.parent {
		if tb, ok := s.tables[name.Relname]; ok {
			return t.rangeTable(tb, &item{name: name.Relname}, name.Alias, name.Location)
		}
	}
	r := t.relation(name)
	if r.view != nil {
		t.translateView(r)
	}
	switch {
	case r.decl == nil:
		t.refuse(name.Location, "reading the view %s, which is left out,", r.SQL)
	case !name.Inh && r.uncertain:
		t.refuse(name.Location, "ONLY")
	case t.visibleOnly && !r.decl.Role.Visible():
		t.failf(name.Location, "a rewriting may read views and allowed tables only, but this one reads the table %s", r.SQL)
	}
	t.reads = append(t.reads, r)
	tb, it := table{nrc.Ref(r.Var), r.Row, r.keys}, &item{schema: r.schema, name: r.name, typeName: typeName(r.SQL), primary: r.primary}
	if t.overridden[r.name] {
		it.unlike = "for which the file defines an equality or a cast"
	}
	if added := slices.IndexFunc(r.columns, func(c *column) bool { return c.since.index > t.statement.index }); added >= 0 && r.created.index < t.statement.index {
		older := *r.Row // a view does not see the columns that were added after it
		older.Fields, it.unlike, it.primary = older.Fields[:added], "that gains a column later", nil
		tb.row, tb.keys = &older, slices.DeleteFunc(slices.Clone(r.keys), func(k key) bool { return slices.Max(k.columns) >= added })
	}
	return t.rangeTable(tb, it, name.Alias, name.Location)
}

func (t *translator) rangeTable(tb table, it *item, alias *parse.Alias, at int) *rows {
	name := it.name
	if alias != nil {
		name = alias.Aliasname
	}
	var binders []nrc.Binder
	binders, it.columns = tb.open(name + "r"[min(len(name), 1):])
	it.witness = slices.IndexFunc(it.columns, func(c named) bool { return c.typ.NotNull })
	return t.source(binders, it, tb.keys, alias, at)
}

// source returns the rows of one item, and gives it its slots. The first dependency is from the row to its columns.
func (t *translator) source(binders []nrc.Binder, it *item, keys []key, alias *parse.Alias, at int) *rows {
	t.meter.Charge(work.Steps(16 * (len(it.columns) + len(keys))))
	identity, slots := []slot{t.newSlot()}, make([]slot, len(it.columns))
	r := &rows{binders: binders, items: []*item{it}, columns: it.columns, knowledge: knowledge{identities: identity}}
	for i := range it.columns {
		slots[i] = t.newSlot()
		it.columns[i].slot = slots[i]
	}
	t.rename(it, alias, at)
	r.dependencies = []dependency{{given: identity, then: slots}}
	for _, k := range keys {
		d := dependency{then: identity}
		for _, c := range k.columns {
			if d.given = append(d.given, slots[c]); k.unlessNull && !it.columns[c].typ.NotNull {
				d.unlessNull = append(d.unlessNull, slots[c])
			}
		}
		r.dependencies = append(r.dependencies, d)
	}
	return r
}

func (t *translator) rename(it *item, alias *parse.Alias, at int) {
	if alias == nil {
		return
	}
	if it.schema, it.name = "", alias.Aliasname; len(alias.Colnames) > len(it.columns) {
		t.failf(at, "%s has %d columns, but %d names are given", qualified("", it.name), len(it.columns), len(alias.Colnames))
	}
	for i, name := range alias.Colnames.Parts() {
		if it.typeName != "" && it.columns[i].name != name { // a whole row keeps the names of its type
			it.unlike = "whose columns are renamed"
		}
		it.columns[i].name = name
	}
}
