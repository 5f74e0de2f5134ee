package translate

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// fromWhere translates the FROM and WHERE clauses of a query, whose surroundings are outer.
func (t *translator) fromWhere(q *plan.Query, outer *scope) *scope {
	in := &scope{parent: outer}
	for _, from := range q.From {
		in.rows = t.product(&in.rows, t.fromItem(from, outer, in))
	}
	t.filter(in, q.Where)
	return in
}

// filter adds a condition. Each of its conjuncts may rely on those before it.
func (t *translator) filter(in *scope, e plan.Expr) {
	for _, conjunct := range conjuncts(e) {
		in.require(t.condition(conjunct, in))
	}
}

func (s *scope) require(test value) {
	s.tests = append(s.tests, test.yes)
	s.learn(test)
	s.expressions, s.tables = nil, nil
}

// conjuncts cuts a condition at each AND that was written as one.
func conjuncts(e plan.Expr) (parts []plan.Expr) {
	if e == nil {
		return nil
	}
	l, ok := e.(*plan.Logic)
	if !ok || l.Op != plan.And || l.Spelling != plan.Plainly {
		return []plan.Expr{e}
	}
	for _, arg := range l.Args {
		parts = append(parts, conjuncts(arg)...)
	}
	return parts
}

func (t *translator) product(left, right *rows) rows {
	t.meter.Charge(work.Steps(4 * (len(left.columns) + len(right.columns) +
		len(left.dependencies) + len(right.dependencies))))
	both := rows{
		binders: slices.Concat(left.binders, right.binders), tests: slices.Concat(left.tests, right.tests),
		items: slices.Concat(left.items, right.items), columns: slices.Concat(left.columns, right.columns),
	}
	both.add(left.knowledge)
	both.add(right.knowledge)
	return both
}

// fromItem translates one item. It sees the scope lateral, which adds the earlier items to outer.
func (t *translator) fromItem(from plan.From, outer, lateral *scope) *rows {
	if j, ok := from.(*plan.Join); ok {
		return t.join(j, outer, lateral)
	}
	r := from.(*plan.Range)
	var result *rows
	owner := lateral.innermostRead(func() { result = t.rangeRows(r, lateral) })
	for s := lateral; s != outer; s = s.parent {
		if s != owner {
			continue
		}
		for i, d := range result.dependencies[1:] { // its keys hold for each choice of the earlier rows
			result.dependencies[i+1].given = slices.Concat(d.given, earlierIdentities(outer, lateral))
		}
	}
	return result
}

func earlierIdentities(outer, lateral *scope) (identities []slot) {
	for s := lateral; s != outer; s = s.parent {
		identities = append(identities, s.identities...)
	}
	return identities
}

func (t *translator) rangeRows(r *plan.Range, in *scope) *rows {
	it := &item{of: r}
	switch s := r.Source.(type) {
	case *plan.Relation:
		read := t.relations[s]
		if read == nil || read.decl == nil {
			t.refuse("reading the view %s, which is left out,", s.SQL)
		}
		it.primary = read.primary
		return t.rangeTable(read.table(), it, s.Name)
	case *plan.Query:
		return t.rangeTable(t.settle(t.selection(s, in)), it, "r")
	case *plan.With:
		return t.rangeTable(t.with(s, in), it, s.Name)
	case *plan.Calls:
		return t.rangeCalls(r, &scope{parent: in})
	case *plan.Unread:
		t.refuse("%s", s.What)
	}
	b, ok := t.compound(r, in)
	if !ok {
		t.refuse("WITH RECURSIVE")
	}
	return t.rangeTable(t.settle(b), it, "r")
}

// with translates a query of a WITH, and keeps it in the innermost scope on which it depends.
func (t *translator) with(w *plan.With, in *scope) (tb table) {
	outermost := in
	for s := in; s != nil; s = s.parent {
		if known, ok := s.tables[w]; ok {
			s.reads++
			return known
		}
		outermost = s
	}
	owner := cmp.Or(in.innermostRead(func() { tb = t.settle(t.selection(w.Query, in)) }), outermost)
	if owner.tables == nil {
		owner.tables = map[*plan.With]table{}
	}
	owner.tables[w] = tb
	return tb
}

// rangeTable returns the rows of a table. Its variable has the given name, unless the range has an alias.
func (t *translator) rangeTable(tb table, it *item, name string) *rows {
	binders, columns := tb.open(cmp.Or(it.of.Alias, name))
	it.columns = columns[:len(it.of.Columns)] // a view does not see the columns that were added after it
	it.witness = slices.IndexFunc(it.columns, func(c named) bool { return c.typ.NotNull })
	sees := func(column int) bool { return column < len(it.columns) }
	if !all(it.primary, sees) {
		it.primary = nil
	}
	return t.source(binders, it,
		slices.DeleteFunc(slices.Clone(tb.keys), func(k key) bool { return !all(k.columns, sees) }))
}

// source returns the rows of one item, and gives it its slots. The first dependency is from the row to its columns.
func (t *translator) source(binders []nrc.Binder, it *item, keys []key) *rows {
	t.meter.Charge(work.Steps(16 * (len(it.columns) + len(keys))))
	identity, slots := []slot{t.newSlot()}, make([]slot, len(it.columns))
	r := &rows{binders: binders, items: []*item{it}, columns: it.columns, knowledge: knowledge{identities: identity}}
	for i := range it.columns {
		slots[i] = t.newSlot()
		it.columns[i].name, it.columns[i].slot = it.of.Columns[i].Name, slots[i]
	}
	r.dependencies = []dependency{{given: identity, then: slots}}
	for _, k := range keys {
		d := dependency{then: identity}
		for _, c := range k.columns {
			d.given = append(d.given, slots[c])
			if k.unlessNull && !it.columns[c].typ.NotNull {
				d.unlessNull = append(d.unlessNull, slots[c])
			}
		}
		r.dependencies = append(r.dependencies, d)
	}
	return r
}
