// Package problems holds the suites of problems with known, model-labelled verdicts.
package problems

import (
	"embed"
	"io/fs"
)

//go:embed */*
var files embed.FS

// Files returns the suites, one folder for each.
func Files() fs.FS { return files }
