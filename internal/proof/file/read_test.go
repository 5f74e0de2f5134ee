package file_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func example(t testing.TB) []byte {
	text, err := os.ReadFile(filepath.Join(nrctest.Root(t), "examples", "proofs", "swap.proof"))
	must(t, err)
	return text
}

// proofFile returns a proof with some variables declared. Its lines are separated by semicolons, and start at line 4.
func proofFile(lines string) []byte {
	calculus := "higher-level"
	if rest, ok := strings.CutPrefix(lines, "focused;"); ok {
		calculus, lines = "focused", rest
	}
	return []byte("nrcprove proofs 1\nproof sequent calculus " + calculus +
		"\nvar a, b : atom var A, B : {atom} var r : (k: atom, s: {atom}) var R : {(k: atom, s: {atom})}\n" + strings.ReplaceAll(lines, ";", "\n"))
}

func TestEveryRuleIsAccepted(t *testing.T) {
	for _, lines := range []string{
		"assume f: forall x in A: x in B; show f; 1: ax f",
		"assume false; 1: false-left",
		"show true; 1: true",
		"assume 1 = 2; 1: distinct 01 = 2",
		"show f: a = b -> a = b; 1: or f; 2: not-right f#1; 3: ax f#2",
		"assume a = b; assume a in A; show b in A; 1: repl a in A by a = b gives b in A; 2: ax b in A",
		"show f: A = A; 1: and f from 2, 4; 2: forall f#1 with y; 3: exists f#1[y] with y from 6; 4: forall f#2 with y; 5: exists f#2[y] with y; 6: refl y = y; 7: ax y = y",
		"member r in R; show f: exists x in R: x.k = r.k; 1: eta r as (s: q, k: p); 2: exists f with (k: p, s: q); 3: beta (k: p, s: q).k; 4: refl p = p; 5: ax r.k = p",
		"assume (a, A) = (b, B); show a = b; 1: not-left a = b and A = B; 2: or a != b or A != B; 3: not-right a != b; 4: ax a = b",
		"var x : atom; let is = x = a; member a in A; show f: ∃x ∈ A: is; 1: exists f with a; 2: refl a = a; 3: ax a = a",
		"focused; member r in R; member a in r.s; show f: exists x in R, y in x.s: y = a; 1: exists f with r, a; 2: equal a = a",
		"focused; assume a = b; show b = a; 1: not-equal b = a by a != b gives a = a; 2: equal a = a",
		"focused; show r.k = r.k; 1: eta r as (k: p, s: q); 2: beta (p, q).1; 3: equal p = p",
		"focused; show or(null != 'x'); 1: or or(null != 'x'); 2: distinct null != 'x'",
	} {
		if err := readSoundly(t.Context(), t, proofFile(lines)); err != nil {
			t.Errorf("%s: %v", lines, err)
		}
	}
}

func TestRejectionsNameTheStepAndTheRule(t *testing.T) {
	for lines, want := range map[string]string{
		"show a = b;1: ax a = b":                                       "test:5:1: step 1, rule ax: it needs a = b on the left",
		"show f: a = b or true; 1: or f; 7: ax a = b":                  "step 7, rule ax: it needs a = b on the left",
		"show f: a = b or true; 1: and f":                              "step 1, rule and: its formula is not a conjunction",
		"show f: true and a = b; 1: or f":                              "step 1, rule or: its formula is not a disjunction",
		"show f: true and a = b; 1: and f from 2; 2: true":             "step 1, rule and: it has 1 premises, and needs 2",
		"show f: true and a = b; 1: and f from 2, 2; 2: true; 3: true": "step 3, rule true: no step above has it as a premise",
		"show f: or(a = b); 1: or f from 1":                            "step 1, rule or: there is no step 1 below it",
		"show f: or(a = b); 1: or f":                                   "step 1, rule or: it has 0 premises, and needs 1",
		"show f: forall x in A: x = a; 1: forall f with a":             "step 1, rule forall: a is not a fresh variable",
		"show f: forall x in A, z in A: x = z; 1: forall f with y; 2: forall f[y] with y; 3: refl y = y; 4: ax y = y":   "step 2, rule forall: y is not fresh",
		"var y : unit; show f: forall x in A: true; 1: forall f with y":                                                 "step 1, rule forall: y does not have the type",
		"show f: exists x in A: true; 1: forall f with y":                                                               "does not start with ∀",
		"show f: exists x in A: true; 1: exists f with a; 2: true":                                                      "step 1, rule exists: it needs the membership a ∈ A",
		"show f: forall x in A: exists z in B: true; 1: forall f with y; 2: exists f[y] with y; 3: true":                "step 2, rule exists: it needs the membership y ∈ B",
		"member a in A; show f: exists x in A, z in A: true; 1: exists f with a, a; 2: true":                            "step 1, rule exists: it has 2 terms",
		"show a = b; 1: refl a = b; 2: ax a = b":                                                                        "step 1, rule refl: its formula is not t = t",
		"assume a = b; show a = 1; 1: repl a = b by a = b gives a = 1; 2: ax a = 1":                                     "step 1, rule repl: its result does not come",
		"assume a = b; 1: distinct a = b":                                                                               "step 1, rule distinct: its formula does not assume",
		"show a = a; 1: equal a = a":                                                                                    "the higher-level calculus has no such rule",
		"focused; assume a = b; show a = b; 1: ax a = b":                                                                "the focused calculus has no such rule",
		"focused; member a in A; show g: and(true); show f: exists x in A: true; 1: exists f with a; 2: and g; 3: true": "step 1, rule exists: it is out of focus",
		"show true; 1: eta r as (k: a, s: q)":                                                                           "step 1, rule eta: a is not fresh",
		"show true; 1: eta r as (k: p)":                                                                                 "step 1, rule eta: it must name each field",
		"show true; 1: eta a as (p, q)":                                                                                 "step 1, rule eta: a has no field 1",
		"show true; 1: beta r.k":                                                                                        "step 1, rule beta: its term is not a field of a tuple",
	} {
		_, err := file.ReadAll(t.Context(), "test", proofFile(lines))
		if r, ok := errors.AsType[*file.Rejection](err); !ok || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), fmt.Sprintf("step %d, rule %s:", r.Step, r.Rule)) {
			t.Errorf("%s:\ngot  %v\nwant %s", lines, err, want)
		}
	}
}

