package translate

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// extent bounds the values that an expression or a column has, those inside its arrays and rows included.
// The zero extent has none that arithmetic could get: they are all NULL, or are of a type such as text.
type extent struct {
	size float64 // at least the magnitude of each; that of a time is in days
	room float64 // the largest size that their types are sure to hold
	time bool    // some may be times, intervals or money, to which a wider operand gives no more room
}

const (
	numberRoom   = 1e30 // of numeric, and of the floating-point types that it may be converted to
	bigintRoom   = 9e18
	intervalRoom = 1e8
	dateRoom     = 2e6 // PostgreSQL's calendar starts 2.45 million days before 2001
	presentSize  = 1e5 // of the current date
)

func unbounded() extent { return extent{size: math.Inf(1), room: math.MaxInt16} }

func (e extent) isEmpty() bool { return e.room == 0 }

// with returns the extent of the values of both.
func (e extent) with(other extent) extent {
	switch {
	case e.isEmpty():
		return other
	case other.isEmpty():
		return e
	}
	return extent{max(e.size, other.size), min(e.room, other.room), e.time || other.time}
}

// extentAt returns the extent of a value of a type, given its size.
func extentAt(typ *layout.Type, size float64) extent {
	switch typ.Name {
	case "smallint":
		return extent{size: size, room: math.MaxInt16}
	case "integer":
		return extent{size: size, room: math.MaxInt32}
	case "bigint":
		return extent{size: size, room: bigintRoom}
	case "numeric", "float4", "float8":
		return extent{size: size, room: numberRoom}
	case "date", "time", "timetz", "timestamp", "timestamptz", "interval", "money":
		return extent{size: size, room: dateRoom, time: true}
	case "text", "varchar", "bpchar", "name", "citext", "public.citext", "boolean", "uuid", "json", "jsonb", "bytea", "tsvector":
		return extent{}
	}
	if typ.Enum != nil {
		return extent{}
	}
	return unbounded()
}

var (
	digitsOrWord = regexp.MustCompile(`[0-9]+|[a-z]+`)
	isoDate      = regexp.MustCompile(`^[0-9]{4}-[0-9]{2}-[0-9]{2}`)
)

// sizeOf bounds the size of a literal, whether it is read as a number, a time or an interval. Each digit after
// a point makes a number ten times as large, so that its size bounds its reciprocal too, and thereby underflow.
func sizeOf(literal string) float64 {
	literal = strings.ToLower(strings.TrimSpace(literal))
	if c, ok := layout.Builtin("numeric").Read(literal); ok {
		number, _ := strconv.ParseFloat(c.Text, 64)
		_, fraction, _ := strings.Cut(c.Text, ".")
		return max(math.Abs(number), 1) * math.Pow10(len(fraction))
	}
	if day, err := time.Parse(time.DateOnly, isoDate.FindString(literal)); err == nil && !strings.Contains(literal, "bc") {
		return 366 * (math.Abs(float64(day.Year()-2001)) + 1)
	}
	count, unit := 0.0, 1.0
	if strings.ContainsAny(literal, "-/") {
		unit = 366
	}
	for _, word := range digitsOrWord.FindAllString(literal, -1) {
		switch number, _ := strconv.ParseFloat(word, 64); {
		case word == "infinity", word == "inf", word == "nan":
			return math.Inf(1)
		case word[0] <= '9':
			count += number
		case slices.Contains(strings.Fields("now today tomorrow yesterday epoch"), word):
			count += presentSize
		case slices.Contains(strings.Fields("week mon month year"), strings.TrimSuffix(word, "s")):
			unit = max(unit, 366)
		case !slices.Contains(strings.Fields("millisecond sec second min minute hour day"), strings.TrimSuffix(word, "s")):
			unit = 366_000
		}
	}
	return max(count*unit, 1)
}
