package translate

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

func (t *translator) join(j *parse.Join, outer, lateral *scope) *rows {
	outerSlots := t.slots
	left, at, beside := t.fromItem(&j.Larg, outer, lateral), j.Rarg.At(), lateral
	if j.Jointype == "JOIN_INNER" || j.Jointype == "JOIN_LEFT" {
		beside = &scope{parent: lateral, rows: *left}
	}
	right := t.fromItem(&j.Rarg, outer, beside)
	if t.depth > 0 && !j.Plannable() { // no answer may rest on a view that cannot be read
		t.refuse(j.Quals.At(), "a FULL JOIN without an equality, which PostgreSQL may fail to plan,")
	}

	// The condition is translated on the matching pairs, where nothing is padded yet.
	matched, using := &scope{parent: outer, rows: t.product(left, right, at)}, t.using(j, left, right, at)
	matched.tests = nil
	for _, pair := range using {
		matched.require(t.equals(left.columns[pair[0]].value, right.columns[pair[1]].value, at))
	}
	t.filter(matched, j.Quals)

	var joined rows
	single := func(side, other *rows) bool { // a row of the other side matches at most one
		return all(side.identities, t.closure(&matched.knowledge, other.identities, outerSlots))
	}
	ofPadded := func(side *rows) *knowledge { // its own dependencies, and those of the condition
		fromCondition := matched.dependencies[len(left.dependencies)+len(right.dependencies):]
		return &knowledge{dependencies: slices.Concat(side.dependencies, fromCondition), full: matched.full}
	}
	switch on, earlier := and(matched.tests...), earlierIdentities(outer, lateral); j.Jointype {
	case "JOIN_INNER":
		joined = matched.rows
		joined.tests = slices.Concat(left.tests, right.tests, matched.tests)
	case "JOIN_LEFT":
		joined = t.product(left, t.padded(right, on, single(right, left), ofPadded(right).relativeTo(slices.Concat(left.identities, earlier))), at)
	case "JOIN_RIGHT":
		left = t.padded(left, on, single(left, right), ofPadded(left).relativeTo(slices.Concat(right.identities, earlier)))
		joined = t.product(right, left, at)
		joined.columns = slices.Concat(left.columns, right.columns)
	default:
		joined = t.fullJoin(left, right, on, at)
	}
	t.merge(&joined, j, using, len(left.columns), at)
	t.limitColumns(len(joined.columns), maxJoinedColumns, at)
	if j.Alias != nil {
		it := &item{columns: slices.Clone(joined.columns), witness: -1}
		t.rename(it, j.Alias, at)
		joined.items, joined.columns = []*item{it}, it.columns
	}
	return &joined
}

