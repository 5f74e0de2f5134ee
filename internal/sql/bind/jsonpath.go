package bind

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// pathUse is a construct that follows a path: the type that it usually gives, and what it may do ON EMPTY or ON ERROR.
type pathUse struct {
	name, result string
	behaviors    []string
}

func pathUseOf(op string) pathUse {
	switch op {
	case "JSON_EXISTS_OP", "JTC_EXISTS":
		return pathUse{"JSON_EXISTS", "bool", []string{"ERROR", "TRUE", "FALSE", "UNKNOWN"}}
	case "JSON_VALUE_OP":
		return pathUse{"JSON_VALUE", "text", []string{"ERROR", "NULL", "DEFAULT"}}
	}
	return pathUse{"JSON_QUERY", "jsonb", []string{"ERROR", "NULL", "EMPTY ARRAY", "EMPTY OBJECT", "DEFAULT"}}
}

// jsonQuery writes the inside of JSON_EXISTS, JSON_QUERY or JSON_VALUE, and returns its type.
func (l *level) jsonQuery(f *form, e *parse.JSONQuery) types.Type {
	use := pathUseOf(e.Op)
	l.needDocument(l.jsonValue(f, &e.Document), use.name+"()", e.Location)
	f.write(", ").arg(l.coerce(l.expr(&e.Pathspec), types.Builtin("jsonpath"), plan.Explicitly, e.Pathspec.At()))
	l.passing(f, e.Passing)
	result := l.returning(f, e.Output, types.Builtin(use.result))
	l.handling(f, &e.JSONHandling, use, result, e.Location)
	return result
}

func (l *level) passing(f *form, arguments []parse.JSONArgument) {
	f.writeIf(arguments != nil, " PASSING ")
	for i := range arguments {
		argument := &arguments[i].JSONArgument
		l.jsonValue(f.comma(i), &argument.Val)
		f.write(" AS ", layout.Identifier(argument.Name))
	}
}

func (l *level) handling(f *form, h *parse.JSONHandling, use pathUse, result types.Type, at int) {
	wrapped := h.Wrapper == "JSW_CONDITIONAL" || h.Wrapper == "JSW_UNCONDITIONAL"
	if wrapped && h.Quotes == "JS_QUOTES_OMIT" {
		l.failf(at, "SQL/JSON QUOTES behavior must not be specified when WITH WRAPPER is used")
	}
	f.writeIf(wrapped, " WITH "+strings.TrimPrefix(h.Wrapper, "JSW_")+" WRAPPER")
	f.writeIf(h.Wrapper == "JSW_NONE" && use.name != "JSON_EXISTS", " WITHOUT WRAPPER")
	f.writeIf(h.Quotes != "JS_QUOTES_UNSPEC", " "+strings.TrimPrefix(h.Quotes, "JS_QUOTES_")+" QUOTES")
	l.behavior(f, h.OnEmpty, "ON EMPTY", use, result)
	l.behavior(f, h.OnError, "ON ERROR", use, result)
}

func (l *level) behavior(f *form, b *parse.JSONBehavior, when string, use pathUse, result types.Type) {
	if b == nil {
		return
	}
	words := strings.ReplaceAll(strings.TrimPrefix(b.Btype, "JSON_BEHAVIOR_"), "_", " ")
	if !slices.Contains(use.behaviors, words) {
		l.failf(b.Location, "invalid %s behavior", when)
	}
	f.write(" ", words, " ")
	if b.Expr != nil {
		f.arg(l.coerce(l.constantAt("DEFAULT", b.Expr), result, plan.Explicitly, b.Location)).write(" ")
	}
	f.write(when)
}

func (l *level) jsonTable(t *parse.JSONTable) *item {
	defer l.enter(clause{name: inFromFunction.name})()
	f := new(form).write("JSON_TABLE(")
	l.needDocument(l.jsonValue(f, &t.Document), "JSON_TABLE()", t.Location)
	writePath(f.write(", "), t.Pathspec)
	l.passing(f, t.Passing)
	columns := l.jsonColumns(f, t.Columns, nil)
	l.behavior(f, t.OnError, "ON ERROR", pathUse{behaviors: []string{"ERROR", "EMPTY ARRAY"}}, types.Type{})
	return l.newItem(f.write(")").unread("JSON_TABLE"), "json_table", columns, t.Alias, t.Location)
}

// writePath writes a path of JSON_TABLE, which the grammar makes sure is a string.
func writePath(f *form, path *parse.JSONPath) {
	f.write(layout.Quote(path.String.Const.Sval.Sval)).writeIf(path.Name != "", " AS "+layout.Identifier(path.Name))
}

// jsonColumns writes a COLUMNS clause, and appends its columns to some others. The nested ones come last.
func (l *level) jsonColumns(
	f *form, list []struct{ JSONTableColumn parse.JSONColumn }, columns []types.Field,
) []types.Field {
	var nested []*parse.JSONColumn
	f.write(" COLUMNS (")
	written := 0
	for i := range list {
		c := &list[i].JSONTableColumn
		if c.Coltype == "JTC_NESTED" {
			nested = append(nested, c)
			continue
		}
		columns = l.withNewColumn(columns, l.jsonColumn(f.comma(written), c), c.Location)
		written++
	}
	for i, c := range nested {
		writePath(f.comma(written+i).write("NESTED PATH "), c.Pathspec)
		columns = l.jsonColumns(f, c.Columns, columns)
	}
	f.write(")")
	return columns
}

func (l *level) jsonColumn(f *form, c *parse.JSONColumn) types.Field {
	f.write(layout.Identifier(c.Name), " ")
	if c.TypeName == nil {
		f.write("FOR ORDINALITY")
		return types.Field{Name: c.Name, Type: types.Builtin("int4")}
	}
	t := l.typeNamed(c.TypeName)
	f.write(t.String(), formatOf(c.Format)).writeIf(c.Coltype == "JTC_EXISTS", " EXISTS")
	if c.Pathspec != nil {
		writePath(f.write(" PATH "), c.Pathspec)
	}
	l.handling(f, &c.JSONHandling, pathUseOf(c.Coltype), t, c.Location)
	return types.Field{Name: c.Name, Type: t}
}
