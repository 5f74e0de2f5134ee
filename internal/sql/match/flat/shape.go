package flat

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// shape names a source up to spelling. Two sources with one body have the same rows, but may show
// other columns of them.
type shape struct {
	body    Term
	columns []Term // nil if the columns are told by their positions
}

// binder names a range that a subquery binds, in a way that is the same for all subqueries of that shape.
// Its level is above that of every outer range which the subquery mentions.
type binder struct {
	name  Term
	level int
}

func (s *Space) nameOf(r *plan.Range) Term {
	if b, ok := s.binders[r]; ok {
		return b.name
	}
	return s.intern(label{node: r}, nil)
}

func (s *Space) bind(ranges []*plan.Range, within plan.Node) {
	level := 1
	for _, c := range s.FreeColumns(within) {
		level = max(level, s.binders[c.Range].level+1)
	}
	for i, r := range ranges {
		s.binders[r] = binder{s.tuple("bound " + strconv.Itoa(level) + " " + strconv.Itoa(i)), level}
	}
}

func (s *Space) columnTerm(c *plan.ColumnRef) Term {
	if computed := s.computed[c.Range]; computed != nil {
		return s.computedTerm(computed)
	}
	t, ok := s.byColumn[*c]
	if !ok {
		t = s.tuple("column", s.nameOf(c.Range), s.ColumnName(c.Range, c.Index))
		s.byColumn[*c] = t
	}
	return t
}

// ColumnName tells a column from the others of its range. It is the same for
// the columns of two atoms with the same Body that have the same values.
func (s *Space) ColumnName(r *plan.Range, index int) Term {
	if index == Width(r) {
		return s.tuple(markName)
	}
	if _, isAtom := s.origins[r]; isAtom {
		if columns := s.shapeOf(r.Source).columns; columns != nil {
			return columns[index]
		}
	}
	return s.tuple(strconv.Itoa(index))
}

// Body names the rows of a source, whichever of their columns it shows.
func (s *Space) Body(source plan.Source) Term { return s.shapeOf(source).body }

// Kind is the Body of an atom's source if that mentions no other row. All the other sources of one sort share a kind.
func (s *Space) Kind(atom *plan.Range) Term {
	if _, ok := atom.Source.(*plan.Relation); ok || len(s.FreeColumns(atom.Source)) == 0 {
		return s.Body(atom.Source)
	}
	return s.tuple(fmt.Sprintf("lateral %T", atom.Source))
}

func (s *Space) shapeOf(source plan.Source) shape {
	sh, ok := s.shapes[source]
	if !ok {
		sh = s.newShape(source)
		s.shapes[source] = sh
	}
	return sh
}

// Rows names a source with its columns.
func (s *Space) Rows(source plan.Source) Term {
	sh := s.shapeOf(source)
	return s.tuple("rows", sh.body, s.tuple("columns", sh.columns...))
}

func (s *Space) newShape(source plan.Source) shape {
	switch source := source.(type) {
	case *plan.Query:
		return s.queryShape(source)
	case *plan.With:
		return s.shapeOf(source.Query)
	case *plan.SetOp:
		return s.setShape(source)
	case *plan.Values:
		return shape{body: s.bag("values", Map(source.Rows, func(row []plan.Expr) Term {
			return s.tuple("row", s.Terms(row)...)
		})...)}
	case *plan.Calls:
		items := Map(source.Items, func(item plan.CallItem) Term {
			return s.tuple(strconv.FormatBool(item.Spread), s.Term(item.Value))
		})
		return shape{body: s.tuple("calls", items...)}
	case *plan.Recursion:
		return shape{
			body: s.tuple("recursion "+strconv.FormatBool(source.All), s.Rows(source.Start), s.Rows(source.Step)),
		}
	case *plan.Previous:
		return shape{body: s.tuple("previous")}
	case *plan.Unread:
		if source.Template != "" {
			return shape{body: s.tuple("unread "+source.Template, s.Terms(source.Args)...)}
		}
	}
	return shape{body: s.intern(label{node: source}, nil)}
}

