package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// effects is what some code may depend on.
type effects struct {
	volatility plan.Volatility
	anything   bool
	relations  []*relation
	callees    []*routine
}

func (e *effects) note(volatility plan.Volatility, anything bool) {
	e.volatility, e.anything = max(e.volatility, volatility), e.anything || anything
}

// codeOf returns the statements of a routine.
func (r *reader) codeOf(f *routine) *parse.Code {
	switch {
	case f.code != nil:
	case f.inline:
		f.code = &parse.Code{Statements: []*parse.Statement{f.site.Statement}}
	case f.language == "" && f.source == "": // an aggregate, an operator, or the constructor of a range
		f.code = &parse.Code{}
	default:
		f.code = new(r.readCode(f.language, f.source))
	}
	return f.code
}

func (r *reader) readCode(language, text string) parse.Code {
	code := parse.ReadCode(r.meter.Context(), language, text)
	r.meter.Charge(1 << 12) // enough to look at the context, whose end would pass for unreadable code
	return code
}

// routinesNamed returns the routines that a statement may call, under any search path.
func (r *reader) routinesNamed(uses parse.Uses) (found []*routine) {
	add := func(names space[*overloads], name plan.Name) {
		for _, list := range names.all(name) {
			r.meter.Charge(4)
			found = append(found, list.routines...)
		}
	}
	for _, name := range uses.Calls {
		add(r.routines, nameOf(name))
	}
	for _, name := range uses.Operators {
		add(r.operators, nameOf(name))
	}
	if uses.Compares && len(r.operators) > 0 {
		for _, name := range []string{"=", "<", "<=", ">", ">="} {
			add(r.operators, plan.Name{Name: name})
		}
	}
	for _, name := range uses.Fields { // person.age may be age(person)
		for _, list := range r.routines.all(plan.Name{Name: name}) {
			for _, f := range list.routines {
				if len(f.Args) > 0 && (f.Args[0].Plain().Kind == types.Composite || isPolymorphic(f.Args[0]) ||
					f.Args[0].Is("record")) {
					found = append(found, f)
				}
			}
		}
	}
	return found
}

// isSteady reports whether no comparison of a type, and no conversion to or from text, depends on a setting.
func isSteady(typ types.Type) bool {
	if typ.Kind == types.Array {
		typ = typ.Elem
	}
	return typ.Kind == types.Base && typ.Is("bool", "int2", "int4", "int8", "numeric", "text", "varchar", "bpchar",
		"uuid", "json", "jsonb", "void")
}

// builtinCall is the name of one of PostgreSQL's functions or operators.
type builtinCall struct {
	name       plan.Name
	isOperator bool
}

// ofBuiltin adds what a call may do, and reports whether PostgreSQL or an extension has the name.
func (r *reader) ofBuiltin(e *effects, call builtinCall) bool {
	known, seen := r.builtinEffects[call]
	if !seen {
		overloads := builtin.Functions
		if call.isOperator {
			overloads = builtin.Operators
		}
		known = new(effects)
		if !r.ofOverloads(known, overloads(call.name)) {
			known = nil
		}
		r.builtinEffects[call] = known
	}
	if known != nil {
		e.note(known.volatility, known.anything)
	}
	return known != nil
}

// ofOverloads adds what a call of one of PostgreSQL's functions may do, when the types of its arguments are not known.
// As long as all the values of some code are steady, only the overloads on such values can be meant.
func (r *reader) ofOverloads(e *effects, overloads []builtin.Overload) (found bool) {
	steady := false
	for _, o := range overloads {
		r.meter.Charge(16)
		if o.Extension != "" && !slices.Contains(r.extensions, o.Extension) {
			continue
		}
		found = true
		if o.Volatility > plan.Stable || o.Reads.Anything {
			e.note(o.Volatility, o.Reads.Anything)
		}
		if slices.ContainsFunc(o.Args, func(t types.Type) bool { return !isSteady(t) && !isPolymorphic(t) }) {
			continue
		}
		steady = true
		if o.Volatility == plan.Stable && o.Name != "||" ||
			!isSteady(o.Result) && !isPolymorphic(o.Result) && !o.Result.Is("float8") {
			e.note(plan.Stable, false)
		}
	}
	if found && !steady {
		e.note(plan.Stable, false)
	}
	return found
}

