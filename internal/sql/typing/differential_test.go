package typing_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

var trials = flag.Int("trials", 600, "how many expressions of each kind to compare with PostgreSQL")

var typeNames = strings.Fields(`bool int2 int4 int8 numeric float4 float8 money oid regclass text varchar bpchar name char
	bytea date time timetz timestamp timestamptz interval uuid json jsonb jsonpath xml inet cidr bit varbit point box circle
	tsvector tsquery int4range daterange numrange int4multirange int2vector int2[] int4[] int8[] numeric[] text[] varchar[]
	date[] mood mood[] pair pair[] amount amount[] label tags temper citext citext[] hstore`)

// judge describes an expression from the tree that PostgreSQL stores for it: its type, and its outermost overload.
const judge = `CREATE FUNCTION judge(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE tree text; result oid; chosen text[]; args oid[];
BEGIN
  EXECUTE 'CREATE TEMP VIEW v AS SELECT pg_typeof(' || expression || ') FROM t';
  SELECT split_part(ev_action::text, ':targetList', 2) INTO tree FROM pg_rewrite WHERE ev_class = 'v'::regclass;
  tree := substring(tree FROM ':args (.*)');
  result := substring(tree FROM ':(?:opresulttype|funcresulttype|aggtype|coalescetype|vartype|consttype) (\d+)');
  IF tree ~ '^\(\{(RELABEL|COERCE|ARRAYCOERCE)' THEN -- these give their type after their argument
    result := substring(tree FROM '.*:resulttype (\d+)');
  END IF;
  chosen := regexp_match(tree, '^\(\{\w+ :(opno|funcid|aggfnoid) (\d+)');
  IF chosen[1] = 'opno' THEN
    SELECT array_remove(ARRAY[oprleft, oprright], 0) INTO args FROM pg_operator WHERE oid = chosen[2]::oid;
  ELSE
    SELECT proargtypes::oid[] INTO args FROM pg_proc WHERE oid = chosen[2]::oid;
  END IF;
  RAISE USING ERRCODE = 'XY000', MESSAGE = result::regtype || ' of ' || coalesce(array_to_string(args::regtype[], ','), '');
EXCEPTION
  WHEN SQLSTATE 'XY000' THEN RETURN SQLERRM;
  WHEN OTHERS THEN RETURN 'error: ' || SQLERRM;
END $$`

// trial is an expression, and what typing makes of it.
type trial struct {
	sql  string
	got  plan.Expr
	err  error
	open bool // an extension's type is involved, so what fits no overload is Undefined and no error
}

type generator struct {
	*rand.Rand
	scope *scope
	typer typing.Typer
}

func pick[T any](g *generator, items []T) T { return items[g.IntN(len(items))] }

// argument returns a column or a NULL, which often suits a parameter.
func (g *generator) argument(param types.Type) (string, plan.Expr) {
	if g.IntN(5) == 0 {
		return "NULL", &plan.Const{Result: types.Builtin("unknown"), Null: true}
	}
	name := pick(g, typeNames)
	for try := 0; try < 40 && param.Def != nil; try++ {
		if _, err := g.typer.Coerce(column(g.scope.of(name)), param, plan.Implicitly); err == nil {
			break
		}
		name = pick(g, typeNames)
	}
	return layout.Identifier("c " + name), column(g.scope.of(name))
}

func (g *generator) arguments(params []types.Type) (texts []string, args []plan.Expr, open bool) {
	for _, param := range params {
		text, arg := g.argument(param)
		if len(args) > 0 && g.IntN(5) == 0 {
			text, arg = texts[0], args[0]
		}
		texts, args = append(texts, text), append(args, arg)
		open = open || strings.Contains(text, "citext") || strings.Contains(text, "hstore")
	}
	return texts, args, open
}

func (g *generator) operator(names []string) trial {
	name := plan.Name{Name: pick(g, names)}
	texts, args, open := g.arguments(pick(g, builtin.Operators(name)).Args)
	if len(args) == 1 {
		texts, args = append([]string{""}, texts...), append([]plan.Expr{nil}, args...)
	}
	got, err := g.typer.Operator(name, args[0], args[1])
	return trial{strings.Join(texts, " "+name.Name+" "), got, err, open}
}

func (g *generator) call(names []string) trial {
	name := plan.Name{Name: pick(g, names)}
	params := make([]types.Type, 1+g.IntN(2))
	if overloads := builtin.Functions(name); len(overloads) > 0 && g.IntN(8) > 0 {
		params = pick(g, overloads).Args
	}
	texts, args, open := g.arguments(params)
	got, err := g.typer.Call(name, args, typing.CallOptions{})
	return trial{layout.Identifier(name.Name) + "(" + strings.Join(texts, ", ") + ")", got, err, open}
}

