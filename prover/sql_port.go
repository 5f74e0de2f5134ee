package prover

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
)

// port puts the answer to an SQL problem in the dialect of another engine.
func (r *run) port() error {
	a, engine := &r.answer, r.dialect.engine()
	if r.pair.Valid() {
		r.portPair(engine)
	}
	if a.SQL == "" {
		return nil
	}
	q, err := r.sqlQuestion(a.Target)
	if err != nil {
		return err
	}
	a.SQL, err = r.ported(engine, q, a.SQL)
	if err != nil {
		return err
	}
	var others []Alternative
	for _, other := range a.Alternatives {
		other.SQL, err = r.ported(engine, q, other.SQL)
		if err == nil {
			others = append(others, other)
		}
	}
	a.Alternatives, a.Dialect, a.SQLCertified = others, r.dialect, false
	r.warn("the SQL for " + engine.Title + " was written from the rewriting for PostgreSQL, and was not read back")
	return nil
}

// ported writes the plan of a rewriting, given as the text that was certified.
func (r *run) ported(engine *dialect.Dialect, q *catalog.Question, sql string) (string, error) {
	meter, release := r.lateMeter()
	defer release()
	rewriting, err := certify.Read(meter, q, "rewriting", sql)
	if err != nil {
		return "", cmp.Or(context.Cause(r.ctx), err)
	}
	text, err := print.Port(engine, rewriting.Query())
	if _, lacks := errors.AsType[*dialect.Lack](err); lacks {
		return "", r.errorAt(q.Target.Place, "there is a rewriting for PostgreSQL, but "+err.Error())
	}
	return text, err
}

// portPair rewrites the scripts of a counterexample. If it cannot, the verdict stands, with the scripts for PostgreSQL.
func (r *run) portPair(engine *dialect.Dialect) {
	tables := slices.DeleteFunc(slices.Clone(r.schema.Relations), func(t *plan.Relation) bool {
		return t.Kind != plan.Table
	})
	definitions, err := print.PortTables(engine, tables)
	left, leftErr := print.PortRows(engine, tables, r.pair.Left())
	right, rightErr := print.PortRows(engine, tables, r.pair.Right())
	if err = cmp.Or(err, leftErr, rightErr); err != nil {
		r.warn("the scripts are for PostgreSQL, because " + err.Error())
		return
	}
	remark := "On PostgreSQL they give the same views, but not the same answer."
	if params := r.answer.Counterexample.Parameters; params != nil {
		remark += " The parameters are " + string(params) + "."
	}
	r.showScripts(definitions, left, right, remark)
	r.answer.Dialect = r.dialect
}
