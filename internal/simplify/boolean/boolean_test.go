package boolean

import (
	"math/rand/v2"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// holds evaluates f where input i is bit i of row.
func holds(f *Formula, row uint64) bool {
	count := 0
	for _, arg := range f.Args {
		if holds(arg, row) {
			count++
		}
	}
	return [...]bool{Input: row>>f.Input&1 == 1, Not: count == 0, And: count == len(f.Args), Or: count > 0, Iff: count != 1}[f.Op]
}

// tree returns a random formula with the given leaves, in order.
func tree(r *rand.Rand, leaves []int) *Formula {
	f := &Formula{Op: Input, Input: leaves[0]}
	if len(leaves) > 1 {
		cut := 1 + r.IntN(len(leaves)-1)
		f = &Formula{Op: []Op{And, And, Or, Or, Iff}[r.IntN(5)], Args: []*Formula{tree(r, leaves[:cut]), tree(r, leaves[cut:])}}
	}
	if r.IntN(3) == 0 {
		return &Formula{Op: Not, Args: []*Formula{f}}
	}
	return f
}

func randomFormula(r *rand.Rand, inputs, size int) *Formula {
	leaves := make([]int, size)
	for i := range leaves {
		leaves[i] = r.IntN(inputs)
	}
	return tree(r, leaves)
}

func unlimited(t *testing.T) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

func TestMinimiseKeepsTheFunction(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		inputs := 1 + r.IntN(8)
		f := randomFormula(r, inputs, 1+r.IntN(40))
		small := Minimise(unlimited(t), f)
		for row := range uint64(1) << inputs {
			if holds(small, row) != holds(f, row) {
				t.Fatalf("trial %d: wrong on row %b", trial, row)
			}
		}
	}
}

func TestReadOnceFunctionsComeOutReadOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for trial := range 100 {
		inputs := 2 + r.IntN(30)
		f, noise := tree(r, r.Perm(inputs)), randomFormula(r, inputs, 3)
		disguised := gate(Or, gate(And, f, noise), gate(And, gate(Not, noise), f))
		if small := Minimise(unlimited(t), disguised); small.leaves != inputs {
			t.Errorf("trial %d: %d leaves for %d inputs", trial, small.leaves, inputs)
		}
	}
}

func TestDefineAgainstTruthTables(t *testing.T) {
	const inputs, visible = 8, 5
	r, defined := rand.New(rand.NewPCG(3, 1)), 0
	for trial := range 400 {
		goal, facts := randomFormula(r, inputs, 1+r.IntN(6)), []*Formula{gate(Or, randomFormula(r, visible, 3), randomFormula(r, visible, 2))}
		for hidden := visible; hidden < inputs; hidden++ {
			facts = append(facts, gate([]Op{Iff, Iff, Iff, Or}[r.IntN(4)], &Formula{Op: Input, Input: hidden}, randomFormula(r, hidden, 4)))
		}
		found := Define(unlimited(t), goal, facts, func(input int) bool { return input < visible })
		all, answers, ambiguous := gate(And, facts...), map[uint64]bool{}, false
		for row := range uint64(1) << inputs {
			if !holds(all, row) {
				continue
			}
			seen, answer := row%(1<<visible), holds(goal, row)
			if before, ok := answers[seen]; ok && before != answer {
				ambiguous = true
			}
			answers[seen] = answer
			if found != nil && holds(found, seen) != answer {
				t.Fatalf("trial %d: wrong on row %b", trial, row)
			}
		}
		if found != nil {
			defined++
		} else if !ambiguous && len(answers) > 0 {
			t.Errorf("trial %d: the goal is defined, but no formula was found", trial)
		}
	}
	if defined < 100 || defined > 390 {
		t.Errorf("%d of 400 goals were defined: the trials test too little", defined)
	}
}
