package match

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// ranked returns the rewritings that are not nil, the smallest first.
func (m *matcher) ranked(results []*plan.Query) []*plan.Query {
	results = flat.Keep(results, func(q *plan.Query) bool { return q != nil })
	if len(results) < 2 {
		return results
	}
	sizes := map[*plan.Query]int{}
	for _, q := range results {
		sizes[q] = m.size(q)
	}
	slices.SortStableFunc(results, func(a, b *plan.Query) int { return cmp.Compare(sizes[a], sizes[b]) })
	return results
}

func (m *matcher) size(q *plan.Query) (size int) {
	size = m.penalties[q]
	plan.Inspect(q, func(n plan.Node) bool {
		m.Meter.Charge(1)
		switch n := n.(type) {
		case *plan.Cast:
			if !n.Implicit {
				size += 2
			}
		case *plan.Query:
			size += 2 + len(n.Outputs)
		case *plan.Range:
			size += sizeOfRange
			if flat.QueryOf(n.Source) != nil && len(m.FreeColumns(n.Source)) > 0 {
				size += sizeOfCorrelation
			}
		case *plan.Subquery:
			size++
			if n.Kind != plan.Exists && len(m.Columns(n)) > 0 {
				size += sizeOfCorrelation
			}
		default:
			size++
		}
		return true
	})
	return size
}
