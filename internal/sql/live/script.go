package live

import (
	"context"
	_ "embed" // for the queries
	"errors"
	"strings"
)

// The queries on the system catalogs. Each file says what its queries return.
var (
	//go:embed own.sql
	ownObjects string
	//go:embed definitions.sql
	definitionQueries string
	//go:embed access.sql
	accessQueries string
	//go:embed needs.sql
	needsQuery string
)

// printing makes the server write names and constants so that they mean the same under any settings.
const printing = `SET LOCAL search_path = ''; SET LOCAL datestyle = ISO; SET LOCAL intervalstyle = postgres;
	SET LOCAL extra_float_digits = 3; SET LOCAL standard_conforming_strings = on; SET LOCAL quote_all_identifiers = off`

const preamble = `SET standard_conforming_strings = on;
SET check_function_bodies = false;
SELECT pg_catalog.set_config('search_path', '', false);
`

// pathQuery gives the statement that sets the session's own search path, unless that is the usual one.
const pathQuery = `SELECT pg_catalog.format('SET search_path = %s', pg_catalog.string_agg(pg_catalog.quote_ident(s), ', '))
	FROM pg_catalog.unnest(pg_catalog.current_schemas(false)) s HAVING pg_catalog.bool_or(s <> 'public')`

// objectID is the number of a system catalog and that of a row in it, with a colon between them.
type objectID string

// definition is the statements that make one object.
type definition struct {
	id   objectID
	text string
}

// Script returns the schema as pg_dump --schema-only would, and the roles as pg_dumpall would, without their passwords.
// It leaves out what bears on no answer, such as comments, storage, and the options of foreign servers.
// It ends with the connection's search path, so that a query after it means what it does on the server.
func (s *Server) Script(ctx context.Context) (string, error) {
	var definitions []definition
	needs := map[objectID][]objectID{}
	err := s.reading(ctx, "cannot read the schema", func() error {
		path, err := s.rows(ctx, pathQuery)
		if err != nil {
			return err
		}
		if err := s.run(ctx, printing); err != nil {
			return err
		}
		definitions, err = s.definitions(ctx)
		if err != nil {
			return err
		}
		for _, row := range path {
			definitions = append(definitions, definition{text: row[0]})
		}
		links, err := s.rows(ctx, needsQuery)
		for _, link := range links {
			needs[objectID(link[0])] = append(needs[objectID(link[0])], objectID(link[1]))
		}
		return err
	})
	if err != nil {
		return "", err
	}
	return preamble + inOrder(definitions, needs), nil
}

func (s *Server) definitions(ctx context.Context) (all []definition, err error) {
	for query := range strings.SplitSeq(strings.TrimSuffix(definitionQueries+"\n"+accessQueries, ";\n"), ";\n\n") {
		rows, err := s.rows(ctx, ownObjects+query)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if row[1] == "" { // the functions that print a definition do not keep to the snapshot
				return nil, errors.New("it changed while it was read; try again")
			}
			all = append(all, definition{objectID(row[0]), row[1]})
		}
	}
	return all, nil
}

// inOrder writes the definitions in their order, but each after those that it needs. In a cycle, the first comes last.
func inOrder(definitions []definition, needs map[objectID][]objectID) string {
	texts := map[objectID]string{}
	for _, d := range definitions {
		texts[d.id] = d.text
	}
	var script strings.Builder
	started := map[objectID]bool{}
	var write func(id objectID, text string)
	write = func(id objectID, text string) {
		if id != "" && started[id] {
			return
		}
		started[id] = true
		for _, needed := range needs[id] {
			write(needed, texts[needed])
		}
		if text != "" {
			script.WriteString(strings.TrimRight(text, "; \n") + ";\n")
		}
	}
	for _, d := range definitions {
		write(d.id, d.text)
	}
	return script.String()
}