func TestBadTextHasItsPlace(t *testing.T) {
	var tall, long strings.Builder
	for i := range file.MaxHeight + 1 {
		fmt.Fprintf(&tall, "let f%d = or(f%d);", i+1, i)
	}
	for i := range file.MaxBranch + 1 {
		fmt.Fprintf(&long, "%d: refl a = a;", i+1)
	}
	for lines, want := range map[string]string{
		"show a = A":                            "test:4:8: the two sides must be terms of one type",
		"show exists x in a: true":              "test:4:19: a is not a set",
		"show c = a":                            "test:4:6: nothing above is named c",
		"show r.z = a":                          "test:4:10: there is no field z",
		"show a":                                "expected a formula, found a term",
		"show (true, a) = a":                    "a formula cannot be part of a tuple",
		"show (k: a, k: a) = r":                 "the field k is given twice",
		"member A in A":                         "A does not have the type of the elements of A",
		"member (k: a, s: A) in R":              "expected a constant, a variable, a field, or the tuple",
		"show (a in A)[A]":                      "only a quantifier over a set of its type",
		"show a[a]":                             "only a quantifier over a set of its type",
		"show (true or true)#3":                 "there is no part 3",
		"let a = true":                          "a already has a meaning",
		"var in : atom":                         "not a reserved word",
		"show true":                             "or the first step, found the end of the file",
		"show true; 1: tru":                     "expected the name of a rule",
		"show true; 1: true; 1: true":           "there is already a step 1",
		"show true; 1: true; assume false":      "expected the number of a step",
		"show a = 'x":                           "this ' is never closed",
		"show a = “x”":                          "typographic",
		"show " + strings.Repeat("(", 1<<20):    "nested deeper than the limit of 10000",
		"show " + strings.Repeat("not ", 1<<20): "nested deeper than the limit of 10000",
		"show " + strings.Repeat("a[", 1<<20):   "nested deeper than the limit of 10000",
		"var c : " + strings.Repeat("{", 1<<20): "nested deeper than the limit of 10000",
		"let f0 = true;" + tall.String():        "nested deeper than the limit of 100000",
		"show true;" + long.String():            "longer than the limit of 200000",
	} {
		_, err := file.ReadAll(t.Context(), "test", proofFile(lines))
		if _, rejected := errors.AsType[*file.Rejection](err); err == nil || rejected || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s:\ngot  %v\nwant %s", lines, err, want)
		}
	}
	for text, want := range map[string]string{"": "starts a file of proofs", "nrcprove proofs 3": "version 3", "nrcprove proofs 1": "expected `proof`"} {
		if _, err := file.ReadAll(t.Context(), "test", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	outline := func(text []byte) string {
		proofs, err := file.ReadAll(t.Context(), "test", text)
		must(t, err)
		printed, err := file.Outline(t.Context(), proofs...)
		must(t, err)
		return string(printed)
	}
	clean := string(example(t))
	changed := strings.NewReplacer("\n", "\r\n", " and ", "\u00a0AND\t", "forall", "∀", "Q'", "Q′", "not-left", "Not-Left", "(a, b)", "(a, b,)").Replace(clean)
	wide, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+changed)))
	must(t, err)
	for _, text := range [][]byte{[]byte(changed), []byte("\ufeff" + strings.TrimSpace(clean)), wide} {
		if got, want := outline(text), outline([]byte(clean)); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestReadingStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := file.ReadAll(ctx, "test", example(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
