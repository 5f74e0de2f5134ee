package file

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// LaTeX returns a document that sets proofs that were read with the package bussproofs.
// The error is the context's cause.
func LaTeX(ctx context.Context, proofs ...*Proof) ([]byte, error) {
	const opening = `\documentclass{article}
\usepackage[landscape,margin=15mm]{geometry}
\usepackage{bussproofs}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright
`
	return eachProof(ctx, proofs, []byte(opening), "\\end{document}\n", latex)
}

// A proof is cut into trees that fit a page.
const (
	tallestTree  = 12
	widestTree   = 3
	mostPremises = 5 // in bussproofs
	longestLine  = 5 // a sequent with more items shows only those that its step needs
)

type typesetter struct {
	*speller
	out     *bytes.Buffer
	proof   *Proof
	uses    map[*calculus.Step]int
	trees   []*calculus.Step
	planted map[*calculus.Step]bool
	width   int // of the current tree
}

func latex(out *bytes.Buffer, meter *work.Meter, p *Proof) {
	var definitions strings.Builder
	t := &typesetter{out: out, proof: p, uses: conclusions(meter, p.steps), planted: map[*calculus.Step]bool{}}
	t.speller = newSpeller(meter, p, notation{
		signs: [...]string{
			" = ", ` \neq `, ` \equiv `, ` \not\equiv `, " \\wedge\n", " \\vee\n", `\exists `, `\forall `,
		},
		truth: `\top`, falsity: `\bot`, not: `\neg `, in: ` \in `, subset: ` \subseteq `, colon: `{:}\; `,
		name:     func(n Name) string { return `\textit{` + escape(n.Text) + `}` + strings.Repeat("'", n.Primes) },
		constant: func(a nrc.Atom) string { return `\texttt{` + escape(a.String()) + `}` },
		field:    func(name string) string { return `\textrm{` + escape(name) + `}` },
		define:   func(name, formula string) { fmt.Fprintf(&definitions, "$%s{:}\\; %s$\\par\n", name, formula) },
		declare:  func(string, *nrc.Type) {},
	})
	fmt.Fprintf(out, "\\section*{%s}\n", escape(p.heading()))
	t.sequent(p.Sequent, func(keyword, text string) { fmt.Fprintf(out, "%s $%s$\\par\n", keyword, text) })
	for t.refer(p.steps[len(p.steps)-1]); len(t.trees) > 0; t.trees = t.trees[1:] {
		out.WriteString("\\begin{prooftree}\n")
		t.width = 1
		t.tree(t.trees[0], 1)
		out.WriteString("\\end{prooftree}\n")
	}
	if definitions.Len() > 0 {
		out.WriteString("where\\par\n" + definitions.String())
	}
}

// refer gives s a tree of its own, and returns its label.
func (t *typesetter) refer(s *calculus.Step) string {
	if !t.planted[s] {
		t.planted[s], t.trees = true, append(t.trees, s)
	}
	return fmt.Sprintf("(%d)", t.proof.labels[s])
}

func (t *typesetter) tree(s *calculus.Step, height int) {
	t.meter.Charge(32)
	premises := len(s.Premises)
	t.width += max(premises-1, 0)
	if premises == 0 || premises > mostPremises {
		labels := make([]string, premises)
		for i, premise := range s.Premises {
			labels[i] = t.refer(premise)
		}
		fmt.Fprintf(t.out, "\\AxiomC{%s}\n", strings.Join(labels, " "))
		premises = 1
	} else {
		for _, premise := range s.Premises {
			if t.uses[premise] > 1 || height == tallestTree || t.width+max(len(premise.Premises)-1, 0) > widestTree {
				fmt.Fprintf(t.out, "\\AxiomC{%s}\n", t.refer(premise))
			} else {
				t.tree(premise, height+1)
			}
		}
	}
	if height == 1 {
		fmt.Fprintf(t.out, "\\LeftLabel{%s}\n", t.refer(s))
	}
	rule := strings.NewReplacer("∧", `$\wedge$`, "∨", `$\vee$`, "∀",
		`$\forall$`, "∃", `$\exists$`, "⊥", `$\bot$`, "¬", `$\neg$`, "≠", `$\neq$`)
	fmt.Fprintf(t.out, "\\RightLabel{\\scriptsize %s}\n\\%sInfC{$%s$}\n",
		rule.Replace(s.Rule.String()),
		[]string{"Unary", "Binary", "Trinary", "Quaternary", "Quinary"}[premises-1], t.line(s))
}

// line writes the sequent of s.
func (t *typesetter) line(s *calculus.Step) string {
	shown := s.Sequent
	if shown.Members.Len()+shown.Left.Len()+shown.Right.Len() > longestLine {
		shown = t.proof.effect(s).needs
	}
	hidden, items := minus(s.Sequent, shown), t.items(shown)
	var sides [3]string
	for i, complete := range []bool{hidden.Members.Empty(), hidden.Left.Empty(), hidden.Right.Empty()} {
		if !complete {
			items[i] = append(items[i], `\ldots`)
		}
		sides[i] = strings.Join(items[i], `,\; `)
	}
	if sides[0] != "" && sides[1] != "" {
		sides[0] += `;\; `
	}
	return sides[0] + sides[1] + ` \vdash ` + sides[2]
}

// escape makes text safe in LaTeX's text mode, with no package. A character outside ASCII is shown by its number.
func escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r < ' ' || r >= unicode.MaxASCII:
			fmt.Fprintf(&out, `{\tiny U+%04X}`, r)
		case unicode.IsLetter(r) || isDigit(r) || strings.ContainsRune(" ,.:-'", r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, `{\normalfont\ttfamily\char%d}`, r)
		}
	}
	return out.String()
}
