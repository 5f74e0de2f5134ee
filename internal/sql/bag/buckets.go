package bag

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// bucket follows date_trunc and extract, on a date or a timestamp.
func (t *Translator) bucket(e *plan.Call, args []scalar, _ *scope) (scalar, bool) {
	if !e.Func.Is("date_trunc", "extract", "date_part") || len(args) != 2 || !e.Args[1].Type().Is("date", "timestamp") {
		return scalar{}, false
	}
	word, _ := t.folded(e.Args[0])
	text, _ := word.(value.Text)
	field := strings.ToLower(string(text))
	if unit := value.Unit(field); unit != "" {
		field = unit
	}
	if e.Func.Name == "date_trunc" {
		if unit := logic.UnitNamed(field); unit != 0 {
			return scalar{t.Truncate(unit, args[1].class), t.Null}, true
		}
	}
	unit := coarsestFor(field)
	if unit == 0 {
		return scalar{}, false
	}
	symbol := logic.Symbol{Name: e.Func.Name + " " + field, Strict: 1, NotNull: e.Func.Name == "date_trunc"}
	v := t.opaque(symbol, types.Type{Def: e.Result.Def}, t.Truncate(unit, args[1].class))
	if e.Result.Is("numeric") {
		v.form = t.Integer(0)
	}
	return v, true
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
