package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// TestWorkedExamples runs the console blocks of the README and the docs in a shell, and compares what they print.
// A last line of "…" stands for the rest. A block after a line such as "`examples/x.nrc`:" must be in that file.
func TestWorkedExamples(t *testing.T) {
	if !parse.Available {
		t.Skip("many examples are in SQL")
	}
	root := nrctest.Root(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	ran := 0
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
			t.Fatal(err)
		}
		pieces := strings.Split(string(text), "```")
		for i := 1; i < len(pieces); i += 2 {
			language, body, _ := strings.Cut(pieces[i], "\n")
			if language == "console" {
				for _, example := range strings.Split("\n"+body, "\n$ ")[1:] {
					command, want, _ := strings.Cut(example, "\n")
					runExample(t, dir, strings.Replace(command, "go run ./cmd/nrcprove", "nrcprove", 1), want)
					ran++
				}
			} else if before, shown := strings.CutSuffix(pieces[i-1], "`:\n\n"); shown {
				path := before[strings.LastIndex(before, "`")+1:]
				if file, err := os.ReadFile(filepath.Join(root, path)); err != nil || !strings.Contains(string(file), body) {
					t.Errorf("%s shows what is not in %s: %v", page, path, err)
				}
			}
		}
	}
	if ran == 0 {
		t.Error("found no example")
	}
}

func runExample(t *testing.T, dir, command, want string) {
	t.Helper()
	shell := exec.CommandContext(t.Context(), "sh", "-c", command) // TestMain has put nrcprove on the path
	shell.Dir = dir
	output, err := shell.CombinedOutput()
	got, want := strings.TrimSpace(string(output)), strings.TrimSpace(want)
	if start, cut := strings.CutSuffix(want, "…"); got != want && !(cut && strings.HasPrefix(got, start)) {
		t.Errorf("%s (%v) printed\n%s\nwant\n%s", command, err, got, want)
	}
}
