package translate

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// group is the grouping of a query. Any row of a group stands for it: what the select list
// reads outside its aggregates is the same in all of them.
type group struct {
	query    *parse.Select
	outer    *scope
	keys     []value
	members  *scope    // a second copy of FROM and WHERE, made for the first aggregate
	test     *nrc.Expr // a member passes WHERE, and is in the group
	unnested []nrc.Binder
}

// spread is an unnest in GROUP BY. It repeats the rows before they are grouped, as one in FROM would.
type spread struct {
	array   slot
	element value
}

func (t *translator) simpleSelect(s *parse.Select, outer *scope) block {
	outerSlots := t.slots
	in := t.fromWhere(s, outer)
	in.used = nil
	g := &group{query: s, outer: outer, keys: t.groupKeys(s, in)}
	keyColumns := in.used
	in.used, in.group = nil, g

	var b block
	for _, target := range s.TargetList {
		for _, c := range t.expand(&target.ResTarget, in) {
			b.names, b.values = append(b.names, c.name), append(b.values, c.value)
		}
		t.limitColumns(len(b.values), maxColumns, target.ResTarget.Location)
	}
	having := truth(true)
	if s.HavingClause != nil {
		having = t.condition(s.HavingClause, in).yes
	}
	t.expressions(sortedBy(s, b.names), in)
	if len(s.WindowClause) > 0 { // an aggregate there counts, though no function uses the window
		t.refuse(s.WindowClause[0].WindowDef.Location, "WINDOW")
	}

	identities := in.identities
	b.binders, b.test = in.binders, and(and(in.tests...), having)
	if len(g.keys) > 0 || g.members != nil || s.HavingClause != nil {
		t.needGrouped(in, keyColumns, outerSlots)
		if identities = t.keySlots(g.keys, b.values); len(g.keys) == 0 {
			b.binders, b.test = nil, having
		}
	}
	if b.binders = slices.Concat(b.binders, g.unnested); g.unnested == nil {
		b.keys = t.keysOf(&in.knowledge, b.values, identities, outerSlots)
	}
	return b
}

// sortedBy returns the entries of ORDER BY that are not output columns. Order does not matter to a set, but an aggregate
// or an unnest there does, even as in t.count. So does an outer column, which can give an aggregate to an outer query.
func sortedBy(s *parse.Select, outputs []string) (entries []parse.Node) {
	for _, sort := range s.SortClause {
		n := sort.SortBy.Node
		if n.Const == nil && (n.ColumnRef == nil || len(n.ColumnRef.Fields) > 1 || !slices.Contains(outputs, n.ColumnRef.Fields.Last())) {
			entries = append(entries, n)
		}
	}
	return entries
}

// groupKeys translates GROUP BY, whose entries may also be the positions or the names of output columns.
func (t *translator) groupKeys(s *parse.Select, in *scope) (keys []value) {
	for _, n := range s.GroupClause {
		t.meter.Charge(work.Steps(len(s.TargetList) + len(in.columns)))
		entry, target := &n, t.groupedTarget(&n, s, in)
		if target != nil {
			entry = &target.Val
		}
		var values []value
		switch c := entry.FuncCall; {
		case c != nil && len(c.Args) == 1 && t.builtin(c) == "unnest":
			values = []value{t.unnestInKey(c, in)}
		case target != nil:
			values = []value{t.expression(entry, in)}
		default:
			values = t.operands(entry, in)
		}
		if len(values) == 0 {
			t.refuse(n.At(), "GROUP BY an empty row")
		}
		for _, v := range values {
			v = t.typed(v)
			t.needEquality(v.typ, n.At(), "GROUP BY")
			keys = append(keys, v)
		}
	}
	return keys
}

func (t *translator) unnestInKey(c *parse.FuncCall, in *scope) value {
	array, at := t.expression(&c.Args[0], in), c.Location
	if in.spread != nil || c.Args[0].ColumnRef == nil {
		t.refuse(at, "unnest in GROUP BY, except once and of a column,")
	}
	binders, element := t.elements(array, at)
	element.slot = t.newSlot()
	in.binders, in.spread = slices.Concat(in.binders, binders), &spread{array.slot, element}
	return element
}

