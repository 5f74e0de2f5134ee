package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// A document that a query builds has a known shape: it is an array or a row that is marked as JSON.
// Inside it, JSON's null is NULL. A stored document has no known shape, and is an atom.

func isJSON(typ *layout.Type) bool {
	return typ.Kind == layout.Scalar && (typ.Name == "jsonb" || typ.Name == "json")
}

// asJSON makes a document of an array or a row.
func (t *translator) asJSON(v value, flavour string) value {
	v.typ, v.slot = t.jsonType(v.typ, flavour), 0
	return v
}

func (t *translator) jsonType(typ *layout.Type, flavour string) *layout.Type {
	marked := *typ
	switch typ.Kind {
	case layout.Scalar:
		if !typ.SurvivesJSON() {
			t.refuse("a value of type %s inside a JSON document", typ)
		}
		return typ
	case layout.Array:
		marked.Elem = t.jsonType(typ.Elem, flavour)
	default:
		marked.Fields = slices.Clone(typ.Fields)
		for i, f := range typ.Fields {
			marked.Fields[i].Type = t.jsonType(f.Type, flavour)
			if f.Label != f.Name && f.Name == "" {
				t.refuse("JSON made of rows whose fields have different names")
			} else if f.Label != f.Name {
				t.refuse("a JSON object with the key %s twice", layout.Quote(f.Name))
			}
		}
	}
	marked.JSON, marked.Name, marked.Domain = flavour, "", ""
	return &marked
}

// fromJSON makes an array of a document that is one of scalars, if it is wanted as such.
func (t *translator) fromJSON(v value, wanted *layout.Type) value {
	if wanted.Kind == layout.Array && v.typ.Kind == layout.Array && v.typ.Elem.Kind == layout.Scalar {
		v.typ = layout.ArrayOf(v.typ.Elem).WithNotNull(v.typ.NotNull)
	}
	return v
}

func (t *translator) buildObject(args []value, flavour string) value {
	var keys []string
	var values []value
	for pair := range slices.Chunk(args, 2) {
		keys, values = append(keys, t.key(pair[0])), append(values, t.typed(pair[1]))
	}
	return t.asJSON(rowOf("", keys, values), flavour)
}

func (t *translator) key(v value) string {
	c, ok := t.typed(v).constant()
	if !ok || c.Family != layout.Text {
		t.refuse("a JSON key that is not a string literal")
	}
	return c.Text
}

// member is -> or ->>. The first is followed only where it cannot give JSON's null, which is not SQL's.
func (t *translator) member(object, key value, operator string) value {
	if object.typ.Kind != layout.Row || object.typ.JSON == "" {
		t.refuse("the operator %s on anything but an object that a query builds", operator)
	}
	i := fieldIndex(object.typ, t.key(key))
	if i < 0 {
		t.refuse("a key that the object does not have")
	}
	typ := object.typ.Fields[i].Type
	if operator == "->>" && typ.Kind == layout.Scalar {
		return textOf(object.field(i))
	}
	if operator == "->>" || typ.Kind == layout.Scalar || !typ.NotNull {
		t.refuse("the operator %s on a member of type %s", operator, typ)
	}
	return object.field(i)
}

// textOf returns a scalar of a document as text. Unless it is text, it is good only for a cast back.
func textOf(v value) value {
	typ := layout.Builtin("text")
	if v.typ.Family != layout.Text {
		typ = layout.Opaque("text taken from JSON")
		typ.Elem = v.typ
	}
	return plain(typ, v.term, v.null)
}

// documents ranges over a JSON array with one of the functions that do so.
func (t *translator) documents(array value, name, use string) ([]nrc.Binder, value) {
	typ := array.typ
	if typ.Kind != layout.Array || typ.JSON == "" || !strings.HasPrefix(name, typ.JSON+"_") {
		t.refuse("%s on anything but an array that a query builds", name)
	}
	binders, e := bind("e", array.term)
	switch element, scalar := decode(typ.Elem, e), typ.Elem.Kind == layout.Scalar; {
	case use == "array_elements_text" && scalar:
		return binders, textOf(element)
	case use == "array_elements" && !scalar && typ.Elem.NotNull,
		use == "to_recordset" && typ.Elem.Kind == layout.Row && typ.Elem.NotNull:
		return binders, element
	}
	t.refuse("%s on elements that are of type %s or may be null", name, typ.Elem)
	return nil, value{}
}

func fieldIndex(row *layout.Type, name string) int {
	return slices.IndexFunc(row.Fields, func(f layout.Field) bool { return f.Name == name })
}
