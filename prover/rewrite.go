package prover

import (
	"context"
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/pipeline"
	"github.com/nrcprove/nrcprove/internal/simplify"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
)

// RewriteOptions adjusts [Problem.Rewrite]. The zero value gives the defaults.
type RewriteOptions struct {
	// Raw asks for the term as extracted from the proof, neither simplified nor certified.
	Raw bool
	// SQL asks for the rewriting, or the counterexample, in SQL too. An SQL problem always gets that.
	SQL bool
	// Dialect asks for that SQL in some dialect, whether or not SQL is set. If it is empty, SQL means [PostgreSQL].
	Dialect Dialect
	// Cheapest, for an SQL problem, allows every table, and asks for the cheapest exact rewriting, with the others that
	// were found. The cost is the server's if the problem has one.
	// Otherwise materialized views come first, and coarser ones before finer ones.
	Cheapest bool
}

// maxPrinted bounds the tokens in a rewriting. A term can share its parts, and its text cannot.
const maxPrinted = 500_000

const provedOnly = "determinacy was proved, but the run ended without a rewriting"

// Rewrite is [Problem.Prove], and also gives a determined target as an expression over the
// views and inputs. If the context ends while that is being simplified, the answer has the
// best one so far. If it ends before there is any, the verdict is Unknown, with a warning.
func (p *Problem) Rewrite(ctx context.Context, target string, options RewriteOptions) Answer {
	if p.schema != nil {
		return p.askSQL(ctx, target, func(r *run, q *catalog.Question) error {
			return r.inDialect(options, func() error {
				switch {
				case options.Raw && options.Cheapest:
					return &Error{Message: "a raw rewriting cannot be the cheapest; ask for one of the two"}
				case options.Raw:
					return r.rawSQL(q)
				case options.Cheapest:
					return r.cheapestSQL(q)
				}
				return r.settleSQL(q, true)
			})
		})
	}
	return p.ask(ctx, target, func(r *run) error {
		if options.Cheapest {
			return &Error{File: p.name, Message: "only a problem in SQL has a cheapest rewriting"}
		}
		r.wantsRewriting = true
		return r.inDialect(options, func() error {
			proved, err := r.prove()
			if err != nil || r.answer.Verdict != Determined {
				return err
			}
			err = r.rewrite(proved, options)
			if err != nil {
				r.warn(provedOnly)
			}
			return err
		})
	})
}

func (r *run) rewrite(proved determinacy, options RewriteOptions) error {
	r.wantsRewriting = true
	err := r.findRewriting(proved, options)
	if err != nil || r.sql == nil && r.dialect == "" {
		return err
	}
	return r.writeSQL()
}

func (r *run) findRewriting(proved determinacy, options RewriteOptions) error {
	extract := func(meter *work.Meter) (*nrc.Expr, error) {
		term, err := r.extract(meter, proved, focus.KeepingCuts)
		if errors.Is(err, extract.ErrMixedCut) { // only in a proof from elsewhere
			return r.extract(meter, proved, focus.Focus)
		}
		return term, err
	}
	if options.Raw {
		term, err := extract(r.meter())
		if err != nil {
			return err
		}
		return r.present(term)
	}
	stats := &r.answer.Stats
	before := stats.Focus + stats.Extract
	defer func() { // those two stages run inside this one
		stats.Simplify = milliseconds(max((stats.Simplify - (stats.Focus + stats.Extract - before)).Duration(), 0))
	}()
	defer r.timed("simplified", &stats.Simplify)()
	simple, err := simplify.Rewrite(r.ctx, simplify.Task{
		Spec: r.spec, Target: r.target, Used: proved.used, Steps: proved.steps,
		Extract: extract, Prove: pipeline.Prove, Improved: r.offer,
	})
	if err == nil {
		err = r.present(simple.Rewriting)
	}
	if err != nil || !simple.Certificate.Valid() {
		return err
	}
	r.spec = simple.Spec
	return r.certify(simple.Certificate)
}

// focusing is one of the two ways to focus a proof.
type focusing func(*work.Meter, calculus.Checked) (calculus.Checked, error)

func (r *run) focus(meter *work.Meter, proof calculus.Checked, how focusing) (calculus.Checked, error) {
	defer r.timed("focused", &r.answer.Stats.Focus)()
	focused, err := how(meter, proof)
	if err == nil {
		r.answer.Stats.FocusedSize = focused.Size()
	}
	return focused, err
}

func (r *run) extract(meter *work.Meter, proved determinacy, how focusing) (*nrc.Expr, error) {
	focused, err := r.focus(meter, proved.proof, how)
	if err != nil {
		return nil, err
	}
	defer r.timed("extracted", &r.answer.Stats.Extract)()
	term, err := extract.Rewriting(meter, proved.star, focused)
	if err == nil {
		r.answer.Stats.RawSize = print.Size(term)
	}
	return term, err
}

// printable returns the term as it would be printed, and its size. One that is too large already is left as it is.
func printable(term *nrc.Expr) (*nrc.Expr, int) {
	if size := print.Size(term); size > maxPrinted {
		return term, size
	}
	term = nrc.PinTypes(term)
	return term, print.Size(term)
}

// present makes term the answer's rewriting.
func (r *run) present(term *nrc.Expr) error {
	term, size := printable(term)
	r.answer.Stats.RewritingSize = size
	if size > maxPrinted {
		r.warn(fmt.Sprintf("the rewriting has more than %d tokens", maxPrinted))
		return giveUp(Memory)
	}
	r.answer.term, r.answer.Rewriting = term, print.Line(term)
	r.answer.Uses.Views = r.uses(nil, term).Views
	r.checkpoint()
	return nil
}
