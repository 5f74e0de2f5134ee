package prover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/shred"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// Dialect is the SQL of one engine.
type Dialect string

// The dialects.
const (
	PostgreSQL Dialect = "sql"
	DuckDB     Dialect = "duckdb"
	Spark      Dialect = "spark"
)

// Valid reports whether d is one of the dialects.
func (d Dialect) Valid() bool { return d == PostgreSQL || d == DuckDB || d == Spark }

func (d Dialect) check() error {
	if d.Valid() {
		return nil
	}
	return &Error{Message: fmt.Sprintf("the dialect is %q; want %s, %s or %s", d, PostgreSQL, DuckDB, Spark)}
}

// engine returns the dialect's table. PostgreSQL has none.
func (d Dialect) engine() *dialect.Dialect {
	switch d {
	case DuckDB:
		return dialect.DuckDB()
	case Spark:
		return dialect.Spark()
	}
	return nil
}

// inDialect calls stages, so that the SQL of their answer is in the dialect that the options ask for.
func (r *run) inDialect(options RewriteOptions, stages func() error) error {
	if options.SQL || options.Dialect != "" {
		r.dialect = cmp.Or(options.Dialect, PostgreSQL)
		if err := r.dialect.check(); err != nil {
			return err
		}
	}
	isForeign := r.dialect.engine() != nil
	if isForeign && r.schema == nil {
		r.answer.Dialect = r.dialect
	}
	if err := stages(); err != nil || !isForeign || r.schema == nil {
		return err
	}
	return r.port()
}

// mappedSelect writes a term of a problem that is not in SQL, as the table for result.
func mappedSelect(meter *work.Meter, d Dialect, task write.Task, result *nrc.Var) (string, error) {
	if engine := d.engine(); engine != nil {
		shredding := shred.Task{Dialect: engine, Term: task.Term, Result: result, Proves: task.Proves}
		for _, r := range task.Relations {
			shredding.Tables = append(shredding.Tables, r.Var)
		}
		return shred.Write(meter, shredding)
	}
	query, err := write.Write(meter, task)
	if err != nil {
		return "", err
	}
	return query.SQL(!query.Grouped), nil
}

// Script writes a problem that is not in SQL as statements. They create a table for each table, input and output, and
// a view for each view, definition and query. If targets are named, the other queries are left out.
// The error is as from [Load].
func (p *Problem) Script(ctx context.Context, d Dialect, targets ...string) (_ []byte, err error) {
	defer classify(ctx, &err)
	if err := cmp.Or(d.check(), p.notSQL("writing the problem in SQL")); err != nil {
		return nil, err
	}
	if p.theory != nil {
		return nil, &Error{File: p.name, Message: "a TPTP problem has no tables to write in SQL"}
	}
	wanted := p.typed.Targets()
	if len(targets) > 0 {
		wanted, err = p.targets(targets)
		if err != nil {
			return nil, err
		}
	}
	if _, err := p.textConstants(); err != nil {
		return nil, err
	}
	tables, err := p.createTables(d, p.typed.Decls)
	if err != nil {
		return nil, err
	}
	statements := []string{tables}
	task := write.Task{Untyped: true}
	for _, decl := range p.typed.Decls {
		task.Relations = append(task.Relations, write.RelationOf(decl.Var))
	}
	for _, decl := range withTheirInputs(p.typed, wanted) {
		task.Term, task.Result = decl.Body, write.RelationOf(decl.Var)
		query, err := mappedSelect(work.NewMeter(ctx, work.Unlimited), d, task, decl.Var)
		if _, lacks := errors.AsType[*dialect.Lack](err); lacks || errors.Is(err, write.ErrTooLarge) {
			return nil, &Error{File: p.name, Line: decl.Pos.Line, Column: decl.Pos.Column, Message: err.Error()}
		} else if err != nil {
			return nil, err
		}
		statements = append(statements, createView(d, decl.Var.Name, query))
	}
	return []byte(strings.Join(statements, "\n")), nil
}

// withTheirInputs returns the views, the definitions, the wanted queries, and the queries that any of those read.
func withTheirInputs(p *nrc.Problem, wanted []*nrc.Decl) (defined []*nrc.Decl) {
	var read []*nrc.Var
	for _, decl := range slices.Backward(p.Decls) {
		if decl.Body != nil && (!decl.Role.Target() || slices.Contains(wanted, decl) || slices.Contains(read, decl.Var)) {
			defined, read = append(defined, decl), append(read, nrc.FreeVars(decl.Body)...)
		}
	}
	slices.Reverse(defined)
	return defined
}

// createTables creates the stored names among some declarations, if the dialect can spell all of them.
func (p *Problem) createTables(d Dialect, decls []*nrc.Decl) (string, error) {
	engine := d.engine()
	if engine != nil {
		if err := shred.CheckNames(engine, variables(decls)); err != nil {
			return "", &Error{File: p.name, Message: err.Error()}
		}
	}
	var script strings.Builder
	for _, decl := range decls {
		switch {
		case !decl.Role.Stored():
		case engine == nil:
			script.WriteString(write.CreateTable(write.RelationOf(decl.Var)))
		default:
			script.WriteString(shred.CreateTable(engine, decl.Var))
		}
	}
	return script.String(), nil
}

func createView(d Dialect, name, query string) string {
	if engine := d.engine(); engine != nil {
		return engine.CreateView(name, query)
	}
	return "CREATE VIEW " + layout.Identifier(name) + " AS\n" + query + ";\n"
}
