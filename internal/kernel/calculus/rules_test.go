package calculus_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

// An inference is one step. Its premises have no rule, so the checker blames one of them exactly when
// it accepts the step.
type inference struct{ step calculus.Step }

func by(rule calculus.Rule, principal delta0.Formula, conclusion sequent, premises ...sequent) inference {
	s := calculus.Step{Sequent: conclusion.Sequent, Rule: rule, Principal: principal}
	for _, premise := range premises {
		s.Premises = append(s.Premises, &calculus.Step{Sequent: premise.Sequent})
	}
	return inference{s}
}

func (i inference) at(terms ...delta0.Term) inference {
	i.step.Terms = terms
	return i
}

func (i inference) rewriting(equality, result delta0.Formula) inference {
	i.step.Equality, i.step.Result = equality, result
	return i
}

// A ruleCase has a part of the reason for rejecting the step, or none if it is right.
type ruleCase struct {
	name, why string
	inference
}

const notGiven = "which the rule does not give it"

func (v vocabulary) try(t *testing.T, in calculus.Calculus, cases []ruleCase) {
	for _, c := range cases {
		t.Run(c.step.Rule.String()+" "+c.name, func(t *testing.T) {
			_, err := calculus.Check(t.Context(), v.Store, in, c.step.Sequent, &c.step)
			blamed, _ := errors.AsType[*calculus.StepError](err)
			switch rejected := blamed != nil && blamed.Step == &c.step; {
			case c.why == "" && rejected:
				t.Errorf("rejected: %v", err)
			case c.why != "" && (!rejected || !strings.Contains(err.Error(), c.why) || !strings.Contains(err.Error(), c.step.Rule.String())):
				t.Errorf("got %v, want this step rejected with %q", err, c.why)
			}
		})
	}
}

