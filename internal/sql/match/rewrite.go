package match

import (
	"iter"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// matcher holds what all the goals of one question share. Its methods must be called under work.Run.
type matcher struct {
	*flat.Space
	logic     *logic.Reasoner
	relations []*plan.Relation
	visible   map[*plan.Relation]bool
	exact     bool

	// every has all the views, and byKind the positions of those with an atom of each kind. They are made when first
	// needed.
	every  []*view
	byKind map[flat.Term][]int

	// unseen has ranges for the columns that a view's subquery shows and the goal's like one does not, each with the
	// goal's atom.
	unseen    map[*plan.Range]*plan.Range
	queryKeys map[*plan.Query][]int
	integral  map[plan.Expr]bool  // sums of type numeric that are whole numbers
	penalties map[*plan.Query]int // added to the sizes of some rewritings
	pass
}

// pass is one run over the target.
type pass struct {
	// choice is the rank of the rewriting to take for each subquery, so that a later pass gives other guesses.
	choice     int
	hadChoices bool // some subquery had a rewriting of a later rank
	splitting  bool
	answers    map[request]answer
	recursions map[*plan.Recursion]*plan.Recursion
	withs      map[*plan.With][]*plan.With
}

func newMatcher(meter *work.Meter, question *catalog.Question) *matcher {
	space := flat.NewSpace(meter)
	m := &matcher{
		Space: space, logic: logic.New(space), relations: question.Visible, visible: map[*plan.Relation]bool{},
		exact:     question.Exact,
		unseen:    map[*plan.Range]*plan.Range{},
		queryKeys: map[*plan.Query][]int{}, integral: map[plan.Expr]bool{}, penalties: map[*plan.Query]int{},
	}
	for _, r := range question.Visible {
		m.visible[r] = true
	}
	return m
}

func (m *matcher) startPass(choice int) {
	m.pass = pass{
		choice: choice, answers: map[request]answer{},
		recursions: map[*plan.Recursion]*plan.Recursion{}, withs: map[*plan.With][]*plan.With{},
	}
}

func (m *matcher) allViews() []*view {
	if m.byKind == nil {
		m.byKind = map[flat.Term][]int{}
		for _, r := range m.relations {
			m.every = append(m.every, m.viewsOf(r)...)
		}
		for i, v := range m.every {
			for _, atom := range v.body.Root.AllAtoms() {
				m.byKind[m.Kind(atom)] = append(m.byKind[m.Kind(atom)], i)
			}
		}
	}
	return m.every
}

// viewsFor returns the views that have an atom like one of some.
func (m *matcher) viewsFor(atoms []*plan.Range) []*view {
	views := m.allViews()
	var positions []int
	for _, atom := range atoms {
		positions = append(positions, m.byKind[m.Kind(atom)]...)
	}
	slices.Sort(positions)
	return flat.Map(slices.Compact(positions), func(i int) *view { return views[i] })
}

// rounds returns the rewritings of a block in rounds, the simplest kinds first. Each round is sorted, and may be empty.
func (m *matcher) rounds(b *flat.Block, in setting) iter.Seq[[]*plan.Query] {
	return func(yield func([]*plan.Query) bool) {
		found := false
		noted := func(round []*plan.Query) bool {
			found = found || len(round) > 0
			return yield(round)
		}
		goals, more := m.covers(b, in, noted)
		more = more && noted(m.each(goals, (*goal).stacked))
		if m.splitting {
			return
		}
		for _, way := range []way{(*goal).joinedTotals, (*goal).distributed} {
			more = more && noted(m.split(goals, way))
		}
		// A difference or a new grouping is of no use beside any other rewriting.
		for _, way := range []way{(*goal).subtracted, (*goal).untagged,
			(*goal).asTotal, (*goal).asExtreme, (*goal).asFilter,
			(*goal).asGroups, (*goal).joinedWindow, (*goal).setBySet, (*goal).asLookup} {
			more = more && (found || noted(m.split(goals, way)))
		}
	}
}

// covers yields the rounds of rewritings that are one cover. It returns a goal for each form of the block, and whether
// to go on.
func (m *matcher) covers(b *flat.Block, in setting, yield func([]*plan.Query) bool) ([]*goal, bool) {
	goals := []*goal{m.newGoal(b, in).findUses()}
	results := goals[0].alone()
	// No other form can do better than one view with no subquery.
	if len(results) > 0 && !hasSubquery(results[0]) {
		if !yield(results) {
			return nil, false
		}
		results = nil
	}
	results = append(results, goals[0].together()...)
	for _, form := range m.forms(b, m.goalReshapings())[1:] {
		g := m.newGoal(form, in).findUses()
		for _, q := range append(g.alone(), g.together()...) {
			results, m.penalties[q] = append(results, q), m.penalties[q]+sizeOfReshaping
		}
		goals = append(goals, g)
	}
	return goals, yield(m.ranked(results))
}

// way is one kind of rewriting. It may give nils.
type way func(*goal) []*plan.Query

// split is each for a way that makes new subqueries. Those are not split again, or there would be no end.
func (m *matcher) split(goals []*goal, way way) []*plan.Query {
	m.splitting = true
	defer func() { m.splitting = false }()
	return m.each(goals, way)
}

func (m *matcher) each(goals []*goal, way way) (results []*plan.Query) {
	for _, g := range goals {
		results = append(results, way(g)...)
	}
	return m.ranked(results)
}

func hasSubquery(q *plan.Query) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		inner, ok := n.(*plan.Query)
		found = found || ok && inner != q
		return !found
	})
	return found
}

