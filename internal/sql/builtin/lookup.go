package builtin

import (
	_ "embed"
	"iter"
	"sort"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

var (
	//go:embed table/types.tsv
	typeTable string
	//go:embed table/functions.tsv
	functionTable string
	//go:embed table/newer.tsv
	newerTable string
	//go:embed table/operators.tsv
	operatorTable string
	//go:embed table/casts.tsv
	castTable string
	//go:embed table/relations.tsv
	relationTable string
	//go:embed table/dictionaries.tsv
	dictionaryTable string
)

// informationSchema is the only schema whose name is part of a key.
const informationSchema = "information_schema"

// record is the fields of a line. Those that it lacks are empty.
type record [12]string

// records yields the lines of a table whose first fields are the key.
func records(table, key string) iter.Seq[record] {
	return func(yield func(record) bool) {
		lineStart := func(i int) int { return strings.LastIndexByte(table[:i], '\n') + 1 }
		first := sort.Search(len(table), func(i int) bool { return table[lineStart(i):] >= key })
		for line := range strings.Lines(table[first:]) {
			rest, found := strings.CutPrefix(line, key)
			if !found || rest == "" || rest[0] != '\t' && rest[0] != '\n' {
				return
			}
			var r record
			line = strings.TrimSuffix(line, "\n")
			for i := 0; line != ""; i++ {
				r[i], line, _ = strings.Cut(line, "\t")
			}
			if !yield(r) {
				return
			}
		}
	}
}

func find(table, key string) (record, bool) {
	for r := range records(table, key) {
		return r, true
	}
	return record{}, false
}

// keyOf returns the key of a name. Marks that a quoted name holds must not be taken for those of the files.
func keyOf(name plan.Name) string {
	switch {
	case strings.ContainsAny(name.Name, ".\t\n"):
		return "?unlisted"
	case name.Schema == informationSchema:
		return informationSchema + "." + name.Name
	}
	return name.Name
}

func nameOf(key string) plan.Name {
	if name, found := strings.CutPrefix(key, informationSchema+"."); found {
		return plan.Name{Schema: informationSchema, Name: name}
	}
	return plan.Name{Schema: types.Builtins, Name: key}
}

// inSystemSchema reports whether a name may be that of one of PostgreSQL's own objects.
func inSystemSchema(name plan.Name) bool {
	return name.Schema == "" || name.Schema == types.Builtins || name.Schema == informationSchema
}

func list(field string) []string {
	if field == "" {
		return nil
	}
	return strings.Split(field, ",")
}

func columns(field string) (fields []types.Field) {
	for _, item := range list(field) {
		name, key, _ := strings.Cut(item, ":")
		fields = append(fields, types.Field{Name: name, Type: typeOf(key)})
	}
	return fields
}

// Relation returns the columns of a table or a view of pg_catalog or information_schema, or nil.
func Relation(name plan.Name) []types.Field {
	if !inSystemSchema(name) {
		return nil
	}
	r, _ := find(relationTable, keyOf(name))
	return columns(r[1])
}

// IsDictionary reports whether pg_catalog has a configuration or a dictionary of that name for text search.
func IsDictionary(name string) bool {
	_, found := find(dictionaryTable, keyOf(plan.Name{Name: name}))
	return found
}