func TestRulesOfBothCalculi(t *testing.T) {
	const and, or, forall, exists = calculus.And, calculus.Or, calculus.Forall, calculus.Exists
	v := newVocabulary()
	p, q, all, some := v.p, v.q, v.allInA, v.someInA
	both, either, same := v.And(p, q), v.Or(p, q), v.eq(v.A, v.B)
	aInA, opened := v.Member(v.a, v.A), in(v.Member(v.y, v.A)).right(v.eq(v.y, v.b))
	allRows, field := v.Forall(v.row, v.Rows, p), v.Field(v.row, 0)
	cases := []ruleCase{
		{"splits", "", by(and, both, right(both), right(p), right(q))},
		{"keeps its formula", "", by(and, both, right(both, some), right(p, both), right(some))},
		{"closes ⊤", "", by(and, delta0.True, right(delta0.True))},
		{"unfolds ≡", "", by(and, same, right(same), right(v.Subset(v.A, v.B)), right(v.Part(same, 1)))},
		{"absent", "not a conjunction", by(and, both, right(p), right(p), right(q))},
		{"on ∨", "not a conjunction", by(and, either, right(either), right(p), right(q))},
		{"on ⊥", "not a conjunction", by(and, delta0.False, right(delta0.False))},
		{"on ≢", "not a conjunction", by(and, same.Not(), right(same.Not()), right(), right())},
		{"a premise short", "needs 2", by(and, both, right(both), right(p))},
		{"a premise over", "needs 2", by(and, both, right(both), right(p), right(q), right(q))},
		{"the other part", notGiven, by(and, both, right(both), right(p), right(p))},
		{"both parts", notGiven, by(and, both, right(both), right(p, q), right(q))},
		{"one inclusion twice", notGiven, by(and, same, right(same), right(v.Part(same, 0)), right(v.Part(same, 0)))},
		{"a new assumption", notGiven, by(and, both, right(both), right(p), left(q).right(q))},
		{"a new membership", notGiven, by(and, both, right(both), in(aInA).right(p), right(q))},

		{"gives its parts", "", by(or, either, right(either), right(p, q))},
		{"removes ⊥", "", by(or, delta0.False, right(delta0.False, p), right(p))},
		{"unfolds ≢", "", by(or, same.Not(), right(same.Not()), right(v.Subset(v.A, v.B).Not()))},
		{"absent", "not a disjunction", by(or, either, right(), right(p, q))},
		{"on ∧", "not a disjunction", by(or, both, right(both), right(p, q))},
		{"closes ⊥", "needs 1", by(or, delta0.False, right(delta0.False))},
		{"a negated part", notGiven, by(or, either, right(either), right(p.Not()))},

		{"opens", "", by(forall, all, right(all), opened).at(v.y)},
		{"opens a set of records", "", by(forall, allRows, right(allRows), in(v.Member(v.row, v.Rows)).right(p)).at(v.row)},
		{"absent", "not a ∀", by(forall, all, right(), opened).at(v.y)},
		{"on ∃", "not a ∀", by(forall, some, right(some), opened).at(v.y)},
		{"no term", "one variable", by(forall, all, right(all), opened)},
		{"two terms", "one variable", by(forall, all, right(all), opened).at(v.y, v.c)},
		{"a constant", "one variable", by(forall, all, right(all), right()).at(v.one)},
		{"a field", "one variable", by(forall, all, right(all), right()).at(field)},
		{"another type", "one variable", by(forall, all, right(all), right()).at(v.B)},
		{"free in its formula", "not fresh", by(forall, all, right(all), right(v.eq(v.b, v.b))).at(v.b)},
		{"free beside it", "not fresh", by(forall, all, right(all, v.ne(v.y, v.b)), opened).at(v.y)},
		{"free under a quantifier", "not fresh", by(forall, all, right(all, v.Exists(v.c, v.B, v.And(p, v.eq(v.c, v.y)))), opened).at(v.y)},
		{"free as an element", "not fresh", by(forall, all, in(v.Member(v.y, v.B)).right(all), opened).at(v.y)},
		{"free under a field", "not fresh", by(forall, allRows, right(allRows, v.eq(field, v.a)), right(p)).at(v.row)},
		{"free in a range", "not fresh", by(forall, allRows, right(allRows, v.Exists(v.c, v.Field(v.row, 1), p)), right(p)).at(v.row)},
		{"free in an element's path", "not fresh", by(forall, allRows, in(v.Member(field, v.A)).right(allRows), right(p)).at(v.row)},
		{"free in a membership's set", "not fresh", by(forall, allRows, in(v.Member(v.a, v.Field(v.row, 1))).right(allRows), right(p)).at(v.row)},
		{"another variable's body", notGiven, by(forall, all, right(all), opened).at(v.c)},
		{"an element of another set", notGiven, by(forall, all, right(all), opened.in(v.Member(v.y, v.B))).at(v.y)},
		{"no premise", "needs 1", by(forall, all, right(all)).at(v.y)},

		{"instantiates", "", by(exists, some, in(aInA).right(some), right(p, some)).at(v.a)},
		{"at a path", "", by(exists, some, in(v.Member(field, v.A)).right(some), right(v.eq(field, v.b))).at(field)},
		{"absent", "not on the right", by(exists, some, in(aInA), right(p)).at(v.a)},
		{"on ∀", "not an ∃", by(exists, all, in(aInA).right(all), right(p)).at(v.a)},
		{"no term", "0 terms", by(exists, some, in(aInA).right(some), right(some))},
		{"no membership", "not among the memberships", by(exists, some, right(some), right(p)).at(v.a)},
		{"a member of another set", "not among the memberships", by(exists, some, in(v.Member(v.a, v.B)).right(some), right(p)).at(v.a)},
		{"another element", "not among the memberships", by(exists, some, in(v.Member(v.c, v.A)).right(some), right(p)).at(v.a)},
		{"another type", "not among the memberships", by(exists, some, in(aInA).right(some), right()).at(v.B)},
		{"another instance", notGiven, by(exists, some, in(aInA).right(some), right(v.eq(v.b, v.b))).at(v.a)},
		{"no premise", "needs 1", by(exists, some, in(aInA).right(some)).at(v.a)},

		{"at all", "no such rule", by(0, p, right(p))},
		{"out of range", "no such rule", by(200, p, right(p))},
	}
	t.Run("higher-level", func(t *testing.T) { v.try(t, calculus.HigherLevel, cases) })
	t.Run("focused", func(t *testing.T) { v.try(t, calculus.Focused, cases) })
}

