package syntax

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// columns is "X(f, …)" in a key or a foreign key.
type columns struct {
	name   name
	set    *nrc.Expr
	row    *nrc.Type
	fields []name
}

func (d *declarations) columns() columns {
	n := d.name()
	c := columns{name: n, set: d.checker.reference(d.checker.lookup(n), n.start)}
	c.row = d.checker.element(c.set.Type, n.start, "a set of records")
	d.need("(")
	for more := true; more; more = d.more() {
		c.fields = append(c.fields, d.fieldName())
	}
	d.need(")")
	return c
}

func (c columns) String() string {
	names := make([]string, len(c.fields))
	for i, f := range c.fields {
		names[i] = nrc.QuoteField(f.text)
	}
	return c.name.String() + "(" + strings.Join(names, ", ") + ")"
}

func (c columns) binder(name string) nrc.Binder {
	set := *c.set
	return nrc.Binder{Var: &nrc.Var{Name: name, Type: c.row}, Source: &set}
}

// agree says that the row x, on the columns xs, equals the row y on the columns ys.
func (d *declarations) agree(x *nrc.Var, xs []name, y *nrc.Var, ys []name) *nrc.Expr {
	parts := make([]*nrc.Expr, len(xs))
	for i := range xs {
		a, b := d.checker.project(nrc.Ref(x), xs[i]), d.checker.project(nrc.Ref(y), ys[i])
		if !d.checker.unify(a.Type, b.Type, ys[i].start) {
			d.failf(ys[i].start, "%s has type %s, but %s has type %s", ys[i],
				d.checker.describe(b.Type), xs[i], d.checker.describe(a.Type))
		}
		parts[i] = nrc.Equal(a, b)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return nrc.And(parts...)
}

// key = columns
func (d *declarations) key(start int) {
	c := d.columns()
	x, y := c.binder("x"), c.binder("y")
	same := nrc.Implies(d.agree(x.Var, c.fields, y.Var, c.fields), nrc.Equal(nrc.Ref(x.Var), nrc.Ref(y.Var)))
	d.constrain(nrc.Forall([]nrc.Binder{x, y}, same), "key "+c.String(), start)
}

// foreignKey = "key" columns "references" columns
func (d *declarations) foreignKey(start int) {
	if !d.takeWord("key") {
		d.expected("`key`", "")
	}
	from := d.columns()
	if !d.takeWord("references") {
		d.expected("`references`", "")
	}
	to := d.columns()
	if len(from.fields) != len(to.fields) {
		d.failf(to.fields[0].start, "%s and %s have different numbers of fields", from, to)
	}
	x, y := from.binder("x"), to.binder("y")
	found := nrc.Exists([]nrc.Binder{y}, d.agree(x.Var, from.fields, y.Var, to.fields))
	d.constrain(nrc.Forall([]nrc.Binder{x}, found), "foreign key "+from.String()+" references "+to.String(), start)
}
