package value

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Samples returns a few small values that Fit a type, the plainest first. No two are equal, and none is NULL.
// It returns none if no valid value is known. They need not meet the constraints of a domain.
func Samples(t types.Type) []Value {
	t = t.Plain()
	var samples []Value
	for _, v := range candidates(t) {
		stored, err := Store(t, v)
		if err == nil && !slices.ContainsFunc(samples, func(s Value) bool { return Identical(s, stored) }) {
			samples = append(samples, stored)
		}
		if len(samples) == mostSamples && t.Kind != types.Enum {
			break
		}
	}
	return samples
}

// mostSamples is enough to fill a key of a tiny table. An enum gives all its labels.
const mostSamples = 6

func candidates(t types.Type) (values []Value) {
	switch t.Kind {
	case types.Array:
		if t.Element().Is("box") { // Array prints commas, and boxes are parted by semicolons
			return []Value{Array{}}
		}
		return arraySamples(Samples(t.Element()))
	case types.Composite:
		return recordSamples(t)
	}
	for _, text := range sampleTexts(t) {
		v, err := Parse(t, text)
		if err == nil {
			values = append(values, v)
		}
	}
	if t.Is("numeric") && len(t.Modifiers) == 2 { // for a type that has no room for 1, or rounds it to 0
		for _, v := range values {
			values = append(values, BigNumeric(v.(Numeric).Digits(), t.Modifiers[1]))
		}
	}
	return values
}

func sampleTexts(t types.Type) []string {
	switch {
	case t.Kind == types.Enum:
		return t.Labels
	case t.Is("bool"):
		return []string{"true", "false"}
	case t.Is("int2", "int4", "int8", "numeric", "float4", "float8"):
		return []string{"1", "2", "3", "4", "0", "-1"}
	case t.Is("text", "varchar", "bpchar", "name", "unknown"):
		return []string{"a", "b", "c", "d", "e", "f"}
	case t.Is("date", "timestamp", "timestamptz"):
		return []string{"2001-01-01", "2001-01-02", "2001-01-03", "2001-02-01", "2002-01-01", "2001-01-01 12:00"}
	case t.Is("time"):
		return numbered("0#:00")
	case t.Is("interval"):
		return append(numbered("# days"), "1 year", "2 years")
	case t.Is("uuid"):
		return numbered("00000000-0000-0000-0000-00000000000#")
	case t.Is("bytea"):
		return numbered(`\x0#`)
	case t.Is("json", "jsonb"):
		return []string{`{}`, `{"a": 1}`, `{"a": 2}`, `[]`, `[1]`, `[1, 2]`}
	case t.Is("int4range", "int8range", "numrange"):
		return []string{"[1,2)", "[2,3)", "[3,4)", "[1,3)", "empty"}
	case t.Is("daterange", "tsrange", "tstzrange"):
		return append(numbered("[200#-01-01,200#-02-01)"), "[2001-01-01,2003-01-01)", "empty")
	}
	return spellings(t)
}

func arraySamples(elements []Value) []Value {
	var arrays []Value
	for _, positions := range [][]int{{0}, {1}, {}, {0, 1}, {1, 0}, {0, 0}} {
		var array Array
		for _, i := range positions {
			if i < len(elements) {
				array.Items = append(array.Items, elements[i])
			}
		}
		arrays = append(arrays, array)
	}
	return arrays
}

// recordSamples gives a record of first samples, and then copies of it that differ in one field.
func recordSamples(t types.Type) []Value {
	if t.Uncertain {
		return nil
	}
	first, choices := make(Record, len(t.Fields)), make([][]Value, len(t.Fields))
	for i, field := range t.Fields {
		choices[i] = Samples(field.Type)
		if len(choices[i]) > 0 {
			first[i] = choices[i][0]
		}
	}
	records := []Value{first}
	for n := 1; n < mostSamples; n++ {
		for i := range first {
			if n < len(choices[i]) {
				record := slices.Clone(first)
				record[i] = choices[i][n]
				records = append(records, record)
			}
		}
	}
	return records
}
