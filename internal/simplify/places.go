package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

type (
	term   = algebra.Term
	binder = algebra.Binder
)

// place is one occurrence of a subterm. Its binders shadow none around it.
type place struct {
	term    *term
	binders []binder
	args    []*term
	parent  *place
	index   int      // in the parent's args, or -1-i for the source of its binder i
	scope   []binder // the binders around it, outermost first
}

// places lists the occurrences of compound subterms, wholes before parts. It enters a large shared subterm once.
func places(s *algebra.Store, root *term) []*place {
	var all []*place
	entered := map[*term]bool{}
	var visit func(p *place, vars algebra.Vars)
	visit = func(p *place, vars algebra.Vars) {
		t := p.term
		if len(t.Args) == 0 || t.Whole().Root() != nil {
			return
		}
		s.Meter.Charge(4)
		p.binders, p.args = s.Open(t, vars)
		all = append(all, p)
		if entered[t] && root.Size > maxWritten {
			return
		}
		entered[t] = true
		scope, inner := append(slices.Clip(p.scope), p.binders...), vars.Union(algebra.VarsOf(p.binders))
		for i, b := range p.binders {
			visit(&place{term: b.Source, parent: p, index: -1 - i, scope: scope[:len(p.scope)+i]}, inner)
		}
		for i, arg := range p.args {
			visit(&place{term: arg, parent: p, index: i, scope: scope}, inner)
		}
	}
	visit(&place{term: root}, nil)
	return all
}

// put returns the root with t at the place.
func (p *place) put(s *algebra.Store, t *term) *term {
	for ; p.parent != nil; p = p.parent {
		binders, args := p.parent.binders, p.parent.args
		if p.index < 0 {
			binders = slices.Clone(binders)
			binders[-1-p.index].Source = t
		} else {
			args = slices.Clone(args)
			args[p.index] = t
		}
		t = s.Rebuild(p.parent.term, binders, args)
	}
	return t
}

// under reports whether the place is an operand of a term of the given kind.
func (p *place) under(kind algebra.Kind) bool { return p.parent != nil && p.parent.term.Kind == kind }
