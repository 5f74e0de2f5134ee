package extract_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/internal/testkit/prooftest"
	"github.com/nrcprove/nrcprove/saturate"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func unlimited(t *testing.T) *work.Meter { return work.NewMeter(t.Context(), work.Unlimited) }

func determinacy(t *testing.T, problem *nrc.Problem) *spec.Determinacy {
	t.Helper()
	s, err := spec.New(unlimited(t), problem)
	must(t, err)
	d, err := s.Determinacy(unlimited(t), problem.Targets()[0])
	must(t, err)
	return d
}

// bothInclusions returns (⋆) with o ≡ o′ as its goal.
func bothInclusions(d *spec.Determinacy) calculus.Sequent {
	return calculus.Sequent{Left: d.Sequent.Left, Right: idset.Of(d.Store.Same(d.Output, d.Mirror))}
}

// search returns a proof of claim, or nil if the budget is too small. A countermodel fails the test.
func search(t *testing.T, store *delta0.Store, claim calculus.Sequent, budget work.Steps) *calculus.Step {
	t.Helper()
	return searchCopies(t, store, claim, nil, budget)
}

func searchCopies(t *testing.T, store *delta0.Store, claim calculus.Sequent, primed map[delta0.Term]delta0.Term, budget work.Steps) *calculus.Step {
	t.Helper()
	result, err := saturate.SearchWith(work.NewMeter(t.Context(), budget), store, claim, saturate.Options{Primed: primed})
	if errors.Is(err, work.ErrSpent) {
		return nil
	}
	must(t, err)
	if result.Proof == nil {
		t.Fatal("the sequent has a countermodel")
	}
	return result.Proof
}

func focused(t *testing.T, store *delta0.Store, claim calculus.Sequent, root *calculus.Step) calculus.Checked {
	t.Helper()
	if root == nil {
		t.Fatal("no proof was found")
	}
	proof, err := calculus.Check(t.Context(), store, calculus.HigherLevel, claim, root)
	must(t, err)
	proof, err = focus.Focus(unlimited(t), proof)
	must(t, err)
	return proof
}

func witness(t *testing.T, d *spec.Determinacy, claim calculus.Sequent) calculus.Checked {
	t.Helper()
	return focused(t, d.Store, claim, search(t, d.Store, claim, 20_000_000))
}

// compare evaluates the rewriting from proof on the visible part of each instance, and returns how
// many were small enough.
func compare(t *testing.T, d *spec.Determinacy, proof calculus.Checked, instances []nrc.Instance) (compared int) {
	t.Helper()
	rewriting, err := extract.Rewriting(unlimited(t), d, proof)
	must(t, err)
	target, visible := d.Target.Var, nrctest.Vars(d.Problem.Visible())
	if !rewriting.Type.Equal(target.Type) {
		t.Fatalf("%v has the wrong type", print.Line(rewriting))
	}
	for _, v := range nrc.FreeVars(rewriting) {
		if !slices.Contains(visible, v) {
			t.Fatalf("%v reads %s", print.Line(rewriting), v.Name)
		}
	}
	program, err := eval.Compile(unlimited(t), rewriting)
	must(t, err)
	for _, instance := range instances {
		got, err := program.Eval(work.NewMeter(t.Context(), 100_000), instance)
		if errors.Is(err, work.ErrSpent) {
			continue
		}
		must(t, err)
		if want := instance[target]; !got.Equal(want) {
			t.Fatalf("%v\ngives %v\nwant  %v", print.Line(rewriting), print.Line(nrctest.Literal(got, target.Type)), print.Line(nrctest.Literal(want, target.Type)))
		}
		compared++
	}
	return compared
}

func determined(t *testing.T) []nrctest.Case {
	return slices.DeleteFunc(nrctest.Suite(t), func(c nrctest.Case) bool { return c.Notes.Expect != "determined" })
}

func TestSuite(t *testing.T) {
	for _, c := range determined(t) {
		t.Run(c.Name, func(t *testing.T) {
			d, instances := determinacy(t, c.Problem), c.Legal(t, 1, 25)
			for _, claim := range []calculus.Sequent{d.Sequent, bothInclusions(d)} {
				if compare(t, d, witness(t, d, claim), instances) == 0 {
					t.Error("no instance was small enough")
				}
			}
		})
	}
}

// Any query is determined by copies of its tables. Random ones have targets of every type.
func TestRandomQueriesOverCopies(t *testing.T) {
	compared := map[nrc.Kind]int{}
	for seed := range uint64(400) {
		r, problem := nrctest.New(seed), &nrc.Problem{}
		tables := r.Scope(2, 2)
		for _, table := range tables {
			problem.Decls = append(problem.Decls, &nrc.Decl{Var: table, Role: nrc.RoleTable},
				&nrc.Decl{Var: &nrc.Var{Name: "V" + table.Name, Type: table.Type}, Role: nrc.RoleView, Body: nrc.Ref(table)})
		}
		query := r.Expr(tables, r.TypeIn(tables), 2)
		problem.Decls = append(problem.Decls, &nrc.Decl{Var: &nrc.Var{Name: "Q", Type: query.Type}, Role: nrc.RoleQuery, Body: query})
		instances := make([]nrc.Instance, 8)
		for i := range instances {
			var err error
			instances[i], err = eval.Complete(t.Context(), problem, r.Instance(tables))
			must(t, err)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := determinacy(t, problem)
			if root := search(t, d.Store, d.Sequent, 30_000); root != nil {
				compared[query.Type.Kind] += compare(t, d, focused(t, d.Store, d.Sequent, root), instances)
			}
		})
	}
	if min(compared[nrc.KindAtom], compared[nrc.KindRecord], compared[nrc.KindSet]) < 100 {
		t.Errorf("too few comparisons for some kind of target: %v", compared)
	}
}

