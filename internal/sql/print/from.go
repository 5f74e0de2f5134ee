package print

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func rangesOf(items ...plan.From) (ranges []*plan.Range) {
	for _, item := range items {
		if join, isJoin := item.(*plan.Join); isJoin {
			ranges = append(ranges, rangesOf(join.Left, join.Right)...)
		} else {
			ranges = append(ranges, item.(*plan.Range))
		}
	}
	return ranges
}

// fromItem is a written item of a FROM list.
type fromItem struct {
	lines   []string    // one for the first table, and one for each join
	visible []shortName // the columns that a name with no qualifier may mean
	short   []shortName // those of them that are best written so
}

// from writes the FROM clause of the current block, whose ranges have been declared.
func (p *printer) from(q *plan.Query) []string {
	if len(q.From) == 0 {
		return nil
	}
	siblings := rangesOf(q.From...)
	var all fromItem
	var items []string
	for _, item := range q.From {
		written := p.fromItem(item, siblings)
		items = append(items, strings.Join(written.lines, newline))
		all = fromItem{written.lines, append(all.visible, written.visible...), append(all.short, written.short...)}
	}
	if len(siblings) > 1 && p.port == nil {
		p.block.short = slices.DeleteFunc(all.short, func(s shortName) bool {
			only, found := lookUp(all.visible, s.name)
			return !found || only.value != s.value
		})
	}
	if len(items) == 1 {
		return append([]string{"FROM " + all.lines[0]}, all.lines[1:]...)
	}
	return []string{commaList("FROM", items)}
}

// lookUp returns the column with a name, if there is just one.
func lookUp(visible []shortName, name string) (shortName, bool) {
	hasName := func(s shortName) bool { return s.name == name }
	i := slices.IndexFunc(visible, hasName)
	if i < 0 || slices.ContainsFunc(visible[i+1:], hasName) {
		return shortName{}, false
	}
	return visible[i], true
}

func (p *printer) fromItem(item plan.From, siblings []*plan.Range) fromItem {
	if join, isJoin := item.(*plan.Join); isJoin {
		return p.join(join, siblings)
	}
	r := item.(*plan.Range)
	n := p.ranges[r]
	written := fromItem{lines: []string{p.source(r, n, siblings)}}
	for i, name := range n.columns {
		written.visible = append(written.visible, shortName{name, &plan.ColumnRef{Range: r, Index: i}})
	}
	if !n.written || namedByAlias(r) && n.alias == n.columns[0] {
		written.short = written.visible
	}
	return written
}

func (p *printer) join(j *plan.Join, siblings []*plan.Range) fromItem {
	left, right := p.fromItem(j.Left, siblings), p.fromItem(j.Right, siblings)
	joined := fromItem{
		visible: slices.Concat(left.visible, right.visible), short: slices.Concat(left.short, right.short),
	}
	line := [...]string{
		plan.Inner: "JOIN ", plan.Left: "LEFT JOIN ", plan.Right: "RIGHT JOIN ", plan.Full: "FULL JOIN ",
	}[j.Kind]
	if len(right.lines) > 1 {
		line += "(" + strings.Join(right.lines, " ") + ")"
	} else {
		line += right.lines[0]
	}
	switch merged := p.mergedColumns(j, left.visible, right.visible); {
	case j.On == nil && j.Kind == plan.Inner:
		line = "CROSS " + line
	case j.On == nil:
		line += " ON true"
	case merged != nil && p.port == nil:
		names := lists.Map(merged, func(s shortName) string { return s.name })
		line += " USING" + p.columnList(names)
		others := slices.DeleteFunc(joined.visible, func(s shortName) bool { return slices.Contains(names, s.name) })
		joined.visible, joined.short = append(others, merged...), append(joined.short, merged...)
	default:
		line = p.clause(line+" ON", j.On)
	}
	joined.lines = append(left.lines, line)
	return joined
}

// mergedColumns returns the columns that USING would merge, if that gives the join's condition.
func (p *printer) mergedColumns(j *plan.Join, left, right []shortName) (merged []shortName) {
	tests := []plan.Expr{j.On}
	if l, isLogic := j.On.(*plan.Logic); isLogic && l.Op == plan.And {
		tests = l.Args
	}
	for _, e := range tests {
		call, isBinary := binary(e)
		if !isBinary || call.Func.Name != "=" {
			return nil
		}
		operand := loosest(call.Args[0])
		i := slices.IndexFunc(left, func(s shortName) bool { return s.value != nil && plan.Equal(s.value, operand) })
		if i < 0 {
			return nil
		}
		name := left[i].name
		a, inLeft := lookUp(left, name)
		b, inRight := lookUp(right, name)
		_, repeats := lookUp(merged, name)
		if !inLeft || !inRight || repeats || b.value == nil || !p.applies(call, a.value, b.value) {
			return nil
		}
		merged = append(merged, shortName{name, mergedValue(j.Kind, a.value, b.value)})
	}
	return merged
}

