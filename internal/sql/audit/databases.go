package audit

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/collide"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/sight"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// canMeet reports whether a legal database was found in which a row meets a condition.
func (e *examination) canMeet(condition string) bool {
	return e.once(tableQuestion{table: e.column.Table, condition: condition}, func(e *examination) bool {
		return e.findRow(condition)
	})
}

func (e *examination) findRow(condition string) bool {
	target := e.target(condition)
	if target == nil {
		return false
	}
	for _, setting := range []string{"1", "00000000-0000-0000-0000-000000000001", "true"} {
		some, usesSettings := inSession(target.Query, setting)
		none := new(plan.Mapper).Query(some)
		none.Where = &plan.Const{Result: types.Builtin("bool"), Text: "false"}
		difference, _ := collide.Separate(work.NewMeter(e.ctx, databaseSteps), e.catalog, some, none, true)
		e.check(nil)
		if difference.Valid() || !usesSettings {
			return difference.Valid()
		}
	}
	return false
}

// inSession returns a query as it is at one moment, in a session whose own settings, such as
// app.tenant, all have one value.
func inSession(q *plan.Query, setting string) (_ *plan.Query, usesSettings bool) {
	m := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		call, ok := e.(*plan.Call)
		switch {
		case !ok:
		case call.Func.Is("CURRENT_DATE"):
			return &plan.Const{Result: call.Result, Text: "2040-01-01"}
		case call.Func.Is("now", "CURRENT_TIMESTAMP", "LOCALTIMESTAMP"):
			return &plan.Const{Result: call.Result, Text: "2040-01-01 00:00:00+00"}
		case call.Func.Is("current_setting"):
			if name, ok := call.Args[0].(*plan.Const); ok && strings.Contains(name.Text, ".") {
				usesSettings = true
				return &plan.Const{Result: call.Result, Text: setting}
			}
		}
		return nil
	}}
	copied := m.Query(q)
	return copied, usesSettings
}

// showInfluence looks for two databases that differ in the column alone, and on something visible.
// They are a counterexample to the claim that all the other columns determine that.
func (e *examination) showInfluence(finding *Finding) {
	own := e.column.Table
	if len(own.Parents)+len(own.Children) > 0 { // its rows are those of other tables too
		return
	}
	others := slices.DeleteFunc(sight.Positions(own), func(i int) bool {
		return i == e.column.Index || own.Columns[i].Generated != nil
	})
	rest := []*plan.Relation{sight.NewView(own.SQL, sight.Selection(own, others))}
	for _, table := range e.catalog.Relations {
		if table.Query == nil && table != own {
			rest = append(rest, table)
		}
	}
	readers := e.readers(e.sight.Visible)
	for _, r := range readers[:min(len(readers), mostViews)] {
		target := &catalog.Target{Name: r.Name, Query: sight.Selection(r, sight.Positions(r))}
		question := &catalog.Question{Catalog: e.catalog, Visible: rest, Target: target, Exact: true}
		pair, _ := collide.NewSearcher(question).Run(work.NewMeter(e.ctx, databaseSteps))
		e.check(nil)
		if pair.Valid() {
			finding.Through, finding.Pair = describe(r), pair
			return
		}
	}
}
