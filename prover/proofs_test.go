package prover_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

func saved(t *testing.T, answers ...prover.Answer) prover.Source {
	t.Helper()
	file, err := prover.SaveProofs(t.Context(), answers...)
	if err != nil || file == nil {
		t.Fatalf("no proofs of %v: %v", answers, err)
	}
	return prover.Source{Name: "proofs", Text: file}
}

func wantVerdicts(t *testing.T, answers []prover.Answer, want ...prover.Verdict) {
	t.Helper()
	if !slices.EqualFunc(answers, want, func(a prover.Answer, v prover.Verdict) bool { return a.Verdict == v }) {
		t.Fatalf("got %v, want %v", answers, want)
	}
}

// relabelled returns the proofs as a later release would see them: from a translation that is not its own.
func relabelled(proofs prover.Source) prover.Source {
	var kept []string
	for line := range strings.Lines(string(proofs.Text)) {
		if !strings.HasPrefix(line, "translation ") {
			kept = append(kept, line)
		}
	}
	return prover.Source{Name: proofs.Name, Text: []byte(strings.Join(kept, ""))}
}

func wantRightOnData(t *testing.T, c nrctest.Case, answers []prover.Answer) {
	t.Helper()
	wantVerdicts(t, answers, prover.Determined)
	e := nrctest.Expr(t, answers[0].Rewriting, nrctest.Vars(c.Problem.Visible()))
	for _, inst := range c.Legal(t, 3, 10) {
		if !nrctest.Eval(t, e, inst).Equal(inst[c.Target().Var]) {
			t.Fatalf("%s is wrong on %s", print.Line(e), inst.AppendJSON(nil, c.Problem.Stored()))
		}
	}
}

func TestSavedProofsOfTheSuiteCheckAndExtract(t *testing.T) {
	eachProblem(t, func(ctx context.Context, t *testing.T, c nrctest.Case, p *prover.Problem) {
		if c.Notes.Expect != string(prover.Determined) {
			return
		}
		proofs := saved(t, p.Rewrite(ctx, c.Target().Var.Name, prover.RewriteOptions{}))
		focused := saved(t, prover.FocusProofs(ctx, proofs)...)
		for _, file := range []prover.Source{proofs, focused} {
			answers := p.Check(ctx, file)
			if wantVerdicts(t, answers, prover.Accepted, prover.Accepted); len(answers[0].Warnings)+len(answers[1].Warnings) > 0 {
				t.Errorf("got warnings: %v", answers)
			}
			answers = p.Extract(ctx, file, prover.RewriteOptions{})
			if wantRightOnData(t, c, answers); !answers[0].Certified {
				t.Errorf("not certified: %v", answers)
			}
		}
		if c.Notes.Known != "" {
			wantVerdicts(t, p.Check(ctx, saved(t, p.Verify(ctx, c.Target().Var.Name, source(c.Notes.Known)))), prover.Accepted)
		}
	})
}

