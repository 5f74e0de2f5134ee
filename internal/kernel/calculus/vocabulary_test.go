package calculus_test

import (
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A vocabulary is a store with names for a few terms and formulas.
type vocabulary struct {
	*delta0.Store
	a, b, c, y delta0.Term // atoms
	one, two   delta0.Term // constants
	A, B       delta0.Term // sets of atoms
	row, Rows  delta0.Term // an atom with a set of atoms, and a set of those

	p, q            delta0.Formula // a = b and a = c
	someInA, allInA delta0.Formula // ∃x∈A. x = b and ∀x∈A. x = b
	pairs           delta0.Formula // ∃x∈A ∃z∈B. x = z
}

func newVocabulary() vocabulary {
	s, atoms := delta0.NewStore(), nrc.SetType(nrc.AtomType)
	atom, row := func(name string) delta0.Term { return s.NewVar(name, nrc.AtomType) }, nrc.TupleType(nrc.AtomType, atoms)
	v := vocabulary{
		Store: s, a: atom("a"), y: atom("y"), b: atom("b"), c: atom("c"), one: s.Const(nrc.IntAtom(1)), two: s.Const(nrc.IntAtom(2)),
		A: s.NewVar("A", atoms), B: s.NewVar("B", atoms), row: s.NewVar("row", row), Rows: s.NewVar("Rows", nrc.SetType(row)),
	}
	x, z := atom("x"), atom("z")
	v.p, v.q = v.eq(v.a, v.b), v.eq(v.a, v.c)
	v.someInA, v.allInA = s.Exists(x, v.A, v.eq(x, v.b)), s.Forall(x, v.A, v.eq(x, v.b))
	v.pairs = s.Exists(x, v.A, s.Exists(z, v.B, v.eq(x, z)))
	return v
}

func (v vocabulary) eq(t, u delta0.Term) delta0.Formula { return v.Same(t, u) }
func (v vocabulary) ne(t, u delta0.Term) delta0.Formula { return v.Same(t, u).Not() }

// A sequent is written as in(…).left(…).right(…).
type sequent struct{ calculus.Sequent }

func in(ms ...delta0.Member) sequent     { return sequent{}.in(ms...) }
func left(fs ...delta0.Formula) sequent  { return sequent{}.left(fs...) }
func right(fs ...delta0.Formula) sequent { return sequent{}.right(fs...) }

func (q sequent) in(ms ...delta0.Member) sequent {
	q.Members = q.Members.With(ms...)
	return q
}

func (q sequent) left(fs ...delta0.Formula) sequent {
	q.Left = q.Left.With(fs...)
	return q
}

func (q sequent) right(fs ...delta0.Formula) sequent {
	q.Right = q.Right.With(fs...)
	return q
}
