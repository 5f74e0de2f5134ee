package plan

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Dependence is what the value of a node may depend on, through views and functions too.
type Dependence struct {
	Relations  []*Relation // tables and views, in the order met
	Anything   bool        // it may read any table
	Volatility Volatility  // the least dependable of its functions, casts and sources
}

// DependenceOf returns what a node may depend on. With a table come its children, whose rows it shows.
func DependenceOf(root Node) Dependence { return dependence(root, true) }

// Named returns the relations that a node names, and those that its functions may read. It does not look inside views.
func Named(root Node) Reads {
	d := dependence(root, false)
	return Reads{d.Relations, d.Anything}
}

func dependence(root Node, deep bool) Dependence {
	var d Dependence
	seen := map[*Relation]bool{}
	var visit func(Node) bool
	note := func(volatility Volatility, reads Reads) {
		d.Volatility, d.Anything = max(d.Volatility, volatility), d.Anything || reads.Anything
		for _, r := range reads.Relations {
			visit(r)
		}
	}
	visit = func(n Node) bool {
		switch n := n.(type) {
		case *Relation:
			if seen[n] {
				break
			}
			seen[n], d.Relations = true, append(d.Relations, n)
			if deep {
				note(Immutable, Reads{Relations: n.Children})
			}
			if deep && n.Query != nil {
				Inspect(n.Query, visit)
			}
		case *Call:
			note(n.Func.VolatilityOn(mapped(n.Args, Expr.Type)), n.Func.Reads)
		case *Aggregate:
			note(n.Func.VolatilityOn(mapped(n.Args, Expr.Type)), n.Func.Reads)
		case *Unread:
			note(n.Volatility, n.Reads)
		case *Cast:
			note(n.Volatility, Reads{})
			if n.Func != nil {
				note(n.Func.Volatility, n.Func.Reads)
			}
		}
		return true
	}
	Inspect(root, visit)
	return d
}

// Prints reports whether a built-in function takes arguments of any type, and sees only how each is
// written as text or as JSON.
func (f *Function) Prints() bool {
	return f.Is("to_json", "to_jsonb", "row_to_json", "array_to_json",
		"json_build_object", "jsonb_build_object", "json_build_array", "jsonb_build_array",
		"json_agg", "jsonb_agg", "json_object_agg", "jsonb_object_agg",
		"concat", "concat_ws", "format", "array_to_string") ||
		f.Is("||") && f.Volatility == Stable
}

// VolatilityOn is Volatility for arguments of some types.
// A function that Prints is stable only for the sake of the types that settings print differently.
func (f *Function) VolatilityOn(args []types.Type) Volatility {
	asJSON := strings.Contains(f.Name, "json")
	var varies func(types.Type) bool
	varies = func(t types.Type) bool {
		switch t = t.Plain(); {
		case t.Overloaded || t.Uncertain:
			return true
		case t.Kind == types.Array:
			return varies(t.Elem)
		case t.Kind == types.Composite:
			return len(t.Fields) == 0 ||
				slices.ContainsFunc(t.Fields, func(field types.Field) bool { return varies(field.Type) })
		}
		return t.Kind != types.Enum && !(asJSON && t.Is("date", "timestamp")) &&
			!t.Is("bool", "int2", "int4", "int8", "numeric", "text", "varchar",
				"bpchar", "name", "unknown", "uuid", "time", "json", "jsonb")
	}
	if f.Volatility == Stable && f.Prints() && !slices.ContainsFunc(args, varies) {
		return Immutable
	}
	return f.Volatility
}
