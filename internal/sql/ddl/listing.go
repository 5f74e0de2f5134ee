package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

func (own *rule) label(on string) string {
	if own.named {
		return string(own.form) + " " + quoted(own.name.Name) + " on " + on
	}
	return string(own.form) + " on " + on
}

// settleRule completes a rule's constraint.
func (r *reader) settleRule(own *rule, on string) {
	r.meter.Charge(64)
	own.Name, own.Label, own.Deferrable = own.name.Name, own.label(on), own.deferrable
	columns := slices.DeleteFunc(own.columns, func(c *column) bool { return c.gone })
	if len(columns) > 0 {
		names := make([]string, len(columns))
		for i, c := range columns {
			names[i] = quoted(c.Name)
		}
		own.Label += " (" + strings.Join(names, ", ") + ")"
	}
	own.Columns = nil
	if own.form != check && (own.form != generated || own.Kind != plan.Unfollowed) {
		own.Columns = columnIndexes(columns)
	}
	r.at(own.site, func() {
		if fault := attempt(func() { r.compareRows(own) }); fault != nil {
			own.forget(fault.Message)
		}
	})
	if own.Kind == plan.Unfollowed {
		own.Primary, own.Refers = false, own.form == foreignKey
	}
	if own.notValid {
		own.makeDoubtful("it is NOT VALID, so older rows may break it")
	}
	if own.Kind == plan.ForeignKey && (r.hasTriggersOff(own.on) || r.hasTriggersOff(own.target)) {
		own.makeDoubtful("the triggers that check it are disabled")
	}
	why := r.whyUnsteady(own, slices.Concat(own.Keys, own.Equals, own.Conflicts, []plan.Expr{own.Condition})...)
	if why == "" {
		return
	}
	if all, ok := own.Condition.(*plan.Logic); ok && all.Op == plan.And && own.Kind == plan.Check && !own.Doubtful {
		own.steady = slices.DeleteFunc(slices.Clone(all.Args), func(e plan.Expr) bool {
			return r.whyUnsteady(own, e) != ""
		})
	}
	own.makeDoubtful(why)
}

// whyUnsteady tells why some parts of a rule may not give what they gave when a row was stored.
// It returns "" if they must.
func (r *reader) whyUnsteady(own *rule, parts ...plan.Expr) string {
	var direct effects
	for _, e := range parts {
		r.ofPlan(&direct, e)
	}
	for _, f := range direct.callees {
		direct.note(f.Volatility, f.Reads.Any())
		if max(f.changed, f.replaced) > own.site.index {
			return "a function that it calls was replaced, so older rows may break it"
		}
	}
	if direct.volatility != plan.Immutable || direct.anything {
		return "it is not known to be immutable, so stored rows may break it"
	}
	return ""
}

// compareRows states the tests on two rows that a foreign key or an exclusion makes.
func (r *reader) compareRows(own *rule) {
	switch own.Kind {
	case plan.ForeignKey:
		own.Target, own.TargetColumns = own.target.Relation, columnIndexes(own.targetColumns)
		own.Other = &plan.Range{Alias: own.target.Name, Columns: own.target.fields()}
		if own.target.gone || slices.ContainsFunc(own.targetColumns, func(c *column) bool { return c.gone }) {
			r.failf(0, "what it refers to was dropped")
		}
		for i, c := range own.columns {
			var key plan.Expr = &plan.ColumnRef{Range: own.Other, Index: own.TargetColumns[i]}
			own.Equals = append(own.Equals, r.keyEquality(c.ref(), key))
		}
	case plan.Exclude:
		own.Other = &plan.Range{Alias: own.on.Name, Columns: own.on.fields()}
		for i, key := range own.Keys {
			m := &plan.Mapper{}
			m.Rename(own.on.Row, own.Other)
			own.Conflicts = append(own.Conflicts, r.operator(own.operators[i], key, m.Expr(key), 0))
		}
	}
}

// keyEquality compares a value with a key as PostgreSQL does: by the key's own equality, and in its collation.
func (r *reader) keyEquality(value, key plan.Expr) plan.Expr {
	from, to := value.Type().Plain(), key.Type().Plain()
	isFamily := func(names ...string) bool { return from.Is(names...) && to.Is(names...) }
	isDirect := from.Same(to) || isFamily("int2", "int4", "int8") || isFamily("float4", "float8") ||
		isFamily("date", "timestamp", "timestamptz") || isFamily("text", "varchar", "name")
	if !isDirect {
		value = r.coerce(value, to.Unmodified(), plan.Implicitly, 0)
	}
	if typ := value.Type(); typ.Plain().Collation != to.Collation && to.Is("text", "varchar", "bpchar") {
		typ = typ.Plain()
		typ.Collation = to.Collation
		value = &plan.Cast{Arg: value, Result: typ}
	}
	name := builtinName("=")
	if to.Schema != name.Schema && to.Name != "" && (to.Overloaded || r.typeOf[to.Def] == nil) {
		name.Schema = ""
	}
	if !value.Type().Is("int2", "int4", "int8", "uuid") || value.Type().Kind != types.Base ||
		key.Type().Kind != types.Base {
		return r.operator(name, value, key, 0)
	}
	pair := [2]string{value.Type().Name, to.Name}
	if r.equalities[pair] == nil {
		r.equalities[pair] = r.operator(name, value, key, 0)
	}
	call := *r.equalities[pair]
	call.Args = []plan.Expr{value, key}
	return &call
}

