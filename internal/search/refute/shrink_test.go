package refute_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/confirm"
	"github.com/nrcprove/nrcprove/internal/search/refute"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// smaller returns v without one row, for each row at any depth.
func smaller(v nrc.Value, t *nrc.Type) (all []nrc.Value) {
	for i, item := range v.Items() {
		build, part := nrc.SetValue, t.Elem
		if t.Kind == nrc.KindRecord {
			build, part = nrc.RecordValue, t.Fields[i].Type
		} else {
			all = append(all, nrc.SetValue(slices.Delete(slices.Clone(v.Items()), i, i+1)...))
		}
		for _, less := range smaller(item, part) {
			all = append(all, build(slices.Replace(slices.Clone(v.Items()), i, i+1, less)...))
		}
	}
	return all
}

// checkMinimal tries, naively, every way to drop at most one row from each side.
func checkMinimal(t *testing.T, c nrctest.Case, found refute.Counterexample) {
	t.Helper()
	var options [2][]nrc.Instance
	for side, inst := range []nrc.Instance{found.Left(), found.Right()} {
		options[side] = append(options[side], inst)
		for _, d := range c.Problem.Stored() {
			for _, less := range smaller(inst[d.Var], d.Var.Type) {
				option := maps.Clone(inst)
				option[d.Var] = less
				options[side] = append(options[side], option)
			}
		}
	}
	for i, left := range options[0] {
		for j, right := range options[1] {
			if _, err := determinacy(c).Confirm(unlimited(t), refute.Candidate{left, right}); (err == nil) != (i+j == 0) {
				t.Fatalf("dropping rows %d and %d gives %v in\n%s", i, j, err, found.Text())
			}
		}
	}
}

// candidate reads instances, each a literal for every stored name in turn.
func candidate(t *testing.T, c nrctest.Case, sides ...[]string) (instances refute.Candidate) {
	t.Helper()
	for _, literals := range sides {
		inst := nrc.Instance{}
		for i, text := range literals {
			inst[c.Problem.Stored()[i].Var] = nrctest.Eval(t, nrctest.Expr(t, text, nil), nil)
		}
		instances = append(instances, inst)
	}
	return instances
}

func TestConfirm(t *testing.T) {
	c := nrctest.Parse(t, `table R : {(k: atom, v: atom)}  input I : atom  key R(k)  view V = {r.k for r in R}  query Q = R`)
	left := []string{"{(k: 1, v: 1)}", "0"}
	good := candidate(t, c, left, []string{"{(k: 1, v: 2)}", "0"})
	if _, err := determinacy(c).Confirm(work.NewMeter(t.Context(), 1), good); !errors.Is(err, work.ErrSpent) {
		t.Errorf("with no budget: got %v", err)
	}
	if found, err := determinacy(c).Confirm(unlimited(t), good); err != nil || !found.Valid() {
		t.Fatalf("a counterexample: got %v", err)
	}
	forged := candidate(t, c, left, left)
	forged[1][c.Target().Var] = nrc.SetValue()
	repeated := candidate(t, c, left, left)
	row := repeated[1][c.Problem.Decls[0].Var].Items()[0]
	repeated[1][c.Problem.Decls[0].Var] = nrc.RecordValue(row, row)
	for name, bad := range map[string]refute.Candidate{
		"the same target":     candidate(t, c, left, left),
		"a different view":    candidate(t, c, left, []string{"{(k: 2, v: 2)}", "0"}),
		"a different input":   candidate(t, c, left, []string{"{(k: 1, v: 2)}", "1"}),
		"a broken key":        candidate(t, c, left, []string{"{(k: 1, v: 1), (k: 1, v: 2)}", "0"}),
		"a missing input":     candidate(t, c, left[:1], []string{"{(k: 1, v: 2)}"}),
		"a row too wide":      candidate(t, c, left, []string{"{(k: 1, v: 1, w: 1)}", "0"}),
		"a set for an atom":   candidate(t, c, left, []string{"{(k: 1, v: {1})}", "0"}),
		"one instance":        good[:1],
		"a forged query":      forged,
		"a set with a repeat": repeated,
	} {
		if found, err := determinacy(c).Confirm(unlimited(t), bad); !errors.Is(err, confirm.ErrRejected) || found.Valid() {
			t.Errorf("%s: got %v", name, err)
		}
	}
	claim := refute.Claim(c.Problem, nrctest.Formula(t, "1 in V", nrctest.Vars(c.Problem.Decls)))
	if _, err := claim.Confirm(unlimited(t), good[:1]); !errors.Is(err, confirm.ErrRejected) {
		t.Errorf("a true claim: got %v", err)
	}
}

func TestShrinkHundredsOfRows(t *testing.T) {
	c := nrctest.Parse(t, `table P : {(id: atom)}  table C : {(id: atom, p: atom, s: {atom})}
		key C(id)  foreign key C(p) references P(id)
		view Ps = P  view Cs = {(c.id, c.p) for c in C}  view S = {(c.p, e) for c in C, e in c.s}  query Q = C`)
	parents, rest := "{"+repeat(200, "(id: 'p#')", ", ")+"}", repeat(200, "(id: 'c#', p: 'p#', s: {#, @})", ", ")
	large, err := determinacy(c).Confirm(unlimited(t), candidate(t, c,
		[]string{parents, "{(id: 'x', p: 'p77', s: {77}), " + rest + "}"}, []string{parents, "{(id: 'x', p: 'p77', s: {78}), " + rest + "}"}))
	if err != nil {
		t.Fatal(err)
	}
	small := large.Shrink(t.Context())
	checkMinimal(t, c, small)
	if got := string(small.Left().AppendJSON(nil, c.Problem.Stored()[:1])); got != `{"P":[{"id":"a"}]}` {
		t.Errorf("got\n%s", small.Text())
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if got := large.Shrink(ended); !got.Valid() || got.Text() != large.Text() {
		t.Error("with no time, Shrink must return what it was given")
	}
}

// Nested loops over these rows would take 40⁶ steps, so only a shrunk counterexample can be confirmed.
func TestALargeCandidateIsShrunkFirst(t *testing.T) {
	c := nrctest.Parse(t, `table R : {atom}  table S : {atom}  query Q = S
		view V = {a for a in R, b in R, c in R, d in R, e in R, f in R}`)
	rows := "{" + repeat(40, "#", ", ") + "}"
	found, err := determinacy(c).Confirm(unlimited(t), candidate(t, c, []string{rows, "{1}"}, []string{rows, "{2}"}))
	if err != nil || !found.Valid() {
		t.Fatal(err)
	}
	checkMinimal(t, c, found)
	_, err = determinacy(c).Confirm(unlimited(t), candidate(t, c, []string{rows, "{1}"}, []string{rows, "{1}"}))
	if !errors.Is(err, confirm.ErrRejected) {
		t.Errorf("the same instance twice: got %v", err)
	}
}
