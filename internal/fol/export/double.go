package export

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// double returns a problem with a second copy of all that is hidden, and the claim
// that the targets agree with their copies.
func double(meter *work.Meter, p *nrc.Problem, targets []*nrc.Decl) (*nrc.Problem, *nrc.Expr) {
	m := mirror{meter, map[*nrc.Var]*nrc.Var{}, map[*nrc.Expr]*nrc.Expr{}}
	both, mentioned := &nrc.Problem{Constraints: slices.Clone(p.Constraints)}, mentions(meter, p)
	for _, original := range p.Decls {
		meter.Heed(8)
		d := *original
		both.Decls = append(both.Decls, &d)
		if d.Role == nrc.RoleView {
			if !mentioned[d.Var] {
				d.Role = nrc.RoleDefine // it needs no predicate: its two definitions are equated directly
			}
			both.Constraints = append(both.Constraints,
				nrc.Constraint{Formula: nrc.Equal(nrc.Ref(d.Var), m.expr(d.Body))})
		} else if !d.Role.Visible() {
			m.vars[d.Var] = &nrc.Var{Name: d.Var.Name + "_right", Type: d.Var.Type}
			both.Decls = append(both.Decls, &nrc.Decl{Var: m.vars[d.Var], Role: d.Role, Body: m.expr(d.Body)})
		}
	}
	for _, c := range p.Constraints {
		both.Constraints = append(both.Constraints, nrc.Constraint{Formula: m.expr(c.Formula)})
	}
	claims := make([]*nrc.Expr, len(targets))
	for i, d := range targets {
		relate := nrc.Equal
		if d.Var.Type.Kind == nrc.KindSet {
			relate = nrc.Subset
		}
		claims[i] = relate(nrc.Ref(d.Var), nrc.Ref(m.vars[d.Var]))
	}
	return both, nrc.And(claims...)
}

// mentions returns the variables that some definition or constraint reads.
func mentions(meter *work.Meter, p *nrc.Problem) map[*nrc.Var]bool {
	mentioned := map[*nrc.Var]bool{}
	nrc.Walk(func(e *nrc.Expr) {
		meter.Heed(4)
		mentioned[e.Var] = true
	}, p.Terms()...)
	return mentioned
}

// A mirror rewrites terms to read the second copy of each hidden name.
type mirror struct {
	meter *work.Meter
	vars  map[*nrc.Var]*nrc.Var
	done  map[*nrc.Expr]*nrc.Expr
}

func (m mirror) expr(e *nrc.Expr) *nrc.Expr {
	if known, ok := m.done[e]; ok || e == nil {
		return known
	}
	m.meter.Heed(8)
	image := *e
	if v, ok := m.vars[e.Var]; ok {
		image.Var = v
	}
	image.Args, image.Binders = slices.Clone(e.Args), slices.Clone(e.Binders)
	for i, arg := range e.Args {
		image.Args[i] = m.expr(arg)
	}
	for i, b := range e.Binders {
		image.Binders[i].Source = m.expr(b.Source)
	}
	m.done[e] = &image
	return &image
}
