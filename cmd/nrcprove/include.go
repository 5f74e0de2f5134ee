package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/nrcprove/nrcprove/prover"
)

// includer finds the files that a TPTP problem includes: beside the file that names them, or else under $TPTP.
func (c *console) includer(ctx context.Context) func(from, name string) (prover.Source, error) {
	return func(from, name string) (prover.Source, error) {
		places := []string{name}
		if !filepath.IsAbs(name) {
			places[0] = filepath.Join(filepath.Dir(from), name)
			if library := os.Getenv("TPTP"); library != "" {
				places = append(places, filepath.Join(library, name))
			}
		}
		for _, path := range places {
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				if path == "-" {
					path = "./-"
				}
				return c.read(ctx, path)
			}
		}
		return prover.Source{}, errors.New("there is no such file beside this one or under $TPTP")
	}
}
