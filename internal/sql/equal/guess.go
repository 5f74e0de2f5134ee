package equal

import (
	"cmp"
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
)

// The bounds on guessing. A wrong guess costs a failed search, so only the likeliest are tried.
const (
	maxMatchings = 6    // for one pair of blocks
	maxPartial   = 24   // kept while a matching is built up, one variable at a time
	maxPairs     = 64   // of blocks that are tried whole, each against each
	maxCancelled = 4096 // pairs of blocks whose common rows are taken out
	maxTwins     = 4    // that are tried for one fold
	manyTimes    = 6    // as many blocks on one side as on the other, beyond which they are merged first
	manyCases    = 16   // in one obligation, beyond which they are proved one by one
	maxSplits    = 3    // on the way to one obligation
)

// role is something that a term does in a block. Terms with the same roles are likely partners.
type role struct {
	kind         roleKind
	symbol       *logic.Symbol
	place, shape uint64
}

type roleKind uint8

const (
	keyOf     roleKind = iota // it is part of a key of a relation
	equalTo                   // it is equated with a term of some shape, or has that shape
	outputAt                  // it is an output
	insideOf                  // it is the key of a column in a conjunct of some shape
	insideOut                 // or in an output
)

// weight is how much it says that two terms share a role. Those of the last two kinds only break ties.
func (k roleKind) weight() int { return [...]int{8, 6, 6, 1, 1}[k] }

// cast is the roles of the terms of a block.
type cast struct {
	terms []*logic.Term
	roles map[*logic.Term]map[role]bool
}

func (c *cast) add(t *logic.Term, r role) {
	if !t.Free() {
		return
	}
	if c.roles[t] == nil {
		c.terms, c.roles[t] = append(c.terms, t), map[role]bool{}
	}
	c.roles[t][r] = true
}

func (p *prover) castOf(b logic.Block) *cast {
	c := &cast{roles: map[*logic.Term]map[role]bool{}}
	walk := func(root *logic.Term, inside role) {
		logic.Walk(func(t *logic.Term) bool {
			p.meter.Charge(4)
			args := t.Args()
			switch t.Kind() {
			case logic.Has, logic.Column:
				for i, arg := range args {
					c.add(arg, role{kind: keyOf, symbol: cmp.Or(t.Symbol().Of, t.Symbol()), place: uint64(i)})
					c.add(arg, role{inside.kind, t.Symbol(), inside.place, inside.shape})
				}
			case logic.Equal:
				for i, arg := range args {
					if other := args[1-i]; other != p.Null && arg != p.Null {
						c.add(arg, role{kind: equalTo, shape: other.Shape()})
					}
				}
			}
			if !t.IsFormula() && len(args) > 0 && t.Mentions(b.Vars...) {
				c.add(t, role{kind: equalTo, shape: t.Shape()})
			}
			return true
		}, root)
	}
	for _, f := range b.Cond.Conjuncts() {
		walk(f, role{kind: insideOf, shape: f.Shape()})
	}
	for i, out := range b.Outs {
		c.add(out, role{kind: outputAt, place: uint64(i)})
		walk(out, role{kind: insideOut, place: uint64(i)})
	}
	return c
}

// likeness scores two sets of roles. It is 0 unless they share one that says what sort of value a term is.
func likeness(a, b map[role]bool) (score int) {
	sort := false
	for r := range a {
		if b[r] {
			score, sort = score+r.kind.weight(), sort || r.kind <= outputAt
		}
	}
	if !sort {
		return 0
	}
	return score
}

// guess is the terms of a matching, perhaps for only its first variables.
type guess struct {
	terms    []*logic.Term
	score    int
	reversed bool
}

func byScore(a, b guess) int { return cmp.Compare(b.score, a.score) }

// guessTerms gives the variables of the block to the terms of from that play their roles.
func (p *prover) guessTerms(from, to logic.Block, own, wanted *cast) []guess {
	guesses := []guess{{}}
	for _, v := range to.Vars {
		var options []guess
		for _, t := range own.terms {
			p.meter.Charge(2)
			score := likeness(wanted.roles[v], own.roles[t])
			if slices.Contains(from.Vars, t) && (score > 0 || len(from.Vars) == 1 && len(to.Vars) == 1) {
				score += 4
			}
			if score > 0 {
				options = append(options, guess{terms: []*logic.Term{t}, score: score})
			}
		}
		slices.SortStableFunc(options, byScore)
		var longer []guess
		for _, g := range guesses {
			for _, option := range options[:min(len(options), maxPartial)] {
				score := g.score + option.score
				if slices.Contains(g.terms, option.terms[0]) {
					score -= option.score + 2
				}
				longer = append(longer, guess{terms: slices.Concat(g.terms, option.terms), score: score})
			}
		}
		slices.SortStableFunc(longer, byScore)
		guesses = longer[:min(len(longer), maxPartial)]
	}
	// A variable that the terms do not mention would have to be fixed by the others.
	for i, g := range guesses {
		guesses[i].score = 16 * g.score / max(len(g.terms), 1)
		for _, v := range from.Vars {
			if !slices.ContainsFunc(g.terms, func(t *logic.Term) bool { return t.Mentions(v) }) {
				guesses[i].score -= 1000
			} else if !slices.Contains(g.terms, v) {
				guesses[i].score -= 100
			}
		}
	}
	return guesses
}

// guessBoth returns guesses in both directions, the likeliest first.
// A reversed one that only renames variables repeats another.
func (p *prover) guessBoth(a, b logic.Block, left, right *cast) []guess {
	guesses := p.guessTerms(a, b, left, right)
	for _, g := range p.guessTerms(b, a, right, left) {
		if len(a.Vars) != len(b.Vars) ||
			slices.ContainsFunc(b.Vars, func(v *logic.Term) bool { return !slices.Contains(g.terms, v) }) {
			guesses = append(guesses, guess{g.terms, g.score, true})
		}
	}
	slices.SortStableFunc(guesses, byScore)
	return guesses[:min(len(guesses), maxMatchings)]
}

