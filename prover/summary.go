package prover

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Summary says how many of an SQL problem's queries its views can answer.
type Summary struct {
	Queries  int `json:"queries"`
	Answered int `json:"answered"`
	Skipped  int `json:"skipped"` // statements that are not queries
	// Views has the views and tables that some answer used, the most used first.
	// Unused has the visible views that none did.
	Views  []Tally  `json:"views"`
	Unused []string `json:"unused"`
	// Unanswered has the reasons why the other queries have no rewriting, the commonest first.
	Unanswered []Tally `json:"unanswered"`
	// Texts has the text of each query, by its name, if the queries are those that a server recorded.
	Texts map[string]string `json:"texts,omitempty"`
}

// Tally is a view or a reason, with the targets that it goes with.
type Tally struct {
	Name    string   `json:"name"`
	Targets []string `json:"targets"`
}

// Summarise sums up answers to the queries of an SQL problem. For any other problem it returns nil.
func (p *Problem) Summarise(answers []Answer) *Summary {
	if p.schema == nil {
		return nil
	}
	s := &Summary{Queries: len(answers), Skipped: p.skipped, Unused: []string{}, Texts: p.recordedTexts}
	used, reasons := map[string][]string{}, map[string][]string{}
	for _, a := range answers {
		if a.Verdict != Determined {
			reasons[a.whyNot()] = append(reasons[a.whyNot()], a.Target)
			continue
		}
		s.Answered++
		for _, view := range a.Uses.Views {
			used[view] = append(used[view], a.Target)
		}
	}
	for _, r := range p.schema.visible {
		if name := p.schema.nameOf(r); r.Query != nil && used[name] == nil {
			s.Unused = append(s.Unused, name)
		}
	}
	s.Views, s.Unanswered = tallies(used), tallies(reasons)
	return s
}

// whyNot says in a few words why an answer has no rewriting.
func (a Answer) whyNot() string {
	switch {
	case a.Verdict == NotDetermined && len(a.Suggestions) > 0:
		return "not determined, unless you " + a.Suggestions[0].Text
	case a.Verdict == NotDetermined:
		return "not determined"
	case a.Verdict == Unknown:
		return fmt.Sprintf("unknown (%s)", a.Reason)
	case a.Error != nil:
		return "error: " + a.Error.Message
	}
	return string(a.Verdict)
}

func tallies(targets map[string][]string) []Tally {
	all := []Tally{}
	for name, list := range targets {
		all = append(all, Tally{name, list})
	}
	slices.SortFunc(all, func(a, b Tally) int {
		return cmp.Or(len(b.Targets)-len(a.Targets), strings.Compare(a.Name, b.Name))
	})
	return all
}

// MarshalJSON gives an object with the format's version, and the summary under "summary".
func (s Summary) MarshalJSON() ([]byte, error) {
	type fields Summary
	return marshal(struct {
		Version int    `json:"version"`
		Summary fields `json:"summary"`
	}{formatVersion, fields(s)})
}

// maxNamed is how many targets a line of a summary's text names.
const maxNamed = 5

// String returns the summary as text for people. It ends in a newline.
func (s Summary) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Queries that can be answered: %d of %d\n", s.Answered, s.Queries)
	if s.Skipped > 0 {
		fmt.Fprintf(&out, "Other statements, skipped: %d\n", s.Skipped)
	}
	list := func(title string, tallies []Tally) {
		if len(tallies) > 0 {
			out.WriteString(title + "\n")
		}
		for _, t := range tallies {
			named := strings.Join(t.Targets[:min(len(t.Targets), maxNamed)], ", ")
			if len(t.Targets) > maxNamed {
				named += ", …"
			}
			fmt.Fprintf(&out, "%5d  %s (%s)\n", len(t.Targets), oneLine(t.Name), named)
			for _, target := range t.Targets[:min(len(t.Targets), maxNamed)] {
				if text, ok := s.Texts[target]; ok {
					fmt.Fprintf(&out, "         %s: %s\n", target, strings.Join(strings.Fields(text), " "))
				}
			}
		}
	}
	list("Answered from:", s.Views)
	if len(s.Unused) > 0 {
		fmt.Fprintf(&out, "Views that no answer used: %s\n", oneLine(strings.Join(s.Unused, ", ")))
	}
	list("Not answered:", s.Unanswered)
	return out.String()
}

// oneLine keeps a user's name from starting a line of its own.
func oneLine(text string) string { return strings.NewReplacer("\n", " ", "\r", " ").Replace(text) }
