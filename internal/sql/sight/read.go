package sight

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// reader is a role that may run a rewriting. It does not change once the sight is made.
type reader struct {
	*privileges
	sees map[*plan.Relation]*plan.Relation // what the name of a relation gives it
	kept map[*plan.Relation][]int          // for a stand-in with fewer columns, their positions in the original
}

type readers []reader

// read is Catalog.AsRead. The query is run by the first of the roles that may.
func (all readers) read(q *plan.Query, visible []*plan.Relation) (meant *plan.Query, refused string) {
	for i, reader := range all {
		meant, why := reader.read(q, visible)
		if why == "" {
			return meant, ""
		} else if i == 0 {
			refused = why
		}
	}
	return nil, refused
}

func (r reader) read(q *plan.Query, visible []*plan.Relation) (meant *plan.Query, refused string) {
	refuse := func(when bool, what string) {
		if when && refused == "" {
			refused = what
		}
	}
	code := func(reads plan.Reads) {
		refuse(reads.Anything && !r.Superuser, "code that may read any table")
		for _, read := range reads.Relations {
			refuse(r.sees[read] != read, "all of "+read.SQL)
		}
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Relation:
			refuse(!slices.Contains(visible, r.sees[n]), n.SQL)
		case *plan.ColumnRef:
			if t, ok := n.Range.Source.(*plan.Relation); ok {
				kept, isNarrow := r.kept[r.sees[t]]
				refuse(isNarrow && !slices.Contains(kept, n.Index), "the column "+t.SQL+"."+t.Columns[n.Index].Name)
			}
		case *plan.Unread:
			code(n.Reads)
		}
		if f := functionOf(n); f != nil {
			refuse(!r.mayRun(f) || f.Origin == plan.Defined && !r.mayUse(f.Schema), "the function "+f.Name)
			code(f.Reads)
		}
		return true
	})
	if refused != "" {
		return nil, refused
	}
	meant = substituted(q, r.name, func(t *plan.Relation) *plan.Relation { return r.sees[t] })
	r.narrow(meant)
	return meant, ""
}

// narrow gives the ranges over stand-ins just their columns. If there are any, the query is a copy that nothing shares.
func (r reader) narrow(q *plan.Query) {
	keptOf := func(rows *plan.Range) ([]int, bool) {
		source, _ := rows.Source.(*plan.Relation)
		kept, isNarrow := r.kept[source]
		return kept, isNarrow
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Range:
			if kept, isNarrow := keptOf(n); isNarrow {
				columns := make([]types.Field, len(kept))
				for i, at := range kept {
					columns[i] = n.Columns[at]
				}
				n.Columns = columns
			}
		case *plan.ColumnRef:
			if kept, isNarrow := keptOf(n.Range); isNarrow {
				n.Index = slices.Index(kept, n.Index)
			}
		}
		return true
	})
}
