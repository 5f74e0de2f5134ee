package scalar

import (
	"cmp"
	"math"
	"math/big"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) integers() (value.Value, error) {
	switch c.signature {
	case "+(int,int)":
		return addInts(c.int(0), c.int(1))
	case "-(int,int)":
		return subtractInts(c.int(0), c.int(1))
	case "*(int,int)":
		return toInt(whole(c.int(0)).Mul(whole(c.int(1))))
	case "/(int,int)":
		if c.int(1) == 0 {
			return nil, value.ErrDivisionByZero
		} else if c.int(1) == -1 {
			return subtractInts(0, c.int(0))
		}
		return value.Int(c.int(0) / c.int(1)), nil
	case "%(int,int)", "mod(int,int)":
		if c.int(1) == 0 {
			return nil, value.ErrDivisionByZero
		}
		return value.Int(c.int(0) % c.int(1)), nil
	case "+(int)":
		return c.args[0], nil
	case "-(int)":
		return subtractInts(0, c.int(0))
	case "abs(int)", "@(int)":
		return toInt(abs(whole(c.int(0))))
	case "&(int,int)":
		return value.Int(c.int(0) & c.int(1)), nil
	case "|(int,int)":
		return value.Int(c.int(0) | c.int(1)), nil
	case "#(int,int)":
		return value.Int(c.int(0) ^ c.int(1)), nil
	case "~(int)":
		return value.Int(^c.int(0)), nil
	case "<<(int,int)", ">>(int,int)":
		return c.shift()
	}
	return nil, errUnknown
}

func addInts(a, b int64) (value.Value, error) {
	if (a+b > a) != (b > 0) {
		return nil, value.ErrOutOfRange
	}
	return value.Int(a + b), nil
}

func subtractInts(a, b int64) (value.Value, error) {
	if (a-b < a) != (b > 0) {
		return nil, value.ErrOutOfRange
	}
	return value.Int(a - b), nil
}

// shift is known where C defines it, and no bit is lost at the top.
func (c call) shift() (value.Value, error) {
	n, places := c.int(0), c.int(1)
	switch {
	case places < 0 || places > 63 || places > 31 && !c.Result.Is("int8"):
		return nil, errUnknown
	case c.Func.Name == ">>":
		return value.Int(n >> places), nil
	case n<<places>>places != n || !value.Int(n<<places).InRange(c.Result):
		return nil, errUnknown
	}
	return value.Int(n << places), nil
}

func whole(n int64) value.Numeric { return value.NewNumeric(n, 0) }

func toInt(n value.Numeric) (value.Value, error) {
	i, ok := n.Round(0, value.HalfAway).Int64()
	if !ok {
		return nil, value.ErrOutOfRange
	}
	return value.Int(i), nil
}

func abs(n value.Numeric) value.Numeric {
	if n.Sign() < 0 {
		return n.Neg()
	}
	return n
}

func (c call) numerics() (value.Value, error) {
	switch c.signature {
	case "+(numeric,numeric)":
		return c.numeric(0).Add(c.numeric(1)), nil
	case "-(numeric,numeric)":
		return c.numeric(0).Sub(c.numeric(1)), nil
	case "*(numeric,numeric)":
		return c.numeric(0).Mul(c.numeric(1)), nil
	case "/(numeric,numeric)":
		return c.numeric(0).Div(c.numeric(1))
	case "%(numeric,numeric)", "mod(numeric,numeric)":
		return c.numeric(0).Mod(c.numeric(1))
	case "div(numeric,numeric)":
		return c.numeric(0).Quotient(c.numeric(1), 0, value.TowardZero)
	case "+(numeric)":
		return c.args[0], nil
	case "-(numeric)":
		return c.numeric(0).Neg(), nil
	case "abs(numeric)", "@(numeric)":
		return abs(c.numeric(0)), nil
	case "sign(numeric)":
		if c.numeric(0).IsNaN() {
			return c.args[0], nil
		}
		return whole(int64(c.numeric(0).Sign())), nil
	case "round(numeric)", "round(numeric,int)":
		return c.round(value.HalfAway)
	case "trunc(numeric)", "trunc(numeric,int)":
		return c.round(value.TowardZero)
	case "floor(numeric)":
		return c.round(value.Down)
	case "ceil(numeric)", "ceiling(numeric)":
		return c.round(value.Up)
	case "trim_scale(numeric)":
		return c.numeric(0).Trimmed(), nil
	case "scale(numeric)":
		if !c.numeric(0).Finite() {
			return nil, nil
		}
		return value.Int(c.numeric(0).Scale()), nil
	}
	return nil, errUnknown
}

