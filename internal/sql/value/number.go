package value

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Float is a double precision. Beyond the whole numbers that it holds exactly, PostgreSQL
// may print a Float or a Real with more digits than String does. Both read back the same.
type Float float64

// Real is a real.
type Real float32

// ErrOutOfRange is the error for a number that its type cannot hold.
var ErrOutOfRange = errors.New("value out of range")

func (i Int) String() string   { return strconv.FormatInt(int64(i), 10) }
func (f Float) String() string { return formatFloat(float64(f), 64, 15) }
func (r Real) String() string  { return formatFloat(float64(r), 32, 6) }

// formatFloat prints the fewest digits that read back, with an exponent if there are too many before the point.
func formatFloat(f float64, bits, plainDigits int) string {
	switch {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 0):
		return infinity(int(math.Copysign(1, f))).String()
	}
	scientific := strconv.FormatFloat(f, 'e', -1, bits)
	exponent, _ := strconv.Atoi(scientific[strings.IndexByte(scientific, 'e')+1:])
	if exponent < -4 || exponent >= plainDigits {
		return scientific
	}
	return strconv.FormatFloat(f, 'f', -1, bits)
}

// InRange reports whether an integer type can hold the number.
func (i Int) InRange(t types.Type) bool {
	switch t.Plain().Name {
	case "int2":
		return i == Int(int16(i))
	case "int4":
		return i == Int(int32(i))
	}
	return true
}

// badNumber is the error for a text that is not a decimal number. Newer servers read 1_000 and 0x10.
func badNumber(typeName, text string) error {
	if strings.ContainsAny(text, "_xXoObB(") && strings.ContainsAny(text, "0123456789(") {
		return unknownForm(typeName, text)
	}
	return invalidInput(typeName, text)
}

func parseInt(t types.Type, text string) (Value, error) {
	n, err := strconv.ParseInt(trimSpace(text), 10, 64)
	switch {
	case err != nil:
		return nil, badNumber(t.String(), text)
	case !Int(n).InRange(t):
		return nil, ErrOutOfRange
	}
	return Int(n), nil
}

func parseFloat(text string, bits int) (Value, error) {
	n, err := ParseNumeric(text)
	if err != nil { // the C library reads more than numeric does, such as -NaN
		if strings.Contains(strings.ToLower(text), "nan") {
			return nil, unknownForm("a float", text)
		}
		return nil, err
	}
	f, err := strconv.ParseFloat(trimSpace(text), bits)
	switch {
	case err != nil || f == 0 && n.Sign() != 0:
		return nil, ErrOutOfRange
	case bits == 32:
		return Real(f), nil
	}
	return Float(f), nil
}

// compareFloats puts NaN last, and equal to itself.
func compareFloats(a, b float64) int {
	switch {
	case a == b || math.IsNaN(a) && math.IsNaN(b):
		return 0
	case a < b || math.IsNaN(b):
		return -1
	}
	return 1
}
