package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// namedQuery is a query of a WITH. Those of WITH RECURSIVE may mention each other in any order, so each is bound
// when it is first needed. Whether one is recursive shows while the right side of its UNION is read.
type namedQuery struct {
	*parse.CommonTable
	stage   stage
	columns []types.Field
	tracked int // how many of the columns, at the end, come from SEARCH and CYCLE
	source  plan.Source

	recursion *plan.Recursion // what it will be, if it reads itself
	reader    *item           // where it does
	barriers  int             // how many were around its definition
}

// stage says how much of a namedQuery has been read.
type stage uint8

const (
	notStarted stage = iota
	inPlainQuery
	inStart // the left side of its UNION
	inStep  // the right side
	finished
)

func (l *level) with(w *parse.With) {
	if w == nil {
		return
	}
	l.named = map[string]*namedQuery{}
	var all []*namedQuery
	for i := range w.Ctes {
		named := &namedQuery{CommonTable: &w.Ctes[i].CommonTableExpr}
		switch {
		case l.named[named.Ctename] != nil:
			l.failf(named.Location, "WITH query name %q specified more than once", named.Ctename)
		case named.Ctequery.SelectStmt == nil:
			l.failf(named.Location, "WITH query %q changes data; only a SELECT can be read here", named.Ctename)
		case !w.Recursive:
			l.define(named, false)
		}
		l.named[named.Ctename], all = named, append(all, named)
	}
	for _, named := range all {
		if named.stage == notStarted {
			l.define(named, true)
		}
	}
}

// barrier starts a construct in which a recursion may not read itself, and returns the function that ends it.
func (b *Binder) barrier(construct string) (leave func()) {
	b.barriers = append(b.barriers, construct)
	return func() { b.barriers = b.barriers[:len(b.barriers)-1] }
}

func (l *level) define(named *namedQuery, mayRecur bool) {
	outer := l.defining
	l.defining = named
	defer func() { l.defining = outer }()

	s, inner := named.Ctequery.SelectStmt, l.newLevel(l)
	named.stage, named.barriers, inner.skipLocked = inPlainQuery, len(l.barriers), false
	if mayRecur && s.Op == "SETOP_UNION" {
		inner.recurring = named
	}
	q := inner.resolve(inner.body(s), s.At())
	if named.reader == nil {
		if named.Search != nil || named.Cycle != nil {
			l.failf(named.Location, "WITH query is not recursive")
		}
		named.columns = l.namedColumns(named, q.Columns())
		named.source = &plan.With{Name: named.Ctename, Query: q, Inline: named.Ctematerialized == "CTEMaterializeNever"}
	} else {
		l.finishRecursion(named, q)
	}
	named.stage, l.depths[named.source] = finished, l.depth
}

func (b *Binder) namedColumns(named *namedQuery, columns []types.Field) []types.Field {
	b.rename(columns, named.Aliascolnames, "WITH query", named.Ctename, named.Location)
	return columns
}

// startStep is called between the two sides of a UNION that may be recursive. The left one fixes the columns.
func (b *Binder) startStep(named *namedQuery, start *plan.Query) {
	columns := start.Columns()
	for i := range columns {
		if columns[i].Type.Is("unknown") {
			columns[i].Type = types.Builtin("text")
		}
	}
	named.stage, named.columns = inStep, b.namedColumns(named, columns)
	b.addTracked(named)
	named.recursion = &plan.Recursion{Name: named.Ctename, Columns: named.columns}
}

// finishRecursion makes a recursion of a UNION whose right side has read it.
func (b *Binder) finishRecursion(named *namedQuery, q *plan.Query) {
	s, at := named.Ctequery.SelectStmt, named.Location
	switch {
	case s.SortClause != nil:
		b.failf(at, "ORDER BY in a recursive query is not implemented")
	case s.LimitOffset != nil:
		b.failf(at, "OFFSET in a recursive query is not implemented")
	case s.LimitCount != nil:
		b.failf(at, "LIMIT in a recursive query is not implemented")
	}
	for i, overall := range q.Columns() {
		own := named.columns[i].Type
		if own.Kind != types.Foreign &&
			!(own.Same(overall.Type) && slices.Equal(own.Modifiers, overall.Type.Modifiers)) {
			b.failf(at, "recursive query %q column %d has type %s in non-recursive term but type %s overall",
				named.Ctename, i+1, own, overall.Type)
		}
	}
	union, r := q.From[0].(*plan.Range).Source.(*plan.SetOp), named.recursion
	r.All, r.Start, r.Step = union.All, union.Left, union.Right
	named.source = r
	if named.tracked > 0 {
		b.track(named)
	}
}

// namedItem returns the item for a query of a WITH, or nil if the name is not that of one.
func (l *level) namedItem(r *parse.RangeVar) *item {
	if r.Schemaname != "" {
		return nil
	}
	for owner := l; owner != nil; owner = owner.outer {
		named := owner.named[r.Relname]
		if named == nil {
			continue
		}
		if named.stage == notStarted {
			owner.define(named, true)
		}
		source := named.source
		if named.stage != finished {
			source = l.previous(owner, named, r.Location)
		}
		it := l.newItem(source, r.Relname, named.columns, r.Alias, r.Location)
		if named.stage != finished {
			named.reader = it
		}
		for i := range named.tracked { // PostgreSQL shows them only at the level of the WITH
			it.columns[len(it.columns)-1-i].hidden = owner != l
		}
		return it
	}
	return nil
}

// previous returns the source for a query's mention of itself.
func (l *level) previous(owner *level, named *namedQuery, at int) plan.Source {
	const prefix = "recursive reference to query %q must not appear "
	switch {
	case owner.defining != named:
		l.failf(at, "mutual recursion between WITH items is not implemented")
	case named.stage == inPlainQuery:
		l.failf(at, "recursive query %q does not have the form non-recursive-term UNION [ALL] recursive-term",
			named.Ctename)
	case named.stage == inStart:
		l.failf(at, prefix+"within its non-recursive term", named.Ctename)
	case len(l.barriers) > named.barriers:
		l.failf(at, prefix+"within %s", named.Ctename, l.barriers[named.barriers])
	case named.reader != nil:
		l.failf(at, prefix+"more than once", named.Ctename)
	}
	l.recursive = true
	return &plan.Previous{Of: named.recursion}
}
