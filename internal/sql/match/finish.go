package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// multiplicity tells how the rows of a cover's join compare with those of the goal's.
type multiplicity struct {
	repeats  bool // one of the goal's may come several times
	inflated bool // or may have gone into a use's aggregates several times
	merged   bool // one of the cover's may stand for several of the goal's
}

func (a *assembly) multiplicity() (m multiplicity) {
	byGoal := a.deps.from(nil, counted(a.block))
	var keys []plan.Expr
	var atoms []*plan.Range
	for _, u := range a.cover {
		k, r := u.identity()
		keys, atoms = append(keys, k...), append(atoms, r...)
		m.inflated = m.inflated || !byGoal.rows(counted(u.body))
	}
	m.repeats = !byGoal.exprs(keys) || !byGoal.rows(atoms)
	m.merged = !a.deps.from(keys, atoms).rows(counted(a.block))
	return m
}

// oneRowFor reports whether the cover has at most one row for each value of some expressions.
func (a *assembly) oneRowFor(values []plan.Expr) bool {
	f := a.deps.from(values, nil)
	return flat.Every(a.cover, func(u *use) bool {
		keys, atoms := u.identity()
		return !u.spread && f.exprs(keys) && f.rows(atoms)
	})
}

// finish adds what the goal does after its joins.
func (a *assembly) finish(root *flat.Zone) *plan.Query {
	b, m := a.block, a.multiplicity()
	grouped := flat.Keep(a.cover, func(u *use) bool { return u.body.Grouped })
	total := slices.ContainsFunc(grouped, func(u *use) bool { return len(u.body.Keys) == 0 && u.body.Sets == nil })
	if total && (!b.Grouped || len(b.Keys) > 0 || len(a.cover) > 1) {
		return nil // a grand total has a row even where the goal has none
	}
	switch {
	case !b.Grouped && (!m.repeats && !m.merged || a.ignoresRepeats()):
		return a.rowForRow(root, m)
	case !b.Grouped:
	case b.Sets != nil && len(a.cover) == 1 && a.cover[0].body.Sets != nil:
		if tests, ok := a.sameSets(a.cover[0]); ok {
			root.Conds = append(root.Conds, tests...)
			return a.rowForRow(root, m)
		}
		return nil
	default:
		same := len(grouped) > 0 && b.Sets == nil && (len(b.Keys) > 0 || total && len(a.retested) == 0) &&
			a.oneRowFor(b.Keys)
		if same {
			if q := a.rowForRow(root, m); q != nil {
				return q
			}
		}
		if q := a.regroup(root, m); q != nil {
			return q
		}
	}
	if m.repeats && !m.merged && a.plainCover() {
		return a.withoutRepeats(root)
	}
	return nil
}

// plainCover reports whether no use drops or merges rows after its grouping, or has several groupings.
func (a *assembly) plainCover() bool {
	return flat.Every(a.cover, func(u *use) bool {
		v := u.body
		return v.Having == nil && v.Sets == nil && !v.Distinct && v.DistinctOn == nil && !v.Paged()
	})
}

// sameSets returns tests that pick the goal's grouping sets from those of a use.
func (a *assembly) sameSets(u *use) (tests []plan.Expr, ok bool) {
	name := func(b *flat.Block, set []int) []flat.Term {
		return slices.Compact(slices.Sorted(slices.Values(flat.Map(set, func(i int) flat.Term {
			return a.Term(b.Keys[i])
		}))))
	}
	var picked []int
	for _, set := range a.block.Sets {
		at := slices.IndexFunc(u.body.Sets, func(theirs []int) bool {
			return slices.Equal(name(u.body, theirs), name(a.block, set))
		})
		keys := flat.Map(set, func(i int) plan.Expr { return a.block.Keys[i] })
		if at < 0 || slices.Contains(picked, at) || !a.dependencies(u.body).from(keys, nil).exprs(a.retested) {
			return nil, false
		}
		picked = append(picked, at)
	}
	if len(picked) == len(u.body.Sets) {
		return nil, true
	} else if u.slices == nil {
		return nil, false
	}
	test := flat.Or(flat.Map(picked, func(i int) plan.Expr { return u.slices[i] })...)
	if or, ok := test.(*plan.Logic); ok && or.Op == plan.Or && a.sameSubject(or.Args) {
		or.Spelling = plan.AsIn
	}
	return []plan.Expr{test}, test != nil
}

