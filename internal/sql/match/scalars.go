package match

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// joinScalars writes the subqueries that give one row for each row of a block as left joins.
func (m *matcher) joinScalars(b *flat.Block) *flat.Block {
	return repeated(b, func(b *flat.Block) *flat.Block {
		for _, scalar := range m.scalars(b) {
			q := m.asScalar(scalar)
			if q == nil {
				continue
			}
			if zone, values := m.lookup(b, q, true); zone != nil {
				joined := m.Substitute(b, nil, func(e plan.Expr) plan.Expr {
					if other, ok := e.(*plan.Subquery); ok && m.Term(other) == m.Term(scalar) {
						return values[0]
					}
					return nil
				})
				joined.Root.Optional = append(joined.Root.Optional, zone)
				flat.Tighten(joined.Root)
				return joined
			}
		}
		for _, z := range append([]*flat.Zone{b.Root}, b.Root.Optional...) {
			for _, atom := range z.Atoms {
				q := flat.QueryOf(atom.Source)
				if q == nil || z != b.Root && (len(z.Conds) > 0 || len(z.AllAtoms()) > 1 || z.Twin != nil) ||
					m.readByOthers(b, atom) {
					continue
				}
				if zone, values := m.lookup(b, q, false); zone != nil {
					joined := m.withColumns(b, atom, append(values, flat.Boolean(true)))
					remove(joined, atom)
					joined.Root.Optional = append(joined.Root.Optional, zone)
					flat.Tighten(joined.Root)
					return joined
				}
			}
		}
		return nil
	})
}

// asScalar returns the query whose one value a subquery is, which for ARRAY(…) is an array_agg, or nil.
func (m *matcher) asScalar(e *plan.Subquery) *plan.Query {
	if e.Kind == plan.Scalar {
		return e.Query
	}
	b := m.Flatten(e.Query)
	item := b.Outputs[0].Value
	if !m.Plain(b) || item.Type().Plain().Kind == types.Array {
		return nil
	}
	items := m.Total("array_agg", nil, item)
	b.Outputs[0].Value = flat.Coalesce(items, &plan.Const{Result: e.Result.Unmodified(), Text: "{}"})
	if b.Outputs[0].Value == nil {
		return nil
	}
	m.Meaning(items).Total.Order, b.Order = b.Order, nil
	b.Grouped, b.Computed = true, []*plan.Range{items.(*plan.ColumnRef).Range}
	return m.Emit(b)
}

// scalars returns the subqueries with a value that a block computes for each row of its joins.
func (m *matcher) scalars(b *flat.Block) (found []*plan.Subquery) {
	exprs := slices.Concat(b.Root.Conds, b.Keys)
	for _, total := range m.Totals(b) {
		exprs = append(exprs, m.Meaning(total).Inputs()...)
	}
	if !b.Grouped {
		exprs = append(exprs, b.Values()...)
	}
	for _, e := range exprs {
		plan.Inspect(e, func(n plan.Node) bool {
			if scalar, ok := n.(*plan.Subquery); ok && scalar.Kind != plan.Exists {
				found = append(found, scalar)
			}
			_, isQuery := n.(*plan.Query)
			return !isQuery
		})
	}
	return found
}

// lookup returns a zone to left-join to a block in place of a correlated query, and the query's outputs over that zone.
// The query must aggregate the rows that equal some outer values or, if mayBeEmpty is set, find a row by its key.
func (m *matcher) lookup(b *flat.Block, q *plan.Query, mayBeEmpty bool) (*flat.Zone, []plan.Expr) {
	outer := b.Root.Holds()
	if !slices.ContainsFunc(m.FreeColumns(q), func(c *plan.ColumnRef) bool { return outer(c.Range) }) {
		return nil, nil
	}
	inner := m.Flatten(q)
	inside := inner.Root.Holds()
	if mayBeEmpty && m.Plain(inner) && len(inner.Root.Atoms) > 0 && flat.Strict(inner.Outputs[0].Value, inside) &&
		m.dependencies(inner).from(nil, nil).rows(inner.Root.AllAtoms()) {
		return inner.Root, inner.Values()
	}
	if !inner.Grouped || len(inner.Keys) > 0 || inner.Sets != nil || inner.Having != nil || inner.Paged() ||
		len(m.Windows(inner)) > 0 {
		return nil, nil
	}
	groups := &flat.Block{Root: inner.Root, Grouped: true, Computed: inner.Computed}
	var sought []plan.Expr
	inner.Root.Conds = slices.DeleteFunc(inner.Root.Conds, func(c plan.Expr) bool {
		symbol, left, right, _ := flat.Comparison(c)
		if symbol == "=" && m.Mentions(left, outer) {
			left, right = right, left
		}
		if symbol != "=" || !m.Mentions(right, outer) || m.Mentions(right, inside) || !m.Mentions(left, inside) {
			return false
		}
		groups.Keys, sought = append(groups.Keys, left), append(sought, right)
		return true
	})
	totals := m.Totals(inner)
	for i, value := range slices.Concat(groups.Keys, totals) {
		groups.Outputs = append(groups.Outputs, plan.Output{Name: m.nameFor(value, i, groups.Outputs), Value: value})
	}
	source := m.Emit(groups)
	if source == nil || len(sought) == 0 ||
		slices.ContainsFunc(m.FreeColumns(source), func(c *plan.ColumnRef) bool { return outer(c.Range) }) {
		return nil, nil
	}
	atom := m.NewAtom("t", source.Columns(), source, flat.Origin{})
	zone := &flat.Zone{Atoms: []*plan.Range{atom}}
	for i, value := range sought {
		zone.Conds = append(zone.Conds, flat.Operator("=", flat.Column(atom, i), value))
	}
	values := flat.Map(inner.Values(), m.Mapper(func(e plan.Expr) plan.Expr {
		at := slices.Index(m.Terms(totals), m.Term(e))
		if m.Meaning(e) == nil || at < 0 {
			return nil
		}
		if m.Meaning(e).Total.Func.Is("count") {
			return flat.Coalesce(flat.Column(atom, len(sought)+at), flat.Integer("0"))
		}
		return flat.Column(atom, len(sought)+at)
	}).Expr)
	if !flat.Complete(zone.Conds...) {
		return nil, nil
	}
	return zone, values
}

// nameFor names an output after its column or its aggregate, unlike the outputs before it.
func (m *matcher) nameFor(value plan.Expr, position int, before []plan.Output) (name string) {
	if c := m.Meaning(value); c != nil && c.Total != nil {
		name = c.Total.Func.Name
	} else if column, ok := flat.Bare(value).(*plan.ColumnRef); ok && column.Index < flat.Width(column.Range) {
		name = column.Range.Columns[column.Index].Name
	}
	for n := position + 1; name == "" ||
		slices.ContainsFunc(before, func(o plan.Output) bool { return o.Name == name }); n++ {
		name = "c" + strconv.Itoa(n)
	}
	return name
}
