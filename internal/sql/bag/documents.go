package bag

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// What json_agg, json_build_object and their jsonb twins put into a document can be read out of it again.

// member returns the value that an object was built with for a key, and the type as which that was printed.
func (t *Translator) member(object *logic.Term, key string) (v scalar, typ types.Type, ok bool) {
	if object.Kind() == logic.If && object.Args()[2] == t.Null {
		v, typ, ok = t.member(object.Args()[1], key)
		return t.choose(object.Args()[0], v, t.null()), typ, ok
	}
	typs := t.objects[object.Symbol()]
	if len(typs)%2 != 0 {
		return scalar{}, typ, false
	}
	forms := len(typs)
	for i := 0; i < len(typs); i += 2 {
		name := object.Args()[i]
		if name.Kind() != logic.Constant || !typs[i].Is("text") {
			return scalar{}, typ, false
		}
		form := t.plainForm(typs[i+1])
		if HasForms(typs[i+1]) {
			form, forms = object.Args()[forms], forms+1
		}
		if name == t.Constant("text", key) { // the last one counts
			v, typ, ok = scalar{object.Args()[i+1], t.bareForm(form)}, typs[i+1], true
		}
	}
	return v, typ, ok
}

// bareForm undoes shownForm, since the form of a NULL means nothing.
func (t *Translator) bareForm(shown *logic.Term) *logic.Term {
	if shown.Kind() == logic.If && shown.Args()[2] == t.Null {
		return shown.Args()[1]
	}
	return shown
}

// readBack returns a member of an object as a type, if printing it and reading the text either
// keeps it or raises an error.
func (t *Translator) readBack(object *logic.Term, key string, to types.Type) (scalar, bool) {
	v, from, ok := t.member(object, key)
	if !ok {
		return scalar{}, false
	}
	switch from, to = from.Plain(), to.Plain(); {
	case from.Is("numeric") && isNumber(to):
		return t.rounded(v, to), true
	case from.Is("text"):
		return v, to.Is("text", "varchar") && to.Modifiers == nil
	}
	return v, from.Is("bool", "date", "timestamp", "uuid") && from.Same(to) && to.Modifiers == nil
}

// lookup returns the object and the constant key of an expression that applies an operator to them.
func (t *Translator) lookup(e plan.Expr, operator string, in *scope) (object *logic.Term, key string, ok bool) {
	call, ok := e.(*plan.Call)
	if !ok || !call.Func.Is(operator) || !call.Args[0].Type().Is("json", "jsonb") || !t.isText(call.Args[1]) {
		return nil, "", false
	}
	return t.expr(call.Args[0], in).class, t.word(call.Args[1]), true
}

// textMember follows ->>, whose result is then cast to a type.
func (t *Translator) textMember(e plan.Expr, to types.Type, in *scope) (scalar, bool) {
	if object, key, ok := t.lookup(e, "->>", in); ok {
		return t.readBack(object, key, to)
	}
	return scalar{}, false
}

// opening follows ->>, and -> where the member is a jsonb.
func (t *Translator) opening(e *plan.Call, args []scalar, in *scope) (scalar, bool) {
	object, key, ok := t.lookup(e, "->", in)
	if !ok {
		return t.textMember(e, e.Result, in)
	}
	v, typ, ok := t.member(object, key)
	if !ok || !typ.Is("jsonb") || !e.Result.Is("jsonb") {
		return scalar{}, false
	}
	v = t.choose(t.NotNull(v.class), v, t.document("null", e.Result))
	return t.choose(t.NotNull(object), v, t.null()), true
}

func (t *Translator) document(text string, typ types.Type) scalar {
	return t.expr(&plan.Const{Result: typ.Plain(), Text: text}, &scope{})
}

// objectsIn returns the objects that an aggregate gathered in a JSON array. It is an error to open a JSON null.
func (t *Translator) objectsIn(array *logic.Term, typ types.Type) (blocks []logic.Block, ok bool) {
	if array.Kind() == logic.Apply && array.Symbol() == t.classOf(typ) {
		array = array.Args()[0]
	}
	switch {
	case array == t.Null, array == t.document("[]", typ).class,
		typ.Is("jsonb") && array == t.document("null", typ).class:
		return nil, true
	case array.Kind() == logic.If:
		for i, cond := range []*logic.Term{array.Args()[0], t.Not(array.Args()[0])} {
			inCase, ok := t.objectsIn(array.Args()[1+i], typ)
			if !ok {
				return nil, false
			}
			blocks = append(blocks, lists.Map(inCase, func(b logic.Block) logic.Block { return t.where(b, cond) })...)
		}
		return blocks, true
	case array.Kind() != logic.Fold || !t.lists[array.Symbol()]:
		return nil, false
	}
	for _, b := range t.Blocks(array) {
		object := scalar{b.Outs[0], t.Null}
		if HasForms(typ) {
			object.form = b.Outs[1]
		}
		if t.objects[object.class.Symbol()] == nil {
			return nil, false
		}
		blocks = append(blocks, b.With(pack(object)))
	}
	return blocks, true
}

// opened follows json_array_elements, json_to_recordset and their jsonb twins.
func (t *Translator) opened(item plan.CallItem, in *scope) ([]logic.Block, bool) {
	call, ok := item.Value.(*plan.Call)
	if !ok || !call.Func.Is("json_array_elements", "jsonb_array_elements", "json_to_recordset", "jsonb_to_recordset") {
		return nil, false
	}
	blocks, ok := t.objectsIn(t.expr(call.Args[0], in).class, call.Args[0].Type())
	if !ok || call.Result.Is("json", "jsonb") {
		return blocks, ok
	}
	fields := call.Result.Plain().Fields
	for i, b := range blocks {
		row := make([]scalar, len(fields))
		for j, field := range fields {
			if v, ok := t.readBack(b.Outs[0], field.Name, field.Type); ok {
				row[j] = v
			}
		}
		if slices.Contains(row, scalar{}) {
			return nil, false
		}
		blocks[i] = b.With(pack(row...))
	}
	return blocks, item.Spread && len(fields) > 0
}
