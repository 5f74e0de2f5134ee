package tptp

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// A signature gives each symbol its variable. One name may be a constant, and predicates of several arities.
type signature struct {
	theory  *Theory
	symbols map[symbol]*nrc.Var
	names   map[string]bool
	objects map[nrc.Atom]bool
	sorts   map[*nrc.Var][]sort // of a constant, of a variable, or of a predicate's arguments
}

type symbol struct {
	name  string
	arity int // of a predicate, or one of the below
}

const (
	constantArity = -1
	sortArity     = -2
)

func newSignature() signature {
	s := signature{
		theory:  &Theory{Problem: &nrc.Problem{}},
		symbols: map[symbol]*nrc.Var{}, names: map[string]bool{}, objects: map[nrc.Atom]bool{},
		sorts: map[*nrc.Var][]sort{},
	}
	s.theory.Domain = s.declare("Domain", nrc.SetType(nrc.AtomType))
	s.assume("the domain is not empty", s.exists([]*nrc.Var{{Name: "X", Type: nrc.AtomType}}, nrc.And()), nrc.Pos{})
	return s
}

func (s *signature) declare(name string, t *nrc.Type) *nrc.Var {
	for s.names[name] {
		name += "_"
	}
	s.names[name] = true
	v := &nrc.Var{Name: name, Type: t}
	s.theory.Problem.Decls = append(s.theory.Problem.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
	return v
}

func (s *signature) assume(label string, f *nrc.Expr, at nrc.Pos) {
	s.theory.Problem.Constraints = append(s.theory.Problem.Constraints,
		nrc.Constraint{Formula: f, Label: label, Pos: at})
}

func (s *signature) declareSort(name string) {
	key := symbol{name, sortArity}
	if s.symbols[key] != nil {
		return
	}
	s.symbols[key], s.theory.Sorted = s.declare(name, nrc.SetType(nrc.AtomType)), true
	member := nrc.Binder{Var: &nrc.Var{Name: "X", Type: nrc.AtomType}, Source: nrc.Ref(s.symbols[key])}
	s.assume(nrc.QuoteName(name)+" is not empty", nrc.Exists([]nrc.Binder{member}, nrc.And()), nrc.Pos{})
}

func (s *signature) inDomain(e *nrc.Expr) {
	s.assume(print.Line(e)+" is in the domain", nrc.In(e, nrc.Ref(s.sortOf(e))), nrc.Pos{})
}

func (s *signature) overDomain(predicate *nrc.Var) {
	row := &nrc.Var{Name: "row", Type: predicate.Type.Elem}
	inside := columns(row)
	for i, column := range inside {
		inside[i] = nrc.In(column, nrc.Ref(s.sorts[predicate][i]))
	}
	if len(inside) > 0 {
		rows := []nrc.Binder{{Var: row, Source: nrc.Ref(predicate)}}
		s.assume(nrc.QuoteName(predicate.Name)+" is over the domain", nrc.Forall(rows, nrc.And(inside...)), nrc.Pos{})
	}
}

// constant returns the constant of a name. A new one gets the given sort.
func (s *signature) constant(name string, of sort) *nrc.Expr {
	key := symbol{name, constantArity}
	if s.symbols[key] == nil {
		s.symbols[key] = s.declare(name, nrc.AtomType)
		s.sorts[s.symbols[key]] = []sort{of}
		s.inDomain(nrc.Ref(s.symbols[key]))
	}
	return nrc.Ref(s.symbols[key])
}

func (s *signature) object(a nrc.Atom) *nrc.Expr {
	if !s.objects[a] {
		s.objects[a] = true
		s.inDomain(nrc.Const(a))
	}
	return nrc.Const(a)
}

// predicate returns the set of a predicate with so many arguments. A new one gets the given sorts.
func (s *signature) predicate(name string, args []sort) *nrc.Var {
	key := symbol{name, len(args)}
	if s.symbols[key] == nil {
		row := nrc.AtomType
		if len(args) != 1 {
			types := make([]*nrc.Type, len(args))
			for i := range types {
				types[i] = nrc.AtomType
			}
			row = nrc.TupleType(types...)
		}
		s.symbols[key] = s.declare(name, nrc.SetType(row))
		s.sorts[s.symbols[key]] = args
		s.overDomain(s.symbols[key])
	}
	return s.symbols[key]
}

// apply says that args are in the predicate's set: as an atom if there is one, and otherwise as a tuple.
func apply(predicate *nrc.Var, args []*nrc.Expr) *nrc.Expr {
	set := nrc.Ref(predicate)
	if len(args) == 1 {
		return nrc.In(args[0], set)
	}
	return nrc.In(nrc.Record(set.Type.Elem, args...), set)
}

// number returns the atom of a number. Integers, fractions and decimals are three
// kinds, as in TPTP's typed forms; within a kind, numbers of one value are one atom.
func number(text string) (nrc.Atom, bool) {
	const mostDigits = 1000
	if _, exponent, ok := strings.Cut(strings.ToLower(text), "e"); ok {
		if n, err := strconv.Atoi(exponent); err != nil || max(n, -n) > mostDigits {
			return nrc.Atom{}, false
		}
	}
	if len(text) > mostDigits {
		return nrc.Atom{}, false
	}
	if n, ok := new(big.Int).SetString(text, 10); ok {
		return nrc.Atom{Kind: nrc.AtomInt, Text: n.String()}, true
	}
	if top, bottom, ok := strings.Cut(text, "/"); ok {
		n, okTop := new(big.Int).SetString(top, 10)
		d, okBottom := new(big.Int).SetString(bottom, 10)
		if !okTop || !okBottom || d.Sign() == 0 {
			return nrc.Atom{}, false
		}
		return nrc.TextAtom(new(big.Rat).SetFrac(n, d).String()), true
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return nrc.Atom{}, false
	}
	digits, _ := value.FloatPrec()
	return nrc.TextAtom(value.FloatString(max(digits, 1))), true
}
