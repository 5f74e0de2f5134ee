package simplify

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// step is a term that shrinking has reached, and the place at which the next move is looked for.
type step struct {
	term  *term
	place int
}

// Shrinking makes all the moves that it can before it asks the prover. After maxRefutations countermodels,
// or at once if its start is large, it is careful: it certifies where it stands, and goes on by one move,
// then by twice as many after each proof.
const allMoves = math.MaxInt

// shrinkFrom shrinks start against the pool, and asks the prover about the result if that is the best so far.
// A countermodel joins the pool, and shrinking goes on from the last term that survives it.
func (s *search) shrinkFrom(start *term) {
	reached, perClaim, refutations := []step{{term: start}}, allMoves, 0
	beCareful := func() {
		s.addSamples()
		perClaim = 1
		if !s.hasCertified() && reached[0].term.Size < maxWritten && !s.undecided[reached[0].term] {
			perClaim = 0
		}
	}
	if start.Size >= largeSize && s.pool.admits(s.Meter, start) {
		beCareful()
	} else if len(start.Binders) >= wideJoin {
		s.addSamples()
	}
	for s.fault == nil {
		reached = s.survivors(reached)
		if len(reached) == 0 {
			return
		}
		var ended bool
		reached, ended = s.shrink(reached, perClaim)
		t := s.cheapest(reached)
		if s.undecided[t] || s.hasCertified() && s.cost(t) >= s.best.cost {
			if ended {
				return
			}
			perClaim = 2*perClaim + 1
			continue
		}
		switch s.claim(t) {
		case decide.Proved:
			if ended {
				return
			}
			reached, perClaim = reached[slices.IndexFunc(reached,
				func(at step) bool { return at.term == t }):], max(2*perClaim, 1)
		case decide.Refuted:
			refutations++
			if refutations >= maxRefutations || perClaim != allMoves {
				beCareful()
			}
		case decide.Unknown:
			s.undecidedLeft--
			if s.undecidedLeft < 0 {
				return
			} else if perClaim == 0 {
				perClaim = allMoves // a smaller term may be easier
			} else {
				beCareful()
			}
		}
	}
}

// survivors returns the first stretch of the terms reached that the pool still accepts.
func (s *search) survivors(reached []step) []step {
	for len(reached) > 0 && !s.pool.admits(s.Meter, reached[0].term) {
		reached = reached[1:]
	}
	for i := 1; i < len(reached); i++ {
		if t := reached[i].term; s.undecided[t] || !s.pool.agrees(s.Meter, t) {
			return reached[:i]
		}
	}
	return reached
}

// addSamples gives the pool random instances, once, and from then on a double of each countermodel.
func (s *search) addSamples() {
	if s.sampler != nil {
		return
	}
	s.sampler = newSampler(s.spec.Problem)
	for _, instance := range slices.Clone(s.pool.instances) {
		s.pool.add(s.sampler.doubled(s.Meter, instance))
	}
	s.pool.add(s.sampler.diagonal(s.Meter))
	s.pool.add(s.sampler.numbered(s.Meter))
	// With few atoms rows join, and with many they differ everywhere.
	for _, atoms := range []int{2, 2, 3, 3, 4, 1 << 16} {
		s.pool.add(s.sampler.sample(s.Meter, atoms))
	}
}

func (s *search) cheapest(reached []step) *term {
	best := reached[len(reached)-1].term
	for _, at := range slices.Backward(reached[max(len(reached)-lookBack, 0) : len(reached)-1]) {
		if at.term.Size < 2*best.Size && !s.undecided[at.term] && s.cost(at.term) < s.cost(best) {
			best = at.term
		}
	}
	return best
}

// shrink extends the terms reached to perClaim moves, by ever smaller terms that agree with the pool.
// It reports whether it ended early, because no move gives one.
func (s *search) shrink(reached []step, perClaim int) (_ []step, ended bool) {
	for len(reached) <= perClaim {
		last := &reached[len(reached)-1]
		smaller := s.next(last)
		if smaller == nil {
			return reached, true
		}
		reached = append(reached, step{smaller, last.place})
	}
	return reached[:perClaim+1], false
}

// next returns the result of the first move, from the step's place round, that makes its term smaller
// and agrees with the pool. It returns nil if there is none.
func (s *search) next(at *step) *term {
	if s.minimal[at.term] {
		return nil
	}
	all := places(s.Store, at.term)
	for range all {
		at.place %= len(all)
		p := all[at.place]
		for _, move := range s.shrinks(p) {
			part := move()
			if part == nil || part == p.term {
				continue
			}
			if t := p.put(s.Store, part); s.pool.agrees(s.Meter, t) {
				t = s.Tidy(t)
				if t.Size < at.term.Size && !s.undecided[t] && s.pool.admits(s.Meter, t) {
					return t
				}
			}
		}
		at.place++
	}
	if t := s.normalise(at.term); t.Size < at.term.Size && !s.undecided[t] && s.pool.admits(s.Meter, t) {
		return t
	}
	s.minimal[at.term] = true
	return nil
}

// explore shrinks each expansion around the best term, until none leads to a better one.
func (s *search) explore() {
	for from := (*term)(nil); s.best.term != nil && s.best.term != from; {
		from = s.best.term
		for _, p := range places(s.Store, from) {
			moves := slices.Concat(s.expansions(p), s.comparisons(p), s.missingJoins(p), s.sameGroups(p),
				s.choices(p), s.otherSources(p))
			for _, move := range moves {
				if s.best.term != from {
					break
				}
				if part := move(); part != nil {
					s.shrinkFrom(s.Tidy(p.put(s.Store, part)))
				}
			}
		}
	}
}
