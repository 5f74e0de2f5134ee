package cheapest

import (
	"math"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// What is assumed of data of which nothing is known. Only the order of the results matters: a materialized view
// is smaller than the tables under it, and the fewer and coarser its keys, the smaller it is.
const (
	tableRows    = 1e6
	keyValues    = 100
	keptByView   = 0.9
	keptByFilter = 0.5
)

// Estimate returns how many rows a query may have to scan, from the schema alone.
func Estimate(q *plan.Query) (rows float64) {
	for _, r := range relationsIn(q) {
		rows += scanned(r)
	}
	return math.Ceil(rows)
}

// relationsIn returns the relation of each range in a query.
func relationsIn(q *plan.Query) (relations []*plan.Relation) {
	plan.Inspect(q, func(n plan.Node) bool {
		if r, ok := n.(*plan.Range); ok {
			if relation, ok := r.Source.(*plan.Relation); ok {
				relations = append(relations, relation)
			}
		}
		return true
	})
	return relations
}

// scanned returns the rows that are scanned to read a relation. A plain view scans its tables each time.
func scanned(r *plan.Relation) float64 {
	switch r.Kind {
	case plan.View:
		rows := 1.0
		for _, under := range plan.DependenceOf(r.Query).Relations {
			if under.Kind == plan.Table {
				rows += tableRows
			}
		}
		return rows
	case plan.Materialized:
		return stored(r.Query)
	}
	return tableRows
}

// stored returns the rows of a query's result.
func stored(q *plan.Query) float64 {
	rows := tableRows * keptByView
	if q.Where != nil {
		rows *= keptByFilter
	}
	var keys []plan.Expr
	switch {
	case q.Grouping != nil:
		keys = q.Grouping.Keys
	case q.Distinct:
		for _, o := range q.Outputs {
			keys = append(keys, o.Value)
		}
	default:
		return rows
	}
	groups := 1.0
	for _, key := range keys {
		groups *= values(key)
	}
	return rows * groups / (rows + groups)
}

// values returns how many values a key takes.
func values(key plan.Expr) float64 {
	typ := key.Type().Plain()
	if call, ok := key.(*plan.Call); ok && call.Func.Is("date_trunc") {
		if unit, ok := call.Args[0].(*plan.Const); ok {
			if count, ok := map[string]float64{"year": 3, "quarter": 12,
				"month": 36, "week": 150, "day": 1000, "hour": 24_000}[unit.Text]; ok {
				return count
			}
		}
	}
	switch {
	case typ.Is("bool"):
		return 2
	case typ.Kind == types.Enum:
		return float64(len(typ.Labels))
	case typ.Is("date"):
		return 1000
	case typ.Is("timestamp", "timestamptz"):
		return tableRows
	}
	return keyValues
}
