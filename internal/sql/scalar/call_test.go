package scalar_test

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Every overload of these names is tried, so that one which is taken for another shows. Each name must give some value.
const (
	functionNames = `abs mod div sign round trunc floor ceil ceiling trim_scale scale sqrt power pow pi
		length char_length character_length octet_length lower upper initcap btrim ltrim rtrim substr substring left right
		strpos position starts_with replace translate split_part reverse repeat lpad rpad ascii chr quote_literal
		quote_nullable concat concat_ws format md5 sha256 encode num_nulls num_nonnulls
		like_escape similar_to_escape regexp_like regexp_match regexp_matches regexp_replace regexp_split_to_array
		regexp_split_to_table date_trunc timezone date_bin overlaps isfinite age make_date make_timestamp make_timestamptz
		make_interval to_timestamp to_char extract date_part
		int4range int8range numrange daterange tsrange tstzrange isempty lower_inf upper_inf lower_inc upper_inc
		cardinality array_length array_upper array_lower array_ndims array_cat array_append array_prepend array_remove
		array_replace array_position array_to_string string_to_array string_to_table unnest generate_subscripts
		generate_series to_json to_jsonb row_to_json array_to_json json_build_array jsonb_build_array json_build_object
		jsonb_build_object json_typeof jsonb_typeof json_array_length jsonb_array_length jsonb_exists jsonb_strip_nulls
		jsonb_set json_extract_path jsonb_extract_path json_extract_path_text jsonb_extract_path_text
		json_array_elements jsonb_array_elements json_array_elements_text jsonb_array_elements_text
		json_each jsonb_each json_each_text jsonb_each_text json_object_keys jsonb_object_keys`
	operatorNames = `= <> < <= > >= + - * / % @ & | # ~ << >> ^ |/ || ^@
		~~ !~~ ~~* !~~* !~ ~* !~* && @> <@ -> ->> #> #>> ? ?| ?&`
)

func (j *judge) functions() {
	for name := range strings.FieldsSeq(functionNames) {
		j.overloads(name, builtin.Functions(plan.Name{Name: name}), j.call)
	}
}

func (j *judge) operators() {
	for name := range strings.FieldsSeq(operatorNames) {
		j.overloads(name, builtin.Operators(plan.Name{Name: name}), j.call)
	}
}

// overloads makes some trials of each overload, and more where a type must be chosen.
func (j *judge) overloads(name string, overloads []builtin.Overload, try func(builtin.Overload, []types.Type) bool) {
	answered := false
	for _, o := range overloads {
		count := max(*trials, 4**trials/len(overloads))
		if strings.Contains(fmt.Sprint(o.Args), "any") {
			count *= 4
		}
		for i := 0; i < count && o.Origin == plan.Builtin; i++ {
			answered = try(o, j.instance(o)) || answered
		}
	}
	if !answered {
		j.Errorf("%s never gave a value", name)
	}
}

// instance chooses the types of the arguments.
func (j *judge) instance(o builtin.Overload) (args []types.Type) {
	element := pick(j, elementTypes()...)
	span := pick(j, builtins("int4range int8range numrange daterange tsrange tstzrange")...)
	if strings.Contains(fmt.Sprint(o.Args), "anyrange") {
		element = value.Subtype(span)
	}
	for i, t := range o.Args {
		count := 1
		if o.Variadic && o.Kind != plan.Operator && i == len(o.Args)-1 {
			count = pick(j, 1, 2, 2, 3, 4)
			if t.Kind == types.Array {
				t = t.Element()
			}
		}
		for range count {
			chosen, polymorphic := map[string]types.Type{
				"any": pick(j, text, pick(j, elementTypes()...)), "anyelement": element, "anycompatible": element,
				"anynonarray": element, "anyarray": types.ArrayOf(element), "anycompatiblearray": types.ArrayOf(element),
				"anyenum": mood, "record": pair, "anyrange": span,
			}[t.Name]
			if !polymorphic {
				chosen = t
			}
			args = append(args, chosen)
		}
	}
	return args
}

// resolve types a call, and returns nil if its arguments would have to be converted.
func resolve(o builtin.Overload, exprs []plan.Expr) *plan.Call {
	var call *plan.Call
	name := plan.Name{Name: o.Name}
	switch {
	case o.Kind != plan.Operator:
		star := o.Kind == plan.Aggregating && len(exprs) == 0
		e, _ := typing.Typer{}.Call(name, exprs, typing.CallOptions{WithinGroup: o.WithinGroup, Star: star})
		call, _ = e.(*plan.Call)
	case len(exprs) == 1:
		call, _ = typing.Typer{}.Operator(name, nil, exprs[0])
	default:
		call, _ = typing.Typer{}.Operator(name, exprs[0], exprs[1])
	}
	if call == nil || len(call.Args) != len(exprs) {
		return nil
	}
	for i, arg := range call.Args {
		if !arg.Type().Same(exprs[i].Type()) {
			return nil
		}
	}
	return call
}

