package audit

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
	"github.com/nrcprove/nrcprove/internal/sql/sight"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// conditions guesses, from the views that read the column, for which rows it may be known. The plainest come first.
func (e *examination) conditions(actor sight.Actor) (texts []string) {
	var plain, joined []plan.Expr
	meter := work.NewMeter(e.ctx, guessSteps)
	_ = work.Run(func() { // a spent budget leaves the guesses made so far
		for _, view := range e.readers(actor.Visible) {
			for pending := []*plan.Query{view.Query}; len(pending) > 0 && view.Query != nil; pending = pending[1:] {
				b := flatten(meter, pending[0])
				pending = append(pending, b.apart...)
				for _, r := range b.ranges {
					if r.Source == e.column.Table {
						own, withOthers := b.conditionsOn(r, e.column.Index)
						plain, joined = append(plain, own...), append(joined, withOthers...)
					}
				}
			}
		}
	})
	e.check(nil)
	for _, condition := range slices.Concat(plain, joined) {
		if len(texts) == mostConditions {
			break
		}
		free := plan.FreeRanges(condition)
		if len(free) > 1 {
			continue
		}
		if len(free) == 1 {
			free[0].Alias = e.column.Table.Name
		}
		if text := (print.Printer{Scope: e.catalog.Scope}).Expr(condition); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// block is roughly a query: a join of some ranges, with the views and subqueries in its FROM written out.
type block struct {
	meter    *work.Meter
	ranges   []*plan.Range
	optional map[*plan.Range]bool // an outer join may pad it
	filters  []plan.Expr
	matches  []plan.Expr // the conditions of outer joins
	outputs  []plan.Expr
	apart    []*plan.Query // the arms of set operations, and other queries that could not be written out
	values   map[*plan.Range][]plan.Expr
}

func flatten(meter *work.Meter, q *plan.Query) *block {
	b := &block{meter: meter, optional: map[*plan.Range]bool{}, values: map[*plan.Range][]plan.Expr{}}
	outputs := b.add(q, false)
	var m plan.Mapper
	m.Replace = func(e plan.Expr) plan.Expr {
		meter.Charge(16)
		if ref, ok := e.(*plan.ColumnRef); ok && ref.Index < len(b.values[ref.Range]) {
			return m.Expr(b.values[ref.Range][ref.Index])
		}
		return nil
	}
	b.filters, b.matches, b.outputs = conjuncts(m.Exprs(b.filters)...),
		conjuncts(m.Exprs(b.matches)...), m.Exprs(outputs)
	return b
}

// add joins a copy of a query to the block, and returns its outputs.
func (b *block) add(original *plan.Query, optional bool) (outputs []plan.Expr) {
	plan.Inspect(original, func(plan.Node) bool {
		b.meter.Charge(16)
		return true
	})
	q := new(plan.Mapper).Query(original)
	for _, item := range q.From {
		b.addItem(item, optional)
	}
	b.addCondition(q.Where, optional)
	if q.Grouping != nil {
		b.values[q.Grouping.Range] = q.Grouping.Keys
	}
	for _, o := range q.Outputs {
		outputs = append(outputs, o.Value)
	}
	return outputs
}

func (b *block) addCondition(condition plan.Expr, optional bool) {
	if optional {
		b.matches = append(b.matches, condition)
	} else {
		b.filters = append(b.filters, condition)
	}
}

func (b *block) addItem(item plan.From, optional bool) {
	if j, ok := item.(*plan.Join); ok {
		b.addItem(j.Left, optional || j.Kind == plan.Right || j.Kind == plan.Full)
		b.addItem(j.Right, optional || j.Kind == plan.Left || j.Kind == plan.Full)
		b.addCondition(j.On, optional || j.Kind != plan.Inner)
		return
	}
	r := item.(*plan.Range)
	var inner *plan.Query
	switch source := r.Source.(type) {
	case *plan.Relation:
		inner = source.Query
	case *plan.Query:
		inner = source
	case *plan.With:
		inner = source.Query
	case *plan.SetOp:
		b.apart = append(b.apart, source.Left, source.Right)
	}
	if inner != nil && inner.Grouping == nil && inner.Windows == nil &&
		inner.Expansions == nil && len(b.ranges) < mostRanges {
		b.values[r] = b.add(inner, optional)
		return
	}
	if inner != nil {
		b.apart = append(b.apart, inner)
	}
	b.ranges, b.optional[r] = append(b.ranges, r), optional
}

func conjuncts(conditions ...plan.Expr) (all []plan.Expr) {
	for _, condition := range conditions {
		if both, ok := condition.(*plan.Logic); ok && both.Op == plan.And {
			all = append(all, conjuncts(both.Args...)...)
		} else if condition != nil {
			all = append(all, condition)
		}
	}
	return all
}

func allOf(conditions []plan.Expr) plan.Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	return &plan.Logic{Op: plan.And, Args: conditions}
}

// conditionsOn returns conditions under which a row of a range shows its column in the block:
// those on the row alone, and those that ask for its partners in the join too.
func (b *block) conditionsOn(r *plan.Range, column int) (own, withOthers []plan.Expr) {
	isAlone := func(e plan.Expr) bool {
		return !slices.ContainsFunc(plan.FreeRanges(e), func(other *plan.Range) bool { return other != r })
	}
	filters := b.filters
	if b.optional[r] {
		filters = slices.Concat(filters, b.matches)
	}
	for _, guards := range b.guards(r, column) {
		var alone, linking []plan.Expr
		for _, condition := range slices.Concat(filters, guards) {
			if isAlone(condition) {
				alone = append(alone, condition)
			} else {
				linking = append(linking, condition)
			}
		}
		if len(alone) > 0 {
			own = append(own, allOf(alone))
		}
		partners := &plan.Query{Where: allOf(linking)}
		mentioned := plan.FreeRanges(partners)
		for _, other := range b.ranges {
			if other != r && (!b.optional[other] || slices.Contains(mentioned, other)) {
				partners.From = append(partners.From, other)
			}
		}
		if len(partners.From) > 0 {
			exists := &plan.Subquery{Kind: plan.Exists, Query: partners, Result: types.Builtin("bool")}
			withOthers = append(withOthers, allOf(append(slices.Clip(alone), exists)))
		}
	}
	return own, withOthers
}

// guards returns the conditions under which an output that masks the column gives it, after the empty list for no mask.
func (b *block) guards(r *plan.Range, column int) [][]plan.Expr {
	all := [][]plan.Expr{nil}
	var visit func(e plan.Expr, guards []plan.Expr)
	visit = func(e plan.Expr, guards []plan.Expr) {
		b.meter.Charge(16)
		guards = slices.Clip(guards)
		switch e := e.(type) {
		case *plan.ColumnRef:
			if e.Range == r && e.Index == column && len(guards) > 0 {
				all = append(all, conjuncts(guards...))
			}
		case *plan.Cast:
			visit(e.Arg, guards)
		case *plan.Case:
			for _, arm := range e.Arms {
				visit(arm.Then, append(guards, arm.When))
				guards = slices.Clip(append(guards, &plan.Is{Arg: arm.When, Test: plan.IsNotTrue}))
			}
			visit(e.Else, guards)
		case *plan.Coalesce:
			for _, arg := range e.Args {
				visit(arg, guards)
				guards = slices.Clip(append(guards, &plan.Is{Arg: arg, Test: plan.IsNull}))
			}
		}
	}
	for _, output := range b.outputs {
		visit(output, nil)
	}
	return all
}
