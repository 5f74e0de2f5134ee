package spec

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// maxDepth bounds the sets that are being ranged over at once, and so the stack. Definitions that
// each join the one before with itself double that number, however short their text.
const maxDepth = 20_000

// TooDeep is the error for a term that is too large once its definitions are written out. It counts as a spent budget.
type TooDeep struct{}

func (TooDeep) Error() string {
	return fmt.Sprintf("with its definitions written out, a term ranges over more than %d sets at once", maxDepth)
}

func (TooDeep) Unwrap() error { return work.ErrSpent }

type translator struct {
	store     *delta0.Store
	meter     *work.Meter
	depth     int // of some
	globals   map[*nrc.Var]*value
	constants map[nrc.Atom]*value
	members   map[[2]*value]delta0.Formula
	equals    map[[2]*value]delta0.Formula
}

func newTranslator(store *delta0.Store) *translator {
	return &translator{
		store:     store,
		globals:   map[*nrc.Var]*value{},
		constants: map[nrc.Atom]*value{},
		members:   map[[2]*value]delta0.Formula{},
		equals:    map[[2]*value]delta0.Formula{},
	}
}

// run calls translate, and cuts it short when the meter stops.
func (t *translator) run(meter *work.Meter, translate func()) error {
	t.meter, t.depth = meter, 0
	t.forget()
	defer t.store.Heed(meter)()
	return work.Run(translate)
}

// forget drops what was remembered of one declaration or formula. The next has other variables.
func (t *translator) forget() {
	const worthKeeping = 64 // a larger table is slow to clear
	if len(t.members)+len(t.equals) > worthKeeping {
		t.members, t.equals = map[[2]*value]delta0.Formula{}, map[[2]*value]delta0.Formula{}
	}
	clear(t.members)
	clear(t.equals)
}

func (t *translator) spend(n work.Steps) { t.meter.Charge(n) }

func (t *translator) formula(e *nrc.Expr, in *scope) delta0.Formula {
	t.spend(2)
	switch e.Op {
	case nrc.OpEqual:
		return t.same(t.value(e.Args[0], in), t.value(e.Args[1], in))
	case nrc.OpIn:
		return t.member(t.value(e.Args[0], in), t.value(e.Args[1], in))
	case nrc.OpSubset:
		return t.subset(t.value(e.Args[0], in), t.value(e.Args[1], in))
	case nrc.OpNot:
		return t.formula(e.Args[0], in).Not()
	case nrc.OpAnd:
		return t.store.All(t.formulas(e.Args, in)...)
	case nrc.OpOr:
		return t.store.Any(t.formulas(e.Args, in)...)
	case nrc.OpImplies:
		return t.store.Any(t.formula(e.Args[0], in).Not(), t.formula(e.Args[1], in))
	case nrc.OpIff:
		a, b := t.formula(e.Args[0], in), t.formula(e.Args[1], in)
		return t.store.All(t.store.Any(a.Not(), b), t.store.Any(b.Not(), a))
	case nrc.OpExists:
		return t.close(t.bind(e.Binders, in, func(in *scope) join { return t.where(t.formula(e.Args[0], in)) }))
	case nrc.OpForall:
		return t.close(t.bind(e.Binders, in,
			func(in *scope) join { return t.where(t.formula(e.Args[0], in).Not()) })).Not()
	}
	panic("spec: an expression stands where a formula must")
}

func (t *translator) formulas(es []*nrc.Expr, in *scope) []delta0.Formula {
	fs := make([]delta0.Formula, len(es))
	for i, e := range es {
		fs[i] = t.formula(e, in)
	}
	return fs
}

// bind says that some values of the binders satisfy k.
func (t *translator) bind(binders []nrc.Binder, in *scope, k func(*scope) join) join {
	if len(binders) == 0 {
		return k(in)
	}
	return t.some(t.value(binders[0].Source, in), func(x *value) join {
		return t.bind(binders[1:], &scope{binders[0].Var, x, in}, k)
	})
}

// some says that an element of set satisfies k.
func (t *translator) some(set *value, k func(*value) join) join {
	t.spend(8)
	t.depth++
	if t.depth > maxDepth {
		work.Stop(TooDeep{})
	}
	j := t.someByForm(set, k)
	t.depth--
	return j
}

