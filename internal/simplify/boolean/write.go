package boolean

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// writer turns diagrams into formulas.
type writer struct {
	*diagrams
	variables map[int]variable // of each input
	inputs    []*Formula       // of each variable
	built     map[*Formula]function
	factors   map[function][]function
	summands  map[function][]function
	covers    map[[2]function]cover
	cases     int // how many more times it may try cases on a variable
}

func newWriter(meter *work.Meter) *writer {
	return &writer{
		diagrams: newDiagrams(meter), variables: map[int]variable{}, built: map[*Formula]function{},
		factors: map[function][]function{}, summands: map[function][]function{},
		covers: map[[2]function]cover{}, cases: 200,
	}
}

// meanings gives the formula that each variable stands for.
type meanings []*Formula

// try runs an optional search, which the meter may cut short.
func (w *writer) try(search func()) { _ = work.Run(search) }

// restrict returns a function, mostly with a smaller diagram, that agrees with f where care holds (Coudert and Madre).
func (w *writer) restrict(f, care function, done map[[2]function]function) function {
	if care <= always || f <= always {
		return f
	}
	result, ok := done[[2]function{f, care}]
	if ok {
		return result
	}
	v := min(w.top(f), w.top(care))
	f0, f1 := w.branches(f, v)
	switch care0, care1 := w.branches(care, v); {
	case care0 == never:
		result = w.restrict(f1, care1, done)
	case care1 == never || f0 == f1:
		result = w.restrict(f0, w.or(care0, care1), done)
	default:
		result = w.node(v, w.restrict(f0, care0, done), w.restrict(f1, care1, done))
	}
	done[[2]function{f, care}] = result
	return result
}

// write returns a formula for f.
func (w *writer) write(f function, means meanings) *Formula {
	each := func(parts []function, negate function) []*Formula {
		formulas := make([]*Formula, len(parts))
		for i, part := range parts {
			formulas[i] = w.write(part^negate, means)
		}
		return formulas
	}
	switch v := w.top(f); {
	case f == never:
		return gate(Or)
	case f == always:
		return gate(And)
	case f == w.literal(v):
		return means[v]
	case f == w.literal(v).not():
		return gate(Not, means[v])
	}
	if parts := w.factorsOf(f); len(parts) > 1 {
		return gate(And, each(parts, 0)...)
	}
	if parts := w.factorsOf(f.not()); len(parts) > 1 {
		return gate(Or, each(parts, 1)...)
	}
	if parts := w.summandsOf(f); len(parts) > 1 {
		formulas := each(parts, 0)
		chain := formulas[0]
		for _, next := range formulas[1:] {
			chain = gate(Iff, chain, next)
		}
		// Each Iff negates the sum once.
		if int(f&1) != (len(parts)-1)%2 {
			return gate(Not, chain)
		}
		return chain
	}
	return w.writePrime(w.mergePairs(f, means))
}

// factorsOf returns as many functions over disjoint variables as possible whose conjunction is f, which is not never.
func (w *writer) factorsOf(f function) []function {
	parts, ok := w.factors[f]
	if ok || f == always {
		return parts
	}
	v := w.top(f)
	switch low, high := w.branches(f, v); {
	case low == never:
		parts = append(slices.Clip(w.factorsOf(high)), w.literal(v))
	case high == never:
		parts = append(slices.Clip(w.factorsOf(low)), w.literal(v).not())
	default:
		common, rest0, rest1 := shared(w.factorsOf(low), w.factorsOf(high), always, w.and)
		parts = append(common, w.node(v, rest0, rest1))
	}
	w.factors[f] = parts
	return parts
}

// summandsOf is factorsOf for exclusive or. The parts are not negated, and sum to f without its negation.
func (w *writer) summandsOf(f function) []function {
	f &^= 1
	parts, ok := w.summands[f]
	if ok || f == never {
		return parts
	}
	low, high := w.branches(f, w.top(f))
	common, rest0, rest1 := shared(w.summandsOf(low), w.summandsOf(high), never, w.xor)
	parts = append(common, w.node(w.top(f), rest0, rest1^high&1))
	w.summands[f] = parts
	return parts
}

