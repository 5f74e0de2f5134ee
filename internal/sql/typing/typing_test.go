package typing_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

func named(name string) plan.Name { return plan.Name{Name: name} }

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

// A literal becomes a constant only if PostgreSQL reads it alike under very different settings.
func TestConstantsDependOnNoSetting(t *testing.T) {
	db, s := pgtest.Start(t), newScope()
	moments := []string{
		"2024-03-05", "2024-3-5", "20240305", "2024/03/05", "03/05/2024", "03-05-04", "March 5, 2024", "5 mar 2024", "5-Mar-2024",
		"2024-03-05 10:30", "2024-03-05T10:30:00Z", "2024-03-05 10:30:00.5+02", "2024-03-05 10:30 -05:30", "2024-03-05 +02",
		"2024-03-05 10:30 UTC", "2024-03-05 10:30 IST", "0044-03-05 BC", "infinity", "epoch", "today", "tomorrow 10:30",
	}
	cases := map[string][]string{
		"date": moments, "timestamp": moments, "timestamptz": moments,
		"time": {"10:30", "10:30 pm", "now"}, "timetz": {"10:30", "10:30+02"},
		"interval": {"1 day", "-1 day", "-1 day 2 hours", "-1 2:03:04", "-1 day +2 hours",
			"-1-2", "-02:03", "-1-2 3 4:05:06", "1 day ago"},
		"daterange": {"[2024-03-05,2024-04-01)", "[03/05/2024,)", "empty"}, "date[]": {"{2024-03-05,NULL}", "{today}"},
		"tstzrange": {"[2024-03-05,)", `["2024-03-05 10:30+02",)`},
	}
	settings := []string{
		"SET TimeZone = 'Pacific/Kiritimati'; SET DateStyle = 'DMY'; SET IntervalStyle = sql_standard;" +
			"SET timezone_abbreviations = 'India'",
		"SET TimeZone = 'Pacific/Pago_Pago'; SET DateStyle = 'MDY'; SET IntervalStyle = postgres;" +
			"SET timezone_abbreviations = 'Default'",
	}
	constants := 0
	for name, texts := range cases {
		for _, text := range texts {
			got := must(typing.Typer{}.Coerce(literal(text), s.of(name), plan.Implicitly))
			if cast, isCast := got.(*plan.Cast); isCast && cast.Volatility == plan.Stable {
				continue
			}
			constants++
			db.Run("CREATE TEMP TABLE seen (x " + name + ")")
			for _, setting := range settings {
				db.Run(setting)
				db.Run("INSERT INTO seen VALUES (" + layout.Quote(text) + ")")
			}
			if values := db.Strings("SELECT DISTINCT x::text FROM seen"); len(values) != 1 {
				t.Errorf("%s %q is a constant, but PostgreSQL reads %q", name, text, values)
			}
			db.Run("DROP TABLE seen")
		}
	}
	if constants < 50 {
		t.Errorf("only %d literals are constants", constants)
	}
}

func TestLiterals(t *testing.T) {
	s := newScope()
	typer := typing.Typer{Scope: s}
	_, err := typer.Coerce(literal("mad"), s.of("temper"), plan.Implicitly)
	wantError(t, err, "its labels are 'sad', 'glad'")
	_, err = typer.Coerce(literal("1.5"), s.of("int4"), plan.Implicitly)
	wantError(t, err, "invalid input")

	rounded := must(typer.Coerce(literal("0.24"), types.Builtin("numeric", 6, 1), plan.Explicitly))
	if cast, isCast := rounded.(*plan.Cast); !isCast || !plan.Equal(cast.Arg, &plan.Const{Result: s.of("numeric"), Text: "0.24"}) {
		t.Errorf("a literal with modifiers is %#v, want a cast of a constant", rounded)
	}
	const dayMask = 1 << 3
	for want, got := range map[string]plan.Expr{
		"true":    must(typer.Coerce(literal(" Yes"), s.of("bool"), plan.Implicitly)),
		"90 day":  must(typer.Coerce(literal("90"), types.Builtin("interval", dayMask), plan.Explicitly)),
		"english": must(typer.Coerce(literal("english"), s.of("regconfig"), plan.Implicitly)),
	} {
		if c, isConst := got.(*plan.Const); !isConst || c.Text != want {
			t.Errorf("got %#v, want the constant %s", got, want)
		}
	}
	param := &plan.Param{Result: types.Builtin("unknown"), Number: 1}
	if must(typer.Operator(named("<"), column(s.of("date")), param)); !param.Result.Is("date") {
		t.Errorf("the parameter has the type %s, want date", param.Result)
	}
}

