package refute

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// interner numbers sequences of words from 0, giving equal sequences the same number.
type interner[W ~int32] struct {
	words   []W
	ends    []int32
	buckets []bucket
}

// bucket is a place in an open hash table.
type bucket struct {
	hash uint32
	next int32 // the number of its sequence plus one, or 0
}

func (t *interner[W]) reset() {
	t.words, t.ends = t.words[:0], t.ends[:0]
	clear(t.buckets)
}

func (t *interner[W]) len() int { return len(t.ends) }

// at returns a sequence. It stays valid until reset.
func (t *interner[W]) at(number int32) []W {
	if number == 0 {
		return t.words[:t.ends[0]]
	}
	return t.words[t.ends[number-1]:t.ends[number]]
}

// intern returns the number of a sequence, and whether it is new.
func (t *interner[W]) intern(meter *work.Meter, key []W) (number int32, isNew bool) {
	if 2*len(t.ends) >= len(t.buckets) {
		t.rehash(meter)
	}
	wide := uint64(len(key))
	for _, w := range key {
		wide = (wide ^ uint64(uint32(w))) * 0x9e3779b97f4a7c15
		wide ^= wide >> 29
	}
	hash, mask := uint32(wide>>32), uint32(len(t.buckets)-1)
	for i := hash & mask; ; i = (i + 1) & mask {
		b := &t.buckets[i]
		if b.next == 0 {
			t.words = append(grow.RoomUnder(meter, t.words, len(key)), key...)
			t.ends = grow.PushUnder(meter, t.ends, int32(len(t.words)))
			*b = bucket{hash, int32(len(t.ends))}
			return b.next - 1, true
		}
		if b.hash == hash && slices.Equal(t.at(b.next-1), key) {
			return b.next - 1, false
		}
	}
}

func (t *interner[W]) rehash(meter *work.Meter) {
	old := t.buckets
	t.buckets = make([]bucket, max(64, 2*len(old)))
	mask := uint32(len(t.buckets) - 1)
	for _, b := range old {
		if b.next != 0 {
			meter.Heed(1)
			i := b.hash & mask
			for t.buckets[i].next != 0 {
				i = (i + 1) & mask
			}
			t.buckets[i] = b
		}
	}
}

// memo remembers a result for each sequence of words.
type memo[R any] struct {
	keys    interner[value]
	results []R
}

func (m *memo[R]) reset() {
	m.keys.reset()
	m.results = m.results[:0]
}

// find returns where in results the result for key lies, and whether the caller has yet to put it there.
func (m *memo[R]) find(meter *work.Meter, key ...value) (at int32, isNew bool) {
	at, isNew = m.keys.intern(meter, key)
	if isNew {
		var zero R
		m.results = grow.PushUnder(meter, m.results, zero)
	}
	return at, isNew
}
