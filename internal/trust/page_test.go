package trust

import (
	"flag"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the figures in docs/trust.md")

const page = "../../docs/trust.md"

// The rows of the page's two tables that end in a figure.
var (
	answerRow = regexp.MustCompile(`^\| ([^|]+) \| ([^|]+) \| [0-9,]+ \|$`)
	partRow   = regexp.MustCompile(`^\| ([a-z]+) \| [^|]+ \| ([^|]+) \| [0-9,]+ \|$`)
)

// files gives each file its number of lines.
type files map[string]int

func TestTheFiguresAreRight(t *testing.T) {
	rows := pageRows(t)
	parts := partsOf(t, rows)
	for i, row := range rows {
		var names []string
		if m := partRow.FindStringSubmatch(row); m != nil {
			names = m[1:2]
		} else if m := answerRow.FindStringSubmatch(row); m != nil {
			names = strings.Split(m[2], ", ")
		} else {
			continue
		}
		got := total(t, parts, names)
		cells := strings.Split(row, "|")
		figure := &cells[len(cells)-2]
		stated, err := strconv.Atoi(strings.ReplaceAll(strings.TrimSpace(*figure), ",", ""))
		must(t, err)
		if !*update && 10*max(stated-got, got-stated) > got {
			t.Errorf("%s: the page says %d lines, and there are %d; run this test with -update", cells[1], stated, got)
		}
		*figure = " " + withCommas(got) + " "
		rows[i] = strings.Join(cells, "|")
	}
	if *update {
		must(t, os.WriteFile(page, []byte(strings.Join(rows, "\n")), 0o644))
	}
}

func TestEachPackageThatCallsItselfTrustedIsListed(t *testing.T) {
	listed := map[string]bool{}
	for _, part := range partsOf(t, pageRows(t)) {
		for path := range part {
			listed[filepath.Dir(path)] = true
		}
	}
	saysSo := regexp.MustCompile(`\b(It|package|part) is trusted`)
	must(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !isSource(path) || listed[filepath.Dir(path)] {
			return err
		}
		comment, _, _ := strings.Cut(read(t, path), "\npackage ")
		if saysSo.MatchString(comment) {
			t.Errorf("%s calls its package trusted, and the page does not list it", path)
		}
		return nil
	}))
}

func pageRows(t *testing.T) []string { return strings.Split(read(t, page), "\n") }

// partsOf reads the table of parts. In a cell, paths after "without" are left out, up to the next semicolon.
func partsOf(t *testing.T, rows []string) map[string]files {
	parts := map[string]files{}
	for _, row := range rows {
		m := partRow.FindStringSubmatch(row)
		if m == nil {
			continue
		}
		parts[m[1]] = files{}
		for clause := range strings.SplitSeq(m[2], ";") {
			with, without, _ := strings.Cut(clause, " without ")
			maps.Copy(parts[m[1]], named(t, with))
			for path := range named(t, without) {
				delete(parts[m[1]], path)
			}
		}
	}
	if len(parts) == 0 {
		t.Fatal("the page has no table of parts")
	}
	return parts
}

// named returns the files that a text names between backquotes.
func named(t *testing.T, text string) files {
	found := files{}
	for _, m := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(text, -1) {
		pattern := "../" + m[1]
		if top, _, _ := strings.Cut(m[1], "/"); slices.Contains([]string{"prover", "cmd", "extract"}, top) {
			pattern = "../" + pattern
		}
		if !strings.HasSuffix(pattern, ".go") {
			pattern += "/*.go"
		}
		paths, err := filepath.Glob(pattern)
		must(t, err)
		if len(paths) == 0 {
			t.Errorf("the page names %s, which does not exist", m[1])
		}
		for _, path := range paths {
			if isSource(path) {
				found[path] = linesOfCode(read(t, path))
			}
		}
	}
	return found
}

func total(t *testing.T, parts map[string]files, names []string) (sum int) {
	all := files{}
	for _, name := range names {
		if parts[name] == nil {
			t.Errorf("the page has no part named %q", name)
		}
		maps.Copy(all, parts[name])
	}
	for _, lines := range all {
		sum += lines
	}
	return sum
}

func isSource(path string) bool {
	return strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
}

func linesOfCode(text string) (n int) {
	for line := range strings.Lines(text) {
		if code := strings.TrimSpace(line); code != "" && !strings.HasPrefix(code, "//") {
			n++
		}
	}
	return n
}

func withCommas(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return withCommas(n/1000) + "," + strconv.Itoa(1000 + n%1000)[1:]
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}