func (s *Space) queryShape(q *plan.Query) shape {
	b := s.Flatten(q)
	atoms := b.Root.AllAtoms()
	slices.SortStableFunc(atoms, func(x, y *plan.Range) int { return int(s.Kind(x) - s.Kind(y)) })
	s.bind(atoms, q)
	columns := s.Terms(b.Values())
	grouping := s.bag("group "+strconv.FormatBool(b.Grouped),
		slices.Compact(slices.Sorted(slices.Values(s.Terms(b.Keys))))...)
	sets := Map(b.Sets, func(set []int) Term {
		return s.bag("set", Map(set, func(i int) Term { return s.Term(b.Keys[i]) })...)
	})
	if b.Distinct && !b.Grouped && len(b.Computed) == 0 {
		grouping = s.bag("group true", slices.Compact(slices.Sorted(slices.Values(columns)))...)
	} else if b.Distinct {
		grouping = s.tuple("distinct", grouping, s.bag("columns", columns...))
	}
	parts := []Term{s.zoneTerm(b.Root), grouping, s.bag("sets", sets...), s.Term(And(b.Having...))}
	if b.Paged() || b.DistinctOn != nil {
		parts = append(parts, s.bag("on", s.Terms(b.DistinctOn)...), s.orderTerm(b.Order), s.Term(b.Offset),
			s.Term(b.Limit))
	}
	return shape{s.tuple("select "+strconv.FormatBool(b.WithTies), parts...), columns}
}

func (s *Space) zoneTerm(z *Zone) Term {
	if z == nil {
		return 0
	}
	atoms := Map(z.Atoms, func(atom *plan.Range) Term { return s.tuple("in", s.nameOf(atom), s.Body(atom.Source)) })
	return s.tuple("zone", s.bag("atoms", atoms...), s.Term(And(z.Conds...)),
		s.bag("optional", Map(z.Optional, s.zoneTerm)...), s.zoneTerm(z.Twin), s.Term(And(z.On...)))
}

// Arms returns the queries that a set operation joins, with those of like operations just inside it.
func Arms(op *plan.SetOp) (arms []*plan.Query) {
	for _, side := range []*plan.Query{op.Left, op.Right} {
		inner := SetOpOf(side)
		if inner != nil && op.Kind != plan.Except && inner.Kind == op.Kind && (inner.All == op.All || !op.All) {
			arms = append(arms, Arms(inner)...)
		} else {
			arms = append(arms, side)
		}
	}
	return arms
}

// SetOpOf returns the set operation that a query is, or nil.
func SetOpOf(q *plan.Query) *plan.SetOp {
	if r := WholeOf(q); r != nil {
		op, _ := r.Source.(*plan.SetOp)
		return op
	}
	return nil
}

// WholeOf returns the range whose rows a query selects as they are, or nil.
func WholeOf(q *plan.Query) *plan.Range {
	if len(q.From) != 1 || !plain(q) || q.Where != nil || q.Order != nil || q.Expansions != nil {
		return nil
	}
	r, ok := q.From[0].(*plan.Range)
	if !ok || Width(r) != len(q.Outputs) {
		return nil
	}
	for i, o := range q.Outputs {
		if c, ok := o.Value.(*plan.ColumnRef); !ok || c.Range != r || c.Index != i {
			return nil
		}
	}
	return r
}

func (s *Space) setShape(op *plan.SetOp) shape {
	arms := Map(Arms(op), func(q *plan.Query) shape { return s.shapeOf(q) })
	if op.Kind != plan.Except {
		slices.SortStableFunc(arms, func(x, y shape) int { return int(x.body - y.body) })
	}
	columns := make([]Term, len(op.Left.Outputs))
	for i := range columns {
		columns[i] = s.tuple("arms", Map(arms, func(arm shape) Term { return arm.columns[i] })...)
	}
	parts := Map(arms, func(arm shape) Term { return arm.body })
	if op.Kind != plan.Union || !op.All {
		parts = append(parts, s.bag("columns", columns...))
	}
	return shape{s.tuple(fmt.Sprint("set ", op.Kind, op.All), parts...), columns}
}

func (s *Space) subqueryTerm(e *plan.Subquery) Term {
	if e.Kind == plan.Exists {
		return s.tuple("exists", s.Body(e.Query))
	}
	return s.tuple("subquery "+strconv.Itoa(int(e.Kind)), s.Rows(e.Query))
}

func (s *Space) quantifiedTerm(e *plan.Quantified) Term {
	s.bind([]*plan.Range{e.Over}, e)
	over, test := s.Term(e.Array), s.Term(e.Test)
	if e.Array == nil {
		over = s.Rows(e.Over.Source)
	}
	if e.All {
		return s.Negated(s.tuple("any", over, s.Negated(test)))
	}
	return s.tuple("any", over, test)
}
