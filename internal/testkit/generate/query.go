package generate

import (
	"fmt"
	"slices"
	"strings"
)

// term is an expression that could serve as a column.
type term struct {
	text string
	column
}

// scan is the binders and tests of a comprehension, with the terms that they bring into scope.
type scan struct {
	binders, tests []string
	terms          []term
}

func (g *generator) over(r relation) scan {
	x := g.variable()
	s := scan{binders: []string{x + " in " + r.text}}
	for _, c := range r.columns {
		s.terms = append(s.terms, term{x + "." + c.name, c})
	}
	return s
}

func (s scan) and(other scan) scan {
	return scan{
		slices.Concat(s.binders, other.binders),
		slices.Concat(s.tests, other.tests), slices.Concat(s.terms, other.terms),
	}
}

func (s scan) where(test string) scan { return s.and(scan{tests: []string{test}}) }

// only returns the terms that are sets, or those that are not.
func (s scan) only(sets bool) []term {
	return slices.DeleteFunc(slices.Clone(s.terms), func(t term) bool { return t.set != sets })
}

// unnest returns the scan of a set's elements.
func (g *generator) unnest(set term) scan {
	if set.rows != nil {
		return g.over(relation{set.text, set.rows})
	}
	x := g.variable()
	return scan{
		binders: []string{x + " in " + set.text}, terms: []term{{x, column{name: set.domain, domain: set.domain}}},
	}
}

// selecting returns the comprehension with the given head.
func (s scan) selecting(head ...term) relation {
	var r relation
	fields := make([]string, len(head))
	for i, t := range head {
		for slices.ContainsFunc(r.columns, func(c column) bool { return c.name == t.name }) {
			t.name += "2"
		}
		r.columns, fields[i] = append(r.columns, t.column), t.name+": "+t.text
	}
	r.text = s.yielding("(" + strings.Join(fields, ", ") + ")")
	return r
}

func (s scan) yielding(head string) string {
	text := "{ " + head + " for " + strings.Join(s.binders, ", ")
	if len(s.tests) > 0 {
		text += " where " + strings.Join(s.tests, " and ")
	}
	return text + " }"
}

// split returns views that store a table in pieces. Whether they lose anything depends on its constraints.
func (g *generator) split(table relation) []relation {
	s := g.over(table)
	switch cut := 1 + g.IntN(len(s.terms)-1); {
	case len(s.only(true)) > 0 && g.chance(70):
		views := g.shred(s, nil, s.terms)
		return several(g, len(views)-g.IntN(4)/3, views...)
	case g.chance(60):
		return []relation{
			s.selecting(s.terms[:cut+g.IntN(2)]...), s.selecting(append(s.terms[:1:1], s.terms[cut:]...)...),
		}
	}
	test := g.test(s, nil)
	return []relation{s.where(test).selecting(s.terms...), s.where("not " + test).selecting(s.terms...)}
}

// shred returns one flat view for each level, with the keys of the levels above.
func (g *generator) shred(s scan, keys, level []term) []relation {
	here := scan{terms: level}
	views := []relation{s.selecting(slices.Concat(keys, here.only(false))...)}
	for _, set := range here.only(true) {
		inner := g.unnest(set)
		views = append(views, g.shred(s.and(inner), append(slices.Clip(keys), level[0]), inner.terms)...)
	}
	return views
}

// linked scans one of the sources, joined to s on a common domain, if it finds one.
func (g *generator) linked(s scan, sources []relation) (scan, bool) {
	for _, source := range several(g, len(sources), sources...) {
		other := g.over(source)
		if test, ok := g.comparison(s.only(false), other.only(false), "="); ok {
			return other.where(test), true
		}
	}
	return scan{}, false
}

// comparison relates two different terms of one domain.
func (g *generator) comparison(left, right []term, operator string) (string, bool) {
	var tests []string
	for _, l := range left {
		for _, r := range right {
			if l.domain == r.domain && l.domain != "" && l.text != r.text {
				tests = append(tests, l.text+" "+operator+" "+r.text)
			}
		}
	}
	if tests == nil {
		return "", false
	}
	return pick(g, tests), true
}

// test returns a formula, in brackets, over the terms of s. It may look into the sources.
func (g *generator) test(s scan, sources []relation) string {
	atoms, sets := s.only(false), s.only(true)
	for {
		var test string
		ok := true
		switch kind := g.IntN(10); {
		case kind < 2 && len(atoms) > 0:
			t := pick(g, atoms)
			test = t.text + pick(g, []string{" = ", " = ", " != "}) + g.constant(t.domain)
		case kind == 2:
			test, ok = g.comparison(atoms, atoms, pick(g, []string{"=", "!="}))
		case kind == 3:
			test, ok = g.comparison(atoms, sets, pick(g, []string{"in", "not in"}))
		case kind == 4:
			test, ok = g.comparison(sets, sets, pick(g, []string{"=", "subset"}))
		case kind == 5 && len(sets) > 0:
			set := pick(g, sets)
			inner := g.unnest(set)
			test = pick(g, []string{set.text + " != {}", "exists " + inner.binders[0] + ": " + g.test(inner, nil)})
		case kind == 6 || kind == 7:
			var other scan
			other, ok = g.linked(s, sources)
			if ok {
				test = fmt.Sprintf(pick(g,
					[]string{"exists %s: %s and %s", "not exists %s: %s and %s", "forall %s: %s -> %s"}),
					other.binders[0], other.tests[0], g.test(other, nil))
			}
		case kind == 8 && g.chance(30):
			test = g.test(s, nil) + " or " + g.test(s, nil)
		default:
			ok = false
		}
		if ok {
			return "(" + test + ")"
		}
	}
}

// derive returns a query over the sources.
func (g *generator) derive(sources []relation) relation {
	s := g.over(pick(g, sources))
	for joins := pick(g, []int{0, 0, 1, 1, 1, 2}); joins > 0; joins-- {
		if sets := s.only(true); len(sets) > 0 && g.chance(50) {
			s = s.and(g.unnest(pick(g, sets)))
		} else if other, ok := g.linked(s, sources); ok {
			s = s.and(other)
		}
	}
	if g.chance(45) {
		s = s.where(g.test(s, sources))
	}
	head := several(g, 1+g.IntN(4), s.terms...)
	if first := &head[0]; !first.set && g.chance(8) {
		first.text = fmt.Sprintf("if %s then %s else %s", g.test(s, nil), first.text, g.constant(first.domain))
	}
	if g.chance(30) {
		if other, ok := g.linked(s, sources); ok {
			head = append(head, g.group(other))
		}
	}
	if !g.chance(15) {
		return s.selecting(head...)
	}
	left, right := s.where(g.test(s, sources)).selecting(head...), s.where(g.test(s, sources)).selecting(head...)
	return relation{
		"(" + left.text + pick(g, []string{" union ", " minus ", " intersect "}) + right.text + ")", left.columns,
	}
}

// group returns the set of what a correlated scan finds.
func (g *generator) group(s scan) term {
	if t := pick(g, s.only(false)); g.chance(60) {
		return term{s.yielding(t.text), column{name: t.name + "_group", domain: t.domain, set: true}}
	}
	rows := s.selecting(several(g, 2, s.only(false)...)...)
	return term{rows.text, column{name: "group", set: true, rows: rows.columns}}
}
