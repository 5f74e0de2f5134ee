package spec_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tables(vars []*nrc.Var) *nrc.Problem {
	problem := &nrc.Problem{}
	for _, v := range vars {
		problem.Decls = append(problem.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
	}
	return problem
}

func model(s *spec.Spec, instance nrc.Instance) prooftest.Model {
	m := prooftest.Model{}
	for v, value := range instance {
		m[s.Term(v)] = value
	}
	return m
}

// The translation of a random term can be huge. Those over this budget are left out.
const budget = 20_000

func TestFormulasAgreeWithTheEvaluator(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(3000) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 2)
		f, meter := r.Formula(scope, 1+int(seed%4)), work.NewMeter(t.Context(), budget)
		s, err := spec.New(meter, tables(scope))
		must(t, err)
		translated, err := s.Formula(meter, f)
		if errors.Is(err, work.ErrSpent) {
			continue
		}
		must(t, err)
		for range 6 {
			instance := r.Instance(scope)
			want, err := eval.Holds(t.Context(), f, instance)
			must(t, err)
			if model(s, instance).Holds(s.Store, translated) != want {
				t.Fatalf("seed %d: %v is %v, unlike %s", seed, print.Line(f), want, s.Store.String(translated))
			}
			outcomes[want]++
		}
	}
	if min(outcomes[true], outcomes[false]) < 3000 {
		t.Errorf("too few cases: %v", outcomes)
	}
}

// near returns values that differ little from v: v itself, and sets with an element fewer or more.
func near(r *nrctest.Random, v nrc.Value, typ *nrc.Type) []nrc.Value {
	values := []nrc.Value{v, r.Value(typ)}
	if typ.Kind == nrc.KindSet {
		items := append([]nrc.Value{r.Value(typ.Elem)}, v.Items()...)
		values = append(values, nrc.SetValue(append([]nrc.Value(nil), items[min(2, len(items)):]...)...), nrc.SetValue(items...))
	}
	return values
}

func TestAViewsDefinitionHoldsOfItsValueAlone(t *testing.T) {
	tried := 0
	for seed := range uint64(3000) {
		r := nrctest.New(seed)
		scope := r.Scope(3, 2)
		problem, body := tables(scope), r.Expr(scope, r.TypeIn(scope), 1+int(seed%4))
		view := &nrc.Var{Name: "V", Type: body.Type}
		problem.Decls = append(problem.Decls, &nrc.Decl{Var: view, Role: nrc.RoleView, Body: body})
		s, err := spec.New(work.NewMeter(t.Context(), budget), problem)
		if errors.Is(err, work.ErrSpent) {
			continue
		}
		must(t, err)
		tried++
		for range 3 {
			instance := r.Instance(scope)
			right := nrctest.Eval(t, body, instance)
			for _, value := range near(r, right, view.Type) {
				if instance[view] = value; model(s, instance).Holds(s.Store, s.Facts[0].Formula) != value.Equal(right) {
					t.Fatalf("seed %d: %v is %v, and its definition errs on %v", seed, print.Line(body), print.Line(nrctest.Literal(right, view.Type)), print.Line(nrctest.Literal(value, view.Type)))
				}
			}
		}
	}
	if tried < 2000 {
		t.Errorf("only %d views", tried)
	}
}

// Two legal instances falsify (⋆), or its mirror image, exactly when they agree on what is visible and
// differ on the target.
func TestDeterminacyFailsExactlyOnCounterexamples(t *testing.T) {
	counterexamples := 0
	for _, c := range nrctest.Suite(t) {
		meter := work.NewMeter(t.Context(), work.Unlimited)
		s, err := spec.New(meter, c.Problem)
		must(t, err)
		d, err := s.Determinacy(meter, c.Target())
		must(t, err)
		target, instances := c.Target().Var, c.Legal(t, 1, 12)
		falsifies := func(first, second nrc.Instance) bool {
			m := model(s, first)
			for v, value := range second {
				if primed, hidden := d.Primed[s.Term(v)]; hidden {
					m[primed] = value
				}
			}
			m[d.Output], m[d.Mirror] = first[target], second[target]
			left, right := d.Instances(m)
			for _, decl := range c.Problem.Stored() {
				if v := decl.Var; !left[v].Equal(first[v]) || !decl.Role.Visible() && !right[v].Equal(second[v]) {
					t.Fatalf("%s: %s is not read back from the model", c.Name, v.Name)
				}
			}
			return !m.Satisfies(s.Store, d.Sequent)
		}
		for i, first := range instances {
			for _, second := range instances[:i+1] {
				agree := func(roles ...nrc.Role) bool {
					for _, decl := range c.Problem.Decls {
						for _, role := range roles {
							if decl.Role == role && !first[decl.Var].Equal(second[decl.Var]) {
								return false
							}
						}
					}
					return true
				}
				if !agree(nrc.RoleInput) {
					continue // a model has one value for each input
				}
				want := agree(nrc.RoleView) && !first[target].Equal(second[target])
				if got := falsifies(first, second) || falsifies(second, first); got != want {
					t.Fatalf("%s: (⋆) is falsified: %v, want %v", c.Name, got, want)
				}
				if want {
					counterexamples++
				}
			}
		}
	}
	if counterexamples < 30 {
		t.Errorf("only %d counterexamples", counterexamples)
	}
}

func TestAClaimAssumesTheViewsAndConstraints(t *testing.T) {
	c := nrctest.Parse(t, "table T : {atom}\ntable U : {atom}\nview V = T\nconstraint T subset U\nquery Q = U")
	vars, meter := nrctest.Vars(c.Problem.Decls), work.NewMeter(t.Context(), work.Unlimited)
	s, err := spec.New(meter, c.Problem)
	must(t, err)
	for text, valid := range map[string]bool{"V subset Q": true, "Q subset V": false} {
		claim, err := s.Claim(meter, nrctest.Formula(t, text, vars))
		must(t, err)
		always, r := true, nrctest.New(1)
		for range 2000 {
			always = always && model(s, r.Instance(vars[:3])).Satisfies(s.Store, claim)
		}
		if always != valid {
			t.Errorf("%s holds in every model: %v", text, always)
		}
	}
}

func TestAJoinIsOrderedToConnect(t *testing.T) {
	c := nrctest.Parse(t, `table R : {(a: atom)}
table S : {(b: atom)}
table T : {(a: atom, b: atom)}
constraint exists r in R, s in S, t in T: t.b = s.b and t.a = r.a
query Q = R`)
	s, err := spec.New(work.NewMeter(t.Context(), work.Unlimited), c.Problem)
	must(t, err)
	if got, want := s.Store.String(s.Facts[0].Formula), "∃_1∈R. ∃_2∈T. (_2.a = _1.a ∧ ∃_3∈S. _2.b = _3.b)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnExponentialTranslationStopsWithTheMeter(t *testing.T) {
	text := "table E : {(atom, atom)}\nview V = let p = E in " + strings.Repeat("let p = { (x.1, y.2) for x in p, y in p where x.2 = y.1 } in ", 40) + "p\nquery Q = E"
	if _, err := spec.New(work.NewMeter(t.Context(), 100_000), nrctest.Parse(t, text).Problem); !errors.Is(err, work.ErrSpent) {
		t.Errorf("got %v, want a spent budget", err)
	}
}
