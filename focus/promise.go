package focus

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// A recipe is a step that has been put off. It needs only what was on the branch
// before it, and a formula keeps its first recipe, so recipes form no cycle.
type recipe struct {
	rule     calculus.Rule // Or, Forall, Exists or NotEqual
	from     delta0.Formula
	terms    []delta0.Term  // of Exists: the block
	equality delta0.Formula // of NotEqual, which here may rewrite any formula
}

func (b *branch) has(formula delta0.Formula) bool {
	s := b.state(formula)
	return s.present || s.recipe != nil
}

// promise puts formula on the branch, with all that ∨ and ∀ give of it.
func (b *branch) promise(formula delta0.Formula, r *recipe) {
	if b.has(formula) {
		return
	}
	b.edit(formula).recipe = r
	switch kind := b.store.Kind(formula); {
	case kind == delta0.Forall:
		b.promise(b.body(formula), &recipe{rule: calculus.Forall, from: formula})
	case kind.Disjunctive():
		byOr := &recipe{rule: calculus.Or, from: formula}
		for i := range b.store.Len(formula) {
			b.promise(b.store.Part(formula, i), byOr)
		}
	}
}

func (b *branch) promiseRewritten(equality, from, result delta0.Formula) {
	if b.has(result) {
		return
	}
	r := &recipe{rule: calculus.NotEqual, from: from, equality: equality}
	b.edit(result).recipe = r
	// An equality is derived at once where that cannot break the focus. Then the proof above
	// does not depend on how it was derived, and can serve branches that derive it otherwise.
	if b.store.Kind(result) == delta0.NotEqual && b.unsplit == 0 && b.absentInput(r) == 0 {
		b.edit(result).present, b.derived = true, append(b.derived, result)
	}
}

// promiseReplacement replays Repl. It does without t ≠ t, which Refl may have given.
func (b *branch) promiseReplacement(equality, from, result delta0.Formula) {
	if from == result {
		return
	}
	if b.store.Kind(from) == delta0.NotEqual {
		if t, u := b.store.Sides(from); t == u {
			from = equality
		}
	}
	b.promiseRewritten(equality, from, result)
}

// rewriting returns the recipe of a compound formula that only Repl has given, and otherwise nil.
func (b *branch) rewriting(formula delta0.Formula) *recipe {
	if s := b.state(formula); !s.present && s.recipe.rule == calculus.NotEqual && !b.store.Kind(formula).Atomic() {
		return s.recipe
	}
	return nil
}

// source returns the formula on which a step is made in the place of one on formula.
func (b *branch) source(formula delta0.Formula) delta0.Formula {
	for r := b.rewriting(formula); r != nil; r = b.rewriting(formula) {
		formula = r.from
	}
	return formula
}

// follow promises a part of formula, given that the branch has the same part of source, which
// formula is rewritten from.
func (b *branch) follow(formula, source delta0.Formula, part func(delta0.Formula) delta0.Formula) delta0.Formula {
	b.meter.Charge(4)
	result := part(formula)
	if formula != source {
		r := b.state(formula).recipe
		b.promiseRewritten(r.equality, b.follow(r.from, source, part), result)
	}
	return result
}

func (b *branch) followPart(formula, source delta0.Formula, i int) delta0.Formula {
	return b.follow(formula, source, func(f delta0.Formula) delta0.Formula { return b.store.Part(f, i) })
}

func (b *branch) followInstance(formula, source delta0.Formula, t delta0.Term) delta0.Formula {
	return b.follow(formula, source, func(f delta0.Formula) delta0.Formula { return b.store.Instantiate(f, t) })
}

// promiseParts replays ∨.
func (b *branch) promiseParts(formula delta0.Formula) {
	if source := b.source(formula); source != formula {
		for i := range b.store.Len(formula) {
			b.followPart(formula, source, i)
		}
	}
}

// promiseWitness replays ∀, and returns its variable.
func (b *branch) promiseWitness(formula delta0.Formula) delta0.Term {
	source := b.source(formula)
	y := b.state(source).witness
	if source != formula {
		b.followInstance(formula, source, y)
	}
	return y
}

// promiseInstance replays ∃, and returns the instance. An instance of an instance lengthens its block.
func (b *branch) promiseInstance(formula delta0.Formula, t delta0.Term) delta0.Formula {
	b.meter.Charge(16)
	source := b.source(formula)
	r := &recipe{rule: calculus.Exists, from: source, terms: []delta0.Term{t}}
	if s := b.state(source); !s.present && s.recipe.rule == calculus.Exists {
		r.from, r.terms = s.recipe.from, append(slices.Clip(s.recipe.terms), t)
	}
	instance := b.store.Instantiate(source, t)
	b.promise(instance, r)
	if source != formula {
		return b.followInstance(formula, source, t)
	}
	return instance
}

// obtainable reports whether steps of the focused calculus can make the absent formula present.
func (b *branch) obtainable(formula delta0.Formula) bool {
	r := b.state(formula).recipe
	return r != nil && b.rewriting(formula) == nil &&
		(r.rule != calculus.Exists || b.store.Kind(formula) != delta0.Exists)
}

// first returns what must be made present first on the way to the obtainable formula: something that
// one ∃ or ≠ step gives.
func (b *branch) first(formula delta0.Formula) delta0.Formula {
	for {
		b.meter.Charge(1)
		r := b.state(formula).recipe
		for ; r.rule == calculus.Or || r.rule == calculus.Forall; r = b.state(r.from).recipe {
			if r.rule == calculus.Forall {
				formula = r.from
			}
		}
		absent := b.absentInput(r)
		if absent == 0 {
			return formula
		}
		formula = absent
	}
}

// absentInput returns a formula that r needs and that is not present, if there is one. A witness needs its ∀.
func (b *branch) absentInput(r *recipe) delta0.Formula {
	if !b.state(r.from).present {
		return r.from
	}
	if r.equality != 0 && !b.state(r.equality).present {
		return r.equality
	}
	for _, t := range r.terms {
		if universal := b.opener(t); universal != 0 && !b.state(universal).present {
			return universal
		}
	}
	return 0
}
