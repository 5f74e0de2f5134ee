package equal

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
)

// holds shows that a formula follows from what is given. Own has the terms of the side whose row is given.
func (p *prover) holds(g given, goal *logic.Term, own []*logic.Term, what string) bool {
	var plain []*logic.Term
	var folding []*logic.Term
	for _, part := range goal.Conjuncts() {
		switch {
		case slices.Contains(g, part):
		case part.HasFold():
			folding = append(folding, part)
		default:
			plain = append(plain, part)
		}
	}
	if !p.follows(g, p.And(plain...), what) {
		return false
	}
	g = slices.Concat(g, plain)
	return !slices.ContainsFunc(folding, func(part *logic.Term) bool {
		return !p.holdsOfFolds(g, part, own, what, maxSplits)
	})
}

// holdsOfFolds is holds for a formula with folds. It puts folds of the given side in place of equal ones,
// and if that is not enough, tries again in each case of a condition that chooses between values.
func (p *prover) holdsOfFolds(g given, goal *logic.Term, own []*logic.Term, what string, splits int) bool {
	merged := goal
	for _, candidates := range p.guessTwins(goal, own) {
		at := slices.IndexFunc(candidates[1:], func(twin *logic.Term) bool {
			return p.sameTerms(g, candidates[0], twin)
		})
		if at >= 0 {
			twin := candidates[1+at]
			merged = p.Replace(logic.Mapping{candidates[0]: twin}, merged)
			if !twin.IsFormula() {
				g = g.and(p.Equal(candidates[0], twin))
			}
		}
	}
	if p.follows(g, merged, what) {
		return true
	}
	cond := p.guessSplit(g, merged, own)
	if splits == 0 || cond == nil {
		return false
	}
	inCase := func(holds, truth *logic.Term) bool {
		return p.holdsOfFolds(g.and(holds), p.Replace(logic.Mapping{cond: truth}, merged), own, what, splits-1)
	}
	return inCase(cond, p.True) && inCase(p.Not(cond), p.False)
}

// sameTerms shows that two folds are equal, or that two quantified formulas are, because their multisets are.
func (p *prover) sameTerms(g given, a, b *logic.Term) bool {
	q := question{p.And(g...), a, b}
	same, known := p.known[q]
	if known {
		return same
	}
	switch {
	case a.Kind() == logic.Exists && b.Kind() == logic.Exists:
		same = p.sameBlocks(g, p.Tidy(p.Open(a)), p.Tidy(p.Open(b)))
	case a.Kind() == logic.Fold && b.Kind() == logic.Fold && a.Symbol() == b.Symbol() && a.Args()[0] == b.Args()[0]:
		same = p.sameInputs(g, a.Symbol().Law, p.Blocks(a), p.Blocks(b))
	}
	p.known[q] = same
	return same
}

// sameInputs shows that a fold with some law has the same value on two multisets.
func (p *prover) sameInputs(g given, law logic.Law, a, b []logic.Block) bool {
	if law == logic.Summing {
		a, takenA := p.Subtracted(a)
		b, takenB := p.Subtracted(b)
		return p.sameMultisets(g, slices.Concat(a, takenB), slices.Concat(b, takenA))
	}
	if all := slices.Concat(a, b); slices.ContainsFunc(all, func(block logic.Block) bool {
		return len(block.Outs) != len(all[0].Outs)
	}) {
		return false
	}
	if law.IgnoresDuplicates() && p.sameSets(g, a, b, 1) {
		return true
	}
	return p.sameMultisets(g, a, b)
}