func (c call) round(rounding value.Rounding) (value.Value, error) {
	var scale int64
	if len(c.args) > 1 {
		scale = c.int(1)
	}
	if scale < -value.MaxDigits || scale > value.MaxDigits {
		return nil, errUnknown
	}
	return c.numeric(0).Round(int(scale), rounding), nil
}

// squareRoot returns the root of a finite n that is not negative, rounded to n's scale.
func squareRoot(n value.Numeric) value.Numeric {
	longer := n.Scale() + 1
	root := new(big.Int).Sqrt(n.Round(2*longer, value.HalfAway).Digits())
	return value.BigNumeric(root, longer).Round(n.Scale(), value.HalfAway)
}

// floats has the operations that IEEE 754 defines exactly. One on reals is done on doubles and then
// rounded, which gives the same.
func (c call) floats() (value.Value, error) {
	switch c.signature {
	case "+(float,float)":
		return c.checked(c.float(0)+c.float(1), true)
	case "-(float,float)":
		return c.checked(c.float(0)-c.float(1), true)
	case "*(float,float)":
		return c.checked(c.float(0)*c.float(1), c.float(0) == 0 || c.float(1) == 0)
	case "/(float,float)":
		if c.float(1) == 0 && !math.IsNaN(c.float(0)) {
			return nil, value.ErrDivisionByZero
		}
		return c.checked(c.float(0)/c.float(1), c.float(0) == 0 || math.IsInf(c.float(1), 0))
	case "+(float)":
		return c.args[0], nil
	case "-(float)":
		return value.Float(-c.float(0)), nil
	case "abs(float)", "@(float)":
		return value.Float(math.Abs(c.float(0))), nil
	case "sign(float)":
		if math.IsNaN(c.float(0)) {
			return value.Float(0), nil
		}
		return value.Float(cmp.Compare(c.float(0), 0)), nil
	case "round(float)":
		return value.Float(math.RoundToEven(c.float(0))), nil
	case "trunc(float)":
		return value.Float(math.Trunc(c.float(0))), nil
	case "floor(float)":
		return value.Float(math.Floor(c.float(0))), nil
	case "ceil(float)", "ceiling(float)":
		return value.Float(math.Ceil(c.float(0))), nil
	case "sqrt(float)", "|/(float)":
		if c.float(0) < 0 {
			return nil, value.ErrOutOfRange
		}
		return value.Float(math.Sqrt(c.float(0))), nil
	case "power(float,float)", "pow(float,float)", "^(float,float)":
		return exactPower(c.float(0), c.float(1))
	case "pi()":
		return value.Float(math.Pi), nil
	}
	return nil, errUnknown
}

// checked rejects the result of two operands if it overflowed, or underflowed to zero.
func (c call) checked(result float64, mayBeZero bool) (value.Value, error) {
	overflow := math.IsInf(result, 0) && !math.IsInf(c.float(0), 0) && !math.IsInf(c.float(1), 0)
	if overflow || result == 0 && !mayBeZero {
		return nil, value.ErrOutOfRange
	}
	return value.Float(result), nil
}

func toReal(f float64) (value.Value, error) {
	r := float32(f)
	if math.IsInf(float64(r), 0) && !math.IsInf(f, 0) || r == 0 && f != 0 {
		return nil, value.ErrOutOfRange
	}
	return value.Real(r), nil
}

// exactPower is known for a small whole exponent, where no product has to be rounded.
func exactPower(base, exponent float64) (value.Value, error) {
	const mostFactors = 64
	if exponent != math.Trunc(exponent) || exponent < 0 || exponent > mostFactors {
		return nil, errUnknown
	}
	power := 1.0
	for range int(exponent) {
		product := float64(power * base)
		if math.FMA(power, base, -product) != 0 || base != 0 && math.Abs(product) < 1e-100 {
			return nil, errUnknown
		}
		power = product
	}
	return value.Float(power), nil
}
