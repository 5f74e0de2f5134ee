package write

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// value writes a term as an expression of just the type wanted.
func (w *writer) value(t *term, want *layout.Type) string {
	w.Meter.Charge(16)
	if want.Kind == layout.Scalar {
		if sql := w.scalar(t, want, true); sql != "NULL" {
			return sql
		}
		return "NULL::" + want.String()
	}
	if whole := t.Whole(); whole.Root() != nil && !(whole.Global && whole.IsSet()) {
		switch o := w.path(whole); {
		case o.collects != nil:
			return aggregate(want) + "(" + w.standalone(o.collects, want.Elem) + ")"
		case !o.row && !o.hollow && o.typ.JSON == "" && want.IsDocumentOf(o.typ):
			return "to_" + want.JSON + "(" + o.sql + ")"
		case o.row || o.typ.Wrapped() != want.Wrapped() || !o.typ.Same(want):
		case !o.hollow:
			return o.sql
		case want.Kind == layout.Array:
			return "COALESCE(" + o.sql + ", " + emptyArray(want) + ")"
		}
	}
	switch {
	case want.Wrapped():
		return w.nullable(t, want)
	case want.Kind == layout.Array:
		return w.array(t, want)
	}
	var parts []string
	for _, f := range want.Fields {
		switch field := w.field(t, f); {
		case want.JSON != "":
			parts = append(parts, layout.Quote(f.Name)+", "+w.value(field, f.Type))
		case want.Name != "":
			parts = append(parts, w.value(field, f.Type))
		default:
			parts = append(parts, w.anonymousField(field, f.Type))
		}
	}
	switch fields := "(" + list(parts, ",", "  ") + ")"; {
	case want.JSON != "":
		return object(want.JSON, parts)
	case want.Name != "":
		return "ROW" + fields + "::" + want.Name
	default:
		return "ROW" + fields
	}
}

// standalone is value for a place that does not give a bare literal its type.
func (w *writer) standalone(t *term, want *layout.Type) string {
	sql := w.value(t, want)
	if t.Kind == algebra.Const && strings.HasSuffix(sql, "'") {
		sql += "::text"
	}
	return sql
}

// anonymousField writes a field of a row that has no named type. PostgreSQL compares two such rows only if their fields
// have just the same types, so none is left with a domain's.
func (w *writer) anonymousField(t *term, want *layout.Type) string {
	before := w.domains
	sql := w.standalone(t, want)
	if want.Kind == layout.Array && want.JSON == "" && want.Elem.Domain != "" {
		return "(" + sql + ")::" + want.Elem.String() + "[]"
	}
	if w.domains != before && want.JSON == "" && !strings.HasPrefix(want.String(), "record") {
		return "(" + sql + ")::" + want.String()
	}
	return sql
}

// maxMembers is the most that one call can put in an object, since a function takes at most 100 arguments.
const maxMembers = 50

// object writes a document of the type json or jsonb, given each key with its value.
func object(json string, members []string) string {
	if len(members) <= maxMembers {
		return json + "_build_object(" + list(members, ",", "  ") + ")"
	}
	var parts []string
	for some := range slices.Chunk(members, maxMembers) {
		parts = append(parts, object("jsonb", some))
	}
	return "(" + list(parts, "||", "  ") + ")" + either(json == "jsonb", "", "::json")
}

func aggregate(array *layout.Type) string {
	if array.JSON != "" {
		return array.JSON + "_agg"
	}
	return "array_agg"
}

func emptyArray(array *layout.Type) string {
	if array.JSON != "" {
		return "'[]'::" + array.JSON
	}
	return "'{}'::" + array.String()
}

// nullable writes a wrapper.
func (w *writer) nullable(t *term, want *layout.Type) string {
	flag := w.Field(t, layout.PresentField)
	present := w.Not(w.Equal(flag, w.null))
	if present == w.False {
		return "NULL::" + want.String()
	}
	value := w.Field(t, layout.ValueField)
	if w.joins != nil && value.Kind == algebra.For && present != w.True &&
		w.always(w.Iff(present, w.Inhabited(value))) {
		if sql, ok := w.lookup(value, want.WithNotNull(true)); ok {
			return sql
		}
	}
	defer w.leave(w.mark())
	test := ""
	if !w.notNull(flag) {
		test = w.condition(present)
		w.assume(present.Conjuncts())
	}
	sql := w.value(value, want.WithNotNull(true))
	if test == "" {
		return sql
	}
	return "CASE WHEN " + test + " THEN " + sql + " END"
}

func (w *writer) array(set *term, want *layout.Type) string {
	rest, padding := w.withoutPadding(set)
	if sql, ok := w.lookup(rest, want); ok {
		return "COALESCE(" + sql + ", " + w.array(padding, want) + ")"
	}
	blocks, sql := w.blocks(set), "ARRAY"
	if len(blocks) == 0 {
		return emptyArray(want)
	}
	if slices.ContainsFunc(blocks, func(b block) bool { return len(b.binders)+len(b.tests) > 0 }) {
		sql += w.subquery(w.column(blocks, want.Elem), false, want.Elem.Deduplicable())
	} else {
		var items []string
		for _, b := range blocks {
			items = append(items, w.value(b.head, want.Elem))
		}
		sql += "[" + list(items, ",", "  ") + "]"
	}
	if want.JSON != "" {
		return "to_" + want.JSON + "(" + sql + ")"
	}
	return sql
}

