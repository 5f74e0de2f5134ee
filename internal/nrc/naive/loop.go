package naive

import "github.com/nrcprove/nrcprove/internal/nrc"

// A test passes if its formula has the wanted truth value.
type test struct {
	formula *nrc.Expr
	want    bool
}

// loop calls visit with each choice of rows for the binders of e that passes the test.
// It stops, and returns false, as soon as visit does.
func (ev *evaluator) loop(e *nrc.Expr, whole test, visit func() bool) (finished bool) {
	if ev.tests[e] == nil {
		ev.tests[e] = ev.schedule(e.Binders, whole)
	}
	return ev.choose(e.Binders, ev.tests[e], visit)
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

// schedule splits a test into parts. Item i of the result has those that mention no binder after the first i.
func (ev *evaluator) schedule(binders []nrc.Binder, whole test) [][]test {
	position := make(map[*nrc.Var]int, len(binders))
	for i, b := range binders {
		position[b.Var] = i + 1
	}
	tests := make([][]test, len(binders)+1)
	for _, t := range ev.split(nil, whole) {
		due := 0
		nrc.Walk(func(e *nrc.Expr) {
			ev.meter.Charge(1)
			if e.Op == nrc.OpVar {
				due = max(due, position[e.Var])
			}
		}, t.formula)
		tests[due] = append(tests[due], t)
	}
	return tests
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
