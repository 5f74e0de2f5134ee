package translate

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func (t *translator) join(j *plan.Join, outer, lateral *scope) *rows {
	outerSlots := t.slots
	left, beside := t.fromItem(j.Left, outer, lateral), lateral
	if j.Kind == plan.Inner || j.Kind == plan.Left {
		beside = &scope{parent: lateral, rows: *left}
	}
	right := t.fromItem(j.Right, outer, beside)
	if t.inView && j.Kind == plan.Full && !isPlannable(j.On) { // no answer may rest on a view that cannot be read
		t.refuse("a FULL JOIN without an equality, which PostgreSQL may fail to plan,")
	}

	// The condition is translated on the matching pairs, where nothing is padded yet.
	matched := &scope{parent: lateral, rows: t.product(left, right)}
	matched.tests = nil
	var merged [][2]slot
	if j.Using == nil {
		t.filter(matched, j.On)
	} else {
		merged = t.using(matched, j.On)
	}

	var joined rows
	single := func(side, other *rows) bool { // a row of the other side matches at most one
		return all(side.identities, t.closure(&matched.knowledge, other.identities, outerSlots))
	}
	ofPadded := func(side *rows) *knowledge { // its own dependencies, and those of the condition
		fromCondition := matched.dependencies[len(left.dependencies)+len(right.dependencies):]
		return &knowledge{dependencies: slices.Concat(side.dependencies, fromCondition), full: matched.full}
	}
	switch on, earlier := and(matched.tests...), earlierIdentities(outer, lateral); j.Kind {
	case plan.Inner:
		joined = matched.rows
		joined.tests = slices.Concat(left.tests, right.tests, matched.tests)
	case plan.Left:
		joined = t.product(left, t.padded(right, on, single(right, left),
			ofPadded(right).relativeTo(slices.Concat(left.identities, earlier))))
	case plan.Right:
		left = t.padded(left, on, single(left, right),
			ofPadded(left).relativeTo(slices.Concat(right.identities, earlier)))
		joined = t.product(right, left)
		joined.columns = slices.Concat(left.columns, right.columns)
	case plan.Full:
		joined = t.fullJoin(left, right, on)
	}
	t.merge(&joined, merged, j.Kind)
	return &joined
}

// isPlannable reports whether the condition of a FULL JOIN has an equality between columns, or reads no column.
func isPlannable(on plan.Expr) bool {
	varies := func(e plan.Expr) bool { return len(plan.FreeRanges(e)) > 0 }
	return on == nil || !varies(on) || slices.ContainsFunc(conjuncts(on), func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Logic:
			return e.Op == plan.And && slices.ContainsFunc(e.Args, isPlannable)
		case *plan.Call:
			return e.Func.Is("=") && all(e.Args, varies)
		}
		return false
	})
}

// using adds the equalities of a USING, none of which relies on what is known of NULLs.
// It returns the slots that they pair.
func (t *translator) using(matched *scope, on plan.Expr) (pairs [][2]slot) {
	unaided := &scope{parent: matched.parent, rows: rows{items: matched.items}}
	for _, equality := range conjuncts(on) {
		test := t.condition(equality, unaided)
		matched.require(test)
		pairs = append(pairs, test.same...)
	}
	return pairs
}

// merge puts one column, at the front, in the place of each pair that USING joins.
// It has room for the NULLs inside both.
func (t *translator) merge(r *rows, pairs [][2]slot, kind plan.JoinKind) {
	var front []named
	for _, pair := range pairs {
		t.meter.Charge(work.Steps(len(r.columns)))
		if kind == plan.Right {
			pair[0], pair[1] = pair[1], pair[0]
		}
		i, j := columnWith(r.columns, pair[0]), columnWith(r.columns, pair[1])
		if i < 0 || j < 0 {
			continue
		}
		kept := r.columns[i]
		if kept.typ.Kind == layout.Row {
			both, _ := t.unify(kept.value, r.columns[j].value)
			kept.value = both[0]
			for _, it := range r.items {
				if at := columnWith(it.columns, kept.slot); at >= 0 {
					it.columns[at] = kept
				}
			}
		}
		front = append(front, kept)
		r.columns = slices.DeleteFunc(slices.Clone(r.columns), func(c named) bool {
			return slices.Contains(pair[:], c.slot)
		})
	}
	r.columns = append(front, r.columns...)
}

func columnWith(columns []named, s slot) int {
	return slices.IndexFunc(columns, func(c named) bool { return c.slot == s })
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
			v.slot = c.slot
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

func (t *translator) fullJoin(left, right *rows, on *nrc.Expr) rows {
	both := t.product(left, right)
	p := t.pack(&both)
	alone := func(side, other *rows) *nrc.Expr {
		return nrc.For(p.term(other), side.binders,
			and(and(side.tests...), not(exists(other.binders, and(and(other.tests...), on)))))
	}
	matches := nrc.For(p.term(nil), both.binders, and(and(both.tests...), on))
	binders, row := bind("j", nrc.Union(nrc.Union(matches, alone(left, right)), alone(right, left)))
	r := p.unpack(&both, binders, row)
	r.identities = []slot{t.newSlot()}
	return *r
}
