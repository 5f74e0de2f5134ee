package value

import (
	"regexp"
	"strconv"
	"strings"
)

// Only the ISO forms are read, since no setting changes their meaning.
var (
	clockForm  = regexp.MustCompile(`^(\d{1,9}):(\d\d?)(?::(\d\d?)(?:\.(\d{1,6}))?)?$`)
	momentForm = regexp.MustCompile(
		`^(\d{4})-(\d\d?)-(\d\d?)(?:[ t](\d\d?:[\d:.]+) ?(?:z|utc|([+-])(\d\d)(?::?([0-5]\d))?)?)?$`)
)

// number reads digits that a pattern has matched. None are 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// parseClock reads hours, minutes and perhaps seconds. The hours may exceed a day.
func parseClock(text string) (Time, bool) {
	m := clockForm.FindStringSubmatch(text)
	if m == nil || number(m[2]) > 59 || number(m[3]) > 59 {
		return 0, false
	}
	seconds := (Time(number(m[1]))*60+Time(number(m[2])))*60 + Time(number(m[3]))
	return seconds*Second + Time(number((m[4] + "000000")[:6])), true
}

func parseTime(text string) (Value, error) {
	clock, ok := parseClock(trimSpace(text))
	if !ok || clock > Day {
		return nil, unknownForm("time", text)
	}
	return clock, nil
}

// parseMoment reads a date, a timestamp or a timestamptz. One with no offset is in UTC.
func parseMoment(typeName, text string) (Value, error) {
	local, offset, err := parseLocal(typeName, text)
	switch {
	case err != nil:
		return nil, err
	case typeName == "date":
		return local.Date(), nil
	case typeName == "timestamp":
		return local, nil
	case offset != 0 && !(local - offset).Finite():
		return nil, unknownForm(typeName, text)
	}
	return TimestampTZ(local - offset), nil
}

func parseLocal(typeName, text string) (local, offset Timestamp, err error) {
	lower := lowerASCII(trimSpace(text))
	switch lower {
	case "infinity":
		return InfiniteTimestamp, 0, nil
	case "-infinity":
		return -InfiniteTimestamp, 0, nil
	case "epoch":
		return 0, 0, nil
	}
	m := momentForm.FindStringSubmatch(lower)
	if m == nil {
		return 0, 0, unknownForm(typeName, text)
	}
	year, month, day := number(m[1]), number(m[2]), number(m[3])
	if year < 1 || month < 1 || month > 12 || day < 1 || day > DaysIn(year, month) {
		return 0, 0, invalidInput(typeName, text)
	}
	clock, ok := parseClock(m[4])
	if m[4] != "" && !ok || clock >= Day || number(m[6]) > 15 {
		return 0, 0, unknownForm(typeName, text)
	}
	offset = Timestamp(number(m[6]))*Hour + Timestamp(number(m[7]))*Minute
	if strings.HasPrefix(m[5], "-") {
		offset = -offset
	}
	return DateOf(year, month, day).Timestamp() + Timestamp(clock), offset, nil
}