// direct returns the best rewriting of a block by one cover, or nil.
func (m *matcher) direct(b *flat.Block, in setting) (best *plan.Query) {
	m.covers(b, in, func(round []*plan.Query) bool {
		best = first(round)
		return best == nil
	})
	return best
}

// request names a subquery that is to be rewritten.
type request struct {
	rows                     flat.Term
	asSet, inFrom, splitting bool
}

// answer is a subquery and its rewriting, which may be nil.
type answer struct{ query, rewriting *plan.Query }

// best returns a rewriting of a subquery, or nil. The forms of a block mostly share their subqueries, so it remembers
// them.
func (m *matcher) best(q *plan.Query, in setting) *plan.Query {
	key := request{m.Rows(q), in.asSet, in.inFrom, m.splitting}
	if known, ok := m.answers[key]; ok && known.rewriting == nil {
		return nil
	} else if ok && len(m.FreeColumns(q)) == 0 && plan.Equal(known.query, q) {
		return renamed(m.Mapper(func(plan.Expr) plan.Expr { return nil }).Query(known.rewriting), q.Outputs)
	}
	rewriting := m.choose(q, in)
	if rewriting != nil || q.Order == nil { // the key does not tell the order, which may be what failed
		m.answers[key] = answer{q, rewriting}
	}
	return rewriting
}

func (m *matcher) choose(q *plan.Query, in setting) *plan.Query {
	var found []*plan.Query
	if m.readsOnlyVisible(q) {
		found = append(found, q)
		m.hadChoices = true
		if m.choice == 0 {
			return q
		}
	}
	for round := range m.rounds(m.Flatten(q), in) {
		found = append(found, round...)
		if len(found) > m.choice {
			break
		}
	}
	if len(found) == 0 {
		return nil
	}
	m.hadChoices = m.hadChoices || len(found) > m.choice+1
	return found[min(m.choice, len(found)-1)]
}

func first(results []*plan.Query) *plan.Query {
	if len(results) == 0 {
		return nil
	}
	return results[0]
}

// readsOnlyVisible reports whether a query can be part of a rewriting as it is.
func (m *matcher) readsOnlyVisible(q *plan.Query) bool {
	ok, recursions := true, map[*plan.Recursion]bool{}
	plan.Inspect(q, func(n plan.Node) bool {
		m.Meter.Charge(1)
		switch n := n.(type) {
		case *plan.Relation:
			ok = ok && m.visible[n]
		case *plan.Range:
			ok = ok && flat.Width(n) == len(n.Columns)
		case *plan.Recursion:
			recursions[n] = true
		case *plan.Previous:
			ok = ok && recursions[n.Of]
		case *plan.Unread:
			ok = ok && !n.Reads.Any()
		case *plan.Call:
			ok = ok && !n.Func.Reads.Any()
		}
		return ok
	})
	return ok
}

func reads(q *plan.Query, relation *plan.Relation) (found bool) {
	plan.Inspect(q, func(n plan.Node) bool {
		found = found || n == plan.Node(relation)
		return !found
	})
	return found
}
