package layout

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Sample returns value number n of the type's family, counting from 0, in canonical form.
// Different numbers give different values, which need not fit the type. It fails if the family is not known.
func (t *Type) Sample(n int) (string, bool) {
	number, day := strconv.Itoa(n+1), time.Date(2001, 1, 1+n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	clock := time.Date(2001, 1, 1, 0, 0, n+1, 0, time.UTC).Format(time.TimeOnly)
	switch strings.TrimPrefix(string(t.Family), opaque) {
	case "number":
		return sampleNumber(n), true
	case "float4", "float8", "money", "oid", "jsonb", "json":
		return number, true
	case "text", "varchar", "bpchar", "name", "tsvector", "xml", "citext", "public.citext":
		return letters(n), true
	case "date":
		return day, true
	case "time":
		return clock, true
	case "timetz":
		return clock + "+00", true
	case "timestamp":
		return day + " 00:00:00", true
	case "timestamptz":
		return day + " 00:00:00+00", true
	case "interval":
		return number + " years", true
	case "uuid":
		return fmt.Sprintf("00000000-0000-0000-0000-%012x", n+1), true
	case "bytea":
		return fmt.Sprintf(`\x%04x`, n+1), true
	case "inet", "cidr":
		return fmt.Sprintf("192.0.%d.%d/32", 2+n>>8, n&255), true
	case "macaddr":
		return fmt.Sprintf("02:00:00:00:%02x:%02x", n>>8, n&255), true
	case "bit":
		return fmt.Sprintf("%0*b", append(t.Modifiers[:len(t.Modifiers):len(t.Modifiers)], 1)[0], n), true
	case "varbit":
		return strconv.FormatInt(int64(n), 2), true
	case "int4range", "int8range", "numrange":
		return "[0," + number + ")", true
	case "daterange", "tsrange", "tstzrange":
		return "[2000-01-01," + day + ")", true
	case "point":
		return "(0," + number + ")", true
	}
	return "", false
}

// Samples is how many values Sample can give.
const Samples = 20_000

// sampleNumber gives whole numbers, and then fractions for types such as numeric(2,2).
func sampleNumber(n int) string {
	const whole = Samples / 2
	if n < whole {
		return strconv.Itoa(n + 1)
	}
	text, _ := decimal(fmt.Sprintf("0.%04d", n-whole))
	return text
}

func letters(n int) string {
	last := string(rune('a' + n%26))
	if n < 26 {
		return last
	}
	return letters(n/26-1) + last
}
