package collide

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// table is a table that stores rows, with every constraint on them. The parameters are a table too, of one row.
type table struct {
	number   int
	relation *plan.Relation
	columns  []*column
	checks   []rule // on each row
	keys     []rule // on each pair of rows: UNIQUE and EXCLUDE
	links    []link
	unique   [][]int // the keys that are plain lists of columns
}

type column struct {
	table      *table
	index      int
	typ        types.Type
	required   bool
	generated  bool
	identifies bool // it is the primary key, alone
	keyed      bool // it is in a key
	class      *class
	pool       pool // nil until it is needed
	byTargets  bool // a query that is asked about reads it
	byViews    bool
}

// rule is a constraint of a table or of an ancestor, restated over the table's own row with no generated column.
type rule struct {
	*plan.Constraint
	condition plan.Expr
	keys      []plan.Expr
	conflicts []plan.Expr
	columns   []int // that it mentions
}

// link is a foreign key.
type link struct {
	*plan.Constraint
	columns []int
	ends    []end // several, if it refers to a partitioned table
}

// end is a table that a foreign key refers to, with its columns.
type end struct {
	table   *table
	columns []int
}

// stores returns the tables whose rows a table shows.
func (w *world) stores(r *plan.Relation) (stores []*table) {
	for _, member := range run.Family(r) {
		if !member.Partitioned {
			stores = append(stores, w.table(member))
		}
	}
	return stores
}

// table returns what is known of a table, which it studies the first time, with the tables that it refers to.
func (w *world) table(r *plan.Relation) *table {
	t := w.tables[r]
	if t != nil {
		return t
	}
	t = &table{number: len(w.tables), relation: r}
	w.tables[r] = t
	for i, c := range r.Columns {
		w.classes++
		t.columns = append(t.columns, &column{
			table: t, index: i, typ: c.Type, generated: c.Generated != nil, class: &class{number: w.classes},
		})
	}
	w.flow.bindRow(r.Row, t)
	for _, c := range r.Columns {
		w.flow.expr(c.Generated)
	}
	owners := []*plan.Relation{r}
	for i := 0; i < len(owners); i++ {
		for _, k := range owners[i].Constraints {
			w.adopt(t, owners[i], k)
		}
		for _, parent := range owners[i].Parents {
			if !slices.Contains(owners, parent) {
				owners = append(owners, parent)
			}
		}
	}
	return t
}

// adopt gives a table a constraint of its own, or of an ancestor.
func (w *world) adopt(t *table, owner *plan.Relation, k *plan.Constraint) {
	w.meter.Heed(20)
	switch k.Kind {
	case plan.NotNull:
		t.columnOf(owner, k.Columns[0]).required = true
	case plan.ForeignKey:
		t.links = append(t.links, w.link(t, owner, k))
	case plan.Unique, plan.Exclude:
		key := w.rule(t, owner, k)
		t.keys = append(t.keys, key)
		for _, i := range key.columns {
			t.columns[i].keyed = true
		}
		computed := func(e plan.Expr) bool { _, plain := e.(*plan.ColumnRef); return !plain }
		if k.Kind == plan.Unique && k.Condition == nil && !slices.ContainsFunc(key.keys, computed) {
			t.unique = append(t.unique, key.columns)
		}
		if k.Primary && len(key.columns) == 1 {
			t.columns[key.columns[0]].identifies = true
		}
	default:
		t.checks = append(t.checks, w.rule(t, owner, k))
	}
}

