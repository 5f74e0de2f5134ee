// Package grow appends to slices that may become very long.
//
// It doubles a full slice, where append would copy a long one many more times. And it
// copies piece by piece: one long copy cannot be preempted, so it would hold up the
// collector, and with that every goroutine, past a deadline.
package grow

import "slices"

// Room returns items with capacity for n more.
func Room[T any](items []T, n int) []T {
	if len(items)+n > cap(items) {
		return enlarged(items, n)
	}
	return items
}

// Push appends one item.
func Push[T any](items []T, item T) []T { return append(Room(items, 1), item) }

func enlarged[T any](items []T, n int) []T {
	const least, piece = 32, 1 << 14
	larger := make([]T, 0, max(2*cap(items), len(items)+n, least))
	for part := range slices.Chunk(items, piece) {
		larger = append(larger, part...)
	}
	return larger
}
