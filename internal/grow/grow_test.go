package grow

import "testing"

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
