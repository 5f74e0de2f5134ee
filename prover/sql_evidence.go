package prover

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// showSQLPair gives a counterexample to an SQL problem SQL's values.
func (r *run) showSQLPair(left, right nrc.Instance) error {
	values, err := r.chooseValues(left, right)
	if err != nil {
		return err
	}
	pair := &Counterexample{Left: values.JSON(left), Right: values.JSON(right)}
	a, b, row := left[r.target.Var], right[r.target.Var], r.sql.Row
	r.showScripts(pair, values.Script(left), values.Script(right), "",
		onlyIn("the query on database 1", a, b, values, row)+onlyIn("the query on database 2", b, a, values, row))
	return nil
}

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
	r.showScripts(r.answer.Counterexample, values.Script(left), values.Script(right), definitions.String()+"\n", "")
	return nil
}

func (r *run) showScripts(pair *Counterexample, left, right, before, after string) {
	pair.LeftSQL, pair.RightSQL = script(left), script(right)
	text := fmt.Sprintf("%s-- Database 1\n%s\n-- Database 2\n%s\n-- They give the same views, but not the same answer.\n%s", before, pair.LeftSQL, pair.RightSQL, after)
	r.answer.Counterexample, r.answer.evidence = pair, func() string { return text }
}

func script(inserts string) string {
	if inserts == "" {
		return "-- Every table is empty.\n"
	}
	return inserts
}

// showSQLDatabase makes the answer a database on which a SELECT differs from the target.
func (r *run) showSQLDatabase(database nrc.Instance, rewriting *translate.Rewriting) error {
	values, err := r.chooseValues(database)
	if err != nil {
		return err
	}
	got, err := eval.Eval(r.ctx, rewriting.Term, database)
	if err != nil {
		return err
	}
	want, err := eval.Eval(r.ctx, rewriting.Target, database)
	text := script(values.Script(database)) + "\n" +
		onlyIn("the query", want, got, values, rewriting.Row) + onlyIn("the rewriting", got, want, values, rewriting.Row)
	r.answer.Verdict, r.answer.Database, r.answer.evidence = Refuted, values.JSON(database), func() string { return text }
	return err
}

func (r *run) chooseValues(instances ...nrc.Instance) (*write.Values, error) {
	tables, err := r.sql.Tables(r.meter())
	if err != nil {
		return nil, err
	}
	values, err := write.ChooseValues(tables, r.sql.Constants, instances...)
	if err != nil {
		r.warn("a counterexample was found, but " + err.Error())
		return nil, giveUp(Unsupported)
	}
	return values, nil
}

// onlyIn lists, as comments, the rows of a set that another lacks.
func onlyIn(who string, rows, others nrc.Value, values *write.Values, typ *layout.Type) (text string) {
	for _, row := range rows.Items() {
		if !others.Contains(row) {
			text += "-- Only " + who + " returns " + values.Row(row, typ) + ".\n"
		}
	}
	return text
}
