package translate

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// Database has the rows of each table that is not empty.
type Database map[*nrc.Var][]layout.StoredRow

// Overflowing names a relation whose definition, CHECKs or indexes may overflow or divide by zero on a database,
// or returns "". No caution can say that, since atoms have no size. The error is the cause of the context's end.
func (s *Schema) Overflowing(ctx context.Context, database Database) (name string, err error) {
	t := &translator{Schema: s, meter: work.NewMeter(ctx, work.Unlimited)}
	err = work.Run(func() {
		if i := slices.IndexFunc(s.relations, func(r *relation) bool { return t.mayOverflow(r, database) }); i >= 0 {
			name = s.relations[i].SQL
		}
	})
	return name, err
}

func (t *translator) mayOverflow(r *relation, database Database) bool {
	if r.decl != nil && (len(r.evaluated) == 0 || r.view == nil && len(database[r.Var]) == 0) {
		return false
	}
	t.statement = r.created
	e := &estimate{translator: t, columns: map[string]extent{}, rows: 1, guarded: r.decl != nil}
	if r.view == nil {
		e.addTable(r, database[r.Var], func(string) bool { return true })
		e.ofAll(r.evaluated)
		return e.fails
	}
	e.addView(r, database)
	e.fails = false // the views that it reads answer for themselves
	e.ofAll(r.evaluated)
	for operator := range r.created.Operators(t.meter) {
		e.ofOperator(operator)
	}
	mentions := r.created.Mentions(t.meter)
	for i := range mentions.Calls {
		e.of(&parse.Node{FuncCall: &mentions.Calls[i]})
	}
	for i := range mentions.Casts {
		e.ofCast(&mentions.Casts[i])
	}
	return e.fails
}

// addTable adds the columns of a table that may be read.
func (e *estimate) addTable(r *relation, rows []layout.StoredRow, isRead func(column string) bool) {
	for i, c := range r.columns {
		if e.meter.Charge(4); !isRead(c.name) {
			continue
		}
		held := e.columns[c.name]
		for _, row := range rows {
			for _, scalar := range row[i] {
				e.meter.Charge(64)
				held = held.with(extentAt(scalar.Type, sizeOf(scalar.Text)))
			}
		}
		e.columns[c.name] = held
		if c.typ.Any(func(u *layout.Type) bool { return u.Domain != "" }) {
			e.columns["value"] = e.columns["value"].with(held) // as the CHECK of a domain calls it
		}
	}
}

// manyRows stands in where the rows of a query are not counted. No view of so small a database gets that far.
const manyRows = 1e9

// addView adds the columns that a view can see, those of its subqueries and of the views beneath it included.
func (e *estimate) addView(top *relation, database Database) {
	var all parse.Parts
	var tables []*relation // once for each mention
	words, derived, wholeRows, foreign := map[string]bool{}, map[string]bool{}, false, false
	for views, i := []*relation{top}, 0; i < len(views); i++ {
		v := views[i]
		mentions, parts := v.created.Mentions(e.meter), v.created.Parts(e.meter)
		if i == 0 {
			all.Outermost = parts.Outermost
		}
		all.Selects, all.Functions = append(all.Selects, parts.Selects...), append(all.Functions, parts.Functions...)
		all.Levels, all.Renames = all.Levels+parts.Levels, all.Renames || parts.Renames || len(v.view.names) > 0
		maps.Copy(words, mentions.Words)
		wholeRows = wholeRows || mentions.WholeRows
		for _, name := range mentions.Relations {
			r := e.findRelation(&name, v.created)
			if r != nil && r.view == nil {
				tables = append(tables, r)
				continue
			}
			if e.meter.Charge(work.Steps(len(views))); r != nil && !slices.Contains(views, r) {
				views = append(views, r)
			}
			if derived[name.Relname] { // the rows of its tables multiply again
				e.rows = manyRows
			}
			derived[name.Relname] = true
			foreign = foreign || r == nil && isForeign(&name)
		}
	}
	if !foreign && !slices.ContainsFunc(tables, func(r *relation) bool { return len(database[r.Var]) > 0 }) && !e.runsOnNothing(all) {
		e.rows = 0
		return
	}
	if foreign {
		e.anyColumn = unbounded()
	}
	if foreign || len(all.Functions) > 0 || words["unnest"] || words["generate_series"] || slices.ContainsFunc(all.Selects, hasGroupingSets) {
		e.rows = manyRows
	}
	for _, r := range tables {
		e.addTable(r, database[r.Var], func(column string) bool { return wholeRows || words[column] })
		e.rows *= float64(1 + len(database[r.Var]))
	}
	for _, s := range all.Selects {
		e.rows = min(e.rows*float64(2+len(s.ValuesLists)), manyRows)
	}
	if top.decl == nil { // no index is followed on it, so nothing here reads its own select list
		all.Levels, all.Selects = all.Levels-1, all.Selects[all.Outermost:]
	}
	e.propagate(all)
}

