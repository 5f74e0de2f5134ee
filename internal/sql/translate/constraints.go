package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// constrain gives a relation its facts and its keys.
func (t *translator) constrain(r *relation) {
	if r.Query == nil {
		t.constrainColumns(r)
	}
	for _, doubt := range r.Doubts {
		r.doubt("the effect of "+doubt.What+" on "+r.SQL, doubt.Place, "it is not known", nil)
	}
	if len(r.Parents)+len(r.Children) > 0 || r.Partitioned {
		r.omit("the sharing of rows between "+r.SQL+" and other tables",
			r.Place, "inheritance and partitions are not followed")
	}
	if t.isInherited(r.Relation) {
		return
	}
	for _, c := range r.Constraints {
		t.meter.Charge(64)
		// PostgreSQL allows no subquery there, but a plan does
		for _, e := range slices.Concat(c.Keys, conjuncts(c.Condition)) {
			reads, _ := t.readBy(e)
			t.prepare(reads...)
			r.referenced = append(r.referenced, reads...)
		}
		switch c.Kind {
		case plan.NotNull:
			if c.Doubtful { // otherwise the column's type says it
				t.enforce(r, c, func() *nrc.Expr { return t.notNull(r, c.Columns[0]) })
			}
		case plan.Check:
			t.check(r, c)
		case plan.Unique:
			t.uniqueness(r, c)
		case plan.ForeignKey:
			t.enforce(r, c, func() *nrc.Expr { return t.foreignKey(r, c) })
		case plan.Computable:
			t.enforce(r, c, func() *nrc.Expr { return t.computable(r, c) })
		default:
			r.omit("the constraint "+c.Label, c.Place, "its kind is outside the supported fragment")
		}
	}
}

// rowScope returns a scope with a row of a relation, under the name by which its constraints know it.
func (t *translator) rowScope(r *relation) *scope {
	return &scope{rows: *t.rangeTable(table{set: nrc.Ref(r.decl.Var), row: r.row}, &item{of: r.Row}, r.Name)}
}

// enforce adds a constraint, unless it must be left out, and reports whether it did.
func (t *translator) enforce(r *relation, c *plan.Constraint, translate func() *nrc.Expr) bool {
	var formula *nrc.Expr
	switch refused := attempt(func() { formula = translate() }); {
	case refused != nil:
		r.omit("the constraint "+c.Label, c.Place, refused.Error())
	case c.Doubtful:
		r.doubt("the constraint "+c.Label, c.Place,
			"stored rows may break it, as when it is NOT VALID or may have been dropped", formula)
	default:
		r.assert(formula, c.Label, c.Place)
		return true
	}
	return false
}

func (r *relation) assert(formula *nrc.Expr, label string, place plan.Place) {
	if !isTrue(formula) {
		r.facts = append(r.facts, nrc.Constraint{Formula: formula, Label: label, Pos: position(place)})
	}
}

func (t *translator) notNull(r *relation, column int) *nrc.Expr {
	in := t.rowScope(r)
	return forall(in.binders, not(in.columns[column].null))
}

// check adds a CHECK, which passes unless it is false. Each conjunct stands or falls alone.
func (t *translator) check(r *relation, c *plan.Constraint) {
	in := t.rowScope(r)
	for _, conjunct := range conjuncts(c.Condition) {
		t.enforce(r, c, func() *nrc.Expr { return forall(in.binders, not(t.condition(conjunct, in).no)) })
	}
}

// computable says what a generated column holds. Of an index it says nothing, since what is inside the
// fragment raises no error.
func (t *translator) computable(r *relation, c *plan.Constraint) *nrc.Expr {
	in := t.rowScope(r)
	values := t.expressions(slices.Concat(c.Keys, conjuncts(c.Condition)), in)
	i := slices.IndexFunc(r.Columns, func(column *plan.Column) bool {
		return slices.Contains(c.Keys, column.Generated)
	})
	if i < 0 {
		return truth(true)
	}
	column := in.columns[i].value
	both, typ := t.unify(column, t.cast(values[slices.Index(c.Keys, r.Columns[i].Generated)], column.typ))
	return forall(in.binders, equal(encode(both[0], typ), encode(both[1], typ)))
}

// uniqueness adds a key or a unique index. Neither finds a clash in a single row.
func (t *translator) uniqueness(r *relation, c *plan.Constraint) {
	x, y := t.rowScope(r), t.rowScope(r)
	k := key{unlessNull: !c.NullsEqual}
	enforced := t.enforce(r, c, func() *nrc.Expr {
		var clash []*nrc.Expr
		for _, e := range c.Keys {
			a, b := t.typed(t.expression(e, x)), t.typed(t.expression(e, y))
			t.needEquality(a.typ, "a key")
			clash = append(clash, equal(encode(a, a.typ), encode(b, a.typ)))
			if k.unlessNull {
				clash = append(clash, not(a.null))
			}
			k.columns = append(k.columns, slices.IndexFunc(x.columns, func(c named) bool { return c.slot == a.slot }))
		}
		if c.Condition != nil {
			clash = append(clash, t.condition(c.Condition, x).yes, t.condition(c.Condition, y).yes)
		}
		same := nrc.Equal(nrc.Ref(x.binders[0].Var), nrc.Ref(y.binders[0].Var))
		return nrc.Forall(slices.Concat(x.binders, y.binders), nrc.Implies(and(clash...), same))
	})
	if enforced && r.Query != nil && r.keys == nil {
		r.omit("a part of the constraint "+c.Label, c.Place, "it rejects duplicate rows too, which sets do not show")
	}
	if enforced && c.Condition == nil && !slices.Contains(k.columns, -1) {
		r.keys = append(r.keys, k)
		if c.Primary && all(k.columns, func(i int) bool { return r.row.Fields[i].Type.NotNull }) {
			r.primary = k.columns
		}
	}
}

// foreignKey states a foreign key. A row with a NULL part is not checked; MATCH FULL wants all of its parts NULL.
func (t *translator) foreignKey(r *relation, c *plan.Constraint) *nrc.Expr {
	parent := t.relations[c.Target]
	if parent == nil {
		t.refuse("a reference to a table that the input does not define")
	}
	t.declareTable(parent) // and no more, since tables may refer to each other
	x, y := t.rowScope(r), t.rowScope(parent)
	var nulls, matches []*nrc.Expr
	for i, column := range c.Columns {
		v := x.columns[column].value
		nulls = append(nulls, v.null)
		if !c.MatchFull {
			v = v.present()
		}
		t.needEquality(v.typ, "a foreign key")
		matches = append(matches, t.equals(v, y.columns[c.TargetColumns[i]].value).yes)
	}
	excused := or(nulls...)
	if c.MatchFull {
		excused = and(nulls...)
	}
	r.referenced = append(r.referenced, parent)
	return forall(x.binders, or(excused, exists(y.binders, and(matches...))))
}
