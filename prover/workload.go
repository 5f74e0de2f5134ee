package prover

import (
	"context"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/live"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Workload returns an SQL problem without the statements that are not queries, which [Problem.Summarise] counts. If the
// problem has a server and no statements, they are those of the server's pg_stat_statements, the most costly first.
// The error is as from [Load].
func (p *Problem) Workload(ctx context.Context) (_ *Problem, err error) {
	defer classify(ctx, &err)
	if p.schema == nil {
		return nil, &Error{File: p.name, Message: "a workload is in SQL; name the file .sql, or state its language"}
	}
	all := p.schema.Targets
	if len(all) == 0 && p.schema.connection != "" {
		all, err = p.recorded(ctx)
		if err != nil {
			return nil, err
		}
	}
	queries, schema, narrowed := *p.schema.Catalog, *p.schema, *p
	queries.Targets = slices.DeleteFunc(slices.Clone(all), func(t *catalog.Target) bool { return t.NotQuery })
	schema.Catalog, narrowed.schema, narrowed.skipped = &queries, &schema, p.skipped+len(all)-len(queries.Targets)
	if len(p.schema.Targets) == 0 {
		narrowed.recordedTexts = map[string]string{}
		for _, t := range queries.Targets {
			narrowed.recordedTexts[t.Name] = t.Text
		}
	}
	return &narrowed, nil
}

// recorded reads the server's statements one by one, so that one that cannot be read spoils no other.
func (p *Problem) recorded(ctx context.Context) (targets []*catalog.Target, err error) {
	server, err := live.Connect(ctx, p.schema.connection)
	if err != nil {
		return nil, serverError(ctx, err)
	}
	defer server.Close()
	texts, err := server.Statements(ctx)
	if err != nil {
		return nil, serverError(ctx, err)
	}
	for i, text := range texts {
		t := &catalog.Target{Name: "query" + strconv.Itoa(i+1), Text: text}
		script, err := parse.Parse(ctx, t.Name, []byte(text))
		switch {
		case err != nil:
			t.Err = err
		case len(script.Statements) != 1 || script.Statements[0].SelectStmt == nil:
			t.NotQuery = true
		default:
			b := bind.Binder{
				Meter: work.NewMeter(ctx, work.Unlimited), Scope: p.schema.Scope, Statement: script.Statements[0],
			}
			t.Query, t.Err = b.Select(script.Statements[0].SelectStmt)
			// One that reads none of the schema, such as a look at the system's tables, is no query of it.
			t.Params, t.NotQuery = b.Params(), t.Err == nil && len(plan.Named(t.Query).Relations) == 0
		}
		targets = append(targets, t)
	}
	return targets, context.Cause(ctx)
}
