package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// law writes an expression whose parts cannot all be written, or gives nil.
type law func(plan.Expr) plan.Expr

func (s *scope) valueLaws() []law {
	return []law{
		s.unfolded, s.mergedColumn, s.coarserBucket, s.decided, s.chosenArm, s.padded, s.offeredArm, s.boundOnBucket,
		s.unshifted, s.valueByClass,
	}
}

func (s *scope) condLaws() []law { return []law{s.settled, s.connective, s.condByClass, s.asExists} }

// related returns some offers that mention a column equal to one of an expression, or one that is padded with it.
func (s *scope) related(e plan.Expr) (related []offer) {
	classes, columns, zones := s.facts.Classes(), map[flat.Term]bool{}, map[*flat.Zone]bool{}
	for _, c := range s.Columns(e) {
		columns[classes.Of(c)] = true
		if s.homes[c.Range] != nil && !within(s.zone, s.homes[c.Range]) {
			zones[s.homes[c.Range]] = true
		}
	}
	for _, o := range s.offers {
		near := func(c *plan.ColumnRef) bool { return columns[classes.Of(c)] || zones[s.homes[c.Range]] }
		if len(related) < maxRelated && slices.ContainsFunc(s.Columns(o.meaning), near) {
			related = append(related, o)
		}
	}
	return related
}

// unfolded writes out a generated column or a simple function.
func (s *scope) unfolded(e plan.Expr) plan.Expr {
	if body := s.Unfold(e); body != nil {
		return s.value(body)
	}
	return nil
}

// mergedColumn reads the COALESCE of two columns that a full join equates from one that has them the other way round.
func (s *scope) mergedColumn(e plan.Expr) plan.Expr {
	c, ok := e.(*plan.Coalesce)
	if !ok || len(c.Args) != 2 {
		return nil
	}
	for _, z := range s.block.Root.Zones() {
		if z.Twin != nil && s.Classes(flat.Equated(z.On)).Same(c.Args[0], c.Args[1]) {
			return s.offered(&plan.Coalesce{Args: []plan.Expr{c.Args[1], c.Args[0]}, Result: c.Result})
		}
	}
	return nil
}

// coarserBucket computes a time bucket from a finer one.
func (s *scope) coarserBucket(e plan.Expr) plan.Expr {
	wanted, ok := s.logic.BucketOf(e)
	if !ok {
		return nil
	}
	for _, o := range s.related(e) {
		have, ok := s.logic.BucketOf(o.meaning)
		if !ok || !have.Fixes(wanted) || !s.facts.Classes().Same(have.Of, wanted.Of) {
			continue
		}
		if wanted.Fixes(have) {
			return o.column
		}
		time := flat.As(o.column, wanted.Of.Type().Unmodified())
		return s.Mapper(func(part plan.Expr) plan.Expr {
			if part == wanted.Of {
				return time
			}
			return nil
		}).Expr(e)
	}
	return nil
}

// boundOnBucket tests a bucket in place of its time.
func (s *scope) boundOnBucket(e plan.Expr) plan.Expr {
	if !isCondition(e) {
		return nil
	}
	for _, o := range s.related(e) {
		if b, ok := s.logic.BucketOf(o.meaning); ok {
			if test := s.logic.Through(e, b, o.column, s.facts.Classes()); test != nil {
				return test
			}
			if test := s.boundAtEdge(e, b, o.column); test != nil {
				return test
			}
		}
	}
	return nil
}

// boundAtEdge tests a bucket against a bound that is no constant, but is the start of a bucket.
func (s *scope) boundAtEdge(e plan.Expr, b logic.Bucket, column plan.Expr) plan.Expr {
	symbol, time, bound, _ := flat.Comparison(e)
	if symbol == ">" || symbol == "<=" {
		symbol, time, bound = map[string]string{">": "<", "<=": ">="}[symbol], bound, time
	}
	if symbol != "<" && symbol != ">=" || !s.given(bound) ||
		!s.facts.Classes().Same(time, b.Of) || !s.logic.Starts(bound, b) {
		return nil
	}
	return flat.Operator(symbol, column, bound)
}

// unshifted computes a number from one that differs from it by a constant. No step overflows unless the result does.
func (s *scope) unshifted(e plan.Expr) plan.Expr {
	if !e.Type().Is("int2", "int4", "int8", "numeric") {
		return nil
	}
	for _, o := range s.related(e) {
		if x, by, ok := s.Shifted(o.meaning); ok && s.facts.Classes().Same(x, e) {
			return flat.Plus(o.column, -by)
		}
	}
	return nil
}