// showsForeignRows reports whether a table, or one below it, has rows that PostgreSQL does not check.
func (r *reader) showsForeignRows(t *relation) bool {
	if t.unchecked == nil {
		t.unchecked = new(t.foreign || slices.ContainsFunc(t.children, r.showsForeignRows))
	}
	return *t.unchecked
}

// holdsBelow reports whether a rule holds of the rows of all the tables below its own.
func (r *reader) holdsBelow(own *rule) bool {
	for _, part := range r.withCopies(own) {
		r.meter.Charge(16)
		for _, child := range part.on.children {
			copied := child.carrying(part)
			if copied == nil || copied.Doubtful || copied.notEnforced {
				return false
			}
			if own.form == generated && !plan.Equal(copied.formula(), r.onChild(part.on, child, part.formula())[0]) {
				return false
			}
		}
	}
	return true
}

func (own *rule) formula() plan.Expr {
	if len(own.Keys) == 0 {
		return nil
	}
	return own.Keys[0]
}

// listConstraints gives a relation its constraints: those of each column, then its rules in the order
// of creation, then its bounds.
func (r *reader) listConstraints(t *relation) {
	t.Constraints = nil
	for _, c := range t.columns {
		if !t.isTable() {
			break
		}
		r.at(t.site, func() { r.checkType(c.Type, t.RowType, 0) })
		if c.notNull.certainty != absent {
			t.Constraints = append(t.Constraints, &plan.Constraint{
				Kind: plan.NotNull, Name: c.notNull.name, Label: t.SQL + "." + quoted(c.Name) + " NOT NULL",
				Place: c.Place, Columns: []int{c.index},
				Doubtful: r.showsForeignRows(t) || slices.ContainsFunc(r.namesakes(c, true), func(c *column) bool {
					return c.notNull.certainty != certain
				}),
			})
		}
		t.Constraints = append(t.Constraints, r.domainConstraints(c, c.Type, domainPart{value: c.ref()})...)
		c.NoDefault = !c.hasDefault && len(t.Doubts) == 0 && c.Type.Kind != types.Domain &&
			c.Type.Kind != types.Foreign && c.formula() == nil
	}
	for _, own := range t.rules {
		if !own.notEnforced && (own.form != plainIndex || own.Kind == plan.Unfollowed || own.computes()) {
			r.listConstraint(own)
		}
	}
	t.Constraints = append(t.Constraints, r.boundsOf(t)...)
	for _, other := range r.family(t, true) {
		t.Triggered = t.Triggered || other.Triggered
	}
	for _, other := range r.family(t, t.Partitioned && t.Triggered) {
		other.Triggered = t.Triggered
	}
}

func (r *reader) listConstraint(own *rule) {
	t, c := own.on, own.Constraint // a copy, since the rules of the parents still look at this one
	why := own.why
	if !c.Doubtful && own.form != plainIndex && (r.showsForeignRows(t) || !r.holdsBelow(own)) {
		c.Doubtful, why = true, "it need not hold of the rows of a foreign table, or of the tables below this one"
	}
	if own.form == generated && c.Kind == plan.Computable {
		if c.Doubtful {
			c.Kind, c.Keys, c.Columns = plan.Unfollowed, nil, nil
		} else {
			own.columns[0].Generated = c.Keys[0]
		}
	}
	if len(own.steady) > 0 && len(t.children) == 0 && !t.foreign {
		part := c
		part.Condition, part.Doubtful = allOf(own.steady...), false
		t.Constraints = append(t.Constraints, &part)
	}
	t.Constraints = append(t.Constraints, &c)
	if (c.Kind == plan.Unique || c.Kind == plan.Exclude) && own.computes() {
		t.Constraints = append(t.Constraints, &plan.Constraint{
			Kind: plan.Computable, Name: c.Name, Label: c.Label, Place: c.Place, Doubtful: own.Doubtful,
			Copied: c.Copied, Keys: c.Keys, Condition: c.Condition,
		})
	}
	switch {
	case c.Kind == plan.Unfollowed:
		r.warnf(c.Place, t, "the constraint %s is not followed: %s", c.Label,
			cmp.Or(why, "unknown code may have changed it"))
	case c.Doubtful && why != "" && c.Kind != plan.Computable:
		r.warnf(c.Place, t, "the constraint %s is not assumed: %s", c.Label, why)
	}
}