func (j *judge) call(o builtin.Overload, argTypes []types.Type) bool {
	var args arguments
	for i, t := range argTypes {
		args = append(args, j.meaningful(o.Name, i, t))
	}
	exprs, values, sql := args.split()
	call := resolve(o, exprs)
	if call == nil {
		return false
	}
	query := fmt.Sprintf("SELECT %q(%s)", o.Name, strings.Join(sql, ", "))
	if o.Kind == plan.Operator {
		query = fmt.Sprintf("SELECT %s %s %s", strings.Join(sql[:len(sql)-1], ""), o.Name, sql[len(sql)-1])
	}
	if o.ReturnsSet {
		rows, err := scalar.Rows(call, values)
		return j.expect(o.Name, query, err, rows...)
	}
	j.inAnyOrder(query, values, func(values []value.Value) (value.Value, error) { return scalar.Call(call, values) })
	result, err := scalar.Call(call, values)
	query, result = comparably(query, result)
	return j.expect(o.Name, query, err, result)
}

// comparably turns a query into a test of its result, where PostgreSQL may print the same value in another way.
func comparably(query string, v value.Value) (string, value.Value) {
	switch v.(type) {
	case value.Float, value.Real, value.Literal:
		test := "SELECT x::text = (CASE WHEN false THEN x ELSE " + quote(v.String()) + " END)::text"
		return test + " FROM (" + query + ") AS f(x)", value.Bool(true)
	}
	return query, v
}

func (j *judge) subscripts() {
	for _, form := range []string{"($1)[$2]", "($1)[$2:$3]", "($1)[:$2]", "($1)[$2:]", "($1)[$2][$3]"} {
		answered := false
		for range 8 * *trials {
			args := arguments{j.random(types.ArrayOf(pick(j, elementTypes()...)))}
			index := builtins("int4")
			if !strings.Contains(form, ":") && j.IntN(2) == 0 {
				args[0], index = j.random(types.Builtin("jsonb")), builtins("int4 text")
			}
			for range strings.Count(form, "$") - 1 {
				args = append(args, j.meaningful("->", 1, pick(j, index...)))
			}
			exprs, values, sql := args.split()
			call := &plan.Call{Func: &plan.Function{Kind: plan.Form, Name: form}, Args: exprs, Result: exprs[0].Type()}
			if call.Result.Kind == types.Array && !strings.Contains(form, ":") {
				call.Result = call.Result.Element()
			}
			query := "SELECT " + strings.NewReplacer("$1", sql[0], "$2", sql[1], "$3", sql[len(sql)-1]).Replace(form)
			j.inAnyOrder(query, values, func(values []value.Value) (value.Value, error) { return scalar.Call(call, values) })
			result, err := scalar.Call(call, values)
			answered = j.expect(form, query, err, result) || answered
		}
		if !answered {
			j.Errorf("%s never gave a value", form)
		}
	}
}

func (j *judge) casts() {
	sources := append(builtins(`int2 int4 int8 numeric float4 float8 text varchar bpchar name bool date time timestamp
		timestamptz interval uuid bytea json jsonb int4range tstzrange inet money`), mood, pair,
		types.ArrayOf(text), types.ArrayOf(types.Builtin("numeric")))
	targets := append([]types.Type{
		types.Builtin("numeric", 4, 1), types.Builtin("numeric", 2), types.Builtin("numeric", 2, -1),
		types.Builtin("numeric", 2, 3), types.Builtin("varchar", 2), types.Builtin("bpchar", 3), types.Builtin("time", 0),
		types.Builtin("timestamp", 0), types.Builtin("timestamptz", 3), types.Builtin("interval", 8),
		types.Builtin("interval", 4), types.Builtin("interval", 0x7FFF, 0), types.Builtin("interval", 3072),
		types.ArrayOf(types.Builtin("int4")), types.ArrayOf(types.Builtin("varchar", 1)),
	}, sources...)
	for _, from := range sources {
		for _, to := range targets {
			for range *trials / 2 {
				j.cast(from, to)
			}
		}
	}
}

func (j *judge) cast(from, to types.Type) {
	arg := j.random(from)
	if other := j.random(pick(j, to, to, pick(j, elementTypes()...))); from.Is("text", "bpchar") && other.value != nil {
		arg = j.literal(from, other.value.String()+j.oneOf("||| |0"))
	}
	_, err := typing.Typer{}.Coerce(arg.expr, to, plan.Explicitly)
	if err != nil {
		return
	}
	cast := &plan.Cast{Arg: arg.expr, Result: to}
	query := "SELECT " + arg.sql + "::" + to.String()
	j.inAnyOrder(query, []value.Value{arg.value}, func(v []value.Value) (value.Value, error) {
		return scalar.Cast(cast, v[0])
	})
	result, err := scalar.Cast(cast, arg.value)
	query, result = comparably(query, result)
	j.expect(from.String()+" to "+to.String(), query, err, result)
}

func (j *judge) recordSets() {
	for range 20 * *trials {
		kind := j.oneOf("json|jsonb")
		arg := j.literal(types.Builtin(kind), "["+j.document(2)+j.oneOf(`|,{"a": 1.25, "b": "1"}`)+"]")
		a, b := pick(j, elementTypes()...), pick(j, text, types.Builtin("numeric", 3, 1), types.Builtin("varchar", 3))
		call := &plan.Call{
			Func:   builtin.Functions(plan.Name{Name: kind + "_to_recordset"})[0].Function,
			Args:   []plan.Expr{arg.expr},
			Result: types.RecordOf(types.Field{Name: "a", Type: a}, types.Field{Name: "b", Type: b}),
		}
		rows, err := scalar.Rows(call, []value.Value{arg.value})
		j.expect(kind, fmt.Sprintf("SELECT r FROM %s_to_recordset(%s) AS r(a %s, b %s)", kind, arg.sql, a, b), err, rows...)
	}
}
