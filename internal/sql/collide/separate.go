package collide

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Separate looks for a legal database on which two queries differ, as sets or, if exact
// is set, in any way, until the meter stops. Its seeds and its error are as for Search.
func Separate(
	meter *work.Meter, c *catalog.Catalog, a, b *plan.Query, exact bool, seeds ...value.Database,
) (confirm.Difference, error) {
	return NewSeparator(c, a, b, exact).Run(meter, seeds...)
}

// Separator is a Separate that can go on after its budget is spent. It serves one goroutine.
type Separator struct {
	schema  *catalog.Catalog
	queries []*plan.Query
	exact   bool
	*world
	seeds   []value.Database // that are still to be tried
	episode int              // the next one
	refused map[digest]bool  // the pairs of results that were confirmed to show nothing

	found confirm.Difference
	state state // of found
}

// NewSeparator returns a search that has not begun.
func NewSeparator(c *catalog.Catalog, a, b *plan.Query, exact bool) *Separator {
	return &Separator{schema: c, queries: []*plan.Query{a, b}, exact: exact, refused: map[digest]bool{}}
}

// Tried returns how many databases have been tried.
func (s *Separator) Tried() int { return s.world.tried() }

// Run goes on with the search, and with some more seeds.
func (s *Separator) Run(meter *work.Meter, seeds ...value.Database) (confirm.Difference, error) {
	if s.found.Valid() {
		return s.found, nil
	}
	s.seeds = append(s.seeds, seeds...)
	err := work.Run(func() {
		if s.world == nil {
			s.world = newWorld(meter, s.schema, s.queries, parameterTypes(s.queries), nil)
			s.world.exact = s.exact
		}
		s.use(meter)
		for {
			s.step()
		}
	})
	switch {
	case s.world == nil:
		return confirm.Difference{}, err
	case !errors.Is(err, errFound):
		return confirm.Difference{}, s.obstacles.explain(err)
	}
	s.aside(shrinkSteps, s.shrink)
	return s.found, nil
}

// step tries one seed, or runs one episode. One that is cut short is run again.
func (s *Separator) step() {
	s.meter.Charge(20)
	if len(s.seeds) > 0 {
		s.begin(1 + s.episode + len(s.seeds))
		if start, ok := s.repaired(s.drafts(s.seeds[0])); ok {
			s.around(start, seedEdits)
		}
		s.seeds = s.seeds[1:]
		return
	}
	s.begin(s.episode)
	if s.episode == 0 {
		s.tryEmpty()
	}
	if base, planted := s.base(); planted {
		// One database is enough here, so many short episodes do better than a few long ones.
		s.around(base, min(maxEdits, editsPerRow*len(base))/4)
	} else {
		s.obstacles.tried++
	}
	s.episode++
}

// tryEmpty tries the database with no rows, on which even the types of the results may differ.
func (s *Separator) tryEmpty() {
	if empty, ok := s.repaired(s.drafts(value.Database{})); ok {
		s.offer(empty)
	}
}

func (s *Separator) around(start state, edits int) {
	s.try(start)
	s.edits(edits, func() {
		if edited, ok := s.edited(start); ok {
			s.try(edited)
		}
	})
}

func (s *Separator) try(st state) {
	s.obstacles.tried++
	t := trial{world: s.world, state: st}
	a, b := t.outcome(s.targets[0]), t.outcome(s.targets[1])
	s.obstacles.note(a.fault)
	s.obstacles.note(b.fault)
	results := a.fine.mix(b.fine)
	if a.fault != nil || b.fault != nil || a.fine == b.fine || s.refused[results] {
		return
	}
	if len(s.refused) >= maxRemembered {
		clear(s.refused)
	}
	s.offer(st)
	s.refused[results] = s.legality(st) == nil
}

// offer ends the search if a state is confirmed.
func (s *Separator) offer(st state) {
	difference, err := s.confirm(st)
	if err == nil {
		s.found, s.state = difference, st
		work.Stop(errFound)
	}
	s.obstacles.note(err)
}

func (s *Separator) confirm(st state) (confirm.Difference, error) {
	difference, err := confirm.Differ(s.meter, s.schema, s.queries[0], s.queries[1], s.database(st), s.exact)
	return difference, verdict(err)
}

// shrink replaces what was found by a smaller database, on which the queries differ as plainly.
func (s *Separator) shrink() {
	s.smallest([]state{s.state}, func(sides []state) bool {
		difference, err := s.confirm(sides[0])
		if err != nil || difference.How() > s.found.How() {
			return false
		}
		s.found = difference
		return true
	})
}
