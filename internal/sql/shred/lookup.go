package shred

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
)

// shredded is an inner block that no longer mentions the outer row.
// The rows that belong to an outer row are those whose keys equal its values.
type shredded struct {
	block
	head         *term
	keys, values []*term
}

// tie is an equality between a term of the outer row and a term of the inner one.
type tie struct{ test, outer, inner *term }

// ties finds the equalities that tie a block to the outer row, once memberships have been made such.
func (w *writer) ties(b block) (_ block, ties []tie) {
	own := b.vars()
	b = w.unnested(b, func(item, _ *term) bool { return outside(item, own) })
	own = b.vars()
	for _, f := range b.tests {
		for i, side := range f.Args {
			if f.Kind == algebra.Equal && outside(side, own) && within(f.Args[1-i], own) {
				ties = append(ties, tie{f, side, f.Args[1-i]})
			}
		}
	}
	return b, ties
}

// substitution gives each outer term the first inner one that it is tied to.
func substitution(ties []tie) map[*term]*term {
	by := map[*term]*term{}
	for _, t := range slices.Backward(ties) {
		by[t.outer] = t.inner
	}
	return by
}

// byEqualities shreds a block, if equalities are all that tie it to the outer row.
func (w *writer) byEqualities(b block, head *term) (s shredded, ok bool) {
	b, ties := w.ties(b)
	for _, t := range ties {
		s.keys, s.values, b.tests = append(s.keys, t.inner), append(s.values, t.outer), algebra.Without(b.tests, t.test)
	}
	inward := w.Replacer(substitution(ties))
	s.block, s.head = block{b.binders, lists.Map(b.tests, inward.Apply)}, inward.Apply(head)
	return s, len(s.outerVars(s.head)) == 0
}

func (b block) outerVars(head *term) algebra.Vars {
	return algebra.FreeIn(slices.Concat(lists.Map(slices.Concat(b.sources(), b.tests, []*term{head}),
		locals)...)...).Minus(b.vars())
}

// shred makes an inner block independent of the selection's row.
func (s *selection) shred(b block, head *term) shredded {
	if direct, ok := s.byEqualities(b, head); ok {
		return direct
	}
	paths := pathsIn(slices.Concat(b.sources(), b.tests, []*term{head}), b.outerVars(head))
	x, keys := s.distinctValues(s.scope, paths)
	inward := s.replacing(paths, keys)
	b = block{append([]binder{x}, inward.Binders(b.binders)...), lists.Map(b.tests, inward.Apply)}
	return shredded{b, inward.Apply(head), keys, paths}
}

// attach joins the table of a shredded block to the selection, and returns its alias. Recode is as for collected.
func (s *selection) attach(kind joinKind, table string, inner shredded, recode dialect.Template) string {
	alias := s.fresh("t")
	var on []string
	for i, name := range keyNames(len(inner.keys)) {
		key, value := alias+"."+name, s.canonical(inner.values[i])
		if recode != "" && !inner.keys[i].IsSet() {
			on = append(on, key+" = "+recode.Of(value))
		} else {
			on = append(on, s.Dialect.Same.Of(key, value))
		}
	}
	s.join(kind, table+" "+alias, on)
	return alias
}

// lookUpSet writes a set that reads tables.
func (s *selection) lookUpSet(set *term) string {
	b, head := s.open(set)
	guards := slices.DeleteFunc(slices.Clone(b.tests), func(f *term) bool { return !outside(f, b.vars()) })
	b.tests = algebra.Without(b.tests, guards...)
	inner := s.shred(b, head)
	alias := s.attach(leftJoin, s.collected(inner, s.Dialect.Key), inner, s.Dialect.Key)
	return s.guarded(s.And(guards...), "coalesce("+alias+"."+itemsName+", "+s.Dialect.List.Of("")+")")
}

// lookUpOnly writes the only element of a set that reads tables. It is NULL unless there is just one.
func (s *selection) lookUpOnly(set *term) string {
	inner := s.shred(s.open(set))
	names := append(keyNames(len(inner.keys)), "element")
	table := s.define(func() string {
		distinct := s.rows(inner.block, inner.keys, []*term{inner.head}, true).text(true, names)
		list := append(keyNames(len(inner.keys)), "first(element) AS element")
		return "SELECT " + listed(list, ",") + "\nFROM " + bracketed(distinct) + " " + s.fresh("t") +
			groupBy(len(inner.keys)) + "\nHAVING count(*) = 1"
	})
	return s.attach(leftJoin, table, inner, "") + ".element"
}

// lookUpWitness joins the rows that make an Exists or an In true, and returns a test for a left
// join's having found one.
func (s *selection) lookUpWitness(kind joinKind, f *term) string {
	inner := s.shred(s.witnesses(f), s.True)
	table := s.define(func() string {
		r, names := s.rows(inner.block, inner.keys, nil, true), keyNames(len(inner.keys))
		if kind != leftJoin && len(names) > 0 {
			return r.text(false, names)
		}
		r.list = append(r.list, "true")
		return r.text(true, append(names, "found"))
	})
	return "(" + s.attach(kind, table, inner, "") + ".found IS NOT NULL)"
}

// needsWitness reports whether a formula is an Exists or an In that must be looked up.
func needsWitness(f *term) bool {
	return f.Kind == algebra.Exists && readsTables(f) || f.Kind == algebra.In && readsTables(f.Args[1])
}
