package builtin

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Overload is a function, an aggregate or an operator. That of an extension, or of a version
// after 15, is Undefined. An extension's has no schema, since the input chooses it.
type Overload struct {
	*plan.Function
	Outs      []types.Field // its OUT parameters. If there are several, Result is a record of them.
	Extension string
	// WithinGroup marks an aggregate whose last arguments are written in WITHIN GROUP. If it
	// is also Hypothetical, its first arguments are a row that it ranks among those.
	WithinGroup, Hypothetical bool
	Code                      string // the name of an operator's function
}

// Functions returns the functions and aggregates that a name may mean, with those of every extension.
func Functions(name plan.Name) []Overload {
	return append(overloads(functionTable, name, plan.Builtin), overloads(newerTable, name, plan.Undefined)...)
}

// Operators returns the operators that a name may mean, with those of every extension.
func Operators(name plan.Name) []Overload { return overloads(operatorTable, name, plan.Builtin) }

// OperatorOn returns PostgreSQL's own operator on just these two types, without reading the other overloads.
func OperatorOn(name plan.Name, left, right types.Type) (Overload, bool) {
	r, found := find(operatorTable, keyOf(name)+"\t"+typeKey(left)+","+typeKey(right))
	if !found || r[5] != "" || !inSystemSchema(name) {
		return Overload{}, false
	}
	return overloadOf(r, plan.Builtin), true
}

func overloads(table string, name plan.Name, origin plan.Origin) (found []Overload) {
	for r := range records(table, keyOf(name)) {
		isOwn := r[5] == ""
		if isOwn && inSystemSchema(name) || !isOwn && name.Schema != types.Builtins {
			found = append(found, overloadOf(r, origin))
		}
	}
	return found
}

// overloadOf reads a line: name, arguments, result, kind, flags, extension,
// names of the arguments, defaults, OUT parameters, negator, commutator, function.
func overloadOf(r record, origin plan.Origin) Overload {
	has := func(flag string) bool { return strings.Contains(r[4], flag) }
	name := nameOf(r[0])
	f := &plan.Function{
		Origin: origin, Schema: name.Schema, Name: name.Name, Result: typeOf(r[2]), ArgNames: list(r[6]),
		Volatility: volatility(r[4]), Strict: has("!"), ReturnsSet: has("*"), Variadic: has("."),
		Reads: plan.Reads{Anything: has("R")}, Negator: r[9], Commutator: r[10],
	}
	o := Overload{Function: f, Outs: columns(r[8]), Extension: r[5], Code: r[11]}
	if o.Extension != "" {
		f.Origin, f.Schema = plan.Undefined, ""
	}
	for _, key := range list(r[1]) {
		f.Args = append(f.Args, typeOf(key))
	}
	defaults := list(r[7])
	for i, text := range defaults {
		f.Defaults = append(f.Defaults, &plan.Const{Result: f.Args[len(f.Args)-len(defaults)+i], Text: text})
	}
	if len(o.Outs) > 1 {
		f.Result = types.RecordOf(o.Outs...)
	}
	switch r[3] {
	case "x":
		f.Kind = plan.Operator
	case "w":
		f.Kind = plan.Windowing
	case "a", "o", "h":
		f.Kind, o.WithinGroup, o.Hypothetical = plan.Aggregating, r[3] != "a", r[3] == "h"
	}
	return o
}

func volatility(flags string) plan.Volatility {
	switch {
	case strings.HasPrefix(flags, "s"):
		return plan.Stable
	case strings.HasPrefix(flags, "v"):
		return plan.Volatile
	}
	return plan.Immutable
}
