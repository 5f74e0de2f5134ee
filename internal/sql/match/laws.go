package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// law writes an expression whose parts cannot all be written, or gives nil.
type law func(plan.Expr) plan.Expr

func (s *scope) valueLaws() []law {
	return []law{s.unfolded, s.coarserBucket, s.decided, s.chosenArm, s.padded, s.offeredArm, s.boundOnBucket, s.valueByClass}
}

func (s *scope) condLaws() []law { return []law{s.settled, s.connective, s.condByClass, s.asExists} }

// related returns some offers that mention a column equal to one of an expression, or one that is padded with it.
func (s *scope) related(e plan.Expr) (related []offer) {
	classes, columns, zones := s.facts.Classes(), map[flat.Term]bool{}, map[*flat.Zone]bool{}
	for _, c := range s.Columns(e) {
		if columns[classes.Of(c)] = true; s.homes[c.Range] != nil && !within(s.zone, s.homes[c.Range]) {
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
			if rest := flat.Keep(part.Args, func(arg plan.Expr) bool { return !flat.Strict(arg, padded) }); len(rest) == 1 {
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

// choices returns the arms of a CASE or a COALESCE, the last with no condition.
func choices(e plan.Expr) (arms []plan.Arm) {
	switch e := e.(type) {
	case *plan.Case:
		return append(slices.Clip(e.Arms), plan.Arm{When: flat.Boolean(true), Then: e.Else})
	case *plan.Coalesce:
		arms = flat.Map(e.Args, func(arg plan.Expr) plan.Arm { return plan.Arm{When: flat.NotNull(arg), Then: arg} })
		arms[len(arms)-1].When = flat.Boolean(true)
	}
	return arms
}

// chosenArm writes a CASE without the arms that cannot be chosen, and each other arm knowing that it is.
func (s *scope) chosenArm(e plan.Expr) plan.Expr {
	arms := choices(e)
	if len(arms) > maxRelated {
		return nil
	}
	var conds, values []plan.Expr
	for _, arm := range arms {
		if s.facts.Imply(arm.When) {
			if values = append(values, s.value(arm.Then)); !flat.Complete(values...) {
				return nil
			}
			return flat.Case(conds, values)
		}
		if s.facts.Allow(arm.When) {
			conds, values = append(conds, s.cond(arm.When)), append(values, s.assuming(arm.When).value(arm.Then))
			if !flat.Complete(conds...) || !flat.Complete(values...) {
				return nil
			}
			s = s.assuming(flat.Test(arm.When, plan.IsNotTrue))
		}
	}
	return nil
}

// offeredArm reads an expression from an offered CASE that the facts make choose it.
func (s *scope) offeredArm(e plan.Expr) plan.Expr {
	for _, o := range s.related(e) {
		arms := choices(o.meaning)
		at := slices.IndexFunc(arms, func(arm plan.Arm) bool { return s.facts.Allow(arm.When) })
		if at >= 0 && s.facts.Classes().Same(arms[at].Then, e) && s.facts.Imply(arms[at].When) {
			return o.column
		}
	}
	return nil
}

// class is the rows in which an offer has one value.
type class struct {
	value plan.Expr // a constant
	rows  *scope
}

// classes parts the rows by an offer that has few values: a condition, or a CASE of constants.
func (s *scope) classes(o offer) (classes []class) {
	values := flat.Map(choices(flat.Bare(o.meaning)), func(arm plan.Arm) plan.Expr { return arm.Then })
	if o.meaning.Type().Is("bool") {
		values = []plan.Expr{flat.Boolean(true), flat.Boolean(false), flat.Null(o.meaning.Type())}
	}
	if len(values) > maxRelated || !flat.Every(values, func(v plan.Expr) bool { return s.Fold(v) != nil }) {
		return nil
	}
	for i, value := range values {
		test := hasValue(o.meaning, value)
		if test == nil {
			return nil
		}
		if !slices.Contains(s.Terms(values[:i]), s.Term(value)) && s.facts.Allow(test) {
			classes = append(classes, class{value, s.assuming(test)})
		}
	}
	return classes
}

func hasValue(e, value plan.Expr) plan.Expr {
	switch c, _ := value.(*plan.Const); {
	case flat.IsNullConst(value):
		return flat.Test(e, plan.IsNull)
	case c != nil && c.Result.Is("bool") && c.Text == "true":
		return e
	case c != nil && c.Result.Is("bool"):
		return flat.Not(e)
	}
	return flat.Operator("=", e, value)
}

// condByClass tests an offer for the values with which a condition holds, if each of its values settles the condition.
func (s *scope) condByClass(e plan.Expr) plan.Expr {
	for _, o := range s.related(e) {
		classes := s.classes(o)
		passing := flat.Keep(classes, func(c class) bool { return c.rows.facts.Allow(e) })
		if len(passing) == 0 || !flat.Every(passing, func(c class) bool { return c.rows.facts.Imply(e) }) {
			continue
		}
		values := flat.Map(passing, func(c class) plan.Expr { return c.value })
		if len(values) > 1 && !o.column.Type().Is("bool") && !slices.ContainsFunc(values, flat.IsNullConst) {
			return flat.In(o.column, values)
		}
		return flat.Or(flat.Map(values, func(v plan.Expr) plan.Expr { return hasValue(o.column, v) })...)
	}
	return nil
}

// valueByClass reads a column back from an offer, each of whose values leaves it one.
func (s *scope) valueByClass(e plan.Expr) plan.Expr {
	if _, ok := e.(*plan.ColumnRef); !ok {
		return nil
	}
	for _, o := range s.related(e) {
		classes := s.classes(o)
		values := flat.Map(classes, func(c class) plan.Expr { return c.rows.facts.Value(e) })
		if len(values) > 0 && flat.Complete(values...) {
			tests := flat.Map(classes[:len(classes)-1], func(c class) plan.Expr { return hasValue(o.column, c.value) })
			written := flat.Case(tests, values)
			if c, ok := written.(*plan.Case); ok {
				c.Simple = s.sameSubject(tests)
			}
			return written
		}
	}
	return nil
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
			return flat.Or(flat.Map(flat.Keep(e.Args, func(arg plan.Expr) bool { return s.facts.Allow(arg) }), s.cond)...)
		case plan.And:
			return flat.And(flat.Map(flat.Keep(e.Args, func(arg plan.Expr) bool { return !s.facts.Imply(arg) }), s.cond)...)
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
