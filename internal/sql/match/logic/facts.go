package logic

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Facts is what is known of a row. It never changes: its methods return more facts.
type Facts struct {
	*Reasoner
	formulas []*formula
	pairs    [][2]plan.Expr
	earlier  *Facts // if not nil, these facts are those and one more formula, with the same classes

	classes *flat.Classes
	state   *state // nil for a contradiction
	solved  bool
}

// Nothing returns no facts.
func (r *Reasoner) Nothing() *Facts { return &Facts{Reasoner: r} }

func (f *Facts) with(g *formula, pairs [][2]plan.Expr) *Facts {
	more := &Facts{Reasoner: f.Reasoner, formulas: append(slices.Clip(f.formulas), g), pairs: f.pairs, earlier: f}
	if len(pairs) > 0 {
		more.pairs, more.earlier = slices.Concat(f.pairs, pairs), nil
	}
	return more
}

// With adds that some conditions are true.
func (f *Facts) With(conds ...plan.Expr) *Facts {
	if len(conds) == 0 {
		return f
	}
	return f.with(all(flat.Map(conds, f.holds)...), flat.Equated(conds))
}

// And adds other facts.
func (f *Facts) And(g *Facts) *Facts { return f.with(all(g.formulas...), g.pairs) }

// Atoms adds that some atoms are not padded, and so meet the constraints of their tables.
func (f *Facts) Atoms(atoms ...*plan.Range) *Facts {
	return f.with(all(flat.Map(atoms, f.constraints)...), nil)
}

// Optional adds that a zone, and each zone inside it, is either padded or meets its conditions.
func (f *Facts) Optional(zone *flat.Zone) *Facts {
	var formulas []*formula
	var pairs [][2]plan.Expr
	for _, z := range zone.Zones() {
		var padded []*formula
		for _, atom := range z.AllAtoms() {
			for i := range atom.Columns {
				padded = append(padded, not(f.known(flat.Column(atom, i))))
			}
		}
		met := slices.Concat(flat.Map(z.Atoms, f.constraints), flat.Map(z.Conds, f.holds))
		formulas = append(formulas, either(all(padded...), all(met...)))
		// Equal columns of one zone are also padded together.
		own := flat.Among(z.Atoms)
		pairs = append(pairs, flat.Keep(flat.Equated(z.Conds), func(p [2]plan.Expr) bool {
			return flat.Strict(p[0], own) && flat.Strict(p[1], own)
		})...)
	}
	return f.with(all(formulas...), pairs)
}

// Around returns what is known of the rows that a zone is joined to, and of the zone's own atoms.
// That is all that Rows knows, but for the zone's conditions and the zones inside it.
func (r *Reasoner) Around(root, zone *flat.Zone) *Facts {
	f := r.Nothing()
	path := root.Path(zone)
	for i, z := range path {
		f = f.Atoms(z.Atoms...)
		if z == zone {
			break
		}
		later := flat.Among((&flat.Zone{Optional: z.Optional}).AllAtoms())
		f = f.With(flat.Keep(z.Conds, func(c plan.Expr) bool { return !r.space.Mentions(c, later) })...)
		for _, sibling := range z.Children() {
			if sibling == path[i+1] {
				break
			}
			f = f.Optional(sibling)
		}
	}
	return f
}

// Rows returns what is known of the rows of a block in which a zone is not padded.
func (r *Reasoner) Rows(root, zone *flat.Zone) *Facts {
	f := r.Around(root, zone).With(zone.Conds...)
	for _, child := range zone.Children() {
		f = f.Optional(child)
	}
	return f
}

// Grouped adds what is known of the aggregates of a block, given facts about its rows.
func (f *Facts) Grouped(b *flat.Block) *Facts {
	var conds []plan.Expr
	for _, total := range f.space.Totals(b) {
		a := f.space.Meaning(total).Total
		filled := len(b.Keys) > 0 && b.Sets == nil && a.Filter == nil && flat.Every(a.Args, f.NotNull)
		switch {
		case a.Func.Is("count") && filled:
			conds = append(conds, flat.Operator(">", total, flat.Integer("0")))
		case a.Func.Is("count"):
			conds = append(conds, flat.Operator(">=", total, flat.Integer("0")))
		case filled && a.Func.Is("sum", "min", "max", "avg", "bool_and", "bool_or"):
			conds = append(conds, flat.NotNull(total))
		}
	}
	return f.With(conds...)
}

