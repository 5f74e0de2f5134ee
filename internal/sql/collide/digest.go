package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// digest is a hash that is the same on every run.
type digest uint64

func (d digest) mix(next digest) digest {
	d = (d*0xff51afd7ed558ccd + next + 1) * 0x9e3779b97f4a7c15
	return d ^ d>>32
}

func digestOf(bytes []byte) (d digest) {
	for _, b := range bytes {
		d = d.mix(digest(b))
	}
	return d
}

func listDigest(items []digest) (d digest) {
	for _, item := range items {
		d = d.mix(item)
	}
	return d
}

// setDigest sorts its argument.
func setDigest(items []digest) (d digest) {
	slices.Sort(items)
	for i, item := range items {
		if i == 0 || item != items[i-1] {
			d = d.mix(item)
		}
	}
	return d
}

// keying appends the same bytes for values that count as the same.
type keying func([]byte, types.Type, value.Value) ([]byte, error)

func appendIdentity(dst []byte, _ types.Type, v value.Value) ([]byte, error) {
	return value.AppendText(dst, v), nil
}

// appendFinest counts the order of an array, where that is fixed.
func appendFinest(dst []byte, t types.Type, v value.Value) ([]byte, error) {
	if value.Settled(v) {
		return value.AppendKey(dst, t, v)
	}
	return value.AppendBagKey(dst, t, v)
}

// rowDigests hashes each row of a result. Of a value that cannot be compared it keeps only that it is not NULL.
func (w *world) rowDigests(result run.Result, key keying) []digest {
	digests := make([]digest, len(result.Rows))
	for i, cells := range result.Rows {
		for j, v := range cells {
			bytes, err := key(w.scratch[:0], result.Columns[j].Type, v)
			if err != nil {
				bytes = bytes[:0]
			}
			digests[i], w.scratch = digests[i].mix(digestOf(bytes)), bytes
		}
	}
	return digests
}

// distance counts the items that one sorted list has more often than the other.
func distance(a, b []digest) (n int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a, n = a[1:], n+1
		case a[0] > b[0]:
			b, n = b[1:], n+1
		default:
			a, b = a[1:], b[1:]
		}
	}
	return n + len(a) + len(b)
}
