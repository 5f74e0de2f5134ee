package typing_test

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// schema makes in PostgreSQL what newScope describes.
const schema = `CREATE EXTENSION citext; CREATE EXTENSION intarray; CREATE EXTENSION hstore; CREATE EXTENSION pg_trgm;
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (n integer, s text);
CREATE DOMAIN amount AS integer;
CREATE DOMAIN label AS varchar(10);
CREATE DOMAIN tags AS text[];
CREATE DOMAIN temper AS mood;
CREATE FUNCTION pick(amount) RETURNS date RETURN NULL::date;
CREATE FUNCTION pick(numeric) RETURNS boolean RETURN true;
CREATE FUNCTION pick(text, integer DEFAULT 1) RETURNS text RETURN '';
CREATE FUNCTION pick(VARIADIC bigint[]) RETURNS uuid RETURN NULL::uuid;
CREATE FUNCTION lower(mood) RETURNS integer RETURN 1;
CREATE FUNCTION lower(text) RETURNS integer RETURN 1;
CREATE FUNCTION longer(mood, integer) RETURNS boolean RETURN true;
CREATE OPERATOR > (function = longer, leftarg = mood, rightarg = integer);
CREATE FUNCTION rank_of(mood) RETURNS integer RETURN 1;
CREATE CAST (mood AS integer) WITH FUNCTION rank_of AS ASSIGNMENT;`

type scope struct {
	plan.Scope // the methods that typing does not call
	defs       map[string]*types.Def
	functions  []*plan.Function
	collations map[string]*types.Collation
	extensions []string
	lacks      bool
}

func newScope() *scope {
	s := &scope{
		defs: map[string]*types.Def{}, collations: map[string]*types.Collation{},
		extensions: []string{"citext", "intarray", "hstore", "pg_trgm"},
	}
	define := func(name string, def types.Def) {
		def.Schema, def.Name, s.defs[name] = "public", name, &def
	}
	define("mood", types.Def{Kind: types.Enum, Labels: []string{"sad", "glad"}})
	define("pair", types.Def{Kind: types.Composite, Fields: []types.Field{
		{Name: "n", Type: s.of("int4")}, {Name: "s", Type: s.of("text")},
	}})
	define("amount", types.Def{Kind: types.Domain, Base: s.of("int4")})
	define("label", types.Def{Kind: types.Domain, Base: types.Builtin("varchar", 10)})
	define("tags", types.Def{Kind: types.Domain, Base: s.of("text[]")})
	define("temper", types.Def{Kind: types.Domain, Base: s.of("mood")})
	for _, name := range []string{"citext", "hstore"} {
		define(name, types.Def{Kind: types.Foreign})
	}
	s.function("pick", "date", "amount")
	s.function("pick", "bool", "numeric")
	s.function("pick", "text", "text", "int4").Defaults = []plan.Expr{&plan.Const{Result: s.of("int4"), Text: "1"}}
	s.function("pick", "uuid", "int8[]").Variadic = true
	s.function("lower", "int4", "mood")
	s.function("lower", "int4", "text")
	s.function(">", "bool", "mood", "int4").Kind = plan.Operator
	s.function("rank_of", "int4", "mood")
	return s
}

func (s *scope) function(name, result string, args ...string) *plan.Function {
	f := &plan.Function{Origin: plan.Defined, Schema: "public", Name: name, Result: s.of(result)}
	for _, arg := range args {
		f.Args = append(f.Args, s.of(arg))
	}
	s.functions = append(s.functions, f)
	return f
}

// of returns a type by its name in pg_type, with [] for an array.
func (s *scope) of(name string) types.Type {
	if elem, isArray := strings.CutSuffix(name, "[]"); isArray {
		return types.ArrayOf(s.of(elem))
	}
	typ, err := typing.Typer{Scope: s}.Type(plan.Name{Name: name}, nil)
	if err != nil {
		panic(err)
	}
	return typ
}

// column returns a value of a type that is not a constant.
func column(typ types.Type) plan.Expr {
	return &plan.ColumnRef{Range: &plan.Range{Columns: []types.Field{{Name: "c", Type: typ}}}}
}

func literal(text string) plan.Expr { return &plan.Const{Result: types.Builtin("unknown"), Text: text} }

func (s *scope) Functions(name plan.Name) (found []*plan.Function) {
	for _, f := range s.functions {
		if f.Name == name.Name {
			found = append(found, f)
		}
	}
	return found
}

func (s *scope) Cast(from, to types.Type) *plan.CastRule {
	if from.Name != "mood" || to.Name != "int4" {
		return nil
	}
	return &plan.CastRule{Context: plan.OnAssignment, Func: s.Functions(plan.Name{Name: "rank_of"})[0]}
}

func (s *scope) Collation(name plan.Name) *types.Collation {
	if s.collations[name.Name] == nil {
		s.collations[name.Name] = &types.Collation{Schema: types.Builtins, Name: name.Name}
	}
	return s.collations[name.Name]
}

func (s *scope) Operators(name plan.Name) []*plan.Function       { return s.Functions(name) }
func (s *scope) Type(name plan.Name) *types.Def                  { return s.defs[name.Name] }
func (s *scope) Relation(plan.Name) (plan.Source, []types.Field) { return nil, nil }
func (s *scope) Shadows(string) bool                             { return false }
func (s *scope) Extensions() []string                            { return s.extensions }
func (s *scope) MayLack(plan.Name) bool                          { return s.lacks }
