package saturate_test

import (
	"fmt"
	"strings"
	"testing"
)

// One evaluation meets hundreds of costly formulas. All hold, since their sets are empty,
// but for the last. If it were taken for one of the others, the model would break the constraint.
func TestCostlyFormulasAreNotTakenForEachOther(t *testing.T) {
	const fields, sets = 130, 4
	var row, padding []string
	for i := range fields {
		row, padding = append(row, fmt.Sprintf("f%d: atom", i)), append(padding, fmt.Sprintf("r.f%d = r.g", i))
	}
	costly := func(field, set int) string {
		return fmt.Sprintf("(forall r in S%d: r.f%d = r.h or (%s))", set, field, strings.Join(padding, " and "))
	}
	problem := "type Row = (g: atom, h: atom, " + strings.Join(row, ", ") + ")\ntable a : atom\ntable b : atom\n"
	for set := range sets {
		problem += fmt.Sprintf("table S%d : {Row}\n", set)
	}
	for inhabited := range sets {
		var parts []string
		for field := range fields {
			for set := range sets {
				if set != inhabited {
					parts = append(parts, costly(field, set))
				}
			}
		}
		constraints := fmt.Sprintf("constraint exists r in S%d: true\nconstraint a = b or (%s and %s)\nquery Q = a",
			inhabited, strings.Join(parts, " and "), costly(31*inhabited, inhabited))
		if _, got := claimText(t, problem+constraints, "false", 5_000_000); got != refuted {
			t.Errorf("with S%d inhabited: got %s, want a model", inhabited, got)
		}
	}
}
