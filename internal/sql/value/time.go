package value

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// Date is a date, in days since 1970. Only the years 1 to 9999 and the infinities are followed.
type Date int32

// Time is a time without a zone, in microseconds since midnight.
type Time int64

// Timestamp is a timestamp without a zone, in microseconds since 1970. It has the same years as a Date.
type Timestamp int64

// TimestampTZ is a timestamp with a zone: the Timestamp that it is in UTC.
type TimestampTZ Timestamp

// Lengths of time, in microseconds.
const (
	Second = 1_000_000
	Minute = 60 * Second
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

// The infinite dates and timestamps. Their negations are -infinity.
const (
	InfiniteDate      Date      = math.MaxInt32
	InfiniteTimestamp Timestamp = math.MaxInt64
)

// The first and the last day of the years 1 to 9999.
const firstDate, lastDate Date = -719162, 2932896

// Finite reports whether d lies in the years 1 to 9999.
func (d Date) Finite() bool { return firstDate <= d && d <= lastDate }

// Finite reports whether t lies in the years 1 to 9999.
func (t Timestamp) Finite() bool {
	return firstDate.Timestamp() <= t && t < (lastDate+1).Timestamp()
}

// Timestamp returns the start of the day.
func (d Date) Timestamp() Timestamp {
	if d == InfiniteDate || d == -InfiniteDate {
		return Timestamp(d/InfiniteDate) * InfiniteTimestamp
	}
	return Timestamp(d) * Day
}

// Date returns the day.
func (t Timestamp) Date() Date {
	if t == InfiniteTimestamp || t == -InfiniteTimestamp {
		return Date(t/InfiniteTimestamp) * InfiniteDate
	}
	return Date((t - Timestamp(t.Clock())) / Day)
}

// Clock returns the time of day of a finite timestamp.
func (t Timestamp) Clock() Time { return Time((t%Day + Day) % Day) }

// Civil returns a finite timestamp as a time in UTC.
func (t Timestamp) Civil() time.Time { return time.UnixMicro(int64(t)).UTC() }

// DateOf returns a date. Months and days outside their ranges carry over, as in time.Date.
func DateOf(year, month, day int) Date {
	return Date(time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix() / (Day / Second))
}

// DaysIn returns the length of a month.
func DaysIn(year, month int) int { return int(DateOf(year, month+1, 1) - DateOf(year, month, 1)) }

// Unit returns the usual name of a unit of time, as date_trunc, extract and intervals read it, or else "".
func Unit(word string) string {
	switch word = lowerASCII(word); word {
	case "us", "usec", "usecs", "microsecond", "microseconds":
		return "microsecond"
	case "ms", "msec", "msecs", "millisecond", "milliseconds":
		return "millisecond"
	case "s", "sec", "secs", "second", "seconds":
		return "second"
	case "m", "min", "mins", "minute", "minutes":
		return "minute"
	case "h", "hr", "hrs", "hour", "hours":
		return "hour"
	case "d", "day", "days":
		return "day"
	case "w", "week", "weeks":
		return "week"
	case "mon", "mons", "month", "months":
		return "month"
	case "qtr", "quarter":
		return "quarter"
	case "y", "yr", "yrs", "year", "years":
		return "year"
	case "decade", "decades":
		return "decade"
	case "century", "centuries":
		return "century"
	case "millennium", "millennia":
		return "millennium"
	}
	return ""
}

// UnitLength returns the microseconds in a unit, by its usual name, if it is a day or less. Otherwise it returns 0.
func UnitLength(unit string) int64 {
	switch unit {
	case "microsecond":
		return 1
	case "millisecond":
		return 1000
	case "second":
		return Second
	case "minute":
		return Minute
	case "hour":
		return Hour
	case "day":
		return Day
	}
	return 0
}

// Truncate is date_trunc.
func (t Timestamp) Truncate(unit string) (Timestamp, error) {
	usual := Unit(unit)
	length := Time(UnitLength(usual))
	switch {
	case usual == "":
		return 0, CannotTell("date_trunc to " + unit)
	case !t.Finite():
		return t, nil
	case length > 0:
		return t - Timestamp(t.Clock()%length), nil
	}
	civil := t.Civil()
	year, month, day := civil.Year(), 1, 1
	switch usual {
	case "week":
		month, day = int(civil.Month()), civil.Day()-(int(civil.Weekday())+6)%7
	case "month":
		month = int(civil.Month())
	case "quarter":
		month = (int(civil.Month())-1)/3*3 + 1
	case "decade":
		year -= year % 10
	case "century":
		year -= (year - 1) % 100
	case "millennium":
		year -= (year - 1) % 1000
	}
	if year < 1 {
		return 0, CannotTell("a date before the year 1")
	}
	return DateOf(year, month, day).Timestamp(), nil
}

func (d Date) String() string {
	switch d {
	case InfiniteDate:
		return "infinity"
	case -InfiniteDate:
		return "-infinity"
	}
	return d.Timestamp().Civil().Format(time.DateOnly)
}

func (t Time) String() string {
	text := fmt.Sprintf("%02d:%02d:%02d", t/Hour, t%Hour/Minute, t%Minute/Second)
	if t%Second == 0 {
		return text
	}
	return text + strings.TrimRight(fmt.Sprintf(".%06d", t%Second), "0")
}

func (t Timestamp) String() string {
	if !t.Finite() {
		return t.Date().String()
	}
	return t.Date().String() + " " + t.Clock().String()
}

func (t TimestampTZ) String() string {
	if !Timestamp(t).Finite() {
		return Timestamp(t).String()
	}
	return Timestamp(t).String() + "+00"
}
