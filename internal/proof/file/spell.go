package file

import (
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// A notation is a way to write formulas.
type notation struct {
	signs                  [8]string // by kind of formula
	truth, falsity         string
	not, in, subset, colon string
	name                   func(Name) string
	constant               func(nrc.Atom) string
	field                  func(string) string
	define                 func(name, formula string) // is called before the name is first used
	declare                func(name string, t *nrc.Type)
}

// A formula of up to smallWeight connectives and comparisons is never given a name.
// One of up to sharedWeight gets none just for being a part of several.
const (
	smallWeight  = 3
	sharedWeight = 12
	deepestText  = 64
)

// A speller writes the formulas of one proof. It names those that are shared, so the text stays in
// proportion to the DAG.
type speller struct {
	notation
	store     *delta0.Store
	meter     *work.Meter
	variables map[delta0.Term]string
	bound     map[binding]string
	declared  map[binding]bool
	taken     map[Name]bool
	counts    map[string]int
	facts     map[delta0.Formula]*usage // by the even formula of a dual pair
	defined   map[placed]string
	recipes   map[delta0.Formula]string // a short way to define a formula
	around    []binding
}

// A binding stands for the variables of all quantifiers at one depth over one type.
type binding struct {
	depth int
	typ   *nrc.Type // as the store gives it
}

// placed is a formula with the number of quantifiers around it, or with 0 if it is closed.
type placed struct {
	formula delta0.Formula
	depth   int
}

type usage struct {
	weight, wholes int
	mentioned      bool // by a step or by the sequent
}

func newSpeller(meter *work.Meter, p *Proof, n notation) *speller {
	s := &speller{
		notation: n, store: p.Store, meter: meter, variables: map[delta0.Term]string{}, bound: map[binding]string{},
		declared: map[binding]bool{}, taken: map[Name]bool{}, counts: map[string]int{},
		facts: map[delta0.Formula]*usage{}, defined: map[placed]string{}, recipes: map[delta0.Formula]string{},
	}
	for _, v := range p.Variables {
		meter.Heed(8)
		s.taken[v.Name] = true
		if s.variables[v.Term] == "" {
			s.variables[v.Term] = n.name(v.Name)
		}
	}
	for f := range p.Sequent.Left.Union(p.Sequent.Right).All() {
		s.usage(f).mentioned = true
	}
	for _, step := range p.Checked.Steps() {
		meter.Heed(2)
		for _, f := range step.Cuts {
			s.usage(f).mentioned = true
		}
		if step.Principal != 0 {
			s.usage(step.Principal).mentioned = true
		}
		if step.Rule == calculus.Repl {
			s.usage(step.Result).mentioned = true
		}
	}
	return s
}

func (s *speller) usage(f delta0.Formula) *usage {
	u := s.facts[f&^1]
	if u != nil {
		return u
	}
	s.meter.Charge(8)
	u = &usage{weight: 1}
	var parts []delta0.Formula
	if kind := s.store.Kind(f); kind.Quantifies() {
		parts = []delta0.Formula{s.store.Body(f)}
	} else if !kind.Relates() {
		parts = s.store.Parts(f)
	}
	for _, part := range parts {
		inner := s.usage(part)
		inner.wholes++
		u.weight = min(u.weight+inner.weight, print.MaxSize)
	}
	s.facts[f&^1] = u
	return u
}

// fresh returns a name that nothing has.
func (s *speller) fresh(stem string) string {
	for {
		s.counts[stem]++
		if name := (Name{Text: stem + strconv.Itoa(s.counts[stem])}); !s.taken[name] {
			return s.name(name)
		}
	}
}

func (s *speller) term(t delta0.Term) string {
	switch s.store.TermKind(t) {
	case delta0.Constant:
		return s.constant(s.store.Atom(t))
	case delta0.Bound:
		return s.bound[s.around[len(s.around)-1-s.store.Index(t)]]
	case delta0.Projection:
		parent, index := s.store.Parent(t)
		return s.term(parent) + "." + s.field(s.store.Type(parent).Fields[index].Name)
	}
	if s.variables[t] == "" {
		s.variables[t] = s.fresh("y")
	}
	return s.variables[t]
}

func (s *speller) terms(ts []delta0.Term) string {
	texts := make([]string, len(ts))
	for i, t := range ts {
		texts[i] = s.term(t)
	}
	return strings.Join(texts, ", ")
}

func (s *speller) member(m delta0.Member) string {
	element, set := s.store.Membership(m)
	return s.term(element) + s.in + s.term(set)
}

// formula writes a closed formula, or its name.
func (s *speller) formula(f delta0.Formula) string {
	text, _ := s.part(f, 0)
	return text
}

// statement writes a formula of the root sequent, with a name that steps can use.
func (s *speller) statement(f delta0.Formula) (name, text string) {
	if s.defined[placed{f, 0}] != "" || s.store.Kind(f).Relates() || f|1 == delta0.False {
		return "", s.formula(f)
	}
	text, _ = s.spell(f, 0)
	return s.christen(placed{f, 0}), text
}

func (s *speller) christen(at placed) string {
	name := s.fresh("f")
	s.defined[at], s.defined[placed{at.formula.Not(), at.depth}] = name, s.not+name
	return name
}

// part writes f or its name, under the given number of connectives.
// The text is loose if it needs brackets to be an operand.
func (s *speller) part(f delta0.Formula, under int) (text string, loose bool) {
	at, u, around := placed{f, len(s.around)}, s.usage(f), s.around
	closed := s.store.Closed(f)
	if closed {
		at.depth = 0
	}
	if name := s.defined[at]; name != "" {
		return name, false
	}
	if !(u.mentioned && u.weight > smallWeight ||
		u.wholes > 1 && u.weight > sharedWeight || under > deepestText && u.weight > 1) {
		return s.spell(f, under)
	}
	s.around = s.around[:at.depth:at.depth]
	for _, b := range s.around {
		s.meter.Charge(1)
		if !s.declared[b] {
			s.declared[b] = true
			s.declare(s.bound[b], b.typ)
		}
	}
	text = s.recipes[f]
	if text == "" {
		text, _ = s.spell(f, 0)
	}
	s.around = around
	name := s.christen(at)
	s.define(name, text)
	return name, false
}

// spell writes the outermost connective of f, and its parts.
func (s *speller) spell(f delta0.Formula, under int) (text string, loose bool) {
	s.meter.Charge(8)
	store := s.store
	kind := store.Kind(f)
	switch sign := s.signs[kind]; {
	case f == delta0.True:
		return s.truth, false
	case f == delta0.False:
		return s.falsity, false
	case kind.Relates():
		t, u := store.Sides(f)
		return s.term(t) + sign + s.term(u), false
	case s.isSubset(f):
		return s.term(store.Range(f)) + s.subset + s.term(store.Range(store.Body(f))), false
	case kind.Quantifies():
		set, b := s.term(store.Range(f)), binding{len(s.around), store.ElementType(store.Range(f))}
		if s.bound[b] == "" {
			s.bound[b] = s.fresh("x")
		}
		s.around = append(s.around, b)
		body, _ := s.part(store.Body(f), under+1)
		s.around = s.around[:b.depth]
		return sign + s.bound[b] + s.in + set + s.colon + body, true
	case store.Len(f) == 1:
		only, _ := s.part(store.Part(f, 0), under+1)
		return strings.TrimSpace(sign) + "(" + only + ")", false
	}
	parts := make([]string, store.Len(f))
	for i := range parts {
		parts[i], loose = s.part(store.Part(f, i), under+1)
		if loose {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, s.signs[kind]), true
}

func (s *speller) isSubset(f delta0.Formula) bool {
	store := s.store
	if store.Kind(f) != delta0.Forall || !store.Closed(f) || store.Kind(store.Body(f)) != delta0.Exists {
		return false
	}
	t, u := store.Range(f), store.Range(store.Body(f))
	return store.Type(t) == store.Type(u) && store.TermKind(store.Root(u)) == delta0.Variable && store.Subset(t, u) == f
}
