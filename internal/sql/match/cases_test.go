package match_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestCases solves the problems in testdata, which all have one schema and are exact.
func TestCases(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile("testdata/" + name + ".sql")
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	schema := "-- exact\n" + read("schema")
	for _, file := range []string{"filters", "joins", "aggregates", "unions", "operators"} {
		for _, text := range strings.Split(read(file), "-- case: ")[1:] {
			name, text, _ := strings.Cut(text, "\n")
			t.Run(file+"/"+name, func(t *testing.T) {
				if wanted := regexp.MustCompile(`-- reads: (\w+)`).FindStringSubmatch(text); wanted != nil {
					solveWith(t, schema+text, wanted[1])
				} else {
					isShort(t, solve(t, ask(t, schema+text)), text)
				}
			})
		}
	}
}

// solveWith checks that the guesses for a problem whose tables are visible are right, and that one
// of them reads a view.
func solveWith(t *testing.T, text, view string) {
	q := ask(t, text)
	texts := guesses(t, q, 6)
	for _, guess := range texts {
		t.Log(strings.Join(strings.Fields(guess), " "))
		if err := judge(t, q, guess); err != nil {
			t.Errorf("the guess is wrong: %v", err)
		}
	}
	if !slices.ContainsFunc(texts, func(guess string) bool {
		return slices.Contains(token.FindAllString(guess, -1), view)
	}) {
		t.Errorf("no guess reads %s", view)
	}
}
