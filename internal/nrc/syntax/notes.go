package syntax

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
)

// Notes are a problem file's comments for test harnesses. They never influence an answer.
type Notes struct {
	Expect  string   // the right verdict
	Known   string   // one right rewriting
	Samples []string // each "X = e": how to compute the stored X from random data, to make it legal
}

// ReadNotes collects the lines that start "-- expect:", "-- known:" or "-- sample:".
func ReadNotes(file string, src []byte) (Notes, error) {
	f, err := source.Decode(file, src)
	if err != nil {
		return Notes{}, err
	}
	var notes Notes
	var known []string
	for line := range strings.FieldsFuncSeq(f.Text, source.IsLineEnd) {
		comment, ok := strings.CutPrefix(line, "--")
		if !ok {
			continue
		}
		switch keyword, text := source.Note(comment); keyword {
		case "expect":
			notes.Expect = text
		case "known":
			known = append(known, text)
		case "sample":
			notes.Samples = append(notes.Samples, text)
		}
	}
	notes.Known = strings.Join(known, " ")
	return notes, nil
}
