package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// signal is twice the number of a gate, plus one if it is negated.
type signal int32

// Gate 0 is the conjunction of nothing.
const (
	yes signal = iota
	no
)

func (s signal) not() signal   { return s ^ 1 }
func (s signal) negated() bool { return s&1 == 1 }
func (s signal) gate() int32   { return int32(s >> 1) }

// A gate is its kind followed by its operands.
const (
	andGate   signal = iota
	iffGate          // of two signals that are not negated
	inputGate        // its operand is a serial number
)

// circuit is a hash-consed Boolean circuit. Only what is required of it becomes clauses, and a
// gate gets only the direction of its definition that is used (Plaisted and Greenbaum's encoding).
type circuit struct {
	gates  interner[signal]
	wires  []wire // of each gate
	solver *sat.Solver
	stack  []signal // operands being gathered, innermost call last
	key    []signal
	queue  []signal // their literals are in clauses, and have yet to imply their definitions

	meter   *work.Meter
	stopAt  work.Steps
	pending work.Steps
}

// wire ties a gate to the solver.
type wire struct {
	lit     sat.Lit
	defined [2]bool // plain, and negated
}

// overBudget is the panic that abandons a circuit which has passed stopAt.
type overBudget struct{}

func (c *circuit) reset(budget work.Steps) {
	c.gates.reset()
	c.solver.Reset()
	c.wires, c.stack, c.queue, c.pending = c.wires[:0], c.stack[:0], c.queue[:0], 0
	c.stopAt = c.meter.Spent() + budget
	c.gate(andGate)
}

func (c *circuit) spend(n int) {
	c.pending += work.Steps(n)
	if c.pending > 256 {
		c.pay()
	}
}

func (c *circuit) pay() {
	c.meter.Charge(c.pending)
	c.pending = 0
	if c.meter.Spent() > c.stopAt {
		panic(overBudget{})
	}
}

func (c *circuit) gate(key ...signal) signal {
	c.spend(1 + len(key)/4)
	number, isNew := c.gates.intern(c.meter, key)
	if isNew {
		c.wires = grow.PushUnder(c.meter, c.wires, wire{})
	}
	return signal(2 * number)
}

// input returns a free bit. The solver decides inputs first, in the order in which they were made.
func (c *circuit) input() signal {
	s := c.gate(inputGate, signal(c.gates.len()))
	c.wires[s.gate()] = wire{c.solver.Lit(), [2]bool{true, true}}
	return s
}

func (c *circuit) and(a, b signal) signal {
	switch a, b = min(a, b), max(a, b); {
	case a == yes || a == b:
		return b
	case a == no || a == b.not():
		return no
	}
	return c.gate(andGate, a, b)
}

func (c *circuit) or(a, b signal) signal { return c.and(a.not(), b.not()).not() }

func (c *circuit) iff(a, b signal) signal {
	flip := (a ^ b) & 1
	switch a, b = min(a, b)&^1, max(a, b)&^1; a {
	case b:
		return yes ^ flip
	case yes:
		return b ^ flip
	}
	return c.gate(iffGate, a, b) ^ flip
}

func (c *circuit) choose(test, then, otherwise signal) signal {
	if then == otherwise {
		return then
	}
	return c.or(c.and(test, then), c.and(test.not(), otherwise))
}

// all returns the conjunction of part(0), …, part(n-1), and stops at one that is false outright.
func (c *circuit) all(n int, part func(int) signal) signal {
	base := len(c.stack)
	for i := range n {
		switch s := part(i); s {
		case yes:
		case no:
			c.stack = c.stack[:base]
			return no
		default:
			c.stack = append(c.stack, s)
		}
	}
	parts := c.stack[base:]
	c.stack = c.stack[:base]
	switch len(parts) {
	case 0:
		return yes
	case 1:
		return parts[0]
	case 2:
		return c.and(parts[0], parts[1])
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	if len(parts) == 1 {
		return parts[0]
	}
	for i, s := range parts[1:] {
		if s == parts[i].not() {
			return no
		}
	}
	c.key = append(append(c.key[:0], andGate), parts...)
	return c.gate(c.key...)
}

// some is the disjunction to all's conjunction.
func (c *circuit) some(n int, part func(int) signal) signal {
	return c.all(n, func(i int) signal { return part(i).not() }).not()
}

// require adds clauses that make s true.
func (c *circuit) require(s signal) {
	c.imply(0, s)
	for len(c.queue) > 0 {
		next := c.queue[len(c.queue)-1]
		c.queue = c.queue[:len(c.queue)-1]
		c.imply(c.literal(next), next)
	}
}

// imply adds clauses by which the premise, or truth if it is zero, implies the definition of s.
func (c *circuit) imply(premise sat.Lit, s signal) {
	gate := c.gates.at(s.gate())
	switch kind, operands := gate[0], gate[1:]; {
	case kind == inputGate:
		c.clause(premise, 0, s)
	case kind == iffGate:
		a, b := operands[0], operands[1]^s&1
		c.clause(premise, 0, a.not(), b)
		c.clause(premise, 0, a, b.not())
	case s.negated():
		c.clause(premise, 1, operands...)
	default:
		for _, operand := range operands {
			// What is required outright needs no literal; a shared conjunction gets one, to be visited once.
			if w := &c.wires[operand.gate()]; premise == 0 && !w.defined[operand&1] && operand.negated() {
				c.imply(0, operand)
			} else {
				c.clause(premise, 0, operand)
			}
		}
	}
}

// clause adds that the premise implies one of the signals, each negated if flip is 1.
func (c *circuit) clause(premise sat.Lit, flip signal, signals ...signal) {
	if premise != 0 {
		c.solver.Add(premise.Not())
	}
	for _, s := range signals {
		c.solver.Add(c.literal(s ^ flip))
	}
	c.solver.Add(0)
	c.spend(2 + len(signals))
}

// literal returns a literal that implies s.
func (c *circuit) literal(s signal) sat.Lit {
	w := &c.wires[s.gate()]
	if w.lit == 0 {
		// The solver tries false first, which leaves the direction met first with nothing to satisfy.
		w.lit = c.solver.Lit()
		if s.negated() {
			w.lit = w.lit.Not()
		}
	}
	if !w.defined[s&1] {
		w.defined[s&1] = true
		c.queue = append(c.queue, s)
	}
	if s.negated() {
		return w.lit.Not()
	}
	return w.lit
}

// holds returns the value, in the solver's model, of a constant or an input.
func (c *circuit) holds(s signal) bool {
	return (s.gate() == 0 || c.solver.Value(c.wires[s.gate()].lit)) != s.negated()
}
