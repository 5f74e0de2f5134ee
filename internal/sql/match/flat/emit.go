package flat

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Emit returns the query of a block that has no Semi atoms. It gives nil if the joins
// cannot be put in an order, or if an output is not made of the block's keys and aggregates.
func (s *Space) Emit(b *Block) *plan.Query {
	if enclosed := s.encloseSide(b); enclosed != nil {
		return s.Emit(enclosed)
	}
	q := &plan.Query{}
	root := *b.Root
	if !b.Grouped && len(b.Computed) == 0 {
		root.Atoms, q.Expansions = s.listed(&root)
	}
	j := joiner{Space: s, local: Among(b.Root.AllAtoms())}
	from, where := j.join(&root)
	if j.failed {
		return nil
	}
	q.From, q.Where = commas(from), Clause(where)

	l := &lifter{Space: s, block: b, local: j.local, own: Among(b.Computed), lifted: map[Term]plan.Expr{}}
	q.Grouping = l.grouping()
	q.Windows = l.windows()
	top := b.MapTop(l.lift)
	if l.failed {
		return nil
	}
	q.Having, q.Outputs, q.Distinct, q.DistinctOn = Clause(top.Having), top.Outputs, top.Distinct, top.DistinctOn
	if len(q.Outputs) == 0 && q.DistinctOn != nil { // SQL has no way to write that
		q.Outputs = []plan.Output{{Name: "one", Value: Integer("1")}}
	}
	q.Order, q.Offset, q.Limit, q.WithTies = top.Order, top.Offset, top.Limit, top.WithTies
	return q
}

// encloseSide returns a block with a subquery for a side of a full join whose filter has no other place, or nil if
// there is none.
func (s *Space) encloseSide(original *Block) *Block {
	if !slices.ContainsFunc(original.Root.Zones(), func(z *Zone) bool { return z.Twin != nil }) {
		return nil
	}
	b := original.Clone()
	j := joiner{Space: s, local: Among(b.Root.AllAtoms())}
	for _, full := range slices.Backward(Keep(b.Root.Zones(), func(z *Zone) bool { return z.Twin != nil })) {
		for _, side := range []*Zone{full, full.Twin} {
			tree, conds := j.join(side)
			if last, ok := tree.(*plan.Join); len(conds) == 0 || ok && last.Kind == plan.Inner {
				continue
			}
			inside, q := side.Holds(), &plan.Query{From: commas(tree), Where: Clause(conds)}
			r, moved := Over("t", nil, q), map[plan.ColumnRef]plan.Expr{}
			side.Atoms, side.Conds, side.Optional = []*plan.Range{r}, nil, nil
			for _, e := range s.Exprs(b) {
				for _, c := range s.Columns(e) {
					if inside(c.Range) && moved[*c] == nil {
						moved[*c] = Column(r, len(q.Outputs))
						q.Outputs = append(q.Outputs,
							plan.Output{Name: strings.Trim(c.Range.Columns[c.Index].Name, "\x00"), Value: c})
					}
				}
			}
			r.Columns = q.Columns()
			return s.Substitute(b, nil, func(e plan.Expr) plan.Expr {
				if c, ok := e.(*plan.ColumnRef); ok {
					return moved[*c]
				}
				return nil
			})
		}
	}
	return nil
}

// listed parts the atoms of a root zone into those of the FROM list and the set-returning calls of the select list.
func (s *Space) listed(z *Zone) (from, calls []*plan.Range) {
	calls = Keep(z.Atoms, func(atom *plan.Range) bool { return s.origins[atom].Listed })
	isCall := Among(calls)
	for _, inner := range z.Zones() {
		if slices.ContainsFunc(inner.Conds, func(c plan.Expr) bool { return s.Mentions(c, isCall) }) {
			return z.Atoms, nil
		}
	}
	return Keep(z.Atoms, func(atom *plan.Range) bool { return !isCall(atom) }), calls
}

// commas writes the last cross joins of a FROM list as items of their own.
func commas(item plan.From) []plan.From {
	if j, ok := item.(*plan.Join); ok && j.Kind == plan.Inner && j.On == nil {
		return append(commas(j.Left), j.Right)
	} else if item == nil {
		return nil
	}
	return []plan.From{item}
}

// joiner writes zones as trees of joins.
type joiner struct {
	*Space
	local  func(*plan.Range) bool
	failed bool
}

// join returns the joins of a zone, and those of its conditions that none of them tests.
func (j *joiner) join(z *Zone) (tree plan.From, rest []plan.Expr) {
	inside, placed := z.Holds(), map[*plan.Range]bool{}
	waiting := func(r *plan.Range) bool { return inside(r) && !placed[r] }
	atoms, optional := slices.Clone(z.Atoms), z.Optional
	rest = slices.Clone(z.Conds)
	inner := func(item plan.From, added []*plan.Range) {
		isNew := Among(added)
		for _, r := range added {
			placed[r] = true
		}
		if tree == nil {
			tree = item
			return
		}
		links := func(c plan.Expr) bool {
			return j.Mentions(c, isNew) && j.Mentions(c, func(r *plan.Range) bool { return placed[r] && !isNew(r) }) &&
				!j.Mentions(c, func(r *plan.Range) bool { return j.local(r) && !placed[r] })
		}
		on := Keep(rest, links)
		tree, rest = joined(plan.Inner, tree, item, on), slices.DeleteFunc(rest, links)
	}
	for len(atoms)+len(optional) > 0 {
		if at := j.next(atoms, rest, placed, waiting); at >= 0 {
			inner(atoms[at], atoms[at:at+1])
			atoms = slices.Delete(atoms, at, at+1)
			continue
		}
		if len(optional) == 0 || tree == nil && optional[0].Twin == nil {
			j.failed = true
			return nil, nil
		}
		o := optional[0]
		optional = optional[1:]
		side, on := j.join(o)
		if o.Twin != nil {
			other, filters := j.join(o.Twin)
			inner(joined(plan.Full, j.filtered(side, on), j.filtered(other, filters), o.On),
				slices.Concat(o.AllAtoms(), o.Twin.AllAtoms()))
			continue
		}
		tree = joined(plan.Left, tree, side, on)
		for _, r := range o.AllAtoms() {
			placed[r] = true
		}
	}
	j.failed = j.failed || tree == nil && len(z.Optional) > 0
	return tree, rest
}