// ofUses adds what a statement that is not bound may do, going by the names in it.
func (r *reader) ofUses(e *effects, uses parse.Uses) {
	callees := r.routinesNamed(uses)
	e.callees = append(e.callees, callees...)
	for _, f := range callees {
		for _, value := range f.Defaults {
			r.ofPlan(e, value)
		}
	}
	for _, v := range slices.Concat(uses.Relations, uses.Written) { // a write reads too, in WHERE and RETURNING
		name := nameIn(&v)
		found := r.relations.all(name)
		e.relations = append(e.relations, found...)
		if len(found) == 0 && (name.Schema != "" || !slices.Contains(uses.Local, name.Name)) {
			e.note(plan.Unknown, true)
		}
	}
	for _, n := range uses.Calls {
		if name := nameOf(n); !r.ofBuiltin(e, builtinCall{name, false}) && len(r.routines.all(name)) == 0 {
			e.note(plan.Unknown, true)
		}
	}
	for _, n := range uses.Operators {
		if name := nameOf(n); isOperator(name.Name) && !r.ofBuiltin(e, builtinCall{name, true}) &&
			len(r.operators.all(name)) == 0 {
			e.note(plan.Unknown, true)
		}
	}
	for _, name := range uses.Types {
		if typ, found := builtin.Type(nameOf(name.Names)); !found || !isSteady(typ) {
			e.note(plan.Stable, false)
		}
	}
	if uses.Session || slices.ContainsFunc(callees, func(f *routine) bool { return !isSteady(f.Result) }) {
		e.note(plan.Stable, false)
	}
	if uses.Random || len(uses.Written) > 0 {
		e.note(plan.Volatile, false)
	}
	for _, c := range r.casts { // any of them may apply, written or not
		r.meter.Charge(4)
		if !c.gone && c.Func != nil {
			r.ofFunction(e, c.Func)
		}
	}
}

func (r *reader) ofFunction(e *effects, f *plan.Function) {
	if own := r.routineOf[f]; own != nil {
		e.callees = append(e.callees, own)
	} else {
		e.note(f.Volatility, f.Reads.Anything)
	}
}

// ofPlan adds what a plan does itself.
func (r *reader) ofPlan(e *effects, root plan.Node) {
	plan.Inspect(root, func(n plan.Node) bool {
		r.meter.Charge(4)
		switch n := n.(type) {
		case *plan.Relation:
			e.relations = append(e.relations, r.relationOf[n])
		case *plan.Unread:
			e.note(n.Volatility, n.Reads.Anything)
			for _, t := range n.Reads.Relations {
				e.relations = append(e.relations, r.relationOf[t])
			}
			for _, uses := range r.unreadUses[n] {
				r.ofUses(e, uses)
			}
		case *plan.Call:
			r.ofFunction(e, n.Func)
		case *plan.Aggregate:
			r.ofFunction(e, n.Func)
		case *plan.Cast:
			if n.Func != nil {
				r.ofFunction(e, n.Func)
			}
			if r.routineOf[n.Func] == nil {
				e.note(n.Volatility, false)
			}
		}
		return true
	})
}

// ofDomains adds what the checks of the domains may do.
func (r *reader) ofDomains(e *effects) {
	for _, t := range r.userTypes {
		r.meter.Charge(1)
		if t.gone || t.domain == nil {
			continue
		}
		for _, own := range t.domain.rules {
			r.ofPlan(e, own.Condition)
		}
	}
}

