package bind

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// fromCall is a function in FROM, with its column definition list.
type fromCall struct {
	call        *parse.Node
	definitions []parse.Node
}

// functions binds a function in FROM, or ROWS FROM.
func (l *level) functions(r *parse.RangeFunction, at int) *item {
	defer l.enter(inFromFunction)()
	written, calls := l.fromCalls(r, at), &plan.Calls{Ordinality: r.Ordinality}
	var columns []types.Field
	var first string
	for i, w := range written {
		value := l.fromValue(w.call)
		name := l.outputName(w.call)
		if i == 0 {
			first = name
		}
		if call, ok := value.(*plan.Call); ok && isGuessed(call) && len(written) == 1 && w.definitions == nil {
			return l.undefinedFunction(call, name, r)
		}
		if len(written) == 1 && r.Alias != nil {
			name = r.Alias.Aliasname
		}
		item, own := l.callItem(value, name, w.definitions, w.call.At())
		calls.Items, columns = append(calls.Items, item), append(columns, own...)
		if len(columns) > maxColumns {
			l.failf(at, "functions in FROM can return at most %d columns", maxColumns)
		}
	}
	if r.Ordinality {
		columns = append(columns, types.Field{Name: "ordinality", Type: types.Builtin("int8")})
	}
	it := l.newItem(calls, first, columns, r.Alias, at)
	if only := calls.Items[0]; len(calls.Items) == 1 && !r.Ordinality {
		it.scalar = !only.Spread
		if t := only.Value.Type().Plain(); only.Spread && t.Name != "" {
			it.rowType = t.Def
		}
	}
	return it
}

// fromCalls lists the calls of a FROM item. unnest(a, b) is short for ROWS FROM (unnest(a), unnest(b)).
func (b *Binder) fromCalls(r *parse.RangeFunction, at int) (calls []fromCall) {
	for _, pair := range r.Functions {
		written := fromCall{call: &pair.List.Items[0]}
		if list := pair.List.Items[1].List; list != nil {
			written.definitions = list.Items
		}
		c := written.call.FuncCall
		isUnnest := c != nil && nameOf(c.Funcname) == plan.Name{Name: "unnest"}
		if !isUnnest || len(c.Args) < 2 || c.Variadic || written.definitions != nil {
			calls = append(calls, written)
			continue
		}
		for i := range c.Args {
			single := *c
			single.Args = c.Args[i : i+1]
			calls = append(calls, fromCall{call: &parse.Node{FuncCall: &single}})
		}
	}
	if r.Coldeflist == nil {
		return calls
	}
	switch {
	case len(calls) > 1:
		b.failf(at, "ROWS FROM() with multiple functions cannot have a column definition list")
	case calls[0].definitions != nil:
		b.failf(at, "multiple column definition lists are not allowed for the same function")
	case r.Ordinality:
		b.failf(at, "WITH ORDINALITY cannot be used with a column definition list")
	}
	calls[0].definitions = r.Coldeflist
	return calls
}

// fromValue binds a function in FROM. Only the outermost call may return a set.
func (l *level) fromValue(n *parse.Node) plan.Expr {
	before := l.counts.sets
	value := l.resolved(l.expr(n), n.At())
	inner := l.counts.sets - before
	if returnsSet(value) {
		inner--
	}
	if inner > 0 {
		l.failf(n.At(), "set-returning functions must appear at top level of FROM")
	}
	l.counts.sets = before
	return value
}

// callItem returns the item for a value, and its columns. One that is not composite has the given name.
func (b *Binder) callItem(
	value plan.Expr, name string, definitions []parse.Node, at int,
) (plan.CallItem, []types.Field) {
	t := value.Type().Plain()
	call, isCall := value.(*plan.Call)
	switch {
	case definitions == nil && isBareRecord(t):
		b.failf(at, "a column definition list is required for functions returning \"record\"")
	case definitions == nil && t.Kind == types.Composite:
		return plan.CallItem{Value: value, Spread: true}, t.Fields
	case definitions == nil:
		if isCall {
			name = cmp.Or(b.outName(call), name)
		}
		return plan.CallItem{Value: value}, []types.Field{{Name: name, Type: value.Type()}}
	case isCall && (isBareRecord(t) || isGuessed(call)):
	case t.Kind == types.Composite && t.Name == "":
		b.failf(at, "a column definition list is redundant for a function with OUT parameters")
	case t.Kind == types.Composite:
		b.failf(at, "a column definition list is redundant for a function returning a named composite type")
	default:
		b.failf(at, "a column definition list is only allowed for functions returning \"record\"")
	}
	defined := *call
	defined.Result = types.RecordOf(b.definedColumns(definitions, at)...)
	if isGuessed(call) {
		function := *call.Func
		function.ReturnsSet, defined.Func = true, &function
	}
	return plan.CallItem{Value: &defined, Spread: true}, defined.Result.Fields
}

// outName returns the name of the one OUT parameter of a call's function, or "".
func (b *Binder) outName(call *plan.Call) string {
	if declared := b.typer.ResultColumns(call); len(declared) == 1 {
		return declared[0].Name
	}
	return call.Func.OutName
}

// isBareRecord reports whether a type is a record whose fields are not known.
func isBareRecord(t types.Type) bool {
	return t.Is("record") || t.Kind == types.Composite && t.Name == "" && len(t.Fields) == 0
}

func (b *Binder) definedColumns(definitions []parse.Node, at int) (columns []types.Field) {
	if len(definitions) > maxStoredColumns {
		b.failf(at, "column definition lists can have at most %d entries", maxStoredColumns)
	}
	for _, n := range definitions {
		d := n.ColumnDef
		t := b.typeNamed(d.TypeName)
		if d.CollClause != nil {
			t = b.collate(&plan.Const{Result: t, Null: true}, d.CollClause.Collname, d.Location).Type()
		}
		columns = b.withNewColumn(columns, types.Field{Name: d.Colname, Type: t}, d.Location)
	}
	return columns
}

// withNewColumn appends a column whose name must be new.
func (b *Binder) withNewColumn(columns []types.Field, c types.Field, at int) []types.Field {
	b.charge(1 + len(columns)/8)
	switch {
	case slices.ContainsFunc(columns, func(f types.Field) bool { return f.Name == c.Name }):
		b.failf(at, "column name %q specified more than once", c.Name)
	case len(columns) >= maxColumns:
		b.failf(at, "functions in FROM can return at most %d columns", maxColumns)
	}
	return append(columns, c)
}

// undefinedFunction binds a function that the input does not define. It may have any columns.
func (l *level) undefinedFunction(call *plan.Call, name string, r *parse.RangeFunction) *item {
	source := plan.Unread{
		What:       "the function " + name + ", which the input does not define",
		Template:   templateOf(call),
		Args:       call.Args,
		Reads:      call.Func.Reads,
		Volatility: call.Func.Volatility,
	}
	if r.Ordinality {
		source.Template += " WITH ORDINALITY"
	}
	return l.openItem(source, name, r.Alias)
}

func templateOf(call *plan.Call) string {
	if call.Func.Kind == plan.Form {
		return call.Func.Name
	}
	f := new(form).write(sqlOf(plan.Name{Schema: call.Func.Schema, Name: call.Func.Name}), "(")
	for i, arg := range call.Args {
		f.comma(i).writeIf(call.Variadic && i == len(call.Args)-1, "VARIADIC ").arg(arg)
	}
	return f.write(")").template.String()
}
