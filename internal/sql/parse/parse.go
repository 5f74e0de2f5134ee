package parse

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Script is a parsed file.
type Script struct {
	File       *source.File
	Statements []*Statement
	Comments   []Comment // those that start with "--" on a line of their own
}

// Comment is the text after a "--".
type Comment struct {
	Text   string
	Offset int
}

// Statement is one statement. The locations in its tree count bytes of Text.
type Statement struct {
	Node
	File   *source.File
	Offset int
	Text   string // as the grammar saw it
	// Command is the psql command that sent it, if that matters. For one that stands alone, Node is empty.
	Command *Command
	// Conditional says that it is under an \if whose value is not known.
	Conditional bool
	// Unset, if not nil, says that it has a psql variable with no value. The variable's name then stands for the value.
	Unset *source.Error

	tree  string
	edits [][]edit // each list made a text of the one before, starting from the file's
}

// Errorf returns an error at a location in the statement.
func (s *Statement) Errorf(location int, format string, args ...any) *source.Error {
	return s.File.Errorf(s.offsetOf(location), format, args...)
}

// Position returns the line and column of a location in the statement.
func (s *Statement) Position(location int) (line, column int) {
	return s.File.Position(s.offsetOf(location))
}

func (s *Statement) offsetOf(location int) int {
	location = max(location, 0)
	for _, edits := range slices.Backward(s.edits) {
		location = before(edits, location)
	}
	return s.Offset + location
}

// parseResult is the root of the grammar's tree.
type parseResult struct{ Stmts []struct{ Stmt Node } }

// Parse reads a script that is plain SQL: psql's variables are not replaced, and a psql command
// that may run something is an error. The error is a *source.Error, or the cause of the context's end.
func Parse(ctx context.Context, name string, data []byte) (*Script, error) {
	return parseAll(ctx, name, data, nil, nil)
}

// Run reads a script as psql would, and hands over each statement before it cuts the next. So
// an included file may be run in the meantime. The error is as for Parse, or else that of each.
func (s *Session) Run(ctx context.Context, name string, data []byte, each func(*Statement) error) (*Script, error) {
	return parseAll(ctx, name, data, s, each)
}

func parseAll(ctx context.Context, name string, data []byte, session *Session, each func(*Statement) error) (*Script,
	error) {
	file, err := source.DecodeContext(ctx, name, data)
	if err != nil {
		return nil, err
	}
	script, c := &Script{File: file}, &cutter{ctx: ctx, file: file, session: session}
	d := newDecoder(work.NewMeter(ctx, work.Unlimited))
	for c.at < len(file.Text) {
		p, err := c.next()
		if err != nil {
			return nil, err
		}
		s, err := c.statement(&p, d)
		if err != nil {
			return nil, err
		}
		if s == nil {
			continue
		}
		if encoding := otherCodePage(s.VariableSetStmt); encoding != "" && file.Legacy {
			return nil, s.Errorf(0,
				"the file is in the encoding %.40q; save it as UTF-8, or dump it with --encoding=UTF8", encoding)
		}
		script.Statements = append(script.Statements, s)
		if session == nil {
			continue
		}
		session.note(s.VariableSetStmt)
		if err := each(s); err != nil {
			return nil, err
		}
	}
	if len(c.branches) > 0 {
		return nil, file.Errorf(c.branches[0].at, `this \if has no \endif`)
	}
	script.Comments = c.comments
	return script, nil
}

// statement parses a piece. It returns nil if there is nothing in it.
func (c *cutter) statement(p *piece, d *decoder) (*Statement, error) {
	s := Statement{File: c.file, Offset: p.start, Command: p.command, Conditional: c.conditional()}
	if p.start < 0 && p.command == nil {
		return nil, nil
	} else if p.start < 0 {
		s.Offset = p.command.offset
		return &s, nil
	}
	marks, err := c.grammar(&s, p)
	if err != nil {
		return nil, err
	}
	if c.ctx.Err() != nil {
		return nil, context.Cause(c.ctx)
	}
	var parsed parseResult
	if err := work.Run(func() { parsed = decode[parseResult](d, s.tree) }); err != nil {
		return nil, err
	}
	if d.err != nil {
		return nil, s.Errorf(0, "cannot read this statement's tree: %v", d.err)
	}
	switch len(parsed.Stmts) {
	case 0:
		return nil, nil
	case 1:
		s.Node = parsed.Stmts[0].Stmt
		s.markConstraints(marks)
		return &s, nil
	}
	return nil, s.Errorf(0, "with its psql variables replaced, this is several statements, which is not supported")
}

// grammar gives a statement its text and its tree. It mends the text only if that fails, so valid SQL is never changed.
func (c *cutter) grammar(s *Statement, p *piece) ([]mark, error) {
	s.Text = c.file.Text[p.start:p.end]
	written := *s
	s.edit(p.edits, p.start)
	if len(s.Text) != len(written.Text) && !withinLimits(c.ctx, s.Text) {
		return nil, s.Errorf(0, "with its psql variables replaced, this statement is too long or too deeply nested")
	}
	tree, _, fault := parseToJSON(s.Text)
	s.tree = tree
	if fault == nil {
		return nil, nil
	}
	edits := slices.Clone(p.edits)
	for _, at := range slices.Concat(p.trailing, p.unset) {
		edits = append(edits, blank(at, at+1))
	}
	*s = written
	s.edit(edits, p.start)
	if len(p.unset) > 0 {
		s.Unset = c.file.Errorf(p.unset[0], `this psql variable has no value here; give it one with \set`)
	}
	var marks []mark
	if c.session != nil {
		marks = s.mendVersions()
	}
	tree, characters, fault := parseToJSON(s.Text)
	s.tree = tree
	switch {
	case fault == nil:
		return marks, nil
	case s.Unset != nil:
		return nil, s.Unset
	}
	return nil, s.Errorf(bytesIn(s.Text, characters), "%s", spelled(shortened(fault.Error())))
}

// withinLimits reports whether a text that was put together may be given to the grammar.
func withinLimits(ctx context.Context, text string) bool {
	c := &cutter{ctx: ctx, file: &source.File{Text: text}}
	for c.at < len(text) {
		if _, err := c.next(); err != nil {
			return false
		}
	}
	return len(text) <= MaxStatementBytes
}

// otherCodePage returns the client encoding that a statement sets, if reading that as Windows-1252 would garble it.
func otherCodePage(set *VariableSet) string {
	if set == nil || !strings.EqualFold(set.Name, "client_encoding") || len(set.Args) == 0 ||
		set.Args[0].Const == nil || set.Args[0].Const.Sval == nil {
		return ""
	}
	encoding := set.Args[0].Const.Sval.Sval
	switch strings.ToLower(strings.NewReplacer("-", "", "_", "").Replace(encoding)) {
	case "win1252", "windows1252", "latin1", "iso88591", "sqlascii", "utf8",
		"unicode": // the last two if it was saved again
		return ""
	}
	return encoding
}

func bytesIn(text string, characters int) int {
	for at := range text {
		characters--
		if characters < 0 {
			return at
		}
	}
	return len(text)
}

// shortened cuts a message that quotes the rest of the file, as that of an unclosed string does.
func shortened(message string) string {
	line, _, _ := strings.Cut(message, "\n")
	line = line[:bytesIn(line, 120)]
	if line != message {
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
