package pgtest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Bulk describes seeded data for timing queries. Keys and foreign keys hold in it, and CHECKs need not.
type Bulk struct {
	Rows    int // in a table that no foreign key refers to
	Lookups int // in any other
	Values  int // that a column takes, unless it is a key, a moment, or compared with constants
}

// FillBulk fills the empty tables of a schema that is loaded, and refreshes and analyses it.
// The error is that of a view which fails on the data.
func (db *Database) FillBulk(c *catalog.Catalog, bulk Bulk) error {
	for _, drop := range db.Strings("SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) FROM pg_constraint WHERE contype = 'c' AND conrelid >= 16384") {
		db.Run(drop)
	}
	f := filler{Bulk: bulk, referred: map[*plan.Relation]bool{}, compared: map[string][]string{}}
	for _, r := range c.Relations {
		for _, constraint := range r.Constraints {
			f.referred[constraint.Target] = true
		}
		if r.Query != nil {
			f.noteConstants(r.Query)
		}
	}
	for _, target := range c.Targets {
		f.noteConstants(target.Query)
	}
	db.Run("SELECT setseed(0)")
	for _, r := range c.Relations {
		if r.Query == nil {
			db.Run("SET LOCAL session_replication_role = replica; " + f.insert(r) + "; ANALYZE " + r.SQL)
		}
	}
	for _, view := range db.Strings("SELECT oid::regclass FROM pg_class WHERE relkind = 'm' ORDER BY oid") {
		if err := db.Try("REFRESH MATERIALIZED VIEW " + view + "; ANALYZE " + view); err != nil {
			return err
		}
	}
	return db.Try("VACUUM")
}

type filler struct {
	Bulk
	referred map[*plan.Relation]bool
	compared map[string][]string // by the name of a column, the constants that it is compared with
}

func (f *filler) noteConstants(q *plan.Query) {
	plan.Inspect(q, func(n plan.Node) bool {
		if call, ok := n.(*plan.Call); ok && len(call.Args) == 2 {
			ref, isColumn := call.Args[0].(*plan.ColumnRef)
			if c, ok := call.Args[1].(*plan.Const); ok && isColumn &&
				!c.Null && call.Func.Is("=", "<>", "<", "<=", ">", ">=") {
				name := ref.Range.Columns[ref.Index].Name
				f.compared[name] = append(f.compared[name], layout.Quote(c.Text))
			}
		}
		return true
	})
}

func (f *filler) size(r *plan.Relation) int {
	if f.referred[r] {
		return f.Lookups
	}
	return f.Rows
}

func random(count int) string { return fmt.Sprintf("(1 + floor(random() * %d))::integer", count) }

func (f *filler) insert(r *plan.Relation) string {
	var names, values []string
	for i, c := range r.Columns {
		if c.Generated == nil {
			names, values = append(names, layout.Identifier(c.Name)), append(values, f.column(r, i))
		}
	}
	return fmt.Sprintf("INSERT INTO %s (%s) OVERRIDING SYSTEM VALUE SELECT %s FROM generate_series(1, %d) i ON CONFLICT DO NOTHING",
		r.SQL, strings.Join(names, ", "), strings.Join(values, ", "), f.size(r))
}

func (f *filler) column(r *plan.Relation, index int) string {
	column, notNull, value := r.Columns[index], false, ""
	for _, c := range r.Constraints {
		switch {
		case c.Kind == plan.NotNull && c.Columns[0] == index:
			notNull = true
		case c.Kind == plan.ForeignKey && slices.Contains(c.Columns, index):
			value = numbered(column.Type, random(f.size(c.Target)))
		case c.Kind == plan.Unique && len(c.Keys) == 1 && value == "" &&
			plan.Equal(c.Keys[0], &plan.ColumnRef{Range: r.Row, Index: index}):
			value = numbered(column.Type, "i")
		}
	}
	if value == "" {
		value = f.value(column.Name, column.Type)
	}
	if notNull {
		return value
	}
	return "CASE WHEN random() > 0.001 THEN " + value + " END"
}

// numbered returns the value of a type that has a number.
func numbered(typ types.Type, number string) string {
	switch {
	case typ.Is("date"):
		return "DATE '2025-01-01' + " + number
	case typ.Is("timestamp", "timestamptz"):
		return "TIMESTAMP '2025-01-01' + interval '1 minute' * " + number
	case typ.Is("time"):
		return "TIME '00:00' + interval '1 second' * " + number
	case typ.Is("interval"):
		return "interval '1 hour' * " + number
	case typ.Is("uuid"):
		return "md5(" + number + "::text)::uuid"
	case typ.Is("int2") || typ.Is("numeric") && typ.Modifiers != nil:
		return "(" + number + " % 1000)::" + typ.String()
	}
	return number + "::" + typ.String()
}

func (f *filler) value(name string, typ types.Type) string {
	oneOf := func(literals []string) string {
		return fmt.Sprintf("(ARRAY[%s])[%s]::%s", strings.Join(literals, ", "), random(len(literals)), typ)
	}
	switch typ = typ.Plain(); {
	case typ.Kind == types.Array:
		element := f.value(name, typ.Element())
		return "(ARRAY[" + element + ", " + element + ", " + element + "])[1:i % 4]"
	case typ.Kind == types.Composite:
		var fields []string
		for _, field := range typ.Fields {
			fields = append(fields, f.value(field.Name, field.Type))
		}
		return "ROW(" + strings.Join(fields, ", ") + ")::" + typ.String()
	case typ.Kind == types.Enum:
		var labels []string
		for _, label := range typ.Labels {
			labels = append(labels, layout.Quote(label))
		}
		return oneOf(labels)
	case typ.Is("bool"):
		return "random() < 0.5"
	case typ.Is("jsonb"):
		return "jsonb_build_object('k', i)"
	case typ.Is("date"):
		return numbered(typ, random(500))
	case typ.Is("timestamp", "timestamptz"):
		return numbered(typ, random(500*24*60))
	case f.compared[name] != nil:
		return "CASE WHEN random() < 0.6 THEN " + oneOf(f.compared[name]) +
			" ELSE " + numbered(typ, random(f.Values)) + " END"
	}
	return numbered(typ, random(f.Values))
}
