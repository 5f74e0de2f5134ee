package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// offer is an expression of the rewriting, and what it means in terms of the goal.
type offer struct{ meaning, column plan.Expr }

// scope writes expressions of the goal over some offers. Its methods give nil for what cannot be written so.
type scope struct {
	*assembly
	zone   *flat.Zone
	facts  *logic.Facts
	offers []offer
	// computed writes a computed column that is not offered. It is nil before the grouping.
	computed func(plan.Expr) plan.Expr
	// grouped says that the offers are the keys of new groups, so that no other column of a use may be read.
	grouped bool

	byTerm, byClass map[flat.Term]plan.Expr
	written         map[plan.Expr]plan.Expr
}

func (a *assembly) newScope(z *flat.Zone, facts *logic.Facts, offers []offer) *scope {
	s := &scope{
		assembly: a, zone: z, facts: facts, offers: offers, byTerm: map[flat.Term]plan.Expr{},
		written: map[plan.Expr]plan.Expr{},
	}
	for _, o := range slices.Backward(offers) {
		s.byTerm[a.Term(o.meaning)] = o.column
	}
	return s
}

// assuming returns the scope of the rows that meet more conditions.
func (s *scope) assuming(conds ...plan.Expr) *scope {
	c := *s
	c.facts, c.written = s.facts.With(conds...), map[plan.Expr]plan.Expr{}
	if len(flat.Equated(conds)) > 0 {
		c.byClass = nil
	}
	return &c
}

// lookUp returns an offer of a term or of one that is equal to it.
func (s *scope) lookUp(t flat.Term) plan.Expr {
	if column := s.byTerm[t]; column != nil {
		return column
	}
	classes := s.facts.Classes()
	if s.byClass == nil {
		s.byClass = map[flat.Term]plan.Expr{}
		for _, e := range classes.Members() {
			if s.given(e) {
				s.byClass[classes.Of(e)] = e
			}
		}
		for _, o := range slices.Backward(s.offers) {
			s.byClass[classes.Of(o.meaning)] = o.column
		}
	}
	return s.byClass[classes.OfTerm(t)]
}

// value writes an expression with the same value and type.
func (s *scope) value(e plan.Expr) plan.Expr {
	written, ok := s.written[e]
	if !ok {
		s.Meter.Charge(stepsPerTry)
		s.written[e] = nil // a law that leads back here gets nothing
		written = s.newValue(e)
		s.written[e] = written
	}
	return written
}

func (s *scope) newValue(e plan.Expr) plan.Expr {
	if _, constant := e.(*plan.Const); constant || s.given(e) {
		return e
	}
	if bare := flat.Bare(e); bare != e {
		if column := s.byTerm[s.Term(e)]; column != nil && column.Type().Identical(e.Type()) {
			return column
		}
		return s.recast(e.(*plan.Cast), s.value(e.(*plan.Cast).Arg))
	}
	if written := s.offered(e); written != nil {
		return written
	}
	// a test of another column is shorter than making this one
	if is, ok := e.(*plan.Is); ok && s.offered(is.Arg) == nil {
		if written := s.nullTest(e); written != nil {
			return written
		}
	}
	if written := s.rebuilt(e); written != nil {
		return written
	}
	missing := s.missing
	for _, law := range s.valueLaws() {
		if written := flat.As(law(e), e.Type()); written != nil {
			return written
		}
	}
	s.missing = missing
	return nil
}

// recast applies a cast that keeps values to a new operand, and drops a cast that this one undoes.
func (s *scope) recast(cast *plan.Cast, arg plan.Expr) plan.Expr {
	if arg == nil {
		return nil
	} else if sum := s.uncast(arg); sum != arg && sum.Type().Identical(cast.Result) {
		return sum
	}
	c := *cast
	c.Arg = arg
	return &c
}

// uncast drops the cast that narrows a sum of whole numbers, for a place that only needs its value.
func (m *matcher) uncast(e plan.Expr) plan.Expr {
	if cast, ok := e.(*plan.Cast); ok && cast.Result.Is("int8") && m.integral[cast.Arg] {
		return cast.Arg
	}
	return e
}

