package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// solver changes cells of drafts until some conditions hold, by local search: it goes down a condition
// that fails to one comparison, and tries values in one cell of that.
type solver struct {
	*world
	goals []goal
	ties  map[cell][]cell // the cells that must change together
	met   map[cell][]goal // for each cell, the goals that mention it and have held in this round
}

// goal is a condition that is to be true of some rows.
type goal struct {
	condition plan.Expr
	scope     []run.Binding
	rows      []*row // for each binding
}

type cell struct {
	row   *row
	index int
}

func (c cell) column() *column    { return c.row.table.columns[c.index] }
func (c cell) value() value.Value { return c.row.cells[c.index] }

func bound(r *row) []run.Binding { return []run.Binding{{Range: r.table.relation.Row, Row: r.cells}} }

// addChecks adds the goals that a draft meets its table's CHECK constraints.
func (sv *solver) addChecks(r *row) {
	for _, check := range r.table.checks {
		if check.Kind != plan.Check {
			continue
		}
		if sv.tolerances[check.condition] == nil {
			sv.tolerances[check.condition] = &plan.Is{Arg: check.condition, Test: plan.IsNotFalse}
		}
		sv.goals = append(sv.goals, goal{sv.tolerances[check.condition], bound(r), []*row{r}})
	}
}

// solve does its best. Its caller must look at what came of it.
func (sv *solver) solve() {
	for range solveRounds {
		changed := false
		sv.met = nil
		for i, g := range sv.goals {
			changed = sv.push(g, g.condition, true) || changed
			if i+1 < len(sv.goals) {
				sv.remember(g)
			}
		}
		if !changed {
			return
		}
	}
}

// remember has later goals avoid undoing one that holds.
func (sv *solver) remember(g goal) {
	if !sv.is(g, g.condition, true) {
		return
	}
	if sv.met == nil {
		sv.met = map[cell][]goal{}
	}
	for _, c := range sv.open(g, g.condition) {
		sv.met[c] = append(sv.met[c], g)
	}
}

// is reports whether a condition has a truth value. It does not if it is NULL, raises an error or cannot be told.
func (sv *solver) is(g goal, e plan.Expr, want bool) bool {
	v, _ := sv.eval(e, g.scope...)
	return v == value.Bool(want)
}

// push tries to give a condition a truth value, and reports whether it changed a cell.
func (sv *solver) push(g goal, e plan.Expr, want bool) (changed bool) {
	if sv.is(g, e, want) {
		return false
	}
	switch e := e.(type) {
	case *plan.Logic:
		switch {
		case len(e.Args) == 0:
		case e.Op == plan.Not:
			return sv.push(g, e.Args[0], !want)
		case (e.Op == plan.And) != want:
			return sv.push(g, pick(sv.world, e.Args), want)
		default:
			for _, arg := range e.Args {
				changed = sv.push(g, arg, want) || changed
			}
		}
		return changed
	case *plan.Is:
		if e.Test != plan.IsNull && e.Test != plan.IsNotNull {
			changed = sv.push(g, e.Arg, want == (e.Test == plan.IsTrue || e.Test == plan.IsNotFalse))
			if changed && sv.is(g, e, want) {
				return true
			}
		}
	case *plan.Case:
		arm := pick(sv.world, e.Arms)
		if sv.chance(0.5) {
			changed = sv.push(g, arm.When, true)
			return sv.push(g, arm.Then, want) || changed
		}
	}
	return sv.adjust(g, e, want) || changed
}

// adjust tries values in the cells that a condition mentions, one cell at a time.
// If none does it, one cell keeps a new value, so that the next try starts from elsewhere.
func (sv *solver) adjust(g goal, e plan.Expr, want bool) (changed bool) {
	cells := sv.open(g, e)
	if len(cells) == 0 {
		return false
	}
	if v, err := sv.eval(e, g.scope...); v == nil && err == nil {
		for _, c := range cells {
			if c.value() == nil {
				sv.set(c, sv.draw(c.column()))
			}
		}
	}
	if sv.is(g, e, want) || sv.changeOne(g, e, want, cells[:min(cellsPerTry, len(cells))]) {
		return true
	}
	c := cells[0]
	if _, err := sv.eval(e, g.scope...); err != nil { // NULL keeps a row from a function that fails or is not known
		return c.value() != nil && sv.set(c, nil)
	}
	return sv.set(c, sv.anyValue(c.column()))
}

