package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// madeOf notes that a routine calls the function that an option names.
// If the types of its arguments are given, they choose it.
func (r *reader) madeOf(f *routine, name plan.Name, args []types.Type) {
	found := r.scope().functions(name)
	if exact := overloadOn(found, args); exact != nil {
		found = []*routine{exact}
	} else {
		f.others = append(f.others, name)
	}
	for _, g := range found {
		f.callees = append(f.callees, g)
		if len(found) == 1 {
			f.need(&g.object, normal)
		}
		f.need(&g.object, guessed)
	}
}

// resultOf returns the type that a function gives on some arguments.
func (r *reader) resultOf(name plan.Name, args []types.Type) types.Type {
	if f := overloadOn(r.scope().functions(name), args); f != nil {
		return f.Result
	}
	params := make([]plan.Expr, len(args))
	for i, typ := range args {
		params[i] = &plan.Param{Result: typ, Number: i + 1}
	}
	if call, err := r.typer().Call(name, params, typing.CallOptions{}); err == nil {
		return types.Type{Def: call.Type().Def}
	}
	return unknownType()
}

// typeOption returns the type that an option names.
func (r *reader) typeOption(options []parse.Option, names ...string) (types.Type, bool) {
	n := option(options, names...)
	if n == nil {
		return unknownType(), false
	}
	return r.signatureType(n.TypeName), true
}

func (r *reader) createAggregate(s *parse.Define) {
	function := &plan.Function{Kind: plan.Aggregating}
	if base, isOld := r.typeOption(s.Definition, "basetype"); isOld {
		function.Args = []types.Type{base}
	} else if len(s.Args) > 0 && s.Args[0].List != nil {
		r.readParameters(function, s.Args[0].List.Items)
	}
	state, _ := r.typeOption(s.Definition, "stype", "stype1")
	stepArgs, finalArgs := append([]types.Type{state}, function.Args...), []types.Type{state}
	if option(s.Definition, "finalfunc_extra") != nil {
		finalArgs = stepArgs
	}
	function.Result = state
	if option(s.Definition, "finalfunc") != nil {
		function.Result = r.resultOf(lastName(words(option(s.Definition, "finalfunc"))), finalArgs)
	}
	f := r.newRoutine(r.home(nameOf(s.Defnames)), function)
	for _, o := range s.Definition {
		switch name := lastName(words(&o.DefElem.Arg)); {
		case o.DefElem.Defname == "finalfunc":
			r.madeOf(f, name, finalArgs)
		case strings.HasSuffix(strings.TrimSuffix(o.DefElem.Defname, "1"), "func"):
			r.madeOf(f, name, stepArgs)
		}
	}
}

func (r *reader) createOperator(s *parse.Define) {
	function := &plan.Function{Kind: plan.Operator}
	for _, side := range []string{"leftarg", "rightarg"} {
		if typ, given := r.typeOption(s.Definition, side); given {
			function.Args = append(function.Args, typ)
		}
	}
	code := lastName(words(option(s.Definition, "function", "procedure")))
	function.Result = r.resultOf(code, function.Args)
	f := r.newRoutine(r.home(nameOf(s.Defnames)), function)
	f.what = "operator"
	r.madeOf(f, code, function.Args)
	if slices.Contains([]string{"=", "<>", "<", "<=", ">", ">="}, f.Name) {
		for _, typ := range f.Args {
			r.overload(typ)
		}
	}
}

func (r *reader) createCast(s *parse.CreateCast) {
	c := &cast{
		object: object{what: "cast to"}, from: r.signatureType(&s.Sourcetype), to: r.signatureType(&s.Targettype),
	}
	c.name.Name, c.Context = c.to.Name, plan.Explicitly
	switch s.Context {
	case "COERCION_IMPLICIT":
		c.Context = plan.Implicitly
	case "COERCION_ASSIGNMENT":
		c.Context = plan.OnAssignment
	}
	if s.Func != nil {
		name := nameOf(s.Func.Objname)
		c.Func = &plan.Function{
			Origin: plan.Undefined, Schema: name.Schema, Name: name.Name, Args: []types.Type{c.from}, Result: c.to,
			Volatility: plan.Unknown, Reads: plan.Reads{Anything: true},
		}
		if found := r.routinesMeant(s.Func, false, r.scope()); len(found) == 1 && r.unsure == nil {
			c.Func = found[0].Function
			c.need(&found[0].object, normal)
		}
		r.overload(c.from)
		r.overload(c.to)
	}
	r.needType(&c.object, c.from)
	r.needType(&c.object, c.to)
	r.meter.Charge(64)
	if old := r.castBetween(c.from, c.to); old != nil {
		old.gone = true
	}
	r.casts = append(r.casts, c)
}