func TestVolatility(t *testing.T) {
	s := newScope()
	typer := typing.Typer{Scope: s}
	of := func(name string) plan.Expr { return column(s.of(name)) }
	cast := func(from, to string) plan.Volatility {
		return must(typer.Coerce(of(from), s.of(to), plan.Explicitly)).(*plan.Cast).Volatility
	}
	operator := func(left, name, right string) plan.Volatility {
		return must(typer.Operator(named(name), of(left), of(right))).Func.Volatility
	}
	call := func(name string, args ...plan.Expr) plan.Volatility {
		return must(typer.Call(named(name), args, typing.CallOptions{})).(*plan.Call).Func.Volatility
	}
	for want, all := range map[plan.Volatility][]plan.Volatility{
		plan.Immutable: {cast("timestamp", "date"), cast("int4", "text"), cast("mood", "text"), cast("int4[]", "text"),
			operator("timestamp", "+", "interval"), call("age", of("timestamp"), of("timestamp"))},
		plan.Stable: {cast("timestamptz", "date"), cast("date", "timestamptz"), cast("date", "text"), cast("date[]", "text"),
			cast("date[]", "timestamptz[]"), cast("text", "money"), operator("timestamptz", "+", "interval"),
			operator("date", "<", "timestamptz"), operator("int4", "||", "text"), call("concat", of("int4")),
			call("age", of("timestamptz"), of("timestamptz")), call("jsonb_object_agg", of("text"), of("timestamptz"))},
		plan.Volatile: {call("random"), call("uuidv7")},
	} {
		if i := slices.IndexFunc(all, func(got plan.Volatility) bool { return got != want }); i >= 0 {
			t.Errorf("case %d has volatility %d, want %d", i, all[i], want)
		}
	}
}

func TestCollations(t *testing.T) {
	s := newScope()
	typer := typing.Typer{Scope: s}
	c, german := s.Collation(named("C")), s.Collation(named("de"))
	text := func(collation *types.Collation) plan.Expr {
		return column(types.Type{Def: s.of("text").Def, Collation: collation})
	}
	lower := func(e plan.Expr) plan.Expr {
		return must(typer.Call(named("lower"), []plan.Expr{e}, typing.CallOptions{}))
	}
	mixed := must(typer.Operator(named("||"), text(c), text(german)))
	for i, test := range []struct {
		left, right plan.Expr
		want        *types.Collation
	}{
		{text(nil), literal("a"), nil},
		{text(nil), lower(text(german)), german},
		{column(s.of("name")), text(nil), c},
		{lower(must(typer.Collate(text(c), c))), text(german), c},
		{must(typer.Collate(mixed, nil)), text(german), nil},
	} {
		if got := must(typer.Operator(named("<"), test.left, test.right)).Collation; got != test.want {
			t.Errorf("case %d compares under %v, want %v", i, got, test.want)
		}
	}
	_, err := typer.Operator(named("<"), mixed, text(nil))
	wantError(t, err, "could not determine which collation")
	_, err = typer.Operator(named("||"), must(typer.Collate(text(nil), c)), must(typer.Collate(text(nil), german)))
	wantError(t, err, "collation mismatch")
	_, err = typer.Collate(column(s.of("int4")), c)
	wantError(t, err, "not supported by type integer")
}

func TestModifiers(t *testing.T) {
	typer := typing.Typer{}
	short, long := column(types.Builtin("varchar", 3)), column(types.Builtin("varchar", 9))
	for want, exprs := range map[string][]plan.Expr{"varchar(3)": {short, short}, "varchar": {short, long, literal("a")}} {
		if got, _, err := typer.Common("CASE", exprs); err != nil || got.String() != want {
			t.Errorf("got %v and %v, want %s", got, err, want)
		}
	}
	if got := must(typer.Type(named("numeric"), []int{6})); got.String() != "numeric(6,0)" {
		t.Errorf("got %s, want numeric(6,0)", got)
	}
	_, err := typer.Type(named("text"), []int{6})
	wantError(t, err, "not allowed")
	_, err = typer.Type(named("varchar"), []int{0})
	wantError(t, err, "length")
}

