package prover

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// MarshalJSON adds the format's version.
func (a Audit) MarshalJSON() ([]byte, error) {
	type fields Audit
	return marshal(struct {
		Version int `json:"version"`
		fields
	}{formatVersion, fields(a)})
}

// MarshalJSON adds the format's version. An unused column has "examined" even if nothing is visible.
func (f Finding) MarshalJSON() ([]byte, error) {
	type fields Finding
	out := struct {
		Version int `json:"version"`
		fields
		Examined []string `json:"examined,omitzero"`
	}{Version: formatVersion, fields: fields(f)}
	if f.Status == Unused {
		out.Examined = append([]string{}, f.Examined...)
	}
	return marshal(out)
}

// String returns a table of the columns, their count by status, and the evidence against each
// secret that is not unused.
func (a Audit) String() string {
	var table, out strings.Builder
	cells := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	counts, last := map[Status]int{}, ""
	for _, f := range a.Columns {
		name := f.tableName()
		if name == last {
			name = ""
		}
		fmt.Fprintf(cells, "%s\t%s\t%s\t%s\n", singleSpaced(name),
			singleSpaced(layout.Identifier(f.Column)), f.Status, shortened(singleSpaced(f.evidence())))
		counts[f.Status], last = counts[f.Status]+1, f.tableName()
	}
	cells.Flush()
	for line := range strings.Lines(table.String()) {
		out.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	var tally []string
	for _, status := range []Status{Exposed, PartlyExposed, Influences, Unused, Undecided} {
		if counts[status] > 0 {
			tally = append(tally, fmt.Sprint(counts[status], " ", status))
		}
	}
	fmt.Fprintf(&out, "\n%s.\n", strings.Join(tally, ", "))
	for _, f := range a.Columns {
		if f.Secret && f.Status != Unused {
			out.WriteString("\n" + f.secretText())
		}
	}
	for _, warning := range a.Warnings {
		fmt.Fprintf(&out, "warning: %s\n", warning)
	}
	return out.String()
}

func (f Finding) tableName() string {
	if f.Schema == "public" {
		return layout.Identifier(f.Table)
	}
	return layout.Identifier(f.Schema) + "." + layout.Identifier(f.Table)
}

func (f Finding) evidence() string {
	var words []string
	if f.SetRole != "" {
		words = append(words, "as "+layout.Identifier(f.SetRole))
	}
	if len(f.Reads) > 0 {
		words = append(words, "in "+strings.Join(f.Reads, ", "))
	}
	switch {
	case f.Condition != "":
		words = append(words, "where "+f.Condition)
	case f.Status == Influences:
		words = append(words, "through "+f.Through)
	case f.Through != "":
		words = append(words, f.Through)
	case f.Status == Undecided:
		words = append(words, string(f.Reason))
	}
	return strings.Join(words, " ")
}

func (f Finding) secretText() string {
	name := f.tableName() + "." + layout.Identifier(f.Column)
	switch {
	case f.Status == Undecided:
		return fmt.Sprintf("The secret %s may leak: %s.\n", name, f.evidence())
	case f.Status == Influences:
		return fmt.Sprintf("The secret %s has influence, %s.\n", name, f.evidence())
	}
	sql := f.SQL + ";"
	if f.SetRole != "" {
		sql = "SET ROLE " + layout.Identifier(f.SetRole) + ";\n" + sql
	}
	if f.Status == PartlyExposed {
		return fmt.Sprintf("The secret %s is exposed where %s:\n%s\n", name, f.Condition, sql)
	}
	return fmt.Sprintf("The secret %s is exposed:\n%s\n", name, sql)
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

// shortened keeps a cell within what a wide terminal has room for. The JSON has all of it.
func shortened(text string) string {
	const longest = 100
	if letters := []rune(text); len(letters) > longest {
		return string(letters[:longest-1]) + "…"
	}
	return text
}
