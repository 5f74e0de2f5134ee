package print

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// classOf returns the word for a type in the signatures of package dialect.
func classOf(t types.Type) string {
	switch t = t.Plain(); {
	case t.Overloaded || t.Kind == types.Foreign:
		return "other"
	case t.Is("int2", "int4", "int8"):
		return "int"
	case t.Is("text", "varchar", "unknown"):
		return "text"
	case t.Kind == types.Base:
		return t.Name
	}
	return [...]string{types.Enum: "enum", types.Composite: "record", types.Array: "array"}[t.Kind]
}

// typeOf returns the counterpart of a type. If there is none, it notes that.
func (t *port) typeOf(typ types.Type) string {
	typ = typ.Plain()
	switch class := classOf(typ); {
	case typ.Collation != nil && !typ.Collation.Deterministic:
		return t.lack(fmt.Sprintf("the collation %s", typ.Collation.Name)).text
	case class == "text" || class == "enum":
		return t.Type("text")
	case class == "numeric":
		precision, scale := digits(typ)
		if scale >= 0 && scale <= min(precision, dialect.Scale) && precision-scale <= dialect.Precision-dialect.Scale {
			return fmt.Sprintf("DECIMAL(%d,%d)", precision, scale)
		}
	case class == "array" && !typ.Nested && classOf(typ.Element()) != "array":
		return t.ListType(t.typeOf(typ.Element()))
	case class == "record" && len(typ.Fields) > 0:
		return t.RecordType(t.fields(typ, func(i int) string { return t.typeOf(typ.Fields[i].Type) }))
	case class != "other" && t.Type(typ.Name) != "":
		return t.Type(typ.Name)
	}
	return t.lack(fmt.Sprintf("the type %s", typ.String())).text
}

// digits returns the precision and the scale of the decimal type that holds a numeric.
func digits(numeric types.Type) (precision, scale int) {
	modifiers := numeric.Plain().Modifiers
	if modifiers == nil {
		return dialect.Precision, dialect.Scale
	}
	return modifiers[0], append(slices.Clip(modifiers), 0)[1]
}

func (t *port) fields(record types.Type, sql func(field int) string) (fields []dialect.Field) {
	for i, f := range record.Plain().Fields {
		fields = append(fields, dialect.Field{Name: f.Name, SQL: sql(i)})
	}
	t.must(t.CheckNames(lists.Map(fields, func(f dialect.Field) string { return f.Name })...))
	return fields
}

func (t *port) record(typ types.Type, field func(int) string) string {
	return t.Record(t.fields(typ, field))
}

func (t *port) list(typ types.Type, items []string) string {
	if len(items) == 0 {
		return dialect.Cast(t.List.Of(""), t.typeOf(typ))
	}
	return t.List.Of(strings.Join(items, ", "))
}

var (
	plainDecimal = regexp.MustCompile(`^-?\d{1,32}(\.\d{1,6})?$`)
	plainMoment  = regexp.MustCompile(`^\d{4}-\d\d-\d\d( [\d:.]+)?$`)
)

// literal writes a value so that it has the counterpart of its type.
func (t *port) literal(typ types.Type, v value.Value) string {
	to, class := t.typeOf(typ), classOf(typ)
	switch v := v.(type) {
	case nil:
		return dialect.Cast("NULL", to)
	case value.Bool:
		return fmt.Sprint(bool(v))
	case value.Array:
		return t.list(typ, lists.Map(v.Items, func(item value.Value) string { return t.literal(typ.Element(), item) }))
	case value.Record:
		return t.record(typ, func(i int) string { return t.literal(typ.Plain().Fields[i].Type, v[i]) })
	}
	switch text := v.String(); {
	case class == "text" || class == "enum":
		return t.Text(text)
	case typ.Is("int4") || class == "numeric" && plainDecimal.MatchString(text) && strings.Contains(text, "."):
		return text
	case class == "int" || class == "numeric" && plainDecimal.MatchString(text):
		return dialect.Cast(text, to)
	case class == "float8" || (class == "date" || class == "timestamp") && plainMoment.MatchString(text):
		return dialect.Cast(t.Text(text), to)
	}
	return t.lack(fmt.Sprintf("the value %s", v.String())).text
}

// anyScale stands for a number of decimals that is not known.
const anyScale = dialect.Scale + 1

// scale bounds the decimals of a numeric expression, or of an aggregate. It looks inside views.
func (t *port) scale(n plan.Node) int {
	scale, found := t.scales[n]
	if !found {
		t.scales[n] = anyScale // in case it leads back to itself
		scale = min(t.findScale(n), anyScale)
		t.scales[n] = scale
	}
	return scale
}

