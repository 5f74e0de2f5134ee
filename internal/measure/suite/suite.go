// Package suite finds the problems of a benchmark, in files, folders, families or
// the embedded suites, and reads the verdict that each expects.
package suite

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/problems"
)

// Problem is a problem file, on disk or not.
type Problem struct {
	results.Subject
	Path string // empty if it is not on disk
	Text []byte // if it is not on disk

	extension string // if the name has none
}

// TPTPExtension ends the name of a first-order problem.
const TPTPExtension = ".p"

// Extension tells the problem's language.
func (p Problem) Extension() string {
	return cmp.Or(p.extension, strings.ToLower(filepath.Ext(p.Name)))
}

type finder struct {
	found []Problem
	names map[string]bool
}

// Find lists the problems in order, each once. With no path it gives the embedded suites.
func Find(paths []string) ([]Problem, error) {
	f := finder{names: map[string]bool{}}
	if len(paths) == 0 {
		err := f.embedded()
		return f.found, err
	}
	for _, path := range paths {
		find := f.files
		if rest, ok := strings.CutPrefix(path, "family:"); ok {
			path, find = rest, f.families
		}
		if err := find(path); err != nil {
			return nil, err
		}
	}
	return f.found, nil
}

// Digest identifies a list of problems by their content, wherever they are stored.
func Digest(list []Problem) string {
	var all []byte
	for _, p := range list {
		all = append(all, p.Digest...)
	}
	return digest(all)
}

func digest(text []byte) string {
	hash := fnv.New64a()
	hash.Write(text)
	return fmt.Sprintf("%016x", hash.Sum64())
}

func (f *finder) add(p Problem, text []byte) (err error) {
	if f.names[p.Name] {
		return nil
	}
	f.names[p.Name] = true
	if p.Path == "" {
		p.Text = text
	}
	p.Position, p.Digest = len(f.found), digest(text)
	p.Expected, err = expected(p, text)
	f.found = append(f.found, p)
	return err
}

func (f *finder) embedded() error {
	return fs.WalkDir(problems.Files(), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !IsProblemFile(name) {
			return err
		}
		text, err := fs.ReadFile(problems.Files(), name)
		if err != nil {
			return err
		}
		return f.add(Problem{Subject: results.Subject{Name: path.Join("problems", name)}}, text)
	})
}

func (f *finder) files(root string) error {
	for name, err := range Walk(root) {
		if err != nil {
			return unreadable(name, err)
		}
		if err := f.file(name); err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) file(name string) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return unreadable(name, errors.New("each solver must read it anew, so it has to be a regular file"))
	}
	file, err := os.Open(name)
	if err != nil {
		return unreadable(name, err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, source.MaxBytes))
	if err != nil {
		return unreadable(name, err)
	}
	whole, err := filepath.Abs(name) // so that it cannot be taken for a flag
	if err != nil {
		return err
	}
	return f.add(Problem{Subject: results.Subject{Name: filepath.ToSlash(filepath.Clean(name))}, Path: whole}, text)
}

func unreadable(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}
