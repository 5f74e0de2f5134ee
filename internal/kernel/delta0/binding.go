package delta0

import (
	"fmt"
	"slices"
)

// A mapper rebuilds formulas with some terms changed. It sees each term with the
// number of quantifiers around it, and skips the nodes that it is told hold none to change.
type mapper struct {
	store   *Store
	touches func(n *node, depth int32) bool
	term    func(t Term, depth int32) Term
	visits  int
	done    map[[2]int32]Formula
}

// Small formulas are rebuilt faster than they are looked up.
const visitsBeforeMemo = 48

func (m *mapper) formula(f Formula, depth int32) Formula {
	s := m.store
	if !m.touches(&s.nodes[f>>1], depth) {
		return f
	}
	n := s.nodes[f>>1]
	if n.kind.Relates() {
		return s.relate(n.kind, m.term(Term(n.a), depth), m.term(Term(n.b), depth)) ^ f&1
	}
	key := [2]int32{int32(f >> 1), depth}
	result, ok := m.done[key]
	if ok {
		return result ^ f&1
	}
	m.visits++
	if m.visits == visitsBeforeMemo {
		m.done = map[[2]int32]Formula{}
	}
	if n.kind == Exists {
		result = s.exists(m.term(Term(n.a), depth), m.formula(Formula(n.b), depth+1))
	} else {
		parts := make([]Formula, 0, 8)
		for i := range n.b {
			parts = append(parts, m.formula(s.parts[n.a+i], depth))
		}
		result = s.And(parts...)
	}
	if m.done != nil {
		m.done[key] = result
	}
	return result ^ f&1
}

// Instantiate returns the body of the closed quantifier f with t for its variable.
func (s *Store) Instantiate(f Formula, t Term) Formula {
	key := uint64(f>>1)<<32 | uint64(t)
	if known, ok := s.instances[key]; ok {
		return known ^ f&1
	}
	if !s.WellFormed(f) || !s.Kind(f).Quantifies() {
		panic("delta0: " + s.String(f) + " is not a closed quantifier")
	}
	s.mustFit(t, s.Range(f))
	m := mapper{
		store:   s,
		touches: func(n *node, depth int32) bool { return n.loose > depth },
		term: func(u Term, depth int32) Term {
			if loose, _ := s.reach(u); loose > depth {
				return s.reroot(u, t)
			}
			return u
		},
	}
	body := m.formula(s.Body(f), 0)
	s.instances[key] = body ^ f&1
	return body
}

func (s *Store) mustFit(element, set Term) {
	if !s.WellFormedTerm(element) || !s.WellFormedTerm(set) || !s.Fits(element, set) {
		panic(fmt.Sprintf("delta0: %s cannot be an element of %s", s.TermString(element), s.TermString(set)))
	}
}

// inPlaceOf returns u, which must be closed and of the type of the closed term t.
func (s *Store) inPlaceOf(t, u Term) Term {
	if !s.WellFormedTerm(t) || !s.WellFormedTerm(u) || s.terms[t].sort != s.terms[u].sort {
		panic(fmt.Sprintf("delta0: %s cannot take the place of %s", s.TermString(u), s.TermString(t)))
	}
	return u
}

// Substitute returns f with each variable that is a key of to replaced by its value, a term of the same type.
func (s *Store) Substitute(f Formula, to map[Term]Term) Formula {
	m := mapper{
		store:   s,
		touches: func(n *node, _ int32) bool { return n.newest != 0 },
		term:    func(t Term, _ int32) Term { return s.SubstituteTerm(t, to) },
	}
	return m.formula(f, 0)
}

// SubstituteTerm is Substitute for a term.
func (s *Store) SubstituteTerm(t Term, to map[Term]Term) Term {
	if root, ok := to[s.Root(t)]; ok {
		return s.reroot(t, s.inPlaceOf(s.Root(t), root))
	}
	return t
}

// Layer is one quantifier of a nest, with the conjuncts that stand directly under it.
type Layer struct {
	Var, Set  Term
	Conjuncts []Formula
}

