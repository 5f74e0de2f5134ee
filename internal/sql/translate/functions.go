package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// builtin returns the name of a plain call of one of PostgreSQL's functions.
func (t *translator) builtin(c *parse.FuncCall) string {
	name := c.Funcname.Builtin()
	if _, own := t.functions[name]; own && c.Funcname.Schema() == "" || c.Variadic {
		t.refuse(c.Location, "the function %s", name)
	}
	if c.Over != nil {
		t.refuse(c.Location, "the window function %s", name)
	}
	return name
}

func (t *translator) call(c *parse.FuncCall, in *scope) value {
	name, at := t.builtin(c), c.Location
	flavour, _, _ := strings.Cut(strings.TrimPrefix(name, "to_"), "_")
	switch one := len(c.Args) == 1; {
	case one && (name == "array_agg" || name == "jsonb_agg" || name == "json_agg"):
		return t.aggregate(c, in, flavour)
	case one && name == "unnest":
		return t.unnestInList(c, in)
	case one && (name == "to_jsonb" || name == "to_json"):
		if v := t.typed(t.expression(&c.Args[0], in)); v.typ.Kind != layout.Scalar {
			return t.asJSON(v, flavour, at)
		}
	case len(c.Args)%2 == 0 && (name == "jsonb_build_object" || name == "json_build_object"):
		return t.buildObject(t.expressions(c.Args, in), flavour, at)
	case len(c.Args) == 2 && name == "array_remove":
		if array := t.typed(t.expression(&c.Args[0], in)); array.typ.Kind == layout.Array && array.typ.JSON == "" {
			return t.arrayRemove(array, t.expression(&c.Args[1], in), at)
		}
	}
	t.refuse(at, "the function %s", name)
	return value{}
}

// arrayRemove is array_remove, whose elements have a type that holds the unwanted value too.
func (t *translator) arrayRemove(array, unwanted value, at int) value {
	binders, e := bind("e", array.term)
	typ, element := array.typ, decode(array.typ.Elem, e)
	if _, common := t.unify(at, element, unwanted); common.Name != typ.Elem.Name {
		typ = layout.ArrayOf(common.WithNotNull(typ.Elem.NotNull))
	}
	return plain(typ, comprehension(e, binders, t.notDistinct(element, unwanted, at).no), array.null)
}

// aggregate collects the values of a group, which a second copy of the FROM clause ranges over.
func (t *translator) aggregate(c *parse.FuncCall, in *scope, flavour string) value {
	g, at := in.group, c.Location
	if g == nil {
		t.refuse(at, "an aggregate outside the select list and HAVING")
	}
	members, test := t.members(g)
	members.used, members.escaped = nil, false
	v := t.typed(t.expression(&c.Args[0], members))
	if c.Filter != nil {
		test = and(test, t.condition(c.Filter, members).yes)
	}
	if (members.escaped || len(c.Order) > 0 && g.outer != nil) && len(members.used) == 0 {
		t.refuse(at, "an aggregate over the columns of an outer query")
	}
	if t.ordered = t.ordered || len(c.Order) > 0; c.Distinct {
		t.needDeduplication(v.typ, at, "DISTINCT")
	}
	typ := layout.ArrayOf(v.typ)
	if flavour == "array" {
		t.needElement(v.typ, at)
	}
	empty := not(exists(members.binders, test))
	if len(g.keys) > 0 && c.Filter == nil {
		empty = truth(false)
	}
	array := plain(typ, comprehension(encode(v, v.typ), members.binders, test), empty)
	if flavour == "array" {
		return array
	}
	return t.asJSON(array, flavour, at)
}

// unnestInList is unnest in a select list, which repeats the row for each element.
func (t *translator) unnestInList(c *parse.FuncCall, in *scope) value {
	array, at := t.expression(&c.Args[0], in), c.Location
	if in.group != nil && in.spread != nil && c.Args[0].ColumnRef != nil && in.spread.array == array.slot {
		return in.spread.element
	}
	if in.group == nil || in.group.unnested != nil || in.spread != nil {
		t.refuse(at, "unnest outside FROM, except once in a select list,")
	}
	binders, element := t.elements(array, at)
	in.group.unnested = binders
	return element
}

func (t *translator) elements(array value, at int) ([]nrc.Binder, value) {
	if array = t.typed(array); array.typ.Kind != layout.Array || array.typ.JSON != "" {
		t.refuse(at, "unnest of a value of type %s", array.typ)
	}
	binders, element := bind("e", array.term)
	return binders, decode(array.typ.Elem, element)
}

// rangeFunction translates a function in FROM.
func (t *translator) rangeFunction(f *parse.RangeFunction, in *scope) *rows {
	first := f.Functions[0].List.Items[0]
	c, at := first.FuncCall, first.At()
	switch {
	case f.Ordinality:
		t.refuse(at, "WITH ORDINALITY")
	case c == nil || len(f.Functions) > 1:
		t.refuse(at, "this kind of function in FROM")
	case len(c.Args) != 1:
		t.refuse(at, "the function %s with %d arguments", t.builtin(c), len(c.Args))
	}
	name, it := t.builtin(c), &item{name: c.Funcname.Last(), witness: -1}
	if f.Alias != nil {
		it.name = f.Alias.Aliasname
	}
	var binders []nrc.Binder
	var element value
	column, use := it.name, strings.TrimPrefix(strings.TrimPrefix(name, "jsonb_"), "json_")
	switch {
	case name == "unnest":
		binders, element = t.elements(t.expression(&c.Args[0], in), at)
		t.needKnownShape(element.typ, at, "unnest in FROM of")
		it.scalar = element.typ.Kind != layout.Row || element.typ.JSON != ""
	case name != use && slices.Contains([]string{"to_recordset", "array_elements", "array_elements_text"}, use):
		binders, element = t.documents(t.typed(t.expression(&c.Args[0], in)), name, use, at)
		column, it.scalar = "value", use != "to_recordset"
	default:
		t.refuse(at, "the function %s", name)
	}
	definitions := f.Coldeflist
	if inRowsFrom := f.Functions[0].List.Items[1].List; inRowsFrom != nil {
		definitions = inRowsFrom.Items
	}
	switch {
	case it.scalar:
		it.columns = []named{{column, element}}
	case len(definitions) > 0:
		it.columns = t.definedColumns(element, definitions, at)
	default:
		for i, field := range element.typ.Fields {
			it.columns = append(it.columns, named{field.Name, element.field(i)})
		}
		it.typeName = element.typ.Name
	}
	binders[0].Var.Name = it.name
	return t.source(binders, it, nil, f.Alias, at)
}

// definedColumns reads a JSON object or an anonymous row as the columns that a list defines.
func (t *translator) definedColumns(row value, defs []parse.Node, at int) (columns []named) {
	for i, def := range defs {
		name, typ := def.ColumnDef.Colname, t.typeNamed(def.ColumnDef.TypeName, def.ColumnDef.CollClause)
		v := nullOf(typ)
		if row.typ.JSON != "" {
			i = fieldIndex(row.typ, name)
		}
		if i >= len(row.typ.Fields) {
			t.failf(def.ColumnDef.Location, "the rows have only %d fields", len(row.typ.Fields))
		} else if i >= 0 {
			v = t.cast(t.fromJSON(row.field(i), typ), typ, at)
		}
		columns = append(columns, named{name, v})
	}
	return columns
}
