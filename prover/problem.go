package prover

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sqlin"
	"github.com/nrcprove/nrcprove/internal/syntax"
)

// Source is the content of a file, in UTF-8, UTF-16 or Windows-1252.
type Source struct {
	Name string // for answers and messages
	Text []byte
	// Language is that of a problem. If it is empty the name decides: .sql is SQL; .p, .ax and .tptp are TPTP; any other is NRC.
	Language Language
	// Query, for SQL, has the targets, in place of the file's own SELECTs.
	Query string
	// Allow, for SQL, names tables that a rewriting may read. An entry may be a list, with commas.
	Allow []string
	// Include, for a TPTP problem, returns the file that an include directive in the file from names.
	// If it is nil, the problem may have no include.
	Include func(from, name string) (Source, error)
}

// Problem is a schema with its constraints, views and targets. It never changes.
type Problem struct {
	name      string
	typed     *nrc.Problem
	theory    *theory       // if it is in TPTP
	schema    *sqlin.Schema // if it is in SQL; typed is then set by about
	sql       *sqlTarget    // set by about
	parseTime time.Duration
}

// Load reads a problem. The error is an [*Error], or the cause of the context's end.
func Load(ctx context.Context, src Source) (_ *Problem, err error) {
	defer classify(ctx, &err)
	start := time.Now()
	language, err := src.language()
	switch {
	case err != nil:
		return nil, err
	case language == SQL:
		schema, err := loadSQL(ctx, src)
		if err != nil {
			return nil, err
		}
		return &Problem{name: src.Name, schema: schema, parseTime: time.Since(start)}, nil
	case language == TPTP:
		t, err := loadTPTP(ctx, src)
		if err != nil {
			return nil, err
		}
		return &Problem{name: src.Name, typed: t.Problem, theory: t, parseTime: time.Since(start)}, nil
	}
	typed, err := syntax.ParseProblem(ctx, src.Name, src.Text)
	if err != nil {
		return nil, err
	}
	zerolog.Ctx(ctx).Debug().Str("problem", src.Name).
		Int("names", len(typed.Decls)).Int("constraints", len(typed.Constraints)).Msg("loaded")
	return &Problem{name: src.Name, typed: typed, parseTime: time.Since(start)}, nil
}

// Targets returns the names of the queries and outputs, in order of declaration.
// A TPTP problem has one target, for [Problem.Prove] only: its name without folder and extension.
// The SELECTs of an SQL problem are query1, query2 and so on, or query if there is just one.
func (p *Problem) Targets() (targets []string) {
	if p.schema != nil {
		for _, q := range p.schema.Targets {
			targets = append(targets, q.Name)
		}
		return targets
	}
	if p.theory != nil {
		return []string{tptpName(p.name)}
	}
	return names(p.typed.Targets())
}

// targets returns the named queries and outputs, or all of them if none is named.
func (p *Problem) targets(names []string) (_ []*nrc.Decl, err error) {
	if len(names) == 0 {
		if names = p.Targets(); len(names) == 0 {
			return nil, &Error{File: p.name, Message: "the problem has no query or output"}
		}
	}
	decls := make([]*nrc.Decl, len(names))
	for i, name := range names {
		if decls[i], err = p.target(name); err != nil {
			return nil, err
		}
	}
	return decls, nil
}

func (p *Problem) target(name string) (*nrc.Decl, error) {
	if p.theory != nil {
		return nil, &Error{File: p.name, Message: "a TPTP problem has no query or output; it can be given to prove, interpolate and collect"}
	}
	for _, d := range p.typed.Targets() {
		if d.Var.Name == name {
			return d, nil
		}
	}
	return nil, &Error{File: p.name, Message: "no query or output is named " + nrc.QuoteName(name) + source.Suggest(name, p.Targets())}
}

func names(decls []*nrc.Decl) []string {
	names := make([]string, len(decls))
	for i, d := range decls {
		names[i] = d.Var.Name
	}
	return names
}

func variables(decls []*nrc.Decl) []*nrc.Var {
	vars := make([]*nrc.Var, len(decls))
	for i, d := range decls {
		vars[i] = d.Var
	}
	return vars
}
