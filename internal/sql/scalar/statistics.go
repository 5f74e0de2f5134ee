package scalar

import (
	"math"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func sum(values []value.Value) (total value.Numeric) {
	for _, v := range values {
		total = total.Add(numericOf(v))
	}
	return total
}

// floatSum is known where the order of the additions cannot matter: there is
// at most one, or the values have so few digits that even a real holds every partial sum.
func floatSum(values []value.Value, average bool) (value.Value, error) {
	const grain, mostGrains, huge = 1.0 / 16, 1 << 24, 1e30 // below huge, neither a sum nor a square overflows
	total, size, exact := math.Copysign(0, -1), 0.0, true
	for _, v := range values {
		f := floatOf(v)
		total, size, exact = total+f, size+math.Abs(f), exact && math.Mod(f, grain) == 0
	}
	if !(size < huge) || len(values) > 2 && !(exact && size/grain < mostGrains) {
		return nil, errUnknown
	} else if average {
		return value.Float((0 + total) / float64(len(values))), nil
	}
	return value.Float(total), nil
}

func intervalSum(values []value.Value, average bool) (value.Value, error) {
	const mostTerms = 500 // so that no partial sum overflows, in any order
	var total value.Interval
	for _, v := range values {
		total = total.Add(v.(value.Interval))
		if !total.Manageable() || len(values) > mostTerms {
			return nil, errUnknown
		}
	}
	if average {
		return scaleInterval(total, 1, float64(len(values)))
	}
	return total, nil
}

// spread is a variance or a standard deviation of exact numbers.
func spread(name string, values []value.Value) (value.Value, error) {
	count := whole(int64(len(values)))
	freedom := count
	if !strings.HasSuffix(name, "_pop") {
		freedom = count.Sub(whole(1))
	}
	var squares value.Numeric
	for _, v := range values {
		squares = squares.Add(numericOf(v).Mul(numericOf(v)))
	}
	total := sum(values)
	deviation := count.Mul(squares).Sub(total.Mul(total))
	switch {
	case freedom.Sign() == 0:
		return nil, nil
	case !deviation.Finite():
		return value.NaN(), nil
	case deviation.Sign() <= 0:
		return whole(0), nil
	}
	variance, err := deviation.Div(count.Mul(freedom))
	if strings.HasPrefix(name, "stddev") {
		return squareRoot(variance), err
	}
	return variance, err
}

func (g group) withinGroup() (value.Value, error) {
	if len(g.Order) != 1 {
		return nil, errUnknown
	}
	t, values := g.Order[0].Value.Type(), g.present(len(g.Args))
	switch signature(g.Func.Name, g.Args) {
	case "mode()":
		return mode(t, values)
	case "percentile_disc(float)", "percentile_cont(float)":
		if len(g.rows) == 0 && !isFraction(g.Args[0]) { // a fraction out of range is an error even then
			return nil, errUnknown
		} else if len(g.rows) == 0 || g.rows[0][0] == nil {
			return nil, nil
		}
		return percentile(t, values, floatOf(g.rows[0][0]), g.Func.Name == "percentile_cont")
	}
	return nil, errUnknown
}

// isFraction reports whether an expression is plainly a constant from 0 to 1.
func isFraction(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Cast:
		return e.Func == nil && isFraction(e.Arg)
	case *plan.Const:
		f, err := strconv.ParseFloat(e.Text, 64)
		return err == nil && 0 <= f && f <= 1
	}
	return false
}

func percentile(t types.Type, sorted []value.Value, fraction float64, continuous bool) (value.Value, error) {
	switch {
	case !(0 <= fraction && fraction <= 1):
		return nil, value.ErrOutOfRange
	case len(sorted) == 0:
		return nil, nil
	case !continuous:
		return pick(t, sorted, max(1, int(math.Ceil(fraction*float64(len(sorted)))))-1)
	}
	position := float64(fraction * float64(len(sorted)-1))
	below, err := pick(t, sorted, int(position))
	if err != nil || position == math.Floor(position) {
		return below, err
	}
	above, err := pick(t, sorted, int(position)+1)
	if err != nil || sortOf(t) != "float" {
		return nil, errUnknown
	}
	return value.Float(floatOf(below) + float64((position-math.Floor(position))*(floatOf(above)-floatOf(below)))), nil
}

// pick returns a value of a sorted list, if the sort could not have put a different one there.
func pick(t types.Type, sorted []value.Value, i int) (value.Value, error) {
	for _, v := range sorted {
		equal, err := value.Equal(t, v, sorted[i])
		if err != nil || equal && !value.Identical(v, sorted[i]) {
			return nil, errUnknown
		}
	}
	return sorted[i], nil
}

// mode returns the first of the most frequent values.
func mode(t types.Type, sorted []value.Value) (value.Value, error) {
	if len(sorted) == 0 {
		return nil, nil
	}
	best, longest, start := 0, 0, 0
	for i, v := range sorted {
		equal, err := value.Equal(t, v, sorted[start])
		if err != nil {
			return nil, err
		} else if !equal {
			start = i
		}
		if i-start+1 > longest {
			best, longest = start, i-start+1
		}
	}
	return pick(t, sorted, best)
}
