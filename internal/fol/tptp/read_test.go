package tptp_test

import (
	"errors"
	"io/fs"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/fol/tptp"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/source"
)

func open(_, name string) (string, []byte, error) {
	text, ok := map[string]string{
		"ax":    "fof(one, axiom, p). fof(two, axiom, q). fof(odd, axiom, r(f(a))).",
		"pq":    "include('ax', [one, two]).",
		"loop":  "include('loop').",
		"wrong": "\nfof(x, axiom, &).",
	}[name]
	if !ok {
		return "", nil, fs.ErrNotExist
	}
	return name, []byte(text), nil
}

const sorts = "tff(s, type, s: $tType). tff(t, type, (t: $tType)). tff(a, type, a: s). tff(b, type, b: t). " +
	"tff(p, type, p: s > $o). tff(r, type, r: ((s * t) > $o)). tff(z, type, z: $o, file(x)).\n"

func TestMeaning(t *testing.T) {
	for text, follows := range map[string]bool{
		sorts + "tff(a, axiom, ![X: s]: p(X)). tff(c, conjecture, p(a)).":                           true,
		sorts + "tff(a, axiom, ?[Y: t]: r(a, Y)). tff(c, conjecture, r(a, b) | z).":                 false,
		sorts + "tff(a, axiom, ![X: s]: X = a). tff(c, conjecture, ![Y: t]: Y = b).":                false,
		sorts + "fof(a, axiom, ![X, Y]: X = Y). tff(c, conjecture, ![X: s]: X = a).":                false,
		sorts + "tcf(a, axiom, ![Y: t]: Y = b). tff(c, conjecture, ![Y: t]: (r(a, Y) => r(a, b))).": true,
		"tff(s, type, s: $tType). tff(c, conjecture, ?[X: s]: X = X).":                              true,

		"fof(c, conjecture, ?[X]: X = X).":                                               true,
		"fof(c, conjecture, ?[X]: (p(X) => ![Y]: p(Y))).":                                true,
		"fof(c, conjecture, a != b).":                                                    false,
		"fof(c, conjecture, 'a' = a).":                                                   true,
		`fof(c, conjecture, "a" != "b" & 1 != 2 & 1 != "1" & 1/2 != "1/2").`:             true,
		`fof(c, conjecture, "a" != a).`:                                                  false,
		"fof(c, conjecture, 2/4 = 1/2 & +1 = 1 & 1.50 = 15e-1 & -0 = 0).":                true,
		"fof(a, axiom, ![X]: p(X)). fof(c, conjecture, p(a) & p(7)).":                    true,
		"fof(a, axiom, ?[X]: p(X)). fof(b, axiom, ![X]: X = a). fof(c,conjecture,p(a)).": true,
		"fof(a, axiom, p(a)). fof(c, conjecture, p | p(a, a)).":                          false,
		"fof(a, axiom, p). fof(c, conjecture, p). fof(d, conjecture, q).":                false,
		"cnf(a, axiom, p(X) | q(X)). cnf(b, axiom, ~p(a)). cnf(c, axiom, ~q(Y)).":        true,
		"cnf(a, axiom, p(X) | q(X)). cnf(b, negated_conjecture, ~p(a) | a != b).":        false,
		"FOF(a, Axiom, p(a,), file('x', y), [z]). /* note */ fof(1,conjecture,p(a)). %":  true,
		"include('pq'). fof(c, conjecture, p & q).":                                      true,
		"include('pq', [one]). fof(c, conjecture, q).":                                   false,
	} {
		theory, err := tptp.Read(t.Context(), "t.p", []byte(text), open)
		if err != nil {
			t.Fatal(err)
		}
		s, err := spec.New(work.NewMeter(t.Context(), work.Unlimited), theory.Problem)
		if err != nil {
			t.Fatal(err)
		}
		out, err := decide.Claim(t.Context(), s, theory.Claim(), decide.Options{Budget: 1_000_000})
		if err != nil || (out.Verdict == decide.Proved) != follows {
			t.Errorf("%s: got %v, %v", text, out.Verdict, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		text, want    string
		inappropriate bool
	}{
		{"fof(a, axiom, p(f(a))).", "t.p:1:17: function symbols", true},
		{"fof(a, axiom, f(a) = b).", "t.p:1:15: function symbols", true},
		{"fof(a, axiom, $less(1, 2)).", "t.p:1:15: defined symbols such as $less", true},
		{"thf(a, type, p: $o).", "t.p:1:1: thf formulas", true},
		{"tff(a, type, f: $i > $i).", "t.p:1:15: function symbols", true},
		{"tff(a, type, l: $tType > $tType).", "t.p:1:15: type constructors", true},
		{"tff(a, type, p: !>[T: $tType]: T > $o).", "t.p:1:17: polymorphic types", true},
		{"tff(a, axiom, ![X: $int]: X = X).", "t.p:1:20: variables and arguments of the type $int", true},
		{"tff(a, axiom, 1 = 1).", "t.p:1:15: the numbers of typed formulas", true},
		{"tff(a, type, c: s).", "t.p:1:17: the sort s is not declared", false},
		{sorts + "tff(a, axiom, a = b).", "t.p:2:19: this has the sort t, where s is wanted", false},
		{sorts + "tff(a, axiom, r(b, b)).", "t.p:2:17: this has the sort t, where s is wanted", false},
		{sorts + "fof(a, axiom, q(a)).", "t.p:2:17: this has the sort s, where $i is wanted", false},
		{sorts + "tff(a, type, a: t).", "t.p:2:15: a was declared or used before with another type", false},
		{"include('ax').", "ax:1:59: function symbols", true},
		{"fof(a, axiom, p(X)).", "t.p:1:17: the variable X has no quantifier", false},
		{"fof(a, axiom, ![X]: p(X) & q(X)).", "t.p:1:30: the variable X has no quantifier", false},
		{"fof(a, axiom, p & q | r).", "t.p:1:21: `|` needs brackets", false},
		{"fof(a, axiom, p => q => r).", "t.p:1:22: `=>` needs brackets", false},
		{"fof(a, conjeture, p).", "did you mean conjecture?", false},
		{"fof(a, axiom, p)", "t.p:1:17: expected `.`, found the end", false},
		{"fof(a, axiom, 'p).", "t.p:1:15: this quote is not closed", false},
		{"fof(a, axiom, ‘p’).", "t.p:1:15: unexpected", false},
		{"fof(a, axiom, 1e99999999 = 1/0).", "t.p:1:15: this number", false},
		{"/* fof", "t.p:1:1: this comment is never closed", false},
		{"include('none').", `t.p:1:9: cannot include "none"`, false},
		{"include('loop').", `loop:1:9: "loop" includes itself`, false},
		{"include('wrong').", "wrong:2:15: expected a formula", false},
		{"include('ax', [one, six]).", `t.p:1:21: "ax" has no formula named six`, false},
		{"fof(a, axiom, " + strings.Repeat("~", 2*tptp.MaxNesting) + "p).", "nested deeper than the limit", false},
	} {
		_, err := tptp.Read(t.Context(), "t.p", []byte(c.text), open)
		_, inappropriate := errors.AsType[*tptp.Inappropriate](err)
		if err == nil || !strings.Contains(err.Error(), c.want) || inappropriate != c.inappropriate {
			t.Errorf("%.50s: got %.200v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("fof(a, axiom, ![X, Y]: ((p(X) & X != \"o\") => ?[Z]: (r(Z, Y) <~> 1.5e3 = 'c\\''))). % end")
	f.Add("cnf(a, plain, ~p(X) | $true | X = -1/2, file(x), []). include('pq', [one]). /* */")
	f.Fuzz(func(t *testing.T, text string) {
		theory, err := tptp.Read(t.Context(), "t.p", []byte(text), open)
		if err != nil {
			if e, ok := errors.AsType[*source.Error](err); !ok || e.Line < 1 || e.Column < 1 {
				t.Fatalf("an error with no place: %v", err)
			}
			return
		}
		if _, err := spec.New(work.NewMeter(t.Context(), 100_000), theory.Problem); err != nil && !errors.Is(err, work.ErrSpent) {
			t.Fatal(err)
		}
	})
}
