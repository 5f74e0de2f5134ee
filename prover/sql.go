package prover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func loadSQL(ctx context.Context, src Source, options LoadOptions) (*catalog.Catalog, error) {
	query := ddl.File{Name: options.Query.Name, Text: options.Query.Text}
	return ddl.Read(ctx, []ddl.File{{Name: src.Name, Text: src.Text}}, ddl.Options{Query: query, Allow: options.Allow})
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

func (p *Problem) translated(ctx context.Context, target *catalog.Target) (*Problem, []*nrc.Decl, error) {
	if target.Err != nil {
		return nil, nil, target.Err
	}
	narrowed := *p
	narrowed.question = &catalog.Question{Catalog: p.schema, Target: target}
	for _, r := range p.schema.Relations {
		if r.Query != nil || slices.Contains(p.schema.Allowed, r) {
			narrowed.question.Visible = append(narrowed.question.Visible, r)
		}
	}
	translation, err := translate.Problem(work.NewMeter(ctx, work.Unlimited), narrowed.question)
	if err != nil {
		return nil, nil, p.placed(target.Place, err)
	}
	narrowed.typed, narrowed.sql = translation.Problem, translation
	return &narrowed, []*nrc.Decl{translation.Target}, nil
}

// placed gives a place to an error of the translation that is about the input.
func (p *Problem) placed(place plan.Place, err error) error {
	_, unsupported := errors.AsType[*translate.Unsupported](err)
	_, hidden := errors.AsType[*translate.HiddenError](err)
	if unsupported || hidden {
		return p.errorAt(place, err.Error())
	}
	return err
}

func (p *Problem) errorAt(place plan.Place, message string) *Error {
	return &Error{File: cmp.Or(place.File, p.name), Line: place.Line, Column: place.Column, Message: message}
}

// aim makes the run one about the named target.
func (r *run) aim(target string) error {
	p, decls, err := r.about(r.ctx, target)
	if err != nil {
		return err
	}
	r.Problem, r.target = p, decls[0]
	if r.sql != nil {
		for _, w := range r.schema.Warnings {
			r.warn(fmt.Sprintf("line %d, column %d: %s", w.Place.Line, w.Place.Column, w.Message))
		}
		for _, omission := range r.sql.LeftOut {
			r.warn(omission.String())
		}
	}
	return nil
}

// notSQL refuses an SQL problem for what takes names and values of the problem language.
func (p *Problem) notSQL(what string) error {
	if p.schema == nil {
		return nil
	}
	return &Error{File: p.name, Message: what + " is not available for an SQL problem"}
}

// confirmPair judges a counterexample to the translation on real values.
func (r *run) confirmPair(found decide.Outcome) error {
	pair, err := r.sql.Databases(found.Counterexample.Left(), found.Counterexample.Right())
	if err != nil {
		return err
	}
	confirmed, err := confirm.Counterexample(r.meter(), r.question, pair[0], pair[1])
	if err == nil && len(confirmed.NotEvaluated()) > 0 {
		err = errors.New("the view " + confirmed.NotEvaluated()[0].SQL + " may raise an error on it")
	}
	return cmp.Or(err, r.needLoadable(pair))
}

// confirmDifference is confirmPair for a database on which a rewriting should differ from the target.
func (r *run) confirmDifference(found decide.Outcome, rewriting *plan.Query) error {
	databases, err := r.sql.Databases(found.Counterexample.Left())
	if err == nil {
		_, err = confirm.Differ(r.meter(), r.schema, r.question.Target.Query, rewriting, databases[0], false)
	}
	return cmp.Or(err, r.needLoadable(databases))
}

// needLoadable refuses databases that plain INSERTs may not give.
func (r *run) needLoadable(databases []value.Database) error {
	for _, table := range r.schema.Relations {
		if table.Triggered && slices.ContainsFunc(databases, func(db value.Database) bool { return len(db.Tables[table]) > 0 }) {
			return errors.New("a trigger or a rule may act on " + table.SQL)
		}
	}
	return nil
}

// unconfirmed gives up on a counterexample that was not confirmed.
func (r *run) unconfirmed(err error) error {
	if stopped(r.ctx, err) {
		return err
	}
	r.warn("the supported part of the schema has a counterexample, but it could not be confirmed: " + err.Error())
	return giveUp(Unsupported)
}

// translateSelect reads and translates a rewriting of the target. See [translate.Translation.Rewriting] for printed.
func (r *run) translateSelect(src Source, printed bool) (*translate.Rewriting, error) {
	query, err := bind.Text(r.meter(), r.schema.Scope, src.Name, string(src.Text), r.question.Target.Params)
	if err != nil {
		return nil, err
	}
	rewriting, err := r.sql.Rewriting(r.meter(), query, printed)
	return rewriting, r.placed(plan.Place{File: src.Name, Line: 1, Column: 1}, err)
}

// readSelect reads a rewriting of the target, and widens the problem to all that it reads.
func (r *run) readSelect(src Source) (*translate.Rewriting, error) {
	rewriting, err := r.translateSelect(src, false)
	if err != nil {
		return nil, err
	}
	widened := *r.Problem
	widened.typed, widened.sql = rewriting.Translation.Problem, rewriting.Translation
	r.Problem = &widened
	return rewriting, nil
}

// verifySQL is [Problem.Verify] for a SELECT.
func (r *run) verifySQL(src Source) error {
	rewriting, err := r.readSelect(src)
	if err != nil {
		return err
	}
	outcome, err := r.decide(func() (decide.Outcome, error) {
		return decide.Claim(r.ctx, r.spec, nrc.Equal(rewriting.Term, rewriting.Target), decide.Options{})
	})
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
	if err := r.confirmDifference(outcome, rewriting.Query); err != nil {
		return r.unconfirmed(err)
	}
	return r.showSQLDatabase(outcome.Counterexample.Left(), rewriting)
}
