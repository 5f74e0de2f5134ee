package dialect

import (
	"fmt"
	"strings"
	"unicode"
)

// DuckDB returns the table for DuckDB.
func DuckDB() *Dialect {
	return &Dialect{
		Title: "DuckDB", quote: `"`, text: duckText,
		types: map[string]string{
			"bool": "BOOLEAN", "int2": "SMALLINT", "int4": "INTEGER", "int8": "BIGINT", "float8": "DOUBLE",
			"text": "VARCHAR", "varchar": "VARCHAR", "date": "DATE", "timestamp": "TIMESTAMP",
		},
		listType: "$1[]", recordType: "STRUCT($1)", fieldType: "$1 $3", record: "{$1}", member: "$2: $3",
		createTable: "CREATE TABLE $1 ($2)", createView: "CREATE VIEW $1 AS",
		Lists: Lists{
			Same: "$1 IS NOT DISTINCT FROM $2", List: "[$1]", Concat: "list_concat($1)",
			Map: "list_transform($1, lambda $2: $3)", Filter: "list_filter($1, lambda $2: $3)",
			Any:     "len(list_filter($1, lambda $2: $3)) > 0",
			Flatten: "flatten($1)", Size: "len($1)", First: "$1[1]", Unnest: "unnest($1)",
			Ordered: "list_sort(list_distinct($1))",
			// list_distinct drops NULL.
			OrderedAtoms: "list_concat(list_sort(list_distinct($1)), list_filter($1, lambda e: e IS NULL)[:1])",
			Collect:      "list($1)", CollectedAtoms: "list($1)",
			CollectOnce: "list(DISTINCT $1)", OnceAtoms: "list(DISTINCT $1)",
		},
		Plans: Plans{
			Calls: duckCalls(), Elements: "unnest($1)", Fields: "LATERAL (SELECT unnest($1, max_depth := 2))",
			Some: "list_transform([list_transform($1, lambda $2: $3)], lambda tests: CASE WHEN list_contains(tests, true) " +
				"THEN true WHEN list_count(tests) = len(tests) THEN false END)[1]",
			DistinctOn: true, GroupingSets: true, Decorrelates: true,
		},
	}
}

func duckCalls() calls {
	c := sharedCalls()
	c.add("/(int,int)", "$1 // $2")
	c.add("~~(text,pattern)", `$1 LIKE $2 ESCAPE '\'`)
	c.add("!~~(text,pattern)", `$1 NOT LIKE $2 ESCAPE '\'`)
	c.add("btrim(text)", "trim($1, ' ')")
	c.add("starts_with(text,text)", "starts_with($1, $2)")
	c.each("+ -", "@(date,int)", "$1 @ $2")
	c.add("-(date,date)", "CAST($1 - $2 AS $T)")
	c.each("year quarter month week day hour", "date_trunc('@',timestamp)", "CAST(date_trunc('@', $2) AS $T)")
	c.each("date timestamp", "extract('dow',@)", "CAST(dayofweek($2) AS $T)")
	c.add("cardinality(array)", "CAST(len($1) AS $T)")
	c.each(scalars+" record", "array_agg(@)", "list($D$1$O)$W")
	return c
}

func duckText(text string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "'", "''") {
		if unicode.IsControl(r) {
			fmt.Fprintf(&out, "' || chr(%d) || '", r)
		} else {
			out.WriteRune(r)
		}
	}
	if strings.ContainsFunc(text, unicode.IsControl) {
		return "('" + out.String() + "')"
	}
	return "'" + out.String() + "'"
}
