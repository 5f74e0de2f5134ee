package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
)

// Subject is what a proof proves.
type Subject string

// The subjects.
const (
	SubjectDeterminacy Subject = "determinacy" // a target is determined
	SubjectRewriting   Subject = "rewriting"   // a rewriting equals a target
	SubjectClaim       Subject = "claim"       // a formula follows from the problem
	SubjectReplacement Subject = "replacement" // a SELECT over what is visible can replace a query
	SubjectEquivalence Subject = "equivalence" // two SELECTs can each replace the other
	SubjectSequent     Subject = "sequent"     // only the sequent that it states
)

// Fault says why a proof is Rejected, and where in its file.
type Fault struct {
	Error
	Step int    `json:"step,omitempty"` // 0 if the fault is in the sequent
	Rule string `json:"rule,omitempty"`
}

// Check rechecks a file of proofs that targets are determined, or that rewritings are right; for a TPTP
// problem, of its conjecture. It gives an answer for each proof, up to the first that is not Accepted.
//
// It makes no search, unless a proof comes from another version of the translation or from none. Then each
// hypothesis that is not the problem's own is proved from the problem, and the answer has a warning.
func (p *Problem) Check(ctx context.Context, proofs Source) []Answer {
	answers := p.eachProof(ctx, proofs, (*run).check)
	if last := &answers[len(answers)-1]; last.Verdict == Accepted && p.theory == nil {
		for _, target := range p.Targets() {
			if !slices.ContainsFunc(answers, func(a Answer) bool { return a.Target == target }) {
				last.Warnings = append(last.Warnings, "the file has no proof for "+nrc.QuoteName(target))
			}
		}
	}
	return answers
}

// CheckClaim is [Problem.Check] for proofs of a formula, such as [Problem.Entails] finds.
func (p *Problem) CheckClaim(ctx context.Context, proofs, claim Source) []Answer {
	return p.eachProof(ctx, proofs, func(r *run, next pending) error {
		f, err := r.readFormula(claim)
		if err != nil {
			return err
		}
		if next.Subject != file.Claim {
			return next.Refuse("this is a proof of the %s, and not of a claim", next.Title())
		}
		return r.checkClaim(next, f)
	})
}

// Extract is [Problem.Rewrite] from supplied witnesses. It checks the file as [Problem.Check]
// does, and gives an answer for each proof of determinacy, and for the first proof that fails.
func (p *Problem) Extract(ctx context.Context, proofs Source, options RewriteOptions) []Answer {
	answers := p.eachProof(ctx, proofs, func(r *run, next pending) error {
		if next.Subject != file.Determinacy {
			return r.check(next)
		}
		proved, err := r.checkDeterminacy(next)
		if err != nil {
			return err
		}
		r.answer.title, r.answer.Subject = "", ""
		r.determined(proved.used)
		return r.inDialect(options, func() error { return r.rewrite(proved, options) })
	})
	answers = slices.DeleteFunc(answers, func(a Answer) bool { return a.Verdict == Accepted })
	if len(answers) == 0 {
		return []Answer{Unanswered(ctx, p.name,
			&Error{File: proofs.Name, Message: "the file has no proof of determinacy"})}
	}
	return answers
}

// pending is a proof of which only the header has been read.
type pending struct {
	*file.Reader
	file.Header
}

// eachProof gives an answer for each proof in a file, and at least one.
// It stops after one that was not read to its end.
func (p *Problem) eachProof(ctx context.Context, proofs Source, stages func(*run, pending) error) []Answer {
	var answers []Answer
	var reader *file.Reader
	next := func(r *run) (err error) {
		if reader == nil {
			reader, err = file.NewReader(ctx, proofs.Name, proofs.Text)
			if err != nil {
				return err
			}
		}
		header, err := reader.ReadHeader()
		if err != nil {
			return err
		}
		r.answer.Target, r.answer.Subject = header.Target, Subject(header.Subject.String())
		err = stages(r, pending{reader, header})
		if rejection, ok := errors.AsType[*file.Rejection](err); ok {
			fault := &Fault{*asError(rejection), rejection.Step, rejection.Rule}
			r.answer.Verdict, r.answer.Fault, err = Rejected, fault, nil
			r.answer.title = fmt.Sprintf("The proof of the %s is rejected.\n%v", header.Title(), &fault.Error)
		}
		return err
	}
	for {
		a := p.answer(ctx, "", next)
		answers = append(answers, a)
		if a.Verdict != Accepted && a.Verdict != Determined || reader.Done() {
			return answers
		}
	}
}

func (r *run) read(next pending, scope file.Scope) (*file.Proof, error) {
	defer r.timed("checked", &r.answer.Stats.Check)()
	proof, err := next.ReadProof(scope)
	if err == nil {
		r.answer.Stats.ProofSize = proof.Checked.Size()
	}
	return proof, err
}

