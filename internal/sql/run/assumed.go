package run

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Assumed returns the constraints that the last call of Legal could not tell, and took to hold.
// An answer must name them.
func (in *Interpreter) Assumed() []*plan.Constraint { return in.assumed }

// IsAssumable reports whether a constraint may be taken to hold where that cannot be told. There are two kinds:
// a foreign key into a table that the input does not define, which can be given the rows that are referred to;
// and an index that only tidies texts, so that it has nothing to reject.
func IsAssumable(k *plan.Constraint) bool {
	if k.Refers {
		return k.Outside
	}
	return k.Kind == plan.Computable && k.Condition == nil && allTidy(k.Keys, 0)
}

func allTidy(list []plan.Expr, depth int) bool {
	return depth < maxDepth && !slices.ContainsFunc(list, func(e plan.Expr) bool { return !tidies(e, depth) })
}

// tidies reports whether an expression only makes texts or search vectors out of texts, as unaccent and to_tsvector do.
func tidies(e plan.Expr, depth int) bool {
	switch e := e.(type) {
	case *plan.ColumnRef, *plan.Const, *plan.Param:
		return true
	case *plan.Coalesce:
		return allTidy(e.Args, depth)
	case *plan.Cast:
		_, isConstant := e.Arg.(*plan.Const)
		return isConstant && e.Result.Is("regconfig", "regdictionary", "char") ||
			e.Result.Is("text") && tidies(e.Arg, depth)
	case *plan.Call:
		return allTidy(e.Args, depth) && isWords(e.Result) && tidiesArguments(e, depth)
	}
	return false
}

func tidiesArguments(call *plan.Call, depth int) bool {
	switch f := call.Func; {
	case f.Origin == plan.Builtin:
		return f.Is("lower", "upper", "btrim", "md5", "||", "to_tsvector", "setweight")
	case f.Body != nil:
		return allTidy([]plan.Expr{f.Body}, depth+1)
	case f.Inner != nil:
		return allTidy([]plan.Expr{f.Inner}, depth+1)
	case f.Origin == plan.Defined && f.Volatility != plan.Unknown:
		// All its code is in the input, so it is no wrapper of an extension's function, and may well reject texts.
		return false
	}
	return !slices.ContainsFunc(call.Args, func(arg plan.Expr) bool {
		_, isConstant := arg.(*plan.Const)
		return !isConstant && !isWords(arg.Type())
	})
}

// isWords reports whether a type is one of text, or may be: that of the result of a function that the
// input does not define.
func isWords(t types.Type) bool {
	return t.Is("text", "varchar", "tsvector") || t.Kind == types.Foreign && t.Name == ""
}
