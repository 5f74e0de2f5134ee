package scalar

import (
	"math"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) intervals() (value.Value, error) {
	switch c.signature {
	case "+(interval,interval)":
		return c.interval(0).Add(c.interval(1)), nil
	case "-(interval,interval)":
		return c.interval(0).Add(c.interval(1).Neg()), nil
	case "-(interval)":
		return c.interval(0).Neg(), nil
	case "*(interval,float)":
		return scaleInterval(c.interval(0), c.float(1), 1)
	case "*(float,interval)":
		return scaleInterval(c.interval(1), c.float(0), 1)
	case "/(interval,float)":
		if c.float(1) == 0 {
			return nil, value.ErrDivisionByZero
		}
		return scaleInterval(c.interval(0), 1, c.float(1))
	case "make_interval(int,int,int,int,int,int,float)":
		return c.makeInterval()
	}
	return nil, errUnknown
}

// scaleInterval multiplies or divides, in floats and in the steps that PostgreSQL takes: what is left of a month
// becomes days, and what is left of a day becomes seconds, each rounded to six places.
func scaleInterval(i value.Interval, times, over float64) (value.Value, error) {
	const mostUnits, mostMicros = 1e8, 1e18
	sixPlaces := func(f float64) float64 { return math.RoundToEven(f*1e6) / 1e6 }
	scaled := func(n int64) float64 { return float64(float64(n) * times / over) }
	months, days, micros := scaled(i.Months), scaled(i.Days), scaled(i.Micros)
	if !(math.Abs(months) < mostUnits && math.Abs(days) < mostUnits && math.Abs(micros) < mostMicros) {
		return nil, errUnknown
	}
	spareDays := sixPlaces((months - math.Trunc(months)) * 30)
	seconds := sixPlaces((days - math.Trunc(days) + spareDays - math.Trunc(spareDays)) * daySeconds)
	carried := math.Trunc(seconds / daySeconds)
	seconds -= float64(carried * daySeconds)
	return value.Interval{
		Months: int64(months),
		Days:   int64(days) + int64(carried) + int64(spareDays),
		Micros: int64(math.RoundToEven(micros + float64(seconds*value.Second))),
	}, nil
}

func (c call) makeInterval() (value.Value, error) {
	const most = 1_000_000 // of each unit, so that nothing overflows
	for i := range 6 {
		if c.int(i) < -most || c.int(i) > most {
			return nil, errUnknown
		}
	}
	if !(math.Abs(c.float(6)) <= most*most) {
		return nil, errUnknown
	}
	return value.Interval{
		Months: 12*c.int(0) + c.int(1),
		Days:   7*c.int(2) + c.int(3),
		Micros: c.int(4)*value.Hour + c.int(5)*value.Minute + int64(math.RoundToEven(c.float(6)*value.Second)),
	}, nil
}
