package flat

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// flattener makes the block of one query.
type flattener struct {
	*Space
	query   *plan.Query
	columns map[*plan.Range][]plan.Expr // what the columns of the query's ranges have become
	atoms   map[*plan.Range]*plan.Range
	merged  []*plan.Range // the ranges that were merged, in order
	whole   map[*plan.Range]bool
}

// Flatten returns the block of a query, with atoms that no other block has.
func (s *Space) Flatten(q *plan.Query) *Block {
	if len(q.Expansions) > 0 && (q.Grouping != nil || q.Windows != nil) {
		q = s.expandLater(q)
	}
	f := &flattener{Space: s, query: q, columns: map[*plan.Range][]plan.Expr{}, atoms: map[*plan.Range]*plan.Range{}}
	f.findWholeRows()
	b := f.continued()
	if b == nil {
		b = &Block{Root: &Zone{}}
		for _, item := range q.From {
			f.add(b.Root, item, false)
		}
	}
	f.filter(b, q.Where)
	f.group(b)
	f.filter(b, q.Having)
	f.finish(b)
	s.Prune(b)
	Tighten(b.Root)
	return b
}

// findWholeRows notes the ranges that are used as records with no named type. Only a range can give such a record its
// field names.
func (f *flattener) findWholeRows() {
	f.whole = map[*plan.Range]bool{}
	plan.Inspect(f.query, func(n plan.Node) bool {
		f.Meter.Charge(stepsPerNode)
		if row, ok := n.(*plan.Row); ok && row.Whole != nil && row.Result.Name == "" {
			f.whole[row.Whole] = true
		}
		_, shared := n.(*plan.With)
		return !shared
	})
}

func (f *flattener) mapper() *plan.Mapper {
	var m *plan.Mapper
	m = f.Mapper(func(e plan.Expr) plan.Expr {
		switch e := e.(type) {
		case *plan.ColumnRef:
			if columns, ok := f.columns[e.Range]; ok {
				if e.Index == len(columns) { // the mark of an atom that is now merged
					return Boolean(true)
				}
				return columns[e.Index]
			}
		case *plan.Row:
			if _, ok := f.columns[e.Whole]; ok {
				return &plan.Row{Fields: m.Exprs(e.Fields), Result: e.Result, Whole: f.atoms[e.Whole]}
			}
		}
		return nil
	})
	return m
}

func (f *flattener) expr(e plan.Expr) plan.Expr { return f.mapper().Expr(e) }

// source returns a range's source over the new atoms, with a view's query in place of the view.
func (f *flattener) source(r *plan.Range) (plan.Source, Origin) {
	origin := f.origins[r]
	origin.Whole = f.whole[r]
	if view, ok := r.Source.(*plan.Relation); ok && view.Query != nil {
		origin.View = view
		return view.Query, origin
	}
	if len(f.columns) == 0 || !slices.ContainsFunc(f.FreeColumns(r.Source), f.owns) {
		return r.Source, origin
	}
	return MapSource(f.mapper(), r.Source), origin
}

func (f *flattener) owns(c *plan.ColumnRef) bool { return f.columns[c.Range] != nil }

// QueryOf returns the query of a subquery or of a WITH, and nil for another source.
func QueryOf(source plan.Source) *plan.Query {
	if with, ok := source.(*plan.With); ok {
		return with.Query
	}
	q, _ := source.(*plan.Query)
	return q
}

