package scalar

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Cast converts a value. It cannot tell for a cast that must check the constraints of a domain, at any depth.
func Cast(e *plan.Cast, v value.Value) (value.Value, error) {
	result, err := value.Value(nil), errUnknown
	if e.Func == nil {
		result, err = cast(v, e.Arg.Type(), e.Result, e.Assignment)
	}
	if err == errUnknown {
		return nil, value.CannotTell("the result of a cast from " + e.Arg.Type().String() + " to " + e.Result.String())
	} else if err != nil {
		return nil, err
	}
	return result, nil
}

func cast(v value.Value, from, to types.Type, assignment bool) (_ value.Value, err error) {
	switch {
	case to.Kind == types.Domain && from.Same(to):
		return v, nil
	case to.Kind == types.Domain:
		return nil, errUnknown
	case v == nil:
		return nil, nil
	}
	from = from.Plain()
	switch {
	case from.Kind == types.Array && to.Kind == types.Array:
		array := v.(value.Array)
		items, err := each(array.Items, func(_ int, item value.Value) (value.Value, error) {
			return cast(item, from.Element(), to.Element(), assignment)
		})
		return value.Array{Items: items, Unordered: array.Unordered}, err
	case from.Same(to):
	case from.Overloaded || to.Overloaded:
		return nil, errUnknown
	case to.Kind == types.Array && len(to.Modifiers) > 0: // each element is then cut as a cast does
		v, err = convert(v, from, to.Unmodified())
		if err != nil {
			return nil, err
		}
		return cast(v, to.Unmodified(), to, assignment)
	case from.Kind == types.Composite && to.Kind == types.Composite:
		return castRecord(v.(value.Record), from, to, assignment)
	default:
		v, err = convert(v, from, to)
	}
	if err == nil {
		v, err = narrow(v, to)
	}
	if err != nil || len(to.Modifiers) == 0 {
		return v, err
	}
	if text, ok := v.(value.Text); ok && !assignment {
		v = value.Text(characters(string(text), 0, int64(to.Modifiers[0])))
	}
	return value.Store(to, v)
}

