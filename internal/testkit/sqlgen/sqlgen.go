// Package sqlgen writes seeded random SQL for tests that PostgreSQL judges: schemas, legal data, valid queries,
// problems that often have a rewriting, and pairs of queries that are equivalent or nearly so.
//
// It makes only text, and shares no code with what it tests. Data and constants come from the same few values,
// so that conditions are often true, joins often match, and groups often have several rows.
package sqlgen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Generator always writes the same for one seed.
type Generator struct {
	// Risky lets queries raise errors, and depend on ties, on the order of rows, and on which of two equal values is
	// kept. Without it a query has one result, up to the scale of its numerics and the order of unordered aggregates.
	Risky bool

	random  *rand.Rand
	aliases int
}

// New returns a generator.
func New(seed uint64) *Generator { return &Generator{random: rand.New(rand.NewPCG(seed, 1))} }

// Type is a class of SQL types whose values mix in expressions.
type Type uint8

// The types. An Integer may be a bigint, and a Numeric may be of an integer type.
const (
	Integer Type = iota
	Numeric
	Text
	Boolean
	Date
	Timestamp
	Enum
	Array
	JSON
)

var typeNames = [...]string{"integer", "numeric", "text", "boolean", "date", "timestamp", "mood", "integer[]", "jsonb"}

func (t Type) String() string { return typeNames[t] }

// pools has the values of each type, as PostgreSQL prints them.
var pools = [...][]string{
	Integer: {"1", "2", "3", "0", "5", "-1", "10", "4"},
	Numeric: {"1", "2.5", "1.00", "0.25", "0", "2.50", "-1.5", "3", "10.75"},
	Text:    {"a", "b", "A", "ab", "c", "", "B", "a b"},
	Boolean: {"true", "false"},
	Date:    {"2024-01-31", "2024-02-01", "2024-02-29", "2023-12-31", "2024-01-01", "2025-02-01"},
	Timestamp: {
		"2024-01-31 23:30:00", "2024-02-01 00:00:00", "2024-02-01 09:15:00",
		"2024-02-29 09:45:00", "2023-12-31 12:00:00",
	},
	Enum:  {"low", "mid", "high"},
	Array: {"{1}", "{1,2}", "{}", "{2,1}", "{1,1}", "{3,NULL}"},
	JSON:  {`{"k": 1}`, `{"k": "a"}`, `{}`, `{"k": 1.0}`, `{"j": [1, 2], "k": 2}`, `{"k": null}`},
}

func (g *Generator) chance(percent int) bool { return g.random.IntN(100) < percent }

func (g *Generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

func oneOf[T any](g *Generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// someOf returns up to n of the choices, in a random order.
func someOf[T any](g *Generator, n int, choices []T) (chosen []T) {
	for _, i := range g.random.Perm(len(choices))[:min(n, len(choices))] {
		chosen = append(chosen, choices[i])
	}
	return chosen
}

// maybe returns the text, or nothing.
func (g *Generator) maybe(percent int, text string) string {
	if g.chance(percent) {
		return text
	}
	return ""
}

func (g *Generator) alias() string {
	g.aliases++
	return fmt.Sprint("r", g.aliases)
}

// fill puts the parts in place of {0}, {1} and so on.
func fill(template string, parts ...string) string {
	var pairs []string
	for i, part := range parts {
		pairs = append(pairs, fmt.Sprintf("{%d}", i), part)
	}
	return strings.NewReplacer(pairs...).Replace(template)
}

func commas(parts []string) string { return strings.Join(parts, ", ") }

func each[T, U any](list []T, f func(T) U) []U {
	all := make([]U, len(list))
	for i, item := range list {
		all[i] = f(item)
	}
	return all
}