// shared returns the functions that are in both lists, and the combination of the others in each.
func shared(
	a, b []function, unit function, combine func(f, g function) function,
) (common []function, restA, restB function) {
	restA, restB = unit, unit
	for _, f := range a {
		if slices.Contains(b, f) {
			common = append(common, f)
		} else {
			restA = combine(restA, f)
		}
	}
	for _, f := range b {
		if !slices.Contains(common, f) {
			restB = combine(restB, f)
		}
	}
	return common, restA, restB
}

// mergePairs lets one variable stand for two, wherever f depends on them only through one gate.
func (w *writer) mergePairs(f function, means meanings) (function, meanings) {
	means = slices.Clone(means)
	support, _ := w.survey(f)
	for merged := true; merged; {
		merged = false
		for i := 0; i < len(support); i++ {
			a := support[i]
			low, high := w.cofactors(f, a)
			// The partner of a is gone from a cofactor, or else the two have the same influence.
			inLow, _ := w.survey(low)
			inHigh, _ := w.survey(high)
			inChange, _ := w.survey(w.xor(low, high))
			for j, b := range support {
				if j <= i || slices.Contains(inLow, b) && slices.Contains(inHigh, b) && slices.Contains(inChange, b) {
					continue
				}
				if pair, off, on := w.pair(low, high, b, means[a], means[b]); pair != nil {
					f = w.or(w.and(w.literal(a), on), w.and(w.literal(a).not(), off))
					means[a], support, merged = pair, slices.Delete(support, j, j+1), true
					i--
					break
				}
			}
		}
	}
	return f, means
}

// pair looks at the cofactors low and high by a variable that means a. If they depend on v, which means b, only
// through one gate on a and b, it returns that gate, and the function when the gate is false and when it is true.
func (w *writer) pair(low, high function, v variable, a, b *Formula) (pair *Formula, off, on function) {
	var f [4]function
	f[0], f[1] = w.cofactors(low, v)
	f[2], f[3] = w.cofactors(high, v)
	if f[0] == f[3] && f[1] == f[2] {
		return gate(Iff, a, b), f[1], f[0]
	}
	as, bs := [2]*Formula{gate(Not, a), a}, [2]*Formula{gate(Not, b), b}
	for i := range f {
		if f[i^1] == f[i^2] && f[i^1] == f[i^3] {
			return gate(And, as[i>>1], bs[i&1]), f[i^1], f[i]
		}
	}
	return nil, never, never
}

// writePrime returns a formula for a function that has no parts over disjoint variables.
func (w *writer) writePrime(f function, means meanings) *Formula {
	var best *Formula
	if sum := w.cover(f, f); sum.count <= maxCubes {
		best = w.factored(sum.cubes(), means)
	}
	if sum := w.cover(f.not(), f.not()); sum.count <= maxCubes {
		best = shorter(best, gate(Not, w.factored(sum.cubes(), means)))
	}
	support, _ := w.survey(f)
	once := 0
	for _, v := range support {
		once += means[v].leaves
	}
	if best != nil && best.leaves <= once+1 {
		return best
	}
	_, split := w.choose(interval{f, f}, means, true)
	w.cases--
	if split != nil || best != nil && w.cases < 0 {
		return shorter(best, split)
	}
	return shorter(best, w.byCases(f, support, means))
}

// byCases splits f on the variable that leaves the least behind.
func (w *writer) byCases(f function, support []variable, means meanings) *Formula {
	var on variable
	least := -1
	for _, v := range support {
		low, high := w.cofactors(f, v)
		inLow, _ := w.survey(low)
		inHigh, _ := w.survey(high)
		_, nodes := w.survey(low, high)
		if cost := (len(inLow)+len(inHigh))<<16 + nodes; least < 0 || cost < least {
			on, least = v, cost
		}
	}
	low, high := w.cofactors(f, on)
	yes, no := means[on], gate(Not, means[on])
	if w.implies(high, low) {
		low, high, yes, no = high, low, no, yes
	}
	if w.implies(low, high) {
		_, rest := w.choose(interval{w.and(high, low.not()), high}, means, false)
		return gate(Or, w.write(low, means), gate(And, yes, rest))
	}
	return gate(Or, gate(And, yes, w.write(high, means)), gate(And, no, w.write(low, means)))
}
