package logic

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Bucket is an expression that rounds a time down to a unit, or takes a field of it.
type Bucket struct {
	Of    plan.Expr // the time, without casts that keep it
	Unit  string    // the largest unit within which the result is fixed
	field bool      // it is extract, date_part or to_char, so its result is no time
	years bool      // it is the field year, which grows with the time
}

// BucketOf recognises date_trunc, extract, date_part, to_char and a cast to date.
func (r *Reasoner) BucketOf(e plan.Expr) (Bucket, bool) {
	e = flat.Bare(e)
	args := flat.Operands(e)
	if call, ok := e.(*plan.Call); ok && call.Func.Is("to_char") && len(args) == 2 {
		return r.textBucket(args[0], args[1])
	}
	if len(args) == 0 || !args[len(args)-1].Type().Is("date", "timestamp", "timestamptz") {
		return Bucket{}, false
	}
	of := flat.Bare(args[len(args)-1])
	if cast, ok := of.(*plan.Cast); ok && cast.Arg.Type().Is("date") { // date_trunc takes a date as a timestamptz
		of = cast.Arg
	}
	call, isCall := e.(*plan.Call)
	if _, isCast := e.(*plan.Cast); (isCast || isCall && call.Func.Is("date")) && e.Type().Is("date") {
		if inner, ok := r.BucketOf(of); ok && !inner.field && nests("day", inner.Unit) {
			return inner, true
		}
		return Bucket{Of: of, Unit: "day"}, true
	}
	if !isCall || len(args) != 2 || !call.Func.Is("date_trunc", "extract", "date_part") {
		return Bucket{}, false
	}
	name, ok := r.space.Point(args[0])
	unit := strings.TrimSuffix(strings.ToLower(name.Text), "s")
	b := Bucket{Of: of, Unit: unit, field: !call.Func.Is("date_trunc")}
	b.years = b.field && unit == "year"
	switch unit {
	case "dow", "isodow", "doy":
		b.Unit = "day"
	case "isoyear":
		b.Unit = "week"
	}
	return b, ok && nests("second", b.Unit) && !(b.field && unit == "second")
}

// textBucket recognises a format that shows only parts of a date.
func (r *Reasoner) textBucket(time, format plan.Expr) (Bucket, bool) {
	p, ok := r.space.Point(format)
	b := Bucket{Of: flat.Bare(time), Unit: "month", field: true}
	if strings.Contains(p.Text, "D") {
		b.Unit = "day"
	}
	return b, ok && time.Type().Is("timestamp", "timestamptz") && strings.Trim(p.Text, "YQMonthD-/. ") == ""
}

// Starts reports whether a time that need not be a constant is always the start of a span.
func (r *Reasoner) Starts(e plan.Expr, b Bucket) bool {
	e = flat.Bare(e)
	if own, ok := r.BucketOf(e); ok {
		return own.Rounds() && b.Fixes(own)
	}
	if call, ok := e.(*plan.Call); ok && call.Func.Is("+", "-") && call.Result.Is("timestamp") {
		c := r.space.Fold(call.Args[1])
		if c == nil || c.Null {
			return false
		}
		v, _ := value.Parse(c.Result, c.Text)
		by, ok := v.(value.Interval)
		fits := nests(b.Unit, "day") || by.Days == 0 && b.Unit == "month"
		return ok && by.Micros == 0 && fits && r.Starts(call.Args[0], b)
	}
	return e.Type().Is("date") && b.Rounds() && nests(b.Unit, "day")
}

// Rounds reports whether the result is a time.
func (b Bucket) Rounds() bool { return !b.field }

// nests reports whether each span of one unit lies within a span of another.
func nests(fine, coarse string) bool {
	units := []string{"second", "minute", "hour", "day", "month", "quarter", "year", "decade"}
	f, c := slices.Index(units, fine), slices.Index(units, coarse)
	switch coarse {
	case "week":
		return fine == coarse || nests(fine, "day")
	case "century", "millennium":
		return fine == coarse || nests(fine, "year")
	}
	return f >= 0 && f <= c
}

// grows reports whether the result never falls as the time grows, in a way that start knows.
func (b Bucket) grows() bool {
	return (!b.field || b.years) && (b.Unit == "week" || nests(b.Unit, "year"))
}

// start returns the start of the span that holds a time, or of the next one.
func (b Bucket) start(seconds float64, next int) float64 {
	t := time.Unix(int64(math.Floor(seconds)), 0).UTC()
	year, month, day := t.Date()
	var at time.Time
	switch b.Unit {
	case "year":
		at = time.Date(year+next, 1, 1, 0, 0, 0, 0, time.UTC)
	case "quarter":
		at = time.Date(year, month-(month-1)%3+time.Month(3*next), 1, 0, 0, 0, 0, time.UTC)
	case "month":
		at = time.Date(year, month+time.Month(next), 1, 0, 0, 0, 0, time.UTC)
	case "week":
		at = time.Date(year, month, day-(int(t.Weekday())+6)%7+7*next, 0, 0, 0, 0, time.UTC)
	default:
		length := map[string]float64{"second": 1, "minute": 60, "hour": 3600, "day": secondsPerDay}[b.Unit]
		return (math.Floor(seconds/length) + float64(next)) * length
	}
	return float64(at.Unix())
}

// timesOf returns the times whose results are in a set.
func (b Bucket) timesOf(results set) set {
	return results.mapCuts(func(c cut) set {
		edge := c.at.Number
		if b.years {
			const lastYear = 300000 // beyond every timestamp
			year := grid{step: 1}.below(c).cuts[0].at.Number
			edge = float64(time.Date(int(max(-lastYear, min(year, lastYear))), 1, 1, 0, 0, 0, 0, time.UTC).Unix())
		} else if c.after || b.start(edge, 0) != edge {
			edge = b.start(edge, 1)
		}
		return gridOf(b.Of.Type()).below(cut{at: flat.Point{Number: edge}})
	})
}

// Through returns a condition on the result of a bucket that holds just when a
// condition on its time does, or nil. Every bound must be on the edge of a span.
func (r *Reasoner) Through(cond plan.Expr, b Bucket, result plan.Expr, classes *flat.Classes) plan.Expr {
	subject, times, ok := r.membership(cond)
	if !ok || !b.grows() || !classes.Same(subject, b.Of) || len(times.cuts) == 0 {
		return nil
	}
	resultType := result.Type()
	if b.years {
		resultType = types.Builtin("int4")
	}
	bound := func(symbol string, c cut) plan.Expr {
		if c.after || b.start(c.at.Number, 0) != c.at.Number {
			return nil
		}
		if b.years {
			c.at.Number = float64(time.Unix(int64(c.at.Number), 0).UTC().Year())
		} else if resultType.Is("timestamptz") && !b.Of.Type().Is("timestamptz") {
			resultType = types.Builtin("date")
		}
		return flat.Operator(symbol, result, flat.Constant(c.at, resultType))
	}
	var ranges, bounds []plan.Expr
	inside := times.low
	for _, c := range times.cuts {
		if inside {
			ranges, bounds = append(ranges, flat.And(append(bounds, bound("<", c))...)), nil
		} else {
			bounds = []plan.Expr{bound(">=", c)}
		}
		inside = !inside
	}
	return flat.Or(append(ranges, bounds...)...)
}

// Fixes reports whether the result of b tells that of another bucket of the same time.
func (b Bucket) Fixes(coarse Bucket) bool { return b.Rounds() && nests(b.Unit, coarse.Unit) }
