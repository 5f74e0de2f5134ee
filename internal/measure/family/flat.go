package family

import (
	"fmt"
	"slices"
	"strings"
)

const pairs = "{(atom, atom)}"

// compose joins binary relations end to end.
func compose(relations []string) string {
	n := len(relations)
	rows := each(n, func(i int) string { return fmt.Sprintf("r%d in %s", i, relations[i]) })
	links := each(n-1, func(i int) string { return fmt.Sprintf("r%d.2 = r%d.1", i, i+1) })
	return fmt.Sprintf("{ (r0.1, r%d.2) for %s%s }", n-1, commas(rows), where(links))
}

func walks(short, long, wanted int) (p problem) {
	p.line("table R : %s", pairs)
	p.line("view S = %s", compose(numbered(short, "R")))
	p.line("view L = %s", compose(numbered(long, "R")))
	p.line("query Q = %s", compose(numbered(wanted, "R")))
	return p
}

// zigzag's rewriting gains one edge with each short walk back and long walk on.
func zigzag(n int) problem {
	p, turns := walks(n, n+1, 2*n-1), n-2
	opening := each(turns, func(i int) string {
		return fmt.Sprintf("forall x%[2]d in S: x%[2]d.2 = x%[1]d.2 -> (exists x%[3]d in L: x%[3]d.1 = x%[2]d.1 and (",
			2*i, 2*i+1, 2*i+2)
	})
	p.known = fmt.Sprintf("{ (x0.1, y.2) for x0 in L, y in L where %sx%d.2 = y.2%s }",
		strings.Join(opening, ""), 2*turns, strings.Repeat("))", turns))
	return p
}

// zigzagGap's views cannot tell a ring of n edges from n loops.
func zigzagGap(n int) problem { return walks(n, 2*n, n+1) }

func chain(n int) (p problem) {
	tables := numbered(2*n, "R#")
	for i := 2; i < len(tables); i++ {
		p.line("-- sample: %s = %s", tables[i], tables[i%2]) // unrelated random tables would seldom join
	}
	for _, table := range tables {
		p.line("table %s : %s", table, pairs)
	}
	for i := range n {
		p.line("view V%d = %s", i, compose(tables[2*i:2*i+2]))
	}
	p.line("query Q = %s", compose(tables))
	p.known = compose(numbered(n, "V#"))
	return p
}

func columnViews(n int, keyed bool) (p problem) {
	p.line("table T : {(k: atom, %s)}", commas(numbered(n, "c#: atom")))
	if keyed {
		p.line("key T(k)")
	}
	for i := range n {
		p.line("view V%d = { (k: t.k, c: t.c%[1]d) for t in T }", i)
	}
	p.line("query Q = T")
	return p
}

func columns(n int) problem {
	p := columnViews(n, true)
	p.known = fmt.Sprintf("{ (k: v0.k, %s) for %s%s }",
		commas(numbered(n, "c#: v#.c")), commas(numbered(n, "v# in V#")), where(numbered(n, "v#.k = v0.k")[1:]))
	return p
}

func columnsNoKey(n int) problem { return columnViews(n, false) }

func cycle(n int) (p problem) {
	rows := numbered(n, "r# in R")
	links := each(n, func(i int) string { return fmt.Sprintf("r%d.2 = r%d.1", i, (i+1)%n) })
	// Taking every third row, backwards, keeps neighbours apart.
	scatter := func(items []string) (scattered []string) {
		for residue := range 3 {
			for i, item := range slices.Backward(items) {
				if i%3 == residue {
					scattered = append(scattered, item)
				}
			}
		}
		return scattered
	}
	p.line("table R : %s", pairs)
	p.line("view V = { r1 for %s%s }", commas(rows), where(links))
	p.line("query Q = { r0.1 for %s%s }", commas(scatter(rows)), where(scatter(links)))
	p.known = "{ v.1 for v in V }"
	return p
}

func parity(n int) (p problem) {
	differ := func(a, b string) string { return fmt.Sprintf("(%s minus %s) union (%[2]s minus %[1]s)", a, b) }
	tables, sums := numbered(n+1, "A#"), numbered(n, "p#")
	for _, table := range tables {
		p.line("table %s : {atom}", table)
	}
	for i := range n {
		p.line("view V%d = %s", i, differ(tables[i], tables[i+1]))
	}
	p.line("query Q = %s", differ(tables[0], tables[n]))
	sums[0] = "V0"
	lets := each(n-1, func(i int) string {
		return fmt.Sprintf("let %s = %s in ", sums[i+1], differ(sums[i], fmt.Sprint("V", i+1)))
	})
	p.known = strings.Join(lets, "") + sums[n-1]
	return p
}
