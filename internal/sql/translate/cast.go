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

// constant translates a Const. A document, and an array or a row that is written with no
// cast, waits for the values beside it: they say what its shape is, and which of its parts may be NULL.
func (t *translator) constant(c *plan.Const) value {
	v := value{null: truth(c.Null), literal: c.Text, hint: t.layoutOf(c.Result)}
	if isJSON(v.hint) && (c.Null || strings.TrimSpace(c.Text) == "[]") || v.hint.Kind != layout.Scalar && !c.Typed {
		return v
	}
	read := t.literal(v, v.hint)
	if c.Typed || len(c.Result.Modifiers) > 0 {
		read.slot = fixed
		return t.cast(read, v.hint)
	}
	return read
}

// literal reads a string literal or a NULL at a type, whatever its modifiers.
func (t *translator) literal(v value, typ *layout.Type) value {
	t.meter.Charge(256)
	if typ.Kind == layout.Scalar {
		typ = typ.Unmodified()
	}
	if isTrue(v.null) {
		return nullOf(typ)
	}
	if c, ok := typ.Read(v.literal); ok && typ.Kind == layout.Scalar {
		return constant(typ, c)
	}
	if typ.Kind == layout.Array && typ.JSON != "" && strings.TrimSpace(v.literal) == "[]" {
		return plain(typ, nrc.Set(typ.Elem.NRC()), truth(false))
	}
	if items, ok := arrayItems(v.literal); ok && typ.Kind == layout.Array && typ.JSON == "" {
		for i := range items {
			items[i] = t.literal(items[i], typ.Elem)
		}
		return t.arrayOf(items, typ.Elem)
	}
	t.refuse("the literal %.60s, which has no canonical form here as a value of type %s,", layout.Quote(v.literal), typ)
	return v
}

// arrayItems reads the text of an array of one dimension, if it has no backslash.
func arrayItems(text string) (items []value, ok bool) {
	const spaces = " \t\n\r\v\f"
	text, opens := strings.CutPrefix(strings.Trim(text, spaces), "{")
	text, closes := strings.CutSuffix(text, "}")
	text = strings.Trim(text, spaces)
	if !opens || !closes || strings.Contains(text, `\`) {
		return nil, false
	}
	for more := text != ""; more; {
		item := value{null: truth(false)}
		if rest, quoted := strings.CutPrefix(strings.TrimLeft(text, spaces), `"`); quoted {
			item.literal, text, ok = strings.Cut(rest, `"`)
			rest, text, more = strings.Cut(text, ",")
			ok = ok && strings.Trim(rest, spaces) == ""
		} else {
			rest, text, more = strings.Cut(text, ",")
			item.literal = strings.Trim(rest, spaces)
			item.null, ok = truth(strings.EqualFold(item.literal, "null")),
				item.literal != "" && !strings.ContainsAny(rest, `"{}`)
		}
		items = append(items, item)
		if !ok {
			return nil, false
		}
	}
	return items, true
}

// arrayOf returns the array of some values. If there are none, its elements have the type elem.
func (t *translator) arrayOf(items []value, elem *layout.Type) value {
	if len(items) > 0 {
		items, elem = t.unify(items...)
	}
	t.needElement(elem)
	terms := make([]*nrc.Expr, len(items))
	for i, item := range items {
		t.meter.Charge(4)
		terms[i] = encode(item, elem)
	}
	return plain(layout.ArrayOf(elem), nrc.Set(elem.NRC(), terms...), truth(false))
}

func (t *translator) needElement(elem *layout.Type) {
	if elem.Kind == layout.Array && elem.JSON == "" || strings.HasSuffix(elem.Name, "[]") {
		t.refuse("an array of more than one dimension")
	}
}

