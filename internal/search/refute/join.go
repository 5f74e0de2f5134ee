package refute

import "slices"

// choice is a row for each binder so far, standing for all the choices that look like it.
type choice struct {
	member
	earlier int32 // the choice for the binders before, in encoder.choices
	looks   value // the record of what is live
}

// join calls yield with the guard of each choice of rows that passes the tests, while those rows are bound.
func (e *encoder) join(l *loop, yield func(guard signal)) {
	base, saved := len(e.choices), len(e.building)
	for _, s := range l.steps {
		e.building = append(e.building, s.variable.value)
	}
	if guard := e.passes(yes, l.before); guard != no {
		e.choices = append(e.choices, choice{member: member{guard: guard}})
	}
	from := base
	for depth := range l.steps {
		s, to := &l.steps[depth], len(e.choices)
		for at := from; at < to; at++ {
			e.bindChoice(l.steps[:depth], at)
			rows := e.rows(e.value(s.source))
			e.spend(rows.len())
			for i := range rows.len() {
				s.variable.value = rows.at(i).row
				if guard := e.passes(rows.at(i).guard, s.tests); guard != no {
					guard = e.and(e.choices[at].guard, guard)
					looks := e.look(s.live)
					e.choices = append(e.choices, choice{member{guard, rows.at(i).row}, int32(at), looks})
				}
			}
		}
		from = to
		e.mergeChoices(from)
		if len(e.choices)-from > 2*e.bound.joinRows() {
			e.crowded = true
			if e.squeezing {
				from = e.squeeze(l.steps[:depth+1], from)
			}
		}
	}
	for at := from; at < len(e.choices); at++ {
		e.bindChoice(l.steps, at)
		yield(e.choices[at].guard)
	}
	for i, s := range l.steps {
		s.variable.value = e.building[saved+i]
	}
	e.choices, e.building = e.choices[:base], e.building[:saved]
}

func (e *encoder) passes(guard signal, tests []test) signal {
	return e.all(1+len(tests), func(i int) signal {
		switch {
		case i == 0:
			return guard
		case tests[i-1].negated:
			return e.truth(tests[i-1].node).not()
		}
		return e.truth(tests[i-1].node)
	})
}

func (e *encoder) bindChoice(steps []step, at int) {
	e.spend(len(steps) / 8)
	for i := len(steps) - 1; i >= 0; i-- {
		steps[i].variable.value, at = e.choices[at].row, int(e.choices[at].earlier)
	}
}

// mergeChoices keeps one of each group of choices, from a position on, that look alike.
func (e *encoder) mergeChoices(from int) {
	rest := e.choices[from:]
	e.spend(len(rest))
	slices.SortFunc(rest, func(a, b choice) int { return int(a.looks - b.looks) })
	e.choices = e.choices[:from]
	for len(rest) > 0 {
		run, merged := 1, rest[0]
		for run < len(rest) && rest[run].looks == merged.looks {
			run++
		}
		merged.guard = e.some(run, func(i int) signal { return rest[i].guard })
		if merged.guard != no {
			e.choices = append(e.choices, merged)
		}
		rest = rest[run:]
	}
}

// squeeze replaces the choices from a position on by a few, each the last that is there and unlike those
// before, and requires that none is left over. That gives up instances in which the join is really
// large, and keeps a join of many tables with all their columns polynomial. It returns where the few start.
func (e *encoder) squeeze(steps []step, from int) int {
	live := steps[len(steps)-1].live
	left := slices.Clone(e.choices[from:]) // a guard here says that the choice is there and not yet covered
	few := make([]choice, e.bound.joinRows())
	rows := make([]value, len(steps))
	for i := range few {
		for at, c := range left {
			e.bindChoice(steps, from+at)
			for j, s := range steps {
				if at == 0 {
					rows[j] = s.variable.value
				} else if slices.ContainsFunc(live, func(r read) bool { return r.variable == s.variable }) {
					rows[j] = e.conditional(c.guard, s.variable.value, rows[j])
				}
			}
		}
		for j, s := range steps {
			s.variable.value = rows[j]
			e.choices = append(e.choices, choice{member: member{row: rows[j]}, earlier: int32(len(e.choices) - 1)})
		}
		few[i] = e.choices[len(e.choices)-1]
		few[i].guard, few[i].looks = e.some(len(left), func(at int) signal { return left[at].guard }), e.look(live)
		for at, c := range left {
			left[at].guard = e.and(c.guard, e.equal(few[i].looks, c.looks).not())
		}
	}
	for _, c := range left {
		e.require(c.guard.not())
	}
	e.choices = append(e.choices, few...)
	return len(e.choices) - len(few)
}
