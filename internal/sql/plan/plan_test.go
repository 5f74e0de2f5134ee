package plan

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// correlated is SELECT a.x FROM t a WHERE EXISTS (SELECT inner.x FROM t b), where inner is a or b.
func correlated(table *Relation, outer bool) *Query {
	columns := []types.Field{{Name: "x", Type: types.Builtin("int4")}}
	a, b := &Range{Columns: columns, Source: table}, &Range{Columns: columns, Source: table}
	read := b
	if outer {
		read = a
	}
	inner := &Query{From: []From{b}, Outputs: []Output{{"x", &ColumnRef{read, 0}}}}
	return &Query{From: []From{a}, Where: &Subquery{Exists, inner, boolean()}, Outputs: []Output{{"x", &ColumnRef{a, 0}}}}
}

func TestCopiesAreEqualAndKeepTheirCorrelation(t *testing.T) {
	table := &Relation{}
	q := correlated(table, true)
	copied := new(Mapper).Query(q)
	if !Equal(q, copied) || copied.From[0] == q.From[0] || len(FreeRanges(copied)) != 0 {
		t.Error("a copy should be equal to its original, and have ranges of its own")
	}
	if free := FreeRanges(copied.Where); len(free) != 1 || free[0] != copied.From[0] {
		t.Errorf("the subquery mentions %v, want the outer range", free)
	}
	if Equal(q, correlated(table, false)) || Equal(q, correlated(&Relation{}, true)) || Equal(q.Where, copied.Where) {
		t.Error("plans that read different ranges or tables should differ")
	}
}

func TestDependenceGoesThroughViewsAndFunctions(t *testing.T) {
	hidden := &Relation{}
	call := &Call{Func: &Function{Volatility: Stable, Reads: Reads{Relations: []*Relation{hidden}}}}
	view := &Relation{Kind: View, Query: &Query{Outputs: []Output{{"x", call}}}}
	d := DependenceOf(correlated(view, true))
	if len(d.Relations) != 2 || d.Relations[1] != hidden || d.Volatility != Stable || d.Anything {
		t.Errorf("got %+v, want the view and the table that its function reads", d)
	}
}
