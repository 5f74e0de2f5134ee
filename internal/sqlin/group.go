package sqlin

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/pgparse"
	"github.com/nrcprove/nrcprove/internal/work"
)

// group is the grouping of a query. Any row of a group stands for it: what the select list
// reads outside its aggregates is the same in all of them.
type group struct {
	query    *pgparse.Select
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

func (t *translator) simpleSelect(s *pgparse.Select, outer *scope) block {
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
	for _, sort := range s.SortClause {
		// Order does not matter to a set, but an aggregate or an unnest there does.
		if n := &sort.SortBy.Node; n.ColumnRef == nil && n.Const == nil {
			t.expression(n, in)
		}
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

// groupKeys translates GROUP BY, whose entries may also be the positions or the names of output columns.
func (t *translator) groupKeys(s *pgparse.Select, in *scope) (keys []value) {
	for _, n := range s.GroupClause {
		t.meter.Charge(work.Steps(len(s.TargetList) + len(in.columns)))
		entry, target := &n, t.groupedTarget(&n, s, in)
		if target != nil {
			entry = &target.Val
		}
		var values []value
		switch c := entry.FuncCall; {
		case c != nil && len(c.Args) == 1 && t.builtin(c) == "unnest":
			values = []value{t.unnestInKey(t.expression(&c.Args[0], in), in, c.Location)}
		case target != nil:
			values = []value{t.expression(entry, in)}
		default:
			values = t.operands(entry, in)
		}
		for _, v := range values {
			v = t.typed(v)
			t.needEquality(v.typ, n.At(), "GROUP BY")
			keys = append(keys, v)
		}
	}
	return keys
}

func (t *translator) unnestInKey(array value, in *scope, at int) value {
	if in.spread != nil || array.slot <= 0 {
		t.refuse(at, "unnest in GROUP BY, except once and of a column,")
	}
	binders, element := t.elements(array, at)
	element.slot = t.newSlot()
	in.binders, in.spread = slices.Concat(in.binders, binders), &spread{array.slot, element}
	return element
}

func (t *translator) groupedTarget(n *pgparse.Node, s *pgparse.Select, in *scope) *pgparse.Target {
	byPosition, byName := n.Const != nil && n.Const.Ival != nil, n.ColumnRef != nil && len(n.ColumnRef.Fields) == 1
	if byName && slices.ContainsFunc(in.columns, func(c named) bool { return c.name == n.ColumnRef.Fields.Last() }) {
		return nil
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
	const longest = 500
	spelling := func(v value) string {
		if t.meter.Charge(longest); v.typ == nil || nrc.Size(v.term) >= longest {
			return ""
		}
		return v.term.String()
	}
	computed := map[string]slot{}
	for _, k := range keys {
		if k.slot == 0 {
			k.slot = t.newSlot()
			computed[spelling(k)] = k.slot
		}
		slots = append(slots, k.slot)
	}
	if delete(computed, ""); len(computed) > 0 {
		for i, v := range outputs {
			outputs[i].slot = cmp.Or(computed[spelling(v)], v.slot)
		}
	}
	return slots
}
