package value

import (
	"errors"
	"math/big"
)

// ErrDivisionByZero is the error for a division by zero.
var ErrDivisionByZero = errors.New("division by zero")

// Neg returns -n.
func (n Numeric) Neg() Numeric {
	if n.IsNaN() {
		return n
	} else if !n.Finite() {
		return infinity(-n.Sign())
	}
	digits, short := n.shortAt(n.scale)
	if short {
		return NewNumeric(-digits, n.Scale())
	}
	return BigNumeric(new(big.Int).Neg(n.Digits()), n.Scale())
}

// Add returns n + m, with the larger of their scales.
func (n Numeric) Add(m Numeric) Numeric {
	switch {
	case n.IsNaN() || m.IsNaN():
		return NaN()
	case !n.Finite() || !m.Finite():
		return infinity(max(-1, min(1, int(n.class+m.class))))
	}
	scale := max(n.scale, m.scale)
	a, shortA := n.shortAt(scale)
	b, shortB := m.shortAt(scale)
	if shortA && shortB {
		return NewNumeric(a+b, int(scale))
	}
	return BigNumeric(new(big.Int).Add(n.digitsAt(scale), m.digitsAt(scale)), int(scale))
}

// Sub returns n - m, with the larger of their scales.
func (n Numeric) Sub(m Numeric) Numeric { return n.Add(m.Neg()) }

// Mul returns n * m, with the sum of their scales.
func (n Numeric) Mul(m Numeric) Numeric {
	switch {
	case n.IsNaN() || m.IsNaN():
		return NaN()
	case !n.Finite() || !m.Finite():
		return infinity(n.Sign() * m.Sign())
	}
	a, shortA := n.shortAt(n.scale)
	b, shortB := m.shortAt(m.scale)
	if shortA && shortB {
		return NewNumeric(a*b, n.Scale()+m.Scale())
	}
	return BigNumeric(new(big.Int).Mul(n.Digits(), m.Digits()), n.Scale()+m.Scale())
}

// Div returns n / m, rounded to the scale that PostgreSQL chooses.
func (n Numeric) Div(m Numeric) (Numeric, error) {
	return n.Quotient(m, DivisionScale(n, m), HalfAway)
}

// DivisionScale returns the scale of n / m: enough for 16 significant digits, and no less than either's.
// PostgreSQL estimates the size of the quotient from the leading digits in base 10,000.
func DivisionScale(n, m Numeric) int {
	const significant, most = 16, 1000
	weightN, leadN := n.leadingGroup()
	weightM, leadM := m.leadingGroup()
	weight := weightN - weightM
	if leadN <= leadM {
		weight--
	}
	return min(most, max(significant-4*weight, n.Scale(), m.Scale()))
}

// leadingGroup returns the position and the value of the first digit of n in base 10,000.
func (n Numeric) leadingGroup() (weight, group int) {
	if n.Sign() == 0 || !n.Finite() {
		return 0, 0
	}
	digits := new(big.Int).Abs(n.Digits()).String()
	exponent := len(digits) - 1 - n.Scale()
	for _, digit := range (digits + "000")[:exponent&3+1] {
		group = 10*group + int(digit-'0')
	}
	return exponent >> 2, group
}

// Rounding says where a number goes that lies between two others.
type Rounding uint8

// The ways to round.
const (
	HalfAway Rounding = iota // to the nearer, and from halfway away from zero
	TowardZero
	Down
	Up
)

// Quotient returns n / m, rounded to a scale.
func (n Numeric) Quotient(m Numeric, scale int, rounding Rounding) (Numeric, error) {
	switch {
	case n.IsNaN() || m.IsNaN() || !n.Finite() && !m.Finite():
		return NaN(), nil
	case m.Sign() == 0:
		return Numeric{}, ErrDivisionByZero
	case !n.Finite():
		return infinity(n.Sign() * m.Sign()), nil
	case !m.Finite():
		return Numeric{}, nil
	}
	above := n.digitsAt(n.scale + m.scale + int32(max(scale, 0)))
	below := m.digitsAt(n.scale + m.scale + int32(max(-scale, 0)))
	quotient, rest := new(big.Int).QuoRem(above, below, new(big.Int))
	sign := rest.Sign() * m.Sign()
	pastHalf := rest.Lsh(rest, 1).CmpAbs(below) >= 0
	if rounding == HalfAway && pastHalf || rounding == Down && sign < 0 || rounding == Up && sign > 0 {
		quotient.Add(quotient, big.NewInt(int64(sign)))
	}
	return BigNumeric(quotient, scale), nil
}

// Round returns n with a scale, which may be negative and must lie within MaxDigits.
func (n Numeric) Round(scale int, rounding Rounding) Numeric {
	if !n.Finite() {
		return n
	} else if scale >= n.Scale() {
		return n.Add(NewNumeric(0, scale))
	}
	rounded, _ := n.Quotient(NewNumeric(1, 0), scale, rounding)
	return rounded
}

// Mod returns what is left of n after taking whole multiples of m from it. It has n's sign.
func (n Numeric) Mod(m Numeric) (Numeric, error) {
	if n.Finite() && !m.Finite() && !m.IsNaN() {
		return n, nil
	}
	times, err := n.Quotient(m, 0, TowardZero)
	return n.Sub(times.Mul(m)), err
}
