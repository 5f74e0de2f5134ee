// Package print writes plans as SQL that a person might have written. It is not trusted: what it writes is read back.
//
// A plan spells out every conversion, and a person does not. So the printer strips an expression of its implicit
// casts and the types of its literals, asks package typing what PostgreSQL would make of the rest, and puts back
// only as much as is needed to get the same plan. It also chooses every alias, so a plan's own are only suggestions.
//
// Port writes a plan for another engine. Its clauses are laid out by the same code, but no conversion is left out,
// every column has its table's alias, and each function comes from the engine's table in package dialect.
// That text is not read back.
package print

import (
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// Printer writes plans for one schema.
type Printer struct {
	// Scope is that in which the text will be read. If it is nil, a call of a function
	// that is not built in has the casts that were written, and no others.
	Scope plan.Scope
}

// Query writes a query with no Scope.
func Query(q *plan.Query) string { return Printer{}.Query(q) }

// Expr writes an expression with no Scope.
func Expr(e plan.Expr) string { return Printer{}.Expr(e) }

// Query writes a query, with no semicolon.
func (pr Printer) Query(q *plan.Query) string {
	p := pr.start(q)
	return finish(p.query(q, outputsOf(q), outputNames(q)).text(lineWidth))
}

// Expr writes an expression. If it mentions one range that it does not bind, that range's columns are not qualified.
func (pr Printer) Expr(e plan.Expr) string {
	p := pr.start(e)
	free := plan.FreeRanges(e)
	for _, r := range free {
		p.declare(r, true)
	}
	if len(free) == 1 {
		p.block.only = free[0]
	}
	return finish(p.resolved(e).text)
}

// printer is the state of one call of Query or Expr.
type printer struct {
	typer   typing.Typer
	port    *port // nil for PostgreSQL
	survey  survey
	block   *block                      // the SELECT that is being written
	ranges  map[*plan.Range]*naming     // the FROM items of that block and of those around it
	derived map[*plan.Range][]derived   // the columns of their Grouping, Windows and Expansions
	commons map[plan.Source]*commonName // the queries of their WITH clauses
}

func (pr Printer) start(root plan.Node) *printer {
	return &printer{
		typer: typing.New(pr.Scope), survey: surveyOf(root), block: newBlock(),
		ranges: map[*plan.Range]*naming{}, derived: map[*plan.Range][]derived{}, commons: map[plan.Source]*commonName{},
	}
}
