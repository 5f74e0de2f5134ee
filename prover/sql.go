package prover

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
)

// sqlTarget is one query of an SQL problem, with the part of the schema that bears on it.
type sqlTarget struct {
	*translate.Problem
	query *translate.Query
}

func loadSQL(ctx context.Context, src Source, options LoadOptions) (*translate.Schema, error) {
	return translate.Read(ctx, src.Name, src.Text, translate.Options{QueryName: options.Query.Name, Query: options.Query.Text, Allow: options.Allow})
}

// about returns the problem in which to ask about some targets, or about all if none is named. Each query
// of an SQL problem has a translation of its own, in which it is the only target.
func (p *Problem) about(ctx context.Context, targets ...string) (*Problem, []*nrc.Decl, error) {
	if p.schema == nil {
		decls, err := p.targets(targets)
		return p, decls, err
	}
	if len(targets) == 0 {
		targets = p.Targets()
	}
	if len(targets) != 1 {
		return nil, nil, &Error{File: p.name, Message: fmt.Sprintf("got %d queries; with SQL, this takes exactly one", len(targets))}
	}
	for _, q := range p.schema.Targets {
		if q.Name == targets[0] {
			return p.translated(ctx, q)
		}
	}
	return nil, nil, &Error{File: p.name, Message: "no query is named " + nrc.QuoteName(targets[0]) + source.Suggest(targets[0], p.Targets())}
}

func (p *Problem) translated(ctx context.Context, q *translate.Query) (*Problem, []*nrc.Decl, error) {
	if q.Err != nil {
		return nil, nil, q.Err
	}
	part, err := p.schema.Problem(ctx, q)
	if err != nil {
		return nil, nil, err
	}
	narrowed := *p
	narrowed.typed, narrowed.sql = part.Proving, &sqlTarget{part, q}
	return &narrowed, []*nrc.Decl{part.Target}, nil
}

// aim makes the run one about the named target.
func (r *run) aim(target string) error {
	if r.schema != nil {
		r.answer.Warnings = append(r.answer.Warnings, r.schema.Warnings...)
	}
	p, decls, err := r.about(r.ctx, target)
	if err == nil {
		r.Problem, r.target = p, decls[0]
	}
	return err
}

// notSQL refuses an SQL problem for what takes names and values of the problem language.
func (p *Problem) notSQL(what string) error {
	if p.schema == nil {
		return nil
	}
	return &Error{File: p.name, Message: what + " is not available for an SQL problem"}
}

// cautiousSteps bounds the second search for a counterexample, which need not have one.
const cautiousSteps work.Steps = 20_000_000

// standing returns a counterexample that holds whatever was left out. If anything was, that takes
// a second search, under conditions in which it cannot matter.
func (r *run) standing(found decide.Outcome, search func(*spec.Spec, decide.Options) (decide.Outcome, error)) (decide.Outcome, error) {
	if r.sql == nil || r.sql.Refuting == r.sql.Proving {
		return found, nil
	}
	if r.sql.Refuting != nil {
		cautious, err := spec.New(r.meter(), r.sql.Refuting)
		if err == nil {
			found, err = search(cautious, decide.Options{Budget: cautiousSteps})
		}
		if err == nil && found.Verdict == decide.Refuted {
			return found, nil
		}
		if err != nil && !errors.Is(err, work.ErrSpent) {
			return found, err
		}
	}
	if columns := r.sql.UnknownTypes; len(columns) > 0 {
		r.warn("no value but NULL is known for the types of " + strings.Join(columns, ", "))
	}
	r.warn("the supported part of the schema has a counterexample, but what is left out may rule it out")
	return found, giveUp(Unsupported)
}

// readSelect reads a rewriting of the target, and widens the problem to all that it reads.
func (r *run) readSelect(src Source) (*translate.Rewriting, error) {
	rewriting, err := r.schema.Rewriting(r.ctx, src.Name, src.Text, r.sql.query, false)
	if err != nil {
		return nil, err
	}
	p, decls, err := r.translated(r.ctx, rewriting.Query)
	if err == nil {
		r.Problem, r.target = p, decls[0]
	}
	return rewriting, err
}

// verifySQL is [Problem.Verify] for a SELECT.
func (r *run) verifySQL(src Source) error {
	rewriting, err := r.readSelect(src)
	if err != nil {
		return err
	}
	search := func(s *spec.Spec, options decide.Options) (decide.Outcome, error) {
		return decide.Claim(r.ctx, s, nrc.Equal(rewriting.Term, rewriting.Target), options)
	}
	outcome, err := r.decide(func() (decide.Outcome, error) { return search(r.spec, decide.Options{}) })
	if err != nil {
		return err
	}
	if outcome.Verdict == decide.Proved {
		r.answer.Verdict, r.answer.Certified, r.answer.Uses = Verified, true, r.uses(r.spec.Used(outcome.Proof), rewriting.Term)
		if err := r.keepVerified(src, outcome.Proof); err != nil {
			return err
		}
		return r.warnIfContradictory()
	}
	if outcome, err = r.standing(outcome, search); err != nil {
		return err
	}
	return r.showSQLDatabase(outcome.Counterexample.Left(), rewriting)
}
