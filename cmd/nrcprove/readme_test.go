package main

import (
	"os"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

// block returns the first fenced block of the given language.
func block(t *testing.T, markdown, language string) string {
	t.Helper()
	_, rest, found := strings.Cut(markdown, "```"+language+"\n")
	if !found {
		t.Fatalf("no %s block", language)
	}
	text, _, _ := strings.Cut(rest, "```")
	return text
}

func TestReadmeShowsWhatTheCommandPrints(t *testing.T) {
	t.Chdir(nrctest.Root(t))
	readme, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	command, want, _ := strings.Cut(block(t, string(readme), "console"), "\n")
	args := strings.Fields(strings.TrimPrefix(command, "$ go run ./cmd/nrcprove"))
	var out strings.Builder
	c := console{out: &out, messages: &out}
	if c.run(t.Context(), args); out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
	problem, err := os.ReadFile(args[len(args)-1])
	if err != nil || !strings.Contains(string(problem), block(t, string(readme), "nrc")) {
		t.Errorf("the problem shown is not the one that is run: %v", err)
	}
}
