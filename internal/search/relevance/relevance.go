// Package relevance finds the views near a target, so that a proof can be sought
// among those before a large catalogue is translated at all.
//
// Leaving views out can only hide a proof, never make one: what fewer views
// determine, all of them do. A counterexample for fewer views means nothing.
package relevance

import (
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// manyViews is the number from which it pays to try a part of the views first.
const manyViews = 32

type names map[*nrc.Var]bool

// Nearest returns up to two parts of a problem, the smaller first, each with every
// constraint and at most half the views. One has the views that read only what the target
// reads. The next also allows what a constraint or a view joins to that. The error is the meter's.
func Nearest(meter *work.Meter, p *nrc.Problem, target *nrc.Decl) (parts []*nrc.Problem, err error) {
	all := countViews(p)
	if all < manyViews {
		return nil, nil
	}
	err = work.Run(func() {
		g := newGraph(meter, p)
		near, fewest := g.closure(names{target.Var: true}), -1
		for range 2 {
			part := g.within(near)
			if views := countViews(part); views > fewest && 2*views <= all {
				parts, fewest = append(parts, part), views
			}
			near = g.widen(near)
		}
	})
	return parts, err
}

func countViews(p *nrc.Problem) (n int) {
	for _, d := range p.Decls {
		if d.Role == nrc.RoleView {
			n++
		}
	}
	return n
}

// A graph holds the declared names that each definition and each constraint mentions.
type graph struct {
	*nrc.Problem
	definitions, constraints [][]*nrc.Var
}

func newGraph(meter *work.Meter, p *nrc.Problem) graph {
	declared := make(names, len(p.Decls))
	mentions := func(e *nrc.Expr) (vars []*nrc.Var) {
		nrc.Walk(func(e *nrc.Expr) {
			if meter.Charge(1); e.Op == nrc.OpVar && declared[e.Var] {
				vars = append(vars, e.Var)
			}
		}, e)
		return vars
	}
	g := graph{Problem: p, definitions: make([][]*nrc.Var, len(p.Decls))}
	for i, d := range p.Decls {
		if declared[d.Var] = true; d.Body != nil {
			g.definitions[i] = mentions(d.Body)
		}
	}
	for _, c := range p.Constraints {
		g.constraints = append(g.constraints, mentions(c.Formula))
	}
	return g
}

func (n names) add(vars []*nrc.Var) {
	for _, v := range vars {
		n[v] = true
	}
}

// closure adds to n all that the definitions of its names mention, and returns it.
func (g graph) closure(n names) names {
	for i, d := range slices.Backward(g.Decls) {
		if n[d.Var] {
			n.add(g.definitions[i])
		}
	}
	return n
}

// widen returns near with all that a definition or a constraint mentions beside one of its names.
func (g graph) widen(near names) names {
	wider := maps.Clone(near)
	for _, vars := range slices.Concat(g.definitions, g.constraints) {
		if slices.ContainsFunc(vars, func(v *nrc.Var) bool { return near[v] }) {
			wider.add(vars)
		}
	}
	return g.closure(wider)
}

// within returns the problem without the definitions that read a hidden name outside near,
// unless a constraint needs them.
func (g graph) within(near names) *nrc.Problem {
	kept := names{}
	for i, d := range g.Decls {
		outside := slices.ContainsFunc(g.definitions[i], func(v *nrc.Var) bool { return !kept[v] })
		if near[d.Var] || d.Role == nrc.RoleInput || !d.Role.Stored() && !outside {
			kept[d.Var] = true
		}
	}
	for _, vars := range g.constraints {
		kept.add(vars)
	}
	g.closure(kept)
	decls := slices.DeleteFunc(slices.Clone(g.Decls), func(d *nrc.Decl) bool { return !kept[d.Var] && !d.Role.Stored() })
	return &nrc.Problem{Decls: decls, Constraints: g.Constraints}
}
