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
	Standard []int  // the sizes in the standard suite

	least, most int
	build       func(n int) problem
}

// The greatest sizes, by how the text grows. They keep it to some hundred megabytes.
const (
	mostIfLinear    = 1_000_000
	mostIfQuadratic = 2_000
)

// All returns the families, in order of name.
func All() []Family {
	return []Family{
		{"catalog", "the one view that helps, beside n that do not", []int{10, 100, 1000}, 1, mostIfLinear, catalog},
		{"chain", "a join of 2n tables, with a view for each pair", []int{4, 8, 16, 32}, 1, mostIfLinear, chain},
		{"columns", "a keyed table, with a view for each of its n columns", []int{4, 16, 48, 100}, 1, mostIfLinear, columns},
		{"columns-no-key", "a keyless table, with a view for each of its n columns", []int{4, 16, 48}, 2, mostIfLinear, columnsNoKey},
		{"cycle", "a ring of n self-joins, which view and query list differently", []int{4, 7, 10}, 2, mostIfLinear, cycle},
		{"depth", "n keyed levels of nesting, with a flat view for each", []int{2, 3, 4, 5, 6}, 1, mostIfQuadratic, depth},
		{"depth-no-key", "n levels of nesting, of which the innermost has no key", []int{2, 3, 5}, 1, mostIfQuadratic, depthNoKey},
		{"fields", "rows that hold n sets, with a flat view for each", []int{2, 4, 8, 16, 32}, 1, mostIfLinear, fields},
		{"parity", "a symmetric difference, from n of them end to end", []int{4, 8, 12, 16}, 1, mostIfLinear, parity},
		{"tower", "a union of sets that are n deep", []int{2, 3, 4, 5, 6}, 1, mostIfLinear, tower},
		{"zigzag", "walks of 2n-1 edges, from those of n and n+1", []int{3, 4, 5, 7, 10}, 2, mostIfLinear, zigzag},
		{"zigzag-gap", "walks of n+1 edges, from those of n and 2n", []int{2, 3, 5}, 2, mostIfLinear, zigzagGap},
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
	if p.known != "" {
		notes = "-- expect: determined\n-- known: " + p.known + "\n"
	}
	return fmt.Appendf(nil, "-- %s, n = %d: %s.\n%s%s", f.Name, n, f.About, notes, p.text)
}

type problem struct {
	known string // a rewriting; empty if there is none
	text  []byte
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