func TestUntidyWitnesses(t *testing.T) {
	for _, typ := range []string{"{atom}", "{{atom}}", "(a: atom, s: {atom})", "{(a: atom, s: {unit})}"} {
		c := nrctest.Parse(t, "input V : "+typ+"\noutput O : "+typ+"\nconstraint O = V")
		instances, found := make([]nrc.Instance, 10), 0
		for i := range instances {
			value := nrctest.New(uint64(i)).Value(c.Target().Var.Type)
			instances[i] = nrc.Instance{c.Problem.Decls[0].Var: value, c.Target().Var: value}
		}
		for seed := uint64(0); seed < 400 && found < 50; seed++ {
			d := determinacy(t, c.Problem)
			w := prooftest.World{Store: d.Store, Random: nrctest.New(seed)}
			if root := w.Prove(d.Sequent); root != nil {
				found += compare(t, d, focused(t, d.Store, d.Sequent, root), instances)
			}
		}
		if found == 0 {
			t.Errorf("no witness for %s", typ)
		}
	}
}

// A focused proof may split t ≡ u again while one of its inclusions is still unopened.
func TestEquivalenceSplitTwice(t *testing.T) {
	for _, name := range []string{"paper/unnest-selection", "nested/partition-of-partition"} {
		c := nrctest.Load(t, name)
		d := determinacy(t, c.Problem)
		proof, copies := witness(t, d, d.Sequent), map[*calculus.Step]*calculus.Step{}
		steps := proof.Steps()
		for _, s := range steps {
			step := *s
			step.Premises = nil
			for _, premise := range s.Premises {
				step.Premises = append(step.Premises, copies[premise])
			}
			if s.Rule == calculus.And && d.Store.Kind(s.Principal) == delta0.Equiv {
				again := [2]calculus.Step{step, step}
				for i := range again {
					again[i].Right = step.Right.With(d.Store.Part(s.Principal, i))
				}
				step.Premises = []*calculus.Step{&again[0], &again[1]}
			}
			copies[s] = &step
		}
		twice, err := calculus.Check(t.Context(), d.Store, calculus.Focused, d.Sequent, copies[steps[len(steps)-1]])
		must(t, err)
		if compare(t, d, twice, c.Legal(t, 1, 25)) == 0 {
			t.Error("no instance was small enough")
		}
	}
}

func TestKappaIsFoldedBack(t *testing.T) {
	for _, test := range []struct{ problem, want string }{
		{"table T : {(a: atom, s: {{atom}})}\nview V = T\nquery Q = T", "x in V"},
		{"table T : {(k: atom, s: {atom})}\nview V = T\nquery Q = { t.s for t in T }", "exists y in V: x = y.s"},
		{"table T : {unit}\nview V = T\nquery Q = T", "exists y in V: true"},
		{"table T : {atom}\nquery Q = T minus T", "false"},
	} {
		d := determinacy(t, nrctest.Parse(t, test.problem).Problem)
		rewriting, err := extract.Rewriting(unlimited(t), d, witness(t, d, d.Sequent))
		must(t, err)
		want := nrctest.Formula(t, test.want, append(nrctest.Vars(d.Problem.Visible()), rewriting.Binders[0].Var))
		if kappa := rewriting.Args[1]; print.Size(kappa) > print.Size(want) {
			t.Errorf("κ is %v, want nothing longer than %v", print.Line(kappa), print.Line(want))
		}
	}
}

func TestNestingKeepsTheTermSmall(t *testing.T) {
	const depth = 12
	typ := strings.Repeat("{(a: atom, s: ", depth) + "atom" + strings.Repeat(")}", depth)
	d := determinacy(t, nrctest.Parse(t, "table T : "+typ+"\nview V = T\nquery Q = T").Problem)
	rewriting, err := extract.Rewriting(work.NewMeter(t.Context(), 5_000_000), d, witness(t, d, d.Sequent))
	must(t, err)
	nodes := 0
	nrc.Walk(func(*nrc.Expr) { nodes++ }, rewriting)
	if nodes > 10*depth*depth {
		t.Errorf("%d nodes for %d levels", nodes, depth)
	}
}

func TestRefusals(t *testing.T) {
	problem := nrctest.Load(t, "paper/unnest-selection").Problem
	d := determinacy(t, problem)
	unfocused, err := calculus.Check(t.Context(), d.Store, calculus.HigherLevel, d.Sequent, search(t, d.Store, d.Sequent, work.Unlimited))
	must(t, err)
	other := determinacy(t, problem)
	for name, proof := range map[string]calculus.Checked{
		"unchecked":        {},
		"unfocused":        unfocused,
		"of another store": witness(t, other, other.Sequent),
		"of another claim": witness(t, d, calculus.Sequent{Right: idset.Of(d.Store.Same(d.Output, d.Output))}),
	} {
		if _, err := extract.Rewriting(unlimited(t), d, proof); err == nil {
			t.Errorf("a proof that is %s was accepted", name)
		}
	}
	if _, err := extract.Rewriting(work.NewMeter(t.Context(), 100), d, witness(t, d, d.Sequent)); !errors.Is(err, work.ErrSpent) {
		t.Errorf("got %v, want a spent budget", err)
	}
}
