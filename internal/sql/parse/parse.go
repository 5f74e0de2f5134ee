package parse

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Script is a parsed file.
type Script struct {
	Statements []*Statement
	Comments   []Comment // those that start with "--" on a line of their own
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

// parseResult is the root of the grammar's tree.
type parseResult struct{ Stmts []struct{ Stmt Node } }

// Parse reads a script. The error is a *source.Error, or the cause of the context's end.
func Parse(ctx context.Context, name string, data []byte) (*Script, error) {
	file, err := source.DecodeContext(ctx, name, data)
	if err != nil {
		return nil, err
	}
	script, cutter, decoder := &Script{}, &cutter{ctx: ctx, file: file}, newDecoder(work.NewMeter(ctx, work.Unlimited))
	for cutter.at < len(file.Text) {
		piece, text, err := cutter.next()
		if err != nil {
			return nil, err
		}
		if text == "" {
			continue
		}
		offset := piece.start
		tree, before, err := parseToJSON(text)
		if err != nil && len(piece.trailing) > 0 { // only now, so that valid SQL is never changed
			tree, before, err = parseToJSON(blanked(text, piece.trailing))
		}
		if err != nil {
			return nil, file.Errorf(offset+bytesIn(text, before), "%s", spelled(shortened(err.Error())))
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		var parsed parseResult
		if err := work.Run(func() { parsed = decode[parseResult](decoder, tree) }); err != nil {
			return nil, err
		}
		if decoder.err != nil {
			return nil, file.Errorf(offset, "cannot read this statement's tree: %v", decoder.err)
		}
		for _, s := range parsed.Stmts {
			if encoding := otherCodePage(s.Stmt.VariableSetStmt); encoding != "" && file.Legacy {
				return nil, file.Errorf(offset, "the file is in the encoding %.40q; save it as UTF-8, or dump it with --encoding=UTF8", encoding)
			}
			script.Statements = append(script.Statements, &Statement{s.Stmt, file, offset, tree})
		}
	}
	script.Comments = cutter.comments
	return script, nil
}

func blanked(text string, offsets []int) string {
	clean := []byte(text)
	for _, at := range offsets {
		clean[at] = ' '
	}
	return string(clean)
}

// otherCodePage returns the client encoding that a statement sets, if reading that as Windows-1252 would garble it.
func otherCodePage(set *VariableSet) string {
	if set == nil || !strings.EqualFold(set.Name, "client_encoding") || len(set.Args) == 0 || set.Args[0].Const == nil || set.Args[0].Const.Sval == nil {
		return ""
	}
	encoding := set.Args[0].Const.Sval.Sval
	switch strings.ToLower(strings.NewReplacer("-", "", "_", "").Replace(encoding)) {
	case "win1252", "windows1252", "latin1", "iso88591", "sqlascii", "utf8", "unicode": // the last two if it was saved again
		return ""
	}
	return encoding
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

// spelled writes the control characters of a message as their code points, since a terminal would obey them.
func spelled(message string) string {
	var out strings.Builder
	for _, r := range message {
		if unicode.IsControl(r) {
			fmt.Fprintf(&out, "%U", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
