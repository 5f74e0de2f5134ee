// Package grow appends to slices that may become very long.
//
// It doubles a full slice, where append would copy a long one many more times. And it
// copies piece by piece: one long copy cannot be preempted, so it would hold up the
// collector, and with that every goroutine, past a deadline.
package grow

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Room returns items with capacity for n more.
func Room[T any](items []T, n int) []T { return RoomUnder(nil, items, n) }

// Push appends one item.
func Push[T any](items []T, item T) []T { return PushUnder(nil, items, item) }

// RoomUnder is [Room] for code under [work.Run]: a long copy heeds the meter.
func RoomUnder[T any](meter *work.Meter, items []T, n int) []T {
	if len(items)+n > cap(items) {
		return enlarged(meter, items, n)
	}
	return items
}

// PushUnder is [Push] for code under [work.Run].
func PushUnder[T any](meter *work.Meter, items []T, item T) []T {
	if len(items) == cap(items) {
		items = enlarged(meter, items, 1)
	}
	return append(items, item)
}

func enlarged[T any](meter *work.Meter, items []T, n int) []T {
	const least, piece = 32, 1 << 14
	larger := make([]T, 0, max(2*cap(items), len(items)+n, least))
	for part := range slices.Chunk(items, piece) {
		if meter != nil && len(larger) > 0 {
			meter.Heed(piece)
		}
		larger = append(larger, part...)
	}
	return larger
}
