package value_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/testkit/pgtest"
)

var (
	text = types.Builtin("text")
	pair = types.Type{Def: &types.Def{Kind: types.Composite, Name: "pair", Fields: []types.Field{
		{Name: "n", Type: types.Builtin("numeric", 3, 1)}, {Name: "s", Type: text},
	}}}
	mood = types.Type{Def: &types.Def{Kind: types.Enum, Name: "mood", Labels: []string{"sad", "ok", "happy"}}}
)

const setup = `
CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
CREATE TYPE pair AS (n numeric(3,1), s text);
CREATE FUNCTION answer(expression text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE result text;
BEGIN
	EXECUTE 'SELECT format($f$%s$f$, ' || expression || ')' INTO result;
	RETURN result;
EXCEPTION WHEN OTHERS THEN RETURN 'ERROR';
END $$;`

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// claims are expressions, each with what we say that it prints.
type claims struct{ expressions, answers []string }

func (c *claims) add(expression, answer string) {
	c.expressions, c.answers = append(c.expressions, quote(expression)), append(c.answers, answer)
}

func (c *claims) check(t *testing.T, db *pgtest.Database) {
	got := db.For(t).Strings("SELECT answer(e) FROM unnest(ARRAY[" + strings.Join(c.expressions, ",") + "]) AS e")
	for i, answer := range c.answers {
		if got[i] != answer {
			t.Errorf("%s: we say %q, PostgreSQL says %q", c.expressions[i], answer, got[i])
		}
	}
	t.Logf("compared %d answers", len(got))
}

func TestAgainstPostgreSQL(t *testing.T) {
	db := pgtest.Start(t)
	db.Run(setup)
	t.Run("input", func(t *testing.T) { inputClaims(t).check(t, db) })
	t.Run("samples", func(t *testing.T) { sampleClaims(t).check(t, db) })
	t.Run("order of texts", func(t *testing.T) {
		usual := "SELECT collname FROM pg_collation WHERE collname IN ('C', 'en_US.utf8', 'en-US-x-icu', 'und-x-icu')"
		orderClaims(db.For(t).Strings(usual)).check(t, db)
	})
}

// inputClaims reads valid spellings, and random edits of them.
func inputClaims(t *testing.T) *claims {
	random, c := rand.New(rand.NewPCG(1, 0)), &claims{}
	numbers := "0|-1|+12| 7 |32768|1.50|.5|5.|1e3|1.5e-3|-0|NaN|-inf|Infinity|1e400|99999999999999999999"
	moments := "2001-02-28|2000-2-29 1:02|" +
		"2001-01-01T10:00:00.25Z|2001-01-01 00:30:00+05:30|2001-01-01 23:00-08|epoch|-infinity"
	for _, test := range []struct {
		typ       types.Type
		spellings string
	}{
		{types.Builtin("bool"), "t|true|FALSE| yes|no|on|off|1|0"},
		{types.Builtin("int2"), numbers}, {types.Builtin("int8"), numbers}, {types.Builtin("numeric"), numbers},
		{types.Builtin("float8"), "0|-0|1.5|1e-7|1e14|.25|NaN|-inf|1e400|1e-400"},
		{types.Builtin("float4"), "0.1|123456|1e-50"},
		{types.Builtin("date"), moments}, {types.Builtin("timestamp"), moments}, {types.Builtin("timestamptz"), moments},
		{types.Builtin("time"), "1:02|23:59:59.5|24:00:00"},
		{types.Builtin("interval"), "0|1 day|-1 year 2 mons|1 week 2 days|1.5 hours|" +
			"2 days -03:04:05.5|1 h 2 m 3.5 s ago|5min|100:00"},
		{types.Builtin("uuid"), "A0EEBC99-9c0b-4ef8-bb6d-6bb9bd380a11|a0eebc999c0b4ef8bb6d6bb9bd380a11"},
		{types.Builtin("bytea"), `\x01aF|abc`}, {types.Builtin("varbit"), "0110"}, {mood, "ok|sad"},
		{types.Builtin("jsonb"), `{"bb": [1, 2.50, null], "a": {"a": 1, "a": 1e2}}|"a\n\u00e9"| true`},
		{types.Builtin("json"), `{"a" : 1}| [ ]`},
		{types.ArrayOf(text), `{}|{a, b c ,NULL,"NULL"}|{"a\"b","","\\"}`}, {types.ArrayOf(types.Builtin("int4")), "{1,2}"},
		{pair, `(1.25,a)|(,)|(1,"a ""b""")|(1,"")`}, {types.ArrayOf(pair), `{"(1,a)",NULL}`},
		{types.Builtin("int4range"), "empty|[1,2]|(1,2)|(,3]|[1,1)"}, {types.Builtin("numrange"), "[1.0,1.00]|(1,)"},
		{types.Builtin("tstzrange"), `["2001-01-01 10:00+01",2002-01-01)`},
	} {
		for spelling := range strings.SplitSeq(test.spellings, "|") {
			for i := range 25 {
				input := spelling
				if at := random.IntN(len(input)); i > 0 {
					const edits = `0129 -+.:e,"\{}()a`
					input = input[:at] + edits[random.IntN(len(edits)):][:random.IntN(2)] + input[at+random.IntN(2):]
				}
				v, err := value.Parse(test.typ, input)
				expression := quote(input) + "::" + test.typ.String()
				switch {
				case errors.Is(err, value.ErrCannotTell) && i == 0:
					t.Error(err)
				case err == nil:
					c.add(expression, v.String())
				case !errors.Is(err, value.ErrCannotTell):
					c.add(expression, "ERROR")
				}
			}
		}
	}
	return c
}

func sampleTypes() []types.Type {
	list := []types.Type{
		mood, pair, types.Builtin("numeric", 2, 2), types.Builtin("numeric", 2, -2), types.Builtin("numeric", 6, 2),
		types.Builtin("bpchar", 3), types.Builtin("varchar", 1), types.Builtin("bit", 1), types.Builtin("bit", 5),
		types.Builtin("varbit", 1), types.Builtin("interval", 4), types.Builtin("timestamp", 0),
	}
	for name := range strings.FieldsSeq(`bool int2 int8 numeric float4 float8 text name date time timestamp
		timestamptz interval uuid bytea json jsonb
		int4range numrange daterange tstzrange inet cidr macaddr macaddr8 money oid xid xid8 cid char
		tsvector tsquery xml timetz point tid line lseg path polygon circle pg_lsn jsonpath regclass regtype regconfig box
		int4multirange datemultirange varbit`) {
		list = append(list, types.Builtin(name))
	}
	return list
}

// sampleClaims says that each sample, and each array of them, loads from its JSON, and that they compare as we say.
func sampleClaims(t *testing.T) *claims {
	c := &claims{}
	for _, element := range sampleTypes() {
		for _, typ := range []types.Type{element, types.ArrayOf(element)} {
			samples := value.Samples(typ)
			if len(samples) == 0 {
				t.Errorf("%s has no samples", typ)
			}
			for i, v := range samples {
				again, err := value.Parse(typ, v.String())
				if err != nil || !value.Identical(v, again) || !value.Fit(typ, v) {
					t.Errorf("the sample %s of %s reads back as %v (%v), or does not fit", v, typ, again, err)
				}
				sql := quote(v.String()) + "::" + typ.String()
				c.add(fmt.Sprintf("(SELECT x::text = %s::text FROM json_to_record(%s) AS r(x %s))",
					sql, quote(`{"x":`+value.JSON(typ, v)+`}`), typ), "t")
				for _, w := range samples[:i] {
					equal, err := value.Equal(typ, v, w)
					if equal || err != nil {
						t.Errorf("the samples %s and %s of %s may be equal (%v)", v, w, typ, err)
					}
					order, err := value.Compare(typ, v, w)
					if err == nil && !element.Is("json", "xid", "cid") && typ.Kind != types.Array {
						c.add(sql+" < "+quote(w.String())+"::"+typ.String(), value.Bool(order < 0).String())
					}
				}
			}
		}
	}
	return c
}

func orderClaims(collations []string) *claims {
	random, c := rand.New(rand.NewPCG(1, 0)), &claims{}
	word := func() (word string) {
		for range random.IntN(4) {
			word += string("aabzAZ19 -_."[random.IntN(12)])
		}
		return word
	}
	for range 1000 {
		prefix := word()
		a, b := prefix+word(), prefix+word()
		order, err := value.Compare(text, value.Text(a), value.Text(b))
		for i := 0; err == nil && i < len(collations); i++ {
			c.add(fmt.Sprintf("%s < %s COLLATE %q", quote(a), quote(b), collations[i]), value.Bool(order < 0).String())
		}
	}
	return c
}

func mustParse(t *testing.T, typ types.Type, input string) value.Value {
	v, err := value.Parse(typ, input)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestKeysFollowEqualityAndTextsFollowSpelling(t *testing.T) {
	for _, test := range []struct {
		typ   types.Type
		a, b  string
		equal bool
	}{
		{types.Builtin("numeric"), "1.0", "1.00", true},
		{types.Builtin("numeric"), "10", "1.0", false},
		{types.Builtin("numeric"), "1", "1.00000000000000000000000", true},
		{types.Builtin("float8"), "0", "-0", true},
		{types.Builtin("interval"), "1 day", "24 hours", true},
		{types.Builtin("bpchar"), "a", "a  ", true},
		{text, "a", "a  ", false},
		{text, "é", "_", false},
		{types.Builtin("jsonb"), `{"a": [1]}`, `{"a": [1.0]}`, true},
		{types.Builtin("jsonb"), `[[], 1]`, `[[1]]`, false},
		{types.Builtin("numrange"), "[1,2)", "[1.0,2)", true},
		{types.Builtin("numrange"), "[1,2)", "[1,2]", false},
		{types.ArrayOf(text), "{ab,c}", "{a,bc}", false},
		{types.ArrayOf(text), "{NULL}", `{""}`, false},
	} {
		a, b := mustParse(t, test.typ, test.a), mustParse(t, test.typ, test.b)
		equal, err := value.Equal(test.typ, a, b)
		keyA, errA := value.AppendKey(nil, test.typ, a)
		keyB, errB := value.AppendKey(nil, test.typ, b)
		if errors.Join(err, errA, errB) != nil || equal != test.equal || bytes.Equal(keyA, keyB) != equal ||
			value.Identical(a, b) {
			t.Errorf("%s and %s: Equal is %v (%v), the keys are %x and %x", a, b, equal, err, keyA, keyB)
		}
	}
}

func TestUnorderedArrays(t *testing.T) {
	typ := types.ArrayOf(types.Builtin("int4"))
	bag := func(input string) value.Value {
		return value.Array{Items: mustParse(t, typ, input).(value.Array).Items, Unordered: true}
	}
	for _, test := range []struct {
		a, b, equal      string
		sameBag, sameSet bool
	}{
		{"{1,2}", "{1,2}", "cannot tell", true, true},
		{"{1,2}", "{2,1}", "cannot tell", true, true},
		{"{1,1}", "{1,1}", "true", true, true},
		{"{1,2}", "{2,1,1}", "false", false, true},
		{"{1,2}", "{1,3}", "false", false, false},
	} {
		a, b := bag(test.a), bag(test.b)
		equal, err := value.Equal(typ, a, b)
		got := fmt.Sprint(equal)
		if errors.Is(err, value.ErrCannotTell) {
			got = "cannot tell"
		}
		bagA, _ := value.AppendBagKey(nil, typ, a)
		bagB, _ := value.AppendBagKey(nil, typ, b)
		setA, _ := value.AppendSetKey(nil, typ, a)
		setB, _ := value.AppendSetKey(nil, typ, b)
		if got != test.equal || bytes.Equal(bagA, bagB) != test.sameBag || bytes.Equal(setA, setB) != test.sameSet {
			t.Errorf("%s and %s: Equal says %s, the bags are %x and %x, the sets %x and %x", a, b, got, bagA, bagB, setA, setB)
		}
	}
}

func TestOnlyIdenticalValuesAreEqualWhereEqualityIsNotKnown(t *testing.T) {
	caseless := types.Type{Def: text.Def, Collation: &types.Collation{Name: "caseless"}}
	citext := types.Type{Def: &types.Def{Kind: types.Foreign, Name: "citext"}}
	overloaded := types.Type{Def: &types.Def{Kind: types.Domain, Name: "d", Base: text, Overloaded: true}}
	for _, typ := range []types.Type{caseless, citext, overloaded} {
		a, b := mustParse(t, typ, "a"), mustParse(t, typ, "A")
		same, err := value.Equal(typ, a, a)
		_, otherErr := value.Equal(typ, a, b)
		_, keyErr := value.AppendKey(nil, typ, a)
		if !same || err != nil || !errors.Is(otherErr, value.ErrCannotTell) || !errors.Is(keyErr, value.ErrCannotTell) {
			t.Errorf("%s: got %v, %v, %v, %v", typ, same, err, otherErr, keyErr)
		}
	}
}

func TestNextStopsAtTheEndOfItsType(t *testing.T) {
	for _, test := range []struct {
		typ         types.Type
		input, want string
	}{
		{types.Builtin("int2"), "32766", "32767"}, {types.Builtin("int2"), "32767", ""},
		{types.Builtin("int8"), "9223372036854775807", ""}, {types.Builtin("numeric"), "1", ""},
		{types.Builtin("date"), "2000-02-29", "2000-03-01"}, {types.Builtin("date"), "-infinity", ""},
		{mood, "sad", "ok"}, {mood, "happy", ""}, {types.Builtin("bool"), "f", "t"}, {types.Builtin("bool"), "t", ""},
	} {
		next, ok := value.Next(test.typ, mustParse(t, test.typ, test.input))
		if ok != (test.want != "") || ok && next.String() != test.want {
			t.Errorf("after %s: got %v, %v, want %q", test.input, next, ok, test.want)
		}
	}
}