func (t *translator) groupedTarget(n *parse.Node, s *parse.Select, in *scope) *parse.Target {
	byPosition, byName := n.Const != nil && n.Const.Ival != nil, n.ColumnRef != nil && len(n.ColumnRef.Fields) == 1
	if byName {
		name := n.ColumnRef.Fields.Last()
		if in.hasSystemColumn(name) || slices.ContainsFunc(in.columns, func(c named) bool { return c.name == name }) {
			return nil
		}
	}
	for i := range s.TargetList {
		target := &s.TargetList[i].ResTarget
		if byPosition && isStar(&target.Val) {
			t.refuse(n.At(), "GROUP BY a position that comes after a *")
		}
		if byPosition && n.Const.Ival.Ival == i+1 || byName && targetName(target) == n.ColumnRef.Fields.Last() {
			return target
		}
	}
	if byPosition {
		t.failf(n.At(), "the select list has no position %d", n.Const.Ival.Ival)
	}
	return nil
}

// members returns the scope in which an aggregate's argument is read, and the test on its rows.
func (t *translator) members(g *group) (*scope, *nrc.Expr) {
	if g.members == nil {
		g.members = t.fromWhere(g.query, g.outer)
		tests := slices.Clone(g.members.tests)
		for i, own := range t.groupKeys(g.query, g.members) {
			tests = append(tests, equal(encode(own, own.typ), encode(g.keys[i], own.typ)))
		}
		g.test = and(tests...)
	}
	return g.members, g.test
}

// needGrouped checks that each column read outside an aggregate is in a key, or follows from the keys.
func (t *translator) needGrouped(in *scope, keyColumns []named, outer slot) {
	given := make([]slot, len(keyColumns))
	for i, c := range keyColumns {
		given[i] = c.slot
	}
	for _, it := range in.items { // a primary key fixes its row, and is NULL just where an outer join pads that
		t.meter.Charge(work.Steps(len(given) * len(it.primary)))
		if it.primary != nil && all(it.primary, func(i int) bool { return slices.Contains(given, it.columns[i].slot) }) {
			for _, c := range it.columns {
				given = append(given, c.slot)
			}
		}
	}
	known := t.closure(&in.knowledge, given, outer)
	for _, c := range in.used {
		if !known(c.slot) || len(in.group.keys) == 0 {
			t.refuse(in.group.query.At(), "the column %s, which is neither in GROUP BY nor inside an aggregate,", qualified("", c.name))
		}
	}
}

// keySlots returns the slots that tell groups apart. A computed key gets one, and shares it with the outputs that repeat it.
func (t *translator) keySlots(keys, outputs []value) (slots []slot) {
	var computed []value
	for _, k := range keys {
		if k.slot == 0 {
			k.slot = t.newSlot()
			computed = append(computed, k)
		}
		slots = append(slots, k.slot)
	}
	for i, v := range outputs {
		for _, k := range computed {
			if v.typ != nil && t.repeats(v, k) {
				outputs[i].slot = k.slot
			}
		}
	}
	return slots
}

// repeats reports whether two values are the same expression, bound variables aside. It gives up on long ones.
// Their texts would not tell, since different variables may share a name.
func (t *translator) repeats(v, w value) bool {
	left, renamed := 2000, map[*nrc.Var]*nrc.Var{}
	var same func(a, b *nrc.Expr) bool
	same = func(a, b *nrc.Expr) bool {
		t.meter.Charge(4)
		left--
		return left > 0 && a.Op == b.Op && a.Atom == b.Atom && a.Index == b.Index && cmp.Or(renamed[a.Var], a.Var) == b.Var &&
			slices.EqualFunc(a.Binders, b.Binders, func(x, y nrc.Binder) bool {
				renamed[x.Var] = y.Var
				return same(x.Source, y.Source)
			}) && slices.EqualFunc(a.Args, b.Args, same)
	}
	return same(v.term, w.term) && same(v.null, w.null)
}
