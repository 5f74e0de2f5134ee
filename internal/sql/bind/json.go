package bind

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// json binds a form of SQL/JSON. Most are stable, since the settings say how times are written.
func (l *level) json(n *parse.Node) plan.Expr {
	f := new(form).write(keywordOf(n), "(")
	var result types.Type
	switch {
	case n.JSONObject != nil:
		e := n.JSONObject
		for i := range e.Exprs {
			member := &e.Exprs[i].JSONKeyValue
			l.jsonValue(f.comma(i).write("(").arg(l.typed(&member.Key)).write(") : "), &member.Value)
		}
		f.writeIf(e.AbsentOnNull, " ABSENT ON NULL").writeIf(e.Unique, " WITH UNIQUE KEYS")
		result = l.returning(f, e.Output, constructed(f.args))
	case n.JSONArray != nil:
		e := n.JSONArray
		for i := range e.Exprs {
			l.jsonValue(f.comma(i), &e.Exprs[i].JSONValueExpr)
		}
		f.writeIf(e.Exprs != nil && !e.AbsentOnNull, " NULL ON NULL")
		result = l.returning(f, e.Output, constructed(f.args))
	case n.JSONParse != nil:
		l.needDocument(l.jsonValue(f, &n.JSONParse.Expr), "JSON()", n.At())
		f.writeIf(n.JSONParse.Unique, " WITH UNIQUE KEYS")
		result = types.Builtin("json")
	case n.JSONSerialize != nil:
		l.needDocument(l.jsonValue(f, &n.JSONSerialize.Expr), "JSON_SERIALIZE()", n.At())
		result = l.returning(f, n.JSONSerialize.Output, types.Builtin("text"))
		if !result.Is("text", "varchar", "bpchar", "name", "bytea") {
			l.failf(n.At(), "cannot use type %s in RETURNING clause of JSON_SERIALIZE()", result)
		}
	case n.JSONScalar != nil:
		f.arg(l.typed(&n.JSONScalar.Expr))
		result = types.Builtin("json")
	case n.JSONQuery != nil:
		result = l.jsonQuery(f, n.JSONQuery)
	case n.JSONIs != nil:
		return l.jsonIs(n.JSONIs)
	case n.JSONArrayQuery != nil:
		return l.jsonArrayQuery(n.JSONArrayQuery)
	case n.JSONArrayAgg != nil:
		e := n.JSONArrayAgg
		return l.jsonAggregate("_agg", &e.Constructor, e.JSONOptions, nil, &e.Arg)
	case n.JSONObjectAgg != nil:
		e := n.JSONObjectAgg
		return l.jsonAggregate("_object_agg", &e.Constructor, e.JSONOptions, &e.Arg.Key, &e.Arg.Value)
	default:
		l.failf(n.At(), "this kind of expression is not allowed here")
	}
	return f.write(")").call(result, plan.Stable)
}

// constructed returns the type that a constructor gives if it has no RETURNING.
func constructed(args []plan.Expr) types.Type {
	for _, arg := range args {
		if arg.Type().Is("jsonb") {
			return types.Builtin("jsonb")
		}
	}
	return types.Builtin("json")
}

func formatOf(format parse.JSONFormat) string {
	switch {
	case format.Type != "JS_FORMAT_JSON":
		return ""
	case format.Encoding == "JS_ENC_DEFAULT":
		return " FORMAT JSON"
	}
	return " FORMAT JSON ENCODING " + strings.TrimPrefix(format.Encoding, "JS_ENC_")
}

// jsonValue writes a value with its format, and returns it.
func (l *level) jsonValue(f *form, v *parse.JSONValue) plan.Expr {
	value := l.typed(&v.Expr)
	if formatOf(v.Format) != "" {
		l.needDocument(value, "FORMAT JSON", v.Expr.At())
	}
	f.arg(value).write(formatOf(v.Format))
	return value
}

// needDocument fails unless a value can hold a JSON document.
func (b *Binder) needDocument(value plan.Expr, construct string, at int) {
	if kindOf(value) != types.Foreign &&
		!value.Type().Is("json", "jsonb", "text", "varchar", "bpchar", "name", "bytea") {
		b.failf(at, "cannot use type %s in %s", value.Type().Unmodified(), construct)
	}
}

