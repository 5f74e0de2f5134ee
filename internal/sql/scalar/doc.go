// Package scalar computes PostgreSQL's built-in functions, operators, casts and aggregates on values. It is trusted.
//
// Every answer is PostgreSQL's, or else an error that wraps value.ErrCannotTell and names what is not known. Any
// other error means that PostgreSQL raises one too. The session is taken to be as package value says, so a timestamptz
// is computed in UTC. What depends on the clock, the user or a locale, or differs between versions, is not known.
//
// A call is found by its signature, such as "round(numeric,int)": its name and the sorts of its arguments. Types that
// are computed alike have one sort. The result is then narrowed to the call's own type, which catches an overflow.
// Each family of functions is a switch on signatures, in a file of its own.
package scalar
