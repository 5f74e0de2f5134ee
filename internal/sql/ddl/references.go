package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// reference finds what a foreign key refers to. If that is not there yet, it is looked for at the end.
func (r *reader) reference(own *rule, c *parse.Constraint, last bool) {
	target := r.scope().relation(nameIn(c.Pktable))
	if !last && (target == nil || len(c.To) == 0 && target.primaryKey() == nil) {
		r.postpone(func() {
			if !own.gone {
				r.reference(own, c, true)
			}
		})
		return
	}
	if r.needRelation(c.Pktable) == nil {
		own.forget("the input does not define " + qualified(nameIn(c.Pktable)))
		own.Outside = !r.murky // or else unknown code may have given that name to one of the input's tables
		return
	}
	r.bindRule(own, func() {
		if !target.isTable() {
			r.failf(c.Pktable.Location, "%s is a %s, not a table", target.SQL, target.what)
		}
		var columns []*column
		key := target.primaryKey()
		if len(c.To) == 0 && key != nil {
			columns = key.columns
		}
		for _, name := range c.To.Parts() {
			columns = append(columns, r.needColumn(target, name, c.Location))
		}
		if len(columns) != len(own.columns) {
			r.failf(c.Location, "the foreign key has %d columns, but the key of %s that it refers to has %d",
				len(own.columns), target.SQL, len(columns))
		}
		if len(c.To) > 0 {
			key = target.keyOn(columns)
		}
		own.target, own.targetColumns = target, columns
		own.needTarget(key)
	})
}

func (own *rule) needTarget(key *rule) {
	own.need(&own.target.object, normal)
	for _, c := range own.targetColumns {
		own.need(&c.object, normal)
	}
	if key != nil {
		own.need(&key.object, normal)
	}
}

// keyOn returns the first key that is on just some columns, in any order, or nil.
func (t *relation) keyOn(columns []*column) *rule {
	want := slices.Sorted(slices.Values(columnIndexes(columns)))
	return t.ruleThat(func(own *rule) bool {
		return own.Kind == plan.Unique && own.Condition == nil && !own.deferrable && !own.computes() &&
			own.name.Name != "" &&
			slices.Equal(own.usedColumns(), want)
	})
}
