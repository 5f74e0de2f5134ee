package plan

import "slices"

// Mapper copies plans, with a new range for each one that they bind, and replaces parts on the way.
// The zero Mapper makes plain copies. What is shared in the originals is shared in the copies that one Mapper makes.
type Mapper struct {
	// Replace is asked about each expression, outermost first. Unless it returns nil, its result is taken as it is.
	Replace func(Expr) Expr
	// ReplaceSource is the same for the source of each range.
	ReplaceSource func(Source) Source

	copies map[Node]Node
}

// Rename makes the copies mention one range wherever the originals mention another.
func (m *Mapper) Rename(from, to *Range) { m.note(from, to) }

// Renamed returns the range that stands for r in the copies.
func (m *Mapper) Renamed(r *Range) *Range {
	if renamed, ok := m.copies[r].(*Range); ok {
		return renamed
	}
	return r
}

func (m *Mapper) note(original, copied Node) {
	if m.copies == nil {
		m.copies = map[Node]Node{}
	}
	m.copies[original] = copied
}

func mapped[T, U any](list []T, f func(T) U) []U {
	if list == nil {
		return nil
	}
	all := make([]U, len(list))
	for i, item := range list {
		all[i] = f(item)
	}
	return all
}

// Query copies a query.
func (m *Mapper) Query(original *Query) *Query {
	q := *original
	q.From = mapped(q.From, m.From)
	q.Where = m.Expr(q.Where)
	if q.Grouping != nil {
		g := *q.Grouping
		g.Keys, g.Aggregates, g.Range = m.Exprs(g.Keys), mapped(g.Aggregates, m.Aggregate), m.bind(g.Range)
		q.Grouping = &g
	}
	q.Having = m.Expr(q.Having)
	if w := q.Windows; w != nil {
		q.Windows = &Windows{Calls: mapped(w.Calls, m.window), Range: m.bind(w.Range)}
	}
	q.Expansions = mapped(q.Expansions, m.bind)
	q.Outputs = mapped(q.Outputs, func(o Output) Output { return Output{o.Name, m.Expr(o.Value)} })
	q.DistinctOn, q.Order, q.Offset, q.Limit = m.Exprs(q.DistinctOn),
		m.Order(q.Order), m.Expr(q.Offset), m.Expr(q.Limit)
	return &q
}

// From copies an item of a FROM list.
func (m *Mapper) From(item From) From {
	if j, ok := item.(*Join); ok {
		return &Join{j.Kind, m.From(j.Left), m.From(j.Right), m.Expr(j.On), j.Using}
	}
	return m.bind(item.(*Range))
}

func (m *Mapper) bind(r *Range) *Range {
	copied := &Range{r.Alias, slices.Clone(r.Columns), m.source(r.Source)}
	m.note(r, copied)
	return copied
}

func (m *Mapper) source(s Source) Source {
	if s != nil && m.ReplaceSource != nil {
		if replaced := m.ReplaceSource(s); replaced != nil {
			return replaced
		}
	}
	if copied, ok := m.copies[s].(Source); ok {
		return copied
	}
	switch s := s.(type) {
	case *Query:
		return m.Query(s)
	case *SetOp:
		return &SetOp{s.Kind, s.All, m.Query(s.Left), m.Query(s.Right)}
	case *Values:
		return &Values{mapped(s.Rows, m.Exprs)}
	case *Calls:
		return &Calls{
			mapped(s.Items, func(item CallItem) CallItem { return CallItem{m.Expr(item.Value), item.Spread} }),
			s.Ordinality,
		}
	case *With:
		copied := &With{s.Name, m.Query(s.Query), s.Inline}
		m.note(s, copied)
		return copied
	case *Recursion:
		copied := &Recursion{Name: s.Name, Columns: s.Columns, All: s.All}
		m.note(s, copied)
		copied.Start, copied.Step = m.Query(s.Start), m.Query(s.Step)
		return copied
	case *Previous:
		if of, ok := m.copies[s.Of].(*Recursion); ok {
			return &Previous{of}
		}
	case *Unread:
		copied := *s
		copied.Args = m.Exprs(s.Args)
		return &copied
	}
	return s
}

// Aggregate copies a call of an aggregate.
func (m *Mapper) Aggregate(original *Aggregate) *Aggregate {
	a := *original
	a.Args, a.Order, a.Filter = m.Exprs(a.Args), m.Order(a.Order), m.Expr(a.Filter)
	return &a
}

func (m *Mapper) window(w *WindowCall) *WindowCall {
	frame := w.Frame
	frame.Start.Offset, frame.End.Offset = m.Expr(frame.Start.Offset), m.Expr(frame.End.Offset)
	return &WindowCall{*m.Aggregate(&w.Aggregate), m.Exprs(w.Partition), m.Order(w.Sort), frame}
}

// Order copies the keys of an ORDER BY.
func (m *Mapper) Order(keys []SortKey) []SortKey {
	return mapped(keys, func(k SortKey) SortKey {
		return SortKey{m.Expr(k.Value), k.Descending, k.NullsFirst, k.Using}
	})
}

// Exprs copies a list of expressions.
func (m *Mapper) Exprs(list []Expr) []Expr { return mapped(list, m.Expr) }

// Expr copies an expression, which may be nil.
func (m *Mapper) Expr(e Expr) Expr {
	if e == nil {
		return nil
	}
	if copied, ok := m.copies[e].(Expr); ok {
		return copied
	}
	var copied Expr
	if m.Replace != nil {
		copied = m.Replace(e)
	}
	if copied == nil {
		copied = m.Inside(e)
	}
	m.note(e, copied)
	return copied
}

// Inside copies an expression without asking Replace about the expression itself.
func (m *Mapper) Inside(e Expr) Expr {
	switch e := e.(type) {
	case *ColumnRef:
		return &ColumnRef{m.Renamed(e.Range), e.Index}
	case *Call:
		return m.call(e)
	case *Cast:
		copied := *e
		copied.Arg = m.Expr(e.Arg)
		return &copied
	case *Logic:
		return &Logic{e.Op, m.Exprs(e.Args), e.Spelling}
	case *Is:
		return &Is{m.Expr(e.Arg), e.Test}
	case *Differs:
		return &Differs{m.call(e.Equal)}
	case *NullIf:
		return &NullIf{m.call(e.Equal)}
	case *Case:
		return &Case{
			mapped(e.Arms, func(a Arm) Arm { return Arm{m.Expr(a.When), m.Expr(a.Then)} }),
			m.Expr(e.Else), e.Simple, e.Result,
		}
	case *Coalesce:
		return &Coalesce{m.Exprs(e.Args), e.Result}
	case *Extreme:
		return &Extreme{e.Greatest, m.Exprs(e.Args), e.Result}
	case *Row:
		return &Row{m.Exprs(e.Fields), e.Result, m.Renamed(e.Whole)}
	case *Field:
		return &Field{m.Expr(e.Arg), e.Index}
	case *Array:
		return &Array{m.Exprs(e.Items), e.Result}
	case *Quantified:
		return &Quantified{All: e.All, Array: m.Expr(e.Array), Over: m.bind(e.Over), Test: m.Expr(e.Test)}
	case *Subquery:
		return &Subquery{e.Kind, m.Query(e.Query), e.Result}
	}
	return e
}

func (m *Mapper) call(e *Call) *Call {
	copied := *e
	copied.Args = m.Exprs(e.Args)
	return &copied
}
