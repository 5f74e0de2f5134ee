package family

import (
	"fmt"
	"strings"
)

func catalog(n int) (p problem) {
	const sideTables = 10
	p.line("table B : {(k: atom, s: {atom})}")
	p.line("key B(k)")
	for i := range sideTables {
		p.line("table T%d : {(k: atom, c: atom)}", i)
	}
	for i := range n {
		if i == n/2 {
			p.line("view V = { (k: b.k, e: e) for b in B, e in b.s }")
		}
		p.line("view W%d = { (k: b.k, c: t.c) for b in B, t in T%d where t.k = b.k and 'tag%[1]d' in b.s }",
			i, i%sideTables)
	}
	p.line("query Q = { b for b in B where b.k in b.s }")
	p.known = "{ (k: v.k, s: { w.e for w in V where w.k = v.k }) for v in V where v.k = v.e }"
	return p
}

func fields(n int) (p problem) {
	p.line("table D : {(k: atom, %s)}", commas(numbered(n, "s#: {atom}")))
	p.line("key D(k)")
	p.line("view K = { d.k for d in D }")
	for i := range n {
		p.line("view V%d = { (k: d.k, e: e) for d in D, e in d.s%[1]d }", i)
	}
	p.line("query Q = D")
	p.known = fmt.Sprintf("{ (k: k, %s) for k in K }", commas(numbered(n, "s#: { v.e for v in V# where v.k = k }")))
	return p
}

// levels has n levels of rows above a set of atoms. The outer ones, as many as keyed, have a key.
func levels(n, keyed int) (p problem) {
	p.line("table D : %s{atom}%s", strings.Repeat("{(k: atom, s: ", n), strings.Repeat(")}", n))
	sets := append([]string{"D"}, numbered(n, "x#.s")...)
	rows := each(n+1, func(i int) string { return fmt.Sprintf("x%d in %s", i, sets[i]) })
	for i := range keyed {
		p.line("constraint forall %s, y in %s: x%d.k = y.k -> x%[3]d = y", commas(rows[:i+1]), sets[i], i)
	}
	keys := append(numbered(n, "k#: x#.k"), fmt.Sprintf("k%d: x%[1]d", n))
	for i := range n + 1 {
		p.line("view V%d = { (%s) for %s }", i, commas(keys[:i+1]), commas(rows[:i+1]))
	}
	p.line("query Q = D")
	return p
}

func depth(n int) problem {
	p := levels(n, n)
	var known strings.Builder
	for i := range n {
		fmt.Fprintf(&known, "{ (k: v%d.k%[1]d, s: ", i)
	}
	fmt.Fprintf(&known, "{ v%d.k%[1]d", n)
	for i := n; i >= 0; i-- {
		fmt.Fprintf(&known, " for v%d in V%[1]d%s }", i, where(numbered(i, fmt.Sprintf("v%d.k# = v%d.k#", i, i-1))))
		if i > 0 {
			known.WriteString(")")
		}
	}
	p.known = known.String()
	return p
}

func depthNoKey(n int) problem { return levels(n, n-1) }

func tower(n int) (p problem) {
	for _, table := range []string{"A", "B"} {
		p.line("table %s : %satom%s", table, strings.Repeat("{", n), strings.Repeat("}", n))
	}
	p.line("view V = A minus B")
	p.line("view W = B")
	p.line("query Q = A union B")
	p.known = "V union W"
	return p
}
