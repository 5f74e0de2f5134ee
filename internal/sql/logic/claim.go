package logic

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Fact is a formula with no free variable that is true of every legal database.
type Fact struct {
	Formula *Term
	// When says where the fact is worth stating: where all the symbols of one of these lists occur.
	When  [][]*Symbol
	Label string // of the constraint that it states, if it does
	Line  int
}

// Refutation returns a problem whose constraints are contradictory only if the formulas cannot all be true
// of a legal database, for any atoms as their free variables. If deep is set, it says more of what folds are.
//
// Each function is a set of rows, keyed by the arguments, and each order is a set of pairs. An order also has, for each
// constant that is compared with, the set of the values below it.
// Any model of the formulas gives an instance that meets every constraint.
func (s *Store) Refutation(formulas []*Term, facts []Fact, deep bool) *nrc.Problem {
	e := &encoder{Store: s, problem: &nrc.Problem{}, uses: map[*Term]int{},
		occurs: map[*Symbol]bool{}, columns: map[*Symbol][]*Symbol{},
		atoms: map[*Term]*nrc.Expr{}, rows: map[*Term]*nrc.Expr{}, quantified: variables{}, defined: map[literal]bool{},
		tables: map[*Symbol]*table{}, orders: map[string]*orderSets{}, deep: deep}
	e.survey(formulas...)
	var stated []Fact
	for left, grown := slices.Clone(facts), true; grown; {
		grown = false
		left = slices.DeleteFunc(left, func(fact Fact) bool {
			wanted := slices.ContainsFunc(fact.When, e.allOccur)
			if wanted {
				stated, grown = append(stated, fact), true
				e.survey(fact.Formula)
			}
			return wanted
		})
	}
	samples := e.samples()
	e.survey(samples...)
	formulas = slices.Concat(formulas, samples)
	for _, order := range e.years {
		// The laws of years need the year of each moment that is mentioned, and those of buckets need
		// the start of each year.
		for _, c := range e.constants {
			if c.family == Moments {
				e.survey(e.Point(order.Family, c.year()))
			}
		}
		e.survey(e.yearLaws(order, e.Variable(Finite), e.Variable(Finite), e.constants))
	}
	for _, f := range formulas {
		for _, conjunct := range f.Conjuncts() {
			e.assume(e.formula(conjunct, true))
		}
	}
	for _, fact := range stated {
		constraint := nrc.Constraint{
			Formula: e.spelled(fact.Formula, true), Label: fact.Label, Pos: nrc.Pos{Line: fact.Line},
		}
		e.problem.Constraints = append(e.problem.Constraints, constraint)
	}
	for len(e.pending) > 0 {
		define := e.pending[0]
		e.pending = e.pending[1:]
		define()
	}
	for _, order := range e.orderList {
		e.orderLaws(order)
	}
	return e.problem
}

// encoder builds a Refutation.
type encoder struct {
	*Store
	problem *nrc.Problem
	deep    bool

	// What the formulas and the facts mention:
	terms     []*Term
	uses      map[*Term]int
	occurs    map[*Symbol]bool
	columns   map[*Symbol][]*Symbol // by relation
	constants []*Term
	units     []Unit
	years     []*Order

	quantified variables           // those of the quantifiers that were opened; a term with none of them is named
	atoms      map[*Term]*nrc.Expr // for variables, and for the terms and formulas that are named
	rows       map[*Term]*nrc.Expr // for each Has that a quantifier ranges over, its row
	defined    map[literal]bool
	pending    []func() // each defines a name or a table
	tables     map[*Symbol]*table
	orders     map[string]*orderSets
	orderList  []*orderSets
	universe   *nrc.Expr
}

// literal is a formula, or its negation.
type literal struct {
	formula *Term
	holds   bool
}

// survey notes what some terms mention, and which formulas are used more than once.
func (e *encoder) survey(terms ...*Term) {
	for _, t := range terms {
		e.meter.Charge(2)
		e.uses[t]++
		if e.uses[t] > 1 {
			continue
		}
		e.terms = append(e.terms, t)
		if t.symbol != nil && !e.occurs[t.symbol] {
			e.note(t.symbol)
		}
		switch {
		case t.kind == Constant:
			e.constants = append(e.constants, t)
		case t.kind == If:
			e.survey(t.args[0])
		}
		e.survey(t.args...)
	}
}

func (e *encoder) note(symbol *Symbol) {
	e.occurs[symbol] = true
	if symbol.Of != nil {
		e.occurs[symbol.Of], e.columns[symbol.Of] = true, append(e.columns[symbol.Of], symbol)
	}
	if symbol.bucket != 0 {
		e.units = append(e.units, symbol.bucket)
	}
	if symbol.Years != nil {
		e.years = append(e.years, symbol.Years)
	}
	e.survey(symbol.Domain...)
}

func (e *encoder) allOccur(symbols []*Symbol) bool {
	return !slices.ContainsFunc(symbols, func(symbol *Symbol) bool { return !e.occurs[symbol] })
}

func (e *encoder) assume(f *nrc.Expr) {
	e.problem.Constraints = append(e.problem.Constraints, nrc.Constraint{Formula: f})
}

func (e *encoder) later(define func()) { e.pending = append(e.pending, define) }

// declare returns a new name of the problem.
func (e *encoder) declare(name string, typ *nrc.Type) *nrc.Expr {
	v := &nrc.Var{Name: name + " " + strconv.Itoa(len(e.problem.Decls)+1), Type: typ}
	e.problem.Decls = append(e.problem.Decls, &nrc.Decl{Var: v, Role: nrc.RoleTable})
	return nrc.Ref(v)
}

// element returns a binder for the elements of a set, and its variable.
func element(set *nrc.Expr) ([]nrc.Binder, *nrc.Expr) {
	v := &nrc.Var{Name: "r", Type: set.Type.Elem}
	return []nrc.Binder{{Var: v, Source: set}}, nrc.Ref(v)
}

// standIn returns a variable for an atom that a quantifier gives.
func (e *encoder) standIn(atom *nrc.Expr) *Term {
	v := e.Variable(MayBeInfinite)
	e.atoms[v], e.quantified[v] = atom, true
	return v
}

func null() *nrc.Expr { return nrc.Const(nrc.Atom{}) }

func signed(f *nrc.Expr, holds bool) *nrc.Expr {
	if holds {
		return f
	}
	return nrc.Not(f)
}
