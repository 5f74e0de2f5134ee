package simplify

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// stop is a term on a descent, and the place at which the next move is looked for.
type stop struct {
	term  *term
	place int
}

// A descent is bold: it goes all the way down before it asks the prover. After boldRefutations
// countermodels, or at once if its start has largeSize tokens, it is careful: it certifies
// where it stands, and goes on by one move, then by twice as many after each proof.
const (
	bold            = math.MaxInt
	boldRefutations = 10
	largeSize       = 150
)

// wideJoin is the fewest binders for which the pool is enriched at once. On one row a join
// looks like its product, and a wide product is slow to refute.
const wideJoin = 5

// descend shrinks start against the pool, and asks the prover about the result if that is the best so far.
// A countermodel joins the pool, and the descent goes on from the last term that survives it.
func (s *search) descend(start *term) {
	trail, stride, refutations := []stop{{term: start}}, bold, 0
	beCareful := func() {
		s.enrich()
		if stride = 1; s.best.term == nil && trail[0].term.Size < maxWritten && !s.doubted[trail[0].term] {
			stride = 0
		}
	}
	if start.Size >= largeSize && s.pool.admits(s.Meter, start) {
		beCareful()
	} else if len(start.Binders) >= wideJoin {
		s.enrich()
	}
	for s.fault == nil {
		if trail = s.survivors(trail); len(trail) == 0 {
			return
		}
		var ended bool
		trail, ended = s.shrink(trail, stride)
		t := s.cheapest(trail)
		if s.doubted[t] || s.best.term != nil && s.cost(t) >= s.best.cost {
			if ended {
				return
			}
			stride = 2*stride + 1
			continue
		}
		switch s.claim(t) {
		case decide.Proved:
			if ended {
				return
			}
			trail, stride = trail[slices.IndexFunc(trail, func(at stop) bool { return at.term == t }):], max(2*stride, 1)
		case decide.Refuted:
			if refutations++; refutations >= boldRefutations || stride != bold {
				beCareful()
			}
		case decide.Unknown:
			if s.doubts--; s.doubts < 0 {
				return
			} else if stride == 0 {
				stride = bold // a smaller term may be easier
			} else {
				beCareful()
			}
		}
	}
}

// survivors returns the first stretch of the trail that the pool still accepts.
func (s *search) survivors(trail []stop) []stop {
	for len(trail) > 0 && !s.pool.admits(s.Meter, trail[0].term) {
		trail = trail[1:]
	}
	for i := 1; i < len(trail); i++ {
		if t := trail[i].term; s.doubted[t] || !s.pool.agrees(s.Meter, t) {
			return trail[:i]
		}
	}
	return trail
}

// enrich gives the pool random instances, once, and from then on a double of each countermodel.
func (s *search) enrich() {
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

// lookBack is how many of a trail's last terms are written out, in case one reads shorter than the last.
const lookBack = 4

func (s *search) cheapest(trail []stop) *term {
	best := trail[len(trail)-1].term
	for _, at := range slices.Backward(trail[max(len(trail)-lookBack, 0) : len(trail)-1]) {
		if at.term.Size < 2*best.Size && !s.doubted[at.term] && s.cost(at.term) < s.cost(best) {
			best = at.term
		}
	}
	return best
}

// shrink makes the trail stride moves long, by ever smaller terms that agree with the pool.
// It reports whether it ended early, because no move gives one.
func (s *search) shrink(trail []stop, stride int) (_ []stop, ended bool) {
	for len(trail) <= stride {
		last := &trail[len(trail)-1]
		smaller := s.next(last)
		if smaller == nil {
			return trail, true
		}
		trail = append(trail, stop{smaller, last.place})
	}
	return trail[:stride+1], false
}

// next returns the result of the first move, from the stop's place round, that makes its term smaller
// and agrees with the pool. It returns nil if there is none.
func (s *search) next(at *stop) *term {
	if s.minimal[at.term] {
		return nil
	}
	all := places(s.Store, at.term)
	for range all {
		at.place %= len(all)
		p := all[at.place]
		for _, move := range s.shrinks(p) {
			s.stats.Moves++
			part := move()
			if part == nil || part == p.term {
				continue
			}
			if t := p.put(s.Store, part); s.pool.agrees(s.Meter, t) {
				if t = s.Tidy(t); t.Size < at.term.Size && !s.doubted[t] && s.pool.admits(s.Meter, t) {
					return t
				}
			}
		}
		at.place++
	}
	if t := s.polish(at.term); t.Size < at.term.Size && !s.doubted[t] && s.pool.admits(s.Meter, t) {
		return t
	}
	s.minimal[at.term] = true
	return nil
}

// explore descends from each detour around the best term, until none leads to a better one.
func (s *search) explore() {
	for from := (*term)(nil); from != s.best.term; {
		from = s.best.term
		for _, p := range places(s.Store, from) {
			for _, move := range slices.Concat(s.detours(p), s.comparisons(p), s.ties(p), s.sameGroups(p), s.choices(p), s.respellings(p)) {
				if s.best.term != from {
					break
				}
				if part := move(); part != nil {
					s.descend(s.Tidy(p.put(s.Store, part)))
				}
			}
		}
	}
}
