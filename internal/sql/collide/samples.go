package collide

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Samples returns up to n small databases, all different, on which no query raises an error. They meet every constraint
// that can be evaluated. On most of them the first query returns rows, and the others get rows of their own too.
// If the meter stops, it returns those that it has.
func Samples(meter *work.Meter, c *catalog.Catalog, queries []*plan.Query, n int) []value.Database {
	var samples, barren []value.Database
	if len(queries) == 0 {
		return nil
	}
	_ = work.Run(func() {
		w := newWorld(meter, c, queries, parameterTypes(queries), nil)
		seen := map[digest]bool{}
		for try := 0; try < n*triesPerSample && len(samples) < n; try++ {
			w.begin(2*maxPlants + try) // past the episodes that are kept tiny
			s, planted := w.base()
			if !planted || seen[s.digest()] {
				continue
			}
			seen[s.digest()] = true
			switch usable, fruitful := w.examine(s); {
			case usable && fruitful:
				samples = append(samples, w.database(s))
			case usable:
				barren = append(barren, w.database(s))
			}
		}
	})
	// Some on which the first query returns nothing are useful too: a wrong guess may return something there.
	samples = samples[:min(len(samples), n-min(len(barren), n/4))]
	return append(samples, barren[:min(len(barren), n-len(samples))]...)
}

// examine reports whether a state can be a sample, and whether the first target returns rows on it.
func (w *world) examine(s state) (usable, fruitful bool) {
	t := trial{world: w, state: s}
	for _, target := range w.targets {
		if err := t.outcome(target).fault; err != nil && !isUntold(err) {
			return false, false
		}
	}
	fruitful = len(t.outcome(w.targets[0]).rows) > 0
	err := w.legality(s)
	return err == nil || isUntold(err), fruitful
}
