package calculus_test

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
)

func (i inference) on(formulas ...delta0.Formula) inference {
	i.step.Cuts = formulas
	return i
}

// putting takes each variable to be renamed, followed by its new name.
func (i inference) putting(terms ...delta0.Term) inference {
	for ; len(terms) > 0; terms = terms[2:] {
		i.step.Renamings = append(i.step.Renamings, calculus.Renaming{From: terms[0], To: terms[1]})
	}
	return i
}

const noSuchRule = "no such rule"

func TestCut(t *testing.T) {
	const cut = calculus.Cut
	v := newVocabulary()
	p, q, some := v.p, v.q, v.someInA
	cases := []ruleCase{
		{"on one formula", "", by(cut, 0, right(some), right(some, p), right(p.Not())).on(p)},
		{"on two", "", by(cut, 0, right(), right(p), right(p.Not(), q), right(p.Not(), q.Not())).on(p, q)},
		{"on a quantifier", "", by(cut, 0, right(), right(some), right(some.Not())).on(some)},
		{"on nothing", "no formula", by(cut, 0, right(p), right(p))},
		{"on the zero formula", "not a closed formula", by(cut, 0, right(), right(), right()).on(0)},
		{"on a loose variable", "not a closed formula", by(cut, 0, right(), right(), right()).on(v.Body(some))},
		{"a premise short", "needs 2", by(cut, 0, right(), right(p)).on(p)},
		{"a premise over", "needs 2", by(cut, 0, right(), right(p), right(p.Not()), right()).on(p)},
		{"one sign twice", notGiven, by(cut, 0, right(), right(p), right(p)).on(p)},
		{"both signs at once", notGiven, by(cut, 0, right(), right(p, p.Not()), right(p.Not())).on(p)},
		{"an earlier formula", notGiven, by(cut, 0, right(), right(p), right(p, q), right(q.Not())).on(p, q)},
		{"a later negation", notGiven, by(cut, 0, right(), right(p, q.Not()), right(q), right(q.Not())).on(p, q)},
		{"on the left", notGiven, by(cut, 0, right(), left(p), right(p.Not())).on(p)},
		{"a new membership", notGiven, by(cut, 0, right(), in(v.Member(v.a, v.A)).right(p), right(p.Not())).on(p)},
	}
	v.try(t, calculus.HigherLevel, cases)
	v.try(t, calculus.FocusedWithCut, cases)
	v.try(t, calculus.Focused, []ruleCase{{"in Figure 3", noSuchRule, cases[0].inference}})
}

func TestRename(t *testing.T) {
	const rename, lacks = calculus.Rename, "lacks something"
	v := newVocabulary()
	p, q, aInA := v.p, v.q, v.Member(v.a, v.A)
	other := v.NewVar("other", v.Type(v.row))
	inRow := func(row delta0.Term) sequent { return in(v.Member(v.Field(row, 0), v.Field(row, 1))) }
	cases := []ruleCase{
		{"one variable", "", by(rename, 0, right(q), right(p)).putting(v.b, v.c)},
		{"all at once", "", by(rename, 0, left(v.eq(v.b, v.a)), left(p)).putting(v.a, v.b, v.b, v.a)},
		{"two to one", "", by(rename, 0, right(v.eq(v.a, v.a)), right(p)).putting(v.b, v.a)},
		{"in a membership", "", by(rename, 0, in(v.Member(v.b, v.B)), in(aInA)).putting(v.a, v.b, v.A, v.B)},
		{"under fields", "", by(rename, 0, inRow(other), inRow(v.row)).putting(v.row, other)},
		{"no premise", "needs 1", by(rename, 0, right(q)).putting(v.b, v.c)},
		{"two premises", "needs 1", by(rename, 0, right(q), right(p), right(p)).putting(v.b, v.c)},
		{"a constant", "only put a variable", by(rename, 0, right(v.ne(v.a, v.two)), right(v.ne(v.one, v.two))).putting(v.one, v.a)},
		{"to a constant", "only put a variable", by(rename, 0, right(v.eq(v.a, v.one)), right(p)).putting(v.b, v.one)},
		{"a field", "only put a variable", by(rename, 0, right(), right()).putting(v.Field(v.row, 0), v.a)},
		{"to another type", "different types", by(rename, 0, right(), right()).putting(v.a, v.A)},
		{"a loose variable", "not closed", by(rename, 0, right(), right(v.Body(v.someInA))).putting(v.b, v.c)},
		{"not on the right", lacks, by(rename, 0, right(p), right(p)).putting(v.b, v.c)},
		{"not on the left", lacks, by(rename, 0, left(p).right(q), left(p).right(p)).putting(v.b, v.c)},
		{"not under a quantifier", lacks, by(rename, 0, right(q, v.someInA), right(p, v.someInA)).putting(v.b, v.c)},
		{"not in an element", lacks, by(rename, 0, in(aInA), in(aInA)).putting(v.a, v.b)},
		{"not in a set", lacks, by(rename, 0, in(aInA), in(aInA)).putting(v.A, v.B)},
		{"one after another", lacks, by(rename, 0, right(v.eq(v.c, v.c)), right(p)).putting(v.a, v.b, v.b, v.c)},
		{"to the other side", lacks, by(rename, 0, left(q), right(p)).putting(v.b, v.c)},
	}
	v.try(t, calculus.HigherLevel, cases)
	for _, focused := range []calculus.Calculus{calculus.Focused, calculus.FocusedWithCut} {
		v.try(t, focused, []ruleCase{{"when focused", noSuchRule, cases[0].inference}})
	}
}
