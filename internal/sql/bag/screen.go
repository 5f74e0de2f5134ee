package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// screenRows stops at a query whose number of rows may rest on a function that the input does not define.
// Such a function may be an aggregate or return a set, even where nothing reads its result.
func (t *Translator) screenRows(q *plan.Query) {
	results := &plan.Query{Outputs: q.Outputs, DistinctOn: q.DistinctOn, Order: q.Order, Windows: q.Windows}
	if q.Grouping != nil {
		results.DistinctOn = slices.Concat(q.DistinctOn, q.Grouping.Keys)
	}
	plan.Inspect(results, func(n plan.Node) bool {
		t.meter.Charge(1)
		switch n := n.(type) {
		case *plan.Query:
			return n == results
		case *plan.Call:
			if n.Func.Origin == plan.Undefined && n.Func.Kind == plan.Ordinary &&
				n.Result.Kind == types.Foreign && n.Result.Name == "" {
				unsupported("the function %s, which is not defined and so may return a set or be an aggregate",
					n.Func.Name)
			}
		}
		return true
	})
}

// screenRecords stops where anonymous records of several shapes meet in one type, as the arms of a CASE or a UNION may.
// Each keeps the names and types of its own fields, which the type then does not tell.
func screenRecords(common types.Type, arms ...plan.Expr) {
	if isAnonymous(common) && slices.ContainsFunc(arms, func(e plan.Expr) bool { return !e.Type().Same(common) }) {
		unsupported("records of different shapes in one column")
	}
}

func isAnonymous(typ types.Type) bool {
	if typ.Kind == types.Array {
		typ = typ.Elem
	}
	return typ.Is("record") || typ.Kind == types.Composite && typ.Name == ""
}

// screenArms is screenRecords for each column of some queries.
func screenArms(columns []types.Field, arms ...*plan.Query) {
	for _, q := range arms {
		for i, c := range columns {
			screenRecords(c.Type, q.Outputs[i].Value)
		}
	}
}
