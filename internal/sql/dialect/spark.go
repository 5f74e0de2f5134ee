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
		listType: "ARRAY<$1>", recordType: "STRUCT<$1>", fieldType: "$1: $3", record: "named_struct($1)", member: "$2, $3",
		createTable: "CREATE TABLE $1 ($2) USING parquet", createView: "CREATE TEMPORARY VIEW $1 AS",
		Lists: Lists{
			Same: "$1 <=> $2", List: "array($1)", Concat: "concat($1)",
			Map: "transform($1, $2 -> $3)", Filter: "filter($1, $2 -> $3)", Any: "exists($1, $2 -> $3)",
			Flatten: "flatten($1)", Size: "size($1)", First: "get($1, 0)", Unnest: "explode($1)",
			Ordered: "sort_array(array_distinct($1))", OrderedAtoms: "sort_array(array_distinct($1))",
			// These aggregates drop NULL, but keep a struct that holds it.
			Collect: "collect_list($1)", CollectedAtoms: "collect_list(named_struct('v', $1)).v",
			CollectOnce: "collect_set($1)", OnceAtoms: "collect_set(named_struct('v', $1)).v",
		},
	}
}

// sparkText also hides ${…}, which Spark would replace by a setting or a variable of the environment, even in a literal.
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
