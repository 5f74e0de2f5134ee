package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func joinKind(j *parse.Join) plan.JoinKind {
	switch j.Jointype {
	case "JOIN_LEFT":
		return plan.Left
	case "JOIN_RIGHT":
		return plan.Right
	case "JOIN_FULL":
		return plan.Full
	}
	return plan.Inner
}

func (l *level) join(j *parse.Join, at int) (plan.From, []entry) {
	join := &plan.Join{Kind: joinKind(j)}
	padsLeft := join.Kind == plan.Right || join.Kind == plan.Full
	padsRight := join.Kind == plan.Left || join.Kind == plan.Full
	var left, right []entry
	join.Left, left = l.side(&j.Larg, padsLeft)
	outside := l.earlier
	l.earlier = slices.Clip(l.earlier)
	for _, e := range left {
		l.earlier = append(l.earlier, entry{e.item, e.qualifiedOnly, padsLeft})
	}
	join.Right, right = l.side(&j.Rarg, padsRight)
	l.earlier = outside
	l.needDistinctNames(left, right, at)

	entries := slices.Concat(left, right)
	l.charge(len(entries))
	l.visible = entries
	join.On = l.condition(inJoin, "JOIN/ON", j.Quals)
	joined := l.joinItem(j, join, left[len(left)-1].item, right[len(right)-1].item, at)
	for i := range entries {
		entries[i].qualifiedOnly = true
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return e.name == "" })
	if j.UsingAlias != nil {
		merged := &item{name: j.UsingAlias.Aliasname, columns: slices.Clone(joined.columns[:len(join.Using)])}
		l.needDistinctNames(entries, []entry{{item: merged}}, at)
		entries = append(entries, entry{item: merged, qualifiedOnly: true})
	}
	if j.Alias != nil {
		l.aliasJoin(joined, j.Alias, at)
		entries = nil
	}
	return join, append(entries, entry{item: joined})
}

func (l *level) side(n *parse.Node, padded bool) (plan.From, []entry) {
	if padded {
		defer l.barrier("an outer join")()
	}
	from, entries := l.fromItem(n)
	for _, e := range entries {
		e.padded = e.padded || padded
	}
	return from, entries
}

func (l *level) aliasJoin(joined *item, alias *parse.Alias, at int) {
	joined.name, l.items = alias.Aliasname, append(l.items, joined)
	if len(alias.Colnames) == 0 {
		return
	}
	l.needKnownColumns(joined, at)
	if len(alias.Colnames) > len(joined.columns) {
		l.failf(at, "join expression %q has %d columns available but %d columns specified",
			joined.name, len(joined.columns), len(alias.Colnames))
	}
	for i, name := range alias.Colnames.Parts() {
		joined.columns[i].name = name
	}
}

// joinItem returns the columns of a join: those that USING merges, then the others. It sets the condition for USING.
func (l *level) joinItem(j *parse.Join, join *plan.Join, left, right *item, at int) *item {
	l.charge((len(left.columns) + len(right.columns)) / 8)
	names := j.UsingClause.Parts()
	if j.IsNatural {
		names = l.commonNames(left, right, at)
	}
	joined := &item{open: slices.Concat(left.open, right.open)}
	merged := map[string]bool{}
	var equalities []plan.Expr
	for _, name := range names {
		if merged[name] {
			l.failf(at, "column name %q appears more than once in USING clause", name)
		}
		merged[name] = true
		a, b := l.usingColumn(left, "left", name, at), l.usingColumn(right, "right", name, at)
		joined.columns = append(joined.columns, column{name: name, value: l.merge(join.Kind, a, b, at)})
		equalities = append(equalities, l.test(plan.Name{Name: "="}, a, b, "JOIN/USING", at))
	}
	if len(names) > 0 {
		join.On, join.Using = connect(plan.And, plan.Plainly, equalities), names
	}
	for _, c := range slices.Concat(left.columns, right.columns) {
		if !merged[c.name] {
			joined.columns = append(joined.columns, c)
		}
	}
	if len(joined.columns) > maxJoinedColumns {
		l.failf(at, "joins can have at most %d columns", maxJoinedColumns)
	}
	return joined
}

func (b *Binder) commonNames(left, right *item, at int) (names []string) {
	b.needKnownColumns(left, at)
	b.needKnownColumns(right, at)
	for _, c := range left.columns {
		if right.positions(c.name) != nil {
			names = append(names, c.name)
		}
	}
	return names
}

func (b *Binder) usingColumn(side *item, which, name string, at int) plan.Expr {
	positions := side.positions(name)
	switch {
	case len(positions) > 1:
		b.failf(at, "common column name %q appears more than once in %s table", name, which)
	case len(positions) == 1:
		return side.columns[positions[0]].value
	case side.open == nil:
		b.failf(at, "column %q specified in USING clause does not exist in %s table", name, which)
	}
	if known := b.columnOf(side, name, at); known != nil {
		return known
	}
	return b.assumeColumn(side.open, name, at)
}

// merge returns the column that USING makes of two. An inner join shows the left one, unless only it must be converted.
func (b *Binder) merge(kind plan.JoinKind, left, right plan.Expr, at int) plan.Expr {
	t, both := b.common("JOIN/USING", []plan.Expr{left, right}, at)
	fits := func(own types.Type) bool { return own.Same(t) && slices.Equal(own.Modifiers, t.Modifiers) }
	switch {
	case kind == plan.Full:
		return &plan.Coalesce{Args: both, Result: t}
	case kind == plan.Right, kind == plan.Inner && !fits(left.Type()) && fits(right.Type()):
		return both[1]
	}
	return both[0]
}
