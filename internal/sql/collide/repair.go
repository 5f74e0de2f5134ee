package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// repaired settles the drafts of a state, and adds the rows that foreign keys need. It reports false if it gives up.
// The result is nearly always legal; whoever keeps it must make sure.
func (w *world) repaired(s state) (state, bool) {
	s = slices.Clone(s)
	limit := min(maxRows, 4*len(s)+maxSlots)
	for _, r := range s {
		if !r.settled() && !w.mend(s, r) {
			return nil, false
		}
	}
	for i := 0; i < len(s); i++ {
		for _, l := range s[i].table.links {
			if !w.dangles(s, s[i], l) {
				continue
			}
			parent := w.parentFor(s, s[i], l)
			if parent == nil || len(s) >= limit {
				return nil, false
			}
			s = append(s, parent)
		}
	}
	return s, true
}

// mend changes a draft until it meets its table's constraints, apart from having parents, and settles it.
func (w *world) mend(s state, r *row) bool {
	var trouble error
	for range solveRounds {
		var blamed []int
		blamed, trouble = w.flaw(s, r)
		if blamed == nil {
			w.settle(r)
			return true
		}
		blamed = slices.DeleteFunc(slices.Clone(blamed), func(i int) bool { return r.table.columns[i].generated })
		if loose := slices.DeleteFunc(slices.Clone(blamed), func(i int) bool { return r.pinned[i] }); len(loose) > 0 {
			blamed = loose
		}
		if len(blamed) == 0 {
			break
		}
		c := r.table.columns[pick(w, blamed)]
		switch {
		case trouble != nil && !c.required && r.cells[c.index] != nil:
			r.cells[c.index] = nil
		case c.keyed && len(blamed) > 1 && w.chance(0.5):
			r.cells[c.index] = w.draw(c)
		case c.keyed && w.chance(0.8):
			r.cells[c.index] = w.unused(s, c)
		default:
			r.cells[c.index] = w.anyValue(c)
		}
	}
	w.obstacles.note(trouble)
	return false
}

// flaw solves a draft's checks, and returns the columns of some constraint that it still breaks, or nil if there is
// none. If that constraint raised an error or cannot be told, it also returns the fault.
func (w *world) flaw(s state, r *row) ([]int, error) {
	t := r.table
	for i, c := range t.columns {
		if c.required && !c.generated && r.cells[i] == nil {
			r.cells[i] = w.draw(c)
			if r.cells[i] == nil {
				return []int{}, noValue(c)
			}
		}
	}
	w.clearHopelessLinks(r)
	sv := solver{world: w}
	sv.addChecks(r)
	sv.solve()
	err := w.generate(r)
	missing := slices.ContainsFunc(t.columns, func(c *column) bool { return c.required && r.cells[c.index] == nil })
	if err != nil || missing {
		return w.generators(t), err
	}
	for _, check := range t.checks {
		holds, err := w.meets(r, check)
		if !holds {
			return append([]int{}, check.columns...), blame(err, check.Constraint)
		}
	}
	for _, key := range t.keys {
		clashes, err := w.clashes(s, r, key)
		if clashes || err != nil {
			return append([]int{}, key.columns...), blame(err, key.Constraint)
		}
	}
	return nil, nil
}

// clearHopelessLinks clears the foreign keys of a draft that could have no parent:
// those into a table with no partition, and those that are MATCH FULL and partly NULL.
func (w *world) clearHopelessLinks(r *row) {
	for _, l := range r.table.links {
		if len(l.ends) > 0 && !(l.MatchFull && r.hasNull(l.columns)) {
			continue
		}
		for _, i := range l.columns {
			if !r.table.columns[i].required {
				r.cells[i] = nil
			}
		}
	}
}

// generators returns the columns from which a table's generated columns are computed.
func (w *world) generators(t *table) []int {
	columns := []int{}
	for _, c := range t.relation.Columns {
		for _, ref := range w.mentions(c.Generated) {
			columns = append(columns, ref.Index)
		}
	}
	return columns
}

