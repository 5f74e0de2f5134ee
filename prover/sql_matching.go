package prover

import (
	"context"
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
)

// matchingVersion names the translation to multisets and the order of its obligations.
// It changes whenever a saved proof would no longer replay.
const matchingVersion = 1

// reproveSteps bounds the search for one obligation of a proof that another version wrote.
const reproveSteps work.Steps = 50_000_000

// degree is how a proof file says what a certificate shows.
type degree struct {
	name     string
	sameness equal.Sameness
	regroups bool
}

func degrees() []degree {
	return []degree{{"identical", equal.Identical, false},
		{"exact", equal.Exact, false}, {"multiset", equal.Multiset, false},
		{"set", equal.Rows, false}, {"set, but for rounding", equal.Rows, true}}
}

// keepMatching keeps a certificate as a header that states the claim, and a proof for each obligation.
func (r *run) keepMatching(subject file.Subject, text string, c *certify.Certificate) {
	header := file.Header{Subject: subject, Target: r.answer.Target, Text: text, Translation: matchingVersion}
	for _, d := range degrees() {
		if d.sameness == c.Sameness() && d.regroups == c.Regroups() {
			header.Degree = d.name
		}
	}
	r.answer.keep(func(context.Context) []*file.Proof {
		proofs := []*file.Proof{{Header: header}}
		for _, o := range c.Proof.Obligations() {
			proofs = append(proofs, found(file.Header{Subject: file.Obligation, Number: o.Number, Text: o.About},
				match.Scope(o.Spec), o.Proof))
		}
		return proofs
	})
}

// checkMatching rechecks a proof that a SELECT can replace a query, or that the two are equivalent.
func (r *run) checkMatching(next pending) error {
	if r.schema == nil {
		return next.Refuse("this header does not suit the problem: it is about SQL, and the problem is not")
	}
	q, err := r.sqlQuestion(next.Target)
	if err != nil {
		return r.unsuited(next, err)
	}
	if next.Subject == file.Equivalence {
		q.OpenAll()
	}
	rewriting, err := r.readSQL(q, Source{Name: "rewriting", Text: []byte(next.Text)})
	if err != nil {
		return r.unsuited(next, err)
	}
	c, err := r.replay(next, rewriting, q.Exact)
	if err == nil && next.Subject == file.Equivalence {
		err = r.checkConverse(next, rewriting)
	}
	if err != nil {
		return err
	}
	r.describe(c)
	a := &r.answer
	a.Verdict, a.SQL, a.Uses = Accepted, next.Text, nil
	a.title = fmt.Sprintf("The proof of the %s is accepted. Steps: %d. Obligations: %d.",
		next.Title(), a.Stats.CertificateSize, len(c.Proof.Obligations()))
	return nil
}

func (r *run) checkConverse(first pending, rewriting *certify.Rewriting) (err error) {
	next := pending{first.Reader, first.PeekHeader()}
	if next.Subject != file.Converse || next.Target != first.Target || next.Text != first.Text {
		return first.Refuse("the proof of the converse must follow")
	}
	if _, err = next.ReadHeader(); err == nil {
		_, target := rewriting.Reversed()
		_, err = r.replay(next, target, true)
	}
	return err
}

// replay proves a header's claim with the obligations that follow it.
// The matchings are guessed again, as they were when it was written.
func (r *run) replay(next pending, rewriting *certify.Rewriting, exact bool) (*certify.Certificate, error) {
	claimed := degree{}
	for _, d := range degrees() {
		if d.name == next.Degree {
			claimed = d
		}
	}
	if claimed.sameness == 0 || exact && claimed.sameness < equal.Exact {
		return nil, next.Refuse("this header does not suit the problem: it claims only sameness as %q", next.Degree)
	}
	oracle := r.savedObligations(next.Reader)
	if next.Translation != matchingVersion {
		oracle = equal.Search(reproveSteps)
		r.warn(fmt.Sprintf("the proof's obligations are not from translation %d, so a search proved today's, by checked proofs", matchingVersion))
	}
	c, err := rewriting.Prove(r.meter(), claimed.sameness, bag.Options{RegroupFloats: claimed.regroups}, oracle)
	if _, unsupported := errors.AsType[bag.Unsupported](err); unsupported || errors.Is(err, equal.ErrNoProof) {
		return nil, next.Refuse("the obligations that the file proves do not show the claim: %v", err)
	}
	for err == nil && next.PeekHeader().Subject == file.Obligation {
		if _, err = next.ReadHeader(); err == nil {
			_, err = r.readAlone(next)
		}
	}
	return c, err
}

// savedObligations is the oracle that has just the proofs that come next in a file.
func (r *run) savedObligations(reader *file.Reader) equal.Oracle {
	return func(_ *work.Meter, o equal.Obligation) (calculus.Checked, error) {
		if h := reader.PeekHeader(); h.Subject != file.Obligation || h.Number != o.Number {
			return calculus.Checked{}, nil
		}
		h, err := reader.ReadHeader()
		if err != nil {
			return calculus.Checked{}, err
		}
		if h.Text != o.About {
			return calculus.Checked{}, reader.Refuse("obligation %d is not this one, but %q", o.Number, o.About)
		}
		proof, err := reader.ReadProof(match.Scope(o.Spec))
		if err != nil {
			return calculus.Checked{}, err
		}
		if !proof.Checked.Claim().Within(o.Sequent) {
			return calculus.Checked{}, proof.Reject(0, "this sequent is not part of obligation %d", o.Number)
		}
		return proof.Checked, nil
	}
}
