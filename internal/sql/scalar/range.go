package scalar

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/sql/value"
)

func (c call) buildRange() (value.Value, error) {
	if len(c.args) == 3 && c.args[2] == nil {
		return nil, errors.New("range constructor flags argument must not be null")
	}
	return value.NewRange(c.Result, c.args[0], c.args[1], c.textOr(2, "[)"))
}

func (c call) ranges() (value.Value, error) {
	switch c.signature {
	case "lower(range)":
		return c.span(0).Lower.At, nil
	case "upper(range)":
		return c.span(0).Upper.At, nil
	case "isempty(range)":
		return value.Bool(c.span(0).Empty), nil
	case "lower_inf(range)":
		return value.Bool(!c.span(0).Empty && c.span(0).Lower.At == nil), nil
	case "upper_inf(range)":
		return value.Bool(!c.span(0).Empty && c.span(0).Upper.At == nil), nil
	case "lower_inc(range)":
		return value.Bool(c.span(0).Lower.At != nil && !c.span(0).Lower.After), nil
	case "upper_inc(range)":
		return value.Bool(c.span(0).Upper.At != nil && c.span(0).Upper.After), nil
	case "&&(range,range)":
		return value.Bool(!intersect(c.span(0), c.span(1)).Empty), nil
	case "*(range,range)":
		if !c.Result.Is("numrange") { // there, equal bounds may differ in scale
			return intersect(c.span(0), c.span(1)), nil
		}
	case "@>(range,range)", "@>(range,int)", "@>(range,numeric)", "@>(range,date)", "@>(range,timestamp)":
		return encloses(c.span(0), c.span(1)), nil
	case "<@(range,range)", "<@(int,range)", "<@(numeric,range)", "<@(date,range)", "<@(timestamp,range)":
		return encloses(c.span(1), c.span(0)), nil
	}
	return nil, errUnknown
}

// span returns an argument that is a range, or the range that holds just the argument.
func (c call) span(i int) value.Range {
	if r, ok := c.args[i].(value.Range); ok {
		return r
	}
	return value.Range{Lower: value.Edge{At: c.args[i]}, Upper: value.Edge{At: c.args[i], After: true}}
}

func encloses(outer, inner value.Range) value.Value {
	return value.Bool(inner.Empty ||
		!outer.Empty && outer.Lower.Cmp(inner.Lower) <= 0 && inner.Upper.Cmp(outer.Upper) <= 0)
}

func intersect(a, b value.Range) value.Range {
	if a.Lower.Cmp(b.Lower) < 0 {
		a.Lower = b.Lower
	}
	if a.Upper.Cmp(b.Upper) > 0 {
		a.Upper = b.Upper
	}
	if a.Empty || b.Empty || a.Lower.Cmp(a.Upper) >= 0 {
		return value.Range{Empty: true}
	}
	return a
}
