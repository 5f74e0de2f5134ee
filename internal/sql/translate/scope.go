package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// rows is a FROM clause, or a part of one: a choice for each binder, such that the tests hold.
type rows struct {
	binders []nrc.Binder
	tests   []*nrc.Expr
	items   []*item
	columns []named // what * and a name without a qualifier see
	knowledge
}

type named struct {
	name string
	value
}

// item is what a qualifier names.
type item struct {
	schema, name string
	columns      []named
	typeName     string
	primary      []int  // the columns of a table's primary key
	scalar       bool   // the name stands for the only column, not for a row
	padded       bool   // by an outer join
	unlike       string // why a whole row is not just the columns under their names, if it is not
	witness      int    // a column that is NULL only in padding, or -1
}

// scope is what an expression can see.
type scope struct {
	rows
	parent *scope
	tables map[string]table // of WITH
	group  *group           // while the select list or HAVING is translated
	spread *spread          // an unnest in GROUP BY

	used    []named // the columns of this scope that were read
	escaped bool    // a column of an outer scope was read from here
}

func (t *translator) columnRef(ref *parse.ColumnRef, in *scope) value {
	name, qualifier, at := ref.Fields.Last(), ref.Fields[:len(ref.Fields)-1], ref.Location
	if name == "" { // "t.*" is the whole row, as pg_dump writes it
		return t.namedRow(qualifier, in, at)
	}
	var known []string
	for s := in; s != nil; s = s.parent {
		columns := s.columns
		if len(qualifier) > 0 {
			it := s.item(qualifier)
			if it == nil {
				continue
			}
			columns = it.columns
		}
		t.meter.Charge(work.Steps(1 + len(columns) + len(s.items)))
		is := func(c named) bool { return c.name == name }
		if i := slices.IndexFunc(columns, is); i >= 0 {
			if slices.ContainsFunc(columns[i+1:], is) {
				t.failf(at, "the column name %s is ambiguous", qualified("", name))
			}
			return in.read(s, columns[i]).value
		}
		for _, c := range columns {
			known = append(known, c.name)
		}
		if s.hasSystemColumn(name) { // it hides the columns of outer queries
			t.refuse(at, "a system column")
		}
		if len(qualifier) > 0 {
			break
		}
	}
	for s := in; s != nil && len(qualifier) == 0; s = s.parent {
		if it := s.item(ref.Fields); it != nil {
			return t.wholeRow(it, in, s, at)
		}
	}
	if _, own := t.functions[name]; own {
		t.refuse(at, "the function %s", name)
	}
	t.failf(at, "no column is named %s here%s", strings.Join(ref.Fields.Parts(), "."), source.Suggest(name, known))
	return value{}
}

func isSystemColumn(name string) bool {
	return slices.Contains([]string{"ctid", "tableoid", "xmin", "xmax", "cmin", "cmax"}, name)
}

// hasSystemColumn reports whether a name may be that of a column which PostgreSQL adds to one of the items.
func (r *rows) hasSystemColumn(name string) bool {
	return isSystemColumn(name) && slices.ContainsFunc(r.items, func(it *item) bool { return it.typeName != "" })
}

func (r *rows) item(name parse.Name) *item {
	for _, it := range r.items {
		if it.name == name.Last() && (len(name) == 1 || it.schema == name.Schema()) {
			return it
		}
	}
	return nil
}

// read notes that a column of the scope owner is read here, and adds what is known of it.
func (s *scope) read(owner *scope, c named) named {
	owner.used = append(owner.used, c)
	for ; s != owner; s = s.parent {
		s.escaped = true
	}
	if owner.full[c.slot] {
		c.value = c.present()
	}
	return c
}

func (t *translator) namedRow(name parse.Name, in *scope, at int) value {
	for s := in; s != nil; s = s.parent {
		if it := s.item(name); it != nil && len(name) > 0 {
			return t.wholeRow(it, in, s, at)
		}
	}
	t.refuse(at, "this use of *")
	return value{}
}

func (t *translator) wholeRow(it *item, in, owner *scope, at int) value {
	names, values := make([]string, len(it.columns)), make([]value, len(it.columns))
	for i, c := range it.columns {
		names[i], values[i] = c.name, in.read(owner, c).value
	}
	switch row := rowOf(it.typeName, names, values); {
	case it.scalar:
		return values[0]
	case it.unlike != "":
		t.refuse(at, "a whole row of a table %s", it.unlike)
	case !it.padded:
		return row
	case it.witness >= 0:
		return pick(values[it.witness].null, nullOf(row.typ), row)
	}
	t.refuse(at, "a whole row from an outer join, with no NOT NULL column to tell it from padding,")
	return value{}
}

// star returns the columns of "*" or "name.*".
func (t *translator) star(ref *parse.ColumnRef, in *scope) (columns []named) {
	qualifier := ref.Fields[:len(ref.Fields)-1]
	for s := in; s != nil; s = s.parent {
		all := s.columns
		if it := s.item(qualifier); len(qualifier) > 0 && it == nil {
			continue
		} else if len(qualifier) > 0 {
			all = it.columns
		}
		for _, c := range all {
			c.at = ref.Location
			columns = append(columns, in.read(s, c))
		}
		return columns
	}
	t.failf(ref.Location, "nothing in FROM is named %s", qualified("", qualifier.Last()))
	return nil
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
