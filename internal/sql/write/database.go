package write

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

func jsonString(text string) string {
	return string(nrc.AtomValue(nrc.TextAtom(text)).AppendJSON(nil, nrc.AtomType))
}

// ValueJSON returns a value as JSON that PostgreSQL's json_populate_record reads.
func (v *Values) ValueJSON(value nrc.Value, typ *layout.Type) string {
	value, present := unwrapped(value, typ)
	switch bare := []string{"float4", "float8", "jsonb", "json"}; {
	case !present:
		return "null"
	case typ.Kind == layout.Scalar &&
		(typ.Family == layout.Number || typ.Family == layout.Boolean || slices.Contains(bare, typ.Name)):
		return v.constant(value, typ).Text
	case typ.Kind == layout.Scalar:
		return jsonString(v.constant(value, typ).Text)
	}
	texts := v.each(value, typ, v.ValueJSON)
	if typ.Kind == layout.Array {
		return "[" + strings.Join(texts, ",") + "]"
	}
	for i, f := range typ.Fields {
		texts[i] = jsonString(f.Name) + ":" + texts[i]
	}
	return "{" + strings.Join(texts, ",") + "}"
}

func (v *Values) each(value nrc.Value, typ *layout.Type, write func(nrc.Value, *layout.Type) string) (texts []string) {
	values, types := parts(value, typ)
	for i := range values {
		texts = append(texts, write(values[i], types[i]))
	}
	return texts
}

// Row returns a row as a list of values in brackets.
func (v *Values) Row(row nrc.Value, typ *layout.Type) string {
	return "(" + strings.Join(v.each(row, typ, v.literal), ", ") + ")"
}

func (v *Values) literal(wrapped nrc.Value, typ *layout.Type) string {
	switch value, present := unwrapped(wrapped, typ); {
	case !present:
		return "NULL"
	case typ.Kind == layout.Scalar:
		return v.constant(value, typ).SQL()
	case typ.JSON != "":
		return layout.Quote(v.ValueJSON(wrapped, typ))
	case typ.Kind == layout.Row:
		return "ROW" + v.Row(value, typ) + "::" + typ.String()
	default:
		return "ARRAY[" + strings.Join(v.each(value, typ, v.literal), ", ") + "]::" + typ.String()
	}
}

// rowsOf returns a table's rows in order of their keys, so that tables which share their keys are filled in one order.
func rowsOf(table layout.Table, inst nrc.Instance) []nrc.Value {
	rows := slices.Clone(inst[table.Var].Items())
	if table.Var.Type.Kind != nrc.KindSet {
		rows = []nrc.Value{inst[table.Var]}
	}
	if table.Bare {
		for i, value := range rows {
			rows[i] = nrc.RecordValue(value)
		}
		return rows
	}
	order := table.Var.Type.Elem.Written()
	slices.SortStableFunc(rows, func(a, b nrc.Value) int {
		for _, column := range table.Key {
			if c := a.Items()[order[column]].Compare(b.Items()[order[column]]); c != 0 {
				return c
			}
		}
		return 0
	})
	return rows
}

// Script returns the statements that fill empty tables with an instance, each on a line of its own, parents first.
func (v *Values) Script(inst nrc.Instance) string {
	var script strings.Builder
	pending := slices.DeleteFunc(slices.Clone(v.tables), func(t layout.Table) bool { return len(rowsOf(t, inst)) == 0 })
	for len(pending) > 0 {
		ready := slices.IndexFunc(pending, func(child layout.Table) bool {
			return !slices.ContainsFunc(pending, func(t layout.Table) bool {
				return t.Var != child.Var && slices.Contains(child.Parents, t.Var)
			})
		})
		if ready < 0 {
			break
		}
		script.WriteString(v.insert(pending[ready], inst) + ";\n")
		pending = slices.Delete(pending, ready, ready+1)
	}
	// Tables that refer to each other are filled by one statement, since foreign keys are checked at its end.
	for i, table := range pending {
		if i == len(pending)-1 {
			script.WriteString("\n" + v.insert(table, inst) + ";\n")
		} else {
			script.WriteString(either(i == 0, "WITH", ",\n    ") + " step" +
				strconv.Itoa(i+1) + " AS (" + v.insert(table, inst) + ")")
		}
	}
	return script.String()
}

func (v *Values) insert(table layout.Table, inst nrc.Instance) string {
	var names, rows []string
	for _, f := range table.Row.Fields {
		names = append(names, layout.Identifier(f.Name))
	}
	if len(names) == 0 {
		return "INSERT INTO " + table.SQL + " DEFAULT VALUES"
	}
	for _, row := range rowsOf(table, inst) {
		values := v.each(row, table.Row, v.literal)
		for i := range values {
			values[i] = either(slices.Contains(table.Generated, i), "DEFAULT", values[i])
		}
		rows = append(rows, "("+strings.Join(values, ", ")+")")
	}
	return "INSERT INTO " + table.SQL + " (" + strings.Join(names, ", ") + ")" +
		either(table.Identity, " OVERRIDING SYSTEM VALUE", "") + " VALUES " + strings.Join(rows, ", ")
}