func (p *prover) guessMatchings(a, b logic.Block) (matchings []matching) {
	for _, g := range p.guessBoth(a, b, p.castOf(a), p.castOf(b)) {
		if g.reversed {
			matchings = append(matchings, matching{b, a, g.terms, true})
		} else {
			matchings = append(matchings, matching{a, b, g.terms, false})
		}
	}
	return matchings
}

// pairing is a guess for two blocks, which are given by their positions.
type pairing struct {
	guess
	left, right int
}

// guessPairs returns a guess for each pair of blocks that may have rows in common, the likeliest first.
func (p *prover) guessPairs(a, b []logic.Block) (pairs []pairing) {
	if len(a)*len(b) > maxCancelled || len(a) == 1 && len(b) == 1 {
		return nil
	}
	var casts []*cast
	for _, block := range b {
		casts = append(casts, p.castOf(block))
	}
	for i, left := range a {
		own := p.castOf(left)
		for j, right := range b {
			if guesses := p.guessBoth(left, right, own, casts[j]); len(guesses) > 0 &&
				(guesses[0].score >= -200 || len(a) == 1 || len(b) == 1) {
				pairs = append(pairs, pairing{guesses[0], i, j})
			}
		}
	}
	slices.SortStableFunc(pairs, func(x, y pairing) int { return byScore(x.guess, y.guess) })
	return pairs
}

// byLowerBound puts the blocks for neighbouring ranges side by side.
func byLowerBound(a, b logic.Block) int {
	bound := func(b logic.Block) float64 {
		for _, f := range b.Cond.Conjuncts() {
			if f.Kind() == logic.Not && f.Args()[0].Kind() == logic.Less && f.Args()[0].Args()[1].Rank() != nil {
				rank, _ := f.Args()[0].Args()[1].Rank().Float64()
				return rank
			}
		}
		return math.Inf(-1)
	}
	return cmp.Compare(bound(a), bound(b))
}

// guessUnion returns a short formula that may be the disjunction of two: what is left without the bound at which they
// meet. It may be nil.
func (p *prover) guessUnion(a, b *logic.Term) *logic.Term {
	all := slices.Concat(a.Conjuncts(), b.Conjuncts())
	kept := slices.DeleteFunc(slices.Clone(all), func(f *logic.Term) bool { return slices.Contains(all, p.Not(f)) })
	if len(kept) == len(all) {
		return nil
	}
	return p.And(kept...)
}

// binders returns the folds in some terms, and the quantified formulas that have folds, leaving out those that need
// a binder around them.
func binders(terms ...*logic.Term) (found []*logic.Term) {
	logic.Walk(func(t *logic.Term) bool {
		if t.Free() && (t.Kind() == logic.Fold || t.Kind() == logic.Exists && hidesFold(t)) {
			found = append(found, t)
		}
		return t.HasFold() && t.Kind() != logic.Fold
	}, terms...)
	return found
}

// hidesFold reports whether a term has a fold that depends on a bound variable.
func hidesFold(root *logic.Term) (hides bool) {
	logic.Walk(func(t *logic.Term) bool {
		hides = hides || t.Kind() == logic.Fold && !t.Free()
		return t.HasFold() && t.Kind() != logic.Fold
	}, root)
	return hides
}

// guessTwins returns lists that start with a binder of the goal that own lacks or that the goal equates, and go on with
// those of own that it may equal.
func (p *prover) guessTwins(goal *logic.Term, own []*logic.Term) (lists [][]*logic.Term) {
	inGoal, known := binders(goal), binders(own...)
	for _, t := range inGoal {
		if slices.Contains(known, t) && (goal.Kind() != logic.Equal || goal.Args()[1] != t) {
			continue
		}
		var options []guess
		for _, twin := range known {
			if twin == t || twin.Kind() != t.Kind() || twin.Symbol() != t.Symbol() {
				continue
			}
			score := overlap(t, twin)
			if slices.Contains(inGoal, twin) {
				score += 50
			}
			options = append(options, guess{terms: []*logic.Term{twin}, score: score})
		}
		slices.SortStableFunc(options, byScore)
		list := []*logic.Term{t}
		for _, option := range options[:min(len(options), maxTwins)] {
			list = append(list, option.terms[0])
		}
		lists = append(lists, list)
	}
	return lists
}

// overlap is the share, out of 100, of the shapes in two terms that both have.
func overlap(a, b *logic.Term) int {
	seen, both := map[uint64]*logic.Term{}, 0
	for _, root := range []*logic.Term{a, b} {
		logic.Walk(func(t *logic.Term) bool {
			if root == b && seen[t.Shape()] == a {
				both++
			}
			seen[t.Shape()] = root
			return true
		}, root)
	}
	return 100 * both / len(seen)
}

// guessSplit returns the condition of a choice between values, one of which has a fold that own lacks, or nil.
func (p *prover) guessSplit(g given, goal *logic.Term, own []*logic.Term) (cond *logic.Term) {
	known := binders(own...)
	if !slices.ContainsFunc(binders(goal), func(t *logic.Term) bool { return !slices.Contains(known, t) }) {
		return nil
	}
	logic.Walk(func(t *logic.Term) bool {
		if cond == nil && t.Kind() == logic.If && t.Free() &&
			!slices.Contains(g, t.Args()[0]) && !slices.Contains(g, p.Not(t.Args()[0])) {
			cond = t.Args()[0]
		}
		return cond == nil && t.HasFold() && t.Kind() != logic.Fold
	}, goal)
	return cond
}
