package boolean

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// maxCubes is the longest sum of products that is factored.
const maxCubes = 400

// literal is twice a variable, plus one if it is negated.
type literal int32

// cube is a conjunction of literals.
type cube []literal

// cover is an irredundant sum of products: the cubes that have "not top", those that have top, and the rest.
type cover struct {
	function function
	count    int // of cubes; above maxCubes the cover is unfinished, and of no use
	top      variable
	parts    *[3]cover
}

// cover returns a sum of products that lower implies and that implies upper.
func (w *writer) cover(lower, upper function) cover {
	if lower == never {
		return cover{}
	}
	if upper == always {
		return cover{function: always, count: 1}
	}
	c, ok := w.covers[[2]function{lower, upper}]
	if ok {
		return c
	}
	c = cover{top: min(w.top(lower), w.top(upper)), parts: new([3]cover)}
	lower0, lower1 := w.branches(lower, c.top)
	upper0, upper1 := w.branches(upper, c.top)
	add := func(i int, lower, upper function) function {
		if c.count <= maxCubes {
			c.parts[i] = w.cover(lower, upper)
			c.count += c.parts[i].count
		}
		return c.parts[i].function
	}
	low := add(0, w.and(lower0, upper1.not()), upper0)
	high := add(1, w.and(lower1, upper0.not()), upper1)
	if c.count <= maxCubes {
		rest := add(2, w.or(w.and(lower0, low.not()), w.and(lower1, high.not())), w.and(upper0, upper1))
		c.function = w.or(w.node(c.top, low, high), rest)
	}
	w.covers[[2]function{lower, upper}] = c
	return c
}

func (c cover) cubes() []cube {
	if c.parts == nil {
		return make([]cube, c.count)
	}
	all := c.parts[2].cubes()
	for i, l := range []literal{literal(2*c.top + 1), literal(2 * c.top)} {
		for _, rest := range c.parts[i].cubes() {
			all = append(all, append(rest, l))
		}
	}
	return all
}

// factored writes a sum of products as divisor * quotient + remainder, again and again.
func (w *writer) factored(sum []cube, means meanings) *Formula {
	if _, repeated := w.commonest(sum); !repeated {
		products := make([]*Formula, len(sum))
		for i, c := range sum {
			literals := make([]*Formula, len(c))
			for j, l := range c {
				literals[j] = means[l>>1]
				if l&1 == 1 {
					literals[j] = gate(Not, literals[j])
				}
			}
			products[i] = gate(And, literals...)
		}
		return gate(Or, products...)
	}
	// Dividing by literals until none repeats gives a kernel; what multiplies it may multiply more.
	kernel := sum
	for l, repeated := w.commonest(kernel); repeated; l, repeated = w.commonest(kernel) {
		kernel, _ = w.divide(kernel, []cube{{l}})
	}
	divisor, _ := w.divide(sum, kernel)
	if len(divisor) == 1 {
		l, _ := w.commonest(sum)
		divisor = []cube{{l}}
	}
	quotient, remainder := w.divide(sum, divisor)
	product := gate(And, w.factored(divisor, means), w.factored(quotient, means))
	if len(remainder) == 0 {
		return product
	}
	return gate(Or, product, w.factored(remainder, means))
}

// commonest returns the literal that is in most cubes, and whether it is in two or more.
func (w *writer) commonest(sum []cube) (best literal, repeated bool) {
	counts := make([]int, 2*len(w.inputs))
	for _, c := range sum {
		w.meter.Charge(1)
		for _, l := range c {
			counts[l]++
			if counts[l] > counts[best] {
				best = l
			}
		}
	}
	return best, counts[best] > 1
}

// divide is algebraic division: sum = divisor * quotient + remainder, with the largest quotient.
func (w *writer) divide(sum, divisor []cube) (quotient, remainder []cube) {
	without := func(c, d cube) (cube, bool) {
		if slices.ContainsFunc(d, func(l literal) bool { return !slices.Contains(c, l) }) {
			return nil, false
		}
		return slices.DeleteFunc(slices.Clone(c), func(l literal) bool { return slices.Contains(d, l) }), true
	}
	has := func(sum []cube, c cube) bool {
		w.meter.Charge(work.Steps(1 + len(sum)/8))
		return slices.ContainsFunc(sum, func(d cube) bool { return slices.Equal(c, d) })
	}
	for i, d := range divisor {
		var next []cube
		for _, c := range sum {
			if rest, ok := without(c, d); ok && (i == 0 || has(quotient, rest)) {
				next = append(next, rest)
			}
		}
		quotient = next
	}
	for _, c := range sum {
		if !slices.ContainsFunc(divisor, func(d cube) bool {
			rest, ok := without(c, d)
			return ok && has(quotient, rest)
		}) {
			remainder = append(remainder, c)
		}
	}
	return quotient, remainder
}
