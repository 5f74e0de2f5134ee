package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/prover"
)

// read reads a file, or standard input for "-". A pipe that stays open does not outlast ctx.
func (c *console) read(ctx context.Context, path string) (prover.Source, error) {
	if path == "-" && c.stdinRead {
		return prover.Source{}, &prover.Error{File: path, Message: "standard input can be read only once"}
	}
	c.stdinRead = c.stdinRead || path == "-"
	var text bytes.Buffer
	done := make(chan error, 1)
	go func() { done <- c.readInto(&text, path) }()
	select {
	case <-ctx.Done():
		return prover.Source{}, context.Cause(ctx)
	case err := <-done:
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			return prover.Source{}, &prover.Error{File: path, Message: "cannot read the file: " + err.Error()}
		}
		return prover.Source{Name: path, Text: text.Bytes()}, nil
	}
}

// readInto stops one byte past the size that any reader accepts.
func (c *console) readInto(text *bytes.Buffer, path string) error {
	from := c.in
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil {
			text.Grow(int(min(max(info.Size(), 0), source.MaxBytes)) + bytes.MinRead)
		}
		from = file
	}
	_, err := text.ReadFrom(io.LimitReader(from, source.MaxBytes+1))
	return err
}

func (c *console) load(ctx context.Context, path string) (*prover.Problem, error) {
	src, err := c.read(ctx, path)
	if err != nil {
		return nil, err
	}
	if err := c.applyReading(ctx, &src); err != nil {
		return nil, err
	}
	src.Include = c.includer(ctx)
	return prover.Load(ctx, src)
}