// rowForRow finishes a rewriting that has no grouping of its own: its rows are the goal's rows, or its groups.
func (a *assembly) rowForRow(root *flat.Zone, m multiplicity) *plan.Query {
	b, rows := a.block, a.scopeAt(a.block.Root)
	facts, offers := rows.facts, rows.offers
	if b.Sets != nil {
		facts = a.outer
	}
	facts = facts.Grouped(b)
	for _, u := range a.cover {
		if u.body.Sets != nil && b.Sets == nil || u.body.Having != nil &&
			(!b.Grouped || m.inflated || !a.wholeGroups(u)) {
			return nil
		}
		if wanted := facts.With(b.Having...).Grouped(u.body); !flat.Every(u.body.Having, wanted.Imply) {
			return nil
		}
		facts = facts.With(u.body.Having...)
	}
	having := flat.Keep(b.Having, func(c plan.Expr) bool { return !facts.Imply(c) })
	a.retested = append(a.retested, having...)
	for _, u := range a.cover {
		offers = append(slices.Clip(offers), a.computedOffers(u, m)...)
	}
	out := &flat.Block{Root: root}
	s := a.newScope(b.Root, facts, offers)
	s.computed = a.newRollUp(rows, s, out, m).computed
	s.grouped = b.Grouped
	top := *b
	top.Having = having
	if len(a.cover) == 1 && !a.dropDone(&top, a.cover[0], m) || len(a.cover) > 1 && !flat.Every(a.cover, picksNothing) {
		return nil
	}
	merges := slices.ContainsFunc(a.cover, func(u *use) bool { return u.body.Grouped })
	if top.Distinct && merges && b.Sets == nil && a.oneRowFor(b.Values()) {
		top.Distinct = false
	} else if a.outermost && a.asSet && m.repeats && !b.Grouped && top.DistinctOn == nil && top.Order == nil {
		top.Distinct = flat.Every(b.Values(), func(e plan.Expr) bool { return (&typing.Typer{}).CanEqual(e.Type()) })
	}
	return a.emit(&top, s, out)
}

func picksNothing(u *use) bool {
	return !u.body.Paged() && u.body.DistinctOn == nil && !u.body.Distinct
}

// wholeGroups reports whether each group of the goal is one whole group of a use, so that their
// aggregates are the same.
func (a *assembly) wholeGroups(u *use) bool {
	if !a.block.Grouped || !u.body.Grouped || u.home != a.block.Root {
		return false
	}
	return a.deps.from(nil, counted(u.body)).rows(counted(a.block))
}

// emit writes the last steps of the goal in a scope, as those of a block whose joins and grouping are made.
func (a *assembly) emit(top *flat.Block, s *scope, out *flat.Block) *plan.Query {
	having := flat.Map(top.Having, s.cond)
	rest := *top
	rest.Having = nil
	lostOrder := false
	if (a.asSet || a.inFrom) && !top.Paged() && top.DistinctOn == nil {
		lostOrder = slices.ContainsFunc(top.Order, func(k plan.SortKey) bool { return s.value(k.Value) == nil })
	}
	if lostOrder {
		rest.Order = nil
	}
	if !flat.Complete(having...) || !flat.Every(rest.Top(), func(e plan.Expr) bool { return s.value(e) != nil }) {
		return nil
	}
	result := rest.MapTop(s.value)
	result.Root, result.Semi, result.Computed = out.Root, nil, out.Computed
	result.Grouped, result.Keys, result.Sets, result.Having = out.Grouped, out.Keys, out.Sets, out.Having
	if result.DistinctOn == nil && !result.WithTies {
		result.Order = flat.Keep(result.Order, func(k plan.SortKey) bool { return a.Fold(k.Value) == nil })
	}
	if out.Grouped {
		result.Having = append(result.Having, having...)
	} else {
		root := *out.Root
		result.Root, root.Conds = &root, slices.Concat(root.Conds, having)
	}
	a.Prune(result)
	q := unwrapped(a.Emit(result))
	if q != nil && lostOrder {
		a.penalties[q] = sizeOfLostOrder
	}
	return q
}

