package abstract

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// abstraction maps one query, and the relations near it, into the fragment. Its methods must run under work.Run.
type abstraction struct {
	meter  *work.Meter
	probe  *translate.Probe
	typer  typing.Typer
	coarse bool // nested functions may be taken as one
	merged bool // some were

	copies    map[*plan.Relation]*plan.Relation
	tables    []*plan.Relation
	views     []*plan.Relation // each after those that it reads
	windows   []*window
	columnsOf map[plan.Source][]types.Field

	operators     []*operator
	symbols       []*symbol
	classes       map[plan.Expr]*class
	columnClasses map[plan.ColumnRef]*class
	sites         map[plan.Expr]site
	followed      map[plan.Expr]bool

	question *catalog.Question // the result
}

// window is what a rewriting sees of a visible relation: the columns that can matter, and what can
// be computed from them.
type window struct {
	original *plan.Relation
	view     *plan.Relation
	row      *plan.Range // over the copy of the original
	shown    []plan.Expr // for each column of the view, the user's expression over row
}

func abstract(meter *work.Meter, q *catalog.Question, query *plan.Query, coarse bool) *abstraction {
	a := &abstraction{
		meter: meter, coarse: coarse, probe: translate.NewProbe(meter, q.Catalog),
		typer:  typing.Typer{Scope: q.Catalog.Scope},
		copies: map[*plan.Relation]*plan.Relation{}, columnsOf: map[plan.Source][]types.Field{},
		classes: map[plan.Expr]*class{}, columnClasses: map[plan.ColumnRef]*class{},
		sites: map[plan.Expr]site{}, followed: map[plan.Expr]bool{},
	}
	target := a.lower(query)
	a.survey(target, nil)
	visible := nearest(meter, q.Visible, query)
	for _, r := range visible {
		a.relation(r)
	}
	for _, r := range visible {
		a.windows = append(a.windows, a.window(r))
	}
	a.question = &catalog.Question{Target: &catalog.Target{Name: q.Target.Name, Query: a.replacing().Query(target)}}
	for _, w := range a.windows {
		a.question.Visible = append(a.question.Visible, w.view)
	}
	for _, r := range slices.Concat(a.tables, a.views) {
		a.replaceIn(r)
	}
	a.question.Catalog = &catalog.Catalog{
		Relations: slices.Concat(a.tables, a.views), Scope: scope{q.Catalog.Scope, a.windows},
	}
	return a
}

// nearest returns the visible relations that read the query's tables, or tables that others of them
// read, the nearest first.
func nearest(meter *work.Meter, visible []*plan.Relation, query *plan.Query) []*plan.Relation {
	near, reads := map[*plan.Relation]bool{}, map[*plan.Relation][]*plan.Relation{}
	for _, r := range plan.DependenceOf(query).Relations {
		near[r] = true
	}
	for _, r := range visible {
		reads[r] = slices.DeleteFunc(plan.DependenceOf(r).Relations, func(read *plan.Relation) bool {
			return read.Query != nil
		})
		meter.Charge(steps(64 * (1 + len(reads[r]))))
	}
	strangers := func(r *plan.Relation) int {
		return len(slices.DeleteFunc(slices.Clone(reads[r]), func(table *plan.Relation) bool { return near[table] }))
	}
	var chosen []*plan.Relation
	for range 2 {
		next := slices.DeleteFunc(slices.Clone(visible), func(r *plan.Relation) bool {
			return strangers(r) == len(reads[r]) || slices.Contains(chosen, r)
		})
		slices.SortStableFunc(next, func(r, s *plan.Relation) int { return cmp.Compare(strangers(r), strangers(s)) })
		chosen = append(chosen, next[:min(len(next), maxViews-len(chosen))]...)
		for _, r := range chosen {
			for _, table := range reads[r] {
				near[table] = true
			}
		}
	}
	return chosen
}

func (a *abstraction) lower(q *plan.Query) *plan.Query {
	plan.Inspect(q, func(n plan.Node) bool {
		if r, ok := n.(*plan.Range); ok && r.Source != nil {
			a.columnsOf[r.Source] = r.Columns
		}
		return true
	})
	return a.newLowering().query(q)
}

