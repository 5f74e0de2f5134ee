package source

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// File is a decoded file. It is not safe for concurrent use.
type File struct {
	Name string
	Text string
	// Legacy says that the bytes were in no Unicode encoding, and were taken to be Windows-1252.
	Legacy bool

	// The last place asked for, counted from 0, so that places asked for in order cost one pass.
	offset, line, column int
	// The line and column at each multiple of stride that was passed, so that going back costs little.
	passed [][2]int
}

const stride = 4096

// Position returns the line and column of a byte offset in Text. Both count from 1, and
// columns count characters. A line ends at LF, CRLF or CR.
func (f *File) Position(offset int) (line, column int) {
	offset = min(max(offset, 0), len(f.Text))
	if i := min(offset/stride, len(f.passed)-1); i >= 0 && (offset < f.offset || f.offset < i*stride) {
		f.offset, f.line, f.column = i*stride, f.passed[i][0], f.passed[i][1]
	}
	for ; f.offset < offset; f.offset++ {
		if f.offset == len(f.passed)*stride {
			f.passed = append(f.passed, [2]int{f.line, f.column})
		}
		switch c := f.Text[f.offset]; {
		case c == '\n', c == '\r' && !strings.HasPrefix(f.Text[f.offset:], "\r\n"):
			f.line, f.column = f.line+1, 0
		case utf8.RuneStart(c):
			f.column++
		}
	}
	return f.line + 1, f.column + 1
}

// Errorf returns an error at a byte offset in Text.
func (f *File) Errorf(offset int, format string, args ...any) *Error {
	offset = min(max(offset, 0), len(f.Text))
	line, column := f.Position(offset)
	before, after := f.Text[:offset], f.Text[offset:]
	before = before[strings.LastIndexAny(before, "\r\n")+1:]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	message := fmt.Sprintf(format, args...)
	if f.Legacy && after != "" && after[0] >= utf8.RuneSelf {
		message += " (the file is not Unicode, so it was read as Windows-1252; save it as UTF-8)"
	}
	return &Error{File: f.Name, Line: line, Column: column, Message: message, Excerpt: excerpt(before, after)}
}

// Error is a fault at a place in a file.
type Error struct {
	File         string
	Line, Column int
	Message      string
	Excerpt      string // the line and, below it, a caret at the column; empty for an empty line
}

// Error returns "file:line:column: message", and the excerpt on further lines.
func (e *Error) Error() string {
	text := fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	if e.Excerpt == "" {
		return text
	}
	return text + "\n" + e.Excerpt
}

// excerptBytes is how much of a long line is shown on each side of the caret.
const excerptBytes = 80

func excerpt(before, after string) string {
	if before == "" && after == "" {
		return ""
	}
	if len(before) > excerptBytes {
		before = "…" + before[len(before)-excerptBytes:]
	}
	if len(after) > excerptBytes {
		after = after[:excerptBytes] + "…"
	}
	before, after = printable(before), printable(after)
	return "    " + before + after + "\n    " + strings.Repeat(" ", utf8.RuneCountInString(before)) + "^"
}

// printable keeps control characters away from the terminal, and drops characters that were cut in two.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, ""))
}
