package prover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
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
	meter, release := r.lateMeter()
	defer release()
	if r.sql == nil {
		r.answer.SQL, err = mappedSelect(meter, r.dialect, task, r.target.Var)
		return r.unwritten(err)
	}
	query, err := write.Write(meter, task)
	if err != nil {
		return r.unwritten(err)
	}

	distinct, err := r.readBack(query.SQL(false))
	// its names may mean other things to the role, or to one that it becomes
	if r.schema.AsRead != nil && !r.answer.SQLCertified {
		return cmp.Or(context.Cause(r.ctx), error(giveUp(Unsupported)))
	}
	if err != nil {
		return err
	}
	r.answer.SQL = query.SQL(!distinct && !query.Grouped && r.sql.Distinct)
	return nil
}

// lateMeter stops a little after the context: an answer that was cut short at the deadline is still worth writing.
func (r *run) lateMeter() (_ *work.Meter, release func()) {
	late, cancel := context.WithCancel(context.WithoutCancel(r.ctx))
	stop := context.AfterFunc(r.ctx, func() { time.AfterFunc(certifyGrace, cancel) })
	return work.NewMeter(late, work.Unlimited), func() {
		stop()
		cancel()
	}
}

// unwritten returns the run's error for that of a writer, which may be nil.
func (r *run) unwritten(err error) error {
	switch _, lacks := errors.AsType[*dialect.Lack](err); {
	case err == nil:
		return nil
	case lacks:
		return &Error{File: r.name, Message: err.Error()}
	case errors.Is(err, write.ErrTooLarge):
		r.warn(err.Error())
		return giveUp(Memory)
	}
	return context.Cause(r.ctx)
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

func (p *Problem) textConstants() ([]nrc.Atom, error) {
	constants, err := write.TextConstants(p.typed)
	if err != nil {
		return nil, &Error{File: p.name, Message: err.Error()}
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
	outcome, err := decide.Claim(r.ctx, r.spec, nrc.Equal(rewriting.Term, rewriting.Target),
		decide.Options{Budget: readBackSteps, Raw: true})
	if outcome.Verdict == decide.Refuted {
		return false, fmt.Errorf("the SQL that was written differs from the target: %s", sql)
	}
	if err != nil && !stopped(r.ctx, err) && !errors.Is(err, work.ErrSpent) {
		return false, err
	}
	r.answer.SQLCertified = outcome.Verdict == decide.Proved
	return rewriting.Distinct, nil
}