// continued returns the block of the only item of the FROM list, if the query can be read as further clauses of it.
func (f *flattener) continued() *Block {
	q := f.query
	if len(q.From) != 1 || q.Grouping != nil || len(q.Expansions) > 0 {
		return nil
	}
	r, ok := q.From[0].(*plan.Range)
	if !ok || f.whole[r] {
		return nil
	}
	source, origin := f.source(r)
	inner := QueryOf(source)
	if inner == nil {
		return nil
	}
	b := f.Flatten(inner)
	takesRows := q.Where == nil && q.Windows == nil
	projects := takesRows && !q.Distinct && q.DistinctOn == nil && q.Order == nil && q.Limit == nil && q.Offset == nil
	windows, picks := len(f.Windows(b)) > 0, b.Paged() || b.DistinctOn != nil
	switch {
	case windows && !takesRows, picks && !projects, b.Distinct && (b.Grouped || windows || picks):
		return &Block{Root: &Zone{Atoms: []*plan.Range{f.atom(r, source, origin)}}}
	case b.Distinct:
		b.Distinct, b.Grouped, b.Keys = false, true, b.Values()
	}
	if !picks {
		b.Order = nil
	}
	f.columns[r] = b.Values()
	return b
}

func (f *flattener) atom(r *plan.Range, source plan.Source, origin Origin) *plan.Range {
	atom := f.NewAtom(r.Alias, r.Columns, source, origin)
	f.atoms[r], f.columns[r] = atom, append(AllColumns(atom), Mark(atom))
	return atom
}

// add puts an item of a FROM list into a zone. Optional says that some outer join may pad the zone.
func (f *flattener) add(z *Zone, item plan.From, optional bool) {
	f.Meter.Charge(stepsPerNode)
	j, ok := item.(*plan.Join)
	if !ok {
		f.addRange(z, item.(*plan.Range), optional)
		return
	}
	left, right := z, z
	if j.Kind == plan.Right || j.Kind == plan.Full {
		left = &Zone{}
	}
	if j.Kind == plan.Left || j.Kind == plan.Full {
		right = &Zone{}
	}
	start := len(f.merged)
	f.add(left, j.Left, optional || left != z)
	middle := len(f.merged)
	f.add(right, j.Right, optional || right != z)
	on := Conjuncts(f.expr(j.On))
	switch j.Kind {
	case plan.Inner:
		z.Conds = append(z.Conds, on...)
	case plan.Left:
		right.Conds, z.Optional = append(right.Conds, on...), append(z.Optional, right)
	case plan.Right:
		left.Conds, z.Optional = append(left.Conds, on...), append(z.Optional, left)
	case plan.Full:
		left.Twin, left.On, z.Optional = right, on, append(z.Optional, left)
	}
	if left != z {
		f.pad(left, f.merged[start:middle])
	}
	if right != z {
		f.pad(right, f.merged[middle:])
	}
}

// pad makes the columns of merged subqueries NULL where their zone is padded.
func (f *flattener) pad(z *Zone, merged []*plan.Range) {
	if len(merged) == 0 {
		return
	}
	inside := z.Holds()
	for _, r := range merged {
		f.columns[r] = Map(f.columns[r], func(e plan.Expr) plan.Expr {
			if Strict(e, inside) {
				return e
			}
			return &plan.Case{Arms: []plan.Arm{{When: z.Present(), Then: e}}, Else: Null(e.Type()), Result: e.Type()}
		})
	}
}

func (f *flattener) addRange(z *Zone, r *plan.Range, optional bool) {
	source, origin := f.source(r)
	// The order of a subquery is kept for an aggregate that may see it.
	if q := QueryOf(source); q != nil && plain(q) && !origin.Whole &&
		(q.Order == nil || origin.View != nil || f.query.Grouping == nil) {
		b := f.Flatten(q)
		if f.Plain(b) && (!optional || len(b.Root.AllAtoms()) > 0) {
			z.Absorb(b.Root)
			for _, atom := range b.Root.Atoms {
				inner := f.origins[atom]
				inner.Listed = false
				f.origins[atom] = inner
			}
			f.columns[r], f.merged = b.Values(), append(f.merged, r)
			return
		}
	}
	z.Atoms = append(z.Atoms, f.atom(r, source, origin))
}

func plain(q *plan.Query) bool {
	return q.Grouping == nil && q.Windows == nil && !q.Distinct && q.DistinctOn == nil && q.Limit == nil &&
		q.Offset == nil
}

