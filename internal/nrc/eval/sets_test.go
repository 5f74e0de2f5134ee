package eval_test

import (
	"strconv"
	"testing"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// Long sets are sorted, merged and hashed piece by piece.
func TestLongSetsEqualThoseSortedAtOnce(t *testing.T) {
	numbers := func(keep func(int) bool) nrc.Value {
		var items []nrc.Value
		for i := range 40_000 {
			if keep(i) {
				items = append(items, nrc.AtomValue(nrc.Atom{Kind: nrc.AtomInt, Text: strconv.Itoa(i)}))
			}
		}
		return nrc.SetValue(items...)
	}
	inA, inB := func(i int) bool { return i%2 == 0 }, func(i int) bool { return i < 15_000 }
	either := func(i int) bool { return inA(i) || inB(i) }
	for query, keep := range map[string]func(int) bool{
		"A union B":                       either,
		"B union A":                       either,
		"A minus B":                       func(i int) bool { return inA(i) && !inB(i) },
		"A intersect B":                   func(i int) bool { return inA(i) && inB(i) },
		"{ x for s in {A, B}, x in s }":   either,
		"flatten({ {x} for x in A }) ∪ B": either,
	} {
		p := nrctest.Parse(t, "table A: {atom} table B: {atom} query Q = "+query).Problem
		got, err := eval.Eval(t.Context(), p.Decls[2].Body, nrc.Instance{p.Decls[0].Var: numbers(inA), p.Decls[1].Var: numbers(inB)})
		if want := numbers(keep); err != nil || !got.Equal(want) {
			t.Errorf("%s: got %d items and %v, want %d", query, len(got.Items()), err, len(want.Items()))
		}
	}
}