func TestNamedAndDefaultArguments(t *testing.T) {
	typer, days := typing.Typer{}, column(types.Builtin("int4"))
	call := must(typer.Call(named("make_interval"), []plan.Expr{days}, typing.CallOptions{Names: []string{"days"}})).(*plan.Call)
	if len(call.Args) != 7 || call.Args[3] != days || call.Args[0].(*plan.Const).Text != "0" {
		t.Errorf("got the arguments %v", call.Args)
	}
	_, err := typer.Call(named("make_interval"), []plan.Expr{days, days}, typing.CallOptions{Names: []string{"years"}})
	wantError(t, err, "does not exist")
	_, err = typer.Call(named("count"), nil, typing.CallOptions{})
	wantError(t, err, "count(*) must be used")
	_, err = typer.Call(named("concat"), []plan.Expr{days}, typing.CallOptions{Variadic: true})
	wantError(t, err, "must be an array")

	elements := must(typer.Call(named("jsonb_array_elements"), []plan.Expr{literal("[]")}, typing.CallOptions{}))
	if columns := typer.ResultColumns(elements.(*plan.Call)); len(columns) != 1 || columns[0].Name != "value" {
		t.Errorf("got the columns %v, want value", columns)
	}
}

func TestWhatTheInputDoesNotDefine(t *testing.T) {
	s := newScope()
	typer, integers := typing.Typer{Scope: s}, column(s.of("int4[]"))
	call := func(name string, args ...plan.Expr) *plan.Call {
		return must(typer.Call(named(name), args, typing.CallOptions{})).(*plan.Call)
	}
	if f := must(typer.Operator(named("@>"), integers, integers)).Func; f.Origin != plan.Undefined || f.Reads.Any() {
		t.Errorf("intarray's @> is %+v", f)
	}
	if f := must(typing.Typer{}.Operator(named("@>"), integers, integers)).Func; !f.Is("@>") {
		t.Errorf("with no extension, @> is %+v", f)
	}
	if !call("query_to_xml", literal(""), literal("t"), literal("t"), literal("")).Func.Reads.Anything {
		t.Error("query_to_xml reads nothing")
	}
	_, err := typer.Call(named("secret"), nil, typing.CallOptions{})
	wantError(t, err, "function secret() does not exist")

	s.lacks = true
	secret, shape := call("secret", literal("a")), column(s.of("geometry"))
	if f := secret.Func; f.Origin != plan.Undefined || f.Volatility != plan.Unknown || !f.Reads.Anything {
		t.Errorf("an unknown function is %+v", f)
	}
	if f := call("st_area", shape).Func; f.Origin != plan.Undefined || f.Reads.Any() {
		t.Errorf("a function of an extension's type is %+v", f)
	}
	for _, name := range []string{"sum", "array_agg", "max"} {
		if f := call(name, secret).Func; f.Origin != plan.Undefined || f.Kind != plan.Aggregating {
			t.Errorf("%s of an unknown type is %+v", name, f)
		}
	}
	if !call("count", secret).Func.Is("count") || !call("unnest", secret).Func.ReturnsSet {
		t.Error("count or unnest of an unknown type lost its meaning")
	}
	if got := must(typer.Operator(named("||"), shape, literal("a"))); got.Func.Origin != plan.Undefined {
		t.Errorf("a foreign type's || is taken for %+v", got.Func)
	}
	if got := must(typer.Operator(named("="), secret, literal("a"))); !got.Result.Is("bool") {
		t.Errorf("a comparison has the type %s", got.Result)
	}
	if got := must(typer.Coerce(secret, s.of("date"), plan.Implicitly)).(*plan.Cast); got.Volatility != plan.Unknown {
		t.Errorf("a cast from an unknown type has volatility %d", got.Volatility)
	}
}

func TestEqualityAndOrder(t *testing.T) {
	db, s := pgtest.Start(t), newScope()
	db.Run(schema)
	typer := typing.Typer{Scope: s}
	for _, name := range append(typeNames, "xid", "json[]", "point[]", "aclitem") {
		typ := s.of(name)
		_, distinctErr := db.Columns("SELECT DISTINCT NULL::" + typ.String())
		_, orderErr := db.Columns("SELECT NULL::" + typ.String() + " ORDER BY 1")
		if typer.CanEqual(typ) != (distinctErr == nil) || typer.CanOrder(typ) != (orderErr == nil) {
			t.Errorf("%s: got %t and %t, but PostgreSQL says %v and %v",
				typ, typer.CanEqual(typ), typer.CanOrder(typ), distinctErr, orderErr)
		}
	}
}
