package algebra

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// Import returns the normal form of e. A free variable stands for its term in locals,
// or else is a declared name. Shared subterms are visited once.
func (s *Store) Import(e *nrc.Expr, locals map[*nrc.Var]*Term) *Term {
	im := importer{s, map[*nrc.Var]*Term{}, map[*nrc.Expr]*Term{}}
	nrc.Walk(func(e *nrc.Expr) {
		for _, b := range e.Binders {
			if im.vars[b.Var] == nil {
				im.vars[b.Var] = s.Fresh(b.Var.Type)
			}
		}
	}, e)
	t := im.term(e)
	// A variable may be bound in one place and free in another, so the free ones are settled last.
	free := map[*Term]*Term{}
	for _, v := range nrc.FreeVars(e) {
		if local := im.vars[v]; locals[v] != nil && local != nil {
			free[local] = locals[v]
		} else if locals[v] != nil {
			free[s.Global(v)] = locals[v]
		} else if local != nil {
			free[local] = s.Global(v)
		}
	}
	return s.Replacer(free).Apply(t)
}

type importer struct {
	*Store
	vars map[*nrc.Var]*Term // those that are bound somewhere
	done map[*nrc.Expr]*Term
}

func (im importer) term(e *nrc.Expr) *Term {
	t, ok := im.done[e]
	if !ok {
		im.Meter.Charge(4)
		args := make([]*Term, len(e.Args))
		for i, arg := range e.Args {
			args[i] = im.term(arg)
		}
		t = im.operator(e, args)
		im.done[e] = t
	}
	return t
}

// binders imports the binders of e under new variables, so that none shadows another, and renames args to match.
func (im importer) binders(e *nrc.Expr, args []*Term) []Binder {
	binders := make([]Binder, len(e.Binders))
	var taken Vars
	for i, b := range e.Binders {
		binders[i] = Binder{im.vars[b.Var], im.term(b.Source)}
	}
	clashes := make([]bool, len(binders))
	for i, b := range binders {
		taken = taken.Union(b.Source.Free)
		clashes[i] = taken.Has(b.Var)
		taken = taken.Union(b.Var.Free)
	}
	for i, b := range slices.Backward(binders) {
		if clashes[i] {
			binders[i].Var = im.Fresh(b.Var.Type)
			r := im.Replacer(map[*Term]*Term{b.Var: binders[i].Var})
			copy(binders[i+1:], r.Binders(binders[i+1:]))
			for j, arg := range args {
				args[j] = r.Apply(arg)
			}
		}
	}
	return binders
}

func (im importer) operator(e *nrc.Expr, args []*Term) *Term {
	binders := im.binders(e, args)
	switch e.Op {
	case nrc.OpVar:
		if v := im.vars[e.Var]; v != nil {
			return v
		}
		return im.Global(e.Var)
	case nrc.OpConst:
		return im.Const(e.Atom)
	case nrc.OpField:
		return im.Field(args[0], e.Index)
	case nrc.OpRecord:
		return im.Record(e.Type, func(i int) *Term { return args[i] })
	case nrc.OpSet:
		for i, item := range args {
			args[i] = im.Singleton(item)
		}
		return im.Union(e.Type, args...)
	case nrc.OpFor:
		return im.For(args[0], binders, args[1])
	case nrc.OpUnion:
		return im.Union(e.Type, args...)
	case nrc.OpMinus:
		return im.Filter(args[0], func(x *Term) *Term { return im.Not(im.In(x, args[1])) })
	case nrc.OpIntersect:
		return im.Filter(args[0], func(x *Term) *Term { return im.In(x, args[1]) })
	case nrc.OpFlatten:
		inner := im.Fresh(e.Type)
		return im.Flatten(inner, []Binder{{inner, args[0]}}, im.True)
	case nrc.OpGet:
		return im.Get(args[0])
	case nrc.OpIf:
		return im.If(args[0], args[1], args[2])
	case nrc.OpLet:
		return im.Replace(args[0], binders[0].Var, binders[0].Source)
	case nrc.OpEqual:
		return im.Equal(args[0], args[1])
	case nrc.OpIn:
		return im.In(args[0], args[1])
	case nrc.OpSubset:
		return im.Subset(args[0], args[1])
	case nrc.OpNot:
		return im.Not(args[0])
	case nrc.OpAnd:
		return im.And(args...)
	case nrc.OpOr:
		return im.Or(args...)
	case nrc.OpImplies:
		return im.Or(im.Not(args[0]), args[1])
	case nrc.OpIff:
		return im.Iff(args[0], args[1])
	case nrc.OpForall:
		return im.Not(im.Exists(binders, im.Not(args[0])))
	}
	return im.Exists(binders, args[0])
}

// Expr returns t as it stands, with its sharing and no sugar.
func (t *Term) Expr() *nrc.Expr {
	if t.expr == nil {
		t.expr = t.export()
	}
	return t.expr
}

// String returns t on one line.
func (t *Term) String() string { return print.Line(t.Expr()) }

func (t *Term) export() *nrc.Expr {
	if whole := t.Whole(); whole != t {
		return whole.Expr()
	}
	args, binders := make([]*nrc.Expr, len(t.Args)), make([]nrc.Binder, len(t.Binders))
	for i, arg := range t.Args {
		args[i] = arg.Expr()
	}
	for i, b := range t.Binders {
		binders[i] = nrc.Binder{Var: b.Var.Name, Source: b.Source.Expr()}
	}
	switch t.Kind {
	case Var:
		return nrc.Ref(t.Name)
	case Union:
		return UnionOf(t.Type, args)
	case For:
		return nrc.For(args[1], binders, args[0])
	}
	op := [...]nrc.Op{
		Const: nrc.OpConst, Field: nrc.OpField, Record: nrc.OpRecord, Get: nrc.OpGet, If: nrc.OpIf, Equal: nrc.OpEqual,
		In: nrc.OpIn, Not: nrc.OpNot, And: nrc.OpAnd, Or: nrc.OpOr, Iff: nrc.OpIff, Exists: nrc.OpExists,
	}[t.Kind]
	return &nrc.Expr{Op: op, Type: t.Type, Args: args, Binders: binders, Atom: t.Atom, Index: t.Index}
}

// UnionOf returns the union of any number of sets of type t.
func UnionOf(t *nrc.Type, sets []*nrc.Expr) *nrc.Expr {
	if len(sets) == 0 {
		return nrc.Set(t.Elem)
	}
	union := sets[0]
	for _, set := range sets[1:] {
		union = nrc.Union(union, set)
	}
	return union
}
