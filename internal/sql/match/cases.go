package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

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
			values = append(values, s.value(arm.Then))
			if !flat.Complete(values...) {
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
