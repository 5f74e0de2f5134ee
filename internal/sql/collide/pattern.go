package collide

import (
	"math/rand/v2"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// pattern is one way for a query to return a row, with its views and subqueries written out: a slot for each stored
// row that takes part, and what those rows must meet. What cannot be said of stored rows alone is left to chance.
type pattern struct {
	slots []slot
	goals []plan.Expr // over the slots' ranges
	ties  [][]place   // the cells that the joins make equal
	likes []digest    // for each goal: the same for goals of any pattern that say the same of the same tables
}

type slot struct {
	table *table
	over  *plan.Range
}

// place is a column of a slot.
type place struct{ slot, column int }

// pattern returns one of the patterns of a table or a view.
func (w *world) pattern(r *plan.Relation, variant int) *pattern {
	key := patternKey{r, variant}
	if w.patterns[key] == nil {
		b := builder{world: w, choices: rand.New(rand.NewPCG(uint64(variant), 1)), whole: variant == 0}
		b.columns = map[*plan.Range][]plan.Expr{}
		b.source(r)
		w.patterns[key] = &b.built
	}
	return w.patterns[key]
}

type patternKey struct {
	relation *plan.Relation
	variant  int
}

type builder struct {
	*world
	built   pattern
	choices *rand.Rand
	whole   bool                        // fill every outer join, and add nothing that the query does not need
	columns map[*plan.Range][]plan.Expr // of each range of the query, over the slots; nil where that is not known
	params  *plan.Range
	blocks  int
}

// strays reports true now and then, for a choice that a whole pattern does not make.
func (b *builder) strays() bool { return !b.whole && b.choices.IntN(4) == 0 }

func (b *builder) addSlot(t *table) *plan.Range {
	over := &plan.Range{Columns: t.relation.Row.Columns}
	b.built.slots = append(b.built.slots, slot{t, over})
	return over
}

// source adds what gives a source a row, and returns that row's columns.
func (b *builder) source(s plan.Source) []plan.Expr {
	b.meter.Heed(20)
	b.blocks++
	if len(b.built.slots) >= maxSlots || b.blocks > 4*maxSlots {
		return nil
	}
	switch s := s.(type) {
	case *plan.Relation:
		return b.relation(s)
	case *plan.Query:
		return b.query(s)
	case *plan.With:
		return b.source(s.Query)
	case *plan.SetOp:
		return b.setOp(s)
	case *plan.Recursion:
		if b.strays() {
			return b.source(s.Step)
		}
		return b.source(s.Start)
	case *plan.Previous:
		return b.source(s.Of)
	case *plan.Values:
		if len(s.Rows) > 0 {
			return b.exprs(s.Rows[b.choices.IntN(len(s.Rows))])
		}
	case *plan.Calls:
		for _, item := range s.Items {
			b.needArguments(item.Value)
		}
	}
	return nil
}

func (b *builder) needArguments(e plan.Expr) {
	if call, ok := e.(*plan.Call); ok {
		for _, arg := range call.Args {
			b.require(&plan.Is{Arg: arg, Test: plan.IsNotNull})
		}
	}
}

func (b *builder) relation(r *plan.Relation) (columns []plan.Expr) {
	if r.Query != nil {
		return b.source(r.Query)
	}
	stores := b.stores(r)
	if len(stores) == 0 {
		return nil
	}
	t := stores[0]
	if !b.whole {
		t = stores[b.choices.IntN(len(stores))]
	}
	over := b.addSlot(t)
	for i := range r.Columns {
		columns = append(columns, t.columnOf(r, i).over(over))
	}
	return columns
}

func (b *builder) setOp(s *plan.SetOp) []plan.Expr {
	first, second := s.Left, s.Right
	if s.Kind == plan.Union && b.choices.IntN(2) == 0 {
		first, second = second, first
	}
	columns := b.source(first)
	if s.Kind == plan.Intersect || b.strays() {
		for i, other := range b.source(second) {
			if i < len(columns) {
				b.tie(columns[i], other)
			}
		}
	}
	return columns
}

func (b *builder) query(q *plan.Query) (outputs []plan.Expr) {
	for _, item := range q.From {
		b.from(item)
	}
	b.require(q.Where)
	if g := q.Grouping; g != nil {
		columns := b.exprs(g.Keys)
		for _, a := range g.Aggregates {
			columns = append(columns, b.aggregate(a))
		}
		b.columns[g.Range] = columns
	}
	b.require(q.Having)
	if q.Windows != nil {
		b.columns[q.Windows.Range] = nil
	}
	for _, r := range q.Expansions {
		b.from(r)
	}
	for _, o := range q.Outputs {
		outputs = append(outputs, b.expr(o.Value))
	}
	return outputs
}

// aggregate returns the value of an aggregate on a group of one row, where that is its argument.
func (b *builder) aggregate(a *plan.Aggregate) plan.Expr {
	if b.strays() {
		b.require(a.Filter)
	}
	args := b.exprs(a.Args)
	if !a.Func.Is("sum", "avg", "min", "max", "bool_and", "bool_or", "every") || args[0] == nil {
		return nil
	}
	if args[0].Type().Same(a.Result) {
		return args[0]
	}
	return &plan.Cast{Arg: args[0], Result: a.Result}
}

func (b *builder) from(item plan.From) {
	switch item := item.(type) {
	case *plan.Range:
		b.columns[item] = b.source(item.Source)
	case *plan.Join:
		if item.Kind == plan.Inner || !b.strays() {
			b.from(item.Left)
			b.from(item.Right)
			b.require(item.On)
		} else if item.Kind == plan.Left || item.Kind == plan.Full && b.choices.IntN(2) == 0 {
			b.from(item.Left)
			b.pad(item.Right)
		} else {
			b.pad(item.Left)
			b.from(item.Right)
		}
	}
}

// pad gives NULLs to the ranges of a side that an outer join finds no row for.
func (b *builder) pad(item plan.From) {
	switch item := item.(type) {
	case *plan.Range:
		b.columns[item] = nil
		for _, c := range item.Columns {
			b.columns[item] = append(b.columns[item], &plan.Const{Result: c.Type, Null: true})
		}
	case *plan.Join:
		b.pad(item.Left)
		b.pad(item.Right)
	}
}

// require adds what makes a condition true. It may be nil.
func (b *builder) require(condition plan.Expr) {
	switch e := condition.(type) {
	case nil:
		return
	case *plan.Logic:
		if e.Op == plan.And {
			for _, arg := range e.Args {
				b.require(arg)
			}
			return
		}
	case *plan.Subquery:
		if e.Kind == plan.Exists {
			b.source(e.Query)
			return
		}
	case *plan.Quantified:
		if e.Array == nil {
			b.from(e.Over)
			b.require(e.Test)
			return
		}
	}
	goal := b.expr(condition)
	if either, ok := condition.(*plan.Logic); ok && goal == nil && either.Op == plan.Or {
		b.require(either.Args[b.choices.IntN(len(either.Args))])
	}
	if call, ok := goal.(*plan.Call); ok && call.Func.Is("=") && b.tie(call.Args[0], call.Args[1]) {
		return
	}
	if goal != nil {
		b.built.goals, b.built.likes = append(b.built.goals, goal), append(b.built.likes, b.likeness(goal))
	}
}

func (b *builder) likeness(goal plan.Expr) (d digest) {
	plan.Inspect(goal, func(n plan.Node) bool {
		b.meter.Heed(2)
		switch n := n.(type) {
		case *plan.ColumnRef:
			if at, ok := b.placeOf(n); ok {
				d = d.mix(digest(b.built.slots[at.slot].table.number)).mix(digest(at.column))
			}
		case *plan.Const:
			d = d.mix(digestOf([]byte(n.Text)))
		case *plan.Call:
			d = d.mix(digestOf([]byte(n.Func.Name)))
		case *plan.Is:
			d = d.mix(digest(n.Test))
		case *plan.Logic:
			d = d.mix(digest(n.Op))
		}
		return true
	})
	return d
}

// tie makes two expressions equal, if both are columns of slots.
func (b *builder) tie(x, y plan.Expr) bool {
	p, okP := b.placeOf(x)
	q, okQ := b.placeOf(y)
	if !okP || !okQ {
		return false
	}
	tie := []place{p, q}
	b.built.ties = slices.DeleteFunc(b.built.ties, func(other []place) bool {
		meets := slices.Contains(other, p) || slices.Contains(other, q)
		if meets {
			tie = merged(tie, other, len(tie)+len(other))
		}
		return meets
	})
	b.built.ties = append(b.built.ties, tie)
	return true
}

func (b *builder) placeOf(e plan.Expr) (place, bool) {
	switch e := e.(type) {
	case *plan.Cast:
		if e.Implicit {
			return b.placeOf(e.Arg)
		}
	case *plan.ColumnRef:
		i := slices.IndexFunc(b.built.slots, func(s slot) bool { return s.over == e.Range })
		return place{i, e.Index}, i >= 0
	}
	return place{}, false
}

func (b *builder) exprs(list []plan.Expr) (all []plan.Expr) {
	for _, e := range list {
		all = append(all, b.expr(e))
	}
	return all
}

// expr returns an expression over the slots, or nil if it depends on more than their rows.
func (b *builder) expr(root plan.Expr) plan.Expr {
	known := true
	m := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		b.meter.Heed(5)
		replacement, replaced := b.replace(e)
		if replaced && replacement == nil {
			known = false
			return e
		}
		return replacement
	}}
	restated := m.Expr(root)
	if !known {
		return nil
	}
	return restated
}

// replace returns what stands for a leaf of an expression, which is nil if that is not known.
// It reports false for other nodes.
func (b *builder) replace(e plan.Expr) (plan.Expr, bool) {
	switch e := e.(type) {
	case *plan.ColumnRef:
		columns, bound := b.columns[e.Range]
		if e.Index < len(columns) {
			return columns[e.Index], true
		}
		return nil, bound
	case *plan.Param:
		if b.params == nil {
			b.params = b.addSlot(b.world.params)
		}
		return &plan.ColumnRef{Range: b.params, Index: e.Number - 1}, true
	case *plan.Row:
		return nil, e.Whole != nil
	case *plan.Case:
		if b.strays() {
			b.require(e.Arms[b.choices.IntN(len(e.Arms))].When)
		}
	case *plan.Quantified:
		if e.Array == nil && b.strays() {
			b.require(e)
		}
		return nil, e.Array == nil
	case *plan.Subquery:
		if e.Kind == plan.Scalar && !b.strays() {
			return append(b.source(e.Query), nil)[0], true
		}
		if b.strays() {
			b.source(e.Query)
		}
		return nil, true
	}
	return nil, false
}
