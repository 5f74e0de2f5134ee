package family

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
)

// Family is a problem for each size.
type Family struct {
	Name     string
	About    string // says what the size n is
	SQL      bool   // its problems are in SQL
	Standard []int  // the sizes in the standard suite, or in that of SQL
	Hard     []int  // the sizes in the hard suite

	least, most int
	build       func(n int) problem
}

// The greatest sizes, by how the text grows. They keep it to some hundred megabytes.
const (
	mostIfLinear    = 1_000_000
	mostIfQuadratic = 2_000
	mostWeeks       = 400_000 // and years to four digits
)

// All returns the families in order of name, with those in SQL last.
func All() []Family {
	return []Family{
		{Name: "bands", About: "rows cut into n bands by growing sets, of which the query wants the inner ones",
			Hard: []int{24, 48, 200}, least: 3, most: mostIfLinear, build: bands},
		{Name: "catalog", About: "the one view that helps, beside n that do not",
			Standard: []int{10, 100, 1000}, least: 1, most: mostIfLinear, build: catalog},
		{Name: "chain", About: "a join of 2n tables, with a view for each pair",
			Standard: []int{4, 8, 16, 32}, least: 1, most: mostIfLinear, build: chain},
		{Name: "changes", About: "a table, from a snapshot and n days of changed rows and deleted keys",
			Hard: []int{3, 6, 12}, least: 1, most: mostIfLinear, build: changes},
		{Name: "columns", About: "a keyed table, with a view for each of its n columns",
			Standard: []int{4, 16, 48, 100}, least: 1, most: mostIfLinear, build: columns},
		{Name: "columns-no-key", About: "a keyless table, with a view for each of its n columns",
			Standard: []int{4, 16, 48}, least: 2, most: mostIfLinear, build: columnsNoKey},
		{Name: "cycle", About: "a ring of n self-joins, which view and query list differently",
			Standard: []int{4, 7, 10}, least: 2, most: mostIfLinear, build: cycle},
		{Name: "depth", About: "n keyed levels of nesting, with a flat view for each",
			Standard: []int{2, 3, 4, 5, 6}, Hard: []int{8, 12}, least: 1, most: mostIfQuadratic, build: depth},
		{Name: "depth-no-key", About: "n levels of nesting, of which the innermost has no key",
			Standard: []int{2, 3, 5}, least: 1, most: mostIfQuadratic, build: depthNoKey},
		{Name: "fields", About: "rows that hold n sets, with a flat view for each",
			Standard: []int{2, 4, 8, 16, 32}, least: 1, most: mostIfLinear, build: fields},
		{Name: "parity", About: "a symmetric difference, from n of them end to end",
			Standard: []int{4, 8, 12, 16}, Hard: []int{24, 48}, least: 1, most: mostIfLinear, build: parity},
		{Name: "rules", About: "accounts with n switches, and 5n random rules for trial accounts",
			Hard: []int{60, 120, 180}, least: 3, most: mostIfLinear, build: rules},
		{Name: "tower", About: "a union of sets that are n deep",
			Standard: []int{2, 3, 4, 5, 6}, least: 1, most: mostIfLinear, build: tower},
		{Name: "zigzag", About: "walks of 2n-1 edges, from those of n and n+1",
			Standard: []int{3, 4, 5, 7, 10}, Hard: []int{14, 20}, least: 2, most: mostIfLinear, build: zigzag},
		{Name: "zigzag-gap", About: "walks of n+1 edges, from those of n and 2n",
			Standard: []int{2, 3, 5}, least: 2, most: mostIfLinear, build: zigzagGap},

		{Name: "case", About: "a CASE with n arms", SQL: true,
			Standard: []int{12, 50, 500}, least: 1, most: mostIfLinear, build: caseArms},
		{Name: "computed", About: "every other of n columns that a view computes", SQL: true,
			Standard: []int{20, 200}, least: 1, most: mostIfLinear, build: computed},
		{Name: "enum", About: "all but one of an enum's n labels", SQL: true,
			Standard: []int{100, 1000}, least: 2, most: mostIfLinear, build: enum},
		{Name: "in-list", About: "an IN list of n values", SQL: true,
			Standard: []int{20, 500, 5000}, least: 1, most: mostIfLinear, build: inList},
		{Name: "outer", About: "n levels of outer joins, of which the query drops one lookup", SQL: true,
			Standard: []int{4, 8, 16}, least: 3, most: mostIfLinear, build: outer},
		{Name: "partitions", About: "n weekly views, of which the query spans half", SQL: true,
			Standard: []int{12, 120}, least: 2, most: mostWeeks, build: partitions},
		{Name: "summaries", About: "the one summary that can be rolled up, beside n that cannot", SQL: true,
			Standard: []int{10, 100, 1000}, least: 1, most: mostIfLinear, build: summaries},
		{Name: "union", About: "a union of n tables, each with its own view", SQL: true,
			Standard: []int{10, 50, 200}, least: 1, most: mostIfLinear, build: union},
		{Name: "wide", About: "a table of n columns, from two halves", SQL: true,
			Standard: []int{100, 1000}, least: 2, most: mostIfLinear, build: wide},
	}
}

// Named returns one family.
func Named(name string) (Family, error) {
	var names []string
	for _, f := range All() {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Family{}, fmt.Errorf("no family is named %q%s", name, source.Suggest(name, names))
}

// Usual returns the standard sizes, or the hard ones if it has no others.
func (f Family) Usual() []int {
	if f.Standard == nil {
		return f.Hard
	}
	return f.Standard
}

// Extension ends the name of a file that holds one of its problems.
func (f Family) Extension() string {
	if f.SQL {
		return ".sql"
	}
	return ".nrc"
}

// Size reads a size that the family has.
func (f Family) Size(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < f.least || n > f.most {
		return 0, fmt.Errorf("the size of %s is %q; want a whole number from %d to %d", f.Name, text, f.least, f.most)
	}
	return n, nil
}

// Text returns the problem file for a standard size, or one that Size returned.
func (f Family) Text(n int) []byte {
	p := f.build(n)
	notes := "-- expect: not-determined\n"
	if p.unsure {
		notes = ""
	} else if p.known != "" {
		notes = "-- expect: determined\n-- known: " + p.known + "\n"
	}
	if f.SQL {
		notes = "-- exact\n" + notes
	}
	return fmt.Appendf(nil, "-- %s, n = %d: %s.\n%s%s", f.Name, n, f.About, notes, p.text)
}

type problem struct {
	known  string // a rewriting; empty if there is none
	unsure bool   // of the verdict, and so of known
	text   []byte
}

func (p *problem) line(format string, args ...any) {
	p.text = append(fmt.Appendf(p.text, format, args...), '\n')
}

// each returns item(0), …, item(n-1).
func each(n int, item func(i int) string) []string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return items
}

// numbered returns n copies of a pattern, with 0, 1, … for each # in it.
func numbered(n int, pattern string) []string {
	return each(n, func(i int) string { return strings.ReplaceAll(pattern, "#", strconv.Itoa(i)) })
}

func commas(items []string) string { return strings.Join(items, ", ") }

func where(tests []string) string {
	if len(tests) == 0 {
		return ""
	}
	return " where " + strings.Join(tests, " and ")
}
