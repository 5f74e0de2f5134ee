package scalar

import (
	"errors"
	"math"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

var errFieldRange = errors.New("date or time field out of range")

func (c call) times() (value.Value, error) {
	switch c.signature {
	case "+(date,int)":
		return addDays(c.args[0].(value.Date), c.int(1))
	case "+(int,date)":
		return addDays(c.args[1].(value.Date), c.int(0))
	case "-(date,int)":
		return addDays(c.args[0].(value.Date), -c.int(1))
	case "-(date,date)", "-(timestamp,timestamp)":
		return c.difference()
	case "+(date,interval)", "+(timestamp,interval)":
		return addInterval(c.moment(0), c.interval(1))
	case "+(interval,date)", "+(interval,timestamp)":
		return addInterval(c.moment(1), c.interval(0))
	case "-(date,interval)", "-(timestamp,interval)":
		return addInterval(c.moment(0), c.interval(1).Neg())
	case "+(date,time)":
		return addInterval(c.moment(0), value.Interval{Micros: c.clock(1)})
	case "+(time,date)":
		return addInterval(c.moment(1), value.Interval{Micros: c.clock(0)})
	case "+(time,interval)":
		return value.Timestamp(c.clock(0) + c.interval(1).Micros).Clock(), nil
	case "-(time,interval)":
		return value.Timestamp(c.clock(0) - c.interval(1).Micros).Clock(), nil
	case "-(time,time)":
		return value.Interval{Micros: c.clock(0) - c.clock(1)}, nil
	case "date_trunc(text,timestamp)", "date_trunc(text,timestamp,text)":
		if !isUTC(c.textOr(2, "UTC")) {
			return nil, errUnknown
		}
		return c.moment(1).Truncate(c.text(0))
	case "timezone(text,timestamp)":
		if !isUTC(c.text(0)) {
			return nil, errUnknown
		}
		return c.moment(1), nil
	case "date_bin(interval,timestamp,timestamp)":
		return bin(c.interval(0), c.moment(1), c.moment(2))
	case "overlaps(timestamp,timestamp,timestamp,timestamp)":
		a, b, x, y := c.moment(0), c.moment(1), c.moment(2), c.moment(3)
		return value.Bool(min(a, b) == min(x, y) || max(min(a, b), min(x, y)) < min(max(a, b), max(x, y))), nil
	case "isfinite(date)", "isfinite(timestamp)":
		return value.Bool(c.moment(0).Finite()), nil
	case "age(timestamp,timestamp)":
		return age(c.moment(0), c.moment(1))
	case "make_date(int,int,int)":
		return c.makeDate()
	case "make_timestamp(int,int,int,int,int,float)", "make_timestamptz(int,int,int,int,int,float)":
		return c.makeTimestamp()
	case "to_timestamp(float)":
		seconds := c.float(0)
		if seconds != math.Trunc(seconds) || math.Abs(seconds) > 1e10 { // beyond that, the microseconds are rounded
			return nil, errUnknown
		}
		return value.Timestamp(seconds) * value.Second, nil
	case "to_char(timestamp,text)":
		return formatMoment(c.moment(0), c.text(1))
	case "extract(text,timestamp)", "extract(text,date)", "extract(text,time)", "extract(text,interval)":
		return extract(c.text(0), c.args[1])
	case "date_part(text,timestamp)", "date_part(text,time)", "date_part(text,interval)":
		return datePart(c.text(0), c.args[1])
	case "date_part(text,date)":
		return datePart(c.text(0), c.moment(1))
	}
	return nil, errUnknown
}

func (c call) clock(i int) int64 { return int64(c.args[i].(value.Time)) }

func isUTC(zone string) bool {
	zone = strings.ToLower(zone)
	return zone == "utc" || zone == "etc/utc" || zone == "gmt"
}

func addDays(d value.Date, days int64) (value.Value, error) {
	if !d.Finite() {
		return d, nil
	}
	sum := int64(d) + days
	if sum != int64(value.Date(sum)) || !value.Date(sum).Finite() {
		return nil, errUnknown
	}
	return value.Date(sum), nil
}

func (c call) difference() (value.Value, error) {
	if !c.moment(0).Finite() || !c.moment(1).Finite() {
		return nil, errUnknown
	}
	micros := int64(c.moment(0) - c.moment(1))
	if c.Result.Is("int4") {
		return value.Int(micros / value.Day), nil
	}
	return value.Interval{Days: micros / value.Day, Micros: micros % value.Day}, nil
}

// addInterval adds the months, stopping at a month's last day, then the days, and then the rest.
func addInterval(t value.Timestamp, i value.Interval) (value.Timestamp, error) {
	if !t.Finite() {
		return t, nil
	}
	if i.Months != 0 {
		civil := t.Civil()
		year, month := civil.Year(), int(civil.Month())+int(i.Months)
		day := min(civil.Day(), value.DaysIn(year, month))
		t = value.DateOf(year, month, day).Timestamp() + value.Timestamp(t.Clock())
	}
	afterDays := t + value.Timestamp(i.Days)*value.Day
	sum := afterDays + value.Timestamp(i.Micros)
	if !t.Finite() || !afterDays.Finite() || !sum.Finite() {
		return 0, errUnknown
	}
	return sum, nil
}

func bin(stride value.Interval, t, origin value.Timestamp) (value.Value, error) {
	width := value.Timestamp(stride.Days*value.Day + stride.Micros)
	// Versions differ on a time before the origin.
	if stride.Months != 0 || width <= 0 || !t.Finite() || !origin.Finite() || t < origin {
		return nil, errUnknown
	}
	return t - (t-origin)%width, nil
}

// age subtracts field by field. It borrows the days of the earlier moment's month.
func age(a, b value.Timestamp) (value.Interval, error) {
	if !a.Finite() || !b.Finite() {
		return value.Interval{}, errUnknown
	} else if a < b {
		i, err := age(b, a)
		return i.Neg(), err
	}
	later, earlier := a.Civil(), b.Civil()
	i := value.Interval{
		Months: int64(12*(later.Year()-earlier.Year()) + int(later.Month()-earlier.Month())),
		Days:   int64(later.Day() - earlier.Day()),
		Micros: int64(a.Clock() - b.Clock()),
	}
	if i.Micros < 0 {
		i.Days, i.Micros = i.Days-1, i.Micros+value.Day
	}
	if i.Days < 0 {
		i.Months, i.Days = i.Months-1, i.Days+int64(value.DaysIn(earlier.Year(), int(earlier.Month())))
	}
	return i, nil
}

func (c call) makeDate() (value.Date, error) {
	year, month, day := int(c.int(0)), int(c.int(1)), int(c.int(2))
	if year < 0 || year > 9999 {
		return 0, errUnknown
	} else if year == 0 || month < 1 || month > 12 || day < 1 || day > value.DaysIn(year, month) {
		return 0, errFieldRange
	}
	return value.DateOf(year, month, day), nil
}

func (c call) makeTimestamp() (value.Value, error) {
	date, err := c.makeDate()
	hour, minute, second := c.int(3), c.int(4), c.float(5)
	if err != nil {
		return nil, err
	} else if hour < 0 || hour > 23 || minute < 0 || minute > 59 || !(second >= 0 && second < 60) {
		return nil, errUnknown
	}
	clock := hour*value.Hour + minute*value.Minute + int64(math.RoundToEven(second*value.Second))
	return date.Timestamp() + value.Timestamp(clock), nil
}