func mergedValue(kind plan.JoinKind, left, right plan.Expr) plan.Expr {
	switch {
	case !left.Type().Identical(right.Type()):
		return nil
	case kind == plan.Right:
		return right
	case kind == plan.Full:
		return &plan.Coalesce{Args: []plan.Expr{left, right}, Result: left.Type()}
	}
	return left
}

func (p *printer) columnList(names []string) string {
	return " (" + strings.Join(lists.Map(names, p.name), ", ") + ")"
}

// source writes a range with its alias.
func (p *printer) source(r *plan.Range, n *naming, siblings []*plan.Range) string {
	alias := either(n.written, " "+p.name(n.alias), "")
	isSibling := func(outer *plan.Range) bool { return slices.Contains(siblings, outer) }
	lateral := func() string { return either(slices.ContainsFunc(p.outerRanges(r), isSibling), "LATERAL ", "") }
	switch source := r.Source.(type) {
	case *plan.Relation:
		if p.port != nil {
			return either(isInDefaultSchema(source), "", p.name(source.Schema)+".") + p.name(source.Name) + alias
		}
		name := plan.Name{Schema: source.Schema, Name: source.Name}
		return either(source.SQL != "", source.SQL, qualified(name, "public")) + alias
	case *plan.With, *plan.Recursion:
		return p.name(p.commons[source].name) + alias
	case *plan.Previous:
		return p.name(p.commons[source.Of].name) + alias
	case *plan.Calls:
		if p.port != nil {
			return p.unnesting(source) + alias + p.columnList(n.columns)
		}
		return p.calls(r, source, n)
	case *plan.Unread:
		text := filled(source.Template, p.templateArguments(source.Args))
		if len(n.columns) > 0 && strings.HasSuffix(text, ")") {
			alias += p.columnList(n.columns)
		}
		return either(strings.HasPrefix(text, "("), lateral(), "") + text + alias
	}
	body, list := p.named(queryOf(r), n.columns)
	return lateral() + body.bracketed() + alias + list
}

// named writes a query whose columns are to have some names. If it cannot give them, it also returns a list of them.
func (p *printer) named(q *plan.Query, names []string) (statement, string) {
	if !isValues(q) {
		return p.query(q, outputsOf(q), names), ""
	}
	return p.query(q, outputsOf(q), nil), either(p.namesValues(names), "", p.columnList(names))
}

// queryOf returns the source of a range as a query.
func queryOf(r *plan.Range) *plan.Query {
	if q, isQuery := r.Source.(*plan.Query); isQuery {
		return q
	}
	own := &plan.Range{Columns: r.Columns, Source: r.Source}
	q := &plan.Query{From: []plan.From{own}}
	for i, column := range r.Columns {
		q.Outputs = append(q.Outputs, plan.Output{Name: column.Name, Value: &plan.ColumnRef{Range: own, Index: i}})
	}
	return q
}

func (p *printer) calls(r *plan.Range, calls *plan.Calls, n *naming) string {
	var items, natural []string
	isDefined, rest := false, n.columns
	for _, item := range calls.Items {
		fields := []types.Field{{}}
		if item.Spread {
			fields = item.Value.Type().Plain().Fields
		} else if call, isCall := item.Value.(*plan.Call); isCall && len(p.typer.ResultColumns(call)) == 1 {
			fields = p.typer.ResultColumns(call)
		}
		text, definitions := p.functionInFrom(item.Value), columnDefinitions(item, rest)
		if definitions != "" && len(calls.Items) == 1 && !calls.Ordinality {
			return text + " " + p.name(n.alias) + " " + definitions
		} else if definitions != "" {
			text, isDefined = text+" AS "+definitions, true
		}
		items, rest = append(items, text), rest[min(len(fields), len(rest)):]
		natural = append(natural, lists.Map(fields, func(f types.Field) string { return f.Name })...)
	}
	text := items[0]
	if len(items) > 1 || isDefined {
		text = "ROWS FROM (" + strings.Join(items, ", ") + ")"
	}
	if calls.Ordinality {
		text, natural = text+" WITH ORDINALITY", append(natural, "ordinality")
	}
	if namedByAlias(r) {
		natural[0] = n.alias
	}
	return text + " " + p.name(n.alias) + either(slices.Equal(natural, n.columns), "", p.columnList(n.columns))
}

// functionInFrom writes an expression in a form that FROM takes: one that looks like a call.
func (p *printer) functionInFrom(e plan.Expr) string {
	x := p.expr(e)
	switch e := e.(type) {
	case *plan.Call:
		if x.binds >= primary {
			return x.text
		}
	case *plan.Coalesce, *plan.Extreme, *plan.NullIf:
		return x.text
	case *plan.Cast:
		x = p.expr(p.convertedTo(e.Arg, e, plan.Explicitly))
	}
	return "CAST(" + x.text + " AS " + e.Type().String() + ")"
}
