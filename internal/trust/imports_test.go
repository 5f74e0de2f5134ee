package trust

import (
	"go/build"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/nrcprove/nrcprove/"

func TestTrustedPackagesImportOnlyWhatTheyMust(t *testing.T) {
	kernel := []string{"kernel/data", "kernel/idset", "kernel/delta0", "kernel/calculus"}
	terms := []string{"nrc", "limit/work"}
	allowed := map[string][]string{
		"kernel/spec": slices.Concat(kernel, terms),
		"nrc/confirm": slices.Concat(terms, []string{"nrc/naive"}),
		"nrc/naive":   terms,
		"nrc":         {"kernel/data"},
		"limit/work":  nil,
	}
	folders, err := filepath.Glob("../kernel/*")
	must(t, err)
	for _, folder := range folders {
		if name := "kernel/" + filepath.Base(folder); allowed[name] == nil {
			allowed[name] = kernel
		}
	}
	for name, may := range allowed {
		p, err := build.ImportDir("../"+name, 0)
		must(t, err)
		for _, path := range p.Imports {
			if strings.HasPrefix(path, module) && !slices.Contains(may, strings.TrimPrefix(path, module+"internal/")) {
				t.Errorf("%s imports %s", name, path)
			}
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
