package value

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Interval is an interval. Its parts are kept apart, though for comparison a month is 30 days and a day 24 hours.
type Interval struct{ Months, Days, Micros int64 }

// Manageable reports whether each part is within some ten thousand years, so that sums of parts cannot overflow.
func (i Interval) Manageable() bool {
	const years = 10_000
	within := func(n, limit int64) bool { return -limit <= n && n <= limit }
	return within(i.Months, 12*years) && within(i.Days, 366*years) && within(i.Micros, 366*years*Day)
}

// span returns the length by which intervals are compared.
func (i Interval) span() int64 { return (30*i.Months+i.Days)*Day + i.Micros }

// Add returns i + j.
func (i Interval) Add(j Interval) Interval {
	return Interval{i.Months + j.Months, i.Days + j.Days, i.Micros + j.Micros}
}

// Neg returns -i.
func (i Interval) Neg() Interval { return Interval{-i.Months, -i.Days, -i.Micros} }

func (i Interval) String() string {
	var words []string
	plus := "" // a positive part has a sign if it follows a negative one
	add := func(n int64, unit string) {
		if n != 1 {
			unit += "s"
		}
		if n > 0 {
			words, plus = append(words, plus+strconv.FormatInt(n, 10), unit), ""
		} else if n < 0 {
			words, plus = append(words, strconv.FormatInt(n, 10), unit), "+"
		}
	}
	add(i.Months/12, "year")
	add(i.Months%12, "mon")
	add(i.Days, "day")
	if i.Micros < 0 {
		words = append(words, "-"+Time(-i.Micros).String())
	} else if i.Micros > 0 || len(words) == 0 {
		words = append(words, plus+Time(i.Micros).String())
	}
	return strings.Join(words, " ")
}

// intervalPart matches a number with its unit, or a clock.
var intervalPart = regexp.MustCompile(`^(?:([+-]?\d{1,7}(?:\.\d{1,6})?) *([a-z]+)|([+-]?\d+:[\d:.]+)$)(?: +|$)`)

// parseInterval reads forms such as "1 year 2 days 03:00". The modifiers give a bare number its unit.
func parseInterval(text string, modifiers []int) (Value, error) {
	rest := lowerASCII(trimSpace(text))
	unsigned, _ := cutSign(rest)
	if allDigits(unsigned) && (len(modifiers) > 0 || rest == "0") {
		rest += " " + lastField(modifiers)
	} else if len(modifiers) > 0 && modifiers[0] != allFields && strings.Count(rest, ":") == 1 {
		return nil, unknownForm("interval", text) // the fields may make it minutes and seconds
	}
	rest, ago := strings.CutSuffix(rest, " ago")
	var sum Interval
	var units []string
	for rest != "" || units == nil {
		m := intervalPart.FindStringSubmatch(rest)
		if m == nil {
			return nil, unknownForm("interval", text)
		}
		part, used, ok := intervalOf(m[1], Unit(m[2]), m[3])
		repeated := slices.ContainsFunc(used, func(unit string) bool { return slices.Contains(units, unit) })
		if !ok || repeated || !part.Manageable() {
			return nil, unknownForm("interval", text)
		}
		sum, units, rest = sum.Add(part), append(units, used...), rest[len(m[0]):]
	}
	if ago {
		sum = sum.Neg()
	}
	if !sum.Manageable() {
		return nil, unknownForm("interval", text)
	}
	return sum, nil
}

// intervalOf returns one part of an interval, and the units that no other part may then have.
func intervalOf(amount, unit, clock string) (part Interval, used []string, ok bool) {
	timeUnits := []string{"hour", "minute", "second", "millisecond", "microsecond"}
	if clock != "" {
		unsigned, sign := cutSign(clock)
		micros, ok := parseClock(unsigned)
		return Interval{Micros: int64(sign) * int64(micros)}, timeUnits, ok
	}
	n, _ := ParseNumeric(amount)
	whole, isWhole := n.Int64()
	used = []string{unit}
	switch unit {
	case "year":
		return Interval{Months: 12 * whole}, used, isWhole
	case "month":
		return Interval{Months: whole}, used, isWhole
	case "week":
		return Interval{Days: 7 * whole}, used, isWhole
	case "day":
		return Interval{Days: whole}, used, isWhole
	}
	if unit == "second" && n.Scale() > 0 {
		used = timeUnits[2:]
	}
	micros, exact := n.Mul(NewNumeric(UnitLength(unit), 0)).Int64()
	return Interval{Micros: micros}, used, exact && slices.Contains(timeUnits, unit)
}

// allFields is the first modifier of an interval type that limits no fields.
const allFields = 0x7FFF

// lastField returns the finest unit that an interval's modifiers allow. The first is a mask with a bit for each unit.
func lastField(modifiers []int) string {
	const month, day, hour, minute, second = 1 << 1, 1 << 3, 1 << 10, 1 << 11, 1 << 12
	switch {
	case len(modifiers) == 0 || modifiers[0]&second != 0:
		return "second"
	case modifiers[0]&minute != 0:
		return "minute"
	case modifiers[0]&hour != 0:
		return "hour"
	case modifiers[0]&day != 0:
		return "day"
	case modifiers[0]&month != 0:
		return "month"
	}
	return "year"
}

// limited drops what is finer than the modifiers allow.
func (i Interval) limited(modifiers []int) Interval {
	switch unit := lastField(modifiers); unit {
	case "year":
		return Interval{Months: i.Months / 12 * 12}
	case "month":
		return Interval{Months: i.Months}
	case "day":
		i.Micros = 0
	case "hour", "minute":
		i.Micros -= i.Micros % UnitLength(unit)
	}
	if len(modifiers) > 1 {
		i.Micros = roundMicros(i.Micros, modifiers[1])
	}
	return i
}
