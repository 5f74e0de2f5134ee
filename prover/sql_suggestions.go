package prover

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/repair"
)

// Suggestion is a change to an SQL schema after which a query has a rewriting.
type Suggestion struct {
	Kind SuggestionKind `json:"kind"`
	// the table with the constraint, the view, or the tables to allow
	Relations []string `json:"relations"`
	Columns   []string `json:"columns,omitempty"` // of the constraint, or those to add
	Text      string   `json:"text"`              // the change, in words
	SQL       string   `json:"sql"`               // the rewriting, which is certified in the changed schema
}

// SuggestionKind is a sort of change.
type SuggestionKind string

// The kinds of suggestion.
const (
	DeclareNotNull SuggestionKind = "declare-not-null"
	DeclareKey     SuggestionKind = "declare-key"
	AddColumn      SuggestionKind = "add-column"
	AllowTable     SuggestionKind = "allow-table"
)

// suggestionSteps is the budget for all the suggestions of one answer.
const suggestionSteps work.Steps = 4_000_000

// suggest adds the repairs that can be proved within their own budget. The deadline only cuts the list short.
func (r *run) suggest(q *catalog.Question) {
	for _, found := range repair.Suggest(work.NewMeter(r.ctx, suggestionSteps), q) {
		s := Suggestion{Columns: found.Columns, SQL: found.Rewriting}
		for _, relation := range found.Relations {
			s.Relations = append(s.Relations, relation.SQL)
		}
		relations, columns := strings.Join(s.Relations, ", "), strings.Join(s.Columns, ", ")
		switch found.Kind {
		case repair.DeclareNotNull:
			s.Kind, s.Text = DeclareNotNull,
				fmt.Sprintf("declare %s of %s NOT NULL, if that is true", columns, relations)
		case repair.DeclareKey:
			s.Kind, s.Text = DeclareKey,
				fmt.Sprintf("declare PRIMARY KEY (%s) on %s, if that is true", columns, relations)
		case repair.AddColumns:
			s.Kind, s.Text = AddColumn, fmt.Sprintf("add %s to the view %s", columns, relations)
		case repair.AllowTables:
			s.Kind, s.Text = AllowTable, "allow the rewriting to read "+relations
		}
		if found.Grouped {
			s.Text += ", and to its GROUP BY"
		}
		r.answer.Suggestions = append(r.answer.Suggestions, s)
	}
}

// suggestionsText lists suggestions as SQL comments, so that they can follow a counterexample's scripts.
func suggestionsText(suggestions []Suggestion) string {
	text := "-- It has a rewriting if you do one of these:\n"
	for _, s := range suggestions {
		text += "--   " + oneLine(s.Text) + "\n"
	}
	return text
}
