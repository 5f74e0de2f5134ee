package flat

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Fold returns the constant that an expression is, or nil if it reads something or cannot be computed here.
// A literal that depends on the time zone is taken for the same constant wherever it occurs.
func (s *Space) Fold(e plan.Expr) *plan.Const {
	switch e := e.(type) {
	case *plan.Const:
		return e
	case *plan.Frozen:
		return &plan.Const{Result: e.Result, Text: e.Text}
	case *plan.Cast, *plan.Call:
		c, ok := s.folded[e]
		if !ok {
			c = s.compute(e)
			s.folded[e] = c
		}
		return c
	}
	return nil
}

func (s *Space) compute(e plan.Expr) *plan.Const {
	var args []value.Value
	for _, operand := range Operands(e) {
		c := s.Fold(operand)
		if c == nil {
			return nil
		}
		if cast, ok := e.(*plan.Cast); ok && (c.Null || cast.Volatility == plan.Stable && c.Result.Is("text")) {
			return &plan.Const{Result: cast.Result, Null: c.Null, Text: c.Text}
		}
		v, err := value.Parse(c.Result, c.Text)
		if c.Null || err != nil {
			return nil
		}
		args = append(args, v)
	}
	var result value.Value
	var err error
	if call, ok := e.(*plan.Call); !ok {
		result, err = scalar.Cast(e.(*plan.Cast), args[0])
	} else if call.Func.Volatility == plan.Immutable && !call.Func.ReturnsSet {
		result, err = scalar.Call(call, args)
	}
	if err != nil || result == nil {
		return nil
	}
	return constantOf(result, e.Type())
}

// constantName is the same for two constants that are spelled differently, or differ by a cast that Bare drops.
func constantName(c *plan.Const) string {
	if c.Null {
		return "null"
	}
	if p, ok := pointOf(c); ok && c.Result.Is("date", "timestamp", "timestamptz") {
		return "time " + strconv.FormatFloat(p.Number, 'f', -1, 64)
	}
	if v, err := value.Parse(c.Result, c.Text); err == nil && v != nil {
		return "'" + v.String()
	}
	return "'" + c.Text
}

// Point is a constant's place in the order of its type, or near enough for a guess. Times are seconds since 1970,
// labels and Booleans are counted from 0, and texts are in the order of their bytes.
type Point struct {
	Number float64
	Text   string
}

// Compare orders two points of one type.
func (p Point) Compare(q Point) int {
	return cmp.Or(cmp.Compare(p.Number, q.Number), cmp.Compare(p.Text, q.Text))
}

// Point returns the place of an expression that is a constant and not NULL.
func (s *Space) Point(e plan.Expr) (Point, bool) {
	c := s.Fold(Bare(e))
	if c == nil || c.Null {
		return Point{}, false
	}
	return pointOf(c)
}

func pointOf(c *plan.Const) (Point, bool) {
	switch t := c.Result.Plain(); {
	case t.Is("int2", "int4", "int8", "numeric", "float4", "float8"):
		n, err := strconv.ParseFloat(strings.TrimSpace(c.Text), 64)
		return Point{Number: n}, err == nil && n == n
	case t.Is("bool"):
		return Point{Number: float64(slices.Index([]string{"false", "true"}, c.Text))}, true
	case t.Kind == types.Enum:
		return Point{Number: float64(slices.Index(t.Labels, c.Text))}, true
	case t.Is("text", "varchar", "name", "uuid", "time"):
		return Point{Text: canonical(c)}, true
	case t.Is("bpchar"):
		return Point{Text: strings.TrimRight(c.Text, " ")}, true
	case t.Is("date", "timestamp", "timestamptz"):
		for _, layout := range []string{time.DateOnly, time.DateTime, time.DateTime + "-07", "2006-01-02 15:04"} {
			if at, err := time.Parse(layout, canonical(c)); err == nil {
				return Point{Number: float64(at.Unix()) + float64(at.Nanosecond())/1e9}, true
			}
		}
	}
	return Point{}, false
}

func canonical(c *plan.Const) string {
	if v, err := value.Parse(c.Result, c.Text); err == nil && v != nil {
		return v.String()
	}
	return c.Text
}

// Constant returns the constant of a type that is at a point.
func Constant(p Point, t types.Type) plan.Expr {
	c := &plan.Const{Result: t.Plain().Unmodified(), Text: p.Text}
	switch t = t.Plain(); {
	case t.Is("bool"):
		return Boolean(p.Number > 0)
	case t.Kind == types.Enum:
		if p.Number < 0 || int(p.Number) >= len(t.Labels) {
			return nil
		}
		c.Text = t.Labels[int(p.Number)]
	case t.Is("int2", "int4", "int8", "numeric", "float4", "float8"):
		c.Text = strconv.FormatFloat(p.Number, 'f', -1, 64)
	case t.Is("date", "timestamp"):
		c.Text = strings.TrimSuffix(time.Unix(int64(p.Number), 0).UTC().Format(time.DateTime), " 00:00:00")
	case t.Is("timestamptz"):
		c.Text = time.Unix(int64(p.Number), 0).UTC().Format(time.DateTime + "-07")
	}
	return c
}

// Items returns the elements of an array that is listed or is a constant.
func (s *Space) Items(e plan.Expr) ([]plan.Expr, bool) {
	if cast, ok := e.(*plan.Cast); ok && cast.Arg.Type().Plain().Kind == types.Array &&
		widens(cast.Arg.Type().Element(), cast.Result.Element()) {
		e = cast.Arg
	}
	if list, ok := e.(*plan.Array); ok {
		return list.Items, true
	}
	c := s.Fold(e)
	if c == nil || c.Null {
		return nil, false
	}
	v, _ := value.Parse(c.Result, c.Text)
	array, ok := v.(value.Array)
	if !ok {
		return nil, false
	}
	return Map(array.Items, func(item value.Value) plan.Expr { return constantOf(item, c.Result.Element()) }), true
}

func constantOf(v value.Value, t types.Type) *plan.Const {
	switch {
	case v == nil:
		return &plan.Const{Result: t, Null: true}
	case t.Is("bool"):
		return &plan.Const{Result: t, Text: strconv.FormatBool(strings.HasPrefix(v.String(), "t"))}
	}
	return &plan.Const{Result: t, Text: v.String()}
}

// Shifted recognises x + c and x - c, for an exact number x and an integer constant c. It returns x and what is added.
func (s *Space) Shifted(e plan.Expr) (x plan.Expr, by float64, ok bool) {
	call, ok := Bare(e).(*plan.Call)
	if !ok || len(call.Args) != 2 || !call.Func.Is("+", "-") || !call.Result.Is("int2", "int4", "int8", "numeric") {
		return nil, 0, false
	}
	x, c := call.Args[0], call.Args[1]
	if call.Func.Is("+") && s.Fold(x) != nil {
		x, c = c, x
	}
	p, ok := s.Point(c)
	if call.Func.Is("-") {
		p.Number = -p.Number
	}
	return x, p.Number, ok && Bare(c).Type().Is("int2", "int4") && s.Fold(x) == nil
}

// Plus returns a number with an integer added.
func Plus(e plan.Expr, by float64) plan.Expr {
	switch {
	case by > 0:
		return Operator("+", e, Constant(Point{Number: by}, types.Builtin("int4")))
	case by < 0:
		return Operator("-", e, Constant(Point{Number: -by}, types.Builtin("int4")))
	}
	return e
}
