package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// group is the grouping of a query. Any row of a group stands for it: what the select list
// reads outside its aggregates is the same in all of them.
type group struct {
	*plan.Grouping
	query      *plan.Query
	outer      *scope
	keys       []value
	aggregates map[int]value
	members    *scope    // a second copy of FROM and WHERE, made for the first aggregate
	test       *nrc.Expr // a member passes WHERE, and is in the group
}

func (t *translator) simpleSelect(q *plan.Query, outer *scope) block {
	outerSlots := t.slots
	in := t.fromWhere(q, outer)
	b, tests, identities := block{binders: in.binders}, and(in.tests...), in.identities
	if q.Grouping != nil {
		in.group, identities = t.grouping(q, in, outer)
		if len(q.Grouping.Keys) == 0 {
			b.binders, tests = nil, truth(true)
		}
	}
	in.varies = true
	for _, r := range q.Expansions {
		expanded := t.rangeRows(r, in)
		b.binders, in.items = slices.Concat(b.binders, expanded.binders), slices.Concat(in.items, expanded.items)
	}
	for _, o := range q.Outputs {
		b.names, b.values = append(b.names, o.Name), append(b.values, t.expression(o.Value, in))
	}
	b.test = tests
	if q.Having != nil {
		b.test = and(tests, t.condition(q.Having, in).yes)
	}
	if len(q.Expansions) == 0 {
		b.keys = t.keysOf(&in.knowledge, b.values, identities, outerSlots)
	}
	return b
}

// grouping translates the keys of a query, and returns the slots that tell its groups apart.
// A computed key gets a new one.
func (t *translator) grouping(q *plan.Query, in, outer *scope) (g *group, identities []slot) {
	g = &group{Grouping: q.Grouping, query: q, outer: outer, aggregates: map[int]value{}}
	if len(g.GroupingSets()) != 1 || len(g.GroupingSets()[0]) != len(g.Keys) || len(g.Masks) > 0 {
		t.refuse("ROLLUP, CUBE or GROUPING SETS")
	}
	for i, e := range g.Keys {
		v := t.typed(t.expression(e, in))
		if i >= len(g.Keys)-g.Implied {
			t.needImplied(e, in, identities)
		} else {
			t.needEquality(v.typ, "GROUP BY")
			if v.slot == 0 {
				v.slot = t.newSlot()
			}
			identities = append(identities, v.slot)
		}
		g.keys = append(g.keys, v)
	}
	return g, identities
}

// needImplied checks that the primary key by which an unwritten key of GROUP BY is fixed is one that proofs may assume.
func (t *translator) needImplied(e plan.Expr, in *scope, written []slot) {
	for _, r := range plan.FreeRanges(e) {
		it, owner := t.find(r, in)
		if owner != in {
			continue
		}
		if it.primary == nil ||
			!all(it.primary, func(i int) bool { return slices.Contains(written, it.columns[i].slot) }) {
			t.refuse("a column of %s that is neither in GROUP BY nor inside an aggregate", layout.Identifier(r.Alias))
		}
	}
}

// groupColumn returns a key or an aggregate. An aggregate that nothing reads is never translated.
func (t *translator) groupColumn(g *group, i int) value {
	if i < len(g.keys) {
		return g.keys[i]
	}
	if _, known := g.aggregates[i]; !known {
		g.aggregates[i] = t.aggregate(g.Aggregates[i-len(g.keys)], g)
	}
	return g.aggregates[i]
}

// members returns the scope in which an aggregate's argument is read, and the test on its rows.
func (t *translator) members(g *group) (*scope, *nrc.Expr) {
	if g.members == nil {
		g.members = t.fromWhere(g.query, g.outer)
		tests := slices.Clone(g.members.tests)
		for i, e := range g.Keys[:len(g.Keys)-g.Implied] {
			own := t.typed(t.expression(e, g.members))
			tests = append(tests, equal(encode(own, own.typ), encode(g.keys[i], own.typ)))
		}
		g.test = and(tests...)
	}
	return g.members, g.test
}

// aggregate collects the values of a group, which a second copy of the FROM clause ranges over.
func (t *translator) aggregate(a *plan.Aggregate, g *group) value {
	if !a.Func.Is("array_agg", "jsonb_agg", "json_agg") {
		t.refuse("%s", describe(a.Func))
	}
	flavour, _, _ := strings.Cut(a.Func.Name, "_")
	members, test := t.members(g)
	v := t.typed(t.expression(a.Args[0], members))
	if a.Filter != nil {
		test = and(test, t.condition(a.Filter, members).yes)
	}
	t.ordered = t.ordered || len(a.Order) > 0
	if a.Distinct {
		t.needDeduplication(v.typ, "DISTINCT")
	}
	empty := not(exists(members.binders, test))
	if len(g.keys) > 0 && a.Filter == nil {
		empty = truth(false)
	}
	array := plain(layout.ArrayOf(v.typ), comprehension(encode(v, v.typ), members.binders, test), empty)
	if flavour != "array" {
		return t.asJSON(array, flavour)
	}
	t.needElement(v.typ)
	return array
}
