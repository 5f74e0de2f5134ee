package nrctest

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// paths returns the variables in scope and all their fields, those of a kind of type only.
func paths(scope []*nrc.Var, keep func(*nrc.Type) bool) []*nrc.Expr {
	var found []*nrc.Expr
	var add func(*nrc.Expr)
	add = func(e *nrc.Expr) {
		if keep(e.Type) {
			found = append(found, e)
		}
		for i := range e.Type.Fields {
			add(nrc.Project(e, i))
		}
	}
	for _, v := range scope {
		add(nrc.Ref(v))
	}
	return found
}

func isSet(t *nrc.Type) bool { return t.Kind == nrc.KindSet }

// TypeIn returns a type that mostly occurs in the scope, so that terms of it can read data.
func (r *Random) TypeIn(scope []*nrc.Var) *nrc.Type {
	known := paths(scope, func(*nrc.Type) bool { return true })
	if len(known) == 0 || r.IntN(6) == 0 {
		return r.Type(2)
	}
	// Later variables are the inner ones.
	return known[max(r.IntN(len(known)), r.IntN(len(known)))].Type
}

// Expr returns a term of type t, with operators nested to about the given depth.
// Bound variables are distinct, but their names clash on purpose.
func (r *Random) Expr(scope []*nrc.Var, t *nrc.Type, depth int) *nrc.Expr {
	if depth <= 0 {
		return r.leaf(scope, t)
	}
	sub := func(t *nrc.Type) *nrc.Expr { return r.Expr(scope, t, depth-1-r.IntN(2)) }
	switch choice := r.IntN(16); {
	case choice == 0:
		return nrc.If(r.Formula(scope, depth-1), sub(t), sub(t))
	case choice == 1:
		value := sub(r.TypeIn(scope))
		v := r.variable(value.Type)
		return nrc.Let(v, value, r.Expr(append(slices.Clip(scope), v), t, depth-1))
	case choice == 2:
		return nrc.Get(sub(nrc.SetType(t)))
	case choice == 3:
		return nrc.Project(sub(nrc.TupleType(r.TypeIn(scope), t)), 1)
	case t.Kind == nrc.KindRecord && choice < 10:
		return record(t, sub)
	case t.Kind != nrc.KindSet:
		return r.leaf(scope, t)
	case choice < 6:
		return nrc.Union(sub(t), sub(t))
	case choice == 6:
		return nrc.Minus(sub(t), sub(t))
	case choice == 7:
		return nrc.Intersect(sub(t), sub(t))
	case choice == 8:
		return nrc.Flatten(sub(nrc.SetType(t)))
	case choice == 9:
		return nrc.Set(t.Elem, repeat(r.IntN(3), func() *nrc.Expr { return sub(t.Elem) })...)
	}
	binders, inner := r.binders(scope, pick(r, []int{0, 1, 1, 1, 2, 2, 3}), depth)
	test := nrc.And()
	if r.IntN(4) > 0 {
		test = r.Formula(inner, depth-1)
	}
	return nrc.For(r.Expr(inner, t.Elem, depth-1-r.IntN(2)), binders, test)
}

func repeat(n int, next func() *nrc.Expr) []*nrc.Expr {
	terms := make([]*nrc.Expr, n)
	for i := range terms {
		terms[i] = next()
	}
	return terms
}

func record(t *nrc.Type, field func(*nrc.Type) *nrc.Expr) *nrc.Expr {
	fields := make([]*nrc.Expr, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = field(f.Type)
	}
	return nrc.Record(t, fields...)
}

func (r *Random) leaf(scope []*nrc.Var, t *nrc.Type) *nrc.Expr {
	if known := paths(scope, t.Equal); len(known) > 0 && r.IntN(8) > 0 {
		return pick(r, known)
	}
	leaf := func(t *nrc.Type) *nrc.Expr { return r.leaf(scope, t) }
	switch t.Kind {
	case nrc.KindAtom:
		return nrc.Const(pick(r, r.Atoms))
	case nrc.KindSet:
		return nrc.Set(t.Elem, repeat(r.IntN(3), func() *nrc.Expr { return leaf(t.Elem) })...)
	}
	return record(t, leaf)
}

func (r *Random) variable(t *nrc.Type) *nrc.Var {
	return &nrc.Var{Name: pick(r, []string{"x", "y", "x2", "X1", "in"}), Type: t}
}

func (r *Random) binders(scope []*nrc.Var, n, depth int) (binders []nrc.Binder, inner []*nrc.Var) {
	inner = slices.Clip(scope)
	for range n {
		var source *nrc.Expr
		if sets := paths(inner, isSet); len(sets) == 0 {
			source = r.leaf(inner, nrc.SetType(r.Type(1)))
		} else if source = pick(r, sets); r.IntN(4) == 0 {
			source = r.Expr(inner, source.Type, depth-1)
		}
		v := r.variable(source.Type.Elem)
		binders, inner = append(binders, nrc.Binder{Var: v, Source: source}), append(inner, v)
	}
	return binders, inner
}

// Formula returns a formula, with operators nested to about the given depth.
func (r *Random) Formula(scope []*nrc.Var, depth int) *nrc.Expr {
	sub := func() *nrc.Expr { return r.Formula(scope, depth-1-r.IntN(2)) }
	choice := r.IntN(14)
	if depth <= 0 || choice >= 10 {
		return r.comparison(scope, depth)
	}
	switch choice {
	case 0:
		return nrc.Not(sub())
	case 1, 2:
		return nrc.And(repeat(pick(r, []int{0, 2, 2, 2, 2, 3}), sub)...)
	case 3:
		return nrc.Or(repeat(pick(r, []int{0, 2, 2, 2, 2, 3}), sub)...)
	case 4:
		return nrc.Implies(sub(), sub())
	case 5:
		return nrc.Iff(sub(), sub())
	}
	binders, inner := r.binders(scope, 1+r.IntN(2), depth)
	if choice < 8 {
		return nrc.Forall(binders, r.Formula(inner, depth-1))
	}
	return nrc.Exists(binders, r.Formula(inner, depth-1))
}

func (r *Random) comparison(scope []*nrc.Var, depth int) *nrc.Expr {
	t := r.TypeIn(scope)
	sub := func(t *nrc.Type) *nrc.Expr { return r.Expr(scope, t, depth-1-r.IntN(2)) }
	switch choice := r.IntN(6); {
	case isSet(t) && choice < 3:
		return nrc.In(sub(t.Elem), sub(t))
	case isSet(t) && choice == 3:
		return nrc.Subset(sub(t), sub(t))
	case choice == 4:
		return nrc.Not(nrc.Equal(sub(t), sub(t)))
	}
	return nrc.Equal(sub(t), sub(t))
}
