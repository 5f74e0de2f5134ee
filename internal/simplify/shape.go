package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/simplify/sugar"
)

// A proof takes a long list or a union of many arms apart, case by case, and moves put it together again slowly,
// if at all. The terms here keep the query's own shape instead: they are the query with what is hidden replaced.
// They are certified as they stand, with no normal form in between.

// keepShape tries the query with views in the place of its tables.
func (s *search) keepShape() {
	s.attempt(func() {
		query, hidden := s.folded()
		if hidden {
			s.startAsWritten(s.overViews(query), false)
		} else {
			s.startAsWritten(query, true)
		}
	})
}

// startAsWritten certifies e, if it is not nil and is shorter than the best so far, and then shrinks it.
// It is exact if it certainly equals the target.
func (s *search) startAsWritten(e *nrc.Expr, exact bool) {
	if e == nil {
		return
	}
	e = sugar.Share(e)
	cost := print.Size(e)
	if cost > maxCopied {
		return
	}
	e = sugar.Name(e, s.target.Var.Type)
	if exact && (s.exact == nil || cost < print.Size(s.exact)) {
		s.exact = e
	}
	if !s.hasCertified() || cost < s.best.cost {
		budget := retryFactor * s.budgets.claim
		if exact && !s.hasCertified() {
			budget = s.budgets.undecided
		}
		verdict := s.claimWritten(certified{written: e, cost: cost}, budget)
		if verdict == decide.Refuted {
			return
		}
	}
	t := s.normalise(s.Import(e, nil))
	if s.best.written == e {
		s.best.term = t
		if t.Size >= largeSize && s.cost(t) < cost {
			s.claim(t)
		}
	}
	s.start(t, exact)
}

// mapParts returns a copy of e with change applied to each source and operand.
func mapParts(e *nrc.Expr, change func(*nrc.Expr) *nrc.Expr) *nrc.Expr {
	if len(e.Args) == 0 {
		return e
	}
	made := *e
	made.Args, made.Binders = slices.Clone(e.Args), slices.Clone(e.Binders)
	for i, b := range e.Binders {
		made.Binders[i].Source = change(b.Source)
	}
	for i, arg := range e.Args {
		made.Args[i] = change(arg)
	}
	return &made
}

// folded returns the query with its abbreviations written out, and each view's definition replaced by the view's name.
// It reports whether something hidden is left.
func (s *search) folded() (query *nrc.Expr, hidden bool) {
	f := folder{search: s, views: s.spec.Problem.Visible(), hiddenNames: map[*nrc.Var]*nrc.Decl{},
		done: map[*nrc.Expr]*nrc.Expr{}, hidden: map[*nrc.Expr]bool{}, normal: map[*nrc.Expr]*term{}}
	for _, d := range s.spec.Problem.Decls {
		if !d.Role.Visible() {
			f.hiddenNames[d.Var] = d
		}
	}
	query = f.fold(nrc.Ref(s.target.Var))
	return query, f.hidden[query]
}

type folder struct {
	*search
	views       []*nrc.Decl
	hiddenNames map[*nrc.Var]*nrc.Decl
	done        map[*nrc.Expr]*nrc.Expr
	hidden      map[*nrc.Expr]bool // the results that read something hidden
	normal      map[*nrc.Expr]*term
}

func (f folder) fold(e *nrc.Expr) *nrc.Expr {
	if f.done[e] != nil {
		return f.done[e]
	}
	f.Meter.Charge(8)
	d := f.hiddenNames[e.Var]
	hidden := d != nil
	part := func(e *nrc.Expr) *nrc.Expr {
		result := f.fold(e)
		hidden = hidden || f.hidden[result]
		return result
	}
	result := mapParts(e, part)
	if d != nil && d.Body != nil {
		hidden = false
		result = part(d.Body)
	}
	if hidden {
		f.hidden[result] = true
		if view := f.viewDefinedAs(e); view != nil {
			result = view
		}
	}
	f.done[e] = result
	return result
}

func (f folder) viewDefinedAs(e *nrc.Expr) *nrc.Expr {
	normal := func(e *nrc.Expr) *term {
		if f.normal[e] == nil {
			f.normal[e] = f.Import(e, nil)
		}
		return f.normal[e]
	}
	for _, d := range f.views {
		if d.Body != nil && d.Body.Op == e.Op && d.Body.Type.Equal(e.Type) && normal(d.Body) == normal(e) {
			return nrc.Ref(d.Var)
		}
	}
	return nil
}
