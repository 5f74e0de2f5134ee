package sat

import "slices"

// mark is what conflict analysis has found out about a variable.
type mark uint8

const (
	unmarked mark = iota
	implied       // it is in the learnt clause, or follows from those that are
	needed        // it does not follow from them
)

// maxMinimiseDepth bounds the recursion that looks for redundant literals.
const maxMinimiseDepth = 64

// analysis is scratch space.
type analysis struct {
	learnt     []Lit
	marked     []Var
	glueLevels []int32
	pair       [2]Lit
}

// antecedents returns the false literals that forced v. The result may lie in one.
func (s *Solver) antecedents(v Var, one *[1]Lit) []Lit {
	reason := s.vars[v].reason
	if reason&binary != 0 {
		one[0] = Lit(reason &^ binary)
		return one[:]
	}
	return s.literals(reason)[1:]
}

func (s *Solver) setMark(v Var, m mark) {
	s.vars[v].mark = m
	s.marked = append(s.marked, v)
}

func (s *Solver) clearMarks() {
	for _, v := range s.marked {
		s.vars[v].mark = unmarked
	}
	s.ticks += 4 * len(s.marked)
	s.marked = s.marked[:0]
}

// learn derives the first-UIP clause of a conflict, jumps back, and asserts it.
func (s *Solver) learn(conflict []Lit, from ClauseID) {
	var one [1]Lit
	s.learnt = append(s.learnt[:0], 0)
	for at, pending := len(s.trail)-1, 0; ; at-- {
		for _, l := range conflict {
			if info := &s.vars[l.Var()]; info.mark == unmarked && info.level > 0 {
				s.setMark(l.Var(), implied)
				s.bump(l.Var())
				if int(info.level) == len(s.levels) {
					pending++
				} else {
					s.learnt = append(s.learnt, l)
				}
			}
		}
		for s.vars[s.trail[at].Var()].mark == unmarked {
			at--
		}
		pending--
		if pending == 0 {
			s.learnt[0] = s.trail[at].Not()
			break
		}
		conflict = s.antecedents(s.trail[at].Var(), &one)
	}
	rest := slices.DeleteFunc(s.learnt[1:], func(l Lit) bool { return s.redundant(l.Var(), 0) })
	s.clearMarks()
	s.decay()
	id := s.noteDerived(s.learnt[:1+len(rest)], from)
	if len(rest) == 0 {
		s.backtrack(0)
		s.assign(s.learnt[0], noClause)
		return
	}
	s.glueLevels = s.glueLevels[:0]
	for i, l := range rest {
		level := s.vars[l.Var()].level
		s.glueLevels = append(s.glueLevels, level)
		if level > s.vars[rest[0].Var()].level {
			rest[0], rest[i] = l, rest[0]
		}
	}
	slices.Sort(s.glueLevels)
	s.backtrack(int(s.vars[rest[0].Var()].level))
	s.assign(s.learnt[0], s.attach(s.learnt[:1+len(rest)], 1+len(slices.Compact(s.glueLevels)), id))
}

// redundant reports whether v's value follows from the other literals of the learnt clause.
func (s *Solver) redundant(v Var, depth int) bool {
	if s.vars[v].reason == noClause || depth > maxMinimiseDepth {
		return false
	}
	var one [1]Lit
	for _, l := range s.antecedents(v, &one) {
		info := &s.vars[l.Var()]
		if info.level > 0 && info.mark == unmarked {
			if s.redundant(l.Var(), depth+1) {
				s.setMark(l.Var(), implied)
			} else {
				s.setMark(l.Var(), needed)
			}
		}
		if info.mark == needed {
			return false
		}
	}
	return true
}

// explain finds the assumptions that make the assumption l false. Every decision so far is an assumption.
func (s *Solver) explain(l Lit) {
	s.failed = append(s.failed, l)
	if s.vars[l.Var()].level == 0 {
		return
	}
	var one [1]Lit
	s.setMark(l.Var(), implied)
	for _, t := range slices.Backward(s.trail[s.levels[0]:]) {
		switch info := &s.vars[t.Var()]; {
		case info.mark == unmarked:
		case info.reason == noClause:
			s.failed = append(s.failed, t)
		default:
			for _, a := range s.antecedents(t.Var(), &one) {
				s.setMark(a.Var(), implied)
			}
		}
	}
	s.clearMarks()
}
