package file

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Outline returns proofs that were read as indented text, with what each step gives. The error is the context's cause.
func Outline(ctx context.Context, proofs ...*Proof) ([]byte, error) {
	return eachProof(ctx, proofs, nil, "", outline)
}

// deepestIndent keeps the outline of a deep proof linear in its size.
const deepestIndent = 40

// readable is the notation for people.
func readable(define func(name, formula string)) notation {
	return notation{
		signs: [...]string{" = ", " ≠ ", " ≡ ", " ≢ ", " ∧ ", " ∨ ", "∃", "∀"},
		truth: "⊤", falsity: "⊥", not: "¬", in: " ∈ ", subset: " ⊆ ", colon: ": ",
		name:     func(n Name) string { return printable(nrc.QuoteName(n.Text)) + strings.Repeat("′", n.Primes) },
		constant: func(a nrc.Atom) string { return printable(a.String()) },
		field:    func(name string) string { return printable(nrc.QuoteField(name)) },
		define:   define,
		declare:  func(string, *nrc.Type) {},
	}
}

func outline(out *bytes.Buffer, meter *work.Meter, p *Proof) {
	var definitions strings.Builder
	s := newSpeller(meter, p,
		readable(func(name, formula string) { fmt.Fprintf(&definitions, "  %s: %s\n", name, formula) }))
	fmt.Fprintf(out, "%s\n\n", printable(p.heading()))
	s.sequent(p.Sequent, func(keyword, text string) { fmt.Fprintf(out, "  %s %s\n", keyword, text) })
	out.WriteByte('\n')

	type visit struct {
		step   *calculus.Step
		indent int
		arm    string // what the split before it gives
	}
	seen := map[*calculus.Step]bool{}
	for todo := []visit{{p.steps[len(p.steps)-1], 1, ""}}; len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if v.arm != "" {
			fmt.Fprintf(out, "%scase %s\n", strings.Repeat("  ", min(v.indent, deepestIndent)), v.arm)
			v.indent++
		}
		out.WriteString(strings.Repeat("  ", min(v.indent, deepestIndent)))
		label := strconv.Itoa(p.labels[v.step])
		if seen[v.step] {
			out.WriteString("as step " + label + "\n")
			continue
		}
		seen[v.step] = true
		fmt.Fprintf(out, "%s. %s on %s", label, v.step.Rule, s.subject(v.step))
		if v.step.Equality != 0 {
			out.WriteString(" by " + s.formula(v.step.Equality))
		} else if v.step.Rule == calculus.Exists {
			out.WriteString(" with " + s.terms(v.step.Terms))
		}
		start, earlier := len(todo), calculus.Sequent{}
		for i, given := range p.effect(v.step).gives {
			next := visit{
				v.step.Premises[i], v.indent, strings.Join(slices.Concat(s.items(minus(given, earlier))...), ", "),
			}
			if v.step.Rule == calculus.Cut {
				earlier = given // a case does not repeat that those before it fail
			} else if v.step.Rule != calculus.And && next.arm != "" {
				out.WriteString(" gives " + next.arm)
				next.arm = ""
			}
			todo = append(todo, next)
		}
		slices.Reverse(todo[start:])
		out.WriteByte('\n')
	}
	if definitions.Len() > 0 {
		out.WriteString("\nwhere\n" + definitions.String())
	}
}

func (p *Proof) heading() string {
	return fmt.Sprintf("Proof of the %s: %s, %d steps", p.Title(), calculusName(p.Checked.Calculus()), p.Checked.Size())
}

// effect is effectOf for a step that has been checked, and so suits its rule.
func (p *Proof) effect(s *calculus.Step) effect {
	e, _ := effectOf(p.Store, p.Checked.Calculus(), s)
	return e
}

// items writes the memberships, the left and the right of q.
func (s *speller) items(q calculus.Sequent) [][]string {
	items := make([][]string, 3)
	for m := range q.Members.All() {
		items[0] = append(items[0], s.member(m))
	}
	for i, side := range []calculus.Formulas{q.Left, q.Right} {
		for f := range side.All() {
			items[i+1] = append(items[i+1], s.formula(f))
		}
	}
	return items
}

// printable keeps control characters away from a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
