package nrc

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/work"
)

// LargeSetValue is SetValue, except that a long sort ends when the meter says so.
func LargeSetValue(meter *work.Meter, items []Value) (Value, error) {
	p := Program{meter: meter}
	set := p.set(items)
	return set, p.err
}

func (p *Program) set(items []Value) Value {
	const sortedAtOnce = 1 << 12
	if !p.spend(len(items)) {
		return Value{}
	}
	if len(items) <= sortedAtOnce {
		return SetValue(items...)
	}
	var runs []Value
	for chunk := range slices.Chunk(items, sortedAtOnce) {
		runs = append(runs, p.set(chunk))
	}
	return p.union(runs)
}

// union merges any number of sets.
func (p *Program) union(sets []Value) Value {
	switch len(sets) {
	case 0:
		return Value{}
	case 1:
		return sets[0]
	}
	left, right := p.union(sets[:len(sets)/2]), p.union(sets[len(sets)/2:])
	a, b := left.items, right.items
	if len(a) == 0 {
		return right
	} else if len(b) == 0 || p.err != nil {
		return left
	}
	merged := make([]Value, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 && p.spend(1) {
		switch order := a[0].Compare(b[0]); {
		case order < 0:
			merged, a = append(merged, a[0]), a[1:]
		case order > 0:
			merged, b = append(merged, b[0]), b[1:]
		default:
			b = b[1:]
		}
	}
	p.spend(len(a) + len(b))
	return compound(append(append(merged, a...), b...))
}

// filter returns the items of set that are in other, or those that are not.
func (p *Program) filter(set, other Value, inside bool) Value {
	var kept []Value
	for _, item := range set.items {
		if !p.spend(2) {
			break
		}
		if other.Contains(item) == inside {
			kept = append(kept, item)
		}
	}
	return compound(kept)
}

func (p *Program) intersect(a, b Value) Value {
	if len(a.items) > len(b.items) {
		a, b = b, a
	}
	return p.filter(a, b, true)
}

func (p *Program) subset(a, b Value) bool {
	return len(a.items) <= len(b.items) &&
		!slices.ContainsFunc(a.items, func(item Value) bool { return !p.spend(2) || !b.Contains(item) })
}

// keyTable numbers the distinct keys that it is given, from 0. All keys have the same length.
type keyTable struct {
	keys   []Value // end to end
	hashes []uint64
	newest map[uint64]int32 // for each hash, 1 + its last key; nil while a scan is quicker
	older  []int32          // for each key, 1 + the previous one with its hash
}

// scanUpTo is how many entries are searched without hashing.
const scanUpTo = 8

// number returns the number of a key, and whether it was there before.
func (t *keyTable) number(key []Value) (n int, found bool) {
	hash := hashAll(key)
	is := func(n int) bool {
		return t.hashes[n] == hash && slices.EqualFunc(t.keys[n*len(key):(n+1)*len(key)], key, Value.Equal)
	}
	if t.newest == nil {
		for n := range t.hashes {
			if is(n) {
				return n, true
			}
		}
	}
	for link := t.newest[hash]; link > 0; link = t.older[link-1] {
		if is(int(link - 1)) {
			return int(link - 1), true
		}
	}
	t.keys, t.hashes = append(t.keys, key...), append(t.hashes, hash)
	if len(t.hashes) > scanUpTo {
		if t.newest == nil {
			t.newest = map[uint64]int32{}
		}
		for _, hash := range t.hashes[len(t.older):] {
			t.older = append(t.older, t.newest[hash])
			t.newest[hash] = int32(len(t.older))
		}
	}
	return len(t.hashes) - 1, false
}

func (t *keyTable) reset() {
	*t = keyTable{keys: t.keys[:0], hashes: t.hashes[:0], older: t.older[:0]}
}

// cache remembers one result for each key. When it outgrows its room it starts afresh.
type cache[R any] struct {
	table   keyTable
	results []R
	held    int
}

// get returns the result for a key. compute gives a missing one, and the number of values in it.
func (c *cache[R]) get(key []Value, room int, compute func() (R, int)) R {
	if c.held > room && len(c.results) > 1 {
		c.forget()
	}
	n, found := c.table.number(key)
	if !found {
		result, size := compute()
		c.results, c.held = append(c.results, result), c.held+1+len(key)+size
	}
	return c.results[n]
}

func (c *cache[R]) forget() {
	c.table.reset()
	clear(c.results)
	c.results, c.held = c.results[:0], 0
}
