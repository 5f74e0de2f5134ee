package match

import (
	"cmp"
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

	// every has all the views, and byKind the positions of those with an atom of each kind. They are made when first needed.
	every  []*view
	byKind map[flat.Term][]int

	queryKeys map[*plan.Query][]int
	integral  map[plan.Expr]bool // sums of type numeric that are whole numbers
	unordered map[*plan.Query]bool
	pass
}

// pass is one run over the target.
type pass struct {
	// choice is the rank of the rewriting to take for each subquery, so that a later pass gives other guesses.
	choice     int
	hadChoices bool // some subquery had a rewriting of a later rank
	recursions map[*plan.Recursion]*plan.Recursion
	withs      map[*plan.With][]*plan.With
}

func newMatcher(meter *work.Meter, question *catalog.Question) *matcher {
	space := flat.NewSpace(meter)
	m := &matcher{
		Space: space, logic: logic.New(space), relations: question.Visible, visible: map[*plan.Relation]bool{}, exact: question.Exact,
		queryKeys: map[*plan.Query][]int{}, integral: map[plan.Expr]bool{}, unordered: map[*plan.Query]bool{},
	}
	for _, r := range question.Visible {
		m.visible[r] = true
	}
	return m
}

func (m *matcher) startPass(choice int) {
	m.pass = pass{choice: choice, recursions: map[*plan.Recursion]*plan.Recursion{}, withs: map[*plan.With][]*plan.With{}}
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
		var goals []*goal
		each := func(goals []*goal, way func(*goal) []*plan.Query) (results []*plan.Query) {
			for _, g := range goals {
				results = append(results, way(g)...)
			}
			return m.ranked(results)
		}
		// A join in place of a subquery for each row is faster, so that form competes with the block as it is.
		for _, form := range m.forms(b, []reshaping{m.joinScalars}) {
			goals = append(goals, m.newGoal(form, in).findUses())
		}
		written := len(goals)
		alone := each(goals, (*goal).alone)
		if len(alone) > 0 && !slices.ContainsFunc(m.Exprs(b), flat.HasQuery) && len(b.Root.Atoms)+len(b.Root.Optional) > 0 && written == 1 {
			if !yield(alone) {
				return
			}
			alone = nil
		}
		for _, form := range m.forms(b, m.goalReshapings())[1:] {
			goals = append(goals, m.newGoal(form, in).findUses())
		}
		if !yield(m.ranked(slices.Concat(alone, each(goals[written:], (*goal).alone), each(goals, (*goal).together)))) {
			return
		}
		for _, way := range []func(*goal) []*plan.Query{(*goal).stacked, (*goal).joinedTotals, (*goal).distributed, (*goal).subtracted} {
			if !yield(each(goals, way)) {
				return
			}
		}
	}
}

// direct returns the best rewriting of a block by one cover, or nil.
func (m *matcher) direct(b *flat.Block, in setting) *plan.Query {
	g := m.newGoal(b, in).findUses()
	if q := first(g.alone()); q != nil {
		return q
	}
	return first(g.together())
}

// best returns a rewriting of a subquery, or nil.
func (m *matcher) best(q *plan.Query, in setting) *plan.Query {
	var found []*plan.Query
	if m.readsOnlyVisible(q) {
		found = append(found, q)
		if m.hadChoices = true; m.choice == 0 {
			return q
		}
	}
	for round := range m.rounds(m.Flatten(q), in) {
		if found = append(found, round...); len(found) > m.choice {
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
	allowed := func(reads plan.Reads) bool {
		return !reads.Anything && flat.Every(reads.Relations, func(r *plan.Relation) bool { return m.visible[r] })
	}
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
			ok = ok && allowed(n.Reads)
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

// ranked returns the rewritings that are not nil, the smallest first.
func (m *matcher) ranked(results []*plan.Query) []*plan.Query {
	results = flat.Keep(results, func(q *plan.Query) bool { return q != nil })
	if len(results) < 2 {
		return results
	}
	sizes := map[*plan.Query]int{}
	for _, q := range results {
		sizes[q] = m.size(q)
	}
	slices.SortStableFunc(results, func(a, b *plan.Query) int { return cmp.Compare(sizes[a], sizes[b]) })
	return results
}

func (m *matcher) size(q *plan.Query) (size int) {
	if m.unordered[q] {
		size = sizeOfLostOrder
	}
	plan.Inspect(q, func(n plan.Node) bool {
		m.Meter.Charge(1)
		switch n := n.(type) {
		case *plan.Cast:
			if !n.Implicit {
				size += 2
			}
		case *plan.Query:
			size += 2 + len(n.Outputs)
		case *plan.Range:
			if size += sizeOfRange; flat.QueryOf(n.Source) != nil && len(m.FreeColumns(n.Source)) > 0 {
				size += sizeOfCorrelation
			}
		case *plan.Subquery:
			if size++; n.Kind != plan.Exists && len(m.Columns(n)) > 0 {
				size += sizeOfCorrelation
			}
		default:
			size++
		}
		return true
	})
	return size
}
