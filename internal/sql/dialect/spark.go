package dialect

import (
	"fmt"
	"strings"
	"unicode"
)

// Spark returns the table for Spark SQL, with its default settings.
func Spark() *Dialect {
	return &Dialect{
		Title: "Spark", quote: "`", text: sparkText, reserved: "${", plainTables: true,
		types: map[string]string{
			"bool": "BOOLEAN", "int2": "SMALLINT", "int4": "INT", "int8": "BIGINT", "float8": "DOUBLE",
			"text": "STRING", "varchar": "STRING", "date": "DATE", "timestamp": "TIMESTAMP_NTZ",
		},
		listType: "ARRAY<$1>", recordType: "STRUCT<$1>",
		fieldType: "$1: $3", record: "named_struct($1)", member: "$2, $3",
		createTable: "CREATE TABLE $1 ($2) USING parquet", createView: "CREATE TEMPORARY VIEW $1 AS",
		Lists: Lists{
			Same: "$1 <=> $2", List: "array($1)", Concat: "concat($1)",
			Key: "coalesce('+' || CAST($1 AS STRING), '')",
			Map: "transform($1, $2 -> $3)", Filter: "filter($1, $2 -> $3)", Any: "exists($1, $2 -> $3)",
			Flatten: "flatten($1)", Size: "size($1)", First: "get($1, 0)", Unnest: "explode($1)",
			Ordered: "sort_array(array_distinct($1))", OrderedAtoms: "sort_array(array_distinct($1))",
			// These aggregates drop NULL, but keep a struct that holds it.
			Collect: "collect_list($1)", CollectedAtoms: "collect_list(named_struct('v', $1)).v",
			CollectOnce: "collect_set($1)", OnceAtoms: "collect_set(named_struct('v', $1)).v",
		},
		// With no rows, Spark has no grand total among its grouping sets.
		Plans: Plans{
			Calls: sparkCalls(), Elements: "LATERAL explode($1)", Fields: "LATERAL inline($1)",
			Some: "exists($1, $2 -> $3)",
		},
	}
}

func sparkCalls() calls {
	c := sharedCalls()
	c.add("/(int,int)", "CAST($1 DIV $2 AS $T)")
	c.add("~~(text,pattern)", "$1 LIKE $2")
	c.add("!~~(text,pattern)", "$1 NOT LIKE $2")
	c.add("btrim(text)", "trim($1)")
	c.add("starts_with(text,text)", "startswith($1, $2)")
	c.add("+(date,int)", "date_add($1, $2)")
	c.add("-(date,int)", "date_sub($1, $2)")
	c.add("-(date,date)", "datediff($1, $2)")
	// Spark's own date_trunc would pass through the session's time zone.
	c.each("year quarter month week", "date_trunc('@',timestamp)", "CAST(trunc(CAST($2 AS DATE), '@') AS $T)")
	c.add("date_trunc('day',timestamp)", "CAST(CAST($2 AS DATE) AS $T)")
	c.add("date_trunc('hour',timestamp)", "make_timestamp_ntz(year($2), month($2), day($2), hour($2), 0, 0)")
	c.each("date timestamp", "extract('dow',@)", "CAST(dayofweek($2) - 1 AS $T)")
	c.add("cardinality(array)", "size($1)")
	c.each(scalars+" record", "array_agg(@)",
		"CASE WHEN count(*)$W > 0 THEN (collect_list($Dnamed_struct('v', $1))$W).v END")
	return c
}

// sparkText also hides ${…}, which Spark would replace by a setting or a variable of the
// environment, even in a literal.
func sparkText(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case r == '\'' || r == '\\':
			out.WriteString(`\` + string(r))
		case unicode.IsControl(r) || strings.HasPrefix(text[i:], "${"):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteRune(r)
		}
	}
	return "'" + out.String() + "'"
}
