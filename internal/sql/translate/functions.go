package translate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// builtin returns the name of a plain call of one of PostgreSQL's functions or operators.
func (t *translator) builtin(c *plan.Call) string {
	if c.Func.Origin != plan.Builtin || c.Variadic || c.Collation != nil && !c.Collation.Deterministic {
		t.refuse("%s", describe(c.Func))
	}
	return c.Func.Name
}

func (t *translator) call(c *plan.Call, in *scope) value {
	name := t.builtin(c)
	flavour, _, _ := strings.Cut(strings.TrimPrefix(name, "to_"), "_")
	arg := func(i int) value { return t.expression(c.Args[i], in) }
	switch name {
	case "=", "<>":
		return t.comparison(c, in)
	case "@>", "&&":
		return t.containment(arg(0), arg(1), name)
	case "<@":
		return t.containment(arg(1), arg(0), name)
	case "->", "->>":
		return t.member(t.typed(arg(0)), arg(1), name)
	case "to_jsonb", "to_json":
		if v := t.typed(arg(0)); v.typ.Kind != layout.Scalar {
			return t.asJSON(v, flavour)
		}
	case "jsonb_build_object", "json_build_object":
		if len(c.Args)%2 == 0 {
			return t.buildObject(t.expressions(c.Args, in), flavour)
		}
	case "array_remove":
		if array := t.typed(arg(0)); array.typ.Kind == layout.Array && array.typ.JSON == "" {
			binders, e := bind("e", array.term)
			kept := t.notDistinct(decode(array.typ.Elem, e), arg(1)).no
			return plain(array.typ, comprehension(e, binders, kept), array.null)
		}
	}
	t.refuse("%s", describe(c.Func))
	return value{}
}

// rangeCalls translates a function that returns a set, in FROM or in a select list.
func (t *translator) rangeCalls(r *plan.Range, in *scope) *rows {
	calls := r.Source.(*plan.Calls)
	c, isCall := calls.Items[0].Value.(*plan.Call)
	switch {
	case calls.Ordinality:
		t.refuse("WITH ORDINALITY")
	case !isCall || len(calls.Items) > 1:
		t.refuse("this use of functions that return sets")
	}
	binders, element := t.elements(c, in)
	binders[0].Var.Name = cmp.Or(r.Alias, "e")
	it := &item{of: r, witness: -1, columns: []named{{value: element}}}
	if calls.Items[0].Spread {
		it.columns = t.spread(element, c.Result, r.Columns)
	}
	return t.source(binders, it, nil)
}

// elements ranges over what a function returns.
func (t *translator) elements(c *plan.Call, in *scope) ([]nrc.Binder, value) {
	name := t.builtin(c)
	use := strings.TrimPrefix(strings.TrimPrefix(name, "jsonb_"), "json_")
	if len(c.Args) != 1 || !slices.Contains([]string{"unnest", "to_recordset", "array_elements", "array_elements_text"}, use) {
		t.refuse("%s", describe(c.Func))
	}
	array := t.typed(t.expression(c.Args[0], in))
	if name != "unnest" {
		return t.documents(array, name, use)
	}
	if array.typ.Kind != layout.Array || array.typ.JSON != "" {
		t.refuse("unnest of a value of type %s", array.typ)
	}
	t.needKnownShape(array.typ.Elem, "unnest of")
	binders, element := bind("e", array.term)
	return binders, decode(array.typ.Elem, element)
}

// spread returns the fields of a row as columns. Those of a JSON object are found by the names that typ gives them.
func (t *translator) spread(row value, typ types.Type, wanted []types.Field) (columns []named) {
	fields := typ.Plain().Fields
	if row.typ.Kind != layout.Row || row.typ.JSON == "" && len(row.typ.Fields) != len(wanted) {
		t.refuse("reading a value of type %s as columns", row.typ)
	}
	if len(fields) != len(wanted) {
		fields = wanted
	}
	for i, f := range wanted {
		column := t.layoutOf(f.Type)
		if row.typ.JSON != "" {
			i = fieldIndex(row.typ, fields[i].Name)
		}
		v := nullOf(column)
		if row.typ.Name != "" {
			v = row.field(i)
		} else if i >= 0 {
			v = t.cast(t.fromJSON(row.field(i), column), column)
		}
		columns = append(columns, named{value: v})
	}
	return columns
}