func hasGroupingSets(s *parse.Select) bool {
	return slices.ContainsFunc(s.GroupClause, func(n parse.Node) bool { return n.GroupingSet != nil })
}

// propagate adds the columns that select lists, VALUES and functions in FROM make of others.
func (e *estimate) propagate(p parse.Parts) {
	var names []string
	var made []*parse.Node
	for _, s := range p.Selects {
		p.Renames = p.Renames || s.Larg != nil || len(s.ValuesLists) > 0
		for i := range s.TargetList {
			if target := &s.TargetList[i].ResTarget; target.Val.ColumnRef == nil || !isStar(&target.Val) {
				name := targetName(target)
				names, made, e.columns[name] = append(names, name), append(made, &target.Val), e.columns[name].with(extent{})
				p.Renames = p.Renames || isStar(&target.Val)
			}
		}
		for i := range s.ValuesLists {
			names, made = append(names, ""), append(made, &s.ValuesLists[i])
		}
	}
	for _, f := range p.Functions {
		for _, call := range f.Functions {
			names, made, p.Levels, p.Renames = append(names, ""), append(made, &call.List.Items[0]), p.Levels+1, true
		}
	}
	e.renamed = p.Renames
	for level := 0; ; level++ {
		if e.meter.Charge(work.Steps(len(e.columns))); e.renamed {
			for _, c := range e.columns {
				e.anyColumn = e.anyColumn.with(c)
			}
		}
		if level >= p.Levels {
			return
		}
		next := maps.Clone(e.columns)
		for i, n := range made {
			next[names[i]] = next[names[i]].with(e.of(n))
		}
		e.columns = next
	}
}

// runsOnNothing reports whether a view may compute something though all its tables are empty.
// A subquery in its own select list does not count, since that waits for a row.
func (e *estimate) runsOnNothing(p parse.Parts) bool {
	sources := 0
	for _, s := range p.Selects {
		if e.makesRows(s) {
			sources++
		}
	}
	var discount func(n *parse.Node)
	discount = func(n *parse.Node) {
		if e.meter.Charge(16); n.SubLink != nil && e.makesRows(n.SubLink.Subselect.SelectStmt) {
			sources--
		}
		for _, operand := range n.Operands() {
			discount(operand)
		}
	}
	for _, s := range p.Selects[:p.Outermost] {
		for i := range s.TargetList {
			discount(&s.TargetList[i].ResTarget.Val)
		}
	}
	return sources > 0
}

// makesRows reports whether a query may have a row though all that it reads is empty.
func (e *estimate) makesRows(s *parse.Select) bool {
	var aggregates func(n *parse.Node) bool
	aggregates = func(n *parse.Node) bool {
		e.meter.Charge(16)
		return n.FuncCall != nil && n.FuncCall.Over == nil && mayAggregate(n.FuncCall.Funcname.Last()) || slices.ContainsFunc(n.Operands(), aggregates)
	}
	switch {
	case s.Larg != nil:
		return false
	case len(s.FromClause) == 0, startsWithFunction(&s.FromClause[0]):
		return true
	case len(s.GroupClause) > 0:
		return all(s.GroupClause, func(n parse.Node) bool { return n.GroupingSet != nil })
	}
	return s.HavingClause != nil || slices.ContainsFunc(firstList(s), func(n parse.Node) bool { return aggregates(&n) })
}

// startsWithFunction reports whether the first item of FROM may get its rows from a function alone.
func startsWithFunction(n *parse.Node) bool {
	if j := n.JoinExpr; j != nil {
		return startsWithFunction(&j.Larg) || (j.Jointype == "JOIN_RIGHT" || j.Jointype == "JOIN_FULL") && startsWithFunction(&j.Rarg)
	}
	return n.RangeVar == nil && n.RangeSubselect == nil
}

func mayAggregate(function string) bool {
	return slices.Contains(strings.Fields("count sum avg min max every mode corr variance"), function) ||
		slices.ContainsFunc(strings.Fields("_agg bool_ bit_ stddev var_ regr_ percentile_"), func(part string) bool { return strings.Contains(function, part) })
}
