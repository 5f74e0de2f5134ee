package builtin

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func TestEveryLineIsFound(t *testing.T) {
	for _, table := range []string{typeTable, functionTable, newerTable, operatorTable, castTable, relationTable, dictionaryTable} {
		lines := slices.Collect(strings.Lines(table))
		if len(lines) == 0 || !slices.IsSorted(lines) {
			t.Fatalf("a table is empty or not sorted: %.40q", table)
		}
		counts := map[string]int{}
		for _, line := range lines {
			key, _, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			counts[key]++
		}
		for key, want := range counts {
			if got := len(slices.Collect(records(table, key))); got != want {
				t.Errorf("%s has %d lines, want %d", key, got, want)
			}
		}
	}
}

func TestNamesThatLookLikeKeys(t *testing.T) {
	for _, name := range []plan.Name{
		{}, {Name: "+citext"}, {Name: "lower\ttext"}, {Name: "information_schema.tables"}, {Name: "~~~~"}, {Name: "__int4"},
		{Schema: "public", Name: "text"}, {Schema: "public", Name: "pg_class"},
	} {
		_, isType := Type(name)
		isBuiltin := func(o Overload) bool { return o.Origin == plan.Builtin }
		if isType || Relation(name) != nil || slices.ContainsFunc(Functions(name), isBuiltin) {
			t.Errorf("%q is found", name)
		}
	}
}

func TestDescriptions(t *testing.T) {
	if span, _ := Type(plan.Name{Name: "datemultirange"}); !span.Elem.Is("daterange") || !span.Elem.Elem.Is("date") {
		t.Errorf("datemultirange rests on %v", span.Elem)
	}
	if columns := Relation(plan.Name{Schema: "information_schema", Name: "tables"}); !columns[2].Type.Is("name") {
		t.Errorf("information_schema.tables has the columns %v", columns)
	}
	less := Operators(plan.Name{Name: "<"})
	onDates := less[slices.IndexFunc(less, func(o Overload) bool { return o.Code == "date_lt" })]
	if onDates.Negator != ">=" || onDates.Commutator != ">" || !onDates.Strict || !onDates.Result.Is("bool") {
		t.Errorf("< on dates is %+v", onDates.Function)
	}
	if cast, _ := CastBetween(types.Builtin("int8"), types.Builtin("int4")); cast.Context != plan.OnAssignment {
		t.Errorf("the cast from bigint to integer is %+v", cast)
	}
	reads := map[string]bool{"table_to_xml": true, "ts_stat": true, "pg_relation_size": true, "dblink": true, "now": false}
	for name, want := range reads {
		if got := Functions(plan.Name{Name: name})[0].Reads.Anything; got != want {
			t.Errorf("%s may read tables: got %t", name, got)
		}
	}
}
