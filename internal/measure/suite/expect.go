package suite

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/source"
)

// expected returns the verdict that a file says is right, or none. A file that cannot
// be decoded has none: the run will report it. A misspelt verdict is an error, or
// a wrong answer would pass.
func expected(p Problem, text []byte) (results.Verdict, error) {
	if p.Extension() == TPTPExtension {
		return headerStatus(p.Name, text), nil
	}
	notes, err := syntax.ReadNotes(p.Name, text)
	if err != nil || notes.Expect == "" || notes.Expect == "unknown" {
		return "", nil
	}
	if verdict := results.ParseVerdict(notes.Expect); verdict.Decided() {
		return verdict, nil
	}
	return "", fmt.Errorf("%s: it expects %q; want determined, not-determined or unknown", p.Name, notes.Expect)
}

// headerStatus reads the line "% Status : Theorem" of a TPTP header.
func headerStatus(name string, text []byte) results.Verdict {
	file, err := source.Decode(name, text)
	if err != nil {
		return ""
	}
	for line := range strings.FieldsFuncSeq(file.Text, source.IsLineEnd) {
		comment, isComment := strings.CutPrefix(line, "%")
		field, value := source.Note(comment)
		if verdict := results.ParseVerdict(value); isComment && field == "status" && verdict.Decided() {
			return verdict
		}
	}
	return ""
}
