package eval

import "github.com/nrcprove/nrcprove/internal/nrc"

// loop runs through the combinations of rows, one for each binder, that pass the tests.
type loop struct {
	*Program
	first  []code // the tests that need no binder
	stages []*stage
}

// stage is one binder of a loop.
type stage struct {
	slot   int
	source code
	tests  []code // those that need this binder and no later one

	// Among the tests are keys[i] = probes[i], where a key reads this binder only and a probe
	// does not read it. An index on them only narrows the rows: the tests still run.
	keys, probes []code
	indexes      cache[*index]

	// live gives all that the later stages and the head read of the rows chosen so far. Rows that
	// give what earlier rows gave add nothing, so a chain of joins does not follow every path.
	// It is nil if no two choices can give the same.
	live func() []nrc.Value
	seen keyTable
}

// index chains together the rows of a set whose keys have the same hash.
type index struct {
	first map[uint64]int32 // 1 + the position of a row
	next  []int32
}

// run calls found for each combination until it returns false, and reports whether it never did.
func (l *loop) run(found func() bool) bool {
	for _, s := range l.stages {
		s.seen.reset()
	}
	return !all(l.first, true) || l.from(0, found)
}

func (l *loop) from(depth int, found func() bool) bool {
	if depth == len(l.stages) {
		return found()
	}
	s := l.stages[depth]
	outer, set := l.slots[s.slot], s.source()
	goOn := true
	if len(s.keys) == 0 || len(set.Items()) <= scanUpTo {
		for i := 0; goOn && i < len(set.Items()); i++ {
			goOn = l.try(depth, set.Items()[i], found)
		}
	} else {
		probe := hashResults(s.probes)
		rows := s.indexes.get([]nrc.Value{set}, l.room, func() (*index, int) {
			return l.index(s, set), len(set.Items())
		})
		for link := rows.first[probe]; goOn && link > 0; link = rows.next[link-1] {
			goOn = l.try(depth, set.Items()[link-1], found)
		}
	}
	l.slots[s.slot] = outer
	return goOn
}

func (l *loop) try(depth int, row nrc.Value, found func() bool) bool {
	s := l.stages[depth]
	if !l.spend(1 + len(s.tests)) {
		return false
	}
	l.slots[s.slot] = row
	if !all(s.tests, true) {
		return true
	}
	if s.live != nil {
		if s.seen.keys.Len() > l.room {
			s.seen.reset()
		}
		live := s.live()
		if !l.spend(len(live) / 4) {
			return false
		}
		if _, before := s.seen.number(live); before {
			return true
		}
	}
	return l.from(depth+1, found)
}

func (l *loop) index(s *stage, set nrc.Value) *index {
	rows := &index{first: map[uint64]int32{}, next: make([]int32, len(set.Items()))}
	for i := len(set.Items()) - 1; i >= 0 && l.spend(2); i-- {
		l.slots[s.slot] = set.Items()[i]
		hash := hashResults(s.keys)
		rows.next[i], rows.first[hash] = rows.first[hash], int32(i+1)
	}
	return rows
}

func hashResults(codes []code) uint64 {
	var hash uint64
	for _, run := range codes {
		hash = nrc.MixHash(hash, run().Hash())
	}
	return hash
}
