package equal_test

import (
	"flag"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/ddl"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/problems"
)

var folder = flag.String("folder", "", "a folder of problems to use in place of the suite")

func read(t testing.TB, text string) *catalog.Catalog {
	t.Helper()
	if !parse.Available {
		t.Skip("this test needs the SQL parser")
	}
	c, err := ddl.Read(t.Context(), []ddl.File{{Name: "test.sql", Text: []byte(text)}}, ddl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// prove tries to prove that the second query can replace the first.
func prove(t testing.TB, c *catalog.Catalog, target, rewriting string, sameness equal.Sameness) (work.Steps, error) {
	t.Helper()
	return proveAssuming(t, c, target, rewriting, sameness, bag.Options{})
}

func proveAssuming(t testing.TB, c *catalog.Catalog, target, rewriting string, sameness equal.Sameness, assuming bag.Options) (work.Steps, error) {
	t.Helper()
	meter := work.NewMeter(t.Context(), 30_000_000)
	a, err := bind.Text(meter, c.Scope, "target", target, nil)
	if err != nil {
		t.Fatal(err)
	}
	b, err := bind.Text(meter, c.Scope, "rewriting", rewriting, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, err = equal.Prove(meter, equal.Claim{Target: a, Rewriting: b, Sameness: sameness, Assuming: assuming}, equal.Search(1_000_000))
	return meter.Spent(), err
}

func note(text, keyword string) (all string) {
	for _, line := range regexp.MustCompile(`(?m)^-- `+keyword+`:(.*)`).FindAllStringSubmatch(text, -1) {
		all += line[1] + "\n"
	}
	return all
}

func TestKnownRewritingsAreProvedAndWrongOnesAreNot(t *testing.T) {
	files, _ := fs.Sub(problems.Files(), "real")
	if *folder != "" {
		files = os.DirFS(*folder)
	}
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if !strings.HasSuffix(name, ".sql") {
			return err
		}
		data, err := fs.ReadFile(files, name)
		t.Run(name, func(t *testing.T) {
			c, sameness := read(t, string(data)), equal.Rows
			if c.Exact {
				sameness = equal.Exact
			}
			if wrong := note(string(data), "wrong"); wrong != "" {
				if _, err := prove(t, c, c.Targets[0].Text, wrong, min(sameness, equal.Multiset)); err == nil {
					t.Error("the wrong rewriting is proved")
				}
			}
			if known := note(string(data), "known"); known != "" {
				steps, err := prove(t, c, c.Targets[0].Text, known, sameness)
				if t.Logf("%d steps", steps); err != nil {
					t.Errorf("the known rewriting is not proved: %v", err)
				}
			}
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
