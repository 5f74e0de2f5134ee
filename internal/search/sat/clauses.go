package sat

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
)

// clause is a position in the arena, where its size, glue, place in the trace and literals lie. A clause
// of two literals is not stored: seen from one literal, it is the other, with the binary bit.
type clause uint32

const (
	noClause clause = 1<<31 - 1
	binary   clause = 1 << 31
	header          = 3
	keptGlue        = 2 // clauses of at most this glue stay for good; a given clause has glue 0
)

// watch is a clause to visit when a literal becomes false, unless its blocker is true.
type watch struct {
	clause  clause
	blocker Lit
}

// watchList is a stretch of clauses.watches.
type watchList struct{ start, size, room uint32 }

type clauses struct {
	arena     []Lit
	watches   []watch
	lists     []watchList // of each literal
	deletable int
}

func (c *clauses) literals(at clause) []Lit { return c.arena[at+header:][:c.arena[at]] }

// attach stores a clause and watches its first two literals. It returns the clause as a reason for the first.
func (c *clauses) attach(lits []Lit, glue int, id ClauseID) clause {
	if len(lits) == 2 {
		c.watch(lits[0], watch{binary, lits[1]})
		c.watch(lits[1], watch{binary, lits[0]})
		return binary | clause(lits[1])
	}
	at := clause(len(c.arena))
	c.arena = append(append(grow.Room(c.arena, header+len(lits)), Lit(len(lits)), Lit(glue), Lit(id)), lits...)
	c.watch(lits[0], watch{at, lits[1]})
	c.watch(lits[1], watch{at, lits[0]})
	if glue > keptGlue {
		c.deletable++
	}
	return at
}

func (c *clauses) watch(l Lit, w watch) {
	list := &c.lists[l]
	if list.size == list.room {
		start := len(c.watches)
		list.room = max(2, 2*list.room)
		c.watches = grow.Room(c.watches, int(list.room))[:start+int(list.room)]
		copy(c.watches[start:], c.watches[list.start:list.start+list.size])
		list.start = uint32(start)
	}
	c.watches[list.start+list.size] = w
	list.size++
}

// propagate assigns what the clauses force. It returns the literals of a false clause, if it meets one, and
// its place in the trace.
func (s *Solver) propagate() (conflict []Lit, id ClauseID) {
	values := s.values
	for s.propagated < len(s.trail) && conflict == nil {
		falsified := s.trail[s.propagated].Not()
		s.propagated++
		list := &s.lists[falsified]
		next, kept, end := list.start, list.start, list.start+list.size
		s.ticks += 2 + int(list.size)
	visit:
		for next < end && conflict == nil {
			w := s.watches[next]
			next++
			switch {
			case values[w.blocker] == isTrue:
			case w.clause == binary && values[w.blocker] == isOpen:
				s.assign(w.blocker, binary|clause(falsified))
			case w.clause == binary:
				s.pair = [2]Lit{falsified, w.blocker}
				conflict, id = s.pair[:], s.idOf(binary|clause(falsified), w.blocker)
			default:
				lits := s.literals(w.clause)
				other := lits[0] ^ lits[1] ^ falsified
				w.blocker = other
				if values[other] == isTrue {
					break
				}
				s.ticks += 2
				lits[0], lits[1] = other, falsified
				for i := 2; i < len(lits); i++ {
					if l := lits[i]; values[l] != isFalse {
						lits[1], lits[i] = l, falsified
						s.watch(l, w)
						continue visit
					}
				}
				if values[other] == isOpen {
					s.assign(other, w.clause)
				} else {
					conflict, id = lits, s.idOf(w.clause, other)
				}
			}
			s.watches[kept] = w
			kept++
		}
		list.size = kept - list.start + uint32(copy(s.watches[kept:end], s.watches[next:end]))
	}
	return conflict, id
}

// reduce deletes the worse half of the learnt clauses, and every satisfied one. It runs
// at level 0 after propagation, where no reason is needed any more.
func (s *Solver) reduce() {
	if s.trace != nil {
		s.nameUnits()
	}
	var learnt []clause
	for at := clause(0); int(at) < len(s.arena); at += header + clause(s.arena[at]) {
		if s.arena[at+1] > keptGlue {
			learnt = append(learnt, at)
		}
	}
	slices.SortFunc(learnt, func(a, b clause) int {
		return cmp.Or(cmp.Compare(s.arena[b+1], s.arena[a+1]), cmp.Compare(a, b))
	})
	const deleted = ^Lit(0)
	for _, at := range learnt[:len(learnt)/2] {
		s.arena[at+1] = deleted
	}
	for i := range s.lists {
		list := &s.lists[i]
		binaries := slices.DeleteFunc(s.watches[list.start:list.start+list.size], func(w watch) bool {
			return w.clause != binary
		})
		list.size = uint32(len(binaries))
	}
	s.ticks += len(s.arena) + len(s.lists)

	// The arena is compacted in place: a clause is never written beyond where it was read.
	old := s.arena
	s.arena, s.deletable = s.arena[:0], 0
	for len(old) > 0 {
		glue, id, lits := old[1], ClauseID(old[2]), old[header:][:old[0]]
		old = old[header+len(lits):]
		if glue != deleted && !slices.ContainsFunc(lits, func(l Lit) bool { return s.values[l] == isTrue }) {
			s.adding = append(s.adding[:0], lits...)
			s.attach(s.adding, int(glue), id)
		}
	}
	s.adding = s.adding[:0]
	s.reductions++
}
