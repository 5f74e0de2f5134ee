package nrctest

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Pairs returns variables with the given names, each a set of records (k, e).
func Pairs(names ...string) []*nrc.Var {
	row := nrc.RecordType(nrc.Field{Name: "k", Type: nrc.AtomType}, nrc.Field{Name: "e", Type: nrc.AtomType})
	var scope []*nrc.Var
	for _, name := range names {
		scope = append(scope, &nrc.Var{Name: name, Type: nrc.SetType(row)})
	}
	return scope
}

// Term returns an expression; for odd seeds, one that wraps a formula.
func (r *Random) Term(scope []*nrc.Var, seed uint64, depth int) *nrc.Expr {
	if seed%2 == 1 {
		return nrc.For(nrc.Record(nrc.UnitType), nil, r.Formula(scope, depth))
	}
	return r.Expr(scope, r.TypeIn(scope), depth)
}

// Tangle merges variables of one type at random, and shares equal subterms. The result means
// something else, and rebinds variables in every way that a stage which builds terms might.
func (r *Random) Tangle(root *nrc.Expr, scope []*nrc.Var) *nrc.Expr {
	merged, pool := map[*nrc.Var]*nrc.Var{}, slices.Clone(scope)
	nrc.Walk(func(e *nrc.Expr) {
		for _, b := range e.Binders {
			merged[b.Var] = b.Var
			if i := slices.IndexFunc(pool, func(v *nrc.Var) bool { return v.Type.Equal(b.Var.Type) }); i >= 0 &&
				r.IntN(3) > 0 {
				merged[b.Var] = pool[i]
			}
			pool = append(pool, merged[b.Var])
		}
	}, root)
	copies, byShape := map[*nrc.Expr]*nrc.Expr{}, map[string]*nrc.Expr{}
	nrc.Walk(func(e *nrc.Expr) {
		c := nrc.Expr{Op: e.Op, Type: e.Type, Var: e.Var, Atom: e.Atom, Index: e.Index}
		if v := merged[e.Var]; v != nil {
			c.Var = v
		}
		for _, b := range e.Binders {
			c.Binders = append(c.Binders, nrc.Binder{Var: merged[b.Var], Source: copies[b.Source]})
		}
		for _, arg := range e.Args {
			c.Args = append(c.Args, copies[arg])
		}
		shape := fmt.Sprintf("%v %v %p %v %v", c.Op, c.Type, c.Var, c.Atom, c.Index)
		for _, b := range c.Binders {
			shape += fmt.Sprintf(" %p %p", b.Var, b.Source)
		}
		for _, arg := range c.Args {
			shape += fmt.Sprintf(" %p", arg)
		}
		if byShape[shape] == nil {
			byShape[shape] = &c
		}
		copies[e] = byShape[shape]
	}, root)
	return copies[root]
}