// unwrapped returns the subquery that a query only selects from, and any other query as it is.
func unwrapped(q *plan.Query) *plan.Query {
	if q == nil || flat.WholeOf(q) == nil {
		return q
	}
	if inner, ok := flat.WholeOf(q).Source.(*plan.Query); ok {
		return renamed(inner, q.Outputs)
	}
	return renamed(q, q.Outputs)
}

// regroup finishes a rewriting that groups its rows by the goal's keys.
func (a *assembly) regroup(root *flat.Zone, m multiplicity) *plan.Query {
	if !a.plainCover() {
		return nil
	}
	b, rows := a.block, a.scopeAt(a.block.Root)
	out := &flat.Block{Root: root, Grouped: true, Sets: b.Sets}
	var offers []offer
	var kept []plan.Expr
	for _, key := range b.Keys {
		column := rows.value(key)
		if column != nil {
			offers, kept = append(offers, offer{key, column}), append(kept, key)
		}
		if b.Sets != nil || column != nil && len(a.Columns(column)) > 0 {
			out.Keys = append(out.Keys, column)
		}
	}
	if len(kept) < len(b.Keys) && (b.Sets != nil || !a.deps.from(kept, nil).exprs(b.Keys)) {
		return nil
	}
	facts := a.outer
	if b.Sets == nil {
		facts = rows.facts
	}
	s := a.newScope(b.Root, facts, offers)
	r := a.newRollUp(rows, s, out, m)
	s.computed, s.grouped = r.computed, true
	if len(out.Keys) == 0 && len(b.Keys) > 0 { // every key is a constant, so there is one group or none
		out.Having = []plan.Expr{flat.Operator(">", r.total("count", nil), flat.Integer("0"))}
	}
	return a.emit(b, s, out)
}

// withoutRepeats finishes a rewriting by first grouping its rows by a key of each atom.
func (a *assembly) withoutRepeats(root *flat.Zone) *plan.Query {
	rows, inputs := a.scopeAt(a.block.Root), a.inputs()
	values := flat.Map(inputs, func(o plan.Output) plan.Expr { return o.Value })
	var keys []plan.Expr
	for _, atom := range counted(a.block) {
		if a.deps.from(slices.Concat(keys, values), nil).wholly[atom] {
			continue
		}
		for _, key := range a.deps.keys[atom] {
			if flat.Complete(flat.Map(key, rows.value)...) {
				keys = append(keys, key...)
				break
			}
		}
	}
	all := slices.Concat(keys, values)
	columns := flat.Map(all, rows.value)
	if !flat.Complete(columns...) || !a.deps.from(all, nil).rows(counted(a.block)) {
		return nil
	}
	once := &flat.Block{Root: root, Distinct: len(keys) == 0, Grouped: len(keys) > 0}
	if once.Grouped {
		once.Keys = flat.Keep(columns, func(e plan.Expr) bool { return len(a.Columns(e)) > 0 })
	}
	for i, o := range inputs {
		once.Outputs = append(once.Outputs, plan.Output{Name: o.Name, Value: columns[len(keys)+i]})
	}
	return a.over(a.Emit(once), &flat.Block{Root: a.block.Root, Semi: a.block.Semi, Outputs: inputs}, false)
}
