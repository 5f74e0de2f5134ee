package bag

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// zone names a time zone. The class of a timestamptz is its timestamp in UTC, so there it converts to itself, and all
// the laws of buckets hold. In any other zone a local time may be skipped or repeated, so the two conversions are
// unknown functions, and neither undoes the other.
type zone string

const utc zone = "utc"

// zoneNamed returns a zone, or "" for a name that may mean one thing in SET and another in AT TIME ZONE, as CET does.
func zoneNamed(name string) zone {
	switch name = strings.ToLower(name); {
	case slices.Contains([]string{"utc", "gmt", "etc/utc", "etc/gmt"}, name):
		return utc
	case strings.Contains(name, "/"):
		return zone(name)
	}
	return ""
}

// sessionZone returns the zone that is set when a part of a plan is computed.
func (t *Translator) sessionZone(in *scope) zone {
	given := t.options.TimeZone
	switch {
	case given == "":
		return zone("the zone" + in.at(plan.Stable, ""))
	case zoneNamed(given) == "":
		return "the given zone"
	}
	return zoneNamed(given)
}

// local returns the timestamp that a clock in a zone shows at an instant.
func (t *Translator) local(z zone, instant *logic.Term) *logic.Term {
	return t.converted("local time in ", z, instant)
}

// instant returns the timestamptz that PostgreSQL takes a date or a timestamp in a zone to be.
func (t *Translator) instant(z zone, local *logic.Term) *logic.Term {
	return t.converted("instant in ", z, local)
}

func (t *Translator) converted(how string, z zone, moment *logic.Term) *logic.Term {
	if z == utc {
		return moment
	}
	return t.Apply(t.Symbol(logic.Symbol{Name: how + string(z), Strict: 1, NotNull: true}), moment)
}

// atZone follows AT TIME ZONE.
func (t *Translator) atZone(e *plan.Call, args []scalar, _ *scope) (scalar, bool) {
	if !e.Func.Is("timezone") || len(args) != 2 || !e.Args[1].Type().Is("timestamp", "timestamptz") {
		return scalar{}, false
	}
	z := zoneNamed(t.word(e.Args[0]))
	if z == "" {
		return scalar{}, false
	}
	if e.Result.Is("timestamp") {
		return scalar{t.local(z, args[1].class), t.Null}, true
	}
	return scalar{t.instant(z, args[1].class), t.Null}, true
}

// zoneCast follows the casts between timestamptz and date or timestamp.
// In UTC it also reads a literal that has no offset.
func (t *Translator) zoneCast(e *plan.Cast, v scalar, in *scope) (scalar, bool) {
	from, to, z := e.Arg.Type(), e.Result.Plain(), t.sessionZone(in)
	switch {
	case to.Modifiers != nil:
	case from.Is("timestamptz") && to.Is("timestamp"):
		return scalar{t.local(z, v.class), t.Null}, true
	case from.Is("timestamptz") && to.Is("date"):
		return scalar{t.Truncate(logic.Day, t.local(z, v.class)), t.Null}, true
	case from.Is("date", "timestamp") && to.Is("timestamptz"):
		return scalar{t.instant(z, v.class), t.Null}, true
	case to.Is("timestamptz") && z == utc:
		if at, err := value.Parse(types.Builtin("timestamptz"), t.word(e.Arg)); err == nil {
			return t.constant(to, at)
		}
	}
	return scalar{}, false
}

// operands returns the two sides of a comparison. Beside a timestamptz, a date or a timestamp becomes one.
func (t *Translator) operands(e *plan.Call, in *scope) (a, b scalar) {
	args := t.exprs(e.Args, in)
	for i, arg := range e.Args {
		if arg.Type().Is("date", "timestamp") && e.Args[1-i].Type().Is("timestamptz") {
			args[i].class = t.instant(t.sessionZone(in), args[i].class)
		}
	}
	return args[0], args[1]
}