// relation returns the hidden copy of a table or a view, lowered and surveyed.
func (a *abstraction) relation(original *plan.Relation) *plan.Relation {
	if r := a.copies[original]; r != nil {
		return r
	}
	a.meter.Charge(steps(64 * (1 + len(original.Columns) + len(original.Constraints))))
	r := newRelation("copy "+strconv.Itoa(len(a.copies)), original.Row.Columns)
	a.copies[original], r.RowType = r, original.RowType
	r.SQL = original.SQL // it names the type of its rows
	if original.Query != nil {
		r.Query = a.lower(original.Query)
		a.define(r)
	} else {
		a.tables = append(a.tables, r)
		for i := range r.Columns {
			c := a.columnClass(r.Row, i)
			c.stored = append(c.stored, storedColumn{r, i})
		}
	}
	l := a.newLowering()
	l.mapper.Rename(original.Row, r.Row)
	for i, c := range original.Columns {
		if generated := l.mapper.Expr(c.Generated); generated != nil {
			r.Columns[i].Generated = generated
			a.survey(generated, r)
			a.link(a.columnClass(r.Row, i), generated)
		}
	}
	for _, c := range original.Constraints {
		if !c.Doubtful && slices.Contains([]plan.ConstraintKind{plan.NotNull, plan.Check, plan.Unique, plan.ForeignKey}, c.Kind) {
			a.copyConstraint(r, *c, l)
		}
	}
	return r
}

func (a *abstraction) copyConstraint(r *plan.Relation, c plan.Constraint, l *lowering) {
	c.Condition, c.Keys = l.mapper.Expr(c.Condition), l.mapper.Exprs(c.Keys)
	for _, e := range slices.Concat(c.Keys, conjuncts(c.Condition)) {
		a.survey(e, r)
	}
	if c.Target != nil {
		c.Target = a.relation(c.Target)
		for i, column := range c.Columns {
			a.columnClass(r.Row, column).join(a.columnClass(c.Target.Row, c.TargetColumns[i]))
		}
	}
	constrain(r, c)
}

// define adds a view whose query is lowered.
func (a *abstraction) define(r *plan.Relation) {
	r.Kind, a.views = plan.View, append(a.views, r)
	a.survey(r.Query, r)
	for i, e := range outputs(r.Query) {
		a.link(a.columnClass(r.Row, i), e)
	}
}

func newRelation(name string, columns []types.Field) *plan.Relation {
	r := &plan.Relation{
		Name: name, SQL: name, Row: &plan.Range{Columns: columns}, RowType: types.RecordOf(columns...).Def,
	}
	for _, c := range columns {
		r.Columns = append(r.Columns, &plan.Column{Name: c.Name, Type: c.Type})
	}
	return r
}

func (a *abstraction) hiddenTable(of []types.Type) *plan.Relation {
	columns := make([]types.Field, len(of))
	for i, typ := range of {
		columns[i] = types.Field{Name: "c" + strconv.Itoa(i), Type: typ.Plain().Unmodified()}
	}
	r := newRelation("table "+strconv.Itoa(len(a.tables)), columns)
	a.tables = append(a.tables, r)
	return r
}

// replacing returns a mapper that puts lookups in the place of the operations that were surveyed.
func (a *abstraction) replacing() *plan.Mapper {
	m := &plan.Mapper{}
	m.Replace = func(e plan.Expr) plan.Expr {
		a.meter.Charge(8)
		if s := a.sites[e]; s != nil {
			return s.replacement(a, m)
		}
		return nil
	}
	return m
}

func (a *abstraction) replaceIn(r *plan.Relation) {
	m := a.replacing()
	if r.Query != nil {
		r.Query = m.Query(r.Query)
	}
	for _, c := range r.Columns {
		c.Generated = m.Expr(c.Generated)
	}
	for _, c := range r.Constraints {
		c.Condition, c.Keys = m.Expr(c.Condition), m.Exprs(c.Keys)
	}
}
