package shred

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
)

// unit stands for (), since no engine stores a struct that has no fields.
const unit = "true"

// column is a column of the table that holds a name.
type column struct {
	name  string
	typ   *nrc.Type
	field int // of the element, or whole
}

const whole = -1

// columnsOf returns a column for each field of a set of records. Anything else has one, "value".
func columnsOf(t *nrc.Type) []column {
	if t.Kind != nrc.KindSet {
		return []column{{"value", t, whole}}
	}
	if len(t.Elem.Fields) == 0 {
		return []column{{"value", t.Elem, whole}}
	}
	return lists.Map(t.Elem.Written(), func(i int) column {
		return column{t.Elem.Fields[i].Name, t.Elem.Fields[i].Type, i}
	})
}

// typeSQL returns a type, with the fields of each record in some order.
func typeSQL(d *dialect.Dialect, t *nrc.Type, order func(*nrc.Type) []int) string {
	switch {
	case t.Kind == nrc.KindAtom:
		return d.Type("text")
	case t.Kind == nrc.KindSet:
		return d.ListType(typeSQL(d, t.Elem, order))
	case len(t.Fields) == 0:
		return d.Type("bool")
	}
	return d.RecordType(fieldsOf(t, order(t), func(i int) string { return typeSQL(d, t.Fields[i].Type, order) }))
}

func fieldsOf(t *nrc.Type, order []int, sql func(field int) string) []dialect.Field {
	return lists.Map(order, func(i int) dialect.Field { return dialect.Field{Name: t.Fields[i].Name, SQL: sql(i)} })
}

func recordSQL(d *dialect.Dialect, t *nrc.Type, order []int, sql func(field int) string) string {
	if len(t.Fields) == 0 {
		return unit
	}
	return d.Record(fieldsOf(t, order, sql))
}

// CheckNames returns a *dialect.Lack unless the engine can spell some tables, with their columns and fields.
func CheckNames(d *dialect.Dialect, tables []*nrc.Var) error {
	for _, v := range tables {
		if err := checkFields(d, v.Type); err != nil {
			return err
		}
	}
	return d.CheckNames(lists.Map(tables, func(v *nrc.Var) string { return v.Name })...)
}

func checkNames(task Task) (err error) {
	err = CheckNames(task.Dialect, nrc.FreeVars(task.Term))
	nrc.Walk(func(e *nrc.Expr) {
		if err == nil && e.Op == nrc.OpRecord {
			err = checkFields(task.Dialect, e.Type)
		}
	}, task.Term)
	if err != nil {
		return err
	}
	return checkFields(task.Dialect, task.Result.Type)
}

func checkFields(d *dialect.Dialect, t *nrc.Type) error {
	if t.Kind == nrc.KindSet {
		return checkFields(d, t.Elem)
	}
	for _, f := range t.Fields {
		if err := checkFields(d, f.Type); err != nil {
			return err
		}
	}
	return d.CheckNames(lists.Map(t.Fields, func(f nrc.Field) string { return f.Name })...)
}

// CreateTable returns the statements that create the table for a name, which must have passed CheckNames.
func CreateTable(d *dialect.Dialect, v *nrc.Var) string {
	return d.CreateTable(v.Name, lists.Map(columnsOf(v.Type), func(c column) dialect.Field {
		return dialect.Field{Name: c.name, SQL: typeSQL(d, c.typ, (*nrc.Type).Written)}
	}))
}

// Rows returns the literals for each row of the table that holds a value.
// Spell gives the text of an atom that is not null.
func Rows(d *dialect.Dialect, t *nrc.Type, value nrc.Value, spell func(nrc.Atom) string) [][]string {
	elements := []nrc.Value{value}
	if t.Kind == nrc.KindSet {
		elements = value.Items()
	}
	return lists.Map(elements, func(element nrc.Value) []string {
		return lists.Map(columnsOf(t), func(c column) string {
			if c.field == whole {
				return literal(d, c.typ, element, spell)
			}
			return literal(d, c.typ, element.Items()[c.field], spell)
		})
	})
}

func literal(d *dialect.Dialect, t *nrc.Type, v nrc.Value, spell func(nrc.Atom) string) string {
	switch {
	case t.Kind == nrc.KindRecord:
		return recordSQL(d, t, t.Written(), func(i int) string {
			return literal(d, t.Fields[i].Type, v.Items()[i], spell)
		})
	case t.Kind == nrc.KindSet && len(v.Items()) == 0:
		return dialect.Cast(d.List.Of(""), typeSQL(d, t, (*nrc.Type).Written))
	case t.Kind == nrc.KindSet:
		items := lists.Map(v.Items(), func(item nrc.Value) string { return literal(d, t.Elem, item, spell) })
		return d.List.Of(strings.Join(items, ", "))
	case v.Atom().Kind == nrc.AtomNull:
		return dialect.Cast("NULL", d.Type("text"))
	}
	return d.Text(spell(v.Atom()))
}

// order returns the order in which this query keeps the fields of a record type. The engines match fields by position.
func (w *writer) order(t *nrc.Type) []int {
	if i := slices.IndexFunc(w.orders, t.Equal); i >= 0 {
		return w.orders[i].Written()
	}
	w.orders = append(w.orders, t)
	return t.Written()
}

// isReordered reports whether this query keeps some fields inside a type in another order than they were declared in.
func (w *writer) isReordered(t *nrc.Type) bool {
	if t.Kind == nrc.KindSet {
		return w.isReordered(t.Elem)
	}
	reordered := len(t.Fields) > 1 && !slices.Equal(w.order(t), t.Written())
	for _, f := range t.Fields {
		reordered = w.isReordered(f.Type) || reordered
	}
	return reordered
}

// rebuilding says what to make of a value that is taken apart.
type rebuilding struct {
	canonical  bool // each list is sorted and has no repeats
	asDeclared bool // the fields are in the order of the type, and not in that of the query
}

// rebuilt takes a value apart, with each field by its name, and puts it together again.
func (w *writer) rebuilt(sql string, t *nrc.Type, how rebuilding) string {
	d := w.Dialect
	switch {
	case t.Kind == nrc.KindAtom:
		return sql
	case t.Kind == nrc.KindRecord:
		order := w.order(t)
		if how.asDeclared {
			order = t.Written()
		}
		return w.let(sql, func(record string) string {
			return recordSQL(d, t, order, func(i int) string {
				return w.rebuilt(record+"."+d.Name(t.Fields[i].Name), t.Fields[i].Type, how)
			})
		})
	case t.Elem.Kind == nrc.KindAtom && how.canonical:
		return w.filled(d.OrderedAtoms, sql)
	case t.Elem.Kind == nrc.KindAtom:
		return sql
	}
	x := w.fresh("x")
	sql = d.Map.Of(sql, x, w.rebuilt(x, t.Elem, how))
	if how.canonical {
		return w.filled(d.Ordered, sql)
	}
	return sql
}

// filled applies a template, and computes the argument once however often the template has it.
func (w *writer) filled(t dialect.Template, sql string) string {
	if strings.Count(string(t), "$1") == 1 {
		return t.Of(sql)
	}
	return w.let(sql, func(name string) string { return t.Of(name) })
}

// let gives body a name for a value, by way of a list of one element, unless the value is a name already.
func (w *writer) let(sql string, body func(name string) string) string {
	if !strings.ContainsAny(sql, "([{") {
		return body(sql)
	}
	d, x := w.Dialect, w.fresh("x")
	return d.First.Of(d.Map.Of(d.List.Of(sql), x, body(x)))
}
