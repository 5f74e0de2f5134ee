// Package show writes confirmed counterexamples out: as JSON, as scripts that load them, and as text for people.
// It is trusted, in that what it writes must be the databases that were confirmed.
package show

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Shown is a pair of databases, written out.
type Shown struct {
	Left, Right       json.RawMessage // as JSON gives them
	Params            json.RawMessage // an array with the values of $1, $2, …; nil if there are none
	LeftSQL, RightSQL string          // scripts that fill empty tables
	Text              string          // the scripts, and comments that say what they show
	Warnings          []string
}

// ShownDifference is a database on which two queries differ, written out. Its fields are as those of Shown.
type ShownDifference struct {
	Database, Params json.RawMessage
	SQL, Text        string
	Warnings         []string
}

// Pair writes out a pair, which must be valid.
func Pair(pair confirm.Pair) Shown {
	q, left, right := pair.Question(), pair.Left(), pair.Right()
	filled := filledTables(q.Catalog, left, right)
	session := sessionFor(filled, []*plan.Query{q.Target.Query}, q.Visible)
	shown := Shown{
		Left: JSON(q.Catalog, left), Right: JSON(q.Catalog, right), Params: paramsJSON(q.Target.Params, left.Params),
		LeftSQL: session.script(filled, left), RightSQL: session.script(filled, right),
		Warnings: append(session.warnings(), assumptions(pair.Assumed())...),
	}
	claim := "They give the same views, but not the same answer."
	if !pair.Exact() {
		claim = "They give the same views as sets, but not the same answer."
		shown.Warnings = append(shown.Warnings,
			"the two databases give the same views only as sets: their duplicates differ")
	}
	if views := pair.NotEvaluated(); len(views) > 0 {
		shown.Warnings = append(shown.Warnings, notEvaluated(views))
	}
	a, b := pair.Results()
	remarks := slices.Concat(
		paramsRemark(q.Target.Params, left.Params),
		[]string{claim},
		contrast(pair.How(), side{"the query on database 1", a}, side{"the query on database 2", b}),
		changes(q, filled, left, right),
	)
	shown.Text = fmt.Sprintf("-- Database 1\n%s\n-- Database 2\n%s\n%s",
		shown.LeftSQL, shown.RightSQL, comments(remarks))
	return shown
}

// Named is a query, with what the text calls it, such as "the rewriting".
type Named struct {
	Name  string
	Query *plan.Query
}

// Difference writes out a database on which two queries differ. They must be those that it was confirmed for, in order.
func Difference(c *catalog.Catalog, first, second Named, difference confirm.Difference) ShownDifference {
	db, queries := difference.Database(), []*plan.Query{first.Query, second.Query}
	filled := filledTables(c, db)
	session, params := sessionFor(filled, queries, nil), paramTypes(queries, len(db.Params))
	shown := ShownDifference{
		Database: JSON(c, db), Params: paramsJSON(params, db.Params),
		SQL: session.script(filled, db), Warnings: append(session.warnings(), assumptions(difference.Assumed())...),
	}
	a, b := difference.Results()
	remarks := paramsRemark(params, db.Params)
	remarks = append(remarks, contrast(difference.How(), side{first.Name, a}, side{second.Name, b})...)
	shown.Text = shown.SQL + "\n" + comments(remarks)
	return shown
}

func notEvaluated(views []*plan.Relation) string {
	if len(views) == 1 {
		return run.Name(views[0]) + " was not evaluated: all that it reads is the same in both databases, " +
			"and it is assumed to raise no error"
	}
	return "the views " + listed(lists.Map(views, sqlName)) + " were not evaluated: " +
		"all that they read is the same in both databases, and they are assumed to raise no error"
}

func assumptions(constraints []*plan.Constraint) []string {
	return lists.Map(constraints, func(k *plan.Constraint) string {
		if k.Refers {
			return k.Label + " refers to a table that the input does not define, " +
				"which is assumed to have the rows that it needs"
		}
		return k.Label + " was not evaluated, and is assumed to raise no error"
	})
}

func sqlName(r *plan.Relation) string { return r.SQL }

// filledTables returns the tables that have a row in some database, in the catalog's order.
func filledTables(c *catalog.Catalog, databases ...value.Database) []*plan.Relation {
	return slices.DeleteFunc(slices.Clone(c.Relations), func(r *plan.Relation) bool {
		return !slices.ContainsFunc(databases, func(db value.Database) bool { return len(db.Tables[r]) > 0 })
	})
}

// paramTypes returns the types of the first n parameters. One that no query mentions is taken to be a text.
func paramTypes(queries []*plan.Query, n int) []types.Type {
	params := slices.Repeat([]types.Type{types.Builtin("text")}, n)
	for _, q := range queries {
		plan.Inspect(q, func(node plan.Node) bool {
			if p, ok := node.(*plan.Param); ok && p.Number <= n {
				params[p.Number-1] = p.Result
			}
			return true
		})
	}
	return params
}

func paramsRemark(params []types.Type, values []value.Value) []string {
	if len(params) == 0 {
		return nil
	}
	var settings []string
	for i, t := range params {
		settings = append(settings, fmt.Sprintf("$%d = %s", i+1, literal(t, values[i])))
	}
	return []string{"Take " + strings.Join(settings, ", ") + "."}
}
