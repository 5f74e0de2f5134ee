package sqlgen

import "strings"

// Pair is two queries over the tables of a schema.
type Pair struct {
	Rule string // the rewrite that makes one from the other
	A, B string
	// Equivalent says that they give the same rows, as often. If it is not set, they may or may not.
	Equivalent bool
}

// rule is an optimiser's rewrite. In its two forms, $X is a table called x whose column ref matches the key id of
// the table $Y, called y. $P and $Q are conditions on x, and $R is one on y. $a and $b are columns of x,
// $i is an integer one and $n an integer or numeric one, and $c is a column of y. $S is any query.
type rule struct{ name, a, b string }

var rules = []rule{
	{"filter through a join",
		"SELECT $a c1, $c c2 FROM $X x JOIN $Y y ON x.ref = y.id WHERE $P AND $R",
		"SELECT $a c1, $c c2 FROM (SELECT * FROM $Y y WHERE $R) y JOIN (SELECT * FROM $X x WHERE $P) x ON y.id = x.ref"},
	{"filter through a left join",
		"SELECT $a c1, $c c2 FROM $X x LEFT JOIN $Y y ON x.ref = y.id AND $R WHERE $P",
		"SELECT $a c1, $c c2 FROM (SELECT * FROM $X x WHERE $P) x LEFT JOIN (SELECT * FROM $Y y WHERE $R) y ON x.ref = y.id"},
	{"filter through a union",
		"SELECT $a c1 FROM (SELECT * FROM $X x WHERE $P UNION ALL SELECT * FROM $X) x WHERE $Q",
		"SELECT $a c1 FROM $X x WHERE $P AND $Q UNION ALL SELECT $a FROM $X x WHERE $Q"},
	{"filter through a grouping",
		"SELECT $i c1, count($a) c2 FROM $X x GROUP BY $i HAVING ($i > 1)",
		"SELECT $i c1, count($a) c2 FROM $X x WHERE ($i >= 2) GROUP BY $i"},
	{"filter through a window",
		"SELECT * FROM (SELECT $i c1, sum($n) OVER (PARTITION BY $i) c2 FROM $X x) s WHERE (s.c1 > 1)",
		"SELECT $i c1, sum($n) OVER (PARTITION BY $i) c2 FROM $X x WHERE ($i > 1)"},
	{"aggregate through a union",
		"SELECT $a c1, count($b) c2, min($n) c3 " +
			"FROM (SELECT * FROM $X x WHERE $P UNION ALL SELECT * FROM $X x WHERE $Q) x GROUP BY $a",
		"SELECT s.c1, sum(s.c2)::bigint c2, min(s.c3) c3 " +
			"FROM (SELECT $a c1, count($b) c2, min($n) c3 FROM $X x WHERE $P GROUP BY $a " +
			"UNION ALL SELECT $a, count($b), min($n) FROM $X x WHERE $Q GROUP BY $a) s GROUP BY s.c1"},
	{"aggregate through a join",
		"SELECT $c c1, sum($i) c2, count($a) c3 FROM $X x JOIN $Y y ON x.ref = y.id GROUP BY $c",
		"SELECT $c c1, sum(s.total)::bigint c2, sum(s.n)::bigint c3 " +
			"FROM (SELECT x.ref, sum($i) total, count($a) n FROM $X x GROUP BY x.ref) s JOIN $Y y ON s.ref = y.id GROUP BY $c"},
	{"semijoin",
		"SELECT $c c1 FROM $Y y WHERE EXISTS (SELECT 1 FROM $X x WHERE x.ref = y.id AND $P)",
		"SELECT $c c1 FROM $Y y JOIN (SELECT DISTINCT x.ref FROM $X x WHERE $P) s ON s.ref = y.id"},
	{"IN on a key",
		"SELECT $a c1 FROM $X x WHERE x.ref IN (SELECT y.id FROM $Y y WHERE $R)",
		"SELECT $a c1 FROM $X x JOIN $Y y ON x.ref = y.id WHERE $R"},
	{"antijoin",
		"SELECT $c c1 FROM $Y y WHERE NOT EXISTS (SELECT 1 FROM $X x WHERE x.ref = y.id AND $P)",
		"SELECT $c c1 FROM $Y y LEFT JOIN $X x ON x.ref = y.id AND $P WHERE (x.ref IS NULL)"},
	{"NOT IN",
		"SELECT $c c1 FROM $Y y WHERE y.id NOT IN (SELECT $i FROM $X x WHERE ($i IS NOT NULL))",
		"SELECT $c c1 FROM $Y y WHERE NOT EXISTS (SELECT 1 FROM $X x WHERE $i = y.id)"},
	{"decorrelated count",
		"SELECT $c c1, (SELECT count($a) FROM $X x WHERE x.ref = y.id) c2 FROM $Y y",
		"SELECT $c c1, coalesce(s.n, 0) c2 FROM $Y y " +
			"LEFT JOIN (SELECT x.ref, count($a) n FROM $X x GROUP BY x.ref) s ON s.ref = y.id"},
	{"decorrelated sum",
		"SELECT y.id c1, (SELECT sum($n) FROM $X x WHERE x.ref = y.id AND $P) c2 FROM $Y y",
		"SELECT y.id c1, sum($n) c2 FROM $Y y LEFT JOIN $X x ON x.ref = y.id AND $P GROUP BY y.id"},
	{"needless DISTINCT", "SELECT DISTINCT y.id c1, $c c2 FROM $Y y WHERE $R",
		"SELECT y.id c1, $c c2 FROM $Y y WHERE $R"},
	{"needless join", "SELECT $a c1 FROM $X x LEFT JOIN $Y y ON x.ref = y.id WHERE $P",
		"SELECT $a c1 FROM $X x WHERE $P"},
	{"needless sort", "SELECT s.c1 FROM (SELECT $a c1 FROM $X x WHERE $P ORDER BY $b) s",
		"SELECT $a c1 FROM $X x WHERE $P"},
	{"outer join to inner",
		"SELECT $a c1, $c c2 FROM $X x FULL JOIN $Y y ON x.ref = y.id WHERE ($i > 0)",
		"SELECT $a c1, $c c2 FROM $X x LEFT JOIN $Y y ON x.ref = y.id WHERE ($i > 0)"},
	{"constants",
		"SELECT $a c1, 1 + 2 c2 FROM $X x WHERE ($i < 1 + 1) AND ($P OR (1 > 2))",
		"SELECT $a c1, 3 c2 FROM $X x WHERE $P AND ($i <= 1)"},
	{"De Morgan", "SELECT $a c1 FROM $X x WHERE NOT ($P OR $Q)", "SELECT $a c1 FROM $X x WHERE (NOT $Q) AND (NOT $P)"},
	{"split OR",
		"SELECT $a c1 FROM $X x WHERE $P OR $Q",
		"SELECT $a c1 FROM $X x WHERE $P UNION ALL SELECT $a FROM $X x WHERE $Q AND ($P IS NOT TRUE)"},
	{"CASE to FILTER",
		"SELECT $a c1, sum(CASE WHEN $P THEN $n END) c2 FROM $X x GROUP BY $a",
		"SELECT $a c1, sum($n) FILTER (WHERE $P) c2 FROM $X x GROUP BY $a"},
	{"DISTINCT to GROUP BY",
		"SELECT DISTINCT $a c1, $b c2 FROM $X x WHERE $P",
		"SELECT $a c1, $b c2 FROM $X x WHERE $P GROUP BY $b, $a"},
	{"count of DISTINCT",
		"SELECT count(DISTINCT $a) c1 FROM $X x",
		"SELECT count(s.c1) c1 FROM (SELECT DISTINCT $a c1 FROM $X x) s"},
	{"INTERSECT",
		"SELECT $i c1 FROM $X x INTERSECT SELECT x.ref FROM $X x WHERE $P",
		"SELECT DISTINCT s.c1 FROM (SELECT $i c1 FROM $X x) s " +
			"WHERE EXISTS (SELECT 1 FROM $X x WHERE $P AND x.ref IS NOT DISTINCT FROM s.c1)"},
	{"ROLLUP",
		"SELECT $i c1, count($a) c2 FROM $X x GROUP BY ROLLUP ($i)",
		"SELECT $i c1, count($a) c2 FROM $X x GROUP BY $i UNION ALL SELECT NULL, count($a) FROM $X x"},
	{"subquery", "$S", "SELECT * FROM ($S) s"},
	{"common table", "WITH w AS ($S) SELECT * FROM w UNION SELECT * FROM w", "SELECT DISTINCT * FROM ($S) s"},
	{"itself", "$S", "$S"},
}

// Pair returns two queries that a rewrite makes from one another. In about half of the pairs one is then mutated.
func (g *Generator) Pair(s *Schema) Pair {
	t, r := g.child(s), oneOf(g, rules...)
	xs, ys := t.terms("x"), t.parent.terms("y")
	parts := strings.NewReplacer("$X", t.Name, "$Y", t.parent.Name, "$S", g.Query(s, 1),
		"$P", g.condition(scope{terms: xs}, 1), "$Q",
		g.condition(scope{terms: xs}, 0), "$R", g.condition(scope{terms: ys}, 0),
		"$a", oneOf(g, xs...).sql, "$b", oneOf(g, xs...).sql, "$c", oneOf(g, ys...).sql,
		"$i", oneOf(g, ofType(xs, Integer)...).sql, "$n", oneOf(g, ofType(xs, Integer, Numeric)...).sql)
	p := Pair{Rule: r.name, A: parts.Replace(r.a), B: parts.Replace(r.b), Equivalent: true}
	if g.chance(50) {
		p.A, p.B = p.B, p.A
	}
	if g.chance(50) {
		p.B, p.Equivalent = g.Mutate(p.B), false
	}
	return p
}
