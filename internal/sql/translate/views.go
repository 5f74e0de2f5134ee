package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// maxViewDepth bounds a chain of views that each read one that is defined later.
const maxViewDepth = 200

func (t *translator) translateView(r *relation) {
	switch {
	case r.view.progress == finished:
		return
	case r.view.progress == started || t.depth > maxViewDepth:
		t.refuse(0, "a view that is defined by itself, or by a chain of more than %d later ones,", maxViewDepth)
	}
	outerReads := t.reads
	r.view.progress, t.reads, t.depth = started, nil, t.depth+1
	translated := t.tolerate(r.created, "the view "+r.SQL, func() {
		result := t.settle(t.renamed(t.selection(r.view.query, nil), r.view.names, 0))
		for _, f := range result.row.Fields {
			if f.Label != f.Name {
				t.failf(0, "the view %s has two columns named %s", r.SQL, qualified("", f.Name))
			}
		}
		t.limitDepth(result.set)
		t.declare(r, result.row, nrc.RoleView, result.set)
		t.depths.Of(result.set, r.Var)
		r.keys, r.reads = result.keys, t.reads
	})
	r.view.progress, t.reads, t.depth = finished, outerReads, t.depth-1
	if translated {
		t.translateRules(r)
	} else {
		t.shadow(r)
	}
}

// limitDepth refuses a term that a chain of views, or a long CASE or COALESCE, has made too deep.
func (t *translator) limitDepth(e *nrc.Expr) {
	t.depths.Shared = true
	if t.measure(e, map[*nrc.Expr]bool{}); t.depths.Of(e, nil) > nrc.MaxDepth {
		t.failf(0, "with its views written out, this is nested or chained more deeply than the limit of %d", nrc.MaxDepth)
	}
}

// measure gives t.depths the parts of a term before the whole, since it cannot be interrupted.
func (t *translator) measure(e *nrc.Expr, seen map[*nrc.Expr]bool) {
	if t.meter.Charge(4); len(e.Args) == 0 || seen[e] {
		return
	}
	seen[e] = true
	for _, b := range e.Binders {
		t.measure(b.Source, seen)
		t.depths.Of(b.Source, b.Var)
	}
	for _, arg := range e.Args {
		t.measure(arg, seen)
	}
	t.depths.Of(e, nil)
}

// shadow notes which columns a view that is left out may read. Two databases that agree on
// those, row for row, agree on the view. If it may raise an error, only empty tables are safe.
func (t *translator) shadow(leftOut *relation) {
	seen := map[*relation]bool{}
	mayFail := len(leftOut.rules)+len(leftOut.computed) > 0 // an index may reject the view's rows
	var tables []*relation
	var picky []string // the operators that it uses, of those that fail on some types
	var visit func(v *relation)
	visit = func(v *relation) {
		t.meter.Charge(1000)
		mentions := t.mentions(v)
		mayFail = mayFail || v.decl == nil && t.mayFail(v, mentions)
		t.blind = t.blind || mentions.Unplannable
		for word := range mentions.Words {
			// A function of the file may also be called as if it were a column, as in "person.age", and then gets the whole row.
			if pure, own := t.functions[word]; own && v.decl == nil {
				t.blind, mayFail, mentions.WholeRows = t.blind || !pure, true, true
			}
			t.blind = t.blind || t.operators[word]
		}
		for _, c := range mentions.Calls {
			t.meter.Charge(16)
			t.blind = t.blind || isUnpredictable(c.Funcname.Last()) || t.isMissing(c.Funcname)
		}
		for _, operator := range pickyOperators {
			if mentions.Words[operator] {
				picky = append(picky, operator)
			}
		}
		for _, name := range mentions.Relations {
			switch r := t.findRelation(&name, v.created); {
			case r == nil: // a name from WITH, a system table, or a view that a partial dump leaves out
				t.blind = t.blind || strings.HasPrefix(name.Relname, "pg_stat") ||
					!t.extensions && !slices.Contains([]string{"", "pg_catalog", "information_schema"}, name.Schemaname)
			case r.view == nil:
				t.meter.Charge(work.Steps(len(r.columns)))
				r.watched, tables = true, append(tables, r)
				for _, c := range r.columns {
					c.watched = c.watched || mentions.WholeRows || mentions.Words[c.name]
				}
			case !seen[r]:
				seen[r] = true
				visit(r)
			}
		}
	}
	visit(leftOut)
	slices.Sort(picky)
	for _, operator := range slices.Compact(picky) {
		for _, r := range tables {
			t.meter.Charge(work.Steps(len(r.columns)))
			mayFail = mayFail || slices.ContainsFunc(r.columns, func(c *column) bool { return c.watched && failsOn(operator, c.typ) })
		}
	}
	for _, r := range tables {
		r.uncertain = r.uncertain || mayFail
	}
}

// mentions returns what a view may read.
func (t *translator) mentions(v *relation) parse.Mentions {
	if v.view.mentions == nil {
		v.view.mentions = new(v.created.Mentions(t.meter))
	}
	t.meter.Charge(work.Steps(1 + len(v.view.mentions.Relations) + len(v.view.mentions.Words)))
	return *v.view.mentions
}

// isMissing reports whether a function is a user's that a partial dump leaves out. It may then read any table.
func (c *catalog) isMissing(function parse.Name) bool {
	_, defined := c.functions[function.Last()]
	return !defined && !c.extensions && strings.Contains(function.Builtin(), ".")
}

// isUnpredictable reports whether one of PostgreSQL's functions depends on more than its arguments and the time.
func isUnpredictable(function string) bool {
	return slices.ContainsFunc(strings.Fields(`random uuid_generate uuidv nextval currval clock_timestamp timeofday _to_xml ts_stat dblink crosstab
		relation_size table_size indexes_size database_size pg_stat_ txid_ pg_current_`),
		func(part string) bool { return strings.Contains(function, part) })
}

// watchedPart returns a view of the columns that views which are left out may read, with a key to keep the rows apart.
func (r *relation) watchedPart() *nrc.Decl {
	binders, columns := table{set: nrc.Ref(r.Var), row: r.Row}.open("r")
	var fields []layout.Field
	var values []value
	// The order of a generated array depends on the columns that it is made of.
	whole := r.primary == nil || slices.ContainsFunc(r.columns, func(c *column) bool {
		return c.watched && c.generated && c.typ.Kind != layout.Scalar
	})
	for i, c := range columns {
		if r.columns[i].watched || whole || slices.Contains(r.primary, i) {
			fields, values = append(fields, r.Row.Fields[i]), append(values, c.value)
		}
	}
	body := comprehension(rowTerm(values, layout.RowOf("", fields)), binders, truth(true))
	return &nrc.Decl{Var: &nrc.Var{Name: "part of " + r.Var.Name, Type: body.Type}, Role: nrc.RoleView, Body: body}
}
