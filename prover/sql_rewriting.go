package prover

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// Budgets for the proofs that make SQL plainer, and for the one that checks it.
const (
	plainerSteps  work.Steps = 500_000
	readBackSteps work.Steps = 3_000_000
)

// writeSQL gives the answer's rewriting as a SELECT.
func (r *run) writeSQL() error {
	defer r.timed("written as SQL", &r.answer.Stats.SQL)()
	task, err := r.sqlTask()
	if err != nil {
		return err
	}
	// An answer that was cut short at the deadline is still worth writing.
	late, cancel := context.WithCancel(context.WithoutCancel(r.ctx))
	defer cancel()
	defer context.AfterFunc(r.ctx, func() { time.AfterFunc(certifyGrace, cancel) })()
	query, err := write.Write(work.NewMeter(late, work.Unlimited), task)
	switch {
	case errors.Is(err, write.ErrTooLarge):
		r.warn(err.Error())
		return giveUp(Memory)
	case err != nil:
		return context.Cause(r.ctx)
	case r.sql == nil:
		r.answer.SQL = query.SQL(!query.Grouped)
		return nil
	}

	distinct, err := r.readBack(query.SQL(false))
	if err != nil {
		return err
	}
	r.answer.SQL = query.SQL(!distinct && !query.Grouped && r.sql.Distinct)
	return nil
}

func (r *run) sqlTask() (write.Task, error) {
	task := write.Task{Term: r.answer.term, Untyped: r.sql == nil, Proves: func(f *nrc.Expr) bool {
		outcome, _ := decide.Claim(r.ctx, r.spec, f, decide.Options{Budget: plainerSteps, Raw: true})
		return outcome.Verdict == decide.Proved
	}}
	if r.sql != nil {
		task.Relations, task.Result = r.sql.Visible(), layout.Relation{Row: r.sql.Row}
		return task, nil
	}
	for _, d := range r.typed.Visible() {
		task.Relations = append(task.Relations, write.RelationOf(d.Var))
	}
	task.Result = write.RelationOf(r.target.Var)
	_, err := r.textConstants()
	return task, err
}

func (r *run) textConstants() ([]nrc.Atom, error) {
	constants, err := write.TextConstants(r.typed)
	if err != nil {
		return nil, &Error{File: r.name, Message: err.Error()}
	}
	return constants, nil
}

// readBack translates the written SELECT as if a user had given it, and tries to prove it equal
// to the target. It reports whether the SELECT is known never to return a row twice.
func (r *run) readBack(sql string) (distinct bool, err error) {
	rewriting, err := r.translateSelect(Source{Name: "rewriting", Text: []byte(sql)}, true)
	if err != nil && r.sql.MixesCollations() {
		if r.ctx.Err() != nil {
			return false, context.Cause(r.ctx)
		}
		r.warn("a rewriting was found, but its SQL may compare columns whose collations differ, which PostgreSQL refuses")
		return false, giveUp(Unsupported)
	}
	if err != nil { // the writer uses a little more of SQL than the reader follows
		r.log().Err(err).Msg("the SQL cannot be read back")
		return false, nil
	}
	outcome, err := decide.Claim(r.ctx, r.spec, nrc.Equal(rewriting.Term, rewriting.Target), decide.Options{Budget: readBackSteps, Raw: true})
	if outcome.Verdict == decide.Refuted {
		return false, fmt.Errorf("the SQL that was written differs from the target: %s", sql)
	}
	if err != nil && !stopped(r.ctx, err) && !errors.Is(err, work.ErrSpent) {
		return false, err
	}
	r.answer.SQLCertified = outcome.Verdict == decide.Proved
	return rewriting.Distinct, nil
}
