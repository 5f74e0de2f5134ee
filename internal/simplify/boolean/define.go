package boolean

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// projectSteps bounds the elimination of hidden inputs.
const projectSteps work.Steps = 1_500_000

// Define returns a small formula over the visible inputs that agrees with goal wherever all the facts hold.
// It returns nil if there is none, or if the diagrams grow too large. It must be called under work.Run.
func Define(meter *work.Meter, goal *Formula, facts []*Formula, visible func(input int) bool) *Formula {
	var best *Formula
	attempt := work.NewMeter(meter.Context(), projectSteps)
	_ = work.Run(func() { // a stop leaves best as it is
		const answer = -1 // an input that stands for the goal
		w, value := newWriter(attempt), &Formula{Op: Input, Input: answer}
		facts = w.orderFacts(append([]*Formula{{Op: Iff, Args: []*Formula{value, goal}}}, facts...))
		legal := w.project(facts, func(v variable) bool {
			return w.inputs[v].Input == answer || visible(w.inputs[v].Input)
		})
		if off, on := w.cofactors(legal, w.variable(answer)); w.and(off, on) == never {
			attempt.SetLimit(attempt.Spent() + attemptSteps)
			best = w.writeBetween(on, off.not())
		}
	})
	meter.Charge(attempt.Spent())
	if best == nil || best.leaves > maxLeaves {
		return nil
	}
	return best
}

// orderFacts numbers the inputs by a depth-first walk from the first fact, and returns the facts that it reaches.
func (w *writer) orderFacts(facts []*Formula) (reached []*Formula) {
	reads, readers := map[*Formula][]int{}, map[int][]*Formula{}
	for _, f := range facts {
		reads[f] = inputsOf(f, false)
		w.meter.Charge(work.Steps(8 * len(reads[f])))
		for _, input := range reads[f] {
			readers[input] = append(readers[input], f)
		}
	}
	var visit func(*Formula)
	visit = func(f *Formula) {
		inputs, unvisited := reads[f]
		if !unvisited {
			return
		}
		delete(reads, f)
		reached = append(reached, f)
		for _, input := range inputs {
			if _, met := w.variables[input]; !met {
				w.variable(input)
				for _, next := range readers[input] {
					visit(next)
				}
			}
		}
	}
	visit(facts[0])
	return reached
}

// constraint is a function with its support.
type constraint struct {
	function function
	support  []variable
}

// project returns what the facts say of the variables to keep.
// It eliminates next the variable with the fewest neighbours.
func (w *writer) project(facts []*Formula, keep func(variable) bool) function {
	about, neighbours := make([][]*constraint, len(w.inputs)), make([]int, len(w.inputs))
	var all []*constraint
	add := func(f function) {
		c := &constraint{function: f}
		c.support, _ = w.survey(f)
		for _, v := range c.support {
			about[v], neighbours[v] = append(about[v], c), 0
		}
		all = append(all, c)
	}
	for _, f := range facts {
		add(w.diagram(f))
	}
	for {
		next := variable(-1)
		for i, cs := range about {
			if v := variable(i); len(cs) > 0 && !keep(v) {
				if neighbours[v] == 0 {
					neighbours[v] = w.countVariables(cs)
				}
				if next < 0 || neighbours[v] < neighbours[next] {
					next = v
				}
			}
		}
		w.meter.Charge(work.Steps(len(about) / 8))
		if next < 0 {
			break
		}
		joint := always
		for _, c := range slices.Clone(about[next]) {
			joint, c.function = w.and(joint, c.function), always
			for _, v := range c.support {
				about[v], neighbours[v] = slices.DeleteFunc(about[v], func(d *constraint) bool { return d == c }), 0
			}
		}
		add(w.exists(joint, next))
	}
	legal := always
	for _, c := range all {
		legal = w.and(legal, c.function)
	}
	return legal
}

func (w *writer) countVariables(constraints []*constraint) int {
	var all []variable
	for _, c := range constraints {
		all = append(all, c.support...)
	}
	w.meter.Charge(work.Steps(len(all) / 2))
	slices.Sort(all)
	return len(slices.Compact(all))
}