// Nest returns ∃x₁∈b₁. φ₁ ∧ ∃x₂∈b₂. φ₂ ∧ …, in time linear in its size.
// A layer's set may mention the variables of earlier layers, and its conjuncts its own too.
func (s *Store) Nest(layers ...Layer) Formula {
	level, oldest := make(map[Term]int32, 8), Term(len(s.terms))
	for i, l := range layers {
		if s.TermKind(l.Var) != Variable {
			panic("delta0: " + s.TermString(l.Var) + " is not a variable")
		}
		s.mustFit(l.Var, l.Set)
		level[l.Var], oldest = int32(i), min(oldest, l.Var)
	}
	var inScope int32 // how many layers are around what is being rebuilt
	m := mapper{
		store:   s,
		touches: func(n *node, _ int32) bool { return n.newest >= oldest },
		term: func(t Term, depth int32) Term {
			root := s.Root(t)
			i, ok := level[root]
			if !ok {
				return t
			}
			if i >= inScope {
				panic("delta0: " + s.Name(root) + " is used outside its quantifier")
			}
			return s.reroot(t, s.bound(depth-i-1, s.terms[root].sort))
		},
	}
	result := True
	for i, l := range slices.Backward(layers) {
		parts := make([]Formula, 0, len(l.Conjuncts)+1)
		inScope, m.visits, m.done = int32(i+1), 0, nil
		for _, c := range l.Conjuncts {
			s.mustBeClosed(c)
			parts = append(parts, m.formula(c, inScope))
		}
		if result != True {
			parts = append(parts, result)
		}
		if len(parts) == 1 {
			result = parts[0]
		} else {
			result = s.And(parts...)
		}
		inScope--
		result = s.exists(m.term(l.Set, inScope), result)
	}
	return result
}

// Exists returns ∃v∈set. body, where v is a variable of body.
func (s *Store) Exists(v, set Term, body Formula) Formula {
	return s.Nest(Layer{v, set, []Formula{body}})
}

// Forall returns ∀v∈set. body, where v is a variable of body.
func (s *Store) Forall(v, set Term, body Formula) Formula { return s.Exists(v, set, body.Not()).Not() }

// FreeVars returns the free variables of f in increasing order.
func (s *Store) FreeVars(f Formula) []Term { return slices.Clone(s.freeVars(f)) }

// freeVars is FreeVars without the copy. The rule ∀ relies on what it remembers, so that never leaves the store.
func (s *Store) freeVars(f Formula) []Term {
	vars, ok := s.free[f&^1]
	if ok {
		return vars
	}
	budget := smallFormula
	vars = s.appendVars(make([]Term, 0, 4), f, &budget)
	s.worked(len(vars) / 4)
	slices.Sort(vars)
	vars = slices.Compact(vars)
	if budget < 0 {
		s.free[f&^1] = vars
	}
	return vars
}

// A formula of up to smallFormula parts is walked faster than it is looked up.
const smallFormula = 10

// appendVars walks f for as long as the budget lasts, and after that asks freeVars, which remembers.
func (s *Store) appendVars(vars []Term, f Formula, budget *int) []Term {
	s.worked(1)
	n := s.nodes[f>>1]
	switch {
	case n.newest == 0:
		return vars
	case n.kind.Relates():
		return s.appendVar(s.appendVar(vars, Term(n.a)), Term(n.b))
	}
	if *budget < 0 {
		return append(vars, s.freeVars(f)...)
	}
	if n.kind == Exists {
		*budget--
		return s.appendVars(s.appendVar(vars, Term(n.a)), Formula(n.b), budget)
	}
	*budget -= int(n.b)
	for _, p := range s.parts[n.a : n.a+n.b] {
		vars = s.appendVars(vars, p, budget)
	}
	return vars
}

func (s *Store) appendVar(vars []Term, t Term) []Term {
	if _, v := s.reach(t); v != 0 {
		return append(vars, v)
	}
	return vars
}

// Mentions reports whether the variable v is free in f.
func (s *Store) Mentions(f Formula, v Term) bool {
	if newest := s.nodes[f>>1].newest; newest <= v {
		return newest == v
	}
	if n := &s.nodes[f>>1]; n.kind.Relates() {
		return s.Root(Term(n.a)) == v || s.Root(Term(n.b)) == v
	}
	_, found := slices.BinarySearch(s.freeVars(f), v)
	return found
}

// Replace returns f with u in the place of every occurrence of the closed atom term t.
func (s *Store) Replace(f Formula, t, u Term) Formula {
	_, v := s.reach(t)
	m := mapper{
		store:   s,
		touches: func(n *node, _ int32) bool { return n.newest >= v },
		term: func(term Term, _ int32) Term {
			if term == t {
				return s.inPlaceOf(t, u)
			}
			return term
		},
	}
	return m.formula(f, 0)
}
