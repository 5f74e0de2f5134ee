// Package match decides whether a proof from a file is a witness for a problem. It is trusted.
//
// A proof counts for the claim that the checker accepted, and for nothing that its file says. Each formula of that
// claim must be one of the problem's own. There is one exception, for a proof that another version of the
// translation wrote, or a person who stated the problem afresh. Then a hypothesis may be any formula that one copy of Σ
// is shown to imply, by a search and a checked proof. The goal of (⋆) gets no such leave, since it is the same in all
// versions. A proof about an SQL problem always has that leave: see Leeway.
package match

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/saturate"
)

// Match says how a proof fits a problem.
type Match struct {
	// Bridges has a proof for each formula that the problem does not have as it stands.
	Bridges []calculus.Checked
	// Star, for determinacy, is (⋆) with the proof's own hypotheses as the two copies of Σ.
	Star *spec.Determinacy
}

// Leeway is for a problem that was itself translated from another language. A later reading of the same text may
// spell its formulas differently, or know more, so any formula of a proof may be linked to the problem by a search.
type Leeway struct {
	// Truths hold in every legal instance, though Σ does not list them.
	Truths []delta0.Formula
	// Blame says why the problem does not uphold a hypothesis over its first copy.
	Blame func(hypothesis delta0.Formula) string
}

// Determinacy accepts a proof of (⋆) that was read in StarScope(d).
// The error is a *file.Rejection or the context's cause.
func Determinacy(ctx context.Context, d *spec.Determinacy, proof *file.Proof, leeway *Leeway) (Match, error) {
	star := *d
	m := matcher{ctx: ctx, proof: proof, leeway: leeway, Match: Match{Star: &star}}
	if err := m.start(d.Store); err != nil {
		return Match{}, err
	}
	first, second := copies(d)
	firstFacts, secondFacts, unprimed := d.First, d.Second, map[delta0.Term]delta0.Term{}
	for _, f := range m.truths() {
		firstFacts, secondFacts = firstFacts.With(f), secondFacts.With(d.Store.Substitute(f, d.Primed))
	}
	for original, copied := range d.Primed {
		unprimed[copied] = original
	}
	m.unprimed = unprimed
	for f := range proof.Checked.Claim().OneSided().Right.All() {
		hypothesis := f.Not()
		if f == d.Goal || f == d.Store.Same(d.Output, d.Mirror) || d.Sequent.Left.Has(hypothesis) {
			continue
		}
		var err error
		switch mentioned := idset.Of(d.Store.FreeVars(f)...); {
		case mentioned.Minus(first).Empty():
			err, star.First = m.bridge(f, firstFacts, hypothesis), star.First.With(hypothesis)
		case mentioned.Minus(second).Empty():
			err, star.Second = m.bridge(f, secondFacts, hypothesis), star.Second.With(hypothesis)
		default:
			err = m.reject(f, "this formula is neither the goal of (⋆) nor over the names of one copy of the problem")
		}
		if err != nil {
			return Match{}, err
		}
	}
	return m.Match, nil
}

// copies returns the variables of each copy of Σ.
func copies(d *spec.Determinacy) (first, second idset.Set[delta0.Term]) {
	for _, v := range append(Scope(d.Spec).Variables, file.Variable{Term: d.Output}) {
		first, second = first.With(v.Term), second.With(d.Store.SubstituteTerm(v.Term, d.Primed))
	}
	return first, second
}

// Claim accepts a proof of claim, which is Σ ⊢ φ, that was read in Scope(s). Its errors are those of Determinacy.
// In another translation the proof's goal must imply φ with no help from Σ.
// With leeway, the constraints may help, but not the views.
func Claim(
	ctx context.Context, s *spec.Spec, claim calculus.Sequent, proof *file.Proof, leeway *Leeway,
) (Match, error) {
	m := matcher{ctx: ctx, proof: proof, leeway: leeway}
	if err := m.start(s.Store); err != nil {
		return Match{}, err
	}
	var goal delta0.Formula
	for f := range claim.Right.All() {
		goal = f
	}
	facts, helpers := claim.Left.With(m.truths()...), calculus.Formulas{}
	for _, fact := range s.Facts {
		if leeway != nil && fact.Constraint != nil {
			helpers = helpers.With(fact.Formula)
		}
	}
	for f := range proof.Checked.Claim().OneSided().Right.Minus(claim.OneSided().Right).All() {
		assumed, shown := facts, f.Not()
		if proof.Checked.Claim().Right.Has(f) {
			assumed, shown = helpers.With(f), goal
		}
		if err := m.bridge(f, assumed, shown); err != nil {
			return Match{}, err
		}
	}
	return m.Match, nil
}

type matcher struct {
	ctx      context.Context
	proof    *file.Proof
	leeway   *Leeway // or nil
	unprimed map[delta0.Term]delta0.Term
	Match
}

func (m *matcher) truths() []delta0.Formula {
	if m.leeway == nil {
		return nil
	}
	return m.leeway.Truths
}

// reject refuses a formula of the proof's one-sided sequent, with the reason that the leeway gives,
// if it is a hypothesis.
func (m *matcher) reject(formula delta0.Formula, message string) error {
	if m.leeway != nil && m.proof.Checked.Claim().Left.Has(formula.Not()) {
		message += ": " + m.leeway.Blame(m.proof.Store.Substitute(formula.Not(), m.unprimed))
	}
	return m.proof.Reject(formula, "%s", message)
}

func (m *matcher) start(store *delta0.Store) error {
	if !m.proof.Checked.Valid() || m.proof.Checked.Store() != store {
		panic("match: the proof was not read in the problem's scope")
	}
	if !m.proof.Checked.Claim().Members.Empty() {
		return m.proof.Reject(0, "the proof assumes a membership, and the problem's sequent has none")
	}
	return nil
}

// bridge proves assumed ⊢ shown, to account for a formula of the proof's sequent.
func (m *matcher) bridge(formula delta0.Formula, assumed calculus.Formulas, shown delta0.Formula) error {
	if m.proof.Translation == spec.Version && m.leeway == nil {
		return m.proof.Reject(formula, "this formula is not in the problem's sequent")
	}
	store, claim := m.proof.Store, calculus.Sequent{Left: assumed, Right: idset.Of(shown)}
	found, err := saturate.Search(work.NewMeter(m.ctx, work.Unlimited), store, claim)
	if err != nil {
		return err
	}
	if found.Proof == nil {
		return m.reject(formula,
			"this formula is not in the problem's sequent, and was not shown to stand for one that is")
	}
	checked, err := calculus.Check(m.ctx, store, calculus.HigherLevel, claim, found.Proof)
	m.Bridges = append(m.Bridges, checked)
	return err
}