// ofRoutine returns what a routine does itself.
func (r *reader) ofRoutine(f *routine) *effects {
	e := &effects{callees: slices.Clone(f.callees), relations: slices.Clone(f.reads)}
	code := r.codeOf(f)
	if f.doubted || f.gone || code.Unreadable || len(code.Dynamic) > 0 {
		e.note(plan.Unknown, true)
	}
	for _, name := range f.others {
		r.ofParts(e, name)
	}
	if strings.Contains(strings.ToLower(f.source), "exception") { // a handler can tell whether a check has failed
		r.ofDomains(e)
	}
	if f.inline && f.query != nil {
		r.ofBody(e, f)
		return e
	}
	if !f.inline && f.language == "sql" && len(code.Statements) == 1 && code.Statements[0].SelectStmt != nil {
		s := code.Statements[0]
		in := &scope{database: r.database, path: f.site.path, search: forQuery, seen: r.index}
		if f.path != nil {
			in.path, in.search = f.path, exactly
		}
		query := r.bindBody(f, s, s.SelectStmt, in)
		if query != nil && (f.path != nil || !r.isAmbiguous(s.Uses(r.meter))) {
			f.query = query
			r.ofBody(e, f)
			return e
		}
	}
	for _, s := range code.Statements {
		r.ofUses(e, s.Uses(r.meter))
		if s.SelectStmt == nil && !f.inline {
			e.note(plan.Volatile, !isDataChange(s) && s.CallStmt == nil && !isHarmless(s))
		}
	}
	if len(code.Statements) > 0 && slices.ContainsFunc(append(slices.Clip(f.Args), f.Result), func(t types.Type) bool {
		return !isSteady(t)
	}) {
		e.note(plan.Stable, false)
	}
	return e
}

// ofBody adds what a body that is bound does, with the casts of its columns to those of the result.
func (r *reader) ofBody(e *effects, f *routine) {
	r.ofPlan(e, f.query)
	fields := f.Result.Plain().Fields
	if len(f.query.Outputs) == 1 && (len(fields) != 1 || f.query.Outputs[0].Value.Type().Same(f.Result)) {
		fields = []types.Field{{Type: f.Result}}
	}
	for i, o := range f.query.Outputs[:min(len(fields), len(f.query.Outputs))] {
		if cast, err := r.typer().Coerce(&plan.Param{Result: o.Value.Type()}, fields[i].Type,
			plan.OnAssignment); err == nil {
			r.ofPlan(e, cast)
		}
	}
}

// ofParts adds what a function may do that an aggregate or an operator is made of.
func (r *reader) ofParts(e *effects, name plan.Name) {
	overloads := builtin.Functions(name)
	for _, o := range overloads {
		e.note(o.Volatility, o.Reads.Anything)
	}
	if len(overloads) == 0 && len(r.routines.all(name)) == 0 {
		e.note(plan.Unknown, true)
	}
}

// isAmbiguous reports whether the meaning of a statement's names may depend on the search path.
func (r *reader) isAmbiguous(uses parse.Uses) bool {
	ownCount := func(names space[*overloads], name plan.Name, builtins []builtin.Overload) int {
		count := len(names.all(name))
		for _, list := range names.all(name) {
			for _, f := range list.routines {
				if slices.ContainsFunc(builtins, func(o builtin.Overload) bool {
					return slices.EqualFunc(o.Args, f.Args, types.Type.Same)
				}) {
					count++
				}
			}
		}
		return count
	}
	return slices.ContainsFunc(uses.Relations, func(v parse.RangeVar) bool {
		return len(r.relations.all(nameIn(&v))) > 1
	}) ||
		slices.ContainsFunc(uses.Types, func(t parse.TypeName) bool { return len(r.types.all(nameOf(t.Names))) > 1 }) ||
		slices.ContainsFunc(uses.Calls, func(n parse.Name) bool {
			return ownCount(r.routines, nameOf(n), builtin.Functions(nameOf(n))) > 1
		}) ||
		slices.ContainsFunc(uses.Operators, func(n parse.Name) bool {
			return ownCount(r.operators, nameOf(n), nil) > 1
		})
}