func (t *translator) someByForm(set *value, k func(*value) join) join {
	switch set.form {
	case formTerm:
		x := t.store.NewVar("x", set.typ.Elem)
		j := k(t.named(x))
		j.binders = append(j.binders, binder{x, set.term})
		return j
	case formLiteral:
		arms := make([]join, len(set.parts))
		for i, item := range set.parts {
			arms[i] = k(item)
		}
		return t.either(arms...)
	case formUnion:
		return t.either(t.some(set.parts[0], k), t.some(set.parts[1], k))
	case formMinus:
		return t.some(set.parts[0], func(x *value) join { return t.also(t.member(x, set.parts[1]).Not(), k(x)) })
	case formIntersect:
		return t.some(set.parts[0], func(x *value) join { return t.also(t.member(x, set.parts[1]), k(x)) })
	case formFlatten:
		return t.some(set.parts[0], func(inner *value) join { return t.some(inner, k) })
	case formFor:
		head, test := set.expr.Args[0], set.expr.Args[1]
		return t.bind(set.expr.Binders, set.scope, func(in *scope) join {
			return t.also(t.formula(test, in), k(t.value(head, in)))
		})
	}
	return t.cases(set, func(v *value) join { return t.some(v, k) })
}

// cases says that v, a choice or the only element of a set, satisfies k.
func (t *translator) cases(v *value, k func(*value) join) join {
	if v.form == formChoice {
		return t.either(t.also(v.test, k(v.parts[0])), t.also(v.test.Not(), k(v.parts[1])))
	}
	return t.some(v.parts[0], func(x *value) join {
		for _, i := range v.path {
			x = t.field(x, i)
		}
		return k(x)
	})
}

func (t *translator) singleton(set *value) delta0.Formula {
	return t.close(t.some(set, func(x *value) join {
		return t.where(t.close(t.some(set, func(y *value) join { return t.where(t.same(x, y).Not()) })).Not())
	}))
}

func (t *translator) subset(a, b *value) delta0.Formula {
	return t.close(t.some(a, func(x *value) join { return t.where(t.member(x, b).Not()) })).Not()
}

func (t *translator) member(x, set *value) delta0.Formula {
	f, ok := t.members[[2]*value{x, set}]
	if ok {
		return f
	}
	switch set.form {
	case formTerm, formLiteral, formFor, formFlatten, formOnly:
		f = t.close(t.some(set, func(y *value) join { return t.where(t.same(y, x)) }))
	case formUnion:
		f = t.store.Any(t.member(x, set.parts[0]), t.member(x, set.parts[1]))
	case formMinus:
		f = t.store.All(t.member(x, set.parts[0]), t.member(x, set.parts[1]).Not())
	case formIntersect:
		f = t.store.All(t.member(x, set.parts[0]), t.member(x, set.parts[1]))
	case formChoice:
		f = t.close(t.cases(set, func(v *value) join { return t.where(t.member(x, v)) }))
	}
	t.members[[2]*value{x, set}] = f
	return f
}

func (t *translator) same(a, b *value) delta0.Formula {
	t.spend(4)
	switch {
	case a == b:
		return delta0.True
	case a.form != formTerm || b.form != formTerm:
		f, ok := t.equals[[2]*value{a, b}]
		if !ok {
			f = t.sameByType(a, b)
			t.equals[[2]*value{a, b}] = f
		}
		return f
	case t.store.TermKind(a.term) == delta0.Constant && t.store.TermKind(b.term) == delta0.Constant:
		return delta0.False
	}
	return t.store.Same(a.term, b.term)
}

func (t *translator) sameByType(a, b *value) delta0.Formula {
	switch {
	case a.typ.Kind == nrc.KindRecord:
		fields := make([]delta0.Formula, len(a.typ.Fields))
		for i := range fields {
			fields[i] = t.same(t.field(a, i), t.field(b, i))
		}
		return t.store.All(fields...)
	case a.form == formChoice || a.form == formOnly:
		return t.close(t.cases(a, func(v *value) join { return t.where(t.same(v, b)) }))
	case b.form == formChoice || b.form == formOnly:
		return t.close(t.cases(b, func(v *value) join { return t.where(t.same(a, v)) }))
	}
	return t.store.All(t.subset(a, b), t.subset(b, a))
}
