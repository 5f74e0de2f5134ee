package saturate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// A congruence proves, in plain Δ0, what the search takes for granted: that = and ≡
// are equivalences which every formula respects. Its proofs assume the links of its chains.
type congruence struct {
	*writer
	chains map[[2]delta0.Term][]delta0.Formula // the equations that lead from one term to another
	proved map[[2]delta0.Formula]*calculus.Step
}

func (k *congruence) chain(t, u delta0.Term) []delta0.Formula {
	if chain, ok := k.chains[[2]delta0.Term{t, u}]; ok || t == u {
		return chain
	}
	return reversed(k.chains[[2]delta0.Term{u, t}])
}

func reversed[T any](items []T) []T {
	items = slices.Clone(items)
	slices.Reverse(items)
	return items
}

// stops returns the terms that a chain from t passes through, t first.
func (k *congruence) stops(t delta0.Term, chain []delta0.Formula) []delta0.Term {
	stops := append(make([]delta0.Term, 0, len(chain)+1), t)
	for _, link := range chain {
		a, b := k.store.Sides(link)
		t = a + b - t
		stops = append(stops, t)
	}
	return stops
}

// axiom closes a branch that assumes f and must prove it.
func (k *congruence) axiom(f delta0.Formula) *calculus.Step {
	return k.build.NotRight(f.Not(), k.build.Ax(f))
}

// relate proves goal, which is ⊤ or says that its two sides are the same.
func (k *congruence) relate(goal delta0.Formula) *calculus.Step {
	if k.store.Kind(goal) != delta0.And {
		return k.along(goal, k.chain(k.store.Sides(goal)))
	}
	premises := make([]*calculus.Step, k.store.Len(goal))
	for i := range premises {
		premises[i] = k.relate(k.store.Part(goal, i))
	}
	return k.build.And(goal, premises...)
}

// along proves t = u or t ≡ u from a chain that leads from t to u.
func (k *congruence) along(goal delta0.Formula, chain []delta0.Formula) *calculus.Step {
	k.meter.Charge(40)
	if slices.Contains(chain, goal) {
		return k.axiom(goal)
	}
	if k.store.Kind(goal) == delta0.Equal {
		return k.equate(goal, chain, k.build.Ax(goal))
	}
	// Both inclusions name their elements alike, and so share the proof that the two ends are the same.
	t, _ := k.store.Sides(goal)
	elements := k.thread(t, chain)
	first, last := elements[0], elements[len(elements)-1]
	ends := k.relate(k.store.Same(first, last))
	inclusion := func(f delta0.Formula, elements []delta0.Term, chain []delta0.Formula) *calculus.Step {
		found := k.build.Exists(k.store.Instantiate(f, elements[0]), elements[len(elements)-1:], ends)
		return k.build.Forall(f, elements[0], k.carry(k.store.Range(f), chain, elements, found))
	}
	return k.build.And(goal,
		inclusion(k.store.Part(goal, 0), elements, chain),
		inclusion(k.store.Part(goal, 1), reversed(elements), reversed(chain)))
}

// equate discharges t = u from the left of premise, by rewriting along a chain from t to u.
func (k *congruence) equate(equality delta0.Formula, chain []delta0.Formula, premise *calculus.Step) *calculus.Step {
	t, _ := k.store.Sides(equality)
	stops := k.stops(t, chain)
	for i := len(chain); i > 0; i-- {
		before := k.store.Same(t, stops[i-1])
		if i == 1 {
			before = chain[0]
		}
		premise = k.build.Repl(chain[i-1], before, k.store.Same(t, stops[i]), premise)
	}
	premise = k.build.Refl(k.store.Same(t, t), premise)
	for _, link := range chain {
		premise = k.build.NotRight(link.Not(), premise)
	}
	return premise
}

