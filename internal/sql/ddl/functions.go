package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// routine is a function, a procedure, an aggregate or an operator that the input defines.
type routine struct {
	object
	*plan.Function
	site      site
	procedure bool
	sets      bool     // it has a SET clause
	setsMore  bool     // one that does more than to give path
	path      []string // the search path that it sets, or nil
	replaced  int      // the index of the last statement that replaced it

	language, source string      // of a body that is a string. Its names are resolved at each call.
	inline           bool        // its body is a part of its statement, so its names were resolved then
	query            *plan.Query // that body, if it is one SELECT that could be bound
	callees          []*routine  // what an aggregate or an operator is made of, and what a body that is not bound calls
	others           []plan.Name // the same, for what the input does not define
	reads            []*relation // by a body that is not bound

	code    *parse.Code // once it is needed
	changed int         // the index of the last statement that replaced a routine which it calls
}

// overloads is the routines of one name in one schema.
type overloads struct{ routines []*routine }

type cast struct {
	object
	plan.CastRule
	from, to types.Type
}

func (d *database) castBetween(from, to types.Type) *cast {
	for _, c := range d.casts {
		if !c.gone && c.from.Same(from) && c.to.Same(to) {
			return c
		}
	}
	return nil
}

func (d *database) spaceOf(kind plan.FunctionKind) space[*overloads] {
	if kind == plan.Operator {
		return d.operators
	}
	return d.routines
}

// overloadOn returns the routine that takes just some types, or nil.
func overloadOn(routines []*routine, args []types.Type) *routine {
	for _, f := range routines {
		if slices.EqualFunc(f.Args, args, types.Type.Same) {
			return f
		}
	}
	return nil
}

func (o *overloads) list() []*routine {
	if o == nil {
		return nil
	}
	return o.routines
}

// newRoutine adds a routine, or replaces the one that has its name and arguments.
func (r *reader) newRoutine(name plan.Name, function *plan.Function) *routine {
	names := r.spaceOf(function.Kind)
	function.Origin, function.Volatility, function.Place = plan.Defined, plan.Unknown, r.place(0)
	function.Schema, function.Name = name.Schema, name.Name
	r.meter.Charge(64)
	f := overloadOn(names.get(name).list(), function.Args)
	if f != nil {
		r.forgetStaleDefaults(f, function.Defaults)
		*f.Function = *function
		*f = routine{object: f.object, Function: f.Function, replaced: r.index}
		f.needs, f.doubted = nil, r.unsure != nil
		f.need(r.schema(name.Schema), normal)
	} else {
		f = &routine{object: object{what: "function", name: name}, Function: function}
		f.enter = func() {
			f.Schema, f.Name = f.name.Schema, f.name.Name
			names.put(f.name, &overloads{append(slices.Clip(names.get(f.name).list()), f)})
		}
		f.leave = func() {
			if rest := slices.DeleteFunc(slices.Clone(names.get(f.name).list()), func(g *routine) bool {
				return g == f
			}); len(rest) > 0 {
				names.put(f.name, &overloads{rest})
			} else {
				names.remove(f.name)
			}
		}
		f.occupant = func(name plan.Name) *object {
			if other := overloadOn(names.get(name).list(), f.Args); other != nil {
				return &other.object
			}
			return nil
		}
		f.plans = f.boundParts
		f.forget = func(string) { f.query, f.doubted = nil, true }
		r.install(&f.object, 0)
		r.routineOf[function], r.functions = f, append(r.functions, f)
	}
	f.site = r.site
	for _, typ := range append(slices.Clip(f.Args), f.Result) {
		r.needType(&f.object, typ)
	}
	return f
}