// meets reports whether a row meets a constraint on single rows.
func (w *world) meets(r *row, check rule) (bool, error) {
	switch check.Kind {
	case plan.Check:
		v, err := w.eval(check.condition, bound(r)...)
		return err == nil && v != value.Bool(false), err
	case plan.Computable:
		_, _, err := w.keyOf(r, check)
		return err == nil || isUntold(err) && run.IsAssumable(check.Constraint), err
	}
	return true, nil // nothing is known of it; whether that matters is for confirm to say
}

// keyOf returns a row's values for a key or an index, unless the condition of that leaves the row out.
func (w *world) keyOf(r *row, key rule) (values value.Row, included bool, err error) {
	if key.condition != nil {
		v, err := w.eval(key.condition, bound(r)...)
		if v != value.Bool(true) {
			return nil, false, err
		}
	}
	values = make(value.Row, len(key.keys))
	for i, e := range key.keys {
		if ref, plain := e.(*plan.ColumnRef); plain {
			values[i] = r.cells[ref.Index]
			continue
		}
		values[i], err = w.eval(e, bound(r)...)
		if err != nil {
			return nil, false, err
		}
	}
	return values, true, nil
}

// clashes reports whether a draft and some settled row break a UNIQUE or an EXCLUDE constraint.
func (w *world) clashes(s state, r *row, key rule) (bool, error) {
	mine, included, err := w.keyOf(r, key)
	if !included || key.Kind == plan.Unique && !key.NullsEqual && slices.ContainsFunc(mine, isNull) {
		return false, err
	}
	for _, other := range s {
		if other.table != r.table || !other.settled() {
			continue
		}
		w.meter.Charge(2)
		theirs, clash, err := w.keyOf(other, key)
		for i := 0; clash && key.Kind == plan.Unique && i < len(mine); i++ {
			clash, err = value.Equal(key.keys[i].Type(), mine[i], theirs[i])
		}
		for i := 0; clash && i < len(key.conflicts); i++ {
			var v value.Value
			v, err = w.eval(key.conflicts[i],
				append(bound(r), run.Binding{Range: w.otherRow(r.table), Row: other.cells})...)
			clash = v == value.Bool(true)
		}
		if clash || err != nil {
			return clash, err
		}
	}
	return false, nil
}

func isNull(v value.Value) bool { return v == nil }

// dangles reports whether a row lacks the parent that a foreign key asks for.
func (w *world) dangles(s state, child *row, l link) bool {
	if child.hasNull(l.columns) {
		return false
	}
	w.meter.Charge(steps(2 + len(s)/4))
	for _, e := range l.ends {
		key, ok := e.keyFor(child, l)
		isParent := func(r *row) bool {
			found := r.table == e.table
			for n := 0; found && n < len(key); n++ {
				found = same(key[n], r.cells[e.columns[n]])
			}
			return found
		}
		if ok && slices.ContainsFunc(s, isParent) {
			return false
		}
	}
	return len(l.ends) > 0
}

// keyFor returns the values that the parent of a row has, if its columns can hold them.
func (e end) keyFor(child *row, l link) (key value.Row, ok bool) {
	key = make(value.Row, len(l.columns))
	for n, i := range l.columns {
		key[n], ok = e.table.columns[e.columns[n]].take(child.cells[i], child.table.columns[i])
		if !ok {
			return nil, false
		}
	}
	return key, true
}

// parentFor returns a new settled row that a child refers to, or nil if it cannot make one.
func (w *world) parentFor(s state, child *row, l link) *row {
	for _, e := range shuffled(w, slices.Clone(l.ends)) {
		key, ok := e.keyFor(child, l)
		if !ok {
			continue
		}
		parent := w.newRow(e.table)
		for n, i := range e.columns {
			parent.pin(i, key[n])
		}
		if w.mend(s, parent) && !w.dangles(state{parent}, child, l) {
			return parent
		}
	}
	return nil
}

// withoutOrphans drops the rows of a state that lack a parent, and theirs in turn.
func (w *world) withoutOrphans(s state) state {
	for i := 0; i < len(s); i++ {
		if slices.ContainsFunc(s[i].table.links, func(l link) bool { return w.dangles(s, s[i], l) }) {
			s, i = s.without(i), -1
		}
	}
	return s
}
