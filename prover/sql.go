package prover

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/live"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/sight"
)

// sqlProblem is a schema with its queries, and what is asked of them.
type sqlProblem struct {
	*catalog.Catalog
	sight   *sight.Sight
	visible []*plan.Relation
	readers *catalog.Readers // of visible
	exact   bool
	// connection names the server that the schema came from, or is empty. It may hold a password.
	connection string
}

func loadSQL(ctx context.Context, src Source, options LoadOptions) (*sqlProblem, error) {
	asFile := func(s Source) ddl.File { return ddl.File{Name: s.Name, Text: s.Text} }
	reading := ddl.Options{Query: asFile(options.Query), Allow: options.Allow, Access: options.Role != ""}
	if options.Include != nil {
		reading.Include = func(from, name string) (ddl.File, error) {
			included, err := options.Include(from, name)
			return asFile(included), err
		}
	}
	var files []ddl.File
	if options.Connection != "" {
		script, err := serverScript(ctx, options.Connection)
		if err != nil {
			return nil, err
		}
		files = append(files, ddl.File{Name: serverName, Text: []byte(script)})
	}
	for _, s := range append(slices.Clone(options.Schema), src) {
		files = append(files, asFile(s))
	}
	c, err := ddl.Read(ctx, files, reading)
	if err != nil {
		return nil, err
	}
	c.TimeZone = options.TimeZone
	s, err := sight.Of(ctx, c, sight.Options{Role: options.Role, Views: options.Views, Without: options.Without})
	if stopped(ctx, err) {
		return nil, err
	} else if err != nil {
		return nil, &Error{File: src.Name, Message: err.Error()}
	}
	return &sqlProblem{
		Catalog: s.Catalog, sight: s, visible: s.Visible, readers: catalog.NewReaders(s.Visible),
		exact: c.Exact || options.Exact, connection: options.Connection,
	}, nil
}

// namesOf is nameOf for a list, with each name once.
func (p *sqlProblem) namesOf(relations []*plan.Relation) (names []string) {
	for _, r := range relations {
		if name := p.nameOf(r); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// roleWarnings returns what an answer must say about the role.
func (p *sqlProblem) roleWarnings(ctx context.Context, q *catalog.Question, a Answer) []string {
	s := p.sight
	if a.Verdict == Failed || q.Catalog.AsRead == nil {
		return nil
	}
	if a.Verdict == Unknown && len(s.Actors) > 1 {
		return append(slices.Clip(s.Warnings),
			"a rewriting runs as one role, so it may help to ask about one that this role "+
				"may become, such as "+layout.Identifier(string(s.Actors[1].Role)))
	}
	if a.SQL == "" || len(s.Actors) == 1 {
		return s.Warnings
	}
	rewriting, err := certify.Read(work.NewMeter(context.WithoutCancel(ctx), work.Unlimited), q, "rewriting", a.SQL)
	if err != nil || s.ActorFor(rewriting.Reads()) == s.Actors[0].Role {
		return s.Warnings
	}
	return append(slices.Clip(s.Warnings),
		"the rewriting must be run after SET ROLE "+layout.Identifier(string(s.ActorFor(rewriting.Reads()))))
}

// serverName stands for a file's name in messages about a server's schema.
const serverName = "database"

func serverScript(ctx context.Context, connection string) (string, error) {
	server, err := live.Connect(ctx, connection)
	if err != nil {
		return "", serverError(ctx, err)
	}
	defer server.Close()
	script, err := server.Script(ctx)
	return script, serverError(ctx, err)
}

// serverError makes an error of package live a fault in the input.
func serverError(ctx context.Context, err error) error {
	if err == nil || stopped(ctx, err) {
		return err
	}
	return &Error{Message: err.Error()}
}

// sqlQuestion returns the question about the named query.
func (p *Problem) sqlQuestion(target string) (*catalog.Question, error) {
	at := slices.IndexFunc(p.schema.Targets, func(t *catalog.Target) bool { return t.Name == target })
	if at < 0 {
		return nil, &Error{
			File: p.name, Message: "no query is named " + nrc.QuoteName(target) + source.Suggest(target, p.Targets()),
		}
	}
	t := p.schema.Targets[at]
	return &catalog.Question{
		Catalog: p.schema.Catalog, Visible: p.schema.visible, Target: t, Exact: p.schema.exact,
	}, t.Err
}

// askSQL is answer for a question about the named query.
func (p *Problem) askSQL(ctx context.Context, target string, stages func(*run, *catalog.Question) error) Answer {
	var q *catalog.Question
	a := p.answer(ctx, target, func(r *run) (err error) {
		q, err = p.sqlQuestion(target)
		if err != nil {
			return err
		}
		return stages(r, q)
	})
	if q != nil {
		a.Line, a.namesLine = q.Target.Place.Line, len(p.schema.Targets) > 1
		a.Warnings = slices.Concat(a.Warnings, p.schema.roleWarnings(ctx, q, a), p.schemaWarnings(ctx, q, a))
	}
	return a
}

func (p *Problem) errorAt(place plan.Place, message string) *Error {
	return &Error{File: cmp.Or(place.File, p.name), Line: place.Line, Column: place.Column, Message: message}
}

// at names a place for a warning. It names the file only if that is not the problem's own.
func (p *Problem) at(place plan.Place) string {
	text := fmt.Sprintf("line %d, column %d", place.Line, place.Column)
	if place.File != "" && place.File != p.name {
		return place.File + ", " + text
	}
	return text
}

// notSQL refuses an SQL problem for what takes names and values of the problem language.
func (p *Problem) notSQL(what string) error {
	if p.schema == nil {
		return nil
	}
	return &Error{File: p.name, Message: what + " is not available for an SQL problem"}
}
