package audit

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Column is a column of a table.
type Column struct {
	Table *plan.Relation
	Index int
}

// rows is the Index that stands for which rows a table has, whatever is in them.
const rows = -1

// reads is the stored data that something may depend on.
type reads struct {
	columns  []Column
	has      map[Column]bool
	views    map[*plan.Relation]bool // that have been looked into
	anything bool
}

func newReads() *reads { return &reads{has: map[Column]bool{}, views: map[*plan.Relation]bool{}} }

func (r *reads) add(table *plan.Relation, indexes ...int) {
	for _, i := range indexes {
		if c := (Column{table, i}); !r.has[c] {
			r.has[c], r.columns = true, append(r.columns, c)
		}
	}
}

// addRelation adds some columns of a table. For a view it adds all that any part of its definition reads.
func (r *reads) addRelation(meter *work.Meter, relation *plan.Relation, isRead func(int) bool) {
	meter.Charge(work.Steps(16 + len(relation.Columns)))
	r.anything = r.anything || len(relation.Doubts) > 0 // it may be a view of anything by now, or a foreign table
	if relation.Query == nil {
		r.add(relation, rows)
		for i := range relation.Columns {
			if isRead(i) {
				r.add(relation, i)
			}
		}
	} else if !r.views[relation] {
		r.views[relation] = true
		r.addQuery(meter, relation.Query)
	}
}

func (r *reads) addQuery(meter *work.Meter, q *plan.Query) {
	r.anything = r.anything || plan.Named(q).Anything
	for _, read := range confirm.ColumnsRead(q) {
		r.addRelation(meter, read.Relation, func(i int) bool { return read.Columns[i] })
	}
}

// addExprs adds what expressions over a table's row read. Other, unless it is nil, is a second row of that table.
func (r *reads) addExprs(meter *work.Meter, table *plan.Relation, other *plan.Range, exprs ...plan.Expr) {
	all := &plan.Query{}
	for _, e := range exprs {
		all.Outputs = append(all.Outputs, plan.Output{Value: e})
	}
	r.addQuery(meter, all)
	plan.Inspect(all, func(n plan.Node) bool {
		if ref, ok := n.(*plan.ColumnRef); ok && (ref.Range == table.Row || ref.Range == other) {
			r.add(table, ref.Index)
		}
		return true
	})
}

func every(int) bool { return true }

// link ties some columns together: what is learned of one may tell something of the others.
type link struct {
	label string
	*reads
}

// links is what the observed relations depend on, or are tied to.
type links struct {
	reads  map[*plan.Relation]*reads // of each observed relation
	causes map[Column]string         // the first relation or link by which each column is reached
	// A column with no cause is unused, unless one of these says why it may not be.
	doubts map[*plan.Relation]string
	doubt  string // bears on every table
}

// trace runs under work.Run.
func trace(meter *work.Meter, c *catalog.Catalog, visible []*plan.Relation) *links {
	l := &links{reads: map[*plan.Relation]*reads{}, causes: map[Column]string{}, doubts: map[*plan.Relation]string{}}
	var pending []Column
	reach := func(r *reads, why string) {
		for _, column := range r.columns {
			if _, known := l.causes[column]; !known {
				l.causes[column], pending = why, append(pending, column)
			}
		}
	}
	for i, relation := range slices.Concat(visible, c.Indirect) {
		why := relation.Name
		if i < len(visible) {
			why = describe(relation)
		}
		l.reads[relation] = newReads()
		l.reads[relation].addRelation(meter, relation, every)
		l.mayReadAnything(why, l.reads[relation])
		reach(l.reads[relation], why)
	}
	linksOf := map[Column][]*link{}
	for _, tie := range l.allLinks(meter, c) {
		l.mayReadAnything(tie.label, tie.reads)
		for _, column := range tie.columns {
			linksOf[column] = append(linksOf[column], tie)
		}
	}
	followed := map[*link]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, tie := range linksOf[pending[0]] {
			if !followed[tie] {
				followed[tie] = true
				reach(tie.reads, tie.label)
			}
		}
	}
	return l
}

func (l *links) mayReadAnything(label string, r *reads) {
	if r.anything && l.doubt == "" {
		l.doubt = "any table may be reached through " + label
	}
}

func describe(r *plan.Relation) string {
	if r.Query == nil || r.StandsFor != nil && r.StandsFor.Query == nil {
		return "the table " + r.SQL
	}
	return "the view " + r.SQL
}

func (l *links) allLinks(meter *work.Meter, c *catalog.Catalog) (all []*link) {
	tie := func(label string) *reads {
		all = append(all, &link{label, newReads()})
		return all[len(all)-1].reads
	}
	for _, table := range c.Relations {
		if len(table.Doubts) > 0 {
			l.doubts[table] = "the table is in doubt because of " + table.Doubts[0].What
		}
		for i, column := range table.Columns {
			if column.Generated != nil {
				r := tie("the generated column " + table.SQL + "." + column.Name)
				r.add(table, i)
				r.addExprs(meter, table, nil, column.Generated)
			}
		}
		for _, k := range table.Constraints {
			l.tieConstraint(meter, tie(k.Label), table, k)
		}
		for _, child := range table.Children { // reading a parent reads its children
			label := "the rows that " + table.SQL + " shares with the tables below it"
			r := tie(label)
			r.add(table, rows)
			r.add(child, rows)
			for i, column := range table.Columns {
				r := tie(label)
				r.add(table, i)
				r.add(child, slices.IndexFunc(child.Columns, func(c *plan.Column) bool {
					return c.Name == column.Name
				}))
			}
		}
	}
	for _, trigger := range c.Triggers {
		r := tie(trigger.Label)
		r.anything = trigger.Touches.Anything
		r.add(trigger.On, trigger.Columns...)
		for _, relation := range trigger.Touches.Relations {
			r.addRelation(meter, relation, every)
		}
	}
	return all
}

func (l *links) tieConstraint(meter *work.Meter, r *reads, table *plan.Relation, k *plan.Constraint) {
	switch {
	case table.Query != nil: // an index on a materialized view
		r.addRelation(meter, table, every)
	case k.Kind == plan.ForeignKey: // its values are limited by which rows its target has
		r.add(table, k.Columns...)
		r.add(k.Target, k.TargetColumns...)
		r.add(k.Target, rows)
	case k.Kind == plan.Unfollowed:
		l.doubts[table] = "the constraint " + k.Label + " is not followed"
		r.anything = k.Refers && !k.Outside
	default:
		r.add(table, k.Columns...)
		r.addExprs(meter, table, k.Other, slices.Concat(k.Keys, k.Conflicts, []plan.Expr{k.Condition})...)
	}
	isBound := k.Copied && k.Name == "" &&
		slices.ContainsFunc(table.Parents, func(p *plan.Relation) bool { return p.Partitioned })
	if isBound { // the key decides in which partition a row is
		r.add(table, rows)
	}
}

// doubtOn says why a column that has no cause may still matter, or is empty.
func (l *links) doubtOn(c Column) string {
	seen := map[*plan.Relation]bool{}
	for family := []*plan.Relation{c.Table}; len(family) > 0; family = family[1:] {
		if t := family[0]; l.doubts[t] != "" {
			return cmp.Or(l.doubt, l.doubts[t])
		} else if !seen[t] {
			seen[t], family = true, append(append(family, t.Parents...), t.Children...)
		}
	}
	return l.doubt
}
