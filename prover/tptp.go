package prover

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/fol/tptp"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
)

// theory is a first-order problem.
type theory struct {
	*tptp.Theory
	// inappropriate, if set, says why the file is outside what can be embedded. The Theory is then empty.
	inappropriate *Error
}

// tptpName returns the name by which SZS lines know a file.
func tptpName(file string) string { return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)) }

func loadTPTP(ctx context.Context, src Source, options LoadOptions) (*theory, error) {
	var open tptp.Opener
	if options.Include != nil {
		open = func(from, name string) (string, []byte, error) {
			included, err := options.Include(from, name)
			return included.Name, included.Text, err
		}
	}
	read, err := tptp.Read(ctx, src.Name, src.Text, open)
	if _, outside := errors.AsType[*tptp.Inappropriate](err); outside {
		return &theory{&tptp.Theory{Problem: &nrc.Problem{}}, asError(err)}, nil
	} else if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx) // it may have cut short the reading of an include
	}
	return &theory{Theory: read}, err
}

// proveTheory decides a first-order problem. Its one target is the file's name without folder and extension.
func (p *Problem) proveTheory(ctx context.Context, target string) Answer {
	return p.answer(ctx, target, func(r *run) error {
		if target != tptpName(p.name) {
			return &Error{File: p.name, Message: "the only target of this TPTP problem is " + tptpName(p.name)}
		}
		if err := r.appropriate(); err != nil {
			return err
		}
		outcome, err := r.decide(func() (decide.Outcome, error) {
			return decide.Claim(ctx, r.spec, p.theory.Claim(), decide.Options{Raw: true})
		})
		if err != nil {
			return err
		}
		yes, no := Theorem, CounterSatisfiable
		if p.theory.Conjecture == nil {
			yes, no = Unsatisfiable, Satisfiable
		}
		if outcome.Verdict == decide.Refuted {
			r.answer.Verdict, r.answer.Database = no, outcome.Counterexample.Left().AppendJSON(nil, p.typed.Stored())
			return nil
		}
		r.answer.Verdict = yes
		r.keepClaim(file.Header{Subject: file.Claim}, outcome.Proof)
		return nil
	})
}

// appropriate gives up on a first-order problem that could not be embedded.
func (r *run) appropriate() error {
	if r.theory == nil || r.theory.inappropriate == nil {
		return nil
	}
	why, _, _ := strings.Cut(r.theory.inappropriate.Error(), "\n")
	r.warn(why)
	return giveUp(Unsupported)
}

// SZS returns the line by which the TPTP world states an answer of [Problem.Prove], with no newline.
// It is empty if the problem is not in TPTP, or the verdict is Failed.
func (a Answer) SZS() string {
	if !a.firstOrder {
		return ""
	}
	status := map[Verdict]string{Theorem: "Theorem", CounterSatisfiable: "CounterSatisfiable",
		Unsatisfiable: "Unsatisfiable", Satisfiable: "Satisfiable"}[a.Verdict]
	if a.Verdict == Unknown {
		status = map[Reason]string{Timeout: "Timeout", Interrupted: "User",
			Memory: "MemoryOut", Unsupported: "Inappropriate"}[a.Reason]
	}
	if status == "" {
		return ""
	}
	line := "% SZS status " + status + " for " + tptpName(a.Problem)
	if len(a.Warnings) > 0 {
		line += " : " + strings.Join(a.Warnings, "; ")
	}
	return strings.Join(strings.FieldsFunc(line, unicode.IsControl), " ")
}
