// Package value has SQL's values, and their input, output and comparison. It is trusted.
//
// Every answer is PostgreSQL's, or else an error that wraps ErrCannotTell. Any other error means that PostgreSQL
// raises one too. The session is taken to have the time zone UTC, the encoding UTF8 and the default output styles.
//
// A value does not carry its SQL type: an Int serves for all three integer types, and a Text for text, varchar,
// char and name. So the functions that need the type take it as an argument.
//
// An array that was aggregated with no ORDER BY is marked Unordered. It stands for each order of its
// elements, and whatever would tell those orders apart answers ErrCannotTell.
package value
