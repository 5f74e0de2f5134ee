package syntax

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// declarations builds a problem, one declaration at a time.
type declarations struct {
	*parser
	checker *checker
	problem *nrc.Problem
	types   map[string]*nrc.Type
}

func (d *declarations) declaration() {
	start := d.token.start
	d.used = 0
	switch {
	case d.take(";"):
	case d.takeWord("table"):
		d.declare(nrc.RoleTable)
	case d.takeWord("view"):
		d.declare(nrc.RoleView)
	case d.takeWord("input"):
		d.declare(nrc.RoleInput)
	case d.takeWord("output"):
		d.declare(nrc.RoleOutput)
	case d.takeWord("define"):
		d.declare(nrc.RoleDefine)
	case d.takeWord("query"):
		d.declare(nrc.RoleQuery)
	case d.takeWord("type"):
		d.abbreviation()
	case d.takeWord("constraint"):
		f := d.checker.formula(d.term())
		d.checker.limitDepth(f, nil, start)
		d.constrain(f, label(d.file.Text[start:d.lastEnd]), start)
	case d.takeWord("key"):
		d.key(start)
	case d.takeWord("foreign"):
		d.foreignKey(start)
	default:
		d.expected("a declaration", source.Suggest(d.token.text, []string{
			"table", "view", "input", "output", "define", "query", "type", "constraint", "key", "foreign",
			"union", "minus", "intersect", "and", "subset",
		}))
	}
}

func (d *declarations) position(offset int) nrc.Pos {
	line, column := d.file.Position(offset)
	return nrc.Pos{Line: line, Column: column}
}

// declare reads name ":" type, or name "=" expr.
func (d *declarations) declare(role nrc.Role) {
	n := d.name()
	if v := d.checker.declared[n.text]; v != nil {
		first := d.problem.Decls[slices.IndexFunc(d.problem.Decls, func(d *nrc.Decl) bool { return d.Var == v })]
		d.failf(n.start, "%s is already declared, on line %d", n, first.Pos.Line)
	}
	decl := &nrc.Decl{Var: &nrc.Var{Name: n.text}, Role: role, Pos: d.position(n.start)}
	if role.Stored() {
		d.need(":")
		decl.Var.Type = d.typ()
	} else {
		d.need("=")
		decl.Body = d.checker.value(d.term())
		decl.Var.Type = decl.Body.Type
		d.checker.limitDepth(decl.Body, decl.Var, n.start)
	}
	d.checker.declared[n.text] = decl.Var
	d.problem.Decls = append(d.problem.Decls, decl)
}

// abbreviation = name "=" type
func (d *declarations) abbreviation() {
	t, n := d.token, d.name()
	if t.class == classWord && (strings.EqualFold(n.text, "atom") || strings.EqualFold(n.text, "unit")) ||
		d.types[n.text] != nil {
		d.failf(n.start, "the type %s is already defined", n)
	}
	d.need("=")
	d.types[n.text] = d.typ()
}

// typ = "atom" | "unit" | "{" typ "}" | "(" fields | name
func (d *declarations) typ() *nrc.Type {
	d.enter()
	defer d.leave()
	start := d.token.start
	switch {
	case d.takeWord("atom"):
		return nrc.AtomType
	case d.takeWord("unit"):
		return nrc.UnitType
	case d.take("{"):
		elem := d.typ()
		d.need("}")
		return d.checker.setType(elem, start)
	case d.take("("):
		var types []*nrc.Type
		labels := d.fields(func() { types = append(types, d.typ()) })
		if len(types) == 1 && labels == nil {
			return types[0]
		}
		return d.checker.recordType(labels, types, start)
	case d.token.class != classWord && d.token.class != classQuoted:
		d.expected("a type", "")
	}
	n := d.name()
	t := d.types[n.text]
	if t == nil {
		hint := source.Suggest(n.text, append(slices.Collect(maps.Keys(d.types)), "atom", "unit"))
		if hint == "" {
			hint = "; text, numbers and other plain values have the type atom"
		}
		d.failf(n.start, "unknown type %s%s", shorten(n.String()), hint)
	}
	return t
}

func (d *declarations) constrain(f *nrc.Expr, label string, start int) {
	d.problem.Constraints = append(d.problem.Constraints,
		nrc.Constraint{Formula: f, Label: label, Pos: d.position(start)})
}

// label is the start of a constraint as written, on one line and without its comments.
func label(text string) string {
	const longest = 100
	l := lexer{reader: &reader{ctx: context.Background(), file: &source.File{Text: text}}}
	var out strings.Builder
	for end := 0; end < len(text); {
		t := l.scan()
		if out.Len()+t.end-t.start > longest || strings.ContainsAny(t.text, "\r\n") {
			return out.String() + " …"
		}
		if t.start > end {
			out.WriteByte(' ')
		}
		out.WriteString(text[t.start:t.end])
		end = t.end
	}
	return out.String()
}