// readAlone reads a proof with no problem around it.
func (r *run) readAlone(next pending) (*file.Proof, error) {
	return r.read(next, file.Scope{Store: delta0.NewStore()})
}

func (r *run) check(next pending) (err error) {
	switch {
	case next.Subject == file.Sequent:
		return next.Refuse("it claims to prove only its own sequent, and nothing about a problem")
	case next.Subject == file.Claim && r.theory != nil:
		if err := r.appropriate(); err != nil {
			return err
		}
		return r.checkClaim(next, r.theory.Claim())
	case next.Subject == file.Claim:
		return next.Refuse("a proof of a claim is checked only against a claim that is given with it")
	case next.Subject == file.Replacement || next.Subject == file.Equivalence:
		return r.checkMatching(next)
	case next.Subject > file.Equivalence:
		return next.Refuse("it belongs to another proof, and that does not come before it")
	case next.Subject == file.Determinacy:
		_, err = r.checkDeterminacy(next)
		return err
	}
	if err = r.aim(next.Target); err != nil {
		return r.unsuited(next, err)
	}
	rewriting, target, err := r.statedRewriting(next.Header)
	if err != nil {
		return r.unsuited(next, err)
	}
	if err = r.checkClaim(next, nrc.Equal(rewriting, target)); err != nil {
		return err
	}
	if next.SQL {
		r.answer.SQL = next.Text
	} else {
		r.answer.term = nrc.PinTypes(rewriting)
		r.answer.Rewriting = print.Line(r.answer.term)
	}
	return nil
}

// unsuited rejects a proof whose target or rewriting gave err in this problem.
func (r *run) unsuited(next pending, err error) error {
	if fault := asError(err); !fault.Internal && !stopped(r.ctx, err) {
		return next.Refuse("this header does not suit the problem: %s", fault.Message)
	}
	return err
}

// statedRewriting returns the two terms that a proof of a rewriting must show equal.
func (r *run) statedRewriting(h file.Header) (rewriting, target *nrc.Expr, err error) {
	src := Source{Name: "rewriting", Text: []byte(h.Text)}
	if !h.SQL {
		rewriting, err = r.readRewriting(src)
		return rewriting, nrc.Ref(r.target.Var), err
	}
	if r.sql == nil {
		return nil, nil, &Error{Message: "it is in SQL, and the problem is not"}
	}
	read, err := r.readSelect(src)
	if err != nil {
		return nil, nil, err
	}
	return read.Term, read.Target, nil
}

func (r *run) checkDeterminacy(next pending) (_ determinacy, err error) {
	if r.schema != nil { // the header has the query's variable, which is lengthened if a relation has its name
		next.Target = strings.TrimRight(next.Target, "_")
		r.answer.Target = next.Target
	}
	if err = r.aim(next.Target); err != nil {
		return determinacy{}, r.unsuited(next, err)
	}
	star, err := r.translateStar()
	if err != nil {
		return determinacy{}, err
	}
	proof, err := r.read(next, match.StarScope(star))
	if err != nil {
		return determinacy{}, err
	}
	leeway, err := r.leeway()
	if err != nil {
		return determinacy{}, err
	}
	match, err := match.Determinacy(r.ctx, star, proof, leeway)
	if err != nil {
		return determinacy{}, err
	}
	r.accept(proof, match.Bridges)
	const searchPerStep = 200 // about what finding a step of a proof costs
	used := star.Used(append(match.Bridges, proof.Checked)...)
	return determinacy{match.Star, proof.Checked, used, searchPerStep * work.Steps(proof.Checked.Size())}, nil
}

func (r *run) checkClaim(next pending, f *nrc.Expr) error {
	claim, err := r.translateClaim(f)
	if err != nil {
		return err
	}
	proof, err := r.read(next, match.Scope(r.spec))
	if err != nil {
		return err
	}
	leeway, err := r.leeway()
	if err != nil {
		return err
	}
	match, err := match.Claim(r.ctx, r.spec, claim, proof, leeway)
	if err == nil {
		r.accept(proof, match.Bridges)
	}
	return err
}

func (r *run) accept(proof *file.Proof, bridges []calculus.Checked) {
	r.answer.Verdict = Accepted
	r.answer.title = fmt.Sprintf("The proof of the %s is accepted: %d steps.", proof.Title(), proof.Checked.Size())
	if len(bridges) > 0 && r.sql != nil {
		r.warn(fmt.Sprintf("the proof spells %d of its formulas otherwise, so a search linked them to the problem, by checked proofs", len(bridges)))
	} else if len(bridges) > 0 {
		r.warn(fmt.Sprintf("the proof's sequent is not from translation %d, so a search linked %d of its formulas to the problem, by checked proofs", spec.Version, len(bridges)))
	}
}
