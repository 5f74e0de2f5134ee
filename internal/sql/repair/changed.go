package repair

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// changed returns a question in a schema that has an edited copy of one relation.
// A table is replaced everywhere. What reads a view goes on reading the old one, which gives it the same rows.
func changed(q *catalog.Question, relation *plan.Relation, edit func(*plan.Relation)) *catalog.Question {
	c := copier{Scope: q.Catalog.Scope, copies: map[*plan.Relation]*plan.Relation{}}
	changed, schema, target := *q, *q.Catalog, *q.Target
	if relation.Query == nil {
		for _, r := range slices.Concat(q.Catalog.Relations, q.Visible) {
			c.copy(r)
		}
		target.Query = c.query(target.Query)
	} else {
		c.copies[relation] = new(*relation)
	}
	edit(c.copy(relation))
	schema.Relations, schema.Scope = c.all(schema.Relations), c
	changed.Catalog, changed.Visible, changed.Target = &schema, c.all(q.Visible), &target
	return &changed
}

// copier copies relations. As a scope, it finds the copies.
type copier struct {
	plan.Scope
	copies map[*plan.Relation]*plan.Relation
}

func (c copier) copy(r *plan.Relation) *plan.Relation {
	if r == nil || c.copies[r] != nil {
		return c.copies[r]
	}
	copied := new(*r)
	c.copies[r], copied.Constraints = copied, nil
	for _, constraint := range r.Constraints {
		constraint = new(*constraint)
		constraint.Target = c.copy(constraint.Target)
		copied.Constraints = append(copied.Constraints, constraint)
	}
	if r.Query != nil {
		copied.Query = c.query(r.Query)
	}
	return copied
}

func (c copier) query(q *plan.Query) *plan.Query {
	m := plan.Mapper{ReplaceSource: func(s plan.Source) plan.Source {
		if r, ok := s.(*plan.Relation); ok {
			return c.copy(r)
		}
		return nil
	}}
	return m.Query(q)
}

func (c copier) all(relations []*plan.Relation) []*plan.Relation {
	relations = slices.Clone(relations)
	for i, r := range relations {
		if c.copies[r] != nil {
			relations[i] = c.copies[r]
		}
	}
	return relations
}

// Relation finds a relation's copy, if it has one.
func (c copier) Relation(name plan.Name) (plan.Source, []types.Field) {
	source, columns := c.Scope.Relation(name)
	r, _ := source.(*plan.Relation)
	if c.copies[r] == nil {
		return source, columns
	}
	columns = nil
	for _, column := range c.copies[r].Columns {
		columns = append(columns, types.Field{Name: column.Name, Type: column.Type})
	}
	return c.copies[r], columns
}
