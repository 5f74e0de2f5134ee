package print

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// maxTries bounds how many expressions of one list are loosened one by one. Each try types the whole list again.
const maxTries = 16

func unknown() types.Type { return types.Builtin("unknown") }

func isUnknown(e plan.Expr) bool { return e.Type().Is("unknown") }

func isNameless(t types.Type) bool { return t.Kind == types.Foreign && t.Name == "" }

// looser returns an expression with one conversion less written, or nil. A literal or a parameter loses its type.
func looser(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Cast:
		_, ofLiteral := e.Arg.(*plan.Const)
		isNoise := e.Result.Is("text") && e.Arg.Type().Is("varchar") // a dump writes each of these out
		if !typing.IsCollate(e) && (e.Implicit || isNoise || ofLiteral) {
			return e.Arg
		}
	case *plan.Const:
		if !isUnknown(e) && !isPlainLiteral(e) && !(e.Typed && !e.Null && e.Result.Is("interval")) {
			return &plan.Const{Result: unknown(), Null: e.Null, Text: e.Text}
		}
	case *plan.Frozen:
		return &plan.Const{Result: unknown(), Text: e.Text}
	case *plan.Param:
		if !isUnknown(e) {
			return &plan.Param{Result: unknown(), Number: e.Number}
		}
	}
	return nil
}

// loosenings returns the ways to write an expression, from the loosest to the expression itself.
func loosenings(e plan.Expr) []plan.Expr {
	if next := looser(e); next != nil {
		return append(loosenings(next), e)
	}
	return []plan.Expr{e}
}

func loosest(e plan.Expr) plan.Expr { return loosenings(e)[0] }

// asWritten takes away only what the plan says was not written.
func asWritten(e plan.Expr) plan.Expr {
	e = withoutImplicitCasts(e)
	c, isConst := e.(*plan.Const)
	if _, isCast := e.(*plan.Cast); isCast || isConst && c.Typed {
		return e
	}
	return loosest(e)
}

// loosen returns the loosest way to write some expressions that the test accepts. If it accepts
// none, they are returned as they were written. The test may set the types of the parameters that it is given.
func loosen(exprs []plan.Expr, accepts func([]plan.Expr) bool) ([]plan.Expr, bool) {
	try := func(trial []plan.Expr) bool { return accepts(lists.Map(trial, disposable)) }
	if all := lists.Map(exprs, loosest); try(all) {
		return all, true
	}
	chosen := lists.Map(exprs, asWritten)
	if !try(chosen) {
		chosen = slices.Clone(exprs)
		if !try(chosen) {
			return lists.Map(exprs, asWritten), false
		}
	}
	for i := len(chosen) - 1; i >= max(0, len(chosen)-maxTries); i-- {
		ways := loosenings(chosen[i])
		for j, way := range ways {
			chosen[i] = way
			if j == len(ways)-1 || try(chosen) {
				break
			}
		}
	}
	return chosen, true
}

// disposable copies a parameter that has no type, since typing it changes it.
func disposable(e plan.Expr) plan.Expr {
	if param, isParam := e.(*plan.Param); isParam && isUnknown(e) {
		return &plan.Param{Result: param.Result, Number: param.Number}
	}
	return e
}

// alike is plan.Equal for an expression and the result of typing a looser one. It stops at the parts that they share.
func alike(a, b plan.Expr) bool {
	if a == b {
		return true
	}
	switch a := a.(type) {
	case *plan.Cast:
		b, isCast := b.(*plan.Cast)
		return isCast && a.Result.Identical(b.Result) && alike(a.Arg, b.Arg)
	case *plan.Call:
		b, isCall := b.(*plan.Call)
		return isCall && a.Func.Same(b.Func) && a.Variadic == b.Variadic && slices.EqualFunc(a.Args, b.Args, alike)
	case *plan.Param:
		return plan.Equal(a, b) && a.Result.Same(b.Type())
	}
	return plan.Equal(a, b)
}

// converted loosens an expression for a place that converts it to its own type.
func (p *printer) converted(e plan.Expr, context plan.CastContext) plan.Expr {
	return p.convertedTo(e, e, context)
}

// convertedTo loosens an expression so that converting it still gives the wanted one.
func (p *printer) convertedTo(e, wanted plan.Expr, context plan.CastContext) plan.Expr {
	if p.port != nil {
		return e
	}
	for _, way := range loosenings(e) {
		got, err := p.typer.Coerce(disposable(way), wanted.Type(), context)
		if err == nil && alike(wanted, got) {
			return way
		}
	}
	return e
}

// unified loosens expressions that will be converted to a common type.
func (p *printer) unified(exprs []plan.Expr) []plan.Expr {
	if p.port != nil {
		return exprs
	}
	chosen, _ := loosen(exprs, func(trial []plan.Expr) bool {
		_, got, err := p.typer.Common("", trial)
		return err == nil && slices.EqualFunc(exprs, got, alike)
	})
	return chosen
}

// spellings returns the names by which a function may be found, the better first.
// Only the usual schemas are taken to be on the search path.
func spellings(f *plan.Function) []plan.Name {
	full := plan.Name{Schema: f.Schema, Name: f.Name}
	if f.Schema == "public" || f.Schema == types.Builtins {
		return []plan.Name{{Name: f.Name}, full}
	}
	return []plan.Name{full}
}

// resolve finds a name and arguments from which typing makes the call again.
func (p *printer) resolve(call *plan.Call, args []plan.Expr, o typing.CallOptions) (plan.Name, []plan.Expr, bool) {
	names := spellings(call.Func)
	for _, name := range names {
		chosen, found := loosen(args, func(trial []plan.Expr) bool {
			got, err := p.retype(name, call.Func.Kind, trial, o)
			return err == nil && alike(call, got)
		})
		if found {
			return name, chosen, true
		}
	}
	return names[0], lists.Map(args, asWritten), false
}

func (p *printer) retype(
	name plan.Name, kind plan.FunctionKind, args []plan.Expr, o typing.CallOptions,
) (plan.Expr, error) {
	switch {
	case kind != plan.Operator:
		return p.typer.Call(name, args, o)
	case len(args) == 1:
		return p.typer.Operator(name, nil, args[0])
	}
	return p.typer.Operator(name, args[0], args[1])
}

// operands returns the name of a call's operator, and its operands as they are to be written.
func (p *printer) operands(call *plan.Call) (plan.Name, []plan.Expr) {
	name, args, _ := p.resolve(call, call.Args, typing.CallOptions{})
	return name, args
}

// applies reports whether an operator, by its bare name, makes the call from two operands.
func (p *printer) applies(call *plan.Call, left, right plan.Expr) bool {
	got, err := p.typer.Operator(plan.Name{Name: call.Func.Name}, disposable(left), disposable(right))
	return err == nil && alike(call, got)
}
