package delta0

import (
	"strconv"
	"strings"
)

// printLimit bounds the text of a formula in a message. A formula is a DAG, so its text can be exponential.
const printLimit = 2000

// TermString returns t as text for a message.
func (s *Store) TermString(t Term) string { return s.termText(t, 0) }

func (s *Store) termText(t Term, depth int) string {
	switch s.TermKind(t) {
	case NoTerm:
		return "no term"
	case Constant:
		return s.Atom(t).String()
	case Variable:
		return s.Name(t)
	case Bound:
		return "_" + strconv.Itoa(depth-s.Index(t))
	}
	parent, index := s.Parent(t)
	return s.termText(parent, depth) + "." + s.Type(parent).Fields[index].Name
}

// String returns f as text for a message, cut short if it is long. Bound variables are _1, _2, ….
func (s *Store) String(f Formula) string {
	var out strings.Builder
	s.write(&out, f, 0)
	return out.String()
}

func (s *Store) write(out *strings.Builder, f Formula, depth int) {
	if !s.Has(f) {
		out.WriteString("no formula")
		return
	}
	kind := s.Kind(f)
	sign := [...]string{" = ", " ≠ ", " ≡ ", " ≢ ", " ∧ ", " ∨ ", "∃_", "∀_"}[kind]
	switch {
	case f == True:
		out.WriteString("⊤")
	case f == False:
		out.WriteString("⊥")
	case kind.Relates():
		t, u := s.Sides(f)
		out.WriteString(s.termText(t, depth) + sign + s.termText(u, depth))
	case kind.Quantifies():
		out.WriteString(sign + strconv.Itoa(depth+1) + "∈" + s.termText(s.Range(f), depth) + ". ")
		s.write(out, s.Body(f), depth+1)
	default:
		out.WriteString("(")
		for i := range s.Len(f) {
			if i > 0 {
				out.WriteString(sign)
			}
			if out.Len() > printLimit {
				out.WriteString("…")
				break
			}
			s.write(out, s.Part(f, i), depth)
		}
		out.WriteString(")")
	}
}
