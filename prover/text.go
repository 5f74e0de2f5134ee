package prover

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// textWidth is the width of a rewriting in text, without its indentation.
const textWidth = 84

// String returns the answer as text for people. It ends in a newline.
func (a Answer) String() string {
	if line := a.SZS(); line != "" {
		return line + "\n"
	}
	var out strings.Builder
	out.WriteString(a.headline() + "\n")
	if a.SQL != "" {
		out.WriteString("\n    " + strings.ReplaceAll(a.SQL, "\n", "\n    ") + ";\n")
	} else if a.term != nil {
		out.WriteString("\n" + print.Indented(a.term, textWidth, "    ") + "\n")
	}
	if a.evidence != nil {
		out.WriteString("\n" + a.evidence())
	}
	if a.Suggestions != nil {
		out.WriteString(suggestionsText(a.Suggestions))
	}
	if a.Cost != nil {
		out.WriteString("\n" + alternativesText(*a.Cost, a.Alternatives))
	}
	if a.Uses != nil {
		out.WriteString("\n" + a.Uses.text())
	}
	for _, warning := range a.Warnings {
		out.WriteString("Warning: " + warning + "\n")
	}
	return out.String()
}

func (a Answer) headline() string {
	if a.title != "" {
		return a.title
	}
	target := nrc.QuoteName(a.Target)
	if a.namesLine {
		target += fmt.Sprintf(" (line %d)", a.Line)
	}
	switch a.Verdict {
	case Determined:
		if a.SQLCertified {
			return target + " is determined. Certified rewriting:"
		} else if a.Dialect != "" && a.Rewriting == "" {
			return target + " is determined. Rewriting, certified before it was written in this dialect:"
		} else if a.Rewriting == "" {
			return target + " is determined."
		} else if a.Certified && a.SQL != "" {
			return target + " is determined. Rewriting, certified before it was written as SQL:"
		} else if a.Certified {
			return target + " is determined. Certified rewriting:"
		}
		return target + " is determined. Rewriting (not certified):"
	case NotDetermined:
		return target + " is not determined."
	case Verified:
		return "The rewriting of " + target + " is right."
	case Refuted:
		return "The rewriting of " + target + " is wrong."
	case Unknown:
		if a.Target == "" {
			target = "The answer"
		}
		return fmt.Sprintf("%s is unknown (%s).", target, a.Reason)
	}
	return fmt.Sprint(a.Error)
}

func (u *Uses) text() string {
	views := make([]string, len(u.Views))
	for i, name := range u.Views {
		views[i] = nrc.QuoteName(name)
	}
	if len(views) == 0 {
		views = []string{"none"}
	}
	var out strings.Builder
	out.WriteString("Views used: " + strings.Join(views, ", ") + "\nConstraints used:")
	if len(u.Constraints) == 0 {
		out.WriteString(" none")
	}
	for _, c := range u.Constraints {
		out.WriteString("\n    " + c.String())
	}
	return out.String() + "\n"
}