// filtered adds conditions to the last join of a side of a full join, which has no other place for them.
func (j *joiner) filtered(side plan.From, conds []plan.Expr) plan.From {
	if last, ok := side.(*plan.Join); ok && last.Kind == plan.Inner {
		return joined(plan.Inner, last.Left, last.Right, append(Conjuncts(last.On), conds...))
	}
	j.failed = j.failed || len(conds) > 0
	return side
}

// next picks an atom whose source is ready, if possible one that a condition links to those placed.
func (j *joiner) next(
	atoms []*plan.Range, conds []plan.Expr, placed map[*plan.Range]bool, waiting func(*plan.Range) bool,
) int {
	ready := func(atom *plan.Range) bool {
		return !slices.ContainsFunc(j.FreeColumns(atom.Source), func(c *plan.ColumnRef) bool {
			return waiting(c.Range)
		})
	}
	near := map[*plan.Range]bool{}
	for _, cond := range conds {
		j.Meter.Charge(stepsPerNode)
		if j.Mentions(cond, func(r *plan.Range) bool { return placed[r] }) {
			for _, c := range j.Columns(cond) {
				near[c.Range] = true
			}
		}
	}
	if at := slices.IndexFunc(atoms, func(atom *plan.Range) bool { return near[atom] && ready(atom) }); at >= 0 {
		return at
	}
	return slices.IndexFunc(atoms, ready)
}

func joined(kind plan.JoinKind, left, right plan.From, on []plan.Expr) *plan.Join {
	j := &plan.Join{Kind: kind, Left: left, Right: right, On: Clause(on)}
	if j.On == nil && kind != plan.Inner {
		j.On = Boolean(true)
	}
	return j
}

// lifter rewrites the expressions that come after the grouping over the ranges of the grouping and of the windows.
type lifter struct {
	*Space
	block      *Block
	local, own func(*plan.Range) bool
	lifted     map[Term]plan.Expr
	failed     bool
}

func (l *lifter) lift(e plan.Expr) plan.Expr {
	if len(l.lifted) == 0 && !l.block.Grouped {
		return e
	}
	ours := func(c *plan.ColumnRef) bool { return l.local(c.Range) || l.own(c.Range) }
	return l.Mapper(func(part plan.Expr) plan.Expr {
		columns := l.Columns(part)
		if len(columns) == 0 && l.block.Sets == nil || len(columns) > 0 && !slices.ContainsFunc(columns, ours) {
			return nil
		}
		if found := l.lifted[l.Term(part)]; found != nil && found.Type().Same(part.Type()) {
			return found
		} else if found != nil && Bare(part) == part {
			return As(found, part.Type())
		}
		if _, ok := part.(*plan.ColumnRef); ok && l.block.Grouped {
			l.failed = true
		}
		return nil
	}).Expr(e)
}

// add gives a range a column for an expression, and reports whether the expression is new.
func (l *lifter) add(r *plan.Range, e plan.Expr) bool {
	t := l.Term(e)
	if l.lifted[t] != nil {
		return false
	}
	l.lifted[t] = Column(r, len(r.Columns))
	r.Columns = append(r.Columns, types.Field{Type: e.Type()})
	return true
}

func (l *lifter) grouping() *plan.Grouping {
	b := l.block
	if !b.Grouped {
		return nil
	}
	g := &plan.Grouping{Range: &plan.Range{}}
	place := func(key plan.Expr) int {
		column, ok := l.lifted[l.Term(key)].(*plan.ColumnRef)
		l.failed = l.failed || !ok
		if !ok {
			return 0
		}
		return column.Index
	}
	g.Keys = Keep(b.Keys, func(key plan.Expr) bool { return l.add(g.Range, key) })
	g.Sets = Map(b.Sets, func(set []int) []int { return Map(set, func(i int) int { return place(b.Keys[i]) }) })
	for _, total := range l.Totals(b) {
		if l.add(g.Range, total) {
			g.Aggregates = append(g.Aggregates, l.Meaning(total).Total)
		}
	}
	for _, r := range b.Computed {
		if mask := l.computed[r].Mask; mask != nil && l.add(g.Range, first(r)) {
			g.Masks = append(g.Masks, Map(mask, place))
		}
	}
	return g
}

func (l *lifter) windows() *plan.Windows {
	calls := l.Windows(l.block)
	if len(calls) == 0 {
		return nil
	}
	w := &plan.Windows{Range: &plan.Range{}}
	for _, call := range calls {
		if l.add(w.Range, call) {
			w.Calls = append(w.Calls, l.Meaning(call).Map(l.lift).Window)
		}
	}
	return w
}
