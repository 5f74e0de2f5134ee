package tptp

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// exists says that some members of their sorts, as values of vars, satisfy body.
//
// A variable that a conjunct puts in a predicate is drawn from that predicate's
// rows and not from the whole domain. That makes the block a join, which the
// search can match by index.
func (s *signature) exists(vars []*nrc.Var, body *nrc.Expr) *nrc.Expr {
	tests := conjuncts(nil, body, true)
	slices.SortStableFunc(tests, func(a, b *nrc.Expr) int { return cmp.Compare(len(arguments(b)), len(arguments(a))) })
	open := make(map[*nrc.Var]bool, len(vars))
	for _, v := range vars {
		open[v] = true
	}
	var binders []nrc.Binder
	var rest []*nrc.Expr
	for _, test := range tests {
		args := arguments(test)
		if !slices.ContainsFunc(args, func(a *nrc.Expr) bool { return open[a.Var] }) {
			rest = append(rest, test)
			continue
		}
		row := &nrc.Var{Name: "row", Type: test.Args[0].Type}
		binders = append(binders, nrc.Binder{Var: row, Source: test.Args[1]})
		for i, column := range columns(row) {
			if v := args[i].Var; open[v] {
				delete(open, v)
				binders = append(binders, nrc.Binder{Var: v, Source: nrc.Set(nrc.AtomType, column)})
			} else {
				rest = append(rest, nrc.Equal(column, args[i]))
			}
		}
	}
	for _, v := range vars {
		if open[v] {
			binders = append(binders, nrc.Binder{Var: v, Source: nrc.Ref(s.sortOf(nrc.Ref(v)))})
		}
	}
	return nrc.Exists(binders, nrc.And(rest...))
}

func (s *signature) forall(vars []*nrc.Var, body *nrc.Expr) *nrc.Expr {
	return nrc.Not(s.exists(vars, nrc.Not(body)))
}

// conjuncts appends formulas whose conjunction says that f has the given truth value.
func conjuncts(dst []*nrc.Expr, f *nrc.Expr, value bool) []*nrc.Expr {
	switch {
	case f.Op == nrc.OpNot:
		return conjuncts(dst, f.Args[0], !value)
	case f.Op == nrc.OpImplies && !value:
		return conjuncts(conjuncts(dst, f.Args[0], true), f.Args[1], false)
	case f.Op == nrc.OpAnd && value || f.Op == nrc.OpOr && !value:
		for _, part := range f.Args {
			dst = conjuncts(dst, part, value)
		}
		return dst
	case value:
		return append(dst, f)
	}
	return append(dst, nrc.Not(f))
}

// arguments returns the terms to which f applies a predicate, if it does.
func arguments(f *nrc.Expr) []*nrc.Expr {
	switch {
	case f.Op != nrc.OpIn:
		return nil
	case f.Args[0].Op == nrc.OpRecord:
		return f.Args[0].Args
	}
	return f.Args[:1]
}

// columns returns the atoms of a predicate's row.
func columns(row *nrc.Var) []*nrc.Expr {
	if row.Type.Kind == nrc.KindAtom {
		return []*nrc.Expr{nrc.Ref(row)}
	}
	atoms := make([]*nrc.Expr, len(row.Type.Fields))
	for i := range atoms {
		atoms[i] = nrc.Project(nrc.Ref(row), i)
	}
	return atoms
}