// returning writes a RETURNING clause, if there is one, and returns the type of the result.
func (b *Binder) returning(f *form, output *parse.JSONOutput, usual types.Type) types.Type {
	if output == nil {
		return usual
	}
	t := b.typeNamed(&output.TypeName)
	f.write(" RETURNING ", t.String(), formatOf(output.Returning.Format))
	return t
}

func (l *level) jsonIs(e *parse.JSONIs) plan.Expr {
	value := l.typed(&e.Expr)
	l.needDocument(value, "IS JSON predicate", e.Location)
	f := new(form).write("((").arg(value).write(") IS JSON")
	f.writeIf(e.ItemType != "JS_TYPE_ANY", " "+strings.TrimPrefix(e.ItemType, "JS_TYPE_"))
	return f.writeIf(e.Unique, " WITH UNIQUE KEYS").write(")").call(types.Builtin("bool"), plan.Immutable)
}

// jsonAggregate binds JSON_ARRAYAGG, which has no key, or JSON_OBJECTAGG.
func (l *level) jsonAggregate(suffix string, a *parse.JSONAggregate, options parse.JSONOptions,
	key *parse.Node, v *parse.JSONValue) plan.Expr {
	before := l.tallies()
	var args []plan.Expr
	if key != nil {
		args = append(args, l.typed(key))
	}
	args = append(args, l.formatted(l.typed(&v.Expr), v.Format, a.Location))
	call, result := l.jsonAggregateCall(suffix, options, args, a.Output)
	written := &parse.FuncCall{
		Arguments: parse.Arguments{Place: a.Place}, Filter: a.Filter, Order: a.Order, Over: a.Over,
	}
	return l.coerce(l.finishCall(written, call, before), result, plan.Explicitly, a.Location)
}

// jsonAggregateCall returns a call of the function that PostgreSQL uses for an aggregate, and the type to cast it to.
func (b *Binder) jsonAggregateCall(suffix string, options parse.JSONOptions, args []plan.Expr,
	output *parse.JSONOutput) (*plan.Call, types.Type) {
	result, own := b.returning(new(form), output, constructed(args)), types.Builtin("json")
	if result.Is("jsonb") {
		own = types.Builtin("jsonb")
	}
	name := new(form).write(own.Name, suffix).writeIf(options.Unique, "_unique").writeIf(options.AbsentOnNull,
		"_strict")
	name.args = args
	call := name.call(own, plan.Stable)
	call.Func.Kind = plan.Aggregating
	return call, result
}

// formatted applies FORMAT JSON, which reads a text as a document.
func (b *Binder) formatted(value plan.Expr, format parse.JSONFormat, at int) plan.Expr {
	if formatOf(format) == "" || value.Type().Is("json", "jsonb") {
		return value
	}
	b.needDocument(value, "FORMAT JSON", at)
	return new(form).write("JSON(").arg(value).write(formatOf(format), ")").call(types.Builtin("json"), plan.Stable)
}

// jsonArrayQuery binds JSON_ARRAY(SELECT …), which is short for a JSON_ARRAYAGG over the query.
func (l *level) jsonArrayQuery(e *parse.JSONArrayQuery) plan.Expr {
	inner := l.subquery(&e.Query, e.Location)
	l.onlyOutput(inner, e.Location)
	q := selectAll(inner, inner.Columns())
	args := []plan.Expr{l.formatted(q.Outputs[0].Value, e.Format, e.Location)}
	call, result := l.jsonAggregateCall("_agg", parse.JSONOptions{AbsentOnNull: true}, args, e.Output)
	aggregate := &plan.Aggregate{Func: call.Func, Args: args, Result: call.Result}
	q.Grouping = &plan.Grouping{Range: &plan.Range{}, Aggregates: []*plan.Aggregate{aggregate}}
	array := addColumn(q.Grouping.Range, call.Func.Name, call.Result)
	q.Outputs[0].Value = l.coerce(array, result, plan.Explicitly, e.Location)
	return &plan.Subquery{Kind: plan.Scalar, Query: q, Result: result}
}
