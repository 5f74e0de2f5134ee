package tptp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/internal/fol/tptp"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// A world is a first-order structure over 0 … size-1, with the constant c, a proposition s, and predicates p and r.
type world struct {
	size, c int
	s       bool
	p       [3]bool
	r       [3][3]bool
}

// A sentence is TPTP text, with its meaning under values for X0, X1 and X2.
type sentence struct {
	text  string
	holds func(w world, vars [3]int) bool
}

func randomSentence(rng *rand.Rand, bound []int, depth int) sentence {
	term := func() (string, func(world, [3]int) int) {
		if len(bound) == 0 || rng.IntN(5) == 0 {
			return "c", func(w world, _ [3]int) int { return w.c }
		}
		i := bound[rng.IntN(len(bound))]
		return fmt.Sprint("X", i), func(_ world, vars [3]int) int { return vars[i] }
	}
	if depth == 0 {
		xText, x := term()
		yText, y := term()
		return []sentence{
			{"s", func(w world, _ [3]int) bool { return w.s }},
			{"p(" + xText + ")", func(w world, v [3]int) bool { return w.p[x(w, v)] }},
			{"r(" + xText + "," + yText + ")", func(w world, v [3]int) bool { return w.r[x(w, v)][y(w, v)] }},
			{xText + " != " + yText, func(w world, v [3]int) bool { return x(w, v) != y(w, v) }},
		}[rng.IntN(4)]
	}
	switch rng.IntN(5) {
	case 0:
		a := randomSentence(rng, bound, depth-1)
		return sentence{"~ " + a.text, func(w world, v [3]int) bool { return !a.holds(w, v) }}
	case 1, 2:
		i, all := rng.IntN(3), rng.IntN(2) == 0
		a := randomSentence(rng, append(slices.Clip(bound), i), depth-1)
		return sentence{fmt.Sprintf("%s[X%d]: %s", map[bool]string{true: "!", false: "?"}[all], i, a.text), func(w world, v [3]int) bool {
			for v[i] = range w.size {
				if a.holds(w, v) != all {
					return !all
				}
			}
			return all
		}}
	}
	a, b := randomSentence(rng, bound, depth-1), randomSentence(rng, bound, rng.IntN(depth))
	// Each connective's truth table, for false-false, false-true, true-false and true-true.
	op := [][2]string{{"&", "0001"}, {"|", "0111"}, {"=>", "1101"}, {"<=", "1011"}, {"<=>", "1001"}, {"<~>", "0110"}, {"~|", "1000"}, {"~&", "1110"}}[rng.IntN(8)]
	bit := map[bool]int{true: 1}
	return sentence{"(" + a.text + " " + op[0] + " " + b.text + ")", func(w world, v [3]int) bool {
		return op[1][2*bit[a.holds(w, v)]+bit[b.holds(w, v)]] == '1'
	}}
}

func randomWorld(rng *rand.Rand) (world, map[string]nrc.Value) {
	w := world{size: 1 + rng.IntN(3), s: rng.IntN(2) == 0}
	w.c = rng.IntN(w.size)
	atom := func(i int) nrc.Value { return nrc.AtomValue(nrc.IntAtom(int64(i))) }
	var domain, s, p, r []nrc.Value
	if w.s {
		s = append(s, nrc.RecordValue())
	}
	for i := range w.size {
		domain = append(domain, atom(i))
		if w.p[i] = rng.IntN(2) == 0; w.p[i] {
			p = append(p, atom(i))
		}
		for j := range w.size {
			if w.r[i][j] = rng.IntN(2) == 0; w.r[i][j] {
				r = append(r, nrc.RecordValue(atom(i), atom(j)))
			}
		}
	}
	return w, map[string]nrc.Value{
		"Domain": nrc.SetValue(domain...), "c": atom(w.c), "s": nrc.SetValue(s...), "p": nrc.SetValue(p...), "r": nrc.SetValue(r...),
	}
}

func TestEmbeddingAgreesWithFirstOrderSemantics(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 3000 {
		f := randomSentence(rng, nil, 1+rng.IntN(6))
		theory, err := tptp.Read(t.Context(), "t.p", []byte("fof(f, conjecture, "+f.text+")."), nil)
		if err != nil {
			t.Fatal(err)
		}
		w, values := randomWorld(rng)
		instance := nrc.Instance{}
		for _, d := range theory.Problem.Decls {
			instance[d.Var] = values[d.Var.Name]
		}
		for _, c := range theory.Problem.Constraints {
			if holds, err := eval.Holds(t.Context(), c.Formula, instance); err != nil || !holds {
				t.Fatalf("%s fails in %+v: %v", c.Label, w, err)
			}
		}
		if holds, err := eval.Holds(t.Context(), theory.Conjecture, instance); err != nil || holds != f.holds(w, [3]int{}) {
			t.Fatalf("%s is %v in %+v: %v", f.text, holds, w, err)
		}
	}
}
