package translate

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	sqlvalue "github.com/nrcprove/nrcprove/internal/sql/value"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// Databases gives the atoms of some instances of the problem SQL's values, the same in all of them. The results are
// mere candidates: they may break what was left out. The error says that a type has too few known values.
func (p *Translation) Databases(instances ...nrc.Instance) ([]sqlvalue.Database, error) {
	var tables []layout.Table
	var stored []*plan.Relation
	for _, r := range p.relevant {
		if r.Query == nil {
			tables, stored = append(tables, layout.Table{Relation: r.laidOut(), Key: r.primary}),
				append(stored, r.Relation)
		}
	}
	values, err := write.ChooseValues(tables, p.Constants, instances...)
	if err != nil {
		return nil, err
	}
	databases := make([]sqlvalue.Database, len(instances))
	for i, inst := range instances {
		databases[i].Tables = map[*plan.Relation][]sqlvalue.Row{}
		for j, table := range tables {
			rows, err := values.Rows(table, stored[j], inst)
			if err != nil {
				return nil, err
			}
			if len(rows) > 0 {
				databases[i].Tables[stored[j]] = rows
			}
		}
	}
	return databases, nil
}

// Tables returns all the tables of the catalog, in order of creation, even those that the problem lacks.
// The error is the meter's.
func (p *Translation) Tables(meter *work.Meter) (tables []layout.Table, err error) {
	t := p.translator
	err = t.run(meter, func() {
		for _, stored := range t.question.Catalog.Relations {
			if r := t.relations[stored]; r.Query == nil {
				t.prepare(r)
				tables = append(tables, r.stored())
			}
		}
	})
	return tables, err
}

func (r *relation) stored() layout.Table {
	table := layout.Table{Relation: r.laidOut(), Key: r.primary}
	for i, c := range r.Columns {
		table.Identity = table.Identity || c.Identity
		if c.Generated != nil {
			table.Generated = append(table.Generated, i)
		}
	}
	for _, parent := range r.referenced {
		if parent.decl != nil {
			table.Parents = append(table.Parents, parent.decl.Var)
		}
	}
	return table
}