func sample(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSampleOfEachFormatVersionStillPasses(t *testing.T) {
	problem := sample(t, "groups.nrc")
	p, proofs := load(t, problem), source(sample(t, "groups-v1.proof"))
	wantVerdicts(t, p.Check(t.Context(), proofs), prover.Accepted, prover.Accepted)
	wantRightOnData(t, nrctest.Parse(t, problem), p.Extract(t.Context(), proofs, prover.RewriteOptions{}))
}

// A problem that is reworded has other formulas, just as it would under a tuned translation.
func TestProofsOutliveTheirTranslation(t *testing.T) {
	proofs := source(sample(t, "groups-v1.proof"))
	reworded := strings.NewReplacer(
		"key B(k)", "constraint forall b in B, c in B: b.s = c.s or c.k != b.k",
		"b.k in b.s and b.k != 'it''s'", "'it''s' != b.k and not (forall e in b.s: b.k != e)",
	).Replace(sample(t, "groups.nrc"))
	p := load(t, reworded)
	answers := p.Check(t.Context(), relabelled(proofs))
	if wantVerdicts(t, answers, prover.Accepted, prover.Accepted); len(answers[0].Warnings) != 1 {
		t.Errorf("no warning of the search: %v", answers)
	}
	for _, raw := range []bool{false, true} {
		wantRightOnData(t, nrctest.Parse(t, reworded), p.Extract(t.Context(), relabelled(proofs), prover.RewriteOptions{Raw: raw}))
	}
	// Within one translation there is no search, and so no such leave.
	current := saved(t, load(t, sample(t, "groups.nrc")).Prove(t.Context(), "Q"))
	wantVerdicts(t, p.Check(t.Context(), current), prover.Rejected)
}

func TestProofsOfAnotherProblemAreRejected(t *testing.T) {
	problem, proofs := sample(t, "groups.nrc"), sample(t, "groups-v1.proof")
	certificate := "nrcprove proofs 1\n" + proofs[strings.Index(proofs, "proof rewriting"):]
	for _, change := range [][2]string{{"key B(k)", ""}, {"view V", "define V"}, {"b.k in b.s and", ""}, {"query Q", "query P"}, {"e: e", "e: b.k"}, {"{atom})}", "{atom}, t: atom)}"}} {
		p := load(t, strings.Replace(problem, change[0], change[1], 1))
		for _, file := range []prover.Source{source(proofs), source(certificate), relabelled(source(proofs)), relabelled(source(certificate))} {
			wantVerdicts(t, p.Check(t.Context(), file), prover.Rejected)
			wantVerdicts(t, p.Extract(t.Context(), file, prover.RewriteOptions{}), prover.Rejected)
		}
	}
}

// Each of these proves its sequent. The targets are determined, too, but not by these proofs.
func TestProofsOfAnotherSequentAreRejected(t *testing.T) {
	p := load(t, "table R : {atom}; view V = R; query Q = R; query P = V")
	const names = " var Q, Q', R, R', V, other : {atom} "
	for _, proof := range []string{
		"sequent" + names + "show true 1: true",
		"claim" + names + "show true 1: true",
		"determinacy of Q" + names + "show true 1: true",
		"determinacy of Q" + names + "assume false 1: false-left",
		"determinacy of Q" + names + "assume f: Q subset Q' show f 1: ax f",
		"determinacy of Q" + names + "assume f: Q = Q' show f 1: ax f",
		"determinacy of Q" + names + "assume f: V = R show f 1: ax f",
		"determinacy of Q" + names + "assume f: V = other show f 1: ax f",
		"determinacy of Q calculus focused" + names + "show true 1: true",
		"determinacy of Q" + names + "var a : atom member a in Q show f: exists x in Q: true 1: exists f with a 2: true",
		"determinacy of V" + names + "show true 1: true",
		"rewriting of Q 'V'" + names + "show true 1: true",
		"rewriting of Q '{}'" + names + "assume f: forall x in R: false show f 1: ax f",
		"rewriting of Q 'R'" + names + "show true 1: true",
	} {
		for _, text := range []string{proof, strings.Replace(strings.Replace(proof, " calculus focused", "", 1), " var", " translation 1 var", 1)} {
			file := source("nrcprove proofs 1 proof " + text)
			wantVerdicts(t, prover.FocusProofs(t.Context(), file), prover.Accepted)
			wantVerdicts(t, p.Check(t.Context(), file), prover.Rejected)
		}
	}
	other := saved(t, p.Prove(t.Context(), "P"))
	other.Text = []byte(strings.Replace(string(other.Text), "determinacy of P", "determinacy of Q", 1))
	wantVerdicts(t, p.Check(t.Context(), other), prover.Rejected)
}

func TestEquivalenceIsAWitnessToo(t *testing.T) {
	const problem = "input V : {atom}; output Q : {atom}; constraint Q = V"
	file := `nrcprove proofs 1 proof determinacy of Q calculus focused var Q, Q', V : {atom}
		show a: Q != V   show b: Q' != V   show g: Q = Q'
		1: or a  2: or b  3: and g from 10, 20
		10: forall g#1 with r  11: exists a#1 with r  12: forall a#1[r] with v  13: exists b#2 with v  14: forall b#2[v] with s
		15: exists g#1[r] with s from 30
		20: forall g#2 with s  21: exists b#1 with s  22: forall b#1[s] with v  23: exists a#2 with v  24: forall a#2[v] with r
		25: exists g#2[s] with r
		30: not-equal r = s by r != v gives v = s  31: not-equal v = s by s != v gives s = s  32: equal s = s`
	p := load(t, problem)
	answers := p.Check(t.Context(), source(file))
	if wantVerdicts(t, answers, prover.Accepted); len(answers[0].Warnings) > 0 {
		t.Errorf("got warnings: %v", answers)
	}
	wantRightOnData(t, nrctest.Parse(t, problem), p.Extract(t.Context(), source(file), prover.RewriteOptions{Raw: true}))
}

func TestAClaimIsCheckedAgainstTheCallersFormula(t *testing.T) {
	p := load(t, "table A : {atom}; table B : {atom}; constraint A subset B")
	claim := source("A minus B = {}")
	proofs := saved(t, p.Entails(t.Context(), claim))
	wantVerdicts(t, p.CheckClaim(t.Context(), proofs, claim), prover.Accepted)
	wantVerdicts(t, p.CheckClaim(t.Context(), proofs, source("B minus A = {}")), prover.Rejected)
	wantVerdicts(t, p.CheckClaim(t.Context(), relabelled(proofs), source("B minus A = {}")), prover.Rejected)
}

func TestOneAnswerIsSavedConcurrently(t *testing.T) {
	answer := load(t, sample(t, "groups.nrc")).Rewrite(t.Context(), "Q", prover.RewriteOptions{})
	var group sync.WaitGroup
	files := make([][]byte, 4)
	for i := range files {
		group.Go(func() { files[i], _ = prover.SaveProofs(t.Context(), answer) })
	}
	group.Wait()
	for _, file := range files {
		if want := saved(t, answer).Text; !slices.Equal(file, want) {
			t.Fatal("two savings of one answer differ")
		}
	}
}
