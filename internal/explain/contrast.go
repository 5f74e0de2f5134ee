package explain

import (
	"crypto/sha256"
	"slices"
)

// Mark says how a part of a value stands to the other side.
type Mark string

// The marks.
const (
	Changed Mark = "changed" // the other side has something else in its place
	Extra   Mark = "extra"   // the other side has nothing in its place
)

// mostPaired bounds the rows among which partners are looked for, since that takes quadratic time.
const mostPaired = 64

// contrast marks the smallest parts in which two values differ.
func contrast(a, b *Value) {
	switch {
	case a.digest == b.digest:
	case a.Shape == Record && b.Shape == Record && slices.Equal(a.Names, b.Names):
		contrastInOrder(a, b)
	case a.isCollection() && b.isCollection():
		contrastItems(a, b)
	default:
		a.Mark, b.Mark = Changed, Changed
	}
}

func (v *Value) isCollection() bool { return v.Shape == Bag || v.Shape == List }

func contrastInOrder(a, b *Value) {
	for i := range a.Items {
		contrast(a.Items[i], b.Items[i])
	}
}

// contrastItems sets aside the items that both sides have.
// Of the rest, two that are alike are taken to be versions of one.
func contrastItems(a, b *Value) {
	left, right := surplus(a.Items, b.Items), surplus(b.Items, a.Items)
	switch {
	case len(left)+len(right) == 0: // only the order differs
		contrastInOrder(a, b)
		return
	case len(left) == 1 && len(right) == 1:
		contrast(left[0], right[0])
		return
	}
	for _, item := range left {
		at := -1
		if len(left)+len(right) <= mostPaired {
			at = partner(item, right)
		}
		if at < 0 {
			item.Mark = Extra
			continue
		}
		contrast(item, right[at])
		right = slices.Delete(right, at, at+1)
	}
	for _, item := range right {
		item.Mark = Extra
	}
}

// surplus returns the items that one list has more often than another.
func surplus(items, others []*Value) (more []*Value) {
	counts := map[[sha256.Size]byte]int{}
	for _, other := range others {
		counts[other.digest]++
	}
	for _, item := range items {
		counts[item.digest]--
		if counts[item.digest] < 0 {
			more = append(more, item)
		}
	}
	return more
}

// partner returns the position of the record that shares the most fields with v, or -1 if none shares half of them.
// A tie goes to one that shares the first field, which is often a key.
func partner(v *Value, others []*Value) int {
	best, most := -1, 0
	for at, other := range others {
		if v.Shape != Record || !slices.Equal(v.Names, other.Names) {
			continue
		}
		shared := 0
		for i, field := range v.Items {
			if field.digest == other.Items[i].digest {
				shared++
			}
		}
		score := 2 * shared
		if shared > 0 && v.Items[0].digest == other.Items[0].digest {
			score++
		}
		if score > most && 2*shared >= len(v.Items) {
			best, most = at, score
		}
	}
	return best
}