func TestRulesOfTheHigherLevelCalculus(t *testing.T) {
	const ax, repl, refl, distinct = calculus.Ax, calculus.Repl, calculus.Refl, calculus.Distinct
	const unrelated = "does not come from"
	v := newVocabulary()
	p, q, all, some, clash := v.p, v.q, v.allInA, v.someInA, v.eq(v.one, v.two)
	both, bc, aa, aInA := v.And(p, q), v.eq(v.b, v.c), v.eq(v.a, v.a), v.Member(v.a, v.A)
	bound, _ := v.Sides(v.Body(some))
	// replace rewrites from by a = b.
	replace := func(from, to delta0.Formula) inference {
		return by(repl, from, left(p, from), left(to)).rewriting(p, to)
	}
	v.try(t, calculus.HigherLevel, []ruleCase{
		{"on the left", "not a conjunction", by(calculus.And, both, left(both), right(p), right(q))},
		{"on the left", "not a disjunction", by(calculus.Or, both.Not(), left(both.Not()), right(p.Not()))},
		{"on the left", "not a ∀", by(calculus.Forall, all, left(all), right()).at(v.y)},
		{"free on the left", "not fresh", by(calculus.Forall, all, left(v.eq(v.y, v.b)).right(all), right()).at(v.y)},
		{"beside a conjunction", "", by(calculus.Exists, some, in(aInA).right(some, both), right(p)).at(v.a)},
		{"on the left", "not on the right", by(calculus.Exists, some, in(aInA).left(some), right(p)).at(v.a)},
		{"a block", "2 terms", by(calculus.Exists, v.pairs, in(aInA, v.Member(v.b, v.B)).right(v.pairs), right(p)).at(v.a, v.b)},

		{"on any formula", "", by(ax, all, left(all).right(all))},
		{"only on the left", "not on both sides", by(ax, p, left(p).right(q))},
		{"only on the right", "not on both sides", by(ax, p, left(q).right(p))},
		{"against its negation", "not on both sides", by(ax, p, left(p).right(p.Not()))},
		{"with a premise", "needs 0", by(ax, p, left(p).right(p), right(p))},

		{"closes", "", by(calculus.FalseLeft, delta0.False, left(delta0.False))},
		{"on the right", "not ⊥ on the left", by(calculus.FalseLeft, delta0.False, right(delta0.False))},
		{"on ⊤", "not ⊥ on the left", by(calculus.FalseLeft, delta0.True, left(delta0.True))},

		{"moves", "", by(calculus.NotLeft, all, left(all), right(all.Not()))},
		{"on the right", "not on the left", by(calculus.NotLeft, p, right(p), right(p.Not()))},
		{"without negating", notGiven, by(calculus.NotLeft, p, left(p), right(p))},
		{"without moving", notGiven, by(calculus.NotLeft, p, left(p), left(p.Not()))},
		{"moves", "", by(calculus.NotRight, all, right(all), left(all.Not()))},
		{"on the left", "not on the right", by(calculus.NotRight, p, left(p), left(p.Not()))},
		{"without negating", notGiven, by(calculus.NotRight, p, right(p), left(p))},
		{"without moving", notGiven, by(calculus.NotRight, p, right(p), right(p.Not()))},

		{"gives t = t", "", by(refl, aa, right(), left(aa))},
		{"two terms", "not t = t", by(refl, p, right(), left(p))},
		{"t ≠ t", "not t = t", by(refl, aa.Not(), right(), left(aa.Not()))},
		{"on sets", "not t = t", by(refl, v.eq(v.A, v.A), right(), left())},
		{"a bound variable", "not a closed formula", by(refl, v.eq(bound, bound), right(), left())},
		{"no formula", "not t = t", by(refl, 0, right(), left())},
		{"on the right", notGiven, by(refl, aa, right(), right(aa))},

		{"forwards", "", replace(q, bc)},
		{"backwards", "", replace(bc, q)},
		{"in some places", "", replace(v.And(q, q), v.And(q, bc))},
		{"under a quantifier", "", replace(all, v.Replace(all, v.b, v.a))},
		{"no equality", "equality is not", by(repl, q, left(q), left(bc)).rewriting(p, bc)},
		{"its equality on the right", "equality is not", by(repl, q, left(q).right(p), left(bc)).rewriting(p, bc)},
		{"by a disequality", "equality is not", by(repl, q, left(q, p.Not()), left(bc)).rewriting(p.Not(), bc)},
		{"by ≡", "equality is not", by(repl, q, left(q, v.eq(v.A, v.B)), left(q)).rewriting(v.eq(v.A, v.B), q)},
		{"its formula on the right", "not on the left", by(repl, q, left(p).right(q), left(bc)).rewriting(p, bc)},
		{"no result", unrelated, by(repl, q, left(p, q), left()).rewriting(p, 0)},
		{"another first term", unrelated, replace(q, v.eq(v.c, v.c))},
		{"another second term", unrelated, replace(q, v.eq(v.b, v.y))},
		{"another sign", unrelated, replace(q, bc.Not())},
		{"another connective", unrelated, replace(v.Or(q, p), v.And(bc, p))},
		{"another quantifier", unrelated, replace(some, all)},
		{"another range", unrelated, replace(some, v.Exists(v.y, v.B, v.eq(v.y, v.b)))},
		{"another body", unrelated, replace(some, v.Replace(some, v.b, v.c))},
		{"capturing a term", unrelated, replace(v.Exists(v.y, v.A, p), some)},
		{"a part fewer", unrelated, replace(v.Or(q, p), v.Or(bc))},
		{"a part more", unrelated, replace(v.And(q), v.And(bc, aa))},
		{"another last part", unrelated, replace(v.And(q, q), v.And(bc, clash))},
		{"another set", unrelated, replace(v.eq(v.A, v.A), v.eq(v.A, v.B))},
		{"its result on the right", notGiven, by(repl, q, left(p, q), right(bc)).rewriting(p, bc)},

		{"closes", "", by(distinct, clash, left(clash))},
		{"absent", "different constants", by(distinct, clash, left())},
		{"on the right", "different constants", by(distinct, clash, right(clash))},
		{"on a disequality", "different constants", by(distinct, clash.Not(), left(clash.Not()))},
		{"one constant", "different constants", by(distinct, v.eq(v.one, v.one), left(v.eq(v.one, v.one)))},
		{"a variable first", "different constants", by(distinct, v.eq(v.a, v.one), left(v.eq(v.a, v.one)))},
		{"a variable second", "different constants", by(distinct, v.eq(v.one, v.a), left(v.eq(v.one, v.a)))},

		{"is focused", "no such rule", by(calculus.Equal, aa, right(aa))},
		{"is focused", "no such rule", by(calculus.NotEqual, q, right(p.Not(), q), right(bc)).rewriting(p.Not(), bc)},
	})
}

