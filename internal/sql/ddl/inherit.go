package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// family returns a table, and with recurse all those below it.
func (r *reader) family(t *relation, recurse bool) []*relation {
	all := []*relation{t}
	if !recurse || len(t.children) == 0 {
		return all
	}
	seen := map[*relation]bool{}
	for i := 0; i < len(all); i++ {
		for _, child := range all[i].children {
			r.meter.Charge(4)
			if !seen[child] {
				seen[child], all = true, append(all, child)
			}
		}
	}
	return all
}

func (r *reader) inheritColumns(t, parent *relation) {
	if parent == nil || parent.RowType.Uncertain {
		r.lacksColumns(t)
	}
	if parent == nil {
		return
	}
	for _, from := range parent.columns {
		c := t.column(from.Name)
		if c == nil {
			c = r.newColumn(t, from.Name, from.Type, 0)
		}
		c.notNull.take(from.notNull)
		c.hasDefault = c.hasDefault || from.hasDefault
	}
}

// inherit makes a table a child or a partition of another, or one that is OF a type.
// The parent is nil if the input lacks it.
func (r *reader) inherit(t, parent *relation, bound *parse.PartitionBound) {
	if parent == nil {
		if len(t.Doubts) == 0 {
			r.distrust(t, "a parent that the input does not define")
		}
		return
	}
	if !t.isTable() || !parent.isTable() && !parent.composite {
		r.failf(0, "only tables can inherit from each other")
	}
	if parent.Partitioned != (bound != nil) || len(t.parents) > 0 && (bound != nil || t.bound != nil) {
		r.failf(0, "%s cannot be a child of %s: partitions and other children do not mix", t.SQL, parent.SQL)
	}
	if slices.Contains(r.family(t, true), parent) || slices.Contains(t.parents, parent) {
		r.failf(0, "%s would inherit from %s twice, or from itself", t.SQL, parent.SQL)
	}
	above := r.generations(parent, func(t *relation) []*relation { return t.parents })
	below := r.generations(t, func(t *relation) []*relation { return t.children })
	if above+below > maxFamilyDepth {
		r.failf(0, "tables inherit from each other more deeply than the limit of %d", maxFamilyDepth)
	}
	for _, c := range parent.columns {
		own := r.needColumn(t, c.Name, 0)
		if !own.Type.Same(c.Type) {
			r.failf(0, "the column %s has one type in %s and another in %s", quoted(c.Name), t.SQL, parent.SQL)
		}
		own.local = own.local && bound == nil && !parent.composite
	}
	t.parents, parent.children = append(t.parents, parent), append(parent.children, t)
	if !parent.composite {
		t.Parents, parent.Children = append(t.Parents, parent.Relation), append(parent.Children, t.Relation)
	}
	t.need(&parent.object, normal)
	if bound != nil {
		t.need(&parent.object, automatic)
		r.setBound(t, parent, bound)
	}
	for _, own := range slices.Clone(parent.rules) {
		r.passRule(own, t)
	}
}

// generations counts the tables in the longest line from one table.
func (r *reader) generations(t *relation, next func(*relation) []*relation) (count int) {
	for level := map[*relation]bool{t: true}; len(level) > 0; count++ {
		following := map[*relation]bool{}
		for t := range level {
			for _, other := range next(t) {
				r.meter.Charge(4)
				following[other] = true
			}
		}
		level = following
	}
	return count
}

func (r *reader) leaveParents(t *relation) {
	for _, parent := range slices.Clone(t.parents) {
		r.unlink(t, parent)
	}
}

func (r *reader) unlink(t, parent *relation) {
	r.meter.Charge(work.Steps(1 + len(parent.children)/8))
	t.parents, t.Parents = except(t.parents, parent), except(t.Parents, parent.Relation)
	parent.children, parent.Children = except(parent.children, t), except(parent.Children, t.Relation)
}

func except[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}

// disinherit cuts a link. What the table had from its parent becomes its own.
func (r *reader) disinherit(t, parent *relation) {
	if t == nil || !slices.Contains(t.parents, parent) {
		return
	}
	r.unlink(t, parent)
	t.bound = nil
	delete(t.needs, &parent.object)
	for _, c := range t.columns {
		c.local = c.local || !slices.ContainsFunc(t.parents, func(other *relation) bool {
			return other.column(c.Name) != nil
		})
	}
	for _, own := range t.rules {
		own.from = slices.DeleteFunc(own.from, func(from *rule) bool { return from.on == parent })
		own.local = own.local || len(own.from) == 0
	}
}

// reaches reports whether a child gets a copy of a rule.
func (own *rule) reaches(child *relation) bool {
	if own.form == check || own.form == generated {
		return !own.noInherit
	}
	return child.bound != nil && own.name.Name != ""
}

func (r *reader) passRuleDown(own *rule) {
	for _, child := range own.on.children {
		r.passRule(own, child)
	}
}

