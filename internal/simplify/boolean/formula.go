package boolean

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Op is the operator of a gate.
type Op uint8

// The gates. And with no operand is true, and Or with none is false. Iff has two operands.
const (
	Input Op = iota
	Not
	And
	Or
	Iff
)

// Formula is a gate of a circuit. Gates may share their operands.
type Formula struct {
	Op    Op
	Input int
	Args  []*Formula

	leaves int // when written out; set only in what this package makes
}

func gate(op Op, args ...*Formula) *Formula {
	if len(args) == 1 && op != Not {
		return args[0]
	}
	f := &Formula{Op: op, Args: args}
	for _, arg := range args {
		f.leaves = min(f.leaves+arg.leaves, maxLeaves+1)
	}
	return f
}

// shorter returns the formula with fewer leaves, the first on a tie. Nil counts as endless.
func shorter(f, g *Formula) *Formula {
	if f == nil || g != nil && g.leaves < f.leaves {
		return g
	}
	return f
}

// attemptSteps bounds the work on one order of the inputs.
const attemptSteps work.Steps = 3_000_000

// maxLeaves is the longest formula that is returned.
const maxLeaves = 20_000

// Minimise returns a small formula equivalent to f, or nil if the diagrams grow too large.
// It must be called under work.Run.
func Minimise(meter *work.Meter, f *Formula) *Formula {
	for _, deepFirst := range []bool{false, true} {
		var best *Formula
		w := newWriter(work.NewMeter(meter.Context(), attemptSteps))
		for _, input := range inputsOf(f, deepFirst) {
			w.variable(input)
		}
		w.try(func() { best = w.write(w.diagram(f), w.inputs) })
		meter.Charge(w.meter.Spent())
		if best != nil && best.leaves <= maxLeaves {
			return best
		}
	}
	return nil
}

// inputsOf lists the inputs of f as a depth-first walk meets them, which keeps related inputs near each other.
func inputsOf(f *Formula, deepFirst bool) (inputs []int) {
	depths, seen := map[*Formula]int{}, map[*Formula]bool{}
	var depth func(*Formula) int
	depth = func(f *Formula) int {
		if depths[f] == 0 {
			depths[f] = 1
			for _, arg := range f.Args {
				depths[f] = max(depths[f], 1+depth(arg))
			}
		}
		return depths[f]
	}
	var walk func(*Formula)
	walk = func(f *Formula) {
		if seen[f] {
			return
		}
		seen[f] = true
		if f.Op == Input {
			inputs = append(inputs, f.Input)
		}
		args := slices.SortedStableFunc(slices.Values(f.Args),
			func(a, b *Formula) int { return cmp.Compare(depth(a), depth(b)) })
		if deepFirst {
			slices.Reverse(args)
		}
		for _, arg := range args {
			walk(arg)
		}
	}
	walk(f)
	return inputs
}

func (w *writer) variable(input int) variable {
	v, ok := w.variables[input]
	if !ok {
		v = variable(len(w.inputs))
		w.variables[input], w.inputs = v, append(w.inputs, &Formula{Op: Input, Input: input, leaves: 1})
	}
	return v
}

func (w *writer) diagram(f *Formula) function {
	result, ok := w.built[f]
	if ok {
		return result
	}
	switch f.Op {
	case Input:
		result = w.literal(w.variable(f.Input))
	case Not:
		result = w.diagram(f.Args[0]).not()
	case Iff:
		result = w.xor(w.diagram(f.Args[0]), w.diagram(f.Args[1])).not()
	case And:
		result = always
		for _, arg := range f.Args {
			result = w.and(result, w.diagram(arg))
		}
	case Or:
		for _, arg := range f.Args {
			result = w.or(result, w.diagram(arg))
		}
	}
	w.built[f] = result
	return result
}
