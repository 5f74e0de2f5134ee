package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// links returns the conditions that join a use to earlier ones on the atoms that they share. An item is nil if they
// cannot.
func (a *assembly) links(u *use, earlier []*use) []plan.Expr {
	var shared []*plan.Range
	for _, e := range earlier {
		theirs := e.body.Root.Holds()
		shared = append(shared, flat.Keep(u.body.Root.AllAtoms(), func(atom *plan.Range) bool {
			return theirs(atom) && !slices.Contains(shared, atom)
		})...)
	}
	if len(shared) == 0 {
		return nil
	}
	ours := a.newScope(u.home, a.known(a.outer, u), a.offers[u])
	theirs := a.newScope(u.home, a.enforced(u.home, earlier), a.offersAt(u.home, earlier))
	var keys [][]plan.Expr
	for _, atom := range shared {
		at := slices.IndexFunc(a.deps.keys[atom], func(key []plan.Expr) bool {
			return within(u.home, a.homes[atom]) && flat.Complete(flat.Map(key, ours.value)...) &&
				flat.Complete(flat.Map(key, theirs.value)...)
		})
		if at >= 0 {
			keys = append(keys, a.deps.keys[atom][at])
		}
	}
	enough := func(keys [][]plan.Expr) bool { return a.deps.from(slices.Concat(keys...), nil).rows(shared) }
	a.missing = nil
	if !enough(keys) {
		return []plan.Expr{nil}
	}
	for i := len(keys) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(keys), i, i+1); enough(fewer) {
			keys = fewer
		}
	}
	var links []plan.Expr
	for _, part := range slices.Concat(keys...) {
		if left, right := theirs.value(part), ours.value(part); a.Term(left) != a.Term(right) {
			links = append(links, a.equal(left, right, a.rows(u.home).NotNull(part)))
		}
	}
	return links
}

// equal returns the test that two values are the same, for a join.
func (m *matcher) equal(left, right plan.Expr, notNull bool) plan.Expr {
	if notNull {
		return flat.Operator("=", left, right)
	}
	return flat.Alike(left, right)
}

// residual returns tests for the conditions of a zone that the uses do not imply.
// An item is nil if one cannot be tested.
func (a *assembly) residual(z *flat.Zone) []plan.Expr {
	if a.absorbed(z) || len(z.Conds) == 0 {
		return nil
	}
	s := a.newScope(z, a.enforced(z, a.cover), a.offersAt(z, a.cover))
	tests, done := make([]plan.Expr, len(z.Conds)), make([]bool, len(z.Conds))
	for left, before := len(done), 0; left > 0; {
		if left == before {
			return []plan.Expr{nil}
		}
		before = left
		for i, cond := range z.Conds {
			if done[i] {
				continue
			}
			if !s.facts.Imply(cond) {
				tests[i] = s.cond(cond)
				if tests[i] == nil {
					continue
				}
				s, a.retested = s.assuming(cond), append(a.retested, cond)
			}
			done[i], left = true, left-1
		}
	}
	var all []plan.Expr
	for _, test := range tests {
		all = append(all, flat.Conjuncts(test)...)
	}
	return all
}

// unpadded returns tests that drop the rows in which a view pads a zone that the goal does not.
func (a *assembly) unpadded(u *use, retested []plan.Expr) (tests []plan.Expr) {
	facts := a.known(a.logic.Nothing(), u)
	var witnesses []plan.Expr
	for _, atoms := range slices.Backward(u.required) {
		padded := flat.Among(atoms)
		rejects := func(c plan.Expr) bool { return flat.Rejects(c, padded) }
		if slices.ContainsFunc(witnesses, rejects) || slices.ContainsFunc(retested, func(c plan.Expr) bool {
			return rejects(c) && flat.Every(a.Columns(c), func(column *plan.ColumnRef) bool {
				return !padded(column.Range) || a.shows(u, column)
			})
		}) {
			continue
		}
		at := slices.IndexFunc(a.offers[u], func(o offer) bool {
			return flat.Strict(o.meaning, padded) && facts.NotNull(o.meaning)
		})
		if at < 0 {
			at = a.reference(u, atoms)
		}
		if at < 0 {
			return []plan.Expr{a.counts(u, padded, facts)}
		}
		witnesses, tests = append(witnesses, flat.NotNull(a.offers[u][at].meaning)),
			append(tests, flat.NotNull(a.offers[u][at].column))
	}
	a.retested = append(a.retested, witnesses...)
	return tests
}

// reference returns the position of the offer of a foreign key that alone joins an atom to a use, or -1.
// The atom is padded just where that is NULL.
func (a *assembly) reference(u *use, atoms []*plan.Range) int {
	conds := flat.Keep(u.body.Root.Conds, func(c plan.Expr) bool { return a.Mentions(c, flat.Among(atoms)) })
	if len(atoms) != 1 || len(conds) != 1 {
		return -1
	}
	for _, link := range flat.Links(u.body.Root.Atoms, atoms[0]) {
		if len(link.From) == 1 && a.Classes(flat.Equated(conds)).Same(link.From[0], link.To[0]) {
			return slices.IndexFunc(a.offers[u], func(o offer) bool {
				return a.Term(o.meaning) == a.Term(link.From[0])
			})
		}
	}
	return -1
}

// shows reports whether a use has a column as it is.
func (a *assembly) shows(u *use, column plan.Expr) bool {
	return slices.ContainsFunc(a.offers[u], func(o offer) bool { return a.Term(o.meaning) == a.Term(column) })
}

// counts returns a test that drops the groups of a view that have only a padded row, or nil.
// That is enough if each group has only padded rows or none: if its keys fix the atoms that are not padded.
func (a *assembly) counts(u *use, padded func(*plan.Range) bool, facts *logic.Facts) plan.Expr {
	kept := flat.Keep(u.body.Root.AllAtoms(), func(atom *plan.Range) bool { return !padded(atom) })
	if !u.body.Grouped || !a.deps.from(u.body.Keys, nil).rows(kept) {
		return nil
	}
	for i, value := range u.body.Values() {
		if c := a.Meaning(value); c != nil && c.Total != nil && c.Total.Func.Is("count") && c.Total.Filter == nil &&
			len(c.Total.Args) == 1 && flat.Strict(c.Total.Args[0], padded) && facts.NotNull(c.Total.Args[0]) {
			return flat.Operator(">", u.columns[i], flat.Integer("0"))
		}
	}
	return nil
}
