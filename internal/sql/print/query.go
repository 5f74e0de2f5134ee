package print

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

func outputsOf(q *plan.Query) []plan.Expr {
	return lists.Map(q.Outputs, func(o plan.Output) plan.Expr { return untypedText(o.Value) })
}

func outputNames(q *plan.Query) []string {
	return lists.Map(q.Outputs, func(o plan.Output) string { return o.Name })
}

// unnamed writes a query whose columns may have any names.
func (p *printer) unnamed(q *plan.Query) statement { return p.query(q, outputsOf(q), nil) }

// query writes a query, with these values for its outputs. They get the names, unless that list is nil.
func (p *printer) query(q *plan.Query, values []plan.Expr, names []string) statement {
	outer := p.block
	p.block = newBlock()
	defer func() { p.block = outer }()
	var with withClause
	p.hoist(q, &with)
	switch source := wrappedSource(q, values).(type) {
	case *plan.SetOp:
		if names == nil || !isValues(source.Left) || p.namesValues(names) {
			return p.prefixed(&with, p.sorted(q, p.setOperation(source, names), names))
		}
	case *plan.Values:
		if names == nil || p.namesValues(names) {
			return p.prefixed(&with, p.sorted(q, p.values(source), nil))
		}
	}
	return p.prefixed(&with, p.selection(q, values, names))
}

// selectList is the written outputs of a SELECT.
type selectList struct {
	query  *plan.Query
	pieces []piece
	names  []string // those that the columns come to have; empty where that is not known
}

func (p *printer) selection(q *plan.Query, values []plan.Expr, names []string) statement {
	ranges := rangesOf(q.From...)
	for _, r := range p.outerRanges(q) {
		if n := p.ranges[r]; n != nil {
			p.block.taken[n.alias] = true
		}
	}
	for _, r := range ranges {
		p.declare(r, len(ranges) > 1 || p.survey.whole[r] || isMentionedInside(q, r))
		defer delete(p.ranges, r)
	}
	from := p.from(q)
	if len(ranges) == 1 {
		p.block.only = ranges[0]
	}
	windows, forget := p.derive(q)
	defer forget()

	list := selectList{query: q, pieces: lists.Map(values, p.expr)}
	for i, x := range list.pieces {
		list.names = append(list.names, x.name)
		if names != nil && names[i] != "" {
			list.names[i] = names[i]
		}
	}
	keyword := either(q.Distinct && q.DistinctOn == nil, "SELECT DISTINCT", "SELECT")
	if q.DistinctOn != nil {
		keys := lists.Map(q.DistinctOn, func(e plan.Expr) string { return p.sortValue(e, list) })
		keyword += " DISTINCT ON (" + strings.Join(keys, ", ") + ")"
	}
	s := statement{clauses: append([]string{commaList(keyword, p.selectItems(list, values))}, from...), binds: simple}
	if len(list.names) > 0 {
		s.first = list.names[0]
	}
	order := lists.Map(q.Order, func(key plan.SortKey) string {
		return p.sortValue(key.Value, list) + p.direction(key)
	})
	if q.Where != nil {
		s.clauses = append(s.clauses, p.clause("WHERE", q.Where))
	}
	s.clauses = slices.Concat(s.clauses, p.groupBy(q), windows)
	return p.limited(q, s, order)
}

// selectItems writes the outputs, with a star for all the columns of a range in their order.
func (p *printer) selectItems(list selectList, values []plan.Expr) (items []string) {
	for i := 0; i < len(values); i++ {
		if r := p.starAt(values[i:], list.names[i:]); r != nil {
			items = append(items, either(r == p.block.only, "*", p.name(p.ranges[r].alias)+".*"))
			i += len(r.Columns) - 1
		} else if x := list.pieces[i]; x.name != list.names[i] {
			items = append(items, x.text+" AS "+p.name(list.names[i]))
		} else {
			items = append(items, x.text)
		}
	}
	return items
}

