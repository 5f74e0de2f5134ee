package pgtest

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// Clear deletes every row of the tables.
func (db *Database) Clear(tables []layout.Table) {
	db.t.Helper()
	script := "SET session_replication_role = replica;" // so that the order does not matter
	for _, table := range tables {
		script += "DELETE FROM " + table.SQL + ";"
	}
	db.Run(script + "RESET session_replication_role")
}

// Refresh brings the materialized views up to date.
func (db *Database) Refresh() {
	db.t.Helper()
	for _, view := range db.Strings("SELECT oid::regclass FROM pg_class WHERE relkind = 'm' ORDER BY oid") {
		db.Run("REFRESH MATERIALIZED VIEW " + view)
	}
}

// Fill offers the tables random rows, which lean to the given constants, and keeps those that PostgreSQL accepts.
func (g *Generator) Fill(db *Database, tables []layout.Table, constants []nrc.Atom) {
	db.t.Helper()
	width := 1 + g.IntN(4)
	var value func(typ *layout.Type) string
	values := func(types ...*layout.Type) string {
		texts := make([]string, len(types))
		for i, typ := range types {
			texts[i] = value(typ)
		}
		return strings.Join(texts, ", ")
	}
	fields := func(row *layout.Type) (types []*layout.Type) {
		for _, f := range row.Fields {
			types = append(types, f.Type)
		}
		return types
	}
	value = func(typ *layout.Type) string {
		choices, _ := typ.Values()
		if sample, ok := typ.Sample(g.IntN(width)); ok {
			choices = []string{sample, sample}
		}
		for _, atom := range constants {
			if c := layout.ConstantOf(atom); c.Family == typ.Family && typ.Enum == nil {
				choices = append(choices, c.Text)
			}
		}
		switch {
		case !typ.NotNull && g.IntN(5) == 0, typ.Kind == layout.Scalar && len(choices) == 0:
			return "NULL"
		case typ.Kind == layout.Array:
			return "ARRAY[" + values([]*layout.Type{typ.Elem, typ.Elem, typ.Elem}[:g.IntN(4)]...) + "]::" + typ.String()
		case typ.Kind == layout.Row:
			return "ROW(" + values(fields(typ)...) + ")::" + typ.String()
		}
		return layout.Quote(pick(g, choices...))
	}
	var inserts []string
	for range 2 { // parents may come after their children
		for _, table := range tables {
			for range g.IntN(5) {
				inserts = append(inserts,
					layout.Quote("INSERT INTO "+table.SQL+" OVERRIDING SYSTEM VALUE VALUES ("+
						values(fields(table.Row)...)+")"))
			}
		}
	}
	db.Clear(tables)
	db.Run(`SET CONSTRAINTS ALL IMMEDIATE; DO $fill$ DECLARE statement text; BEGIN FOREACH statement IN ARRAY ARRAY[` +
		strings.Join(inserts, ", ") + `]::text[] LOOP
		BEGIN EXECUTE statement; EXCEPTION WHEN integrity_constraint_violation OR data_exception THEN END;
	END LOOP; END $fill$`)
	db.Refresh()
}
