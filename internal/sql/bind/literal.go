package bind

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func (b *Binder) constant(c *parse.Const) plan.Expr {
	switch {
	case c.Ival != nil:
		return &plan.Const{Result: types.Builtin("int4"), Text: strconv.Itoa(c.Ival.Ival)}
	case c.Fval != nil:
		return b.number(c.Fval.Fval, c.Location)
	case c.Sval != nil:
		return &plan.Const{Result: unknown(), Text: c.Sval.Sval}
	case c.Boolval != nil:
		return &plan.Const{Result: types.Builtin("bool"), Text: strconv.FormatBool(c.Boolval.Boolval)}
	case c.Bsval != nil:
		bits := &plan.Const{Result: unknown(), Text: c.Bsval.Bsval}
		return b.coerce(bits, types.Builtin("bit"), plan.Implicitly, c.Location)
	}
	return null()
}

// number gives a numeral the narrowest of integer, bigint and numeric that holds it.
func (b *Binder) number(text string, at int) plan.Expr {
	text = strings.ReplaceAll(text, "_", "")
	base := 10
	if strings.ContainsAny(text, "xXoObB") {
		base = 0
	}
	n, err := strconv.ParseInt(text, base, 64)
	switch {
	case err != nil:
		return b.coerce(&plan.Const{Result: unknown(), Text: text}, types.Builtin("numeric"), plan.Implicitly, at)
	case n == int64(int32(n)):
		return &plan.Const{Result: types.Builtin("int4"), Text: strconv.FormatInt(n, 10)}
	}
	return &plan.Const{Result: types.Builtin("int8"), Text: strconv.FormatInt(n, 10)}
}

func null() *plan.Const { return &plan.Const{Result: unknown(), Null: true} }

// parameter is a parameter and its first mention.
type parameter struct {
	*plan.Param
	at int
}

func (b *Binder) param(number, at int) *plan.Param {
	inferred := b.ArgTypes == nil && !b.Stored
	if number < 1 || !inferred && number > len(b.ArgTypes) {
		b.failf(at, "there is no parameter $%d", number)
	}
	if b.params[number] == nil {
		p := &plan.Param{Result: unknown(), Number: number}
		if !inferred {
			p.Result = b.ArgTypes[number-1]
		}
		b.params[number] = &parameter{p, at}
	}
	return b.params[number].Param
}

// argument returns the function's argument of that name, or nil.
func (b *Binder) argument(name string, at int) plan.Expr {
	if i := slices.Index(b.ArgNames, name); i >= 0 {
		return b.param(i+1, at)
	}
	return nil
}

// checkParams fails unless each parameter up to the last has a type.
func (b *Binder) checkParams() {
	if b.ArgTypes != nil {
		return
	}
	for i, number := range slices.Sorted(maps.Keys(b.params)) {
		if p := b.params[number]; number != i+1 || isUnknown(p) {
			b.failf(p.at, "could not determine data type of parameter $%d", i+1)
		}
	}
}

// Params returns the types of $1, $2, …, once Select has succeeded.
func (b *Binder) Params() (all []types.Type) {
	if b.ArgTypes != nil {
		return b.ArgTypes
	}
	for b.params[len(all)+1] != nil {
		all = append(all, b.params[len(all)+1].Result)
	}
	return all
}

// Freeze freezes the literals of an expression, if Stored is set. Expr and Select do so
// themselves, so it is only for a caller that has since given a type to a literal.
func (b *Binder) Freeze(e plan.Expr) plan.Expr {
	if !b.Stored {
		return e
	}
	return b.freezer().Expr(e)
}

// freezer replaces each literal that depends on the clock or the settings. Within a statement, equal ones have one
// value. PostgreSQL converts 'now'::text::timestamptz anew each time, so that stays.
func (b *Binder) freezer() *plan.Mapper {
	if b.frozen == nil {
		b.frozen = map[string][]*plan.Frozen{}
	}
	return &plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		cast, ok := e.(*plan.Cast)
		if !ok || cast.Volatility != plan.Stable {
			return nil
		}
		c, ok := cast.Arg.(*plan.Const)
		if !ok || c.Typed || c.Null || !c.Result.Is("text", "unknown") {
			return nil
		}
		for _, known := range b.frozen[c.Text] {
			if known.Result.Identical(cast.Result) {
				return known
			}
		}
		frozen := &plan.Frozen{Result: cast.Result, Text: c.Text}
		b.frozen[c.Text] = append(b.frozen[c.Text], frozen)
		return frozen
	}}
}