func (g *generator) cast() trial {
	to := g.scope.of(pick(g, typeNames))
	text, arg := g.argument(types.Type{})
	got, err := g.typer.Coerce(arg, to, plan.Explicitly)
	if err == nil {
		got = &plan.Coalesce{Args: []plan.Expr{got}, Result: got.Type()}
	}
	return trial{sql: "COALESCE(" + text + "::" + to.String() + ")", got: got, err: err}
}

func (g *generator) common() trial {
	params := slices.Repeat([]types.Type{g.scope.of(pick(g, typeNames))}, 1+g.IntN(3))
	if g.IntN(3) == 0 {
		params = append(params, types.Type{})
	}
	texts, args, _ := g.arguments(params)
	typ, converted, err := g.typer.Common("COALESCE", args)
	return trial{sql: "COALESCE(" + strings.Join(texts, ", ") + ")", got: &plan.Coalesce{Args: converted, Result: typ}, err: err}
}

func TestAgreesWithPostgreSQL(t *testing.T) {
	db, s := pgtest.Start(t), newScope()
	var columns []string
	for _, name := range typeNames {
		columns = append(columns, layout.Identifier("c "+name)+" "+s.of(name).String())
	}
	db.Run(schema + "CREATE TABLE t (" + strings.Join(columns, ", ") + ");" + judge)
	operators := db.Strings("SELECT oprname FROM pg_operator ORDER BY oid")
	// Those with many overloads, or polymorphic ones, come up more often. The newer table has overloads of the rest.
	functions := db.Strings(`SELECT proname FROM pg_proc p, generate_series(1, 5) n
		WHERE pronamespace <> 'information_schema'::regnamespace AND prokind <> 'w' AND NOT 'internal'::regtype = ANY (proargtypes)
		AND (n = 1 OR proargtypes::oid[]::regtype[]::text ~ 'any'
			OR proname IN (SELECT proname FROM pg_proc GROUP BY 1 HAVING count(*) > 1))
		AND proname !~ '^plpgsql|_in$|_out$|rank$|^cume_dist$'
		AND proname NOT IN ('judge', 'longer', 'random', 'reverse', 'timezone', 'json_strip_nulls', 'jsonb_strip_nulls')
		ORDER BY p.oid`)
	functions = slices.Concat(functions, slices.Repeat([]string{"pick", "lower", "amount", "mood", "label"}, 50))

	g := &generator{rand.New(rand.NewPCG(1, 2)), s, typing.New(s)}
	accepted := 0
	for range *trials {
		for _, c := range []trial{g.operator(operators), g.call(functions), g.cast(), g.common()} {
			want := db.Strings("SELECT judge(" + layout.Quote(c.sql) + ")")[0]
			if problem := compare(db, c, want); problem != "" {
				t.Errorf("%s: got %s, want %s", c.sql, problem, want)
			} else if c.err == nil {
				accepted++
			}
		}
	}
	t.Logf("%d of %d expressions are valid", accepted, 4**trials)
	if accepted < *trials {
		t.Errorf("only %d expressions are valid", accepted)
	}
}

// compare returns what typing gave, if that is not what PostgreSQL did.
func compare(db *pgtest.Database, c trial, want string) string {
	isRejected := strings.HasPrefix(want, "error: ")
	if c.err != nil && isRejected {
		return ""
	} else if c.err != nil {
		return c.err.Error()
	}
	call, isCall := c.got.(*plan.Call)
	if isCall && call.Func.Origin == plan.Undefined && isRejected && (c.open || call.Func.Schema == types.Builtins) {
		return ""
	}
	if isCall && call.Func.Volatility == plan.Unknown {
		return "an unknown function"
	}
	names := []types.Type{c.got.Type()}
	if isCall {
		names = append(names, call.Func.Args...)
	}
	quoted := make([]string, len(names))
	for i, typ := range names {
		quoted[i] = layout.Quote(typ.Unmodified().String())
	}
	spelled := db.Strings(strings.ReplaceAll("SELECT unnest(ARRAY["+strings.Join(quoted, ", ")+"]::regtype[])", "'any'", `'"any"'`))
	got := fmt.Sprintf("%s of %s", spelled[0], strings.Join(spelled[1:], ","))
	if got == want || !isCall && strings.HasPrefix(want, got) {
		return ""
	}
	return got
}