func (s *scope) offered(e plan.Expr) plan.Expr {
	t := s.Term(e)
	if row, ok := e.(*plan.Row); ok && row.Result.Name == "" && s.byTerm[t] == nil {
		return nil
	}
	if column := s.lookUp(t); column != nil {
		return flat.As(column, e.Type())
	}
	if e.Type().Is("bool") {
		return flat.Not(s.lookUp(s.Negated(t)))
	}
	return nil
}

// rebuilt writes an expression by writing its parts.
func (s *scope) rebuilt(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.ColumnRef:
		if s.Meaning(e) != nil && s.computed != nil {
			return flat.As(s.computed(e), e.Type())
		} else if s.homes[e.Range] != nil {
			s.missing = e
		}
		return nil
	case *plan.Coalesce:
		if written := flat.MapOperands(e, s.value); written != nil || s.computed == nil {
			return written
		}
		return flat.As(s.computed(e), e.Type())
	case *plan.Subquery:
		return s.subqueryValue(e)
	case *plan.Quantified:
		return s.quantified(e)
	case *plan.Row:
		return s.row(e)
	case *plan.Case:
		c := *e
		c.Arms = flat.Map(e.Arms, func(arm plan.Arm) plan.Arm {
			return plan.Arm{When: s.cond(arm.When), Then: s.value(arm.Then)}
		})
		for _, arm := range c.Arms {
			if !flat.Complete(arm.When, arm.Then) {
				return nil
			}
		}
		c.Else = s.value(e.Else)
		if c.Else == nil {
			return nil
		}
		c.Simple = e.Simple && s.sameSubject(flat.Map(c.Arms, func(arm plan.Arm) plan.Expr { return arm.When }))
		return &c
	}
	written := flat.MapOperands(e, s.value)
	if symbol, left, right, ok := flat.Comparison(written); ok && (s.uncast(left) != left || s.uncast(right) != right) {
		return flat.Operator(symbol, s.uncast(left), s.uncast(right))
	}
	if logic, ok := written.(*plan.Logic); ok && logic.Spelling != plan.Plainly && logic.Spelling != plan.AsRows &&
		!s.sameSubject(logic.Args) {
		logic.Spelling = plan.Plainly
	}
	return written
}

// sameSubject reports whether some conditions are all comparisons with the same left operand.
func (m *matcher) sameSubject(conds []plan.Expr) bool {
	_, subject, _, _ := flat.Comparison(conds[0])
	return flat.Every(conds, func(c plan.Expr) bool {
		_, left, _, ok := flat.Comparison(c)
		return ok && m.Term(left) == m.Term(subject)
	})
}

// row writes a row as a whole range where a use has just the atom's columns, and otherwise by its fields.
func (s *scope) row(e *plan.Row) plan.Expr {
	fields := flat.Map(e.Fields, s.value)
	if !flat.Complete(fields...) {
		return nil
	}
	row := &plan.Row{Fields: fields, Result: e.Result}
	for _, u := range s.cover {
		if e.Whole != nil && (u.opens == e.Whole || len(u.covers) == 1 && u.covers[0] == e.Whole &&
			u.ranges[0].Source == e.Whole.Source) {
			row.Whole = u.ranges[0]
			return row
		}
	}
	if e.Whole != nil && s.homes[e.Whole] != nil && !within(s.zone, s.homes[e.Whole]) {
		return flat.When([]plan.Expr{s.cond(flat.Present(e.Whole))}, row)
	}
	return row
}

// cond writes a condition that is true of the same rows. It may be false where the original is NULL.
func (s *scope) cond(e plan.Expr) plan.Expr {
	if is, ok := e.(*plan.Is); ok && is.Test == plan.IsNotTrue && isCondition(is.Arg) && s.facts.NotNull(is.Arg) {
		e = flat.Not(is.Arg)
	}
	if written := s.value(e); written != nil {
		return written
	}
	missing := s.missing
	for _, law := range s.condLaws() {
		if written := law(e); written != nil {
			return written
		}
	}
	s.missing = missing
	return nil
}

func isCondition(e plan.Expr) bool {
	_, isLogic := e.(*plan.Logic)
	_, _, _, compares := flat.Comparison(e)
	return isLogic || compares
}
