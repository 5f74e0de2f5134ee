package extract_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/derive"
)

// withLemmas puts cuts under some steps. A formula f on the right of a step goes through the lemma f ∨ (g ∧ ¬g),
// where g is another formula of that step or, now and then, of any step, so that its variables may be out of scope.
func withLemmas(r *rand.Rand, proof calculus.Checked) *calculus.Step {
	store, steps := proof.Store(), proof.Steps()
	build, changed := derive.Builder{Store: store}, map[*calculus.Step]*calculus.Step{}
	pick := func(side calculus.Formulas) delta0.Formula { return slices.Collect(side.All())[r.IntN(side.Len())] }
	eitherWay := func(f delta0.Formula) *calculus.Step { return build.NotRight(f.Not(), build.Ax(f)) }
	for _, s := range steps {
		for i, premise := range s.Premises {
			s.Premises[i] = changed[premise]
		}
		changed[s] = s
		if s.Right.Empty() || r.IntN(len(steps)) >= 3 {
			continue
		}
		f, g := pick(s.Right), pick(s.OneSided().Right)
		if r.IntN(4) == 0 {
			g = pick(steps[r.IntN(len(steps))].OneSided().Right)
		}
		never := store.And(g, g.Not())
		lemma := store.Or(f, never)
		follows := build.And(lemma.Not(), eitherWay(f), build.Or(never.Not(), eitherWay(g)))
		changed[s] = build.Cut([]delta0.Formula{lemma}, build.Or(lemma, s), follows)
	}
	return changed[steps[len(steps)-1]]
}

func TestRandomLemmasGiveARightRewritingOrNone(t *testing.T) {
	r, extracted, refused := rand.New(rand.NewPCG(1, 2)), 0, 0
	for _, c := range determined(t) {
		d := determinacy(t, c.Problem)
		proof := checked(t, d, search(t, d.Store, d.Sequent, work.Unlimited))
		if proof.Size() > 150 {
			continue
		}
		instances := c.Legal(t, 1, 8)
		t.Run(c.Name, func(t *testing.T) {
			for range 10 {
				result := keepingCuts(t, checked(t, d, withLemmas(r, proof)))
				_, err := extract.Rewriting(unlimited(t), d, result)
				if errors.Is(err, extract.ErrMixedCut) {
					refused++
				} else if compare(t, d, result, instances) > 0 && result.Uses(calculus.Cut) {
					extracted++
				}
			}
		})
	}
	if extracted < 50 || refused < 20 {
		t.Errorf("%d rewritings came from proofs with cuts, and %d proofs were refused", extracted, refused)
	}
}
