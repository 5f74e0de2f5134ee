package abstract

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// semijoin is EXISTS over a plain query that is tied to the outer one by equalities alone.
type semijoin struct {
	rows         *plan.Query // without those equalities
	inner, outer []plan.Expr
	equalities   []*plan.Call
}

func semijoinOf(e plan.Expr) (s semijoin, ok bool) {
	exists, ok := e.(*plan.Subquery)
	if !ok || exists.Kind != plan.Exists || !isPlain(exists.Query) {
		return s, false
	}
	own := rangesOf(exists.Query, false)
	isOwn := func(r *plan.Range) bool { return slices.Contains(own, r) }
	isOuter := func(e plan.Expr) bool {
		return slices.ContainsFunc(plan.FreeRanges(e), func(r *plan.Range) bool { return !isOwn(r) })
	}
	s.rows = &plan.Query{From: exists.Query.From}
	for _, test := range conjuncts(exists.Query.Where) {
		if !isOuter(test) {
			s.rows.Where = allOf(s.rows.Where, test)
			continue
		}
		equality, ok := test.(*plan.Call)
		if !ok || !equality.Func.Is("=") {
			return s, false
		}
		outer, inner := equality.Args[0], equality.Args[1]
		if isOuter(inner) {
			outer, inner = inner, outer
		}
		if isOuter(inner) || slices.ContainsFunc(plan.FreeRanges(outer), isOwn) {
			return s, false
		}
		s.inner, s.outer, s.equalities = append(s.inner, inner), append(s.outer, outer), append(s.equalities, equality)
	}
	return s, len(s.outer) > 0 && len(plan.FreeRanges(s.rows)) == 0
}

// shortened writes ON as USING, and EXISTS as IN where there is one equality and NULL is as good as false.
func shortened(q *plan.Query) *plan.Query {
	q = new(plan.Mapper).Query(q)
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Query:
			n.Where = asMembership(n.Where)
		case *plan.Join:
			n.Using = sharedNames(n)
		case *plan.Case:
			for i, arm := range n.Arms {
				n.Arms[i].When = asMembership(arm.When)
			}
		}
		return true
	})
	return q
}

func asMembership(e plan.Expr) plan.Expr {
	if l, ok := e.(*plan.Logic); ok && l.Op != plan.Not {
		changed := &plan.Logic{Op: l.Op, Spelling: l.Spelling}
		for _, arg := range l.Args {
			changed.Args = append(changed.Args, asMembership(arg))
		}
		return changed
	}
	s, ok := semijoinOf(e)
	if !ok || len(s.outer) != 1 || !s.outer[0].Type().Same(s.inner[0].Type()) {
		return e
	}
	s.rows.Outputs = []plan.Output{{Name: freshName(s.inner[0], s.rows), Value: s.inner[0]}}
	over := &plan.Range{Columns: s.rows.Columns(), Source: s.rows}
	test := *s.equalities[0]
	test.Args = []plan.Expr{s.outer[0], columnsOf(over)[0]}
	return &plan.Quantified{Over: over, Test: &test}
}

// withDifferences guesses that each NOT EXISTS at the top of a query is an EXCEPT. The guess is right if what ties the
// two is a key, and if columns of the same name agree then. What all the arms of a UNION take away is taken away once.
func withDifferences(q *plan.Query) *plan.Query {
	if s := setOperation(q); s != nil && s.Kind == plan.Union {
		left, right := withDifferences(s.Left), withDifferences(s.Right)
		l, r := setOperation(left), setOperation(right)
		if l != nil && r != nil && l.Kind == plan.Except && r.Kind == plan.Except && plan.Equal(l.Right, r.Right) {
			both := combined(&plan.SetOp{Kind: plan.Union, Left: l.Left, Right: r.Left})
			return combined(&plan.SetOp{Kind: plan.Except, Left: both, Right: l.Right})
		}
		return combined(&plan.SetOp{Kind: plan.Union, Left: left, Right: right})
	}
	if !isPlain(q) {
		return q
	}
	kept := *q
	kept.Where = nil
	result := &kept
	for _, test := range conjuncts(q.Where) {
		if taken := subtrahend(q, test); taken != nil {
			result = combined(&plan.SetOp{Kind: plan.Except, Left: result, Right: taken})
		} else {
			kept.Where = allOf(kept.Where, test)
		}
	}
	return result
}

