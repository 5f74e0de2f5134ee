package prover

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/shred"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// showMappedPair adds scripts to a counterexample to a problem that is not in SQL.
func (r *run) showMappedPair(left, right nrc.Instance) error {
	constants, err := r.textConstants()
	if err != nil {
		return err
	}
	definitions, err := r.createTables(r.dialect, r.typed.Stored())
	if err != nil {
		return err
	}
	var tables []layout.Table
	for _, d := range r.typed.Stored() {
		tables = append(tables, layout.Table{Relation: write.RelationOf(d.Var)})
	}
	values := write.TextValues(tables, constants, left, right)
	inserts := values.Script
	if engine := r.dialect.engine(); engine != nil {
		inserts = func(inst nrc.Instance) (text string) {
			for _, v := range variables(r.typed.Stored()) {
				text += engine.Insert(v.Name, shred.Rows(engine, v.Type, inst[v], values.Text))
			}
			return text
		}
	}
	r.showScripts(definitions, inserts(left), inserts(right), "They give the same views, but not the same answer.")
	return nil
}

// showScripts makes the counterexample's text its tables, the rows of each database, and a remark.
func (r *run) showScripts(tables, left, right, remark string) {
	pair := r.answer.Counterexample
	pair.TablesSQL, pair.LeftSQL, pair.RightSQL = tables, script(left), script(right)
	text := fmt.Sprintf("%s\n-- Database 1\n%s\n-- Database 2\n%s\n-- %s\n",
		tables, pair.LeftSQL, pair.RightSQL, remark)
	r.answer.evidence = func() string { return text }
}

func script(inserts string) string {
	if inserts == "" {
		return "-- Every table is empty.\n"
	}
	return inserts
}
