package ddl

import (
	"context"
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// The limits on a script.
const (
	maxIncludeDepth  = 64     // far more than people write
	maxIncludes      = 10_000 // files that each include the next twice would never end
	maxStoredColumns = 1600   // PostgreSQL's own
	maxTypeSize      = 10_000 // the parts of a type, which can double with each composite
	maxLateViews     = 200    // a chain of views that each read one that is defined later
	maxCodeDepth     = 32     // code that runs code, by DO, CALL or EXECUTE
	maxFamilyDepth   = 200    // tables that inherit from each other
	maxNameBytes     = 63     // PostgreSQL's own
)

// File is a script, in any encoding that package source reads.
type File struct {
	Name string
	Text []byte
}

// Options add to what the files say.
type Options struct {
	Query  File     // if it has a text, its SELECTs are the targets, and not those of the files
	Allow  []string // lists of tables that a rewriting may read
	Access bool     // follow roles, privileges and row security
	// Include returns the file that a \i or a \ir in the file from names.
	// If it is nil or fails, the file is taken to be unknown code.
	Include func(from, name string) (File, error)
}

// Read runs the files in order, in one session. The error is a *source.Error, or the cause of the context's end.
func Read(ctx context.Context, files []File, options Options) (*catalog.Catalog, error) {
	s := &script{ctx: ctx, include: options.Include}
	for _, file := range files {
		if err := s.add(file, false); err != nil {
			return nil, err
		}
	}
	statements, err := withoutRollbacks(s.statements)
	if err != nil {
		return nil, err
	}
	var asked *parse.Script
	if len(options.Query.Text) > 0 {
		asked, err = parse.Parse(ctx, options.Query.Name, options.Query.Text)
		if err != nil {
			return nil, err
		}
	}
	name := options.Query.Name // for errors that have no place
	if len(files) > 0 {
		name = files[0].Name
	}
	if asked != nil && len(asked.Statements) == 0 {
		return nil, &source.Error{File: name, Message: "the query is empty"}
	}
	r := newReader(work.NewMeter(ctx, work.Unlimited))
	if options.Access {
		r.access = newAccess(r)
	}
	err = work.Run(func() {
		for _, statement := range statements {
			r.run(statement)
		}
		r.finish()
		r.listTriggers()
		r.catalog.Access = r.access.finish()
		r.allow(name, options.Allow, s.notes)
		r.bindTargets(asked)
	})
	if err != nil {
		return nil, err
	}
	return &r.catalog, nil
}

// script gathers the statements of some files and of those that they include.
type script struct {
	ctx        context.Context
	include    func(from, name string) (File, error)
	session    parse.Session
	open       []string
	included   int
	statements []*parse.Statement // an include is among them only if it could not be followed
	notes      []note
}

// note is a comment on a line of its own.
type note struct {
	parse.Comment
	file *source.File
}

func (s *script) add(file File, conditional bool) error {
	s.open = append(s.open, file.Name)
	parsed, err := s.session.Run(s.ctx, file.Name, file.Text, func(statement *parse.Statement) error {
		statement.Conditional = statement.Conditional || conditional
		if c := statement.Command; c != nil && c.Kind == parse.Include && s.include != nil {
			if included, err := s.include(file.Name, c.File); err == nil {
				return s.follow(statement, included)
			}
		}
		s.statements = append(s.statements, statement)
		return nil
	})
	if err != nil {
		return err
	}
	for _, comment := range parsed.Comments {
		s.notes = append(s.notes, note{comment, parsed.File})
	}
	s.open = s.open[:len(s.open)-1]
	return nil
}

func (s *script) follow(command *parse.Statement, file File) error {
	s.included++
	switch {
	case slices.Contains(s.open, file.Name):
		return command.Errorf(0, "the file %q includes itself", file.Name)
	case len(s.open) > maxIncludeDepth:
		return command.Errorf(0, "files include each other more deeply than the limit of %d", maxIncludeDepth)
	case s.included > maxIncludes:
		return command.Errorf(0, "more files are included than the limit of %d", maxIncludes)
	}
	return s.add(file, command.Conditional)
}

// withoutRollbacks leaves out the statements that a ROLLBACK undoes. SELECTs stay, since they may be targets.
// A transaction that is open at the end is taken to be committed.
func withoutRollbacks(statements []*parse.Statement) (kept []*parse.Statement, err error) {
	type savepoint struct {
		name string // empty for the transaction's start
		kept int
	}
	var open []savepoint
	undo := func(to savepoint) {
		rest := slices.DeleteFunc(kept[to.kept:], func(s *parse.Statement) bool {
			return s.SelectStmt == nil || s.SelectStmt.IntoClause != nil || isHousekeeping(s.SelectStmt)
		})
		kept = kept[:to.kept+len(rest)]
	}
	for _, s := range statements {
		t := s.TransactionStmt
		kept = append(kept, s)
		if t == nil {
			continue
		}
		named := len(open) - 1
		for named > 0 && open[named].name != t.Savepoint {
			named--
		}
		switch t.Kind {
		case "TRANS_STMT_BEGIN", "TRANS_STMT_START", "TRANS_STMT_SAVEPOINT":
			if len(open) == 0 {
				open = append(open, savepoint{"", len(kept)})
			}
			if t.Savepoint != "" {
				open = append(open, savepoint{t.Savepoint, len(kept)})
			}
			continue
		case "TRANS_STMT_COMMIT":
			if !s.Conditional {
				open = nil
			}
		case "TRANS_STMT_ROLLBACK":
			if len(open) == 0 {
				return nil, s.Errorf(0,
					"this ROLLBACK has no BEGIN, so what it undoes depends on how the script is run")
			}
			undo(open[0])
			kept = append(kept, s)
			open = nil
		case "TRANS_STMT_RELEASE", "TRANS_STMT_ROLLBACK_TO":
			if named <= 0 {
				return nil, s.Errorf(0, "no savepoint is named %s", quoted(t.Savepoint))
			}
			if t.Kind == "TRANS_STMT_ROLLBACK_TO" {
				undo(open[named])
				named++
			}
			open = open[:named]
		default:
			return nil, s.Errorf(0, "a prepared transaction is not supported; %s", dumpInstead)
		}
		if s.Conditional && t.Kind != "TRANS_STMT_COMMIT" {
			return nil, s.Errorf(0, `this is not supported under an \if whose value is not known; %s`, dumpInstead)
		}
		if t.Chain {
			open = []savepoint{{"", len(kept)}}
		}
	}
	return kept, nil
}

const dumpInstead = "load the file into PostgreSQL, and give the output of pg_dump --schema-only"

// attempt returns the fault in the input that stops some work, or nil. The context's end is passed on.
func attempt(do func()) *source.Error {
	err := work.Run(do)
	fault, isFault := errors.AsType[*source.Error](err)
	if err != nil && !isFault {
		work.Stop(err)
	}
	return fault
}

// must returns a result, or stops with its error.
func must[T any](result T, err error) T {
	if err != nil {
		work.Stop(err)
	}
	return result
}
