package ranges

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

type (
	term   = algebra.Term
	binder = algebra.Binder
)

// Goal is { Head for Binders, and for any values of Unknowns, where Test }. No unknown is a record.
type Goal struct {
	Head     *term
	Binders  []binder
	Unknowns algebra.Vars
	Test     *term
}

// All returns the goal of all values of a pattern that pass the test.
func All(pattern, test *term) Goal { return Goal{Head: pattern, Unknowns: pattern.Free, Test: test} }

// Style chooses among the ways to solve a goal.
type Style struct {
	Recheck bool // keep the tests on a set once it is replaced by its upper bound
	Cases   bool // split every disjunction that bounds a set, and not only where nothing else does
}

// maxSplits bounds the arms of one solution, and maxSplitSize the test that is copied into each.
// A test that is one long disjunction copies nothing, so it is split up to maxLoneSize.
const (
	maxSplits    = 24
	maxSplitSize = 4000
	maxLoneSize  = 50_000
)

type solver struct {
	*algebra.Store
	Style
	splits  int
	guessed bool
}

// Solve returns a set for the goal. If exact, it has the goal's value wherever that is finite.
func Solve(s *algebra.Store, g Goal, style Style) (set *term, exact bool) {
	sv := &solver{Store: s, Style: style}
	set = sv.solve(g)
	return set, !sv.guessed
}

// Direct returns the value of the goal if the test's own conjuncts give each unknown a range, and otherwise nil.
func Direct(s *algebra.Store, g Goal) *term {
	sv := &solver{Store: s}
	g = sv.settle(g)
	if len(g.Unknowns) > 0 {
		return nil
	}
	return s.For(g.Head, g.Binders, g.Test)
}

// Loosely is Solve, except that it forgets the tests on unknowns that the head does not need and no conjunct pins.
func Loosely(s *algebra.Store, g Goal) *term {
	sv := &solver{Store: s}
	g = sv.settle(g)
	idle := g.Unknowns.Minus(g.Head.Free)
	g.Test, g.Unknowns = sv.forget(g.Test, idle), g.Unknowns.Minus(idle)
	return sv.solve(g)
}

func (sv *solver) solve(g Goal) *term {
	for {
		g = sv.settle(g)
		if len(g.Unknowns) == 0 || g.Test == sv.False {
			return sv.For(g.Head, g.Binders, g.Test)
		}
		if cases := sv.disjunction(g); cases != nil {
			sv.splits += len(cases.Args) - 1
			return sv.split(g, cases)
		}
		if g.Test.Kind == algebra.Or && g.Test.Size <= maxLoneSize && len(g.Test.Args) > maxSplits &&
			!slices.ContainsFunc(g.Unknowns, func(u *term) bool { return u.IsSet() || !bounds(g.Test, u) }) {
			return sv.split(g, g.Test)
		}
		if !sv.rangeAtom(&g) {
			sv.boundSet(&g)
		}
	}
}

// settle solves the unknowns that a conjunct equates with something, or puts in a set.
func (sv *solver) settle(g Goal) Goal {
	for {
		g.Unknowns = slices.DeleteFunc(slices.Clone(g.Unknowns),
			func(u *term) bool { return !g.Head.Mentions(u) && !g.Test.Mentions(u) })
		if len(g.Unknowns) == 0 || !(sv.lift(&g) || sv.equate(&g) || sv.draw(&g)) {
			return g
		}
	}
}

// lift makes the goal's own the binders of existential conjuncts, except those that range over unknowns.
func (sv *solver) lift(g *Goal) bool {
	conjuncts, lifted := slices.Clone(g.Test.Conjuncts()), false
	for i, f := range conjuncts {
		if f.Kind != algebra.Exists || !f.Free.Meets(g.Unknowns) {
			continue
		}
		binders, args := sv.Open(f, algebra.VarsOf(f.Binders))
		if known, rest, _ := partition(binders, g.Unknowns); len(known) > 0 {
			g.Binders, conjuncts[i], lifted = append(slices.Clip(g.Binders), known...), sv.Exists(rest, args[0]), true
		}
	}
	if lifted {
		g.Test = sv.And(conjuncts...)
	}
	return lifted
}

