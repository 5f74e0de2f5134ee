package grow

import (
	"context"
	"errors"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

func TestKeepsItemsAndSeldomCopies(t *testing.T) {
	var items []int
	copies := 0
	for i := range 100_000 {
		before := cap(items)
		if items = Push(items, i); cap(items) != before {
			copies++
		}
	}
	items = Room(items, 1_000_000)
	for i, item := range items {
		if item != i {
			t.Fatalf("item %d is %d", i, item)
		}
	}
	if len(items) != 100_000 || cap(items) < 1_100_000 || copies > 17 {
		t.Errorf("length %d, capacity %d, %d copies", len(items), cap(items), copies)
	}
}

func TestALongCopyHeedsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	meter, full := work.NewMeter(ctx, 0), make([]int, 100_000)
	if err := work.Run(func() { PushUnder(meter, full, 1) }); err != nil {
		t.Errorf("a copy counts against the budget: %v", err)
	}
	cancel()
	if err := work.Run(func() { PushUnder(meter, full, 1) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPagesKeepTheirItems(t *testing.T) {
	var p Pages[int]
	for _, n := range []int{3*pageSize + 5, pageSize, 2, 0} {
		p.Reset()
		for i := range n {
			p.Push(n + i)
		}
		for i := range n {
			if p.At(i) != n+i {
				t.Fatalf("item %d of %d is %d", i, n, p.At(i))
			}
		}
		if p.Len() != n {
			t.Errorf("got length %d, want %d", p.Len(), n)
		}
	}
}