func (t *port) findScale(n plan.Node) int {
	largest := func(args ...plan.Expr) int {
		return slices.Max(append(lists.Map(args, func(e plan.Expr) int { return t.scale(e) }), 0))
	}
	switch e, isExpr := n.(plan.Expr); {
	case !isExpr:
	case classOf(e.Type()) == "int":
		return 0
	case classOf(e.Type()) != "numeric":
		return anyScale
	case e.Type().Plain().Modifiers != nil:
		_, scale := digits(e.Type())
		return scale
	}
	switch n := n.(type) {
	case *plan.Const:
		if v, err := value.Parse(n.Result, n.Text); !n.Null && err == nil {
			_, decimals, _ := strings.Cut(v.String(), ".")
			return len(decimals)
		}
		return 0 // any other has no literal
	case *plan.ColumnRef:
		if computed := t.computed[n.Range]; n.Index < len(computed) {
			return t.scale(computed[n.Index])
		}
		return t.columnScale(n.Range.Source, n.Index)
	case *plan.Cast:
		return t.scale(n.Arg)
	case *plan.Coalesce:
		return largest(n.Args...)
	case *plan.Extreme:
		return largest(n.Args...)
	case *plan.NullIf:
		return t.scale(n.Equal.Args[0])
	case *plan.Case:
		return largest(append(lists.Map(n.Arms, func(a plan.Arm) plan.Expr { return a.Then }), n.Else)...)
	case *plan.Subquery:
		return t.columnScale(n.Query, 0)
	case *plan.Aggregate:
		if n.Func.Is("sum", "min", "max", "lag", "lead") {
			return largest(n.Args...)
		}
	case *plan.Call:
		return t.callScale(n)
	}
	return anyScale
}

func (t *port) callScale(c *plan.Call) int {
	switch f := c.Func; {
	case f.Is("*"):
		return t.scale(c.Args[0]) + t.scale(c.Args[1])
	case f.Is("+", "-", "abs"):
		return max(t.scale(c.Args[0]), t.scale(c.Args[len(c.Args)-1]))
	case f.Is("round") && len(c.Args) == 2:
		if places, isNatural := natural(c.Args[1]); isNatural {
			return min(int(places), t.scale(c.Args[0]))
		}
		return t.scale(c.Args[0])
	case f.Is("round", "floor", "ceil"):
		return 0
	case f.Is("extract"):
		isWhole := func(unit string) bool { return t.Calls["extract("+unit+",timestamp)"] != "" }
		if slices.ContainsFunc(wordsFor(c.Args[0], nil).all, isWhole) {
			return 0
		}
	}
	return anyScale
}

func (t *port) columnScale(source plan.Source, index int) int {
	switch s := source.(type) {
	case *plan.Query:
		t.noteComputed(s)
		return t.scale(s.Outputs[index].Value)
	case *plan.Relation:
		if s.Query != nil {
			return t.columnScale(s.Query, index)
		}
	case *plan.With:
		return t.columnScale(s.Query, index)
	case *plan.SetOp:
		return max(t.columnScale(s.Left, index), t.columnScale(s.Right, index))
	case *plan.Values:
		return slices.Max(lists.Map(s.Rows, func(row []plan.Expr) int { return t.scale(row[index]) }))
	}
	return anyScale
}

// PortTables returns the statements that create some relations as tables on another engine, without their constraints.
// The error is a *dialect.Lack.
func PortTables(d *dialect.Dialect, tables []*plan.Relation) (script string, err error) {
	t := newPort(d)
	t.must(d.CheckNames(lists.Map(tables, func(r *plan.Relation) string { return r.Name })...))
	for _, r := range tables {
		if !isInDefaultSchema(r) || len(r.Columns) == 0 || len(r.Children) > 0 {
			t.lack(fmt.Sprintf("the table %s", r.SQL))
		}
		asField := func(c *plan.Column) types.Field { return types.Field{Name: c.Name, Type: c.Type} }
		row := types.RecordOf(lists.Map(r.Columns, asField)...)
		script += d.CreateTable(r.Name, t.fields(row, func(i int) string { return t.typeOf(row.Fields[i].Type) }))
	}
	return script, t.err
}

// PortRows returns the statements that fill the tables of PortTables. The error is a *dialect.Lack.
func PortRows(d *dialect.Dialect, tables []*plan.Relation, db value.Database) (script string, err error) {
	t := newPort(d)
	for _, r := range tables {
		script += d.Insert(r.Name, lists.Map(db.Tables[r], func(row value.Row) (literals []string) {
			for i, c := range r.Columns {
				literals = append(literals, t.literal(c.Type, row[i]))
			}
			return literals
		}))
	}
	return script, t.err
}