// partition splits binders by whether their sources depend on unknowns, and adds the variables of those that do.
func partition(binders []binder, unknowns algebra.Vars) (known, rest []binder, more algebra.Vars) {
	for _, b := range binders {
		if b.Source.Free.Meets(unknowns) {
			rest, unknowns = append(rest, b), unknowns.Union(b.Var.Free)
		} else {
			known = append(known, b)
		}
	}
	return known, rest, unknowns
}

func (sv *solver) equate(g *Goal) bool {
	values := map[*term]*term{}
	var alias [2]*term
	for _, f := range g.Test.Conjuncts() {
		if f.Kind != algebra.Equal {
			continue
		}
		for i, u := range f.Args {
			switch value := f.Args[1-i]; {
			case !g.Unknowns.Has(u):
			case g.Unknowns.Has(value):
				alias = [2]*term{u, value}
			case !value.Free.Meets(g.Unknowns) && (values[u] == nil || value.Size < values[u].Size):
				values[u] = value
			}
		}
	}
	if len(values) == 0 {
		if alias[0] == nil {
			return false
		}
		values[alias[0]] = alias[1]
	}
	r := sv.Replacer(values)
	g.Head, g.Test = r.Apply(g.Head), r.Apply(g.Test)
	return true
}

func (sv *solver) draw(g *Goal) bool {
	for _, f := range g.Test.Conjuncts() {
		if f.Kind == algebra.In && g.Unknowns.Has(f.Args[0]) && !f.Args[1].Free.Meets(g.Unknowns) {
			g.Test = sv.And(algebra.Without(g.Test.Conjuncts(), f)...)
			g.bind(f.Args[0], f.Args[1])
			return true
		}
	}
	return false
}

func (g *Goal) bind(u, source *term) {
	g.Binders, g.Unknowns = append(slices.Clip(g.Binders), binder{Var: u, Source: source}), g.Unknowns.Minus(u.Free)
}

// disjunction returns the smallest conjunct whose cases would give a range to an unknown that needs them, or nil.
func (sv *solver) disjunction(g Goal) *term {
	if g.Test.Size > maxSplitSize {
		return nil
	}
	var best *term
	for _, u := range g.Unknowns {
		settled := u.IsSet() && !sv.Cases && slices.ContainsFunc(g.Test.Conjuncts(),
			func(f *term) bool { return f.Kind != algebra.Or && bounds(f, u) })
		for _, f := range g.Test.Conjuncts() {
			if f.Kind != algebra.Or || settled || sv.splits+len(f.Args)-1 > maxSplits ||
				best != nil && best.Size <= f.Size {
				continue
			}
			if bounds(f, u) || u.IsSet() && slices.ContainsFunc(f.Args, func(arm *term) bool { return bounds(arm, u) }) {
				best = f
			}
		}
	}
	return best
}

// bounds reports whether f, by its form, leaves finitely many values for u.
func bounds(f, u *term) bool {
	if !f.Mentions(u) {
		return false
	}
	switch f.Kind {
	case algebra.Equal:
		return f.OtherSide(u) != nil
	case algebra.In:
		return f.Args[0] == u
	case algebra.And, algebra.Exists:
		return slices.ContainsFunc(f.Args, func(part *term) bool { return bounds(part, u) })
	case algebra.Or:
		return !slices.ContainsFunc(f.Args, func(arm *term) bool { return !bounds(arm, u) })
	case algebra.Not:
		binders := f.Args[0].Binders
		return slices.ContainsFunc(binders, func(b binder) bool { return b.Source == u }) &&
			!slices.ContainsFunc(binders, func(b binder) bool {
				return b.Source != u && b.Source.Root() != nil &&
					b.Source.Root().Global
			})
	}
	return false
}

func (sv *solver) split(g Goal, cases *term) *term {
	rest, arms := algebra.Without(g.Test.Conjuncts(), cases), make([]*term, len(cases.Args))
	for i, arm := range cases.Args {
		g.Test = sv.Tidy(sv.And(append(slices.Clip(rest), arm)...))
		arms[i] = sv.solve(g)
	}
	return sv.Union(arms[0].Type, arms...)
}
