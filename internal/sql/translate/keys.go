package translate

import (
	"maps"
	"slices"
	"sort"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// slot numbers a column of a FROM item, or the identity of the item's row, which tells even
// duplicates apart. Slots grow, so those of outer queries are the smaller. A computed value has 0.
type slot int

// fixed is the slot of every constant, and of other values that are the same in all rows.
const fixed slot = -1

// key says that no two rows of a table agree on some columns. With no columns, there is at most one row.
type key struct {
	columns    []int
	unlessNull bool // as for UNIQUE
}

// dependency says that two rows which agree on some slots agree on others.
type dependency struct {
	given, then []slot
	unlessNull  []slot
}

// knowledge is what holds of all the rows of a FROM clause.
type knowledge struct {
	identities   []slot
	dependencies []dependency
	full         map[slot]bool // never NULL
}

func (t *translator) newSlot() slot {
	t.slots++
	return t.slots
}

func (k *knowledge) add(other knowledge) {
	k.identities, k.dependencies = append(k.identities, other.identities...),
		append(k.dependencies, other.dependencies...)
	if k.full == nil {
		k.full = map[slot]bool{}
	}
	maps.Copy(k.full, other.full)
}

// learn adds what a true condition shows.
func (k *knowledge) learn(test value) {
	k.add(knowledge{})
	for _, s := range test.full {
		k.full[s] = s > 0
	}
	for _, pair := range test.same {
		if a, b := pair[:1], pair[1:]; a[0] != 0 && b[0] != 0 {
			k.dependencies = append(k.dependencies, dependency{given: a, then: b}, dependency{given: b, then: a})
		}
	}
}

func (k *knowledge) applies(d dependency) bool {
	return !slices.ContainsFunc(d.unlessNull, func(s slot) bool { return !k.full[s] })
}

// relativeTo returns what remains true among the rows that agree on some slots.
func (k *knowledge) relativeTo(slots []slot) knowledge {
	var weaker knowledge
	for _, d := range k.dependencies {
		if k.applies(d) {
			weaker.dependencies = append(weaker.dependencies,
				dependency{given: slices.Concat(d.given, slots), then: d.then})
		}
	}
	return weaker
}

// closure returns a test for the slots that follow from the given ones, and from those up to outer.
func (t *translator) closure(k *knowledge, given []slot, outer slot) func(slot) bool {
	found := map[slot]bool{}
	for _, s := range given {
		found[s] = true
	}
	known := func(s slot) bool { return s != 0 && (s <= outer || found[s]) }
	for pending, before := slices.Clone(k.dependencies), -1; len(pending) != before; {
		before = len(pending)
		t.meter.Charge(work.Steps(before + len(given)))
		pending = slices.DeleteFunc(pending, func(d dependency) bool {
			ready := all(d.given, known) && k.applies(d)
			for _, s := range d.then {
				found[s] = found[s] || ready
			}
			return ready
		})
	}
	return known
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// keysOf returns some minimal keys among the values, if they determine the slots that tell rows apart.
func (t *translator) keysOf(k *knowledge, values []value, identities []slot, outer slot) (keys []key) {
	suffices := func(columns []int) bool {
		given := make([]slot, len(columns))
		for i, c := range columns {
			given[i] = values[c].slot
		}
		return all(identities, t.closure(k, given, outer))
	}
	order := everyColumn(len(values)).columns
	if !suffices(order) {
		return nil
	}
	for range 2 {
		slices.Reverse(order)
		var kept []int
		// The shortest prefix that suffices ends in a column that is needed.
		for rest := order; !suffices(kept); {
			last := sort.Search(len(rest), func(i int) bool { return suffices(slices.Concat(kept, rest[:i+1])) })
			kept, rest = append(kept, rest[last]), rest[:last]
		}
		keys = append(keys, key{columns: kept})
	}
	return keys
}

func everyColumn(count int) key {
	columns := make([]int, count)
	for i := range columns {
		columns[i] = i
	}
	return key{columns: columns}
}
