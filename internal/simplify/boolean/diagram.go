package boolean

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// function is a node of a diagram, twice over; the low bit negates it.
type function int32

const (
	never  function = 0
	always function = 1
)

func (f function) not() function { return f ^ 1 }

// variable is a position in the diagram's order.
type variable int32

// node is "if top then high else low". Its low branch is never negated.
type node struct {
	top       variable
	low, high function
}

// diagrams is a set of reduced ordered diagrams that share their nodes.
type diagrams struct {
	meter  *work.Meter
	nodes  []node
	unique map[node]function
	ands   map[[2]function]function
}

func newDiagrams(meter *work.Meter) *diagrams {
	return &diagrams{meter, []node{{top: math.MaxInt32}}, map[node]function{}, map[[2]function]function{}}
}

func (d *diagrams) top(f function) variable { return d.nodes[f>>1].top }

// branches returns the cofactors of f by v, which is not below its top.
func (d *diagrams) branches(f function, v variable) (low, high function) {
	if n := d.nodes[f>>1]; n.top == v {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

func (d *diagrams) node(v variable, low, high function) function {
	d.meter.Charge(3)
	if low == high {
		return low
	}
	n := node{v, low &^ 1, high ^ low&1}
	f, ok := d.unique[n]
	if !ok {
		f = function(2 * len(d.nodes))
		d.unique[n], d.nodes = f, append(d.nodes, n)
	}
	return f ^ low&1
}

func (d *diagrams) literal(v variable) function { return d.node(v, never, always) }

func (d *diagrams) and(f, g function) function {
	if f > g {
		f, g = g, f
	}
	switch {
	case f == never || f == g.not():
		return never
	case f == always || f == g:
		return g
	}
	result, ok := d.ands[[2]function{f, g}]
	if !ok {
		v := min(d.top(f), d.top(g))
		f0, f1 := d.branches(f, v)
		g0, g1 := d.branches(g, v)
		result = d.node(v, d.and(f0, g0), d.and(f1, g1))
		d.ands[[2]function{f, g}] = result
	}
	return result
}

func (d *diagrams) or(f, g function) function { return d.and(f.not(), g.not()).not() }

func (d *diagrams) xor(f, g function) function { return d.or(d.and(f, g.not()), d.and(f.not(), g)) }

func (d *diagrams) implies(f, g function) bool { return d.and(f, g.not()) == never }

// cofactors returns f with v false, and with v true.
func (d *diagrams) cofactors(f function, v variable) (low, high function) {
	done := map[function][2]function{}
	var split func(f function) (function, function)
	split = func(f function) (function, function) {
		top := d.top(f)
		if top >= v {
			return d.branches(f, v)
		}
		both, ok := done[f]
		if !ok {
			f0, f1 := d.branches(f, top)
			f00, f01 := split(f0)
			f10, f11 := split(f1)
			both = [2]function{d.node(top, f00, f10), d.node(top, f01, f11)}
			done[f] = both
		}
		return both[0], both[1]
	}
	return split(f)
}

// exists returns the function that holds where f does for some values of the variables.
func (d *diagrams) exists(f function, variables ...variable) function {
	for _, v := range variables {
		f = d.or(d.cofactors(f, v))
	}
	return f
}

// survey returns the variables that the functions depend on, in order, and how many nodes they have.
func (d *diagrams) survey(functions ...function) (support []variable, size int) {
	seen := map[function]bool{never: true}
	for len(functions) > 0 {
		f := functions[len(functions)-1] &^ 1
		functions = functions[:len(functions)-1]
		if !seen[f] {
			d.meter.Charge(2)
			n := d.nodes[f>>1]
			seen[f], support, functions = true, append(support, n.top), append(functions, n.low, n.high)
		}
	}
	slices.Sort(support)
	return slices.Compact(support), len(seen) - 1
}
