package scalar

import (
	"errors"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Larger results are not followed, so that one call takes little time and memory.
const (
	mostBytes = 1 << 16 // in a text
	mostItems = 10_000  // in an array, or rows of a call
)

// errUnknown says that a family does not have a function, or does not know it on these arguments.
// The exported functions replace it by an error that names the function.
var errUnknown = errors.New("not known")

// call is a call with the values of its arguments.
type call struct {
	*plan.Call
	args      []value.Value
	signature string
}

// Call applies a function or an operator that returns one value.
func Call(e *plan.Call, args []value.Value) (value.Value, error) {
	if e.Func.Origin != plan.Builtin || e.Func.ReturnsSet {
		return nil, named(errUnknown, e.Func)
	} else if skipped(e, args) {
		return nil, nil
	}
	c := call{Call: e, args: args}
	result, err := c.compute()
	if err == nil {
		result, err = narrow(result, e.Result)
	}
	if err != nil {
		return nil, named(err, e.Func)
	}
	return result, nil
}

func (c call) compute() (value.Value, error) {
	if c.Func.Kind == plan.Form {
		return c.subscript()
	} else if isComparison(c.Func) {
		return c.comparison()
	}
	c.signature = signature(c.Func.Name, c.Args)
	result, err := c.lenient()
	if err != errUnknown || slices.Contains(c.args, nil) {
		return result, err
	}
	for _, family := range [...]func(call) (value.Value, error){
		call.integers, call.numerics, call.floats, call.texts, call.times, call.intervals,
		call.documents, call.arrays, call.patterns, call.ranges, call.binaries,
	} {
		result, err = family(c)
		if err != errUnknown {
			break
		}
	}
	return result, err
}

// skipped reports whether a strict function has a NULL argument.
// Arguments that are gathered into an array do not count.
func skipped(e *plan.Call, args []value.Value) bool {
	first := slices.Index(args, nil)
	if !e.Func.Strict || first < 0 {
		return false
	}
	last := len(e.Func.Args) - 1
	gathered := last >= 0 && first >= last && e.Func.Args[last].Kind == types.Array &&
		e.Args[first].Type().Plain().Kind != types.Array
	return !gathered
}

// named turns errUnknown into an error that names the function.
func named(err error, f *plan.Function) error {
	switch {
	case err != errUnknown:
		return err
	case f.Kind == plan.Operator:
		return value.CannotTell("the result of the operator " + f.Name)
	}
	return value.CannotTell("the result of " + f.Name)
}

func signature(name string, args []plan.Expr) string {
	text := append(append(make([]byte, 0, 64), name...), '(')
	for i, arg := range args {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, sortOf(arg.Type())...)
	}
	return string(append(text, ')'))
}

// sortOf returns the name that a type has in signatures.
func sortOf(t types.Type) string {
	switch t = t.Plain(); {
	case t.Kind == types.Array:
		return "array"
	case t.Kind == types.Composite:
		return "record"
	case t.Kind == types.Enum:
		return "enum"
	case t.Kind != types.Base || t.Schema != types.Builtins:
		return "other"
	}
	switch t.Name {
	case "int2", "int4", "int8":
		return "int"
	case "float4", "float8":
		return "float"
	case "varchar", "name", "unknown":
		return "text"
	case "timestamptz":
		return "timestamp"
	case "int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange":
		return "range"
	}
	return t.Name
}

// narrow gives a result of the right sort its type, and checks that it is within the type's range and our own limits.
func narrow(v value.Value, t types.Type) (value.Value, error) {
	followed := true
	switch x := v.(type) {
	case value.Int:
		if !x.InRange(t) {
			return nil, value.ErrOutOfRange
		}
	case value.Float:
		if t.Is("float4") {
			return toReal(float64(x))
		}
	case value.Timestamp:
		followed = x.Finite() || x == value.InfiniteTimestamp || x == -value.InfiniteTimestamp
		if t.Is("timestamptz") {
			v = value.TimestampTZ(x)
		}
	case value.Numeric:
		followed = x.Manageable()
	case value.Interval:
		followed = x.Manageable()
	case value.Text:
		followed = len(x) <= mostBytes
	case value.Bytes:
		followed = len(x) <= mostBytes
	case value.JSONText:
		followed = len(x.Text) <= mostBytes
	case value.JSONB:
		followed = room(x, mostItems) >= 0
	case value.Array:
		followed = len(x.Items) <= mostItems
	}
	if !followed {
		return nil, errUnknown
	}
	return v, nil
}

// room returns what is left of a budget after one is taken for each part of a document. It stops below zero.
func room(j value.JSONB, budget int) int {
	budget--
	for i := 0; i < len(j.Items) && budget >= 0; i++ {
		budget = room(j.Items[i], budget)
	}
	return budget
}

// The arguments, by their sorts. None may be NULL.

func (c call) int(i int) int64               { return int64(c.args[i].(value.Int)) }
func (c call) numeric(i int) value.Numeric   { return c.args[i].(value.Numeric) }
func (c call) float(i int) float64           { return floatOf(c.args[i]) }
func (c call) text(i int) string             { return string(c.args[i].(value.Text)) }
func (c call) interval(i int) value.Interval { return c.args[i].(value.Interval) }
func (c call) array(i int) value.Array       { return c.args[i].(value.Array) }
func (c call) jsonb(i int) value.JSONB       { return c.args[i].(value.JSONB) }
func (c call) moment(i int) value.Timestamp  { return momentOf(c.args[i]) }

func floatOf(v value.Value) float64 {
	if r, ok := v.(value.Real); ok {
		return float64(r)
	}
	return float64(v.(value.Float))
}

// momentOf returns a date or a timestamp of either kind as a timestamp in UTC.
func momentOf(v value.Value) value.Timestamp {
	switch v := v.(type) {
	case value.Date:
		return v.Timestamp()
	case value.TimestampTZ:
		return value.Timestamp(v)
	}
	return v.(value.Timestamp)
}

// lenient has the functions that may give a value for a NULL argument, or take any number of arguments.
func (c call) lenient() (value.Value, error) {
	name := c.Func.Name
	switch name {
	case "jsonb_extract_path", "jsonb_extract_path_text", "json_extract_path", "json_extract_path_text":
		path := value.Array{Items: c.args[1:]}
		if c.Variadic {
			path = c.array(1)
		}
		return followPath(c.args[0], path, strings.HasSuffix(name, "_text"))
	}
	if c.Variadic {
		return nil, errUnknown
	}
	switch name {
	case "num_nulls", "num_nonnulls":
		count := 0
		for _, arg := range c.args {
			if (arg == nil) == (name == "num_nulls") {
				count++
			}
		}
		return value.Int(count), nil
	case "concat":
		return join(c.args, "")
	case "concat_ws":
		if c.args[0] == nil {
			return nil, nil
		}
		return join(c.args[1:], c.text(0))
	case "format":
		return c.format()
	case "quote_nullable":
		return c.quoteNullable()
	case "to_json", "to_jsonb", "row_to_json", "array_to_json",
		"json_build_array", "jsonb_build_array", "json_build_object", "jsonb_build_object":
		return c.buildDocument()
	case "int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange":
		return c.buildRange()
	}
	return c.lenientArrays()
}