// using returns the positions, on the left and on the right, of the columns of USING or NATURAL.
func (t *translator) using(j *parse.Join, left, right *rows, at int) (pairs [][2]int) {
	names := j.UsingClause.Parts()
	for _, c := range left.columns {
		if j.IsNatural {
			t.meter.Charge(work.Steps(len(right.columns)))
		}
		if j.IsNatural && slices.ContainsFunc(right.columns, func(d named) bool { return d.name == c.name }) {
			names = append(names, c.name)
		}
	}
	for _, name := range names {
		t.meter.Charge(work.Steps(len(left.columns) + len(right.columns)))
		var pair [2]int
		for side, r := range []*rows{left, right} {
			is := func(c named) bool { return c.name == name }
			if pair[side] = slices.IndexFunc(r.columns, is); pair[side] < 0 || slices.ContainsFunc(r.columns[pair[side]+1:], is) {
				t.failf(at, "each side of the join needs exactly one column named %s", qualified("", name))
			}
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

// merge puts one column, at the front, in the place of each pair that USING joins.
func (t *translator) merge(r *rows, j *parse.Join, using [][2]int, leftWidth, at int) {
	var merged []named
	gone := map[int]bool{}
	for _, pair := range using {
		a, b := pair[0], leftWidth+pair[1]
		both, _ := t.unify(at, r.columns[a].value, r.columns[b].value)
		v := both[0]
		if j.Jointype == "JOIN_RIGHT" {
			v = both[1]
		} else if j.Jointype == "JOIN_FULL" {
			v = coalesce(both)
			v.slot = t.newSlot()
		}
		merged, gone[a], gone[b] = append(merged, named{r.columns[a].name, v}), true, true
	}
	if j.UsingAlias != nil {
		r.items = append(r.items, &item{name: j.UsingAlias.Aliasname, columns: slices.Clone(merged), witness: -1})
	}
	for i, c := range r.columns {
		if !gone[i] {
			merged = append(merged, c)
		}
	}
	r.columns = merged
}

// packing puts all the columns that some rows can show into one record, in which each may be NULL.
type packing struct {
	meter  *work.Meter
	row    *layout.Type
	values []value
	place  map[slot]int
}

// shown returns the columns of the rows, and then those of each item.
func (r *rows) shown() iter.Seq[named] {
	return func(yield func(named) bool) {
		_ = all(r.columns, yield) && all(r.items, func(it *item) bool { return all(it.columns, yield) })
	}
}

func (t *translator) pack(r *rows) packing {
	p := packing{meter: t.meter, place: map[slot]int{}}
	var fields []layout.Field
	for c := range r.shown() {
		t.meter.Charge(16)
		if _, ok := p.place[c.slot]; !ok {
			p.place[c.slot], p.values = len(fields), append(p.values, c.value)
			fields = append(fields, layout.Field{Name: c.name, Type: c.typ.WithNotNull(false)})
		}
	}
	p.row = layout.RowOf("", fields)
	return p
}

// term returns the record, with NULL in the columns of the side that is missing, if one is.
func (p packing) term(missing *rows) *nrc.Expr {
	values := slices.Clone(p.values)
	if missing != nil {
		for c := range missing.shown() {
			p.meter.Charge(16)
			values[p.place[c.slot]] = nullOf(values[p.place[c.slot]].typ)
		}
	}
	p.meter.Charge(work.Steps(16 * len(values)))
	return rowTerm(values, p.row)
}

// unpack returns rows that have the names of r, and take their values from one of its records.
func (p packing) unpack(r *rows, binders []nrc.Binder, row *nrc.Expr) *rows {
	moved := func(columns []named) []named {
		columns = slices.Clone(columns)
		for i, c := range columns {
			p.meter.Charge(16)
			f := p.row.Fields[p.place[c.slot]]
			v := decode(f.Type, projectField(row, f))
			// A column shares its place with the one that USING makes of it, whose type may be wider.
			if v.slot = c.slot; v.typ.Kind == layout.Scalar {
				v.typ = c.typ.WithNotNull(false)
			}
			columns[i].value = v
		}
		return columns
	}
	result := &rows{binders: binders, columns: moved(r.columns)}
	for _, it := range r.items {
		copied := *it
		copied.columns, copied.padded = moved(it.columns), true
		result.items = append(result.items, &copied)
	}
	return result
}

// padded returns the rows of one side that match, or else one row of NULLs.
// If there is at most one, that is a get, whose default is the padding. A union would double the cases with each join.
func (t *translator) padded(side *rows, on *nrc.Expr, single bool, known knowledge) *rows {
	p, test := t.pack(side), and(and(side.tests...), on)
	matches := nrc.For(p.term(nil), side.binders, test)
	binders, row := []nrc.Binder(nil), nrc.Get(matches)
	if !single {
		binders, row = bind("j", nrc.Union(matches, nrc.For(p.term(side), nil, not(exists(side.binders, test)))))
	}
	r := p.unpack(side, binders, row)
	r.identities, r.dependencies = side.identities, known.dependencies
	return r
}

func (t *translator) fullJoin(left, right *rows, on *nrc.Expr, at int) rows {
	both := t.product(left, right, at)
	p := t.pack(&both)
	alone := func(side, other *rows) *nrc.Expr {
		return nrc.For(p.term(other), side.binders, and(and(side.tests...), not(exists(other.binders, and(and(other.tests...), on)))))
	}
	matches := nrc.For(p.term(nil), both.binders, and(and(both.tests...), on))
	binders, row := bind("j", nrc.Union(nrc.Union(matches, alone(left, right)), alone(right, left)))
	r := p.unpack(&both, binders, row)
	r.identities = []slot{t.newSlot()}
	return *r
}