// thread names an element for each set on a chain from t, and records the chains
// that will join the leaves of the first to those of the last.
func (k *congruence) thread(t delta0.Term, chain []delta0.Formula) []delta0.Term {
	stops := k.stops(t, chain)
	elements, leaves := make([]delta0.Term, len(stops)), make([][]delta0.Term, len(stops))
	for i, set := range stops {
		elements[i] = k.fresh(set)
		leaves[i] = k.store.Leaves(nil, elements[i])
	}
	for leaf := range leaves[0] {
		links := make([]delta0.Formula, len(chain))
		for i, link := range chain {
			a, b := leaves[i][leaf], leaves[i+1][leaf]
			if left, _ := k.store.Sides(link); left != stops[i] {
				a, b = b, a
			}
			links[i] = k.store.Same(a, b)
		}
		k.chains[[2]delta0.Term{leaves[0][leaf], leaves[len(chain)][leaf]}] = links
	}
	return elements
}

// carry gives premise all of the elements and their links, from the first element alone, which is in set.
func (k *congruence) carry(
	set delta0.Term, chain []delta0.Formula, elements []delta0.Term, premise *calculus.Step,
) *calculus.Step {
	stops := k.stops(set, chain)
	for i, link := range slices.Backward(chain) {
		k.meter.Heed(200) // the callers charge on their way down, and this is on the way up, where sequents are large
		side := 0
		if left, _ := k.store.Sides(link); left != stops[i] {
			side = 1
		}
		inclusion := k.store.Part(link, side).Not()
		need := k.store.Instantiate(inclusion, elements[i])
		if same := k.store.Instantiate(need, elements[i+1]); k.store.Kind(same) == delta0.Or {
			premise = k.build.Or(same, premise)
		}
		premise = k.build.Forall(need, elements[i+1], premise)
		premise = k.build.Or(link.Not(), k.build.Exists(inclusion, elements[i:i+1], premise))
	}
	return premise
}

// transfer proves goal from the assumption f, which has the same shape and related terms.
func (k *congruence) transfer(f, goal delta0.Formula) *calculus.Step {
	if f == goal {
		return k.axiom(f)
	}
	// Read backwards, the same sequent proves ¬f from ¬goal.
	if f&1 == 1 {
		f, goal = goal.Not(), f.Not()
	}
	proof, ok := k.proved[[2]delta0.Formula{f, goal}]
	if ok {
		return proof
	}
	k.meter.Charge(40)
	switch k.store.Kind(f) {
	case delta0.And:
		premises := make([]*calculus.Step, k.store.Len(f))
		for i := range premises {
			premises[i] = k.build.Or(f.Not(), k.transfer(k.store.Part(f, i), k.store.Part(goal, i)))
		}
		proof = k.build.And(goal, premises...)
	case delta0.Exists:
		set := k.store.Range(f)
		chain := k.chain(set, k.store.Range(goal))
		elements := k.thread(set, chain)
		last := elements[len(chain):]
		proof = k.transfer(k.store.Instantiate(f, elements[0]), k.store.Instantiate(goal, last[0]))
		proof = k.build.Forall(f.Not(), elements[0], k.carry(set, chain, elements, k.build.Exists(goal, last, proof)))
	default:
		a, b := k.store.Sides(f)
		t, u := k.store.Sides(goal)
		if !k.joined(t, a) || !k.joined(b, u) {
			a, b = b, a
		}
		proof = k.along(goal, k.shortened(t, slices.Concat(k.chain(t, a), []delta0.Formula{f}, k.chain(b, u))))
	}
	if k.proved == nil {
		k.proved = map[[2]delta0.Formula]*calculus.Step{}
	}
	k.proved[[2]delta0.Formula{f, goal}] = proof
	return proof
}

func (k *congruence) joined(t, u delta0.Term) bool { return t == u || k.chain(t, u) != nil }

// shortened returns a chain from t without its loops.
func (k *congruence) shortened(t delta0.Term, chain []delta0.Formula) []delta0.Formula {
	stops := k.stops(t, chain)
	var short []delta0.Formula
	for i := 0; i < len(chain); i++ {
		for j := len(chain); j > i; j-- {
			if stops[j] == stops[i] {
				i = j
			}
		}
		if i < len(chain) {
			short = append(short, chain[i])
		}
	}
	return short
}