// starAt returns the range whose columns are the first values, if it has several and all of them are known.
func (p *printer) starAt(values []plan.Expr, names []string) *plan.Range {
	first, isColumn := values[0].(*plan.ColumnRef)
	if !isColumn || p.ranges[first.Range] == nil || p.port != nil {
		return nil
	}
	r, width := first.Range, len(first.Range.Columns)
	relation, isRelation := r.Source.(*plan.Relation)
	_, isUnread := r.Source.(*plan.Unread)
	hasOthers := isRelation &&
		(len(relation.Doubts) > 0 || relation.StandsFor != nil && len(relation.StandsFor.Columns) > width)
	if isUnread || hasOthers || width < 2 || width > len(values) ||
		!selectsAll(values[:width], r) || !slices.Equal(names[:width], p.ranges[r].columns) {
		return nil
	}
	return r
}

func selectsAll(values []plan.Expr, r *plan.Range) bool {
	for i, e := range values {
		if ref, isColumn := e.(*plan.ColumnRef); !isColumn || ref.Range != r || ref.Index != i {
			return false
		}
	}
	return len(values) == len(r.Columns)
}

// position returns the index of the first output that has a value, or -1.
func position(q *plan.Query, e plan.Expr) int {
	return slices.IndexFunc(q.Outputs, func(o plan.Output) bool { return plan.Equal(o.Value, e) })
}

// outputName refers to an output from ORDER BY, by its name if no other may have it.
func (p *printer) outputName(names []string, i int) string {
	if p.port != nil || names == nil || names[i] == anonymous || slices.Contains(names, "") ||
		slices.Index(names, names[i]) < i || slices.Contains(names[i+1:], names[i]) {
		return strconv.Itoa(i + 1)
	}
	return p.name(names[i])
}

// sortValue writes a key of ORDER BY or DISTINCT ON, where a name means an output before it means a column.
func (p *printer) sortValue(e plan.Expr, list selectList) string {
	if i := position(list.query, e); i >= 0 {
		return p.outputName(list.names, i)
	}
	x := p.notPosition(e)
	if p.port == nil && x.text == p.name(x.name) && slices.Contains(list.names, x.name) {
		names := *p.block
		p.block.only, p.block.short = nil, nil
		x = p.expr(e)
		p.block.only, p.block.short = names.only, names.short
	}
	return x.text
}

// notPosition writes an expression for GROUP BY or ORDER BY, where a bare constant would be a position or an error.
func (p *printer) notPosition(e plan.Expr) piece {
	x := p.expr(e)
	if numeral.MatchString(x.text) || x.text == "true" || x.text == "false" {
		return typed(x, e.Type())
	}
	return x
}

func (p *printer) direction(key plan.SortKey) string {
	text := either(key.Descending, " DESC", "")
	if key.Using != nil {
		word, _ := symbol(plan.Name{Name: key.Using.Name})
		return " USING " + word + either(key.NullsFirst, " NULLS FIRST", " NULLS LAST")
	}
	if key.NullsFirst != key.Descending || p.port != nil {
		text += either(key.NullsFirst, " NULLS FIRST", " NULLS LAST")
	}
	return text
}

// sortKeys writes the ORDER BY of an aggregate or a window.
func (p *printer) sortKeys(keys []plan.SortKey) string {
	return strings.Join(lists.Map(keys,
		func(key plan.SortKey) string { return p.resolved(key.Value).text + p.direction(key) }), ", ")
}

// limited adds ORDER BY, LIMIT and OFFSET.
func (p *printer) limited(q *plan.Query, s statement, order []string) statement {
	count := func(e plan.Expr) piece { return p.expr(p.converted(e, plan.OnAssignment)) }
	var limits []string
	if q.Limit != nil && !q.WithTies {
		limits = append(limits, "LIMIT "+count(q.Limit).text)
	}
	if q.Offset != nil {
		limits = append(limits, "OFFSET "+count(q.Offset).text)
	}
	if q.Limit != nil && q.WithTies {
		limits = append(limits, "FETCH FIRST "+count(q.Limit).at(primary)+" ROWS WITH TIES")
	}
	if len(order) > 0 {
		s.clauses, s.binds = append(s.clauses, commaList("ORDER BY", order)), withClauses
	}
	if len(limits) > 0 {
		s.clauses, s.binds = append(s.clauses, strings.Join(limits, " ")), withClauses
	}
	return s
}