// nullTest tests another column for NULL, one that is NULL in the same rows.
func (s *scope) nullTest(e plan.Expr) plan.Expr {
	is, ok := e.(*plan.Is)
	if !ok || is.Test != plan.IsNull && is.Test != plan.IsNotNull {
		return nil
	}
	for _, o := range s.related(e) {
		if s.facts.Equivalent(e, flat.Test(o.meaning, is.Test)) {
			return flat.Test(o.column, is.Test)
		}
	}
	return nil
}

// decided writes the constant that the facts make an expression.
func (s *scope) decided(e plan.Expr) plan.Expr { return s.facts.Value(e) }

// padded writes an expression of an optional zone separately for the rows where it is padded and where it is not.
func (s *scope) padded(e plan.Expr) plan.Expr {
	at := slices.IndexFunc(s.Columns(e), func(c *plan.ColumnRef) bool {
		return s.homes[c.Range] != nil && !within(s.zone, s.homes[c.Range]) && c.Index < flat.Width(c.Range)
	})
	if at < 0 || s.grouped {
		return nil
	}
	z := s.homes[s.Columns(e)[at].Range]
	inner := s.scopeAt(z)
	there := inner.value(e)
	if there == nil {
		return nil
	}
	otherwise := s.value(s.whenPadded(e, z.Holds()))
	if otherwise == nil {
		return nil
	}
	var ranges []*plan.Range
	for _, u := range s.cover {
		if within(u.home, z) {
			ranges = append(ranges, u.ranges...)
		}
	}
	switch strict := len(ranges) > 0 && flat.Strict(there, flat.Among(ranges)); {
	case strict && flat.IsNullConst(otherwise):
		return there
	case strict && inner.facts.NotNull(e):
		return flat.Coalesce(there, otherwise)
	}
	return flat.Case([]plan.Expr{s.cond(z.Present())}, []plan.Expr{there, otherwise})
}

// whenPadded returns what an expression is in a row where some atoms are padded.
func (m *matcher) whenPadded(e plan.Expr, padded func(*plan.Range) bool) plan.Expr {
	var mapper *plan.Mapper
	mapper = m.Mapper(func(part plan.Expr) plan.Expr {
		if flat.Strict(part, padded) {
			return flat.Null(part.Type())
		}
		switch part := part.(type) {
		case *plan.Coalesce:
			if rest := flat.Keep(part.Args, func(arg plan.Expr) bool {
				return !flat.Strict(arg, padded)
			}); len(rest) == 1 {
				return mapper.Expr(rest[0])
			}
		case *plan.Case:
			if flat.Every(part.Arms, func(arm plan.Arm) bool { return flat.Rejects(arm.When, padded) }) {
				return mapper.Expr(part.Else)
			}
		}
		return nil
	})
	return mapper.Expr(e)
}

// settled writes a condition that always holds, or never.
func (s *scope) settled(e plan.Expr) plan.Expr {
	if !s.facts.Allow(e) {
		return flat.Boolean(false)
	} else if s.facts.Imply(e) {
		return flat.Boolean(true)
	}
	return nil
}

// connective writes AND or OR without the parts that make no difference.
func (s *scope) connective(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Is:
		if e.Test == plan.IsTrue || e.Test == plan.IsNotTrue {
			return flat.Test(s.cond(e.Arg), e.Test)
		}
	case *plan.Logic:
		switch e.Op {
		case plan.Or:
			return flat.Or(flat.Map(flat.Keep(e.Args, func(arg plan.Expr) bool { return s.facts.Allow(arg) }),
				s.cond)...)
		case plan.And:
			return flat.And(flat.Map(flat.Keep(e.Args, func(arg plan.Expr) bool {
				return !s.facts.Imply(arg)
			}), s.cond)...)
		}
		if inner, ok := e.Args[0].(*plan.Logic); ok && inner.Spelling != plan.AsRows {
			return s.cond(flat.Not(inner))
		}
	}
	return nil
}

// asExists writes IN over a subquery as EXISTS, where the test itself may be what lets a view serve.
func (s *scope) asExists(e plan.Expr) plan.Expr {
	if exists := flat.AsExists(e); exists != nil {
		return s.value(exists)
	}
	return nil
}
