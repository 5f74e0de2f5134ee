package nrctest

import (
	"math/rand/v2"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Random makes random things. The same seed gives the same things.
type Random struct {
	*rand.Rand
	Atoms   []nrc.Atom // for values, and for the constants in terms
	MaxRows int        // of an outermost set; inner sets have at most 3
}

// New returns a generator with four atoms, null among them, and sets of up to three rows.
func New(seed uint64) *Random {
	return &Random{
		Rand:    rand.New(rand.NewPCG(seed, 1)),
		Atoms:   []nrc.Atom{{}, nrc.TextAtom("a"), nrc.TextAtom("b"), nrc.IntAtom(1)},
		MaxRows: 3,
	}
}

func pick[T any](r *Random, from []T) T { return from[r.IntN(len(from))] }

// Type returns a type of at most the given depth.
func (r *Random) Type(depth int) *nrc.Type {
	switch choice := r.IntN(12); {
	case depth <= 0 || choice < 3:
		return nrc.AtomType
	case choice == 3:
		return nrc.UnitType
	case choice < 8:
		return nrc.SetType(r.Type(depth - 1))
	case choice == 8:
		return nrc.TupleType(r.Type(depth-1), r.Type(depth-1))
	}
	fields := make([]nrc.Field, 1+r.IntN(3))
	for i, letter := range r.Perm(len(fields)) {
		fields[i] = nrc.Field{Name: "abc"[letter : letter+1], Type: r.Type(depth - 1)}
	}
	return nrc.RecordType(fields...)
}

// Scope returns n variables X1, X2, …, each a set of elements of at most the given depth.
func (r *Random) Scope(n, depth int) []*nrc.Var {
	scope := make([]*nrc.Var, n)
	for i := range scope {
		scope[i] = &nrc.Var{Name: "X" + strconv.Itoa(i+1), Type: nrc.SetType(r.Type(depth))}
	}
	return scope
}

// Value returns a value of type t.
func (r *Random) Value(t *nrc.Type) nrc.Value { return r.value(t, r.MaxRows) }

func (r *Random) value(t *nrc.Type, rows int) nrc.Value {
	switch t.Kind {
	case nrc.KindAtom:
		return nrc.AtomValue(pick(r, r.Atoms))
	case nrc.KindSet:
		items := make([]nrc.Value, r.IntN(rows+1))
		for i := range items {
			items[i] = r.value(t.Elem, min(rows, 3))
		}
		return nrc.SetValue(items...)
	}
	fields := make([]nrc.Value, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = r.value(f.Type, rows)
	}
	return nrc.RecordValue(fields...)
}

// Instance gives each variable a value.
func (r *Random) Instance(scope []*nrc.Var) nrc.Instance {
	inst := nrc.Instance{}
	for _, v := range scope {
		inst[v] = r.Value(v.Type)
	}
	return inst
}