// conversion translates a Cast.
func (t *translator) conversion(c *plan.Cast, in *scope) value {
	v, typ := t.expression(c.Arg, in), t.layoutOf(c.Result)
	from, to := c.Arg.Type().Plain(), c.Result.Plain()
	switch {
	case c.Func != nil && !isTrue(v.null):
		t.refuse("a cast from %s to %s, which is not PostgreSQL's own,", c.Arg.Type(), c.Result)
	case v.typ == nil && isJSON(typ):
		v.hint = typ
		return v
	case c.Implicit && typ.Kind != layout.Scalar && typ.Domain == "" &&
		to.Modifiers == nil && from.Same(to) && from.Collation == to.Collation:
		return v // it only drops a domain or a length
	}
	for base := c.Arg.Type(); base.Kind == types.Domain && v.typ != nil; base = base.Base {
		if base.Def == c.Result.Def && from.Collation == to.Collation { // the value is in the domain already
			return v
		}
	}
	return t.cast(v, typ)
}

// cast follows a cast that changes no value and cannot fail.
func (t *translator) cast(v value, typ *layout.Type) value {
	t.meter.Charge(64)
	if v.typ == nil {
		v = t.literal(v, typ)
	}
	own := v.typ
	if typ.Domain != "" && own.Domain != typ.Domain && !t.printed && v.slot != fixed {
		t.refuse("a cast to the domain %s", typ.Domain)
	}
	if c, ok := v.constant(); ok && typ.Kind == layout.Scalar {
		readable := c.Family == typ.Family || c.Family == layout.Text ||
			c.Family == layout.Number && strings.HasPrefix(typ.Name, "float")
		c, ok = typ.Read(c.Text)
		if readable && ok && typ.Fits(c.Text) {
			return constant(typ, c)
		}
	}
	switch {
	case isTrue(v.null):
		return nullOf(typ)
	case own.JSON != "" && isJSON(typ) && (own.JSON == typ.Name || typ.Name == "jsonb"):
		return t.asJSON(v, typ.Name)
	case own.Kind != typ.Kind || own.JSON != "":
	case own.Kind == layout.Row && slices.EqualFunc(own.Fields, typ.Fields, func(f, g layout.Field) bool {
		return own.Name == "" || f.Name == g.Name // a row of a table becomes one of its parent by name, not by position
	}):
		fields, names := make([]value, len(typ.Fields)), make([]string, len(typ.Fields))
		for i, f := range typ.Fields {
			fields[i], names[i] = t.cast(v.present().field(i), f.Type), f.Name
		}
		row := rowOf(typ.Name, names, fields)
		return pick(v.null, nullOf(row.typ), row)
	case own.Kind == layout.Array && v.term.Op == nrc.OpSet && own.NotNull:
		items := make([]value, len(v.term.Args))
		for i, item := range v.term.Args {
			items[i] = t.cast(decode(own.Elem, item), typ.Elem)
		}
		return t.arrayOf(items, typ.Elem)
	case own.Kind == layout.Array:
		binders, element := bind("e", v.term)
		item := t.cast(decode(own.Elem, element), typ.Elem)
		return plain(layout.ArrayOf(item.typ), comprehension(encode(item, item.typ), binders, truth(true)), v.null)
	case own.Kind == layout.Row:
	case typ.Holds(own), t.printed && typ.Family == own.Family:
		v.typ = typ.WithNotNull(own.NotNull).Collated(cmp.Or(own.Collation, typ.Collation))
		return v
	case own.Elem != nil: // the text of a JSON value
		return t.cast(plain(own.Elem, v.term, v.null), typ)
	case own.Enum != nil && !own.Enum.Incomplete && typ.Family == layout.Text && len(typ.Modifiers) == 0:
		term := null()
		for _, label := range own.Enum.Labels {
			t.meter.Charge(16)
			from, to := layout.Constant{Family: own.Family, Text: label},
				layout.Constant{Family: layout.Text, Text: label}
			term = choose(equal(v.term, nrc.Const(from.Atom())), nrc.Const(to.Atom()), term)
		}
		return plain(typ, term, v.null)
	}
	t.refuse("a cast from %s to %s, which may change a value or fail,", own, typ)
	return v
}