// changeOne looks for a value in one of some cells that gives a condition a truth value,
// and that undoes no earlier goal if it can.
func (sv *solver) changeOne(g goal, e plan.Expr, want bool, cells []cell) bool {
	var lastResort func()
	for _, c := range cells {
		before := c.value()
		for _, v := range sv.candidates(g, e, c) {
			if !sv.set(c, v) || !sv.is(g, e, want) {
				continue
			}
			if !slices.ContainsFunc(sv.met[c], func(earlier goal) bool {
				return !sv.is(earlier, earlier.condition, true)
			}) {
				c.row.pinned[c.index] = true
				return true
			}
			if lastResort == nil {
				lastResort = func() { sv.set(c, v) }
			}
		}
		sv.set(c, before)
	}
	if lastResort != nil {
		lastResort()
	}
	return lastResort != nil
}

// open returns the cells that a condition mentions and that may change, in random order.
func (sv *solver) open(g goal, e plan.Expr) (cells []cell) {
	for _, ref := range sv.mentions(e) {
		i := slices.IndexFunc(g.scope, func(b run.Binding) bool { return b.Range == ref.Range })
		if i < 0 || g.rows[i].settled() {
			continue
		}
		c := cell{g.rows[i], ref.Index}
		if !slices.ContainsFunc(sv.ties[c], func(tied cell) bool { return tied.row.settled() }) {
			cells = append(cells, c)
		}
	}
	return shuffled(sv.world, cells)
}

// set gives a value to a cell and to those tied to it, unless one of them cannot hold it.
func (sv *solver) set(c cell, v value.Value) bool {
	tied := sv.ties[c]
	if v == nil && (c.column().required || len(tied) > 0) {
		return false
	}
	values := make([]value.Value, len(tied))
	for i, other := range tied {
		var ok bool
		values[i], ok = other.column().take(v, c.column())
		if !ok {
			return false
		}
	}
	for i, other := range tied {
		other.row.cells[other.index] = values[i]
	}
	c.row.cells[c.index] = v
	return true
}

// candidates returns the values to try in a cell for a condition: the palette's, those that the condition
// itself suggests, and some of the pool's.
func (sv *solver) candidates(g goal, e plan.Expr, c cell) []value.Value {
	column := c.column()
	values := shuffled(sv.world, slices.Clone(sv.palette(column)))
	var others []value.Value
	for _, v := range sv.suggested(g, e, c) {
		if v, ok := column.convert(v); ok && v != nil {
			others = append(append(others, v), stored(column.typ, beside(column.typ, v))...)
		}
	}
	if sv.style.sparse {
		values = append(values, others...)
		others = nil
	}
	for range valuesPerTry {
		others = append(others, sv.variation(c))
	}
	sv.meter.Charge(4 * steps(len(others)))
	return append(append(values, shuffled(sv.world, others)...), nil)
}

// suggested returns the values of the operands of a condition, and for a comparison of numbers, where its sides cross.
func (sv *solver) suggested(g goal, e plan.Expr, c cell) (values []value.Value) {
	if differs, ok := e.(*plan.Differs); ok {
		e = differs.Equal
	}
	if some, ok := e.(*plan.Quantified); ok && some.Array != nil {
		v, _ := sv.eval(some.Array, g.scope...)
		if array, ok := v.(value.Array); ok && len(array.Items) > 0 {
			return []value.Value{pick(sv.world, array.Items)}
		}
	}
	call, ok := e.(*plan.Call)
	if !ok || len(call.Args) != 2 {
		return nil
	}
	for _, arg := range call.Args {
		v, _ := sv.eval(arg, g.scope...)
		values = append(values, v)
	}
	return append(sv.crossing(g, call, c), values...)
}

// crossing returns the value of a numeric cell that makes the two sides of a comparison equal, if
// they are linear in it.
func (sv *solver) crossing(g goal, call *plan.Call, c cell) []value.Value {
	gap := func() (value.Numeric, bool) {
		left, _ := sv.eval(call.Args[0], g.scope...)
		right, _ := sv.eval(call.Args[1], g.scope...)
		a, okA := numberOf(left)
		b, okB := numberOf(right)
		return a.Sub(b), okA && okB
	}
	before := c.value()
	x, numeric := numberOf(before)
	if !numeric {
		return nil
	}
	here, okHere := gap()
	next, ok := c.column().convert(x.Add(unit()))
	if !okHere || !ok || !sv.set(c, next) {
		return nil
	}
	there, okThere := gap()
	sv.set(c, before)
	const digits = 4
	shift, err := here.Quotient(there.Sub(here), digits, value.HalfAway)
	if !okThere || err != nil {
		return nil
	}
	root := x.Sub(shift).Trimmed()
	return []value.Value{root, root.Round(0, value.HalfAway)}
}
