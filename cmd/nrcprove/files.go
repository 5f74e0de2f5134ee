package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nrcprove/nrcprove/internal/limit/memory"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/prover"
)

// files accepts from least to most file names.
func files(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("got %d files; usage: %s", len(args), cmd.UseLine())
		}
		return nil
	}
}

// read reads a file, or standard input for "-". Neither a large file nor a pipe that stays open outlasts ctx.
func (c *console) read(ctx context.Context, path string) (prover.Source, error) {
	return c.readAtMost(ctx, path, source.MaxBytes)
}

// readAtMost is read for a reader that accepts so many bytes. A larger file is refused unread.
func (c *console) readAtMost(ctx context.Context, path string, limit int) (prover.Source, error) {
	if path == "" {
		return prover.Source{}, &prover.Error{Message: "a file name is empty"}
	}
	if path == "-" && c.stdinRead.Swap(true) {
		return prover.Source{}, &prover.Error{File: path, Message: "standard input can be read only once"}
	}
	const quick = 1 << 20
	var text bytes.Buffer
	done := make(chan error, 1)
	fill := func() { done <- c.readInto(ctx, &text, path, limit) }
	tooLarge := &prover.Error{
		File: path, Line: 1, Column: 1, Message: fmt.Sprintf("the file is larger than the limit of %d MiB", limit>>20),
	}
	info, err := os.Stat(path)
	switch regular := path != "-" && err == nil && info.Mode().IsRegular(); {
	case regular && info.Size() > int64(limit):
		return prover.Source{}, tooLarge
	case regular && info.Size() <= quick:
		fill()
	default:
		go fill()
	}
	select {
	case <-ctx.Done():
	case err = <-done:
	}
	switch {
	case ctx.Err() != nil:
		return prover.Source{}, context.Cause(ctx)
	case errors.Is(err, prover.ErrMemory):
		return prover.Source{}, err
	case err != nil:
		return prover.Source{}, unreadable("file", path, err)
	case text.Len() > limit:
		return prover.Source{}, tooLarge
	}
	return prover.Source{Name: path, Text: text.Bytes()}, nil
}

// readInto stops just past the limit.
func (c *console) readInto(ctx context.Context, text *bytes.Buffer, path string, limit int) error {
	from := c.in
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		from = file
	}
	const chunk = 1 << 20
	for ctx.Err() == nil && text.Len() <= limit {
		if n, err := text.ReadFrom(io.LimitReader(from, chunk)); err != nil || n < chunk {
			return err
		}
		// it is copied as it grows, and again to be decoded
		if room := c.guard.Limit; room > 0 && memory.Size(text.Len()) > room/3 {
			return prover.ErrMemory
		}
	}
	return nil
}

func unreadable(kind, path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &prover.Error{File: path, Message: "cannot read the " + kind + ": " + err.Error()}
}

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
				if c.saving.path != "" && sameFile(c.saving.path, path) {
					return prover.Source{}, errors.New("--proof would overwrite it")
				}
				if path == "-" {
					path = "./-"
				}
				return c.read(ctx, path)
			}
		}
		return prover.Source{}, errors.New("there is no such file beside this one or under $TPTP")
	}
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	if errFirst == nil && errSecond == nil {
		return os.SameFile(first, second)
	}
	return filepath.Clean(a) == filepath.Clean(b)
}

// redirected reports whether a standard stream is the regular file at path.
func redirected(stream any, path string) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	open, errOpen := file.Stat()
	named, errNamed := os.Stat(path)
	return errOpen == nil && errNamed == nil && open.Mode().IsRegular() && os.SameFile(open, named)
}