// forgetStaleDefaults forgets the plans that may have filled in a default which a function no longer has.
// PostgreSQL fills them in anew for each query.
func (r *reader) forgetStaleDefaults(f *routine, defaults []plan.Expr) {
	kept := defaults[max(len(defaults)-len(f.Defaults), 0):] // more of the earlier arguments may have gained one
	if slices.EqualFunc(f.Defaults, kept, func(a, b plan.Expr) bool { return plan.Equal(a, b) }) {
		return
	}
	r.eachPart(&f.object, func(n plan.Node) bool {
		call, ok := n.(*plan.Call)
		return !ok || call.Func != f.Function
	})
}

func (f *routine) boundParts() (parts []plan.Node) {
	for _, e := range f.Defaults {
		parts = append(parts, e)
	}
	if f.query != nil {
		parts = append(parts, f.query)
	}
	return parts
}

// applyToRoutines follows a statement that creates or changes a function, an operator, an aggregate or a cast.
func (r *reader) applyToRoutines(n *parse.Node) {
	switch {
	case n.CreateFunctionStmt != nil:
		r.createFunction(n.CreateFunctionStmt)
	case n.AlterFunctionStmt != nil:
		for _, f := range r.routinesMeant(&n.AlterFunctionStmt.Func, false, r.scope()) {
			f.setOptions(n.AlterFunctionStmt.Actions)
			f.doubted = f.doubted || r.unsure != nil
		}
	case n.CreateCastStmt != nil:
		r.createCast(n.CreateCastStmt)
	case n.DefineStmt != nil && n.DefineStmt.Kind == "OBJECT_AGGREGATE":
		r.createAggregate(n.DefineStmt)
	case n.DefineStmt != nil && n.DefineStmt.Kind == "OBJECT_OPERATOR":
		r.createOperator(n.DefineStmt)
	}
}

// signatureType resolves the type of an argument or a result, which keeps no length or precision.
func (r *reader) signatureType(name *parse.TypeName) types.Type {
	typ := unknownType()
	if name != nil && attempt(func() { typ = r.typeNamed(name, nil) }) != nil {
		r.incomplete = true
	}
	return types.Type{Def: typ.Def}
}

// readParameters gives a function its arguments, and returns the columns of its result.
func (r *reader) readParameters(f *plan.Function, parameters []parse.Node) (outs []types.Field) {
	for _, n := range parameters {
		p := n.FunctionParameter
		typ, mode := r.signatureType(&p.ArgType), strings.TrimPrefix(p.Mode, "FUNC_PARAM_")
		if mode == "OUT" || mode == "INOUT" || mode == "TABLE" {
			outs = append(outs, types.Field{Name: p.Name, Type: typ})
		}
		if mode == "OUT" || mode == "TABLE" {
			continue
		}
		f.Args, f.ArgNames, f.Variadic = append(f.Args, typ), append(f.ArgNames, p.Name), mode == "VARIADIC"
		if p.Defexpr != nil || len(f.Defaults) > 0 {
			f.Defaults = append(f.Defaults, r.defaultValue(p.Defexpr, typ))
		}
	}
	return outs
}

func (r *reader) defaultValue(n *parse.Node, typ types.Type) (value plan.Expr) {
	if n != nil && attempt(func() {
		b := r.binder()
		value = must(b.Expr(n))
		if !isPolymorphic(typ) {
			value = b.Freeze(r.coerce(value, typ, plan.OnAssignment, 0))
		}
	}) == nil {
		return value
	}
	unknown := &plan.Function{Origin: plan.Undefined, Name: "default", Result: typ, Volatility: plan.Volatile,
		Reads: plan.Reads{Anything: true}}
	return &plan.Call{Func: unknown, Result: typ}
}

func isPolymorphic(typ types.Type) bool {
	return typ.Schema == types.Builtins && strings.HasPrefix(typ.Name, "any")
}

