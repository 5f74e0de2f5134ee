package naive

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A test passes if its formula has the wanted truth value.
type test struct {
	formula *nrc.Expr
	want    bool
}

// A schedule is the binders of a loop in the order in which they get their rows, and when each test is made.
type schedule struct {
	binders []nrc.Binder
	tests   [][]test // item i has those that mention no binder after the first i
}

// loop calls visit with each choice of rows for the binders of e that passes the test.
// It stops, and returns false, as soon as visit does.
func (ev *evaluator) loop(e *nrc.Expr, whole test, visit func() bool) (finished bool) {
	s, ok := ev.schedules[e]
	if !ok {
		s = ev.schedule(e.Binders, ev.split(nil, whole))
		ev.schedules[e] = s
	}
	return ev.choose(s.binders, s.tests, visit)
}

// choose makes the tests that are due, and then tries each row for the next binder.
func (ev *evaluator) choose(binders []nrc.Binder, tests [][]test, visit func() bool) (finished bool) {
	for _, t := range tests[0] {
		if ev.holds(t.formula) != t.want {
			return true
		}
	}
	if len(binders) == 0 {
		return visit()
	}
	for _, row := range ev.value(binders[0].Source).Items() {
		ev.meter.Charge(4)
		undo := ev.bind(binders[0].Var, row)
		finished = ev.choose(binders[1:], tests[1:], visit)
		undo()
		if !finished {
			return false
		}
	}
	return true
}

func (ev *evaluator) schedule(binders []nrc.Binder, tests []test) schedule {
	binders = ev.reorder(binders, tests)
	s, position := schedule{binders, make([][]test, len(binders)+1)}, positions(binders)
	for _, t := range tests {
		due := 0
		for _, i := range ev.mentioned(t.formula, position) {
			due = max(due, i+1)
		}
		s.tests[due] = append(s.tests[due], t)
	}
	return s
}

// reorder puts binders that share a test near each other. That is done only where the order cannot
// matter: their variables are all different, and none of their sources mentions one.
func (ev *evaluator) reorder(binders []nrc.Binder, tests []test) []nrc.Binder {
	position := positions(binders)
	depends := func(b nrc.Binder) bool { return len(ev.mentioned(b.Source, position)) > 0 }
	if len(position) < len(binders) || slices.ContainsFunc(binders, depends) {
		return binders
	}
	neighbours := make([][]int, len(binders))
	for _, t := range tests {
		shared := ev.mentioned(t.formula, position)
		for _, i := range shared {
			neighbours[i] = append(neighbours[i], shared[0])
			neighbours[shared[0]] = append(neighbours[shared[0]], i)
		}
	}
	order, placed := make([]nrc.Binder, 0, len(binders)), make([]bool, len(binders))
	for first := range binders {
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			if i := queue[0]; !placed[i] {
				order, placed[i], queue = append(order, binders[i]), true, append(queue, neighbours[i]...)
			}
		}
	}
	return order
}

// positions takes each variable to the last of the binders that has it.
func positions(binders []nrc.Binder) map[*nrc.Var]int {
	position := make(map[*nrc.Var]int, len(binders))
	for i, b := range binders {
		position[b.Var] = i
	}
	return position
}

// mentioned returns the positions of the variables that occur in e, free or not.
func (ev *evaluator) mentioned(e *nrc.Expr, position map[*nrc.Var]int) (found []int) {
	nrc.Walk(func(e *nrc.Expr) {
		ev.meter.Charge(1)
		if i, ok := position[e.Var]; ok {
			found = append(found, i)
		}
	}, e)
	return found
}

// split appends tests that all pass exactly when t does.
func (ev *evaluator) split(parts []test, t test) []test {
	ev.meter.Charge(1)
	f := t.formula
	switch {
	case f.Op == nrc.OpNot:
		return ev.split(parts, test{f.Args[0], !t.want})
	case f.Op == nrc.OpImplies && !t.want:
		return ev.split(ev.split(parts, test{f.Args[0], true}), test{f.Args[1], false})
	case f.Op == nrc.OpAnd && t.want, f.Op == nrc.OpOr && !t.want:
		for _, arg := range f.Args {
			parts = ev.split(parts, test{arg, t.want})
		}
		return parts
	}
	return append(parts, t)
}
