package file

import (
	"bytes"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Subject is what a proof claims to show.
type Subject uint8

// The subjects. Those from Replacement on are in version 2 of the format.
const (
	Sequent     Subject = iota // only its own sequent
	Determinacy                // that Target is determined
	Rewriting                  // that Text equals Target
	Claim                      // that a formula holds, which whoever checks the proof must give
	Replacement                // that Text, a SELECT over what is visible, can replace Target, to a Degree
	Equivalence                // the same for a SELECT over any table; a Converse must follow
	Converse                   // that Target can replace Text
	Obligation                 // one obligation of the three above, which have no sequent of their own; Text says which
)

func (s Subject) String() string {
	return [...]string{
		"sequent", "determinacy", "rewriting", "claim", "replacement", "equivalence", "converse", "obligation",
	}[s]
}

// HasObligations reports whether a proof is only a header, after which its obligations follow.
func (s Subject) HasObligations() bool { return s >= Replacement && s < Obligation }

func (s Subject) hasTarget() bool { return s == Determinacy || s == Rewriting || s.HasObligations() }

func (s Subject) hasText() bool { return s == Rewriting || s >= Replacement }

// Header is what a proof says of itself.
type Header struct {
	Subject      Subject
	Target, Text string
	SQL          bool   // the Text of a Rewriting is a SELECT
	Degree       string // how much of the two results is the same
	Number       int    // of an Obligation
	Translation  int    // the version of the translation that gave its sequent or its obligations, or 0 if none did
}

// Title describes the proof in a few words, such as "determinacy of Q".
func (h Header) Title() string {
	switch {
	case h.Subject.hasTarget():
		return h.Subject.String() + " of " + nrc.QuoteName(h.Target)
	case h.Subject == Obligation:
		return fmt.Sprint(h.Subject, " ", h.Number)
	}
	return h.Subject.String()
}

func (h Header) write(out *bytes.Buffer) {
	out.WriteString("proof " + h.Title())
	if h.SQL {
		out.WriteString(" sql")
	}
	if h.Subject.hasText() {
		out.WriteString(" " + nrc.TextAtom(h.Text).String())
	}
	if h.Subject.HasObligations() {
		out.WriteString(" as " + nrc.TextAtom(h.Degree).String())
	}
	if h.Translation > 0 {
		fmt.Fprintf(out, "\ntranslation %d", h.Translation)
	}
	out.WriteByte('\n')
}

// ReadHeader reads what the next proof claims to show.
//
//	"proof" subject ["of" name | number] [["sql"] text] ["as" text] ["translation" number]
func (r *Reader) ReadHeader() (h Header, err error) {
	defer source.Catch(&err)
	r.start = r.token.start
	r.need("proof")
	last, names := Obligation,
		"determinacy, rewriting, claim, sequent, replacement, equivalence, converse or obligation"
	if r.version < 2 {
		last, names = Claim, "determinacy, rewriting, claim or sequent"
	}
	for ; !r.take(h.Subject.String()); h.Subject++ {
		if h.Subject == last {
			r.expected(names)
		}
	}
	if h.Subject.hasTarget() {
		r.need("of")
		if r.token.name.Primes > 0 {
			r.expected("a name with no prime")
		}
		h.Target = r.next(className, "the name of a query or output").name.Text
	}
	if h.Subject == Obligation {
		h.Number = r.number("the number of the obligation")
	}
	h.SQL = h.Subject == Rewriting && r.take("sql")
	if h.Subject.hasText() {
		h.Text = r.next(classText, "the rewriting in single quotes").name.Text
	}
	if h.Subject.HasObligations() {
		r.need("as")
		h.Degree = r.next(classText, "how much is the same, in single quotes").name.Text
	}
	if r.take("translation") {
		h.Translation = r.number("the version of the translation")
	}
	r.header = h
	return h, nil
}

// PeekHeader returns the next header and leaves it unread. If there is none that can be read, it is the zero Header.
func (r *Reader) PeekHeader() Header {
	ahead := *r
	h, err := ahead.ReadHeader()
	if err != nil {
		return Header{}
	}
	return h
}
