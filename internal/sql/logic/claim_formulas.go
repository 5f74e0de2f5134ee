package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// formula says that f holds, or that it does not. Either way, the result asks for the rows of the functions
// that it applies and for the pairs that it compares. So no constraint has to say that a function or an order is total.
// For that reason a result must only ever be assumed, and never negated.
func (e *encoder) formula(f *Term, holds bool) *nrc.Expr {
	e.meter.Charge(4)
	if f.kind == Not {
		return e.formula(f.args[0], !holds)
	}
	shared := (f.kind == And || f.kind == Or) && len(f.args) > 0 && e.uses[f] > 1
	if e.quantified.in(f) || f.kind != Exists && f.kind != Has && !shared {
		return e.spelled(f, holds)
	}
	if e.atoms[f] == nil {
		e.atoms[f] = e.declare("holds", nrc.AtomType)
	}
	name := signed(nrc.Equal(e.atoms[f], null()), !holds)
	if !e.defined[literal{f, holds}] {
		e.defined[literal{f, holds}] = true
		e.later(func() { e.assume(nrc.Implies(name, e.spelled(f, holds))) })
	}
	return name
}

// spelled is formula, without a name for the whole.
func (e *encoder) spelled(f *Term, holds bool) *nrc.Expr {
	switch f.kind {
	case Not:
		return e.spelled(f.args[0], !holds)
	case And, Or:
		parts := lists.Map(f.args, func(part *Term) *nrc.Expr { return e.formula(part, holds) })
		if holds == (f.kind == And) {
			return nrc.And(parts...)
		}
		return nrc.Or(parts...)
	case Equal:
		return e.withBoth(f.args, func(a, b *nrc.Expr) *nrc.Expr { return signed(nrc.Equal(a, b), holds) })
	case Less:
		return e.less(f, holds)
	case Has:
		if e.rows[f] != nil {
			return signed(nrc.And(), holds)
		}
		binders, row := element(e.table(f.symbol, len(f.args)).set)
		return e.quantify(binders, e.hasKey(row, f.args), holds)
	}
	b := e.Open(f)
	binders, body := e.bind(b)
	return e.quantify(binders, body, holds)
}

func (e *encoder) quantify(binders []nrc.Binder, body *Term, holds bool) *nrc.Expr {
	if holds {
		return nrc.Exists(binders, e.spelled(body, true))
	}
	return nrc.Forall(binders, e.spelled(body, false))
}

// hasKey says that the first fields of a row are the values.
func (e *encoder) hasKey(row *nrc.Expr, key []*Term) *Term {
	parts := make([]*Term, len(key))
	for i, part := range key {
		parts[i] = e.intern(Term{kind: Equal, args: []*Term{e.standIn(nrc.Project(row, i)), part}})
	}
	return e.And(parts...)
}

// bind ranges over a row for each key that a block's condition Has, and returns the rest of the condition.
// A variable that is part of no such key ranges over a set that stands for all atoms.
func (e *encoder) bind(b Block) (binders []nrc.Binder, body *Term) {
	for _, v := range b.Vars {
		e.quantified[v] = true
	}
	own := b.own()
	var rest []*Term
	for _, f := range b.Cond.Conjuncts() {
		if f.kind != Has || !own.in(f) {
			rest = append(rest, f)
			continue
		}
		binder, row := element(e.table(f.symbol, len(f.args)).set)
		binders, e.rows[f] = append(binders, binder...), row
		for i, part := range f.args {
			if own[part] && e.atoms[part] == nil {
				e.atoms[part] = nrc.Project(row, i)
			} else {
				rest = append(rest, e.intern(Term{kind: Equal, args: []*Term{e.standIn(nrc.Project(row, i)), part}}))
			}
		}
	}
	for _, v := range slices.DeleteFunc(slices.Clone(b.Vars), func(v *Term) bool { return e.atoms[v] != nil }) {
		if e.universe == nil {
			e.universe = e.declare("atoms", nrc.SetType(nrc.AtomType))
		}
		binder, atom := element(e.universe)
		binders, e.atoms[v] = append(binders, binder...), atom
	}
	return binders, e.And(rest...)
}

func (e *encoder) withBoth(pair []*Term, k func(a, b *nrc.Expr) *nrc.Expr) *nrc.Expr {
	return e.with(pair[0], func(a *nrc.Expr) *nrc.Expr {
		return e.with(pair[1], func(b *nrc.Expr) *nrc.Expr { return k(a, b) })
	})
}

// with says that the value of t satisfies k.
func (e *encoder) with(t *Term, k func(*nrc.Expr) *nrc.Expr) *nrc.Expr {
	e.meter.Charge(4)
	switch {
	case t.kind == Null:
		return k(null())
	case t.kind == Constant:
		return k(constant(t))
	case e.atoms[t] != nil:
		return k(e.atoms[t])
	case e.quantified.in(t):
		return e.computed(t, k)
	}
	name := e.declare("value", nrc.AtomType)
	e.atoms[t] = name
	if t.kind != Variable {
		e.later(func() { e.assume(e.computed(t, func(value *nrc.Expr) *nrc.Expr { return nrc.Equal(name, value) })) })
	}
	if cases := e.inCases(t); cases != nil {
		e.survey(cases)
		e.later(func() { e.assume(e.with(cases, func(value *nrc.Expr) *nrc.Expr { return nrc.Equal(name, value) })) })
	}
	if t.kind == Fold && e.deep {
		e.later(func() { e.assume(e.formula(e.foldLaws(t), true)) })
	}
	return k(name)
}

func constant(t *Term) *nrc.Expr { return nrc.Const(nrc.TextAtom(t.family + ": " + t.text)) }

// computed is with, without a name for the whole.
func (e *encoder) computed(t *Term, k func(*nrc.Expr) *nrc.Expr) *nrc.Expr {
	switch t.kind {
	case If:
		cond := t.args[0]
		return nrc.Or(nrc.And(e.formula(cond, true), e.with(t.args[1], k)),
			nrc.And(e.formula(cond, false), e.with(t.args[2], k)))
	case Column:
		has := e.intern(Term{kind: Has, symbol: t.symbol.Of, args: t.args})
		table := e.table(has.symbol, len(t.args))
		field := len(t.args) + slices.Index(table.columns, t.symbol)
		if row := e.rows[has]; row != nil {
			return k(nrc.Project(row, field))
		}
		return nrc.Or(e.lookUp(table, t.args, field, k), nrc.And(e.formula(has, false), k(null())))
	}
	f, args := e.function(t)
	return e.lookUp(e.graph(f, len(args)), args, len(args), k)
}

// lookUp says that a table has a row with a key, whose field satisfies k.
func (e *encoder) lookUp(table *table, key []*Term, field int, k func(*nrc.Expr) *nrc.Expr) *nrc.Expr {
	binders, row := element(table.set)
	return nrc.Exists(binders, nrc.And(e.spelled(e.hasKey(row, key), true), k(nrc.Project(row, field))))
}