func (r *reader) createFunction(s *parse.CreateFunction) {
	function := &plan.Function{Result: types.Builtin("void")}
	outs := r.readParameters(function, s.Parameters)
	if s.ReturnType != nil {
		function.Result, function.ReturnsSet = r.signatureType(s.ReturnType), s.ReturnType.Setof
	}
	if len(outs) == 1 {
		function.Result, function.OutName = outs[0].Type, outs[0].Name
	} else if len(outs) > 1 {
		function.Result = types.RecordOf(numbered(outs)...)
	}
	if option(s.Options, "window") != nil {
		function.Kind = plan.Windowing
	}
	f := r.newRoutine(r.home(nameOf(s.Funcname)), function)
	f.procedure, f.language, f.inline = s.Procedure,
		strings.ToLower(lastName(words(option(s.Options, "language"))).Name), s.Body != nil
	if body := words(option(s.Options, "as")); len(body) > 0 {
		f.source = body[0]
	}
	f.setOptions(s.Options)
	if f.inline {
		r.bindInline(f, s.Body)
	}
	for _, root := range f.plans() {
		r.needPlan(&f.object, root, nil)
	}
}

func (f *routine) setOptions(options []parse.Option) {
	for _, o := range options {
		isOn := o.DefElem.Arg.Boolean != nil && o.DefElem.Arg.Boolean.Boolval
		switch o.DefElem.Defname {
		case "strict":
			f.Strict = isOn
		case "security":
			f.Definer = isOn
		case "set":
			set := o.DefElem.Arg.VariableSetStmt
			f.sets, f.path = true, nil
			if set != nil && strings.EqualFold(set.Name, "search_path") && len(set.Args) > 0 {
				f.path = pathOf(settingValues(set))
			} else {
				f.setsMore = true
			}
		}
	}
}

// bindInline follows a body that is written RETURN … or BEGIN ATOMIC … END.
func (r *reader) bindInline(f *routine, body *parse.Node) {
	for body.List != nil && len(body.List.Items) == 1 {
		body = &body.List.Items[0]
	}
	query := body.SelectStmt
	if body.ReturnStmt != nil {
		query = &parse.Select{Op: "SETOP_NONE",
			TargetList: []struct{ ResTarget parse.Target }{{parse.Target{Val: body.ReturnStmt.Returnval}}}}
	}
	if query != nil {
		f.query = r.bindBody(f, r.Statement, query, r.scope())
	}
	if f.query == nil {
		uses := r.Uses(r.meter)
		r.needNamed(&f.object, uses)
		f.reads, _ = r.named(definition{uses: uses}, nil)
		f.callees = slices.DeleteFunc(r.routinesNamed(uses), func(g *routine) bool { return g == f })
	}
}

// bindBody returns the plan of a function's only SELECT, or nil.
func (r *reader) bindBody(f *routine, statement *parse.Statement, s *parse.Select, in *scope) (query *plan.Query) {
	if slices.ContainsFunc(f.Args, isPolymorphic) {
		return nil
	}
	b := r.binder()
	b.Scope, b.Statement, b.Stored = in, statement, f.inline
	b.Function, b.ArgNames, b.ArgTypes = f.Name, f.ArgNames, append([]types.Type{}, f.Args...)
	attempt(func() { query = must(b.Select(s)) })
	return query
}

// routinesMeant returns the routines that a statement names. If it lists their arguments, there is at most one.
func (r *reader) routinesMeant(named *parse.Routine, isOperator bool, s *scope) []*routine {
	found := s.functions(nameOf(named.Objname))
	if isOperator {
		found = s.ownOperators(nameOf(named.Objname))
	}
	if named.Unspecified { // the name must have one meaning, apart from those that an earlier schema hides
		return found[:min(len(found), 1)]
	}
	var args []types.Type
	for _, n := range named.Objargs {
		if n.TypeName != nil {
			args = append(args, r.signatureType(n.TypeName))
		}
	}
	if f := overloadOn(found, args); f != nil {
		return []*routine{f}
	}
	return nil
}

// numbered names the columns of a result that have no name.
func numbered(outs []types.Field) []types.Field {
	for i := range outs {
		if outs[i].Name == "" {
			outs[i].Name = "column" + strconv.Itoa(i+1)
		}
	}
	return outs
}