// column writes blocks as queries of one column.
func (w *writer) column(blocks []block, typ *layout.Type) (arms []selection) {
	for _, b := range blocks {
		arms = append(arms, w.selection(w.semijoined(b), func(head *term) []string {
			return []string{w.value(head, typ)}
		}))
	}
	return arms
}

// scalar writes an atom as a value of a type's family, and if exact is set, of that very type.
// An atom of another family cannot be what a query of that type returns, so NULL stands for it.
func (w *writer) scalar(t *term, want *layout.Type, exact bool) string {
	w.Meter.Charge(16)
	switch {
	case t == w.null:
		return "NULL"
	case t.Kind == algebra.Const:
		c := w.constant(t)
		if c.Family != want.Family || exact && !want.Fits(c.Text) {
			return "NULL"
		}
		if !exact || slices.Contains([]string{"text", "integer", "boolean"}, want.Name) {
			return c.SQL()
		}
		if strings.HasPrefix(c.SQL(), "-") {
			return "(" + c.SQL() + ")::" + want.String()
		}
		return c.SQL() + "::" + want.String()
	case t.Kind == algebra.If:
		return w.choice(t, want, exact)
	case t.Root() == nil:
		binders, test, value := w.gotten(t)
		blocks := w.blocks(w.For(value, binders, test))
		if len(blocks) == 0 {
			return "NULL"
		}
		arms := w.column(blocks, want)
		if last := &arms[len(arms)-1]; !want.Deduplicable() {
			last.clauses = append(last.clauses, "LIMIT 1")
		}
		return w.subquery(arms, want.Deduplicable(), want.Deduplicable())
	}
	switch o := w.path(t); {
	case o.typ.Family != want.Family:
		return "NULL"
	case exact && o.typ.String() != want.String(), !exact && lacksEquals(o.typ):
		if want.Family == layout.Number && !want.Holds(o.typ) {
			w.narrows++
		}
		return o.sql + "::" + want.String()
	default:
		return o.sql
	}
}

// lacksEquals reports whether a value needs a cast before = takes it, as one of a domain over an enum does.
func lacksEquals(typ *layout.Type) bool { return typ.Enum != nil && typ.Domain != "" }

// choice writes an if as COALESCE or CASE.
func (w *writer) choice(t *term, want *layout.Type, exact bool) string {
	if sql, ok := w.truthValue(t); ok && want.Family == layout.Boolean {
		return either(exact, sql, "("+sql+")")
	}
	var arms []string
	for ; t.Kind == algebra.If; t = t.Args[2] {
		test, yes, no := t.Args[0], t.Args[1], t.Args[2]
		if test.Kind == algebra.Not {
			test, yes, no = test.Args[0], no, yes
		}
		if test.OtherSide(w.null) == no && no.Root() != nil && len(arms) == 0 {
			return "COALESCE(" + w.typedScalar(no, want, exact) + ", " + w.scalar(yes, want, exact) + ")"
		}
		arms = append(arms, "WHEN "+w.condition(t.Args[0])+" THEN "+w.typedScalar(t.Args[1], want, exact))
	}
	if otherwise := w.scalar(t, want, exact); otherwise != "NULL" {
		arms = append(arms, "ELSE "+otherwise)
	}
	if line := "CASE " + strings.Join(arms, " ") + " END"; fits(line) {
		return line
	}
	return "CASE" + strings.ReplaceAll("\n"+strings.Join(arms, "\n"), "\n", "\n  ") + " END"
}

// truthValue writes an if between true and false as its test.
func (w *writer) truthValue(t *term) (sql string, ok bool) {
	test, yes, no := t.Args[0], w.Const(layout.True()), w.Const(layout.False())
	if t.Args[1] == no && t.Args[2] == yes {
		test = w.Not(test)
	} else if t.Args[1] != yes || t.Args[2] != no {
		return "", false
	}
	sql = w.condition(test)
	if test.Kind == algebra.Not {
		test = test.Args[0]
	}
	overPaths := test.Kind == algebra.Exists &&
		!slices.ContainsFunc(test.Binders, func(x binder) bool { return x.Source.Root() == nil })
	if tested := test.OtherSide(w.null); overPaths || tested != nil && tested.Root() != nil {
		return sql, true
	}
	return "(" + sql + ") IS TRUE", true // other conditions may be NULL where they do not hold
}

// typedScalar is scalar, but never leaves the type to a guess.
func (w *writer) typedScalar(t *term, want *layout.Type, exact bool) string {
	if !exact && t.Kind == algebra.Const {
		want, exact = want.Unmodified(), want.Family != layout.Number || t == w.null
	}
	if exact {
		return w.value(t, want)
	}
	return w.scalar(t, want, false)
}
