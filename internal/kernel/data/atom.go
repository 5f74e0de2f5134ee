package data

import "strconv"

// AtomKind says how an atom is spelled.
type AtomKind uint8

// The spellings of an atom.
const (
	AtomNull AtomKind = iota
	AtomInt
	AtomText
)

// Atom is an indivisible value. Two atoms are the same exactly when they are ==.
// The zero Atom is null.
type Atom struct {
	Kind AtomKind
	Text string // the text, or the integer in its shortest decimal form
}

// TextAtom returns the atom written 'text'.
func TextAtom(text string) Atom { return Atom{Kind: AtomText, Text: text} }

// IntAtom returns the atom of an integer.
func IntAtom(n int64) Atom { return Atom{Kind: AtomInt, Text: strconv.FormatInt(n, 10)} }

// String returns the atom as a constant of the language.
func (a Atom) String() string {
	switch a.Kind {
	case AtomNull:
		return "null"
	case AtomInt:
		return a.Text
	}
	return quote(a.Text, "'")
}
