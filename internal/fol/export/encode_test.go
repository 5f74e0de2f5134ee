package export

import (
	"maps"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// A structure is first-order. Each inner set serves as its own identifier.
type structure map[*predicate][][]nrc.Value

type assignment map[*term]nrc.Value

// columns returns the atoms and identifiers of a value, and records its sets.
func (s structure) columns(layout value, v nrc.Value) []nrc.Value {
	if p := layout.holder; p != nil {
		var owner []nrc.Value
		if p.id != "" {
			owner = []nrc.Value{v}
		}
		element := p.element.fill(func(string, sort) *term { return &term{} })
		for _, item := range v.Items() {
			row := slices.Concat(owner, s.columns(element, item))
			if !slices.ContainsFunc(s[p.predicate], func(old []nrc.Value) bool { return slices.EqualFunc(old, row, nrc.Value.Equal) }) {
				s[p.predicate] = append(s[p.predicate], row)
			}
		}
		return owner
	}
	if layout.term != nil {
		return []nrc.Value{v}
	}
	var row []nrc.Value
	for i, field := range layout.fields {
		row = append(row, s.columns(field, v.Items()[i])...)
	}
	return row
}

func (a assignment) give(layout value, v nrc.Value) {
	if layout.term != nil {
		a[layout.term] = v
	}
	for i, field := range layout.fields {
		a.give(field, v.Items()[i])
	}
}

// match extends a so that the arguments are the row, or returns nil.
func (a assignment) match(args []*term, row []nrc.Value) assignment {
	a = maps.Clone(a)
	for i, arg := range args {
		if old, ok := a[arg.resolve()]; ok && !old.Equal(row[i]) {
			return nil
		}
		a[arg.resolve()] = row[i]
	}
	return a
}

func (s structure) holds(f formula, a assignment) bool {
	switch f.form {
	case formEqual:
		return a[f.args[0].resolve()].Equal(a[f.args[1].resolve()]) != f.negated
	case formRelation:
		return slices.ContainsFunc(s[f.predicate], func(row []nrc.Value) bool { return a.match(f.args, row) != nil }) != f.negated
	}
	var guards, tests []formula
	for _, p := range f.parts {
		if p.form == formRelation && !p.negated {
			guards = append(guards, p)
		} else {
			tests = append(tests, p)
		}
	}
	return s.satisfiable(guards, tests, a) != f.negated
}

func (s structure) satisfiable(guards, tests []formula, a assignment) bool {
	if len(guards) == 0 {
		return !slices.ContainsFunc(tests, func(f formula) bool { return !s.holds(f, a) })
	}
	return slices.ContainsFunc(s[guards[0].predicate], func(row []nrc.Value) bool {
		extended := a.match(guards[0].args, row)
		return extended != nil && s.satisfiable(guards[1:], tests, extended)
	})
}

func TestEncodingAgreesWithTheEvaluator(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(600) {
		random, problem := nrctest.New(seed), &nrc.Problem{}
		scope := random.Scope(4, 3)
		for _, v := range scope {
			problem.Decls = append(problem.Decls, &nrc.Decl{Var: v})
		}
		claim, meter := random.Formula(scope, 3), work.NewMeter(t.Context(), work.Unlimited)
		s, err := spec.New(meter, problem)
		if err != nil {
			t.Fatal(err)
		}
		goal, err := s.Formula(meter, claim)
		if err != nil {
			t.Fatal(err)
		}
		e := newEncoder(meter, s.Store)
		encodings := []formula{e.formula(goal, assumed).tidy(), e.formula(goal, shown).tidy()}
		for range 4 {
			instance, model, constants := random.Instance(scope), structure{}, assignment{}
			for _, v := range scope {
				model.columns(e.value(s.Term(v)), instance[v])
				constants.give(e.value(s.Term(v)), instance[v])
			}
			for _, atom := range s.Store.Constants() {
				constants.give(e.value(s.Store.Const(atom)), nrc.AtomValue(atom))
			}
			want, err := eval.Holds(t.Context(), claim, instance)
			if err != nil {
				t.Fatal(err)
			}
			outcomes[want]++
			for _, f := range encodings {
				if model.holds(f, constants) != want {
					t.Fatalf("seed %d: the encoding of %v is not %v", seed, print.Line(claim), want)
				}
			}
		}
	}
	if min(outcomes[true], outcomes[false]) < 300 {
		t.Errorf("the formulas are too one-sided: %v", outcomes)
	}
}