// each maps a list, and stops at the first error.
func each[A, B any](items []A, f func(int, A) (B, error)) (results []B, err error) {
	results = make([]B, len(items))
	for i, item := range items {
		results[i], err = f(i, item)
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

func castRecord(record value.Record, from, to types.Type, assignment bool) (value.Value, error) {
	if to.Name == "" && len(to.Fields) == 0 {
		return record, nil
	} else if len(from.Fields) != len(record) || len(to.Fields) != len(record) || to.Uncertain {
		return nil, errUnknown
	}
	fields, err := each(record, func(i int, field value.Value) (value.Value, error) {
		return cast(field, from.Fields[i].Type, to.Fields[i].Type, assignment)
	})
	return value.Record(fields), err
}

// convert returns a value of the target's sort.
func convert(v value.Value, from, to types.Type) (value.Value, error) {
	source, target := sortOf(from), sortOf(to)
	switch {
	case source == target && (source == "int" || source == "float" || source == "timestamp"):
		return widen(v), nil
	case target == "text" || target == "bpchar":
		return toText(v, from, to)
	case source == "text" || source == "bpchar":
		return fromText(v.String(), from, to)
	case source == "jsonb" && target != "json":
		return fromDocument(v.(value.JSONB), to)
	}
	switch source + " to " + target {
	case "int to numeric":
		return whole(int64(v.(value.Int))), nil
	case "int to float":
		if to.Is("float4") {
			return value.Real(v.(value.Int)), nil
		}
		return value.Float(v.(value.Int)), nil
	case "int to bool":
		return value.Bool(v != value.Int(0)), nil
	case "bool to int":
		if v.(value.Bool) {
			return value.Int(1), nil
		}
		return value.Int(0), nil
	case "numeric to int":
		return toInt(v.(value.Numeric))
	case "numeric to float":
		return value.Parse(to, v.String())
	case "float to int":
		rounded := math.RoundToEven(floatOf(v))
		if !(rounded >= math.MinInt64 && rounded < -math.MinInt64) {
			return nil, value.ErrOutOfRange
		}
		return value.Int(rounded), nil
	case "float to numeric":
		digits := 15
		if from.Is("float4") {
			digits = 6
		}
		return value.ParseNumeric(strconv.FormatFloat(floatOf(v), 'g', digits, 64))
	case "date to timestamp":
		return momentOf(v), nil
	case "timestamp to date":
		return momentOf(v).Date(), nil
	case "timestamp to time":
		if !momentOf(v).Finite() {
			return nil, nil
		}
		return momentOf(v).Clock(), nil
	case "time to interval":
		return value.Interval{Micros: int64(v.(value.Time))}, nil
	case "interval to time":
		return value.Timestamp(v.(value.Interval).Micros).Clock(), nil
	case "json to jsonb":
		return v.(value.JSONText).Tree, nil
	case "jsonb to json":
		return jsonTextOf(v.(value.JSONB)), nil
	}
	return nil, errUnknown
}

// widen returns a value as the type in which its sort is computed.
func widen(v value.Value) value.Value {
	switch v := v.(type) {
	case value.Real:
		return value.Float(v)
	case value.TimestampTZ:
		return value.Timestamp(v)
	}
	return v
}

func toText(v value.Value, from, to types.Type) (value.Value, error) {
	text, err := output(v)
	switch {
	case err != nil:
		return nil, err
	case from.Is("bool") && !to.Is("name"):
		text = strconv.FormatBool(v == value.Bool(true))
	case from.Is("bpchar") && to.Is("name") && len(text) > value.MaxName:
		return nil, errUnknown
	case from.Is("bpchar"):
		text = strings.TrimRight(text, " ")
	}
	return value.Parse(to, text)
}

func fromText(text string, from, to types.Type) (value.Value, error) {
	// The fields of an interval type change how a literal is read, but not how a text is.
	if hasDomain(to) || to.Is("interval") && len(to.Modifiers) > 0 && !from.Is("unknown") {
		return nil, errUnknown
	}
	return value.Parse(to, text)
}

func hasDomain(t types.Type) bool {
	return t.Kind == types.Domain || t.Kind == types.Array && hasDomain(t.Element()) ||
		slices.ContainsFunc(t.Fields, func(f types.Field) bool { return hasDomain(f.Type) })
}

func fromDocument(j value.JSONB, to types.Type) (value.Value, error) {
	switch sort := sortOf(to); {
	case j.Kind == value.JSONNull: // an error before PostgreSQL 18
		return nil, errUnknown
	case j.Kind == value.JSONBool && sort == "bool", j.Kind == value.JSONNumber && sort == "numeric":
		return j.Scalar, nil
	case j.Kind == value.JSONNumber && (sort == "int" || sort == "float"):
		return convert(j.Scalar, types.Builtin("numeric"), to)
	}
	return nil, errors.New("cannot cast this jsonb value to type " + to.String())
}

// output returns what PostgreSQL prints for a value that is not NULL.
func output(v value.Value) (string, error) {
	if !printable(v) || !value.Settled(v) {
		return "", errUnknown
	}
	return v.String(), nil
}

// printable reports whether String gives just what PostgreSQL prints. For a float too large to
// hold every whole number, PostgreSQL sometimes prints more digits than Go does.
func printable(v value.Value) bool {
	unprintable := func(item value.Value) bool { return !printable(item) }
	switch v := v.(type) {
	case value.Literal:
		return false
	case value.Float:
		return !(math.Abs(float64(v)) > 1<<53) || math.IsInf(float64(v), 0)
	case value.Real:
		return !(math.Abs(float64(v)) > 1<<24) || math.IsInf(float64(v), 0)
	case value.Array:
		return !slices.ContainsFunc(v.Items, unprintable)
	case value.Record:
		return !slices.ContainsFunc(v, unprintable)
	}
	return true
}
