package boolean

import "slices"

// interval is the functions that lower implies and that imply upper.
type interval struct{ lower, upper function }

func (i interval) not() interval { return interval{i.upper.not(), i.lower.not()} }

// narrow returns a part of the interval whose functions do without some variables, and the variables left.
func (w *writer) narrow(i interval) (interval, []variable) {
	support, _ := w.survey(i.lower, i.upper)
	if i.lower == i.upper {
		return i, support
	}
	for _, v := range slices.Backward(support) {
		if some, all := w.exists(i.lower, v), w.exists(i.upper.not(), v).not(); w.implies(some, all) {
			i = interval{some, all}
		}
	}
	support, _ = w.survey(i.lower, i.upper)
	return i, support
}

// split says that an interval has a function "g or h", where only g reads left and only h reads right.
type split struct {
	left, right []variable
	// offLeft and offRight are where the function must be false for some value of left, or of right.
	offLeft, offRight function
}

// merit prefers splits that share few variables, and then even ones.
func (s split) merit() int { return (len(s.left)+len(s.right))<<10 + min(len(s.left), len(s.right)) }

// maxSeeds is how many pairs of variables are grown into splits.
const maxSeeds = 4

// findSplit looks for a disjunction whose parts share few variables (Mishchenko, Steinbach and Perkowski).
func (w *writer) findSplit(i interval, support []variable) (best split) {
	off := make([]function, len(support))
	for k, v := range support {
		off[k] = w.exists(i.upper.not(), v)
	}
	fits := func(offLeft, offRight function) bool { return w.and(w.and(i.lower, offLeft), offRight) == never }
	var tried []split
	for a := range support {
		for b := range a {
			parts := func(s split) bool {
				return slices.Contains(s.left, support[a]) && slices.Contains(s.right, support[b]) ||
					slices.Contains(s.left, support[b]) && slices.Contains(s.right, support[a])
			}
			if len(tried) == maxSeeds || slices.ContainsFunc(tried, parts) || !fits(off[a], off[b]) {
				continue
			}
			s := split{[]variable{support[a]}, []variable{support[b]}, off[a], off[b]}
			for k, v := range support {
				for side := 0; side < 2 && k != a && k != b; side++ {
					if side == 1 || len(s.left) > len(s.right) {
						s = split{s.right, s.left, s.offRight, s.offLeft}
					}
					if wider := w.exists(s.offLeft, v); fits(wider, s.offRight) {
						s.left, s.offLeft = append(s.left, v), wider
						break
					}
				}
			}
			tried = append(tried, s)
			if s.merit() > best.merit() {
				best = s
			}
		}
	}
	return best
}

// choose returns a function of the interval and a formula for it, by splitting it again and again.
// If whole is set and the interval has no split, the formula is nil.
func (w *writer) choose(i interval, means meanings, whole bool) (function, *Formula) {
	i, support := w.narrow(i)
	if !whole && (i.lower == i.upper || len(support) < 2) {
		return i.lower, w.write(i.lower, means)
	}
	s, negate := w.findSplit(i, support), never
	if dual := w.findSplit(i.not(), support); dual.merit() > s.merit() {
		s, i, negate = dual, i.not(), always
	}
	if s.merit() == 0 && whole {
		return never, nil
	} else if s.merit() == 0 {
		f := w.restrict(i.lower, w.or(i.lower, i.upper.not()), map[[2]function]function{})
		return f, w.write(f, means)
	}
	g, first := w.choose(interval{w.exists(w.and(i.lower, s.offLeft), s.right...), s.offRight.not()}, means, false)
	h, second := w.choose(interval{w.exists(w.and(i.lower, g.not()), s.left...), s.offLeft.not()}, means, false)
	if negate == always {
		return w.or(g, h).not(), gate(Not, gate(Or, first, second))
	}
	return w.or(g, h), gate(Or, first, second)
}

// writeBetween returns a formula that lower implies and that implies upper.
func (w *writer) writeBetween(lower, upper function) *Formula {
	i, _ := w.narrow(interval{lower, upper})
	_, best := w.choose(i, w.inputs, false)
	if i.lower != i.upper {
		w.try(func() {
			best = shorter(best, w.write(w.restrict(i.lower, w.or(i.lower, i.upper.not()),
				map[[2]function]function{}), w.inputs))
			for negate, side := range []interval{i, i.not()} {
				if sum := w.cover(side.lower, side.upper); sum.count <= maxCubes {
					best = shorter(best, w.write(sum.function^function(negate), w.inputs))
				}
			}
		})
	}
	return best
}