func (w *world) rule(t *table, owner *plan.Relation, k *plan.Constraint) rule {
	restate := plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		ref, ok := e.(*plan.ColumnRef)
		if !ok || ref.Range != owner.Row && ref.Range != k.Other {
			return nil
		}
		over := t.relation.Row
		if ref.Range == k.Other {
			over = w.otherRow(t)
		}
		return t.columnOf(owner, ref.Index).over(over)
	}}
	r := rule{Constraint: k, condition: restate.Expr(k.Condition)}
	r.keys, r.conflicts = restate.Exprs(k.Keys), restate.Exprs(k.Conflicts)
	for _, e := range slices.Concat([]plan.Expr{r.condition}, r.keys, r.conflicts) {
		w.flow.expr(e)
		for _, ref := range w.mentions(e) {
			if ref.Range == t.relation.Row && !slices.Contains(r.columns, ref.Index) {
				r.columns = append(r.columns, ref.Index)
			}
		}
	}
	return r
}

// otherRow returns the range for the second row of a table's exclusion constraints.
func (w *world) otherRow(t *table) *plan.Range {
	if w.others[t] == nil {
		w.others[t] = &plan.Range{Columns: t.relation.Row.Columns}
	}
	return w.others[t]
}

func (w *world) link(t *table, owner *plan.Relation, k *plan.Constraint) link {
	l := link{Constraint: k}
	for _, i := range k.Columns {
		l.columns = append(l.columns, t.columnOf(owner, i).index)
	}
	if k.Target == nil || len(k.TargetColumns) != len(k.Columns) {
		return l
	}
	var parents []*table
	if k.Target.Partitioned {
		parents = w.stores(k.Target)
	} else {
		parents = []*table{w.table(k.Target)}
	}
	for _, parent := range parents {
		e := end{table: parent}
		for n, i := range k.TargetColumns {
			to := parent.columnOf(k.Target, i)
			e.columns = append(e.columns, to.index)
			to.class.join(t.columns[l.columns[n]].class)
		}
		l.ends = append(l.ends, e)
	}
	return l
}

// columnOf returns the table's column for a column of itself or of an ancestor.
func (t *table) columnOf(owner *plan.Relation, i int) *column {
	if owner != t.relation {
		name := owner.Columns[i].Name
		i = max(0, slices.IndexFunc(t.relation.Columns, func(c *plan.Column) bool { return c.Name == name }))
	}
	return t.columns[i]
}

// over returns the column of a range over its table's rows, or if it is generated, its definition.
func (c *column) over(r *plan.Range) plan.Expr {
	if !c.generated {
		return &plan.ColumnRef{Range: r, Index: c.index}
	}
	var m plan.Mapper
	m.Rename(c.table.relation.Row, r)
	return m.Expr(c.table.relation.Columns[c.index].Generated)
}

// mentions returns the references to columns in an expression, which may be nil.
func (w *world) mentions(e plan.Expr) []*plan.ColumnRef {
	refs, known := w.mentioned[e]
	if known || e == nil {
		return refs
	}
	plan.Inspect(e, func(n plan.Node) bool {
		w.meter.Heed(2)
		ref, ok := n.(*plan.ColumnRef)
		if ok && !slices.ContainsFunc(refs, func(other *plan.ColumnRef) bool { return *other == *ref }) {
			refs = append(refs, ref)
		}
		return true
	})
	w.mentioned[e] = refs
	return refs
}

// parameters returns the relation whose one row holds the values of the parameters.
func parameters(params []types.Type) *plan.Relation {
	r := &plan.Relation{Row: &plan.Range{}}
	for _, t := range params {
		if t.Def == nil {
			t = types.Builtin("text")
		}
		r.Columns = append(r.Columns, &plan.Column{Type: t})
		r.Row.Columns = append(r.Row.Columns, types.Field{Type: t})
	}
	return r
}

// parameterTypes returns the types of the parameters of some queries. One that none mentions has the zero type.
func parameterTypes(queries []*plan.Query) (params []types.Type) {
	for _, q := range queries {
		plan.Inspect(q, func(n plan.Node) bool {
			if p, ok := n.(*plan.Param); ok {
				params = append(params, make([]types.Type, max(0, p.Number-len(params)))...)
				params[p.Number-1] = p.Result
			}
			return true
		})
	}
	return params
}