func TestRulesOfTheFocusedCalculus(t *testing.T) {
	const exists, equal, notEqual, distinct = calculus.Exists, calculus.Equal, calculus.NotEqual, calculus.Distinct
	v := newVocabulary()
	p, q, some, clash := v.p, v.q, v.someInA, v.ne(v.one, v.two)
	bc, aa, aInA, bInB := v.eq(v.b, v.c), v.eq(v.a, v.a), v.Member(v.a, v.A), v.Member(v.b, v.B)
	half := v.Instantiate(v.pairs, v.a)
	cases := []ruleCase{
		{"a block", "", by(exists, v.pairs, in(aInA, bInB).right(v.pairs, some, q, q.Not()), right(p)).at(v.a, v.b)},
		{"a block that cannot go on", "", by(exists, v.pairs, in(aInA).right(v.pairs), right(half)).at(v.a)},
		{"a block that can go on", "not maximal", by(exists, v.pairs, in(aInA, bInB).right(v.pairs), right(half)).at(v.a)},
		{"a block too long", "not an ∃", by(exists, some, in(aInA).right(some), right(p)).at(v.a, v.a)},
		{"a block without its last membership", "not among the memberships", by(exists, v.pairs, in(aInA).right(v.pairs), right(p)).at(v.a, v.b)},
		{"the middle of a block", notGiven, by(exists, v.pairs, in(aInA, bInB).right(v.pairs), right(half)).at(v.a, v.b)},

		{"closes", "", by(equal, aa, right(aa, v.allInA))},
		{"absent", "not t = t", by(equal, aa, right(p))},
		{"two terms", "not t = t", by(equal, p, right(p))},
		{"t ≠ t", "not t = t", by(equal, aa.Not(), right(aa.Not()))},
		{"on sets", "not t = t", by(equal, v.eq(v.A, v.A), right(v.eq(v.A, v.A)))},
		{"with a premise", "needs 0", by(equal, aa, right(aa), right(aa))},

		{"an equality", "", by(notEqual, q, right(p.Not(), q, some), right(bc)).rewriting(p.Not(), bc)},
		{"a disequality, backwards", "", by(notEqual, bc.Not(), right(p.Not(), bc.Not()), right(q.Not())).rewriting(p.Not(), q.Not())},
		{"no disequality", "equality is not", by(notEqual, q, right(q), right(bc)).rewriting(p.Not(), bc)},
		{"by an equality", "equality is not", by(notEqual, q, right(p, q), right(bc)).rewriting(p, bc)},
		{"absent", "not an atomic one", by(notEqual, q, right(p.Not()), right(bc)).rewriting(p.Not(), bc)},
		{"a compound formula", "not an atomic one", by(notEqual, some, right(p.Not(), some), right(some)).rewriting(p.Not(), some)},
		{"another term", "does not come from", by(notEqual, q, right(p.Not(), q), right(aa)).rewriting(p.Not(), aa)},
		{"another sign", "does not come from", by(notEqual, q, right(p.Not(), q), right(bc.Not())).rewriting(p.Not(), bc.Not())},
		{"more than its result", notGiven, by(notEqual, q, right(p.Not(), q), right(bc, aa)).rewriting(p.Not(), bc)},

		{"closes", "", by(distinct, clash, right(clash))},
		{"absent", "different constants", by(distinct, clash, right())},
		{"on an equality", "different constants", by(distinct, clash.Not(), right(clash.Not()))},
		{"one constant", "different constants", by(distinct, v.ne(v.one, v.one), right(v.ne(v.one, v.one)))},
		{"a variable", "different constants", by(distinct, v.ne(v.one, v.a), right(v.ne(v.one, v.a)))},
	}
	for _, f := range []delta0.Formula{v.And(p, q), v.Or(p, q), v.allInA, v.eq(v.A, v.B), v.ne(v.A, v.B), delta0.True, delta0.False} {
		cases = append(cases,
			ruleCase{"beside " + v.String(f), "out of focus", by(exists, some, in(aInA).right(some, f), right(p)).at(v.a)},
			ruleCase{"beside " + v.String(f), "out of focus", by(notEqual, q, right(p.Not(), q, f), right(bc)).rewriting(p.Not(), bc)})
	}
	for _, rule := range []calculus.Rule{calculus.Ax, calculus.FalseLeft, calculus.NotLeft, calculus.NotRight, calculus.Refl, calculus.Repl} {
		cases = append(cases, ruleCase{"is higher-level", "no such rule", by(rule, aa, right(aa), left(aa))})
	}
	v.try(t, calculus.Focused, cases)
}
