package bag

import (
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	compute "github.com/nrcprove/nrcprove/internal/sql/scalar"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// localeFree has functions of texts whose results are the same under every deterministic collation.
var localeFree = []string{"||", "=", "<>", "~~", "!~~", "length",
	"char_length", "substr", "substring", "left", "right", "btrim",
	"ltrim", "rtrim", "lpad", "rpad", "replace", "reverse", "strpos",
	"split_part", "starts_with", "->", "->>", "?", "extract", "date_part"}

// computedCall applies an immutable built-in function to values, unless its result may depend on the
// database's collation.
func computedCall(e *plan.Call, args []value.Value) (value.Value, bool) {
	f := e.Func
	if f.Origin != plan.Builtin || f.Volatility != plan.Immutable || f.Is("<", "<=", ">", ">=") {
		return nil, false
	}
	for i, arg := range e.Args {
		// Package scalar changes the case of ASCII only. There the locales differ just on the letter i.
		text, isText := args[i].(value.Text)
		cased := f.Is("lower", "upper", "~~*", "!~~*") && isText && !strings.ContainsAny(string(text), "iI")
		if arg.Type().Is("text", "varchar", "bpchar", "name") && !cased && !f.Is(localeFree...) {
			return nil, false
		}
	}
	v, err := compute.Call(e, args)
	return v, err == nil
}

// computedCast is computedCall for a cast.
func computedCast(e *plan.Cast, arg value.Value) (value.Value, bool) {
	if e.Volatility != plan.Immutable || e.Func != nil {
		return nil, false
	}
	v, err := compute.Cast(e, arg)
	return v, err == nil
}

// computing returns the Compute of a symbol whose arguments are listed as by arguments, and whose values apply gives.
func (t *Translator) computing(
	typs []types.Type, result types.Type, apply func([]value.Value) (value.Value, bool),
) func([]*logic.Term) *logic.Term {
	return func(args []*logic.Term) *logic.Term {
		values, forms := make([]value.Value, len(typs)), args[len(typs):]
		for i, typ := range typs {
			c := scalar{args[i], t.plainForm(typ)}
			if HasForms(typ) {
				c.form, forms = forms[0], forms[1:]
			}
			values[i] = t.valueOf(c, typ.Plain())
			if values[i] == nil {
				return nil
			}
		}
		v, ok := apply(values)
		if !ok || v == nil {
			return nil
		}
		return t.constantClass(result.Plain(), v)
	}
}

// valueOf returns the value of a type that is a constant, or nil.
// It guesses a spelling, and checks that this gives the constant.
func (t *Translator) valueOf(c scalar, typ types.Type) value.Value {
	text, rank, scale := c.class.Text(), c.class.Rank(), c.form.Rank()
	switch {
	case isInteger(typ), typ.Is("text", "varchar", "bool"):
	case typ.Is("numeric") && rank != nil && scale != nil && scale.Num().BitLen() < 8:
		text = rank.FloatString(int(scale.Num().Int64()))
	case typ.Is("date") && rank != nil:
		text = time.UnixMicro(rank.Num().Int64()).UTC().Format(time.DateOnly)
	case typ.Is("timestamp") && rank != nil:
		text = time.UnixMicro(rank.Num().Int64()).UTC().Format(time.DateTime)
	default:
		return nil
	}
	v, err := value.Parse(typ, text)
	if err != nil {
		return nil
	}
	if back, ok := t.constant(typ, v); !ok || back != c {
		return nil
	}
	return v
}

// wholeQuotient is the Compute of the division of integers, which rounds towards 0.
func (t *Translator) wholeQuotient(args []*logic.Term) *logic.Term {
	unfit := func(c *logic.Term) bool { return c.Rank() == nil || !c.Rank().IsInt() || c != t.Number(c.Rank()) }
	if slices.ContainsFunc(args, unfit) || args[1] == t.Integer(0) {
		return nil
	}
	return t.Number(new(big.Rat).SetInt(new(big.Int).Quo(args[0].Rank().Num(), args[1].Rank().Num())))
}