// Plain reports whether a block only joins, filters, projects and perhaps sorts.
func (s *Space) Plain(b *Block) bool {
	return !b.Grouped && len(b.Computed) == 0 && !b.Distinct && b.DistinctOn == nil && !b.Paged()
}

// filter adds conditions. One that only reads the keys of the groups applies before the grouping.
func (f *flattener) filter(b *Block, cond plan.Expr) {
	computed := Among(b.Computed)
	for _, c := range Conjuncts(f.expr(cond)) {
		if b.Grouped && (b.Sets != nil || len(b.Keys) == 0 || f.Mentions(c, computed)) {
			b.Having = append(b.Having, c)
		} else {
			b.Root.Conds = append(b.Root.Conds, c)
		}
	}
}

func (f *flattener) compute(b *Block, c Computed) plan.Expr {
	column := f.Compute(c)
	b.Computed = append(b.Computed, column.Range)
	return column
}

func (f *flattener) group(b *Block) {
	g := f.query.Grouping
	if g == nil {
		return
	}
	b.Grouped, b.Keys, b.Sets = true, Map(g.Keys, f.expr), g.Sets
	if len(g.Sets) == 1 && len(g.Sets[0]) == len(g.Keys) {
		b.Sets = nil
	}
	columns := slices.Clone(b.Keys)
	for _, a := range g.Aggregates {
		columns = append(columns, f.compute(b, Computed{Total: a}.Map(f.expr)))
	}
	for _, mask := range g.Masks {
		columns = append(columns, f.compute(b, Computed{Mask: Map(mask, func(i int) plan.Expr { return b.Keys[i] })}))
	}
	f.columns[g.Range] = columns
}

// finish adds the parts that come after HAVING.
func (f *flattener) finish(b *Block) {
	q := f.query
	if q.Windows != nil {
		f.columns[q.Windows.Range] = Map(q.Windows.Calls, func(w *plan.WindowCall) plan.Expr {
			return f.compute(b, Computed{Window: w}.Map(f.expr))
		})
	}
	for _, r := range q.Expansions {
		source, _ := f.source(r)
		b.Root.Atoms = append(b.Root.Atoms, f.atom(r, source, Origin{Listed: true}))
	}
	b.Outputs = Map(q.Outputs, func(o plan.Output) plan.Output {
		return plan.Output{Name: o.Name, Value: f.expr(o.Value)}
	})
	if !b.Paged() && b.DistinctOn == nil {
		b.Distinct, b.DistinctOn, b.Order = q.Distinct, Map(q.DistinctOn, f.expr), MapOrder(q.Order, f.expr)
		b.Offset, b.Limit, b.WithTies = f.expr(q.Offset), f.expr(q.Limit), q.WithTies
	}
}

// expandLater moves a query's grouping and windows into a subquery, and leaves its set-returning calls outside.
func (s *Space) expandLater(q *plan.Query) *plan.Query {
	inner := &plan.Query{From: q.From, Where: q.Where, Grouping: q.Grouping, Having: q.Having, Windows: q.Windows}
	r := &plan.Range{Alias: "t", Source: inner}
	outer := *q
	outer.From, outer.Where, outer.Grouping, outer.Having, outer.Windows = nil, nil, nil, nil, nil
	around := Among(plan.FreeRanges(q))
	moved := map[plan.ColumnRef]plan.Expr{}
	for _, c := range s.FreeColumns(&outer) {
		if !around(c.Range) {
			name := "c" + strconv.Itoa(len(r.Columns)+1)
			moved[*c] = Column(r, len(r.Columns))
			inner.Outputs = append(inner.Outputs, plan.Output{Name: name, Value: c})
			r.Columns = append(r.Columns, types.Field{Name: name, Type: c.Type()})
		}
	}
	result := s.Mapper(func(e plan.Expr) plan.Expr {
		if c, ok := e.(*plan.ColumnRef); ok {
			return moved[*c]
		}
		return nil
	}).Query(&outer)
	result.From = []plan.From{r}
	return result
}
