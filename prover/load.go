package prover

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/rs/zerolog"
)

// Source is the content of a file, in UTF-8, UTF-16 or Windows-1252: a problem, an expression, data or proofs.
type Source struct {
	Name string // for answers and messages
	Text []byte
}

// Language is a language in which a problem can be written.
type Language string

// The languages.
const (
	NRC  Language = "nrc"
	SQL  Language = "sql" // PostgreSQL's
	TPTP Language = "tptp"
)

// LoadOptions adjusts [Load]. The zero value gives the defaults.
type LoadOptions struct {
	// Language is the problem's. If it is empty the name decides: .sql is SQL; .p, .ax and .tptp are
	// TPTP; any other is NRC.
	Language Language
	// Query, for SQL, has the targets, in place of the file's own SELECTs.
	Query Source
	// Allow, for SQL, names tables that a rewriting may read. An entry may be a list, with commas.
	Allow []string
	// Schema, for SQL, has files that are run before the problem's own, in order.
	Schema []Source
	// Connection, for SQL, names a running PostgreSQL whose schema comes before any file. It is what psql takes: a URL,
	// key=value text, or the name of a database. The PG* variables and the password file give the rest, and all
	// for "postgresql://". The server is only read.
	Connection string
	// Role, for SQL, makes visible just what that role may select, in place of every view.
	Role string
	// Views, for SQL, names the only views that are visible, unless it is nil. Without names some that are not.
	// An entry may be a list, with commas.
	Views, Without []string
	// Exact, for SQL, makes duplicates, column types and order count in every verdict, as the line "-- exact" does.
	Exact bool
	// TimeZone, for SQL, promises that every query runs, and every materialized view is refreshed, in this time zone.
	TimeZone string
	// Include, for TPTP and SQL, returns the file that an include directive in the file from names.
	// If it is nil, a TPTP problem may have no include, and psql's \i stands for unknown code.
	// The package itself opens no file, but those that the settings of a Connection name.
	Include func(from, name string) (Source, error)
}

// Load reads a problem. The error is an [*Error], or the cause of the context's end.
func Load(ctx context.Context, src Source, options LoadOptions) (_ *Problem, err error) {
	defer classify(ctx, &err)
	start, p := time.Now(), &Problem{name: src.Name}
	language := options.Language
	if language == "" && options.Connection != "" {
		language = SQL
	} else if language == "" {
		language = languageOf(src.Name)
	}
	switch {
	case language == SQL:
		p.schema, err = loadSQL(ctx, src, options)
	case language != NRC && language != TPTP:
		err = &Error{
			File: src.Name, Message: fmt.Sprintf("cannot read the language %q; want %s, %s or %s", language, NRC, SQL, TPTP),
		}
	case len(options.Query.Text) > 0 || len(options.Allow) > 0:
		err = &Error{
			File: src.Name, Message: "a separate query and allowed tables go with SQL only; name the file .sql, or state its language",
		}
	case len(options.Schema) > 0 || options.Connection != "" || options.Exact || options.TimeZone != "":
		err = &Error{
			File: src.Name, Message: "a separate schema and exact answers go with SQL only; name the file .sql, or state its language",
		}
	case options.Role != "" || options.Views != nil || len(options.Without) > 0:
		err = &Error{
			File: src.Name, Message: "a role and a choice of views go with SQL only; name the file .sql, or state its language",
		}
	case language == TPTP:
		p.theory, err = loadTPTP(ctx, src, options)
		if err == nil {
			p.typed = p.theory.Problem
		}
	default:
		err = p.loadNRC(ctx, src)
	}
	if err != nil {
		return nil, err
	}
	p.parseTime = time.Since(start)
	zerolog.Ctx(ctx).Debug().Str("problem", src.Name).Str("language", string(language)).Msg("loaded")
	return p, nil
}

func languageOf(file string) Language {
	switch strings.ToLower(filepath.Ext(file)) {
	case ".sql":
		return SQL
	case ".p", ".ax", ".tptp":
		return TPTP
	}
	return NRC
}
