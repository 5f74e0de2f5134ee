package shred

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// selection is the FROM and WHERE of a SELECT. Writing a term in it may join more tables.
type selection struct {
	*writer
	// scope has the binders so far, with those of the tests that are cheap. Its rows include the selection's.
	scope       block
	from, where []string
	known       map[*term]string // the SQL of the terms that are columns
	columns     []*term          // those terms, in order
	live        map[*term]bool   // all that may be asked for
}

type joinKind string

const (
	innerJoin joinKind = "JOIN"
	leftJoin  joinKind = "LEFT JOIN"
	semiJoin  joinKind = "SEMI JOIN"
	antiJoin  joinKind = "ANTI JOIN"
)

// factorsOf splits binders into factors: a set that needs no variable, and what is unnested from its rows.
// The late binders need more than one factor.
func factorsOf(binders []binder) (factors []block, late []binder) {
	for _, x := range binders {
		i := slices.IndexFunc(factors, func(f block) bool { return within(x.Source, f.vars()) })
		switch {
		case len(locals(x.Source)) == 0:
			factors = append(factors, block{binders: []binder{x}})
		case i >= 0:
			factors[i].binders = append(factors[i].binders, x)
		default:
			late = append(late, x)
		}
	}
	return factors, late
}

// joinable makes equalities of the memberships that join two factors.
func (w *writer) joinable(b block) block {
	factors, _ := factorsOf(b.binders)
	return w.unnested(b, func(item, set *term) bool {
		return slices.ContainsFunc(factors, func(f block) bool {
			return within(set, f.vars()) && outside(item, f.vars())
		})
	})
}

// selection writes the rows of a block, in which the columns can then be written.
func (w *writer) selection(b block, columns []*term) *selection {
	live := map[*term]bool{}
	for _, t := range slices.Concat(b.sources(), b.tests, columns) {
		algebra.Walk(t, func(part *term) bool {
			w.Meter.Charge(1)
			live[part] = true
			return true
		})
	}
	s, pending := &selection{writer: w, known: map[*term]string{}, live: live}, slices.Clone(b.tests)
	factors, late := factorsOf(b.binders)
	for len(factors) > 0 {
		w.Meter.Charge(work.Steps(len(factors) * len(pending)))
		next := max(0, slices.IndexFunc(factors, func(f block) bool {
			return isTied(pending, s.scope.vars(), f.vars())
		}))
		if len(s.scope.binders) == 0 {
			pending = s.fill(factors[next].binders, pending)
		} else {
			other := &selection{writer: w, known: map[*term]string{}, live: live}
			pending = s.joinFactor(other, other.fill(factors[next].binders, pending))
		}
		factors = slices.Delete(factors, next, next+1)
	}
	s.filter(s.fill(late, pending))
	return s
}

// isTied reports whether one of the tests is an equality between two groups of variables.
func isTied(tests []*term, left, right algebra.Vars) bool {
	return slices.ContainsFunc(tests, func(f *term) bool {
		return f.Kind == algebra.Equal &&
			(within(f.Args[0], left) && within(f.Args[1], right) || within(f.Args[1], left) && within(f.Args[0], right))
	})
}

// fill adds some binders, and applies each test as soon as it can. It returns the other tests.
func (s *selection) fill(binders []binder, tests []*term) []*term {
	for _, x := range binders {
		s.bind(x)
		vars := s.scope.vars()
		ready := slices.DeleteFunc(slices.Clone(tests), func(f *term) bool { return !within(f, vars) })
		s.filter(ready)
		tests = algebra.Without(tests, ready...)
	}
	return tests
}

func (s *selection) bind(x binder) {
	if t, found := s.tableOf(x.Source); found {
		s.scan(x.Var, t)
	} else {
		s.know(x.Var, s.Dialect.Unnest.Of(s.value(x.Source)))
		s.live[x.Var] = true
		s.wrap()
	}
	s.scope.binders = append(s.scope.binders, x)
}

