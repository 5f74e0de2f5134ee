package main

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/prover"
)

// The conventions of migration tools. Running a step that undoes another, or steps out of order, would give a schema
// that no database has.
var (
	undoFile    = regexp.MustCompile(`^U\d[\d._]*__|(?i:(^|\.)down\.sql$)`)
	sectionMark = regexp.MustCompile(`(?i)^--\s*(?:\+goose\s+|\+migrate\s+|migrate:)(up|down)\b`)
	number      = regexp.MustCompile(`\d+`)
)

// inOrderOfVersion sorts the files of a folder by name, with numbers compared by value, and drops those that undo.
func inOrderOfVersion(paths []string) []string {
	paths = slices.DeleteFunc(paths, func(path string) bool { return undoFile.MatchString(filepath.Base(path)) })
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(versionKey(a), versionKey(b)) })
	return paths
}

// versionKey returns a text that sorts as a file should.
func versionKey(path string) string {
	const width = 32 // more digits than a timestamp has
	key := number.ReplaceAllStringFunc(filepath.ToSlash(path), func(digits string) string {
		return strings.Repeat("0", max(width-len(digits), 0)) + digits
	})
	key = strings.NewReplacer("/", "\x00", "__", "\x01").Replace(key) // so that V1__a comes before V1.1__b
	if strings.HasPrefix(filepath.Base(path), "R__") {
		return "2" + key // a repeatable migration runs after all the others
	}
	return "1" + key
}

// withoutDownSections empties the lines of a file that undo its migration. The others keep their numbers.
func withoutDownSections(src prover.Source) prover.Source {
	file, err := source.Decode(src.Name, src.Text)
	if err != nil { // loading reports it
		return src
	}
	var kept strings.Builder
	undoing, changed := false, false
	for line := range strings.Lines(file.Text) {
		if mark := sectionMark.FindStringSubmatch(line); mark != nil {
			undoing = strings.EqualFold(mark[1], "down")
		}
		if undoing {
			line, changed = "\n", true
		}
		kept.WriteString(line)
	}
	if changed {
		src.Text = []byte(kept.String())
	}
	return src
}
