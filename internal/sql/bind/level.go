package bind

import (
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// level is one SELECT while it is read.
type level struct {
	*Binder
	outer  *level
	depth  int
	clause clause

	named      map[string]*namedQuery // by its WITH
	defining   *namedQuery            // the one of those that is being read
	recurring  *namedQuery            // set if this is a UNION that may read itself by that name
	visible    []entry                // the FROM items that can be named now
	earlier    []entry                // those that a LATERAL item could name
	items      []*item                // all of them
	skipLocked bool                   // which rows it reads depends on other sessions
	recursive  bool                   // it reads the last round of a recursion

	// These count what has been read so far. A construct compares them before and after its arguments.
	counts tally

	aggregation aggregation
	windowing   windowing
}

// tally counts the things that belong to one level.
type tally struct{ columns, aggregates, windows, sets int }

// clause is a part of a statement, with what it allows.
type clause struct {
	name                      string
	aggregates, windows, sets bool
}

// The clauses, named as in messages.
var (
	inSelectList   = clause{"the select list", true, true, true}
	inOrderBy      = clause{"ORDER BY", true, true, true}
	inDistinctOn   = clause{"DISTINCT ON", true, true, true}
	inWindow       = clause{name: "window definitions", aggregates: true, sets: true}
	inHaving       = clause{name: "HAVING", aggregates: true}
	inGroupBy      = clause{name: "GROUP BY", sets: true}
	inFromFunction = clause{name: "functions in FROM", sets: true}
	inWhere        = clause{name: "WHERE"}
	inJoin         = clause{name: "JOIN conditions"}
	inFrom         = clause{name: "FROM clause of their own query level"}
	inFilter       = clause{name: "FILTER"}
	inValues       = clause{name: "VALUES"}
	inDefinition   = clause{name: "constraints, indexes or defaults"}
)

func (b *Binder) newLevel(outer *level) *level {
	l := &level{Binder: b, outer: outer, clause: inFrom}
	if outer != nil {
		l.depth = outer.depth + 1
		l.skipLocked = outer.skipLocked && outer.clause == inFrom
	}
	return l
}

// enter starts a clause, and returns the function that ends it.
func (l *level) enter(c clause) (leave func()) {
	before := l.clause
	l.clause = c
	return func() { l.clause = before }
}

// condition binds a clause that is a condition, if it is there.
func (l *level) condition(c clause, construct string, n *parse.Node) plan.Expr {
	if n == nil {
		return nil
	}
	defer l.enter(c)()
	return l.as("bool", construct, n)
}

// constantAt binds a clause that may not depend on the level's rows.
func (l *level) constantAt(construct string, n *parse.Node) plan.Expr {
	defer l.enter(clause{name: construct})()
	before := l.counts.columns
	e := l.expr(n)
	if l.counts.columns != before {
		l.failf(n.At(), "argument of %s must not contain variables", construct)
	}
	return e
}

// single binds an argument that may not return a set.
func (l *level) single(construct string, n *parse.Node) plan.Expr {
	before := l.counts.sets
	e := l.expr(n)
	if l.counts.sets != before {
		l.failf(n.At(), "argument of %s must not return a set", construct)
	}
	return e
}

// tallies returns the counts of this level and then of each one around it.
func (l *level) tallies() (all []tally) {
	for at := l; at != nil; at = at.outer {
		all = append(all, at.counts)
	}
	l.charge(len(all))
	return all
}
