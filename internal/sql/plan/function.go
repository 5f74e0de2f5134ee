package plan

import "github.com/nrcprove/nrcprove/internal/sql/types"

// Volatility says what a result depends on besides the arguments.
type Volatility uint8

// The volatilities, from the most dependable.
const (
	Immutable Volatility = iota
	Stable               // on the settings, the clock, or the tables that it reads; it is fixed during one statement
	Unknown              // it is not defined in the input, or its code cannot be read
	Volatile             // two calls may differ
)

// FunctionKind says how a function is called.
type FunctionKind uint8

// The kinds of function.
const (
	Ordinary FunctionKind = iota
	Operator              // Name is its symbol; it is a prefix if it has one argument
	Aggregating
	Windowing
	// Form is special syntax, such as CURRENT_DATE, a subscript, XMLELEMENT or IS JSON. Its Name is its SQL, in
	// which $1, $2, … stand for the arguments and $$ for a dollar sign. Two with the same Name are the same.
	Form
)

// Origin says where a function is defined.
type Origin uint8

// The origins.
const (
	Builtin   Origin = iota // in pg_catalog
	Defined                 // in the input
	Undefined               // elsewhere: in an extension, or in a part of the database that the input omits
)

// Function is one overload of a function, an operator or an aggregate.
// A statement that alters it changes it in place. Once a schema is read, nothing does.
// Those that are not Defined may be made anew for each call, so compare two with Same.
type Function struct {
	Kind         FunctionKind
	Origin       Origin
	Schema, Name string
	Args         []types.Type // as declared, so perhaps polymorphic, such as anyelement
	Result       types.Type
	ReturnsSet   bool
	Strict       bool // it gives NULL, or no rows, if an argument is NULL
	// Volatility and Reads are what its code shows, whatever is declared.
	Volatility Volatility
	Reads      Reads
	// Negator is the name of the operator on the same types that gives the opposite, and Commutator
	// that of the one which gives the same on swapped operands. Only built-in operators have them.
	Negator, Commutator string

	// The rest is for a function that the input defines.
	ArgNames []string
	OutName  string // of its OUT parameter, if it has just one
	Defaults []Expr // for the last arguments
	Variadic bool   // the last argument is an array that gathers the rest
	// Body, if not nil, is the function's value when no argument is NULL or it is not strict, with a Param for each
	// argument. It reads no table, and the function has no SET and is not SECURITY DEFINER.
	Body Expr
	// Inner is like Body, for a function that has none only because it sets search_path or is SECURITY DEFINER.
	// It may be evaluated, but must not be written in the call's place.
	Inner   Expr
	Definer bool // SECURITY DEFINER
	Place   Place
}

// Reads is the stored data that some code may read.
type Reads struct {
	Relations []*Relation // tables and views, every column of them
	Anything  bool
}

// Any reports whether anything may be read.
func (r Reads) Any() bool { return r.Anything || len(r.Relations) > 0 }

// Is reports whether f is a built-in function or operator with one of the names.
func (f *Function) Is(names ...string) bool {
	for _, name := range names {
		if f.Origin == Builtin && f.Name == name {
			return true
		}
	}
	return false
}

// Same reports whether two functions are the same overload.
func (f *Function) Same(g *Function) bool {
	if f == g {
		return true
	}
	if f.Origin == Defined || f.Origin != g.Origin || f.Kind != g.Kind ||
		f.Schema != g.Schema || f.Name != g.Name || len(f.Args) != len(g.Args) {
		return false
	}
	for i := range f.Args {
		if !f.Args[i].Same(g.Args[i]) {
			return false
		}
	}
	return true
}
