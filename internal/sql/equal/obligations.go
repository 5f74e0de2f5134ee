package equal

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/saturate"
)

// Obligation is a sequent that must be proved: the constraints of its problem are contradictory.
type Obligation struct {
	Number  int    // among those asked for in one Prove, from 1
	About   string // what it shows, and of which matchings
	Spec    *spec.Spec
	Sequent calculus.Sequent
}

// Discharged is an obligation with its proof.
type Discharged struct {
	Obligation
	Proof calculus.Checked
}

// Oracle returns a proof of an obligation, or the zero Checked if it has none.
// It is not trusted. An error ends the whole Prove.
type Oracle func(*work.Meter, Obligation) (calculus.Checked, error)

// Search is the oracle that searches, for a number of steps each time.
func Search(budget work.Steps) Oracle {
	return func(meter *work.Meter, o Obligation) (calculus.Checked, error) {
		own := work.NewMeter(meter.Context(), budget)
		found, err := saturate.Search(own, o.Spec.Store, o.Sequent)
		if spent := meter.Spend(own.Spent()); spent != nil || err != nil && !errors.Is(err, work.ErrSpent) {
			return calculus.Checked{}, errors.Join(spent, err)
		}
		if found.Proof == nil {
			return calculus.Checked{}, nil
		}
		return calculus.Check(meter.Context(), o.Spec.Store, calculus.HigherLevel, o.Sequent, found.Proof)
	}
}

// question is two terms that may be equal, given a formula; or with no second term, one that may follow from it.
type question struct{ given, first, second *logic.Term }

// follows has the kernel check that a formula follows from what is given.
func (p *prover) follows(g given, goal *logic.Term, what string) bool {
	q := question{given: p.And(g...), first: goal}
	refuted := p.And(q.given, p.Not(goal))
	if refuted == p.False || slices.Contains(g, goal) {
		return true
	}
	proved, known := p.known[q]
	if !known {
		proved = p.refutes(refuted, what)
		p.known[q] = proved
	}
	return proved
}

// refutes shows that a formula is false. If it says that one of many multisets has a row, each case is an
// obligation of its own.
func (p *prover) refutes(f *logic.Term, what string) bool {
	parts := f.Conjuncts()
	at := slices.IndexFunc(parts, func(part *logic.Term) bool {
		return part.Kind() == logic.Or && len(part.Args()) > manyCases && part.Args()[0].Kind() == logic.Exists
	})
	if at < 0 {
		return p.discharge(f, false, what) || f.HasFold() && p.discharge(f, true, what)
	}
	rest := given(slices.Delete(slices.Clone(parts), at, at+1))
	return !slices.ContainsFunc(parts[at].Args(), func(arm *logic.Term) bool {
		return !p.follows(rest, p.Not(arm), what)
	})
}

// discharge shows that a formula is false. If deep is set, it may use what the folds in it are.
func (p *prover) discharge(f *logic.Term, deep bool, what string) bool {
	p.asked++
	o := Obligation{Number: p.asked, About: strings.Join(append(slices.Clone(p.matchings), what), "; ")}
	var proof calculus.Checked
	var err error
	o.Spec, err = spec.New(p.meter, p.Refutation([]*logic.Term{f}, p.Facts(), deep))
	if err == nil {
		o.Sequent, err = o.Spec.Claim(p.meter, nrc.Or())
	}
	if err == nil {
		proof, err = p.oracle(p.meter, o)
	}
	if err != nil {
		work.Stop(err)
	}
	if !proof.Valid() {
		return false
	}
	if proof.Store() != o.Spec.Store || !proof.Claim().Within(o.Sequent) {
		work.Stop(fmt.Errorf("the proof of obligation %d is a proof of something else", o.Number))
	}
	p.discharged = append(p.discharged, Discharged{o, proof})
	return true
}

// within notes a matching for the obligations that follow, until the result is called.
func (p *prover) within(m matching) (leave func()) {
	p.matchings = append(p.matchings, describe(m))
	return func() { p.matchings = p.matchings[:len(p.matchings)-1] }
}
