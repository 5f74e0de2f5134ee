package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Problem is a generated problem.
type Problem struct {
	Text      string // a problem file with the one target Q
	OverViews bool   // Q is built from the views, and so is determined
}

// column is a field of a row: an atom of some domain, a set of such atoms, or a set of rows.
type column struct {
	name   string
	domain string
	set    bool
	rows   []column
}

// relation is an expression whose value is a set of rows.
type relation struct {
	text    string
	columns []column
}

type generator struct {
	*rand.Rand
	out       strings.Builder
	variables int
}

// New returns the problem of a seed, which is the same on every run.
func New(seed uint64) Problem {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	overViews := seed%2 == 0
	g.line("-- Random problem %d.", seed)
	if overViews {
		g.line("-- expect: determined")
	}
	tables := g.schema()
	var bodies, views []relation
	for _, t := range tables {
		if g.chance(60) {
			bodies = append(bodies, g.split(t)...)
		}
	}
	for extra := g.IntN(3); extra > 0 || len(bodies) == 0; extra-- {
		bodies = append(bodies, g.derive(tables))
	}
	for i, body := range bodies {
		views = append(views, relation{fmt.Sprintf("V%d", i+1), body.columns})
		g.line("view %s = %s", views[i].text, body.text)
	}
	var query relation
	switch {
	case overViews && g.chance(50):
		query = g.derive(views)
	case overViews:
		query = g.derive(bodies)
	case g.chance(25):
		query = pick(g, tables)
	default:
		query = g.derive(tables)
	}
	g.line("query Q = %s", query.text)
	return Problem{g.out.String(), overViews}
}

func (g *generator) line(format string, args ...any) { fmt.Fprintf(&g.out, format+"\n", args...) }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, items []T) T { return items[g.IntN(len(items))] }

// several returns n of the items, or all if there are fewer, in a random order.
func several[T any](g *generator, n int, items ...T) []T {
	var chosen []T
	for _, i := range g.Perm(len(items))[:min(n, len(items))] {
		chosen = append(chosen, items[i])
	}
	return chosen
}

func (g *generator) variable() string {
	g.variables++
	return fmt.Sprintf("x%d", g.variables)
}

// constant returns one of a domain's two constants, or now and then null.
func (g *generator) constant(domain string) string {
	if g.chance(10) {
		return "null"
	}
	return fmt.Sprintf("'%s%d'", domain, 1+g.IntN(2))
}
