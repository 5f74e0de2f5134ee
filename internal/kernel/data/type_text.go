package data

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// String returns the type as it is written.
func (t *Type) String() string {
	var out strings.Builder
	t.write(&out)
	return out.String()
}

func (t *Type) write(out *strings.Builder) {
	switch {
	case t.Kind == KindAtom:
		out.WriteString("atom")
	case t.Kind == KindBool:
		out.WriteString("formula")
	case t.Kind == KindSet:
		out.WriteByte('{')
		t.Elem.write(out)
		out.WriteByte('}')
	case len(t.Fields) == 0:
		out.WriteString("unit")
	default:
		order, labelled := t.Layout()
		separator := "("
		for _, i := range order {
			out.WriteString(separator)
			separator = ", "
			if labelled {
				out.WriteString(QuoteLabel(t.Fields[i].Name) + ": ")
			}
			t.Fields[i].Type.write(out)
		}
		out.WriteByte(')')
	}
}

// Labelled reports whether a record's fields are written with their names. (x) is not a tuple.
func (t *Type) Labelled() bool { return len(t.Fields) == 1 || !t.IsTuple() }

// Layout returns the order in which a record's fields are printed, and whether with their names.
func (t *Type) Layout() (order []int, labelled bool) {
	order, labelled = t.Written(), t.Labelled()
	if !labelled {
		for i := range order {
			order[i] = i
		}
	}
	return order, labelled
}

// QuoteLabel returns a field's name as it must be written before a colon.
func QuoteLabel(name string) string {
	if isWord(name) {
		return name
	}
	return quote(name, `"`)
}

func isWord(name string) bool {
	ascii := true
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
		ascii = ascii && r <= unicode.MaxASCII
	}
	return name != "" && (ascii || norm.NFC.IsNormalString(name))
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }
