package scalar_test

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

var (
	text = types.Builtin("text")
	mood = types.Type{Def: &types.Def{Kind: types.Enum, Schema: "public", Name: "mood",
		Labels: []string{"sad", "ok", "happy"}}}
	pair = types.Type{Def: &types.Def{Kind: types.Composite, Schema: "public", Name: "pair",
		Fields: []types.Field{{Name: "n", Type: types.Builtin("numeric")}, {Name: "s", Type: text}}}}
)

func builtins(names string) (list []types.Type) {
	for name := range strings.FieldsSeq(names) {
		t, _ := builtin.Type(plan.Name{Name: name})
		list = append(list, t)
	}
	return list
}

// elementTypes stand in for anyelement.
func elementTypes() []types.Type {
	return append(builtins(`int4 int4 int8 numeric numeric text text bpchar bool float8 float4 date time
		timestamp timestamptz interval uuid jsonb json bytea int4range inet`), mood, pair)
}

func (j *judge) oneOf(choices string) string { return pick(j, strings.Split(choices, "|")...) }

// word joins up to n random pieces.
func (j *judge) word(n int, pieces ...string) string {
	var word string
	for range j.IntN(n + 1) {
		word += pick(j, pieces...)
	}
	return word
}

// random returns a value of a type, now and then NULL. It is always NULL if no value of the type is known.
func (j *judge) random(t types.Type) argument {
	switch {
	case j.IntN(15) == 0:
		return constant(t, nil)
	case t.Kind == types.Array:
		items := make([]value.Value, j.IntN(4))
		for i := range items {
			items[i] = j.random(t.Element()).value
		}
		return constant(t, value.Array{Items: items})
	case t.Kind == types.Composite:
		return constant(t, value.Record{j.random(t.Fields[0].Type).value, j.random(t.Fields[1].Type).value})
	}
	spelling, known := j.spelling(t.Name)
	if known {
		return j.literal(t.Unmodified(), spelling)
	} else if samples := value.Samples(t); len(samples) > 0 {
		return constant(t, pick(j, samples...))
	}
	return constant(t, nil)
}

func (j *judge) spelling(typeName string) (string, bool) {
	small := fmt.Sprint(j.IntN(9) - 3)
	decimal := fmt.Sprintf("%s%d.%s", j.oneOf("||-"), j.IntN(pick(j, 1, 3, 100, 100000)), j.word(6, "0", "0", "5", "9", "3"))
	date := fmt.Sprintf("%04d-%02d-%02d", pick(j, 1999+j.IntN(4), 1+j.IntN(9999)), 1+j.IntN(12), 1+j.IntN(28))
	date = pick(j, date, date,
		j.oneOf("2000-01-31|2000-02-29|2000-03-31|2000-12-31|2001-01-01|1969-12-31|0001-01-01|9999-12-31"))
	clock := fmt.Sprintf("%02d:%02d:%02d%s", j.IntN(24), j.IntN(60), j.IntN(60), j.oneOf("||.5|.123456|.999999|.0005"))
	switch typeName {
	case "int2":
		return pick(j, small, small, j.oneOf("32767|-32768|100|12")), true
	case "int4":
		return pick(j, small, small, small, j.oneOf("2147483647|-2147483648|46341|100|12|28|65|233|2000")), true
	case "int8":
		return pick(j, small, small, j.oneOf("9223372036854775807|-9223372036854775808|3037000500|2147483648|16777217")), true
	case "numeric":
		return pick(j, small, decimal, decimal, j.oneOf(`1.0|1.00|0.0|2.5|-0.5|NaN|Infinity|-Infinity|1e-20|9999|10000|0.0001|`+
			`9223372036854775807.5|-9223372036854775808|123456789012345678901234567890.123|2147483647.5|1e50`)), true
	case "float4":
		return pick(j, small, decimal, j.oneOf("0.5|2.5|-0|NaN|Infinity|-Infinity|3e38|1e-38|1e-5|1234567|0.25")), true
	case "float8":
		return pick(j, small, decimal, j.oneOf("0.5|2.5|-0|NaN|Infinity|-Infinity|1e308|1e-300|1e15|0.25|0.1|0.9|1e9")), true
	case "text", "varchar", "bpchar", "name":
		return pick(j, j.word(2, "a", "b"), j.word(6, "a", "b", "a", "B", " ", "1"),
			j.word(5, "a", "b", "A", " ", "-", "%", "_", `\`, "'", `"`, "é", ",", "\n", "0", ".")), true
	case "date":
		return pick(j, date, date, date, date, j.oneOf("infinity|-infinity|2001-01-01")), true
	case "time":
		return pick(j, clock, clock, j.oneOf("00:00|24:00|12:00")), true
	case "timestamp", "timestamptz":
		return pick(j, date, date+" "+clock, date+" "+clock, date+" "+clock, j.oneOf("infinity|-infinity|2001-01-01")), true
	case "interval":
		return pick(j, j.oneOf("1 day|24 hours|1 mon|30 days|0|-1 year|1000 hours"),
			fmt.Sprintf("%d mons %d days %s%s", j.IntN(40)-15, j.IntN(80)-30, j.oneOf("+|-"), clock)), true
	case "json", "jsonb":
		return j.document(2), true
	case "int4range", "int8range", "numrange":
		return j.oneOf("[|(") + j.oneOf("|0|1|2") + "," + j.oneOf("|2|3|4") + j.oneOf("]|)"), true
	case "daterange", "tsrange", "tstzrange":
		return j.oneOf("[|(") + j.oneOf("|-infinity|2000-12-31|2001-01-01") + "," +
			j.oneOf("|2001-01-01|2001-01-02|infinity") + j.oneOf("]|)"), true
	}
	return "", false
}

func (j *judge) document(depth int) string {
	kind := j.IntN(4)
	if depth == 0 || kind == 0 {
		return j.oneOf(`null|true|false|1|1.0|2.5|1e2|-0|"a"|"b"|"1"|"a\"\n\u00e9"| 1 `)
	}
	parts := make([]string, j.IntN(4))
	for i := range parts {
		parts[i] = j.document(depth - 1)
		if kind > 1 {
			parts[i] = j.oneOf(`"a"|"b"|"a"|"ab"|"0"`) + j.oneOf(":| : ") + parts[i]
		}
	}
	if kind > 1 {
		return "{" + strings.Join(parts, ",") + "}"
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// meaningful returns an argument from a function's own little language, where it has one.
func (j *judge) meaningful(name string, position int, t types.Type) argument {
	is := func(names string, at int) bool {
		return at == position && strings.Contains(" "+names+" ", " "+name+" ")
	}
	isRegexp := strings.HasPrefix(name, "regexp_")
	switch {
	case t.Kind == types.Array && t.Element().Is("text") && (strings.Contains(name, "json") || name[0] == '#'):
		return j.literal(t, j.oneOf("{}|{a}|{b}|{0}|{-1}|{a,b}|{a,a}|{a,0}|{1,a}|{0,0}|{a,NULL}|{01}|{+1}"))
	case is("make_date make_timestamp make_timestamptz", position) && t.Is("int4") && j.IntN(8) > 0:
		return j.literal(t, fmt.Sprint(1+j.IntN([]int{3000, 12, 31, 24, 60}[position])))
	case !t.Is("text") || j.IntN(12) == 0:
		return j.random(t)
	case is("date_trunc date_part extract", 0):
		return j.literal(t, j.oneOf("microseconds|milliseconds|second|minute|m|hour|day|DAY|week|month|mon|quarter|year|"+
			"decade|century|millennium|epoch|epoch|dow|isodow|doy|isoyear"))
	case is("timezone", 0), is("date_trunc", 2):
		return j.literal(t, j.oneOf("UTC|utc|GMT|Etc/UTC"))
	case is("to_char", 1):
		return j.literal(t, j.word(4, strings.Split(`YYYY|YY|MM|DD|DDD|HH24|HH12|HH|MI|SS|MS|US|Q|IW|IYYY|AM|PM|Mon|Month|MON|`+
			`MONTH|Day|Dy|DAY|DY|yyyy|mm|dd|FM|FM|-|-| |:|/|.|,|_|"T"|"|TH`, "|")...))
	case is("format", 0):
		return j.literal(t, j.word(4, "%s", "%s", "%L", "%%", "a", "%1$s", "%2$L", " ", "%"))
	case is("encode", 1):
		return j.literal(t, "hex")
	case strings.HasSuffix(name, "range"):
		return j.literal(t, j.oneOf("[)|[]|(]|()|["))
	case is("~~ ~~* !~~ !~~* like_escape", 1), is("like_escape", 0):
		return j.literal(t, j.word(pick(j, 1, 4), "%", "%", "_", "a", "b", "A", `\`, " "))
	case is("~ ~* !~ !~* substring", 1), isRegexp && position == 1, is("similar_to_escape", 0):
		return j.literal(t, j.regexp())
	case is("regexp_replace", 2):
		return j.literal(t, j.word(2, "x", "-", `\1`, `\2`, `\`, "$1"))
	case isRegexp && position > 1:
		return j.literal(t, j.oneOf("|g|i|gi"))
	case strings.Contains(name, "json") || strings.Contains("->> ?", name):
		return j.literal(t, j.oneOf("a|b|0|1|ab"))
	}
	return j.random(t)
}

func (j *judge) regexp() string {
	atom := func() string {
		list := "[" + j.word(3, "a", "b", "^", "-", "a-z", "A-Z", "0-9", `\d`, `\w`, `\.`,
			`\\`, "[:upper:]", ":", ".", "%", " ") + "]"
		return pick(j, "a", "b", "A", ".", `\w`, `\s`, `\D`, `\.`, `\W`, "%", "_", list, list) +
			j.oneOf("|||*|+|?|{1,2}|{2}|{0}|{1,}")
	}
	return j.word(4, atom(), atom(), "("+atom()+atom()+")", "("+atom()+")", "("+atom()+"|"+atom()+")"+j.oneOf("|*|?"),
		pick(j, "^", "$", "|", "(?:", ")", "(", "*", "?", "{", "]", "()"))
}
