package family

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// overOneView has a view with all that the query reads, so the rewriting is the query with one name changed.
// The query has @ for that name, and first is what comes before the table.
func overOneView(first problem, columnType, query string) problem {
	p := first
	p.line("CREATE TABLE item (id integer PRIMARY KEY, k %s, secret text);", columnType)
	p.line("CREATE VIEW listed AS SELECT id, k FROM item;")
	p.line("%s;", strings.Replace(query, "@", "item", 1))
	p.known = strings.Replace(query, "@", "listed", 1)
	return p
}

func inList(n int) problem {
	values := each(n, func(i int) string { return strconv.Itoa(3 * i) })
	return overOneView(problem{}, "integer", "SELECT id, k FROM @ WHERE k IN ("+commas(values)+")")
}

func caseArms(n int) problem {
	arms := strings.Join(numbered(n, "WHEN # THEN 'class #'"), " ")
	return overOneView(problem{}, "integer", "SELECT id, CASE k "+arms+" ELSE 'other' END AS class FROM @")
}

func enum(n int) (p problem) {
	p.line("CREATE TYPE label AS ENUM (%s);", commas(numbered(n, "'l#'")))
	return overOneView(p, "label", "SELECT id, k FROM @ WHERE k <> 'l1'")
}

func unionAll(selects []string) string { return strings.Join(selects, " UNION ALL ") }

func union(n int) (p problem) {
	for i := range n {
		p.line("CREATE TABLE item%d (id integer PRIMARY KEY, k integer, secret text);", i)
	}
	for i := range n {
		p.line("CREATE VIEW listed%d AS SELECT id, k FROM item%[1]d;", i)
	}
	p.line("%s;", unionAll(numbered(n, "SELECT id, k FROM item#")))
	p.known = unionAll(numbered(n, "SELECT id, k FROM listed#"))
	return p
}

func wide(n int) (p problem) {
	names := numbered(n, "c#")
	p.line("CREATE TABLE sheet (id integer PRIMARY KEY, %s);", commas(numbered(n, "c# integer")))
	p.line("CREATE VIEW front AS SELECT id, %s FROM sheet;", commas(names[:n/2]))
	p.line("CREATE VIEW back AS SELECT id, %s FROM sheet;", commas(names[n/2:]))
	p.line("SELECT * FROM sheet;")
	p.known = "SELECT id, " + commas(names) + " FROM front JOIN back USING (id)"
	return p
}

func outer(n int) (p problem) {
	// card selects from all the steps, with the tags of those from the given one on.
	card := func(firstTag int) string {
		joins := each(n, func(i int) string {
			join := fmt.Sprintf(" RIGHT JOIN step%d s%[1]d ON s%[1]d.up = s%d.id", i, i-1)
			if i >= firstTag {
				join += fmt.Sprintf(" LEFT JOIN tag t%d ON t%[1]d.id = s%[1]d.tag", i)
			}
			return join
		})
		labels := numbered(n, "t#.label AS l#")[firstTag:]
		return fmt.Sprintf("SELECT s%d.id, s0.id AS root, %s FROM step0 s0%s", n-1, commas(labels),
			strings.Join(joins[1:], ""))
	}
	p.line("CREATE TABLE tag (id integer PRIMARY KEY, label text);")
	for i := range n {
		p.line("CREATE TABLE step%d (id integer PRIMARY KEY, up integer, tag integer);", i)
	}
	p.line("CREATE VIEW card AS %s;", card(1))
	p.line("%s;", card(2))
	p.known = "SELECT id, root, " + commas(numbered(n, "l#")[2:]) + " FROM card"
	return p
}

func computed(n int) (p problem) {
	forms := []string{"lower(c%d)", "c%d || '!'", "length(c%d)", "coalesce(upper(c%d), '')"}
	name := func(i int) string { return fmt.Sprint("d", i) }
	column := func(i int) string { return fmt.Sprintf(forms[i%len(forms)], i) + " AS " + name(i) }
	everyOther := func(item func(int) string) string {
		return commas(each((n+1)/2, func(i int) string { return item(2 * i) }))
	}
	p.line("CREATE TABLE raw (id integer PRIMARY KEY, %s);", commas(numbered(n, "c# text")))
	p.line("CREATE VIEW tidy AS SELECT id, %s FROM raw;", commas(each(n, column)))
	p.line("SELECT id, %s FROM raw;", everyOther(column))
	p.known = "SELECT id, " + everyOther(name) + " FROM tidy"
	return p
}

func partitions(n int) (p problem) {
	weeks := func(from, to int) string {
		monday := func(week int) string {
			return time.Date(2020, time.January, 6+7*week, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		}
		return fmt.Sprintf("FROM sale WHERE day >= '%s' AND day < '%s'", monday(from), monday(to))
	}
	p.line("CREATE TABLE sale (id integer PRIMARY KEY, day date NOT NULL, amount integer);")
	for i := range n {
		p.line("CREATE VIEW week%d AS SELECT id, day, amount %s;", i, weeks(i, i+1))
	}
	p.line("SELECT id, amount %s;", weeks(1, n/2+1))
	p.known = unionAll(numbered(n/2+1, "SELECT id, amount FROM week#")[1:])
	return p
}

func summaries(n int) (p problem) {
	const dimensions = 8
	summary := func(name, keys, filter string) {
		p.line("CREATE MATERIALIZED VIEW %s AS SELECT %s, sum(amount) AS total, count(*) AS n FROM sale%s GROUP BY %[2]s;",
			name, keys, filter)
	}
	p.line("CREATE TABLE sale (id integer PRIMARY KEY, shop integer, amount numeric, %s);",
		commas(numbered(dimensions, "d# integer")))
	for i := range n {
		if i == n/2 {
			summary("general", "d0, d1, d2", "")
		}
		first, apart := i%dimensions, 1+i/dimensions%(dimensions-1)
		keys := fmt.Sprintf("d%d, d%d", first, (first+apart)%dimensions)
		summary(fmt.Sprint("report", i), keys, fmt.Sprint(" WHERE shop = ", i))
	}
	p.line("SELECT d0, sum(amount) AS total FROM sale GROUP BY d0;")
	p.known = "SELECT d0, sum(total) AS total FROM general GROUP BY d0"
	return p
}
