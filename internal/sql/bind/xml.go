package bind

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// xml binds a form for XML. All are stable, since the settings say how times and bytes are written.
func (l *level) xml(e *parse.XMLExpr) plan.Expr {
	keyword := strings.TrimPrefix(e.Op, "IS_")
	if keyword == "DOCUMENT" {
		f := new(form).write("((").arg(l.as("xml", "IS DOCUMENT", &e.Args[0])).write(") IS DOCUMENT)")
		return f.call(types.Builtin("bool"), plan.Stable)
	}
	f := new(form).write(keyword, "(")
	switch keyword {
	case "XMLCONCAT":
		for i := range e.Args {
			f.comma(i).arg(l.as("xml", keyword, &e.Args[i]))
		}
	case "XMLELEMENT":
		f.write("NAME ", layout.Identifier(e.Name))
		if e.Named != nil {
			l.xmlNamed(f.write(", XMLATTRIBUTES("), e, "attribute").write(")")
		}
		for i := range e.Args {
			f.write(", ").arg(l.typed(&e.Args[i]))
		}
	case "XMLFOREST":
		l.xmlNamed(f, e, "element")
	case "XMLPARSE":
		f.write(strings.TrimPrefix(e.Xmloption, "XMLOPTION_"), " ").arg(l.as("text", keyword, &e.Args[0]))
		f.writeIf(e.Args[1].Literal().Boolval.Boolval, " PRESERVE WHITESPACE")
	case "XMLPI":
		f.write("NAME ", layout.Identifier(e.Name))
		for i := range e.Args {
			f.write(", ").arg(l.as("text", keyword, &e.Args[i]))
		}
	case "XMLROOT":
		f.arg(l.as("xml", keyword, &e.Args[0])).write(", VERSION ").arg(l.as("text", keyword, &e.Args[1]))
		f.write([]string{", STANDALONE YES", ", STANDALONE NO", ", STANDALONE NO VALUE", ""}[e.Args[2].Const.Ival.Ival])
	}
	return f.write(")").call(types.Builtin("xml"), plan.Stable)
}

// typed binds an argument that may have any type.
func (l *level) typed(n *parse.Node) plan.Expr { return l.resolved(l.expr(n), n.At()) }

// xmlNamed writes the attributes of an element, or the elements of a forest.
func (l *level) xmlNamed(f *form, e *parse.XMLExpr, what string) *form {
	seen := map[string]bool{}
	for i := range e.Named {
		target := &e.Named[i].ResTarget
		value, name := l.typed(&target.Val), target.Name
		if name == "" && target.Val.ColumnRef == nil {
			l.failf(target.Location, "unnamed XML %s value must be a column reference", what)
		}
		if name == "" {
			name = l.outputName(&target.Val)
			// PostgreSQL escapes these in the name of a column, but not in a name that is given.
			if strings.Contains(name, ":") || strings.HasPrefix(strings.ToLower(name), "xml") {
				l.failf(target.Location, "the column name %q is not supported as an XML name; give one with AS", name)
			}
		}
		if seen[name] && e.Op == "IS_XMLELEMENT" {
			l.failf(target.Location, "XML attribute name %q appears more than once", name)
		}
		seen[name] = true
		f.comma(i).arg(value).write(" AS ", layout.Identifier(name))
	}
	return f
}

func (l *level) xmlSerialize(e *parse.XMLSerialize) plan.Expr {
	f := new(form).write("XMLSERIALIZE(", strings.TrimPrefix(e.Xmloption, "XMLOPTION_"), " ")
	f.arg(l.as("xml", "XMLSERIALIZE", &e.Expr))
	to := l.typeNamed(&e.TypeName)
	if to.Kind != types.Foreign && !to.Is("text", "varchar", "bpchar", "name") {
		l.failf(e.Location, "cannot cast XMLSERIALIZE result to %s", to)
	}
	return f.write(" AS ", to.String()).writeIf(e.Indent, " INDENT").write(")").call(to, plan.Stable)
}

func (l *level) xmlTable(t *parse.XMLTable) *item {
	const construct = "XMLTABLE"
	defer l.enter(inFromFunction)()
	f := new(form).write("XMLTABLE(").writeIf(t.Namespaces != nil, "XMLNAMESPACES(")
	for i := range t.Namespaces {
		space := &t.Namespaces[i].ResTarget
		f.comma(i).writeIf(space.Name == "", "DEFAULT ").write("(").arg(l.as("text", construct, &space.Val)).write(")")
		f.writeIf(space.Name != "", " AS "+layout.Identifier(space.Name))
	}
	f.writeIf(t.Namespaces != nil, "), ").write("(").arg(l.as("text", construct, &t.Rowexpr))
	f.write(") PASSING (").arg(l.as("xml", construct, &t.Docexpr)).write(") COLUMNS ")
	var columns []types.Field
	counted := false
	for i := range t.Columns {
		c := &t.Columns[i].RangeTableFuncCol
		field := types.Field{Name: c.Colname, Type: types.Builtin("int4")}
		f.comma(i).write(layout.Identifier(c.Colname), " ")
		switch {
		case c.TypeName != nil:
			field.Type = l.typeNamed(c.TypeName)
			f.write(field.Type.String())
		case counted:
			l.failf(c.Location, "only one FOR ORDINALITY column is allowed")
		default:
			counted = true
			f.write("FOR ORDINALITY")
		}
		if c.Colexpr != nil {
			f.write(" PATH (").arg(l.as("text", construct, c.Colexpr)).write(")")
		}
		if c.Coldefexpr != nil {
			fallback := l.demand(l.single(construct, c.Coldefexpr), field.Type, construct, c.Location)
			f.write(" DEFAULT (").arg(fallback).write(")")
		}
		f.writeIf(c.NotNull, " NOT NULL")
		columns = l.withNewColumn(columns, field, c.Location)
	}
	return l.newItem(f.write(")").unread(construct), "xmltable", columns, t.Alias, t.Location)
}
