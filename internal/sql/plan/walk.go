package plan

// Node is a part of a plan: an Expr, a From, a Source, a *Grouping, a *Windows, an *Aggregate or a *WindowCall.
type Node interface {
	// parts returns the node's children, each range before those that mention it. A part that is absent is nil.
	parts() []Node
}

// Inspect calls visit on a node and, if that returns true, on each node below it. A shared node is visited once.
// It goes into a With and a Recursion, but not into the definition of a view or a function.
func Inspect(root Node, visit func(Node) bool) {
	seen := map[Node]bool{}
	var walk func(Node)
	walk = func(n Node) {
		if n == nil || seen[n] {
			return
		}
		seen[n] = true
		if visit(n) {
			for _, part := range n.parts() {
				walk(part)
			}
		}
	}
	walk(root)
}

// FreeRanges returns the ranges that a node mentions and does not bind, in the order met.
func FreeRanges(root Node) (free []*Range) {
	known := map[*Range]bool{}
	note := func(r *Range) {
		if r != nil && !known[r] {
			known[r], free = true, append(free, r)
		}
	}
	Inspect(root, func(n Node) bool {
		switch n := n.(type) {
		case *Range:
			known[n] = true
		case *ColumnRef:
			note(n.Range)
		case *Row:
			note(n.Whole)
		}
		return true
	})
	return free
}

func nodes[T Node](list []T) []Node {
	all := make([]Node, len(list))
	for i, n := range list {
		all[i] = n
	}
	return all
}

func sortValues(keys []SortKey) []Node {
	all := make([]Node, len(keys))
	for i, k := range keys {
		all[i] = k.Value
	}
	return all
}

func (q *Query) parts() []Node {
	var grouping, windows Node
	if q.Grouping != nil {
		grouping = q.Grouping
	}
	if q.Windows != nil {
		windows = q.Windows
	}
	all := append(append(nodes(q.From), q.Where, grouping, q.Having, windows), nodes(q.Expansions)...)
	for _, o := range q.Outputs {
		all = append(all, o.Value)
	}
	return append(append(append(all, nodes(q.DistinctOn)...), sortValues(q.Order)...), q.Offset, q.Limit)
}

func (g *Grouping) parts() []Node {
	return append(append(nodes(g.Keys), nodes(g.Aggregates)...), g.Range)
}

func (a *Aggregate) parts() []Node {
	return append(append(nodes(a.Args), sortValues(a.Order)...), a.Filter)
}

func (w *WindowCall) parts() []Node {
	all := append(append([]Node{&w.Aggregate}, nodes(w.Partition)...), sortValues(w.Sort)...)
	return append(all, w.Frame.Start.Offset, w.Frame.End.Offset)
}

func (v *Values) parts() (all []Node) {
	for _, row := range v.Rows {
		all = append(all, nodes(row)...)
	}
	return all
}

func (c *Calls) parts() (all []Node) {
	for _, item := range c.Items {
		all = append(all, item.Value)
	}
	return all
}

func (e *Case) parts() (all []Node) {
	for _, arm := range e.Arms {
		all = append(all, arm.When, arm.Then)
	}
	return append(all, e.Else)
}

func (w *Windows) parts() []Node    { return append(nodes(w.Calls), w.Range) }
func (r *Range) parts() []Node      { return []Node{r.Source} }
func (j *Join) parts() []Node       { return []Node{j.Left, j.Right, j.On} }
func (*Relation) parts() []Node     { return nil }
func (s *SetOp) parts() []Node      { return []Node{s.Left, s.Right} }
func (w *With) parts() []Node       { return []Node{w.Query} }
func (r *Recursion) parts() []Node  { return []Node{r.Start, r.Step} }
func (*Previous) parts() []Node     { return nil }
func (u *Unread) parts() []Node     { return nodes(u.Args) }
func (*ColumnRef) parts() []Node    { return nil }
func (*Const) parts() []Node        { return nil }
func (*Frozen) parts() []Node       { return nil }
func (*Param) parts() []Node        { return nil }
func (e *Call) parts() []Node       { return nodes(e.Args) }
func (e *Cast) parts() []Node       { return []Node{e.Arg} }
func (e *Logic) parts() []Node      { return nodes(e.Args) }
func (e *Is) parts() []Node         { return []Node{e.Arg} }
func (e *Differs) parts() []Node    { return []Node{e.Equal} }
func (e *NullIf) parts() []Node     { return []Node{e.Equal} }
func (e *Coalesce) parts() []Node   { return nodes(e.Args) }
func (e *Extreme) parts() []Node    { return nodes(e.Args) }
func (e *Row) parts() []Node        { return nodes(e.Fields) }
func (e *Field) parts() []Node      { return []Node{e.Arg} }
func (e *Array) parts() []Node      { return nodes(e.Items) }
func (e *Quantified) parts() []Node { return []Node{e.Array, e.Over, e.Test} }
func (e *Subquery) parts() []Node   { return []Node{e.Query} }
