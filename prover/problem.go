package prover

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/syntax"
)

// Source is the content of a file, in UTF-8, UTF-16 or Windows-1252.
type Source struct {
	Name string // for answers and messages
	Text []byte
}

// Problem is a schema with its constraints, views and targets. It never changes.
type Problem struct {
	name      string
	typed     *nrc.Problem
	parseTime time.Duration
}

// Load reads a problem. The error is an [*Error], or the cause of the context's end.
func Load(ctx context.Context, src Source) (_ *Problem, err error) {
	defer classify(ctx, &err)
	start := time.Now()
	typed, err := syntax.ParseProblem(ctx, src.Name, src.Text)
	if err != nil {
		return nil, err
	}
	zerolog.Ctx(ctx).Debug().Str("problem", src.Name).
		Int("names", len(typed.Decls)).Int("constraints", len(typed.Constraints)).Msg("loaded")
	return &Problem{name: src.Name, typed: typed, parseTime: time.Since(start)}, nil
}

// Targets returns the names of the queries and outputs, in order of declaration.
func (p *Problem) Targets() []string { return names(p.typed.Targets()) }

func (p *Problem) target(name string) (*nrc.Decl, error) {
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