// Classes returns which expressions the facts make equal.
func (f *Facts) Classes() *flat.Classes {
	if f.classes == nil && f.earlier != nil {
		f.classes = f.earlier.Classes()
	} else if f.classes == nil {
		f.classes = f.space.Classes(f.pairs)
	}
	return f.classes
}

func (f *Facts) base() *state {
	if f.solved {
		return f.state
	}
	f.solved = true
	s, fresh := &state{Reasoner: f.Reasoner, classes: f.Classes(), values: map[flat.Term]set{}}, f.formulas
	if f.earlier != nil && f.earlier.solved {
		if f.earlier.state == nil {
			return nil
		}
		s, fresh = f.earlier.state.extend(), f.formulas[len(f.formulas)-1:]
	}
	if flat.Every(fresh, s.assume) && s.propagate() {
		f.state = s
	}
	return f.state
}

func (f *Facts) possible(goal *formula) bool {
	base := f.base()
	if base == nil {
		return false
	}
	if _, impossible := base.status(goal); impossible {
		return false
	}
	s, h := base.extend(), &search{relevant: map[flat.Term]bool{}}
	h.mark(s, goal)
	h.everything = len(base.open) <= fewChoices
	return s.assume(goal) && h.possible(s)
}

// Allow reports whether some conditions may all be true.
func (f *Facts) Allow(conds ...plan.Expr) bool { return f.possible(all(flat.Map(conds, f.holds)...)) }

// Imply reports whether a condition must be true.
func (f *Facts) Imply(cond plan.Expr) bool {
	return !f.possible(not(f.holds(cond))) || f.implyByValues(cond)
}

// implyByValues computes a condition with functions of one column, for each of the few values that the column may have.
func (f *Facts) implyByValues(cond plan.Expr) bool {
	columns := f.space.Columns(cond)
	if len(columns) == 0 || !flat.Every(columns, func(c *plan.ColumnRef) bool { return *c == *columns[0] }) {
		return false
	}
	column := columns[0]
	points := gridOf(column.Type()).points(f.base().valuesOf(f.Classes().Of(column)))
	return len(points) > 0 && !flat.HasQuery(cond) &&
		f.space.Meaning(column) == nil && flat.Every(points, func(p flat.Point) bool {
		constant := flat.Constant(p, column.Type())
		return constant != nil && !f.possible(not(f.holds(f.space.Mapper(func(e plan.Expr) plan.Expr {
			if c, ok := e.(*plan.ColumnRef); ok && *c == *column {
				return constant
			}
			return nil
		}).Expr(cond))))
	})
}

// Refute reports whether a condition must be false, which NULL is not.
func (f *Facts) Refute(cond plan.Expr) bool { return !f.possible(not(f.fails(cond))) }

// NotNull reports whether an expression cannot be NULL.
func (f *Facts) NotNull(e plan.Expr) bool { return !f.possible(not(f.known(e))) }

// Equivalent reports whether two conditions are true of the same rows.
func (f *Facts) Equivalent(a, b plan.Expr) bool {
	x, y := f.holds(a), f.holds(b)
	return f.Classes().Same(a, b) || !f.possible(all(x, not(y))) && !f.possible(all(y, not(x)))
}

// Value returns the constant that an expression must equal, or nil. It tries the
// ends of the ranges that the expression is known to lie in.
func (f *Facts) Value(e plan.Expr) plan.Expr {
	base := f.base()
	if base == nil {
		return nil
	}
	if e.Type().Is("bool") {
		if f.Imply(e) || f.Refute(e) {
			return flat.Boolean(f.Imply(e))
		}
	} else if values := base.valuesOf(f.Classes().Of(e)); len(values.cuts) > 0 || values.null && !values.low {
		if p, ok := gridOf(e.Type()).single(values); ok {
			return flat.Constant(p, e.Type())
		}
		if len(values.cuts) == 0 {
			return flat.Null(e.Type())
		}
	}
	return nil
}
