package prover

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/rs/zerolog"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Error is a fault in the input or, if Internal, in this program.
type Error struct {
	Message  string `json:"message"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line"`   // from 1; 0 if the fault has no place
	Column   int    `json:"column"` // in characters, from 1
	Internal bool   `json:"internal,omitempty"`

	excerpt string
}

// Error returns "file:line:column: message", and shows the place on further lines.
func (e *Error) Error() string {
	switch {
	case e.Line > 0:
		return (&source.Error{File: e.File, Line: e.Line, Column: e.Column,
			Message: e.Message, Excerpt: e.excerpt}).Error()
	case e.File != "":
		return e.File + ": " + e.Message
	}
	return e.Message
}

// classify leaves in *err nil, an *Error, a giveUp, a spec.TooDeep, or the cause of the context's end.
// It must be deferred, and makes a panic an internal error.
func classify(ctx context.Context, err *error) {
	if r := recover(); r != nil {
		zerolog.Ctx(ctx).Error().Msgf("panic: %v\n%s", r, debug.Stack())
		*err = fmt.Errorf("panic: %v", r)
	}
	if _, gaveUp := errors.AsType[giveUp](*err); *err != nil && !gaveUp &&
		!errors.Is(*err, spec.TooDeep{}) && !stopped(ctx, *err) {
		*err = asError(*err)
	}
}

// stopped reports whether err only says that the context has ended.
func stopped(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, context.Cause(ctx)) || errors.Is(err, ctx.Err()))
}

func asError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if e, ok := errors.AsType[*source.Error](err); ok {
		return &Error{Message: e.Message, File: e.File, Line: e.Line, Column: e.Column, excerpt: e.Excerpt}
	}
	return &Error{Message: "internal error: " + err.Error(), Internal: true}
}
