package eval

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// sortedAtOnce is how many items are sorted with no look at the meter.
const sortedAtOnce = 1 << 12

// Gather returns the set of the items that fill adds. A long sort ends when the meter says so.
func Gather(meter *work.Meter, fill func(add func(nrc.Value))) (nrc.Value, error) {
	g := gathering{Program: &Program{meter: meter}}
	fill(g.add)
	set := g.result()
	return set, g.err
}

// gathering is a set in the making. It sorts its items in runs as they come, so it never has to move them all at once.
type gathering struct {
	*Program
	runs  []nrc.Value
	items []nrc.Value
}

func (g *gathering) add(item nrc.Value) {
	if len(g.items) == sortedAtOnce {
		g.runs, g.items = append(g.runs, g.set(g.items)), make([]nrc.Value, 0, sortedAtOnce)
	}
	g.items = append(g.items, item)
}

func (g *gathering) result() nrc.Value {
	if g.runs == nil {
		return g.set(g.items)
	}
	return g.union(append(g.runs, g.set(g.items)))
}

func (p *Program) set(items []nrc.Value) nrc.Value {
	if !p.spend(len(items)) {
		return nrc.Value{}
	}
	if len(items) <= sortedAtOnce {
		return nrc.SetValue(items...)
	}
	var runs []nrc.Value
	for chunk := range slices.Chunk(items, sortedAtOnce) {
		runs = append(runs, p.set(chunk))
	}
	return p.union(runs)
}

// union merges any number of sets.
func (p *Program) union(sets []nrc.Value) nrc.Value {
	switch len(sets) {
	case 0:
		return nrc.Value{}
	case 1:
		return sets[0]
	}
	left, right := p.union(sets[:len(sets)/2]), p.union(sets[len(sets)/2:])
	a, b := left.Items(), right.Items()
	if len(a) == 0 {
		return right
	} else if len(b) == 0 || p.err != nil {
		return left
	}
	merged := make([]nrc.Value, 0, len(a)+len(b))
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
	if len(a) == 0 {
		a = b
	}
	for ; len(a) > 0 && p.spend(min(len(a), sortedAtOnce)); a = a[min(len(a), sortedAtOnce):] {
		merged = append(merged, a[:min(len(a), sortedAtOnce)]...)
	}
	return p.sorted(merged)
}

// sorted returns the set of items that are already distinct and in order.
func (p *Program) sorted(items []nrc.Value) nrc.Value {
	if long := len(items) / sortedAtOnce; long > 0 && !p.spend(long*sortedAtOnce/8) {
		return nrc.Value{}
	}
	return nrc.SortedSetValue(items)
}

// filter returns the items of set that are in other, or those that are not.
func (p *Program) filter(set, other nrc.Value, inside bool) nrc.Value {
	var kept []nrc.Value
	for _, item := range set.Items() {
		if !p.spend(2) {
			break
		}
		if other.Contains(item) == inside {
			if len(kept) == sortedAtOnce { // one last move, while it is short
				kept = append(make([]nrc.Value, 0, len(set.Items())), kept...)
			}
			kept = append(kept, item)
		}
	}
	return p.sorted(kept)
}

func (p *Program) intersect(a, b nrc.Value) nrc.Value {
	if len(a.Items()) > len(b.Items()) {
		a, b = b, a
	}
	return p.filter(a, b, true)
}

func (p *Program) subset(a, b nrc.Value) bool {
	return len(a.Items()) <= len(b.Items()) &&
		!slices.ContainsFunc(a.Items(), func(item nrc.Value) bool { return !p.spend(2) || !b.Contains(item) })
}
