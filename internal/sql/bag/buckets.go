package bag

import (
	"regexp"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// bucket follows date_trunc and extract. Those of a timestamptz look at its local time.
func (t *Translator) bucket(e *plan.Call, args []scalar, in *scope) (scalar, bool) {
	if !e.Func.Is("date_trunc", "extract", "date_part") || len(args) < 2 ||
		!e.Args[1].Type().Is("date", "timestamp", "timestamptz") {
		return scalar{}, false
	}
	field, truncates := strings.ToLower(t.word(e.Args[0])), e.Func.Name == "date_trunc"
	if unit := value.Unit(field); unit != "" {
		field = unit
	}
	unit, z := coarsestFor(field), utc
	if truncates && field == "second" {
		unit = logic.Second
	}
	if len(args) == 3 {
		z = zoneNamed(t.word(e.Args[2]))
	} else if e.Args[1].Type().Is("timestamptz") {
		z = t.sessionZone(in)
	}
	// The start of an hour keeps the offset of its instant, and that of a day finds its own.
	if unit == 0 || z == "" || truncates && z != utc && unit < logic.Day {
		return scalar{}, false
	}
	v := scalar{t.Truncate(unit, t.local(z, args[1].class)), t.Null}
	symbol := logic.Symbol{Name: e.Func.Name + " " + field, Strict: 1, NotNull: truncates || field == "year"}
	if !truncates && field == "year" {
		symbol.Years = t.order(e.Result, nil)
	}
	if !truncates && !e.Args[1].Type().Is("timestamptz") {
		symbol.Compute = t.computing(typesOf(e.Args[1:]), e.Result, func(values []value.Value) (value.Value, bool) {
			return computedCall(e, []value.Value{value.Text(field), values[0]})
		})
	}
	switch {
	case !truncates:
		v = t.opaque(symbol, types.Type{Def: e.Result.Def}, v.class)
	case field != unit.String():
		v = t.opaque(symbol, types.Builtin("timestamp"), v.class)
	}
	if truncates {
		v.class = t.instant(z, v.class)
	} else if e.Result.Is("numeric") {
		v.form = t.Integer(0)
	}
	return v, true
}

// datePattern matches the formats of to_char that show only the year, the quarter, the month and the day.
// No setting changes those.
var datePattern = regexp.MustCompile(`^(YYYY|Q|MM|Month|Mon|DD|[-/. ])+$`)

// dateText follows to_char with such a format.
func (t *Translator) dateText(e *plan.Call, args []scalar, in *scope) (scalar, bool) {
	if !e.Func.Is("to_char") || len(args) != 2 || !e.Args[0].Type().Is("timestamp", "timestamptz") ||
		!datePattern.MatchString(t.word(e.Args[1])) {
		return scalar{}, false
	}
	format, unit, z := t.word(e.Args[1]), logic.Month, utc
	if strings.Contains(format, "DD") {
		unit = logic.Day
	}
	if e.Args[0].Type().Is("timestamptz") {
		z = t.sessionZone(in)
	}
	return t.opaque(logic.Symbol{Name: "date as " + format, Strict: 1},
		types.Builtin("text"), t.Truncate(unit, t.local(z, args[0].class))), true
}

// keptEdge returns a unit at whose start a call's result lies, or 0. Whole months keep the start of a month, and whole
// days that of a day. It looks only at bounds that are the same for all rows.
func (t *Translator) keptEdge(e *plan.Call, args []scalar) logic.Unit {
	if !e.Func.Is("+", "-") || len(args) != 2 || !e.Result.Is("timestamp") ||
		!e.Args[0].Type().Is("date", "timestamp") || !args[0].class.Closed() {
		return 0
	}
	v, _ := t.folded(e.Args[1])
	switch by, ok := v.(value.Interval); {
	case !ok || by.Micros != 0:
	case by.Days == 0 && args[0].class.Starts(logic.Month):
		return logic.Month
	case args[0].class.Starts(logic.Day):
		return logic.Day
	}
	return 0
}

// word returns the value of a constant text, or else "".
func (t *Translator) word(e plan.Expr) string {
	v, _ := t.folded(e)
	text, _ := v.(value.Text)
	return string(text)
}

// coarsestFor returns the coarsest unit whose start has the same value of a field as any moment in it, or 0.
func coarsestFor(field string) logic.Unit {
	switch field {
	case "minute", "hour", "day", "week", "month", "quarter", "year":
		return logic.UnitNamed(field)
	case "dow", "isodow", "doy":
		return logic.Day
	case "isoyear":
		return logic.Week
	case "decade", "century", "millennium":
		return logic.Year
	}
	return 0
}
