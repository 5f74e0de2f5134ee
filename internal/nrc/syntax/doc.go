// Package syntax reads problem files, expressions and JSON data.
//
// Each declaration is parsed to an untyped tree and then checked, which gives a
// typed nrc term. The element type of {} is a hole that unification fills; holes
// stay open to the end of the file, and one that nothing fixes becomes atom. If
// that gives a name two types, the file is read again, with new holes for each use.
//
// A fault in the input is a *source.Error. The only other error is the cause of
// a context that has ended. This package is trusted: a verdict is about the
// problem that it returns.
package syntax

import "github.com/nrcprove/nrcprove/internal/nrc"

// The limits on input. They keep every later walk over a term or a type within the stack.
const (
	// MaxBytes bounds the text of a problem or an expression.
	MaxBytes = 64 << 20
	// MaxNesting bounds how deep brackets, quantifiers, lets and the like may nest.
	MaxNesting = 10_000
	// MaxChain bounds the operators and bound variables on one path through a term, with its names written out.
	MaxChain = nrc.MaxDepth
	// MaxTypeSize bounds the parts of a type, with its abbreviations written out.
	MaxTypeSize = 100_000
)
