package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// A target with no key of its own may still read tables that have one. Then the parts are what
// it computes from one row of such a table, each with that row's key. They need not be determined.

// rowParts takes a query apart by the keys of the hidden tables.
type rowParts struct {
	*search
	tables algebra.Vars
	keys   map[*term][]int // of those that have one, as positions among a row's leaves
	parts  map[*term]*term // the rewriting of each part
	stuck  bool            // some part has none
}

// byRows guesses the query with each hidden table read through the rewritings of its parts.
// It returns nil if something hidden is left.
func (s *search) byRows() *term {
	r := rowParts{search: s, keys: map[*term][]int{}, parts: map[*term]*term{}}
	for _, c := range s.spec.Problem.Constraints {
		r.noteKey(c.Formula)
	}
	for _, d := range s.spec.Problem.Stored() {
		if table := s.Global(d.Var); table.IsSet() && !d.Role.Visible() && d != s.target {
			r.tables = r.tables.Union(table.Free)
		}
	}
	t := r.through(s.Import(nrc.Ref(s.target.Var), s.definitions()))
	if r.stuck || len(t.Free.Minus(algebra.FreeIn(s.visible...))) > 0 {
		return nil
	}
	return t
}

// noteKey keeps the fields that f compares, if it has the form of the first key of a table.
func (r *rowParts) noteKey(f *nrc.Expr) {
	if f.Op != nrc.OpForall || len(f.Binders) != 2 {
		return
	}
	clash := r.Not(r.Import(f, nil))
	if len(clash.Binders) != 2 {
		return
	}
	x, y := clash.Binders[0], clash.Binders[1]
	if x.Source != y.Source || !x.Source.Global || r.keys[x.Source] != nil {
		return
	}
	others := r.Spelled(y.Var).Leaves()
	for i, leaf := range r.Spelled(x.Var).Leaves() {
		if slices.Contains(clash.Args[0].Conjuncts(), r.Equal(leaf, others[i])) {
			r.keys[x.Source] = append(r.keys[x.Source], i)
		}
	}
}

// through replaces the binders over hidden tables in t, from the outside in.
func (r *rowParts) through(t *term) *term {
	r.Meter.Charge(4)
	if r.stuck || !t.Free.Meets(r.tables) {
		return t
	}
	if !r.tables.Has(t) && !slices.ContainsFunc(t.Binders, func(b binder) bool { return r.tables.Has(b.Source) }) {
		return r.Map(t, nil, r.through)
	}
	c := r.open(t)
	for _, x := range slices.Clone(c.binders) {
		if r.tables.Has(x.Source) && !r.stuck {
			c = r.replace(c, x)
		}
	}
	for i, b := range c.binders {
		c.binders[i].Source = r.through(b.Source)
	}
	return r.like(t, r.For(r.through(c.head), c.binders, r.through(c.test)))
}

// replace lets c range over the keys of the rows that x would, and join them with what it computes from each.
func (r *rowParts) replace(c comprehension, x binder) comprehension {
	ofRow := func(t *term) bool {
		return t.Mentions(x.Var) && !slices.ContainsFunc(t.Free, func(v *term) bool { return !v.Global && v != x.Var })
	}
	tests := slices.DeleteFunc(slices.Clone(c.test.Conjuncts()), ofRow)
	selected := r.And(algebra.Without(c.test.Conjuncts(), tests...)...)
	readers := append(slices.Clip(tests), c.head)
	for _, b := range c.binders {
		readers = append(readers, b.Source)
	}
	key := r.keyOf(x, readers)
	part := func(head, test *term) binder {
		query := r.For(head, []binder{x}, r.And(selected, test))
		if r.parts[query] == nil && !r.stuck {
			r.parts[query] = r.rewritePart(query.Expr())
		}
		r.stuck = r.parts[query] == nil || r.stuck
		if r.stuck {
			return binder{Var: r.Fresh(head.Type), Source: query}
		}
		return binder{Var: r.Fresh(head.Type), Source: r.parts[query]}
	}

	added, values := []binder{part(key, r.True)}, map[*term]*term{}
	id := r.Spelled(added[0].Var)
	for i, leaf := range id.Leaves() {
		values[key.Leaves()[i]] = leaf
	}
	var joins []*term
	visit := func(t *term) bool {
		switch {
		case values[t] != nil:
		case !ofRow(t) || t.Kind == algebra.Record || t.Kind == algebra.Not || buildsWideRows(t):
			return t.Mentions(x.Var)
		case t.IsFormula():
			values[t] = r.In(id, part(key, t).Source)
		default:
			y := part(r.together([]*term{key, t}), r.True)
			added, joins, values[t] = append(added, y), append(joins,
				r.Equal(r.Field(y.Var, 0), id)), r.Spelled(r.Field(y.Var, 1))
		}
		return false
	}
	for _, t := range readers {
		algebra.Walk(t, visit)
	}
	by, at := r.Replacer(values), slices.Index(c.binders, x)
	binders := slices.Replace(by.Binders(c.binders), at, at+1, added...)
	return comprehension{binders, r.And(append(joins, by.Apply(r.And(tests...)))...), by.Apply(c.head)}
}

// keyOf returns the key of a row. In a table with none, the fields that are read serve as one.
func (r *rowParts) keyOf(x binder, readers []*term) *term {
	var columns []*term
	read := map[*term]bool{}
	for _, t := range readers {
		algebra.Walk(t, func(t *term) bool {
			read[t] = true
			return t.Mentions(x.Var)
		})
	}
	for i, leaf := range r.Spelled(x.Var).Leaves() {
		if key := r.keys[x.Source]; slices.Contains(key, i) || key == nil && read[leaf] {
			columns = append(columns, leaf)
		}
	}
	return r.together(columns)
}

// buildsWideRows reports whether t has a comprehension that is itself worth taking apart.
func buildsWideRows(t *term) (found bool) {
	algebra.Walk(t, func(t *term) bool {
		found = found || t.Kind == algebra.For && len(t.Args[1].Leaves()) > 2
		return !found
	})
	return found
}
