package scalar

import (
	"errors"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Rows applies a function that returns a set. Where it has several columns, each row is a Record. The
// rows are in PostgreSQL's order, unless an argument has an array whose order is not known: see RowsOrdered.
func Rows(e *plan.Call, args []value.Value) ([]value.Value, error) {
	if e.Func.Origin != plan.Builtin || e.Variadic {
		return nil, named(errUnknown, e.Func)
	} else if skipped(e, args) {
		return nil, nil
	}
	rows, err := call{e, args, signature(e.Func.Name, e.Args)}.rows()
	if err != nil {
		return nil, named(err, e.Func)
	}
	return rows, nil
}

// RowsOrdered reports whether the order of the rows is known, for a call on these arguments. If it is not,
// neither is it known which row has which ordinality, or stands beside which row of another call.
func RowsOrdered(args []value.Value) bool {
	return !slices.ContainsFunc(args, func(arg value.Value) bool {
		switch arg := arg.(type) {
		case value.Array:
			return !arg.OrderKnown()
		case value.JSONB:
			return !arg.OrderKnown()
		}
		return false
	})
}

func (c call) rows() ([]value.Value, error) {
	switch c.signature {
	case "string_to_table(text,text)", "string_to_table(text,text,text)":
		if c.args[0] == nil {
			return nil, nil
		}
		return c.split()
	case "jsonb_to_recordset(jsonb)", "json_to_recordset(json)":
		return c.recordSet()
	}
	if slices.Contains(c.args, nil) {
		return nil, errUnknown
	}
	switch c.signature {
	case "unnest(array)":
		return slices.Clone(c.array(0).Items), nil
	case "generate_subscripts(array,int)":
		if c.int(1) != 1 {
			return nil, nil
		}
		return each(c.array(0).Items, func(i int, _ value.Value) (value.Value, error) { return value.Int(i + 1), nil })
	case "generate_series(int,int)", "generate_series(int,int,int)",
		"generate_series(numeric,numeric)", "generate_series(numeric,numeric,numeric)":
		return c.numberSeries()
	case "generate_series(timestamp,timestamp,interval)":
		return c.timeSeries()
	case "regexp_split_to_table(text,text)", "regexp_split_to_table(text,text,text)":
		return c.splitAtMatches()
	case "regexp_matches(text,text)", "regexp_matches(text,text,text)":
		return c.captures(global(c.textOr(2, "")))
	case "jsonb_array_elements(jsonb)", "jsonb_array_elements_text(jsonb)",
		"json_array_elements(json)", "json_array_elements_text(json)":
		return c.documentRows(value.JSONArray)
	case "jsonb_each(jsonb)", "jsonb_each_text(jsonb)", "jsonb_object_keys(jsonb)",
		"json_each(json)", "json_each_text(json)", "json_object_keys(json)":
		return c.documentRows(value.JSONObject)
	}
	return nil, errUnknown
}

var errZeroStep = errors.New("step size cannot equal zero")

func (c call) numberSeries() (rows []value.Value, err error) {
	numbers := [3]value.Numeric{2: whole(1)} // the start, the end and the step
	for i, arg := range c.args {
		numbers[i] = numericOf(arg)
		if !numbers[i].Finite() {
			return nil, value.ErrOutOfRange
		}
	}
	end, step := numbers[1], numbers[2]
	if step.Sign() == 0 {
		return nil, errZeroStep
	}
	for n := numbers[0]; n.Cmp(end) != step.Sign(); n = n.Add(step) {
		row := value.Value(n)
		if sortOf(c.Result) == "int" {
			row, _ = toInt(n)
		}
		rows = append(rows, row)
		if len(rows) > mostItems {
			return nil, errUnknown
		}
	}
	return rows, nil
}

// numericOf returns an integer or a numeric as a numeric.
func numericOf(v value.Value) value.Numeric {
	if i, ok := v.(value.Int); ok {
		return whole(int64(i))
	}
	return v.(value.Numeric)
}

func (c call) timeSeries() (rows []value.Value, err error) {
	t, end := c.moment(0), c.moment(1)
	direction, _ := value.Compare(c.Args[2].Type(), c.interval(2), value.Interval{})
	if direction == 0 {
		return nil, errZeroStep
	}
	for direction > 0 && t <= end || direction < 0 && t >= end {
		row, _ := narrow(t, c.Result)
		rows = append(rows, row)
		t, err = addInterval(t, c.interval(2))
		if err != nil || len(rows) > mostItems {
			return nil, errUnknown
		}
	}
	return rows, nil
}

// documentRows gives a row for each element of an array, or each member of an object.
func (c call) documentRows(kind value.JSONKind) ([]value.Value, error) {
	if treeOf(c.args[0]).Kind != kind {
		return nil, errJSONKind
	}
	keys, items, err := children(c.args[0])
	if err != nil {
		return nil, err
	}
	return each(items, func(i int, item value.Value) (_ value.Value, err error) {
		if strings.HasSuffix(c.Func.Name, "_keys") {
			return value.Text(keys[i]), nil
		} else if strings.HasSuffix(c.Func.Name, "_text") {
			item, err = unquoted(item)
		}
		if kind == value.JSONObject {
			return value.Record{value.Text(keys[i]), item}, err
		}
		return item, err
	})
}

// recordSet reads an array of objects as rows, whose columns are the fields of the call's type.
func (c call) recordSet() ([]value.Value, error) {
	fields := c.Result.Plain().Fields
	if c.args[0] == nil {
		return nil, nil
	} else if len(fields) == 0 || hasDomain(c.Result) {
		return nil, errUnknown
	}
	objects, err := c.documentRows(value.JSONArray)
	if err != nil {
		return nil, err
	}
	return each(objects, func(_ int, object value.Value) (value.Value, error) {
		if treeOf(object).Kind != value.JSONObject {
			return nil, errJSONKind
		}
		record, err := each(fields, func(_ int, field types.Field) (value.Value, error) {
			return readField(object, field)
		})
		return value.Record(record), err
	})
}

func readField(object value.Value, field types.Field) (value.Value, error) {
	member, err := step(object, value.Text(field.Name))
	_, isText := object.(value.JSONText)
	switch sort := sortOf(field.Type); {
	case err != nil || member == nil || treeOf(member).Kind == value.JSONNull:
		return nil, err
	case sort == "jsonb":
		return treeOf(member), nil
	case sort == "array" || sort == "record" || sort == "json" && isText:
		return nil, errUnknown
	case sort == "json":
		return jsonTextOf(treeOf(member)), nil
	}
	text, err := unquoted(member)
	if err != nil {
		return nil, err
	}
	v, err := value.Parse(field.Type, text.String())
	if err != nil {
		return nil, err
	}
	return value.Store(field.Type, v)
}
