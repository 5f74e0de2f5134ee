package spec

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A value is an expression with its variables resolved, its lets removed and its
// projections pushed to the leaves. Only a comprehension is left unevaluated.
type value struct {
	form  form
	typ   *nrc.Type
	term  delta0.Term
	parts []*value
	test  delta0.Formula
	path  []int
	expr  *nrc.Expr
	scope *scope

	// The projections made so far. A wide row is seldom read whole, so its later fields are in a map.
	fields    []*value
	farFields map[int]*value
}

const nearFields = 16

type form uint8

const (
	formTerm      form = iota // term
	formRecord                // parts, one for each field
	formChoice                // parts[0] if test, else parts[1]
	formOnly                  // the fields path of the element of parts[0], which has just one
	formLiteral               // {parts…}
	formUnion                 // of two parts
	formMinus                 //
	formIntersect             //
	formFlatten               // of parts[0]
	formFor                   // the comprehension expr, in scope
)

// A scope gives values to bound variables, innermost first.
type scope struct {
	v     *nrc.Var
	value *value
	outer *scope
}

func (t *translator) lookup(v *nrc.Var, in *scope) *value {
	for ; in != nil; in = in.outer {
		if in.v == v {
			return in.value
		}
	}
	return t.globals[v]
}

func (t *translator) named(term delta0.Term) *value {
	return &value{form: formTerm, typ: t.store.Type(term), term: term}
}

func (t *translator) value(e *nrc.Expr, in *scope) *value {
	t.spend(2)
	switch e.Op {
	case nrc.OpVar:
		return t.lookup(e.Var, in)
	case nrc.OpConst:
		if t.constants[e.Atom] == nil {
			t.constants[e.Atom] = t.named(t.store.Const(e.Atom))
		}
		return t.constants[e.Atom]
	case nrc.OpField:
		return t.field(t.value(e.Args[0], in), e.Index)
	case nrc.OpRecord:
		return t.compound(formRecord, e, in)
	case nrc.OpSet:
		return t.compound(formLiteral, e, in)
	case nrc.OpUnion:
		return t.compound(formUnion, e, in)
	case nrc.OpMinus:
		return t.compound(formMinus, e, in)
	case nrc.OpIntersect:
		return t.compound(formIntersect, e, in)
	case nrc.OpFlatten:
		return t.compound(formFlatten, e, in)
	case nrc.OpFor:
		return &value{form: formFor, typ: e.Type, expr: e, scope: in}
	case nrc.OpIf:
		return choice(t.formula(e.Args[0], in), t.value(e.Args[1], in), t.value(e.Args[2], in))
	case nrc.OpLet:
		return t.value(e.Args[0], &scope{e.Binders[0].Var, t.value(e.Binders[0].Source, in), in})
	case nrc.OpGet:
		set := t.value(e.Args[0], in)
		only := &value{form: formOnly, typ: e.Type, parts: []*value{set}}
		return choice(t.singleton(set), only, t.value(nrc.Default(e.Type), nil))
	}
	panic("spec: a formula stands where an expression must")
}

func (t *translator) compound(f form, e *nrc.Expr, in *scope) *value {
	parts := make([]*value, len(e.Args))
	for i, arg := range e.Args {
		parts[i] = t.value(arg, in)
	}
	return &value{form: f, typ: e.Type, parts: parts}
}

func choice(test delta0.Formula, yes, no *value) *value {
	switch {
	case test == delta0.True || yes == no:
		return yes
	case test == delta0.False:
		return no
	}
	return &value{form: formChoice, typ: yes.typ, test: test, parts: []*value{yes, no}}
}

func (t *translator) field(record *value, i int) *value {
	if record.form == formRecord {
		return record.parts[i]
	}
	if i >= nearFields {
		if record.farFields == nil {
			record.farFields = map[int]*value{}
		}
		if record.farFields[i] == nil {
			record.farFields[i] = t.project(record, i)
		}
		return record.farFields[i]
	}
	if record.fields == nil {
		record.fields = make([]*value, min(len(record.typ.Fields), nearFields))
	}
	if record.fields[i] == nil {
		record.fields[i] = t.project(record, i)
	}
	return record.fields[i]
}

func (t *translator) project(record *value, i int) *value {
	switch record.form {
	case formTerm:
		return t.named(t.store.Field(record.term, i))
	case formChoice:
		return choice(record.test, t.field(record.parts[0], i), t.field(record.parts[1], i))
	}
	return &value{
		form: formOnly, typ: record.typ.Fields[i].Type, parts: record.parts, path: append(slices.Clip(record.path), i),
	}
}