// passRule has a child carry out a rule of its parent, by one that it has or by a copy.
func (r *reader) passRule(from *rule, child *relation) {
	if !from.reaches(child) || child.foreign && from.hasIndex() {
		return
	}
	r.meter.Charge(work.Steps(16 * len(child.rules)))
	keys, condition := r.onChild(from.on, child, from.Keys...), r.onChild(from.on, child, from.Condition)[0]
	own := child.ruleThat(func(own *rule) bool {
		switch {
		case from.form == check:
			return own.form == check && own.name.Name == from.name.Name
		case from.form == generated:
			return own.form == generated && own.columns[0].Name == from.columns[0].Name
		case len(own.from) > 0 || own.Kind != from.Kind || own.Kind == plan.Unfollowed || own.notValid:
			return false
		case from.form == foreignKey:
			return own.target != nil && slices.Equal(own.targetColumns, from.targetColumns) &&
				own.MatchFull == from.MatchFull &&
				slices.Equal(columnNames(own.columns), columnNames(from.columns))
		}
		return own.hasIndex() && own.name.Name != "" && (own.isConstraint() || !from.isConstraint()) &&
			own.form != exclusion &&
			own.NullsEqual == from.NullsEqual && len(own.keyNames) == len(from.keyNames) &&
			plan.Equal(own.Condition, condition) &&
			slices.EqualFunc(own.Keys, keys, func(a, b plan.Expr) bool { return plan.Equal(a, b) })
	})
	if own != nil {
		own.carryOut(from, own.local && child.bound == nil)
		return
	}
	own = r.copyRule(child, from)
	own.carryOut(from, false)
	r.passRuleDown(own)
}

func (own *rule) carryOut(from *rule, local bool) {
	if !slices.Contains(own.from, from) {
		own.from = append(own.from, from)
	}
	own.local = local
	own.need(&from.object, guessed)
}

// onChild restates expressions on the row of another table, which has columns of the same names.
func (r *reader) onChild(parent, child *relation, exprs ...plan.Expr) []plan.Expr {
	m := &plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
		r.meter.Charge(4)
		if ref, ok := e.(*plan.ColumnRef); ok && ref.Range == parent.Row {
			return r.needColumn(child, parent.columns[ref.Index].Name, 0).ref()
		} else if row, ok := e.(*plan.Row); ok && row.Whole == parent.Row {
			return &plan.Row{Fields: r.onChild(parent, child, row.Fields...), Result: row.Result}
		}
		return nil
	}}
	return m.Exprs(exprs)
}

// copyRule gives a table a rule like that of another.
func (r *reader) copyRule(t *relation, from *rule) *rule {
	own := r.newRule(t, from.form, from.Kind, 0)
	own.Copied, own.Primary, own.NullsEqual, own.MatchFull = true, from.Primary, from.NullsEqual, from.MatchFull
	own.Doubtful, own.doubted, own.why = own.Doubtful || from.Doubtful, own.doubted || from.doubted, from.why
	own.notValid = from.notValid && t.created != r.index // a new table has no old rows
	own.notEnforced, own.noInherit, own.deferrable = from.notEnforced, from.noInherit, from.deferrable
	own.keyNames, own.operators = from.keyNames, from.operators
	own.Keys, own.Condition = r.onChild(from.on, t, from.Keys...), r.onChild(from.on, t, from.Condition)[0]
	for _, c := range from.columns {
		if c.gone {
			continue
		}
		own.columns = append(own.columns, r.needColumn(t, c.Name, 0))
		if own.Primary {
			r.setNotNull(t.column(c.Name), "", false, true)
		}
	}
	for _, c := range from.on.columns {
		if from.hasIndex() && from.needs[&c.object] == automatic {
			own.need(&r.needColumn(t, c.Name, 0).object, automatic)
		}
	}
	own.target, own.targetColumns = from.target, from.targetColumns
	if own.target != nil {
		own.needTarget(own.target.keyOn(own.targetColumns))
	} else if own.form == foreignKey {
		own.forget("what it refers to is not known")
	}
	name := ""
	if own.form == check || own.form == foreignKey && t.constraint(from.name.Name) == nil {
		name = from.name.Name
	}
	r.installRule(own, name)
	own.named = own.named && from.named
	r.offerKey(own)
	return own
}

// withCopies returns a rule, and those that carry it out in the tables below.
func (r *reader) withCopies(own *rule) []*rule {
	all, seen := []*rule{own}, map[*rule]bool{}
	for i := 0; i < len(all); i++ {
		for _, child := range all[i].on.children {
			r.meter.Charge(work.Steps(4 + len(child.rules)))
			if copied := child.carrying(all[i]); copied != nil && !seen[copied] {
				seen[copied], all = true, append(all, copied)
			}
		}
	}
	return all
}

func (t *relation) carrying(from *rule) *rule {
	return t.ruleThat(func(own *rule) bool { return slices.Contains(own.from, from) })
}

// goingWith returns a rule, and the copies that are dropped with it. Those that stay no longer carry it out.
func (r *reader) goingWith(own *rule, recurse bool) []*object {
	doomed := []*object{&own.object}
	if own.on == nil {
		return doomed
	}
	for _, child := range own.on.children {
		r.meter.Charge(work.Steps(4 + len(child.rules)))
		copied := child.carrying(own)
		if copied == nil {
			continue
		}
		copied.from = slices.DeleteFunc(copied.from, func(from *rule) bool { return from == own })
		delete(copied.needs, &own.object)
		copied.local = copied.local || !recurse
		if !copied.local && len(copied.from) == 0 {
			doomed = append(doomed, r.goingWith(copied, true)...)
		}
	}
	return doomed
}
