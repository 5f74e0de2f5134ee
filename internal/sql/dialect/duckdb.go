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
	}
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
