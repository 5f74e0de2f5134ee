package refute

import "slices"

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
func (t *interner[W]) intern(key []W) (number int32, isNew bool) {
	if 2*len(t.ends) >= len(t.buckets) {
		t.grow()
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
			t.words = append(t.words, key...)
			t.ends = append(t.ends, int32(len(t.words)))
			*b = bucket{hash, int32(len(t.ends))}
			return b.next - 1, true
		}
		if b.hash == hash && slices.Equal(t.at(b.next-1), key) {
			return b.next - 1, false
		}
	}
}

func (t *interner[W]) grow() {
	old := t.buckets
	t.buckets = make([]bucket, max(64, 2*len(old)))
	t.ends = slices.Grow(t.ends, len(t.buckets)/2-len(t.ends))
	t.words = slices.Grow(t.words, max(len(t.words), 128))
	mask := uint32(len(t.buckets) - 1)
	for _, b := range old {
		if b.next != 0 {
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
func (m *memo[R]) find(key ...value) (at int32, isNew bool) {
	if at, isNew = m.keys.intern(key); isNew {
		var zero R
		m.results = append(m.results, zero)
	}
	return at, isNew
}
