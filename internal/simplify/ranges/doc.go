// Package ranges gives ranges to variables that have none: it turns "all x such that κ(x)"
// into a comprehension over the views.
//
// An atom is drawn from the row that κ equates it with. If only some cases of κ say which
// row that is, the cases become the arms of a union, or the atom ranges over all that κ could
// equate it with; an atom outside that range could be exchanged for any new one, so a finite
// answer has none. A set s is taken to be its upper bound: all y such that κ allows y in s, which
// is the same problem one type down. That last step is a guess, and is reported as one.
package ranges
