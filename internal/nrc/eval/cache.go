package eval

import (
	"github.com/nrcprove/nrcprove/internal/limit/grow"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// keyTable numbers the distinct keys that it is given, from 0. All keys have the same length.
type keyTable struct {
	keys   grow.Pages[nrc.Value] // end to end
	hashes []uint64
	newest map[uint64]int32 // for each hash, 1 + its last key; nil while a scan is quicker
	older  []int32          // for each key, 1 + the previous one with its hash
}

// scanUpTo is how many entries are searched without hashing.
const scanUpTo = 8

// number returns the number of a key, and whether it was there before.
func (t *keyTable) number(key []nrc.Value) (n int, found bool) {
	hash := nrc.RecordValue(key...).Hash()
	is := func(n int) bool {
		same := t.hashes[n] == hash
		for i := 0; same && i < len(key); i++ {
			same = t.keys.At(n*len(key) + i).Equal(key[i])
		}
		return same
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
	for _, part := range key {
		t.keys.Push(part)
	}
	t.hashes = append(t.hashes, hash)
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
	t.keys.Reset()
	t.hashes, t.newest, t.older = t.hashes[:0], nil, t.older[:0]
}

// cache remembers one result for each key. When it outgrows its room it starts afresh.
type cache[R any] struct {
	table   keyTable
	results grow.Pages[R]
	held    int
}

// get returns the result for a key. compute gives a missing one, and the number of values in it.
func (c *cache[R]) get(key []nrc.Value, room int, compute func() (R, int)) R {
	if c.held > room && c.results.Len() > 1 {
		c.forget()
	}
	n, found := c.table.number(key)
	if !found {
		result, size := compute()
		c.results.Push(result)
		c.held += 1 + len(key) + size
	}
	return c.results.At(n)
}

func (c *cache[R]) forget() {
	c.table.reset()
	c.results.Reset()
	c.held = 0
}
