package collide

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Search looks for two legal databases that agree on what is visible and differ on the target, until the meter stops.
// Seeds are pairs to try, repair and edit first; they need not be legal. The error wraps the meter's and,
// if something that cannot be told was in the way, a *confirm.Obstacle.
func Search(meter *work.Meter, q *catalog.Question, seeds ...[2]value.Database) (confirm.Pair, error) {
	s := NewSearcher(q)
	pair, err := s.Run(meter, seeds...)
	if err != nil && s.Best().Valid() {
		return s.Best(), nil
	}
	return pair, err
}

// Searcher is a Search that can go on after its budget is spent. It serves one goroutine.
type Searcher struct {
	question *catalog.Question
	*world
	seeds   [][2]value.Database // that are still to be tried
	episode int                 // the next one
	// fine and coarse have one database for each digest of the views.
	fine, coarse map[digest]*reading
	refusals     int // of pairs whose views agree only as sets

	best     confirm.Pair
	sides    []state // of best
	shrunk   bool
	patience work.Steps // how much more work a better pair is worth
}

// maxRefusals is when to stop offering pairs that agree only as sets: the problem must count duplicates.
const maxRefusals = 12

// quality is how strong a pair is. A higher one is better.
type quality uint8

const (
	noPair          quality = iota
	asSets                  // its views agree only as sets
	partlyEvaluated         // some view is the same only because its inputs are, or some constraint is assumed
	flawless
)

func qualityOf(p confirm.Pair) quality {
	switch {
	case !p.Valid():
		return noPair
	case !p.Exact():
		return asSets
	case len(p.NotEvaluated())+len(p.Assumed()) > 0:
		return partlyEvaluated
	}
	return flawless
}

// NewSearcher returns a search that has not begun.
func NewSearcher(q *catalog.Question) *Searcher {
	return &Searcher{question: q, fine: map[digest]*reading{}, coarse: map[digest]*reading{}}
}

// Best returns the pair, if any, that the search had when its budget was spent, and that it hoped to better.
func (s *Searcher) Best() confirm.Pair { return s.best }

// Tried returns how many databases have been tried.
func (s *Searcher) Tried() int { return s.world.tried() }

// errFound ends a search early.
var errFound = errors.New("found")

// Run goes on with the search, and with some more seeds. Its error is as for Search.
func (s *Searcher) Run(meter *work.Meter, seeds ...[2]value.Database) (confirm.Pair, error) {
	s.seeds = append(s.seeds, seeds...)
	err := work.Run(func() {
		if s.world == nil {
			q := s.question
			s.world = newWorld(meter, q.Catalog, []*plan.Query{q.Target.Query}, q.Target.Params, q.Observed())
			s.exact = q.Exact
		}
		s.use(meter)
		for !s.best.Valid() || s.patience > 0 {
			s.step()
		}
	})
	switch {
	case s.world == nil:
		return confirm.Pair{}, err
	case s.best.Valid() && !s.shrunk:
		s.shrunk = true
		s.aside(shrinkSteps, s.shrink)
	}
	if !s.best.Valid() || errors.Is(err, work.ErrSpent) && qualityOf(s.best) == asSets {
		return confirm.Pair{}, s.obstacles.explain(err)
	}
	return s.best, nil
}

// step tries one seed, or runs one episode. One that is cut short is run again.
func (s *Searcher) step() {
	start := s.meter.Spent()
	s.meter.Charge(20)
	if len(s.seeds) > 0 {
		s.sow(s.seeds[0])
		s.seeds = s.seeds[1:]
	} else {
		s.explore()
		s.episode++
	}
	s.patience -= s.meter.Spent() - start
}

func (s *Searcher) sow(seed [2]value.Database) {
	s.begin(1 + s.episode + len(s.seeds))
	var sides []*reading
	for _, db := range seed {
		if repaired, ok := s.repaired(s.drafts(db)); ok {
			sides = append(sides, s.try(repaired))
		}
	}
	for _, side := range sides {
		s.around(side, seedEdits)
	}
}

func (s *Searcher) explore() {
	s.begin(s.episode)
	base, planted := s.base()
	if !planted {
		s.obstacles.tried++
		return
	}
	start := s.try(base)
	if s.episode < obviousUpTo {
		s.tryObvious(base)
	}
	s.around(start, min(maxEdits, editsPerRow*len(base)))
}

// tryObvious changes each column that the target reads and no view does, and then drops each row.
func (s *Searcher) tryObvious(base state) {
	for i, r := range base {
		for _, c := range r.table.columns {
			if !c.byTargets || c.byViews || c.generated || r.table == s.params {
				continue
			}
			if edited, ok := s.repaired(s.changeCell(base, i, c)); ok {
				s.try(edited)
			}
		}
	}
	for i, r := range base {
		if r.table != s.params {
			s.try(s.withoutOrphans(base.without(i)))
		}
	}
}

