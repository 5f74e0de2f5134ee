package sat

// order chooses the next variable to decide. Only variables that a conflict has touched are in the
// heap. A cursor finds the others, so a problem with few conflicts pays little for the heap.
type order struct {
	heap   []Var
	cursor Var // each untouched variable up to here has a value
	bump   float32
}

const (
	activityGrowth = 1 / 0.92
	activityLimit  = 1e30
)

// pick returns the next decision, or 0 if every variable has a value.
func (s *Solver) pick() Lit {
	for {
		var v Var
		switch o := &s.order; {
		case len(o.heap) > 0:
			v = s.pop()
			s.ticks += 6
		case int(o.cursor)+1 < len(s.vars):
			o.cursor++
			v = o.cursor
		default:
			return 0
		}
		switch {
		case s.values[v.Pos()] != isOpen:
		case s.vars[v].phase:
			return v.Pos()
		default:
			return v.Pos().Not()
		}
	}
}

// reopen makes v, which has lost its value, a candidate again.
func (s *Solver) reopen(v Var) {
	switch info := &s.vars[v]; {
	case info.heapAt != 0:
	case info.activity == 0:
		s.order.cursor = min(s.order.cursor, v-1)
	default:
		s.order.heap = append(s.order.heap, v)
		s.raise(v, len(s.order.heap)-1)
	}
}

// bump makes v, which has a value, more likely to be decided.
func (s *Solver) bump(v Var) {
	info := &s.vars[v]
	info.activity += s.order.bump
	if info.heapAt != 0 {
		s.raise(v, int(info.heapAt)-1)
	}
}

// decay makes all bumps so far count for less than later ones.
func (s *Solver) decay() {
	s.order.bump *= activityGrowth
	if s.order.bump > activityLimit {
		s.order.bump /= activityLimit
		for i := range s.vars {
			s.vars[i].activity /= activityLimit
		}
	}
}

func (s *Solver) place(v Var, at int) { s.order.heap[at], s.vars[v].heapAt = v, int32(at+1) }

func (s *Solver) raise(v Var, at int) {
	for at > 0 {
		parent := s.order.heap[(at-1)/2]
		if s.vars[parent].activity >= s.vars[v].activity {
			break
		}
		s.place(parent, at)
		at = (at - 1) / 2
	}
	s.place(v, at)
}

func (s *Solver) pop() Var {
	heap := s.order.heap
	top, last := heap[0], heap[len(heap)-1]
	heap = heap[:len(heap)-1]
	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && s.vars[heap[child+1]].activity > s.vars[heap[child]].activity {
			child++
		}
		if s.vars[heap[child]].activity <= s.vars[last].activity {
			break
		}
		s.place(heap[child], at)
		at = child
	}
	s.place(last, at)
	s.order.heap, s.vars[top].heapAt = heap, 0
	return top
}
