package pgparse

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
)

// Script is a parsed file.
type Script struct {
	Statements []*Statement
	Comments   []Comment // those that start a line with "--"
}

// Comment is the text after a "--".
type Comment struct {
	Text   string
	Offset int
}

// Statement is one statement. The locations in its tree count bytes from Offset.
type Statement struct {
	Node
	File   *source.File
	Offset int

	tree string
}

// Errorf returns an error at a location in the statement.
func (s *Statement) Errorf(location int, format string, args ...any) *source.Error {
	return s.File.Errorf(s.Offset+max(location, 0), format, args...)
}

// Parse reads a script. The error is a *source.Error, or the cause of the context's end.
func Parse(ctx context.Context, name string, data []byte) (*Script, error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, err
	}
	script, cutter := &Script{}, &cutter{ctx: ctx, file: file}
	for cutter.at < len(file.Text) {
		offset, text, err := cutter.next()
		if err != nil {
			return nil, err
		}
		if text == "" {
			continue
		}
		tree, before, err := parseToJSON(text)
		if err != nil {
			return nil, file.Errorf(offset+bytesIn(text, before), "%s", shortened(err.Error()))
		}
		var parsed struct{ Stmts []struct{ Stmt Node } }
		if err := json.Unmarshal([]byte(tree), &parsed); err != nil {
			return nil, file.Errorf(offset, "cannot read this statement's tree: %v", err)
		}
		for _, s := range parsed.Stmts {
			script.Statements = append(script.Statements, &Statement{s.Stmt, file, offset, tree})
		}
	}
	script.Comments = cutter.comments
	return script, nil
}

func bytesIn(text string, characters int) int {
	for at := range text {
		if characters--; characters < 0 {
			return at
		}
	}
	return len(text)
}

// shortened cuts a message that quotes the rest of the file, as that of an unclosed string does.
func shortened(message string) string {
	line, _, _ := strings.Cut(message, "\n")
	if line = line[:bytesIn(line, 120)]; line != message {
		return strings.TrimSpace(line) + `…"`
	}
	return message
}
