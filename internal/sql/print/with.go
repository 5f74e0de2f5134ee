package print

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// commonName is how a query of a WITH and its columns are called.
type commonName struct {
	name    string
	columns []string
}

// withClause is a WITH that is being written.
type withClause struct {
	sources   []plan.Source
	items     []string
	recursive bool
}

// hoist adds to the clause each With and Recursion below a node that needs nothing which is not yet in scope.
// So each goes as far out as it can, after those that it reads.
func (p *printer) hoist(root plan.Node, clause *withClause) {
	if !p.survey.hasCommon {
		return
	}
	plan.Inspect(root, func(n plan.Node) bool {
		switch n.(type) {
		case *plan.With, *plan.Recursion:
			source := n.(plan.Source)
			if n != root && p.commons[source] == nil && p.isInScope(source) {
				p.hoist(source, clause)
				clause.sources, clause.items = append(clause.sources, source),
					append(clause.items, p.define(source, clause))
			}
			return p.commons[source] == nil
		}
		return true
	})
}

// isInScope reports whether all that a source mentions outside itself has been named.
func (p *printer) isInScope(source plan.Source) bool {
	inside, ready := map[*plan.Recursion]bool{}, true
	plan.Inspect(source, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Recursion:
			inside[n] = true
		case *plan.Previous:
			ready = ready && (inside[n.Of] || p.commons[n.Of] != nil)
		}
		return ready
	})
	return ready && !slices.ContainsFunc(p.outerRanges(source), func(r *plan.Range) bool { return p.ranges[r] == nil })
}

func (p *printer) define(source plan.Source, clause *withClause) string {
	if with, isWith := source.(*plan.With); isWith {
		common := &commonName{p.unusedCommonName(with.Name), distinctNames(with.Query.Columns())}
		p.commons[source] = common
		body, list := p.named(with.Query, common.columns)
		return p.name(common.name) + list +
			either(with.Inline && p.port == nil, " AS NOT MATERIALIZED ", " AS ") + body.bracketed()
	}
	r := source.(*plan.Recursion)
	common := &commonName{p.unusedCommonName(r.Name), distinctNames(r.Columns)}
	p.commons[source], clause.recursive = common, true
	body := p.setOperation(&plan.SetOp{Kind: plan.Union, All: r.All, Left: r.Start, Right: r.Step}, common.columns)
	list := ""
	if isValues(r.Start) {
		list = p.columnList(common.columns)
	}
	return p.name(common.name) + list + " AS " + body.bracketed()
}

// unusedCommonName returns a name that hides no relation, and no other query of a WITH.
func (p *printer) unusedCommonName(name string) string {
	if p.port != nil {
		return p.port.fresh("w")
	}
	return unused(either(name == "", "w", name), func(name string) bool {
		for _, common := range p.commons {
			if common.name == name {
				return true
			}
		}
		return p.survey.relations[name] || slices.ContainsFunc(p.survey.templates, func(template string) bool {
			return slices.Contains(strings.FieldsFunc(template, isSeparator), name)
		})
	})
}

func isSeparator(r rune) bool { return strings.ContainsRune(` "(),.`, r) }

// prefixed puts the clause before a query, and takes its names out of scope.
func (p *printer) prefixed(clause *withClause, s statement) statement {
	if len(clause.items) == 0 {
		return s
	}
	for _, source := range clause.sources {
		delete(p.commons, source)
	}
	text := either(clause.recursive, "WITH RECURSIVE ", "WITH ") + strings.Join(clause.items, ","+newline)
	s.clauses, s.binds = append([]string{text}, s.clauses...), withClauses
	return s
}
