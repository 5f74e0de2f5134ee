package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// targets finds what ORDER BY, GROUP BY and DISTINCT ON refer to. An expression that is
// equal to an output, or to one that it has found before, is that very expression.
type targets struct {
	*level
	q           *plan.Query
	onlyOutputs bool
	known       exprSet
	outputs     int // how many of known are outputs
	byName      map[string][]int
	hidden      *parse.Node // the first item of ORDER BY that is no output
}

// index lists the outputs, when they are first needed.
func (t *targets) index() {
	if t.byName != nil {
		return
	}
	t.byName = map[string][]int{}
	for i, o := range t.q.Outputs {
		t.byName[o.Name] = append(t.byName[o.Name], i)
		t.known.intern(t.Meter, o.Value)
	}
	t.outputs = len(t.known.list)
}

// find returns the value of an item, and whether it is an output.
func (t *targets) find(n *parse.Node, c clause) (value plan.Expr, shown bool) {
	t.index()
	i := t.output(n, c)
	if i >= 0 {
		if c == inGroupBy {
			t.needUngrouped(t.q.Outputs[i].Value, n.At())
		}
	} else {
		defer t.enter(c)()
		position, _ := t.known.intern(t.Meter, t.expr(n))
		value = t.known.list[position].(plan.Expr)
		if !isUnknown(value) {
			return value, position < t.outputs
		}
		t.charge(len(t.q.Outputs) / 8)
		i = slices.IndexFunc(t.q.Outputs, func(o plan.Output) bool { return o.Value == value })
		if i < 0 {
			return t.resolved(value, n.At()), false
		}
	}
	t.q.Outputs[i].Value = t.resolved(t.q.Outputs[i].Value, n.At())
	return t.q.Outputs[i].Value, true
}

// output returns the position of the output that an item names or counts, or -1.
// For GROUP BY, an input column comes first.
func (t *targets) output(n *parse.Node, c clause) int {
	if n.Const != nil {
		if n.Const.Ival == nil {
			t.failf(n.At(), "non-integer constant in %s", c.name)
		}
		position := n.Const.Ival.Ival
		if position < 1 || position > len(t.q.Outputs) {
			t.failf(n.At(), "%s position %d is not in select list", c.name, position)
		}
		return position - 1
	}
	if n.ColumnRef == nil || len(n.ColumnRef.Fields) > 1 {
		return -1
	}
	name := n.ColumnRef.Fields.Last()
	named := t.byName[name]
	if named == nil || c == inGroupBy && t.localColumn(name, n.At()) != nil {
		return -1
	}
	t.charge(len(named))
	for _, other := range named[1:] {
		if !plan.Equal(t.q.Outputs[named[0]].Value, t.q.Outputs[other].Value) {
			t.failf(n.At(), "%s %q is ambiguous", c.name, name)
		}
	}
	return named[0]
}

func (t *targets) orderBy(list []parse.Sort) (keys []plan.SortKey) {
	for i := range list {
		by := &list[i].SortBy
		value, shown := t.find(&by.Node, inOrderBy)
		if !shown && t.onlyOutputs {
			t.failf(by.Node.At(), "invalid UNION/INTERSECT/EXCEPT ORDER BY clause: only result column names can be used")
		}
		if !shown && t.hidden == nil {
			t.hidden = &by.Node
		}
		keys = append(keys, t.sortKey(by, value))
	}
	return keys
}

// sortKeys binds the ORDER BY of an aggregate or a window, whose items are only expressions.
func (l *level) sortKeys(list []parse.Sort) (keys []plan.SortKey) {
	for i := range list {
		by := &list[i].SortBy
		keys = append(keys, l.sortKey(by, l.resolved(l.expr(&by.Node), by.Node.At())))
	}
	return keys
}

func (b *Binder) sortKey(by *parse.SortBy, value plan.Expr) plan.SortKey {
	key, at := plan.SortKey{Value: value, Descending: by.Direction == "SORTBY_DESC"}, by.Node.At()
	if by.UseOp == nil {
		b.needOrder(value.Type(), at)
	} else {
		operator := b.operator(nameOf(by.UseOp), value, value, at).Func
		key.Descending = operator.Is(">", "~>~", "*>")
		switch {
		case operator.Is("<", ">"):
			b.needOrder(value.Type(), at)
		case operator.Origin != plan.Builtin, operator.Is("~<~", "~>~", "*<", "*>"):
			key.Using = operator
		default:
			b.failf(at, "operator %s is not a valid ordering operator", operator.Name)
		}
	}
	key.NullsFirst = by.Nulls == "SORTBY_NULLS_FIRST" || key.Descending && by.Nulls != "SORTBY_NULLS_LAST"
	return key
}

func (t *targets) distinct(s *parse.Select) {
	on := s.DistinctOn()
	if on != nil {
		t.distinctOn(on)
		return
	}
	if s.DistinctClause == nil {
		return
	}
	t.q.Distinct = true
	if t.hidden != nil {
		t.failf(t.hidden.At(), "for SELECT DISTINCT, ORDER BY expressions must appear in select list")
	}
	for _, o := range t.resolve(t.q, s.At()).Outputs {
		t.needEquality(o.Value.Type(), s.At())
	}
}

// distinctOn binds DISTINCT ON. The ORDER BY must have no other key before all of these.
func (t *targets) distinctOn(on []parse.Node) {
	var keys exprSet
	for i := range on {
		value, _ := t.find(&on[i], inDistinctOn)
		t.needEquality(value.Type(), on[i].At())
		if _, isNew := keys.intern(t.Meter, value); isNew {
			t.q.DistinctOn = append(t.q.DistinctOn, value)
		}
	}
	sorted := map[int]bool{}
	for _, key := range t.q.Order {
		position := keys.find(t.Meter, key.Value)
		if position >= 0 {
			sorted[position] = true
		} else if len(sorted) < len(keys.list) {
			t.failf(on[0].At(), "SELECT DISTINCT ON expressions must match initial ORDER BY expressions")
		}
	}
}