// subtrahend returns the rows that a NOT EXISTS takes from a query, or nil if it has not the columns.
func subtrahend(q *plan.Query, test plan.Expr) *plan.Query {
	not, ok := test.(*plan.Logic)
	if !ok || not.Op != plan.Not {
		return nil
	}
	s, ok := semijoinOf(not.Args[0])
	if !ok {
		return nil
	}
	tied := 0
	for _, o := range q.Outputs {
		own := namesake(o.Value, s.rows)
		if i := slices.IndexFunc(s.outer, func(e plan.Expr) bool { return plan.Equal(e, o.Value) }); i >= 0 {
			own, tied = s.inner[i], tied+1
		}
		if own == nil || !own.Type().Same(o.Value.Type()) {
			return nil
		}
		s.rows.Outputs = append(s.rows.Outputs, plan.Output{Name: freshName(own, s.rows), Value: own})
	}
	if tied < len(s.outer) {
		return nil
	}
	return s.rows
}

// namesake returns the column of a query's FROM list that has the name of another, or nil.
func namesake(e plan.Expr, q *plan.Query) plan.Expr {
	column, ok := e.(*plan.ColumnRef)
	if !ok {
		return nil
	}
	for _, r := range rangesOf(q, false) {
		for i, c := range r.Columns {
			if c.Name == column.Range.Columns[column.Index].Name {
				return &plan.ColumnRef{Range: r, Index: i}
			}
		}
	}
	return nil
}

// withPlainEqualities guesses that no join must match NULL with NULL.
// The writer cannot tell that a function's result is never NULL.
func (a *abstraction) withPlainEqualities(q *plan.Query) *plan.Query {
	m := &plan.Mapper{}
	m.Replace = func(e plan.Expr) plan.Expr {
		var sides []plan.Expr
		switch e := e.(type) {
		case *plan.Call:
			for _, arg := range e.Args {
				if array, ok := arg.(*plan.Array); ok && e.Func.Is("=") {
					sides = append(sides, array.Items...)
				}
			}
		case *plan.Logic:
			if len(e.Args) == 0 || e.Op != plan.Not {
				return nil
			}
			if differs, ok := e.Args[0].(*plan.Differs); ok {
				sides = differs.Equal.Args
			}
		}
		if len(sides) != 2 {
			return nil
		}
		equality, err := a.typer.Operator(plan.Name{Name: "="}, m.Expr(sides[0]), m.Expr(sides[1]))
		if err != nil {
			return nil
		}
		return equality
	}
	return m.Query(q)
}

// sharedNames returns the names for a USING that means a join's condition, or nil.
// It turns the equalities to read left to right.
func sharedNames(j *plan.Join) (names []string) {
	left, right := ranges(j.Left, false), ranges(j.Right, false)
	if j.Kind != plan.Inner || len(left) != 1 || len(right) != 1 {
		return nil
	}
	for _, test := range conjuncts(j.On) {
		c, ok := test.(*plan.Call)
		if !ok || !c.Func.Is("=") {
			return nil
		}
		x, xOK := c.Args[0].(*plan.ColumnRef)
		y, yOK := c.Args[1].(*plan.ColumnRef)
		if !xOK || !yOK || x.Range.Columns[x.Index].Name != y.Range.Columns[y.Index].Name {
			return nil
		}
		if x.Range == right[0] {
			x, y = y, x
		}
		if x.Range != left[0] || y.Range != right[0] {
			return nil
		}
		c.Args, names = []plan.Expr{x, y}, append(names, x.Range.Columns[x.Index].Name)
	}
	return names
}
