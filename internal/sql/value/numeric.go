package value

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Numeric is a numeric: a whole number over a power of ten, or an infinity, or NaN. Its zero value is 0.
// Compare two with Cmp, since 1.0 and 1.00 differ in scale.
type Numeric struct {
	small int64    // the digits, unless large is set
	large *big.Int // the digits, if they do not fit in an int64
	scale int32    // how many of them follow the point
	class numericClass
}

// numericClass sorts the special values around the finite ones.
type numericClass int8

const (
	minusInfinity numericClass = iota - 1
	finite
	plusInfinity
	notANumber
)

// MaxDigits bounds the digits on either side of the point that are followed here. It is far below
// PostgreSQL's own limits, so those are never met, and it keeps each operation quick.
const MaxDigits = 900

// NewNumeric returns digits / 10^scale. The scale must not be negative.
func NewNumeric(digits int64, scale int) Numeric { return Numeric{small: digits, scale: int32(scale)} }

// NaN returns the numeric that is not a number.
func NaN() Numeric { return Numeric{class: notANumber} }

// infinity returns the infinity with a sign, and NaN for the sign 0.
func infinity(sign int) Numeric {
	if sign == 0 {
		return NaN()
	}
	return Numeric{class: numericClass(sign)}
}

// BigNumeric returns digits / 10^scale. A negative scale gives a whole number. It keeps digits, which must not change.
func BigNumeric(digits *big.Int, scale int) Numeric {
	if scale < 0 {
		digits, scale = new(big.Int).Mul(digits, powerOfTen(-scale)), 0
	}
	if digits.IsInt64() {
		return NewNumeric(digits.Int64(), scale)
	}
	return Numeric{large: digits, scale: int32(scale)}
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

// Scale returns the number of digits after the point.
func (n Numeric) Scale() int { return int(n.scale) }

// Finite reports whether n is neither an infinity nor NaN.
func (n Numeric) Finite() bool { return n.class == finite }

// IsNaN reports whether n is NaN.
func (n Numeric) IsNaN() bool { return n.class == notANumber }

// Sign returns -1, 0 or 1. That of NaN is 1, since it sorts last.
func (n Numeric) Sign() int {
	switch {
	case !n.Finite():
		return cmp.Compare(n.class, finite)
	case n.large != nil:
		return n.large.Sign()
	}
	return cmp.Compare(n.small, 0)
}

// Digits returns a finite n times 10^Scale. The result must not be changed.
func (n Numeric) Digits() *big.Int {
	if n.large != nil {
		return n.large
	}
	return big.NewInt(n.small)
}

// digitsAt returns n times 10^scale, for a scale that is at least n's.
func (n Numeric) digitsAt(scale int32) *big.Int {
	return new(big.Int).Mul(n.Digits(), powerOfTen(int(scale-n.scale)))
}

// shortAt is digitsAt, if the result is so short that any sum or product of two fits in an int64.
func (n Numeric) shortAt(scale int32) (int64, bool) {
	digits := n.small
	for s := n.scale; s < scale && digits == int64(int32(digits)); s++ {
		digits *= 10
	}
	return digits, n.large == nil && digits == int64(int32(digits))
}

// Int64 returns n, if it is a whole number that fits.
func (n Numeric) Int64() (int64, bool) {
	n = n.Trimmed()
	return n.small, n.Finite() && n.large == nil && n.scale == 0
}

// Manageable reports whether n stays within about MaxDigits.
func (n Numeric) Manageable() bool {
	return n.scale <= MaxDigits && (n.large == nil || float64(n.large.BitLen())*math.Log10(2) <= 2*MaxDigits)
}

// Trimmed returns n without the zeros that end its fraction.
func (n Numeric) Trimmed() Numeric {
	for n.large != nil && n.scale > 0 {
		quotient, rest := new(big.Int).QuoRem(n.large, big.NewInt(10), new(big.Int))
		if rest.Sign() != 0 {
			return n
		}
		n = BigNumeric(quotient, n.Scale()-1)
	}
	for n.scale > 0 && n.small%10 == 0 {
		n.small, n.scale = n.small/10, n.scale-1
	}
	return n
}

// Cmp returns -1, 0 or 1. NaN equals itself, and is above all else.
func (n Numeric) Cmp(m Numeric) int {
	if !n.Finite() || !m.Finite() {
		return cmp.Compare(n.class, m.class)
	}
	scale := max(n.scale, m.scale)
	a, shortA := n.shortAt(scale)
	b, shortB := m.shortAt(scale)
	if shortA && shortB {
		return cmp.Compare(a, b)
	}
	return n.digitsAt(scale).Cmp(m.digitsAt(scale))
}

func (n Numeric) String() string {
	switch n.class {
	case notANumber:
		return "NaN"
	case plusInfinity:
		return "Infinity"
	case minusInfinity:
		return "-Infinity"
	}
	text := strconv.FormatInt(n.small, 10)
	if n.large != nil {
		text = n.large.String()
	}
	if n.scale == 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, n.Scale()+1-len(digits))) + digits
	point := len(digits) - n.Scale()
	return sign + digits[:point] + "." + digits[point:]
}

// ParseNumeric reads a numeric.
func ParseNumeric(text string) (Numeric, error) {
	lower := lowerASCII(trimSpace(text))
	unsigned, sign := cutSign(lower)
	switch {
	case lower == "nan":
		return NaN(), nil
	case unsigned == "inf" || unsigned == "infinity":
		return infinity(sign), nil
	}
	mantissa, exponentText, hasExponent := strings.Cut(unsigned, "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	if !allDigits(whole + fraction) {
		return Numeric{}, badNumber("numeric", text)
	}
	exponent, err := strconv.ParseInt(exponentText, 10, 16)
	scale := len(fraction) - int(exponent)
	if hasExponent && err != nil || len(whole) > MaxDigits || scale > MaxDigits || scale < -MaxDigits {
		return Numeric{}, unknownForm("numeric", text)
	}
	digits, _ := new(big.Int).SetString(whole+fraction, 10)
	if sign < 0 {
		digits.Neg(digits)
	}
	return BigNumeric(digits, scale), nil
}
