package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// rows is a FROM clause, or a part of one: a choice for each binder, such that the tests hold.
type rows struct {
	binders []nrc.Binder
	tests   []*nrc.Expr
	items   []*item
	columns []named // what * would see
	knowledge
}

type named struct {
	name string
	value
}

// item has the values of a range's columns.
type item struct {
	of      *plan.Range
	columns []named
	primary []int // the columns of a table's primary key
	padded  bool  // by an outer join
	witness int   // a column that is NULL only in padding, or -1
}

// scope is what an expression can see.
type scope struct {
	rows
	parent *scope
	group  *group // while the select list or HAVING is translated
	varies bool   // a value that reads none of its columns may still differ from row to row
	reads  int    // counts the times that one of its columns was read

	// What is shared in a plan is translated once, for as long as nothing new is known of the rows.
	expressions map[plan.Expr]shared
	tables      map[*plan.With]table
}

// shared is a translated expression, with whether it read a column of its own scope.
type shared struct {
	value
	local bool
}

// find returns the item of a range, and the scope that has it.
func (t *translator) find(r *plan.Range, in *scope) (*item, *scope) {
	for s := in; s != nil; s = s.parent {
		t.meter.Charge(work.Steps(1 + len(s.items)))
		if s.group != nil && s.group.Range == r {
			return nil, s
		}
		if i := slices.IndexFunc(s.items, func(it *item) bool { return it.of == r }); i >= 0 {
			return s.items[i], s
		}
	}
	t.refuse("a column of %s in this place", layout.Identifier(r.Alias))
	return nil, nil
}

// column reads a column, and adds what is known of it.
func (t *translator) column(c *plan.ColumnRef, in *scope) value {
	it, owner := t.find(c.Range, in)
	owner.reads++
	if it == nil {
		return t.groupColumn(owner.group, c.Index)
	}
	v := it.columns[c.Index].value
	if owner.full[v.slot] {
		return v.present()
	}
	return v
}

// innermostRead calls do, and returns the innermost scope from s outwards of which it read a column, or nil.
func (s *scope) innermostRead(do func()) *scope {
	var before []int
	for outer := s; outer != nil; outer = outer.parent {
		before = append(before, outer.reads)
	}
	do()
	for i := 0; s != nil && s.reads == before[i]; i++ {
		s = s.parent
	}
	return s
}

// row translates a row constructor, or a whole row.
func (t *translator) row(e *plan.Row, in *scope) value {
	def := e.Result.Plain().Def
	if def.Overloaded || def.Uncertain || len(def.Fields) != len(e.Fields) {
		t.refuse("a row of the type %s", e.Result)
	}
	names, values := make([]string, len(e.Fields)), t.expressions(e.Fields, in)
	for i, f := range def.Fields {
		names[i], values[i] = f.Name, t.typed(values[i])
	}
	row := rowOf(t.typeName(def), names, values)
	if e.Whole == nil {
		return row
	}
	it, _ := t.find(e.Whole, in)
	switch {
	case it == nil || it.padded && it.witness < 0:
		t.refuse("a whole row from an outer join, with no NOT NULL column to tell it from padding,")
	case it.padded:
		return pick(values[it.witness].null, nullOf(row.typ), row)
	}
	return row
}

// table is a set of rows with its type.
type table struct {
	set  *nrc.Expr
	row  *layout.Type
	keys []key
}

// open returns a binder over a table, and the columns of its row.
func (tb table) open(name string) ([]nrc.Binder, []named) {
	binders, row := bind(name, tb.set)
	columns := make([]named, len(tb.row.Fields))
	for i, f := range tb.row.Fields {
		columns[i] = named{f.Name, decode(f.Type, projectField(row, f))}
	}
	return binders, columns
}
