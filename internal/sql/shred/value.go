package shred

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
)

// value writes a term for the current row. The SQL can be an operand without brackets.
func (s *selection) value(t *term) string {
	sql := s.known[t]
	if sql == "" {
		sql = s.computed(t)
	}
	s.Meter.Charge(work.Steps(1 + len(sql)/16))
	return sql
}

func (s *selection) computed(t *term) string {
	d := s.Dialect
	switch {
	case t.Kind == algebra.Const:
		return literal(d, t.Type, nrc.AtomValue(t.Atom), func(a nrc.Atom) string { return a.Text })
	case t.Kind == algebra.Field:
		return s.value(t.Args[0]) + "." + d.Name(t.Args[0].Type.Fields[t.Index].Name)
	case t.Kind == algebra.Record:
		return s.record(t, s.value)
	case t.Kind == algebra.If:
		return choice(s.condition(t.Args[0]), s.value(t.Args[1]), s.value(t.Args[2]))
	case t.Kind == algebra.Get:
		return s.only(t)
	case !t.IsSet(): // a name that is not a set is a table of one row
		s.scan(t, table{sql: d.Name(t.Name.Name), columns: columnsOf(t.Name.Type), stored: true})
		return s.known[t]
	case t.IsEmpty():
		return dialect.Cast(d.List.Of(""), typeSQL(d, t.Type, s.order))
	case isLookedUp(t):
		return s.know(t, s.lookUpSet(t))
	case t.Kind == algebra.Union:
		return d.Concat.Of(strings.Join(lists.Map(t.Args, s.value), ", "))
	}
	b, head := s.open(t)
	return s.comprehension(b, head)
}

// isLookedUp reports whether a set needs a table of its own.
func isLookedUp(set *term) bool {
	return readsTables(set) && (isTable(set) || set.Kind == algebra.For && len(set.Binders) > 0)
}

func (s *selection) record(t *term, field func(*term) string) string {
	return recordSQL(s.Dialect, t.Type, s.order(t.Type), func(i int) string { return field(t.Args[i]) })
}

// canonical writes a term so that two values are the same just if the engine finds them so.
func (s *selection) canonical(t *term) string {
	switch {
	case t.Kind == algebra.Record:
		return s.record(t, s.canonical)
	case s.settled[t] || t.IsEmpty():
		return s.value(t)
	}
	return s.rebuilt(s.value(t), t.Type, rebuilding{canonical: true})
}

// shown writes a term for the result. Lists that are stored or collected pass as they are, and the
// others lose their repeats.
func (s *selection) shown(t *term) string {
	switch {
	case t.Kind == algebra.Record:
		return s.record(t, s.shown)
	case t.Kind == algebra.Union && !isLookedUp(t) || t.Kind == algebra.For && len(t.Binders) > 0 && !isLookedUp(t):
		return s.canonical(t)
	}
	return s.value(t)
}

func choice(test, yes, no string) string {
	return "(CASE WHEN " + test + " THEN " + yes + " ELSE " + no + " END)"
}

// guarded returns a list if a test holds, and otherwise an empty one.
func (s *selection) guarded(test *term, list string) string {
	if test == s.True {
		return list
	}
	return choice(s.condition(test), list, s.Dialect.List.Of(""))
}

// only writes a get.
func (s *selection) only(t *term) string {
	d, set := s.Dialect, t.Args[0]
	if isLookedUp(set) {
		sql := s.lookUpOnly(set)
		if t.Type.Kind != nrc.KindAtom {
			sql = "coalesce(" + sql + ", " + s.value(s.Default(t.Type)) + ")"
		}
		return s.know(t, sql)
	}
	return s.let(s.canonical(set), func(list string) string {
		return choice(d.Size.Of(list)+" = 1", d.First.Of(list), s.value(s.Default(t.Type)))
	})
}

// each applies a template with a function, whose variable stands for the elements of a binder while body runs.
func (s *selection) each(t dialect.Template, list string, v *term, body func() string) string {
	s.known[v] = s.fresh("x")
	defer delete(s.known, v)
	return t.Of(list, s.known[v], body())
}

// comprehension writes a set with functions on lists. If it has binders, it reads no table.
func (s *selection) comprehension(b block, head *term) string {
	d := s.Dialect
	if len(b.binders) == 0 {
		return s.guarded(s.And(b.tests...), d.List.Of(s.value(head)))
	}
	x, rest := b.binders[0], block{binders: b.binders[1:]}
	rest.tests = slices.DeleteFunc(slices.Clone(b.tests), func(f *term) bool { return !f.Free.Meets(rest.vars()) })
	list := s.value(x.Source)
	if test := s.And(algebra.Without(b.tests, rest.tests...)...); test != s.True {
		list = s.each(d.Filter, list, x.Var, func() string { return s.condition(test) })
	}
	switch {
	case len(rest.binders) > 0:
		return d.Flatten.Of(s.each(d.Map, list, x.Var, func() string { return s.comprehension(rest, head) }))
	case head == s.Spelled(x.Var):
		return list
	}
	return s.each(d.Map, list, x.Var, func() string { return s.value(head) })
}

// condition writes a formula. The SQL can be an operand of AND without brackets.
func (s *selection) condition(f *term) string {
	s.Meter.Charge(4)
	switch {
	case s.known[f] != "":
		return s.known[f]
	case f == s.True:
		return "true"
	case f == s.False:
		return "false"
	case f.Kind == algebra.And:
		return strings.Join(lists.Map(f.Args, s.condition), " AND ")
	case f.Kind == algebra.Or:
		return "(" + strings.Join(lists.Map(f.Args, s.condition), " OR ") + ")"
	case f.Kind == algebra.Not:
		return "NOT (" + s.condition(f.Args[0]) + ")"
	case f.Kind == algebra.Iff:
		return "(" + s.condition(f.Args[0]) + ") = (" + s.condition(f.Args[1]) + ")"
	case f.Kind == algebra.Equal:
		return s.equality(f.Args[0], f.Args[1])
	case needsWitness(f):
		return s.know(f, s.lookUpWitness(leftJoin, f))
	}
	return s.someRow(s.witnesses(f))
}

func (s *selection) equality(a, b *term) string {
	// either may be too large for one list
	if a.IsSet() && len(locals(a))+len(locals(b)) == 0 && (isLookedUp(a) || isLookedUp(b)) {
		return s.condition(s.Subset(a, b)) + " AND " + s.condition(s.Subset(b, a))
	}
	for _, sides := range [][2]*term{{a, b}, {b, a}} {
		if sides[0] == s.Const(nrc.Atom{}) {
			return s.value(sides[1]) + " IS NULL"
		}
	}
	return s.Dialect.Same.Of(s.canonical(a), s.canonical(b))
}

// someRow writes that a block over lists has a row.
func (s *selection) someRow(b block) string {
	if len(b.binders) == 0 {
		return s.condition(s.And(b.tests...))
	}
	x := b.binders[0]
	return s.each(s.Dialect.Any, s.value(x.Source), x.Var, func() string {
		return s.someRow(block{b.binders[1:], b.tests})
	})
}
