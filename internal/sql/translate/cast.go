package translate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

func (t *translator) constant(c *parse.Const) value {
	read := func(name, text string) value {
		return t.literal(value{null: truth(false), literal: text, at: c.Location}, layout.Builtin(name))
	}
	switch {
	case c.Isnull:
		return value{null: truth(true)}
	case c.Sval != nil:
		return value{null: truth(false), literal: c.Sval.Sval}
	case c.Boolval != nil:
		return read("bool", strconv.FormatBool(c.Boolval.Boolval))
	case c.Ival != nil:
		return read("int4", strconv.Itoa(c.Ival.Ival))
	case c.Fval == nil:
		t.refuse(c.Location, "a bit-string literal")
	}
	for _, name := range []string{"int4", "int8"} { // the least integer comes here too
		if layout.Builtin(name).Fits(c.Fval.Fval) {
			return read(name, c.Fval.Fval)
		}
	}
	return read("numeric", c.Fval.Fval)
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
			items[i].at = v.at
			items[i] = t.literal(items[i], typ.Elem)
		}
		return t.arrayOf(v.at, items, typ.Elem)
	}
	t.refuse(v.at, "the literal %.60s, which has no canonical form here as a value of type %s,", layout.Quote(v.literal), typ)
	return v
}

// arrayItems reads the text of an array of one dimension, if it has no backslash.
func arrayItems(text string) (items []value, ok bool) {
	const spaces = " \t\n\r\v\f"
	text, opens := strings.CutPrefix(strings.Trim(text, spaces), "{")
	text, closes := strings.CutSuffix(text, "}")
	if text = strings.Trim(text, spaces); !opens || !closes || strings.Contains(text, `\`) {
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
			item.null, ok = truth(strings.EqualFold(item.literal, "null")), item.literal != "" && !strings.ContainsAny(rest, `"{}`)
		}
		if items = append(items, item); !ok {
			return nil, false
		}
	}
	return items, true
}

// arrayOf returns the array of some values. If there are none, its elements have the type elem.
func (t *translator) arrayOf(at int, items []value, elem *layout.Type) value {
	if len(items) > 0 {
		items, elem = t.unify(at, items...)
	}
	t.needElement(elem, at)
	terms := make([]*nrc.Expr, len(items))
	for i, item := range items {
		t.meter.Charge(4)
		terms[i] = encode(item, elem)
	}
	return plain(layout.ArrayOf(elem), nrc.Set(elem.NRC(), terms...), truth(false))
}

func (t *translator) needElement(elem *layout.Type, at int) {
	if elem.Kind == layout.Array && elem.JSON == "" || strings.HasSuffix(elem.Name, "[]") {
		t.refuse(at, "an array of more than one dimension")
	}
}

func (t *translator) typeCast(c *parse.TypeCast, in *scope) value {
	typ, at := t.typeNamed(&c.TypeName, nil), max(c.Location, c.Arg.At())
	if a := c.Arg.Array; a != nil && typ.Kind == layout.Array {
		items := t.expressions(a.Elements, in)
		for i, item := range items {
			if item.typ != nil {
				t.needElement(item.typ, at)
			}
			items[i] = t.cast(item, typ.Elem, at)
		}
		return t.arrayOf(at, items, typ.Elem)
	}
	v := t.expression(&c.Arg, in)
	if v.typ == nil && isJSON(typ) && (isTrue(v.null) || v.literal == "[]") {
		v.hint = typ
		return v // its shape is that of the document that it stands beside
	}
	if v.typ == nil && typ.Name == "unknown" { // as pg_dump writes a NULL that no function gave a type
		return v
	}
	return t.cast(v, typ, at)
}

// cast follows a cast that changes no value and cannot fail.
func (t *translator) cast(v value, typ *layout.Type, at int) value {
	if t.meter.Charge(64); v.typ == nil {
		v = t.literal(v, typ)
	}
	own := v.typ
	if d := t.domains[typ.Domain]; d != nil && own.Domain != typ.Domain && !t.printed && (v.slot != fixed || t.rejects(typ, v)) {
		t.refuse(at, "a cast to the domain %s", typ.Domain)
	}
	if c, ok := v.constant(); ok && typ.Kind == layout.Scalar {
		readable := c.Family == typ.Family || c.Family == layout.Text || c.Family == layout.Number && strings.HasPrefix(typ.Name, "float")
		if c, ok = typ.Read(c.Text); readable && ok && typ.Fits(c.Text) {
			return constant(typ, c)
		}
	}
	switch {
	case isTrue(v.null):
		return nullOf(typ)
	case own.JSON != "" && isJSON(typ) && (own.JSON == typ.Name || typ.Name == "jsonb"):
		return t.asJSON(v, typ.Name, at)
	case own.Kind != typ.Kind || own.JSON != "":
	case own.Kind == layout.Row && slices.EqualFunc(own.Fields, typ.Fields, func(f, g layout.Field) bool {
		return own.Name == "" || f.Name == g.Name // a row of a table becomes one of its parent by name, not by position
	}):
		fields, names := make([]value, len(typ.Fields)), make([]string, len(typ.Fields))
		for i, f := range typ.Fields {
			fields[i], names[i] = t.cast(v.present().field(i), f.Type, at), f.Name
		}
		row := rowOf(typ.Name, names, fields)
		return pick(v.null, nullOf(row.typ), row)
	case own.Kind == layout.Array && v.term.Op == nrc.OpSet && own.NotNull:
		items := make([]value, len(v.term.Args))
		for i, item := range v.term.Args {
			items[i] = t.cast(decode(own.Elem, item), typ.Elem, at)
		}
		return t.arrayOf(at, items, typ.Elem)
	case own.Kind == layout.Array:
		binders, element := bind("e", v.term)
		item := t.cast(decode(own.Elem, element), typ.Elem, at)
		return plain(layout.ArrayOf(item.typ), comprehension(encode(item, item.typ), binders, truth(true)), v.null)
	case own.Kind == layout.Row:
	case typ.Holds(own), t.printed && typ.Family == own.Family:
		v.typ = typ.WithNotNull(own.NotNull).Collated(cmp.Or(own.Collation, typ.Collation))
		return v
	case own.Elem != nil: // the text of a JSON value
		return t.cast(plain(own.Elem, v.term, v.null), typ, at)
	case own.Enum != nil && typ.Family == layout.Text && len(typ.Modifiers) == 0:
		term := null()
		for _, label := range own.Enum.Labels {
			t.meter.Charge(16)
			from, to := layout.Constant{Family: own.Family, Text: label}, layout.Constant{Family: layout.Text, Text: label}
			term = choose(equal(v.term, nrc.Const(from.Atom())), nrc.Const(to.Atom()), term)
		}
		return plain(typ, term, v.null)
	}
	t.refuse(at, "a cast from %s to %s, which may change a value or fail,", own, typ)
	return v
}
