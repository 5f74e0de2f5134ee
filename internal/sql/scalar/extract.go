package scalar

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// extract returns a field of a date, a time, a timestamp or an interval.
func extract(field string, v value.Value) (value.Numeric, error) {
	unit := cmp.Or(value.Unit(field), strings.ToLower(field))
	switch v := v.(type) {
	case value.Time:
		if unit == "epoch" {
			return value.NewNumeric(int64(v), 6), nil
		}
		return clockField(unit, int64(v))
	case value.Interval:
		return intervalField(unit, v)
	}
	t := momentOf(v)
	_, isDate := v.(value.Date)
	switch {
	case !t.Finite():
		return value.Numeric{}, errUnknown
	case unit == "epoch" && isDate:
		return whole(int64(t / value.Second)), nil
	case unit == "epoch":
		return value.NewNumeric(int64(t), 6), nil
	}
	n, known := calendarField(unit, t)
	if known {
		return whole(int64(n)), nil
	} else if isDate {
		return value.Numeric{}, errUnknown
	}
	return clockField(unit, int64(t.Clock()))
}

func clockField(unit string, micros int64) (value.Numeric, error) {
	switch unit {
	case "hour":
		return whole(micros / value.Hour), nil
	case "minute":
		return whole(micros % value.Hour / value.Minute), nil
	case "second":
		return value.NewNumeric(micros%value.Minute, 6), nil
	case "millisecond":
		return value.NewNumeric(micros%value.Minute, 3), nil
	case "microsecond":
		return whole(micros % value.Minute), nil
	}
	return value.Numeric{}, errUnknown
}

func calendarField(unit string, t value.Timestamp) (n int, known bool) {
	civil := t.Civil()
	isoYear, week := civil.ISOWeek()
	switch unit {
	case "day":
		return civil.Day(), true
	case "dow":
		return int(civil.Weekday()), true
	case "isodow":
		return (int(civil.Weekday())+6)%7 + 1, true
	case "doy":
		return civil.YearDay(), true
	case "week":
		return week, true
	case "month":
		return int(civil.Month()), true
	case "quarter":
		return (int(civil.Month()) + 2) / 3, true
	case "year":
		return civil.Year(), true
	case "isoyear":
		return isoYear, true
	case "decade":
		return civil.Year() / 10, true
	case "century":
		return (civil.Year() + 99) / 100, true
	case "millennium":
		return (civil.Year() + 999) / 1000, true
	}
	return 0, false
}

// The lengths in seconds by which an interval's epoch is counted.
const (
	daySeconds   = value.Day / value.Second
	monthSeconds = 30 * daySeconds
	yearSeconds  = 365*daySeconds + daySeconds/4
)

func intervalField(unit string, i value.Interval) (value.Numeric, error) {
	switch unit {
	case "day":
		return whole(i.Days), nil
	case "month":
		return whole(i.Months % 12), nil
	case "year":
		return whole(i.Months / 12), nil
	case "epoch":
		seconds := i.Months/12*yearSeconds + i.Months%12*monthSeconds + i.Days*daySeconds
		return value.NewNumeric(seconds*value.Second+i.Micros, 6), nil
	}
	return clockField(unit, i.Micros)
}

// datePart is extract in floats, whose rounding depends on the order of the steps.
func datePart(field string, v value.Value) (value.Value, error) {
	n, err := extract(field, v)
	if err != nil {
		return nil, err
	}
	digits := n.Digits().Int64()
	i, isInterval := v.(value.Interval)
	switch epoch := strings.EqualFold(field, "epoch"); {
	case n.Scale() == 0:
		return value.Float(digits), nil
	case epoch && isInterval:
		return value.Float(float64(i.Micros)/value.Second + float64(i.Months/12*yearSeconds) +
			float64(i.Months%12*monthSeconds) + float64(i.Days*daySeconds)), nil
	case epoch:
		return value.Float(float64(digits) / value.Second), nil
	case n.Scale() == 3:
		return value.Float(float64(digits/value.Second*1000) + float64(digits%value.Second)/1000), nil
	}
	return value.Float(float64(digits/value.Second) + float64(digits%value.Second)/value.Second), nil
}

// formatMoment is to_char, for the common patterns.
func formatMoment(t value.Timestamp, format string) (value.Value, error) {
	if !t.Finite() || format == "" || strings.Contains(format, `\`) {
		return nil, errUnknown
	}
	var result strings.Builder
	for format != "" {
		if strings.Contains(" -/:_.,", format[:1]) {
			result.WriteByte(format[0])
			format = format[1:]
			continue
		} else if format[0] == '"' {
			quoted, rest, _ := strings.Cut(format[1:], `"`)
			result.WriteString(quoted)
			format = rest
			continue
		}
		rest, unpadded := strings.CutPrefix(format, "FM")
		text, used := formatField(t, rest, unpadded)
		if used == 0 {
			return nil, errUnknown
		}
		result.WriteString(text)
		format = rest[used:]
	}
	return value.Text(result.String()), nil
}

// formatField prints the field that a format starts with, and returns the length of its pattern, or 0.
func formatField(t value.Timestamp, format string, unpadded bool) (text string, used int) {
	civil := t.Civil()
	isoYear, week := civil.ISOWeek()
	number := func(n, width int) string {
		if unpadded {
			width = 0
		}
		return fmt.Sprintf("%0*d", width, n)
	}
	month, day := civil.Month().String(), civil.Weekday().String()
	if !unpadded {
		month, day = fmt.Sprintf("%-9s", month), fmt.Sprintf("%-9s", day)
	}
	hour12 := number((civil.Hour()+11)%12+1, 2)
	for _, field := range [...]struct{ pattern, text string }{ // each comes before those that start it
		{"SSSS", ""}, {"YYYY", number(civil.Year(), 4)}, {"YYY", ""}, {"YY", number(civil.Year()%100, 2)},
		{"IYYY", number(isoYear, 4)}, {"IW", number(week, 2)}, {"Q", number(int(civil.Month()+2)/3, 1)},
		{"MM", number(int(civil.Month()), 2)}, {"DDD", number(civil.YearDay(), 3)}, {"DD", number(civil.Day(), 2)},
		{"HH24", number(civil.Hour(), 2)}, {"HH12", hour12}, {"HH", hour12}, {"MI", number(civil.Minute(), 2)},
		{"SS", number(civil.Second(), 2)}, {"AM", civil.Format("PM")}, {"PM", civil.Format("PM")},
		{"MS", civil.Format(".000")[1:]}, {"US", civil.Format(".000000")[1:]},
		{"Month", month}, {"Mon", month[:3]}, {"MONTH", strings.ToUpper(month)}, {"MON", strings.ToUpper(month[:3])},
		{"Day", day}, {"Dy", day[:3]}, {"DAY", strings.ToUpper(day)}, {"DY", strings.ToUpper(day[:3])},
		{"yyyy", number(civil.Year(), 4)}, {"mm", number(int(civil.Month()), 2)},
		{"ddd", ""}, {"dd", number(civil.Day(), 2)},
	} {
		if strings.HasPrefix(format, field.pattern) && field.text == "" {
			break
		} else if strings.HasPrefix(format, field.pattern) {
			return field.text, len(field.pattern)
		}
	}
	return "", 0
}