// around tries edits of a database. It also edits further the copy that is nearest to being its
// partner in a pair: one that differs from it on the target, and in the fewest rows of the views.
func (s *Searcher) around(start *reading, edits int) {
	var nearest *reading
	gap := 0
	s.edits(edits, func() {
		from := start
		if nearest != nil && s.chance(0.5) {
			from = nearest
		}
		edited, ok := s.edited(from.state)
		if !ok {
			return
		}
		r := s.try(edited)
		if !r.usable || !start.usable || r.target == start.target {
			return
		}
		if d := start.gapTo(r); nearest == nil || d <= gap {
			nearest, gap = r, d
		}
	})
}

// reading is a state with what the target and the views give on it.
type reading struct {
	state        state
	usable       bool // nothing raises an error, and the target can be told
	evaluated    bool // so can each view
	target       digest
	fine, coarse digest // of the parameters and all the views
	views        []*outcome
}

func (s *Searcher) read(st state) *reading {
	r, t := &reading{state: st, evaluated: true}, trial{world: s.world, state: st}
	target := t.outcome(s.targets[0])
	if target.fault != nil {
		s.obstacles.note(target.fault)
		return r
	}
	r.target, r.fine = target.fine, state(st.of(s.params)).digest()
	r.coarse, r.views = r.fine, make([]*outcome, len(s.views))
	for i, view := range s.views {
		o := t.outcome(view)
		s.obstacles.note(o.fault)
		if o.fault != nil && (view.erratic || !isUntold(o.fault)) {
			return r
		}
		r.evaluated = r.evaluated && o.fault == nil
		r.views[i], r.fine, r.coarse = o, r.fine.mix(o.fine), r.coarse.mix(o.coarse)
	}
	r.usable = true
	return r
}

func (r *reading) gapTo(other *reading) (gap int) {
	for i, o := range r.views {
		if o.fine != other.views[i].fine {
			gap += max(1, distance(o.rows, other.views[i].rows))
		}
	}
	return gap
}

// promise returns the quality that two readings would have as a pair, if they are legal.
func promise(a, b *reading) quality {
	switch {
	case !a.usable || !b.usable || a.target == b.target || a.coarse != b.coarse:
		return noPair
	case a.fine != b.fine:
		return asSets
	case !a.evaluated || !b.evaluated:
		return partlyEvaluated
	}
	return flawless
}

// try files a state under the digests of its views, and offers it with what was filed there before.
func (s *Searcher) try(st state) *reading {
	s.obstacles.tried++
	r := s.read(st)
	if !r.usable {
		return r
	}
	s.file(s.fine, r.fine, r)
	if !s.exact && s.refusals < maxRefusals && !s.best.Valid() {
		s.file(s.coarse, r.coarse, r)
	}
	return r
}

func (s *Searcher) file(filed map[digest]*reading, key digest, r *reading) {
	earlier := filed[key]
	if earlier != nil && promise(earlier, r) <= qualityOf(s.best) && len(earlier.state) <= len(r.state) {
		return
	}
	if len(filed) >= maxRemembered {
		clear(filed)
	}
	if earlier != nil && promise(earlier, r) > qualityOf(s.best) {
		s.offer(earlier, r)
	}
	slim := *r
	slim.views = nil
	filed[key] = &slim
}

// offer has a pair confirmed, and keeps it if it is the best so far.
func (s *Searcher) offer(a, b *reading) {
	pair, err := s.confirm([]state{a.state, b.state})
	s.obstacles.note(err)
	if errors.Is(err, confirm.ErrRejected) && promise(a, b) == asSets {
		s.refusals++
	}
	if qualityOf(pair) <= qualityOf(s.best) {
		return
	}
	s.best, s.sides, s.shrunk = pair, []state{a.state, b.state}, false
	switch qualityOf(pair) {
	case asSets:
		s.patience = patienceForExact
	case partlyEvaluated:
		s.patience = patienceForEvaluated
	default:
		s.patience = 0
		work.Stop(errFound)
	}
}

func (s *Searcher) confirm(sides []state) (confirm.Pair, error) {
	pair, err := confirm.Counterexample(s.meter, s.question, s.database(sides[0]), s.database(sides[1]))
	return pair, verdict(err)
}

// verdict returns an error of package confirm, unless it is the meter's, which ends the work.
func verdict(err error) error {
	if err != nil && !errors.Is(err, confirm.ErrRejected) && !isUntold(err) {
		work.Stop(err)
	}
	return err
}

// shrink replaces the best pair by a smaller one that is as good.
func (s *Searcher) shrink() {
	least := qualityOf(s.best)
	isFlawed := func(st state) bool {
		return s.legality(st) != nil || least == flawless && len(s.interpreter.Assumed()) > 0
	}
	sides := s.smallest(s.sides, func(sides []state) bool {
		return promise(s.read(sides[0]), s.read(sides[1])) >= least && !slices.ContainsFunc(sides, isFlawed)
	})
	if pair, _ := s.confirm(sides); qualityOf(pair) >= least {
		s.best, s.sides = pair, sides
	}
}
