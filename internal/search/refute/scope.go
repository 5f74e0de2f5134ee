package refute

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// scope is the names that a search gives symbolic values. Every stored set outside it is empty,
// so most views and constraints outside it are trivial, and are never encoded.
type scope struct {
	meter *work.Meter
	decls map[*nrc.Var]*nrc.Decl
	has   map[*nrc.Var]bool
	seen  map[*nrc.Expr]bool
	// waiting are the constraints that hold because they range over an empty table.
	waiting, constraints []*nrc.Expr
}

// narrowScope returns what the goal reads, and what the constraints then demand. For a claim,
// emptying the other tables loses no counterexample.
func narrowScope(meter *work.Meter, q *Question) *scope {
	s := &scope{
		meter: meter, decls: make(map[*nrc.Var]*nrc.Decl, len(q.problem.Decls)),
		has: map[*nrc.Var]bool{}, seen: map[*nrc.Expr]bool{},
	}
	for _, d := range q.problem.Decls {
		s.decls[d.Var] = d
	}
	for _, c := range slices.Backward(q.problem.Constraints) {
		s.waiting = append(s.waiting, c.Formula)
	}
	s.include(q.goal())
	s.close()
	return s
}

// widened returns the scope with each table that views link to it, or nil if there is none.
// Such a table may hide what a view would otherwise show.
func (s *scope) widened(views []*nrc.Decl) *scope {
	wide := &scope{
		s.meter, s.decls, maps.Clone(s.has), maps.Clone(s.seen), slices.Clone(s.waiting), slices.Clone(s.constraints),
	}
	for views = slices.Clone(views); ; slices.Reverse(views) {
		before, touches := len(views), map[*nrc.Expr]bool{}
		views = slices.DeleteFunc(views, func(d *nrc.Decl) bool {
			linked := d.Body == nil || wide.touches(d.Body, touches)
			if linked && d.Body != nil {
				wide.include(d.Body)
			}
			return linked
		})
		wide.close()
		if len(views) == before {
			break
		}
	}
	if wide.tables() == s.tables() {
		return nil
	}
	return wide
}

func (s *scope) tables() (n int) {
	for v := range s.has {
		if s.decls[v].Role.Stored() {
			n++
		}
	}
	return n
}

// eachPart calls visit on the operands and sources of e, or on its definition, until that returns true.
func (s *scope) eachPart(e *nrc.Expr, visit func(*nrc.Expr) bool) bool {
	s.meter.Charge(2)
	if d := s.decls[e.Var]; d != nil && d.Body != nil {
		return visit(d.Body)
	}
	return slices.ContainsFunc(e.Binders, func(b nrc.Binder) bool { return visit(b.Source) }) ||
		slices.ContainsFunc(e.Args, visit)
}

func (s *scope) include(e *nrc.Expr) bool {
	if s.decls[e.Var] != nil {
		if s.has[e.Var] {
			return false
		}
		s.has[e.Var] = true
	} else if isPath(e) && s.decls[pathRoot(e).Var] == nil || s.seen[e] {
		return false
	}
	s.seen[e] = true
	return s.eachPart(e, s.include)
}

func pathRoot(e *nrc.Expr) *nrc.Expr {
	for e.Op == nrc.OpField {
		e = e.Args[0]
	}
	return e
}

func isPath(e *nrc.Expr) bool { return pathRoot(e).Op == nrc.OpVar }

// touches reports whether e reads a name in the scope.
func (s *scope) touches(e *nrc.Expr, known map[*nrc.Expr]bool) bool {
	result, ok := known[e]
	if !ok {
		result = s.has[e.Var] || s.eachPart(e, func(part *nrc.Expr) bool { return s.touches(part, known) })
		known[e] = result
	}
	return result
}

// close includes each constraint that empty tables do not satisfy.
func (s *scope) close() {
	for before := -1; before != len(s.waiting); slices.Reverse(s.waiting) {
		before = len(s.waiting)
		s.waiting = slices.DeleteFunc(s.waiting, func(f *nrc.Expr) bool {
			if s.vacuous(f) {
				return false
			}
			s.include(f)
			s.constraints = append(s.constraints, f)
			return true
		})
	}
}

func (s *scope) vacuous(f *nrc.Expr) bool {
	return (f.Op == nrc.OpForall || f.Op == nrc.OpSubset) && s.empty(f, emptyDepth)
}

// emptyDepth bounds how far empty looks. Giving up only costs the encoding of a trivial term.
const emptyDepth = 4

// empty reports whether a set, or what a formula ranges over, is plainly empty.
func (s *scope) empty(e *nrc.Expr, depth int) bool {
	s.meter.Charge(1)
	if depth == 0 {
		return false
	}
	switch e.Op {
	case nrc.OpVar:
		d := s.decls[e.Var]
		if d != nil && d.Body != nil {
			return s.empty(d.Body, depth-1)
		}
		return d != nil && !s.has[e.Var] && e.Type.Kind == nrc.KindSet
	case nrc.OpFor, nrc.OpForall:
		return slices.ContainsFunc(e.Binders, func(b nrc.Binder) bool { return s.empty(b.Source, depth-1) })
	case nrc.OpMinus, nrc.OpIntersect, nrc.OpFlatten, nrc.OpSubset:
		return s.empty(e.Args[0], depth-1)
	}
	return false
}
