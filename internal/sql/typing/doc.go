// Package typing chooses overloads and inserts conversions as PostgreSQL does, by the rules of the chapter
// "Type Conversion" of its manual. It is trusted.
//
// A quoted literal or a NULL that has no type yet is a *plan.Const of the type unknown, and a parameter
// that has none is a *plan.Param of that type. Converting the first makes a constant of the wanted
// type. Converting the second sets its type in place. Every other conversion is a plan.Cast.
// A literal whose value depends on the clock or the settings is a Stable Cast of a text that is not marked Typed.
//
// The input may use what it does not define. The extensions that come with PostgreSQL are known by their
// signatures. For anything else no overload is guessed: the call is to an Undefined function, whose result has
// the nameless Foreign type, and that type converts to any other.
package typing

import "github.com/nrcprove/nrcprove/internal/sql/plan"

// Typer types the expressions of one statement. Its errors are worded like PostgreSQL's, and have no place.
type Typer struct {
	Scope plan.Scope // nil for the built-in objects alone

	operators map[operands]*candidate // those that were chosen so far; nil if they are not remembered
}

// New returns a Typer that remembers its choices of operators, which makes a long list or chain much
// faster. It is not for concurrent use, and what the scope defines must not change while it is used.
func New(scope plan.Scope) Typer { return Typer{Scope: scope, operators: map[operands]*candidate{}} }