func (s *selection) scan(v *term, t table) {
	alias := s.fresh("t")
	s.join(innerJoin, t.sql+" "+alias, nil)
	for _, c := range t.columns {
		part, sql := v, alias+"."+s.Dialect.Name(c.name)
		if c.field != whole {
			part = s.Field(v, c.field)
		}
		switch {
		case t.keys > 0:
			sql = alias + "." + c.name
		case t.stored && s.isReordered(c.typ):
			sql = s.rebuilt(sql, c.typ, rebuilding{})
		}
		s.know(part, sql)
	}
}

func (s *selection) know(t *term, sql string) string {
	if s.known[t] == "" {
		s.columns = append(s.columns, t)
	}
	s.known[t] = sql
	return sql
}

// wrap makes all that there is so far a subquery. Both engines unnest best in a select list.
func (s *selection) wrap() {
	alias, r, known := s.fresh("t"), rows{clauses: s.clauses()}, s.known
	s.columns = slices.DeleteFunc(s.columns, func(t *term) bool { return !s.live[t] })
	s.known = map[*term]string{}
	var names []string
	for _, t := range s.columns {
		name := s.fresh("c")
		r.list, names, s.known[t] = append(r.list, known[t]), append(names, name), alias+"."+name
	}
	if len(names) == 0 {
		r.list, names = []string{"true"}, []string{"found"}
	}
	s.from, s.where = []string{bracketed(r.text(false, names)) + " " + alias}, nil
	s.Meter.Charge(work.Steps(len(s.from[0])))
}

// joinFactor joins the rows of another selection, and returns the tests that this does not apply.
func (s *selection) joinFactor(other *selection, tests []*term) (rest []*term) {
	left, right := s.scope.vars(), other.scope.vars()
	var on []*term
	for _, f := range tests {
		switch {
		case isTied([]*term{f}, left, right): // each side looks up what it needs before the join
			for _, side := range f.Args {
				owner := s
				if within(side, right) {
					owner = other
				}
				owner.know(side, owner.value(side))
			}
			on = append(on, f)
		case within(f, left.Union(right)) && !readsTables(f):
			on = append(on, f)
		default:
			rest = append(rest, f)
		}
	}
	if len(other.from) > 1 {
		other.wrap()
	}
	for _, t := range other.columns {
		if s.known[t] == "" {
			s.know(t, other.known[t])
		}
	}
	s.join(innerJoin, other.from[0], lists.Map(on, s.condition))
	s.where = append(s.where, other.where...)
	s.scope.binders = slices.Concat(s.scope.binders, other.scope.binders)
	s.scope.tests = slices.Concat(s.scope.tests, other.scope.tests, slices.DeleteFunc(on, readsTables))
	return rest
}

// filter applies some tests, the cheap ones first.
func (s *selection) filter(tests []*term) {
	cheap := slices.DeleteFunc(slices.Clone(tests), readsTables)
	s.scope.tests = append(s.scope.tests, cheap...)
	for _, f := range append(cheap, algebra.Without(tests, cheap...)...) {
		switch {
		case f == s.True:
		case needsWitness(f):
			s.lookUpWitness(semiJoin, f)
		case f.Kind == algebra.Not && needsWitness(f.Args[0]):
			s.lookUpWitness(antiJoin, f.Args[0])
		default:
			s.where = append(s.where, s.condition(f))
		}
	}
}

func (s *selection) join(kind joinKind, item string, on []string) {
	if len(s.from) == 0 && kind != innerJoin {
		s.from = []string{"(SELECT true AS found) " + s.fresh("t")}
	}
	switch {
	case len(s.from) == 0:
		s.from = []string{item}
	case len(on) > 0:
		s.from = append(s.from, string(kind)+" "+item+" ON "+listed(on, " AND"))
	case kind == innerJoin:
		s.from = append(s.from, "CROSS JOIN "+item)
	default:
		s.from = append(s.from, string(kind)+" "+item+" ON true")
	}
}

func (s *selection) clauses() (text string) {
	if len(s.from) > 0 {
		text = "\nFROM " + strings.Join(s.from, "\n")
	}
	if len(s.where) > 0 {
		text += "\nWHERE " + listed(s.where, " AND")
	}
	return text
}
