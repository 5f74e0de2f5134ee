package prover

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// showMappedPair adds scripts to a counterexample to a problem that is not in SQL.
func (r *run) showMappedPair(left, right nrc.Instance) error {
	constants, err := r.textConstants()
	if err != nil {
		return err
	}
	var tables []layout.Table
	var definitions strings.Builder
	for _, d := range r.typed.Stored() {
		tables = append(tables, layout.Table{Relation: write.RelationOf(d.Var)})
		definitions.WriteString(write.CreateTable(tables[len(tables)-1].Relation))
	}
	values := write.TextValues(tables, constants, left, right)
	pair := r.answer.Counterexample
	pair.LeftSQL, pair.RightSQL = script(values.Script(left)), script(values.Script(right))
	text := fmt.Sprintf("%s\n-- Database 1\n%s\n-- Database 2\n%s\n-- They give the same views, but not the same answer.\n", &definitions, pair.LeftSQL, pair.RightSQL)
	r.answer.evidence = func() string { return text }
	return nil
}

func script(inserts string) string {
	if inserts == "" {
		return "-- Every table is empty.\n"
	}
	return inserts
}
