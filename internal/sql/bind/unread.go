package bind

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// selection is a range that can be read as an Unread of the form (SELECT a, b FROM …). The template lists
// the columns, since two ranges over one item may have been given different ones.
type selection struct {
	rows   *plan.Range
	source plan.Unread // its Template is only what follows FROM
	list   string
	added  map[string]*plan.ColumnRef // the columns that it got by being mentioned
}

func newSelection(rows *plan.Range, source plan.Unread, columns []types.Field) *selection {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = layout.Identifier(c.Name)
	}
	return &selection{rows, source, strings.Join(names, ", "), map[string]*plan.ColumnRef{}}
}

// apply makes the selection the source of its range.
func (s *selection) apply() {
	unread := s.source
	unread.Template = "(SELECT " + literally(s.list) + " FROM " + unread.Template + ")"
	s.rows.Source = &unread
}

// column returns a column that is not among the item's own, and adds it if it is new.
func (s *selection) column(name string, t types.Type) *plan.ColumnRef {
	if s.added[name] == nil {
		if s.list != "" {
			s.list += ", "
		}
		s.list += layout.Identifier(name)
		s.added[name] = addColumn(s.rows, name, t)
		s.apply()
	}
	return s.added[name]
}

// selectionOf returns the selection for an item that reads a table or a view.
func selectionOf(it *item) *selection {
	if it.unread == nil {
		columns := make([]types.Field, len(it.table.Columns))
		for i, c := range it.table.Columns {
			columns[i].Name = c.Name
		}
		it.unread = newSelection(it.rows, plan.Unread{
			What:       "a system column of " + it.table.SQL,
			Template:   literally(it.table.SQL),
			Reads:      plan.Reads{Relations: []*plan.Relation{it.table}},
			Volatility: plan.Stable,
		}, columns)
	}
	return it.unread
}

// isStored reports whether an item is a table, a materialized view or a system relation.
func (it *item) isStored() bool {
	if it.table != nil {
		return it.table.Kind != plan.View
	}
	return it.unread != nil && it.open == nil
}

// systemColumn returns a column that every stored relation has, or nil.
func systemColumn(it *item, name string) plan.Expr {
	if !it.isStored() {
		return nil
	}
	var typeName string
	switch name {
	case "ctid":
		typeName = "tid"
	case "xmin", "xmax":
		typeName = "xid"
	case "cmin", "cmax":
		typeName = "cid"
	case "tableoid":
		typeName = "oid"
	default:
		return nil
	}
	return selectionOf(it).column(name, types.Builtin(typeName))
}

// openItem returns an item whose columns are not known. The template of its source is a FROM item without an alias.
func (l *level) openItem(source plan.Unread, name string, alias *parse.Alias) *item {
	var names []string
	if alias != nil {
		name, names = alias.Aliasname, alias.Colnames.Parts()
	}
	source.Template += " AS " + literally(layout.Identifier(name))
	if len(names) > 0 {
		source.Template += " (" + literally(identifiers(names)) + ")"
	}
	it := l.newItem(nil, name, nil, nil, 0)
	it.unread, it.open = newSelection(it.rows, source, nil), []*item{it}
	it.unread.apply()
	for _, name := range names {
		l.charge(len(names) / 8)
		it.unread.column(name, undefined())
	}
	return it
}

// assumeColumn gives a column to the one item that may have it.
func (b *Binder) assumeColumn(open []*item, name string, at int) plan.Expr {
	if len(open) > 1 {
		b.failf(at, "column %q may belong to %s or to %s, which the input does not define; qualify it",
			name, open[0].name, open[1].name)
	}
	count := len(open[0].rows.Columns)
	b.charge(count / 8)
	if count >= maxColumns {
		b.failf(at, "%s can have at most %d columns", open[0].name, maxColumns)
	}
	return open[0].unread.column(name, undefined())
}

func (b *Binder) needKnownColumns(it *item, at int) {
	if it.open != nil {
		b.failf(at, "cannot list the columns of %s, since the input does not define them; name those that are needed",
			it.open[0].name)
	}
}

// isSystem reports whether a name may be that of a system table or view.
func isSystem(name plan.Name) bool {
	return name.Schema == types.Builtins || name.Schema == "information_schema" ||
		name.Schema == "" && strings.HasPrefix(name.Name, "pg_")
}

// needLacking fails unless a relation that the input does not define may still exist.
func (b *Binder) needLacking(name plan.Name, at int) {
	if isSystem(name) {
		return
	}
	// A name that is nearly one of the input's is more likely misspelt than an extension's.
	hint := source.Suggest(name.Name, b.Scope.RelationNames())
	if !b.Scope.MayLack(name) || name.Schema == "" && hint != "" {
		b.failf(at, "relation %q does not exist%s", strings.TrimPrefix(name.Schema+"."+name.Name, "."), hint)
	}
}

// sample binds TABLESAMPLE.
func (l *level) sample(s *parse.Sample) *item {
	it := l.relation(s.Relation.RangeVar)
	if it.open == nil && !it.isStored() {
		l.failf(s.Relation.At(), "TABLESAMPLE clause can only be applied to tables and materialized views")
	}
	method := nameOf(s.Method)
	builtin := s.Method.Builtin() == "system" || s.Method.Builtin() == "bernoulli"
	switch {
	case !builtin && !l.Scope.MayLack(method):
		l.failf(s.Location, "tablesample method %s does not exist", method.Name)
	case builtin && len(s.Args) != 1:
		l.failf(s.Location, "tablesample method %s requires 1 argument, not %d", method.Name, len(s.Args))
	}
	defer l.enter(inFromFunction)()
	var f form
	f.write(" TABLESAMPLE ", sqlOf(method), " (")
	for i := range s.Args {
		f.comma(i)
		if builtin {
			f.arg(l.as("float4", "TABLESAMPLE", &s.Args[i]))
		} else {
			f.arg(l.resolved(l.single("TABLESAMPLE", &s.Args[i]), s.Location))
		}
	}
	f.write(")")
	if s.Repeatable != nil {
		f.write(" REPEATABLE (").arg(l.as("float8", "REPEATABLE", s.Repeatable)).write(")")
	}
	// Even with a seed, the sample depends on where the rows are stored.
	unread := selectionOf(it)
	unread.source.What, unread.source.Volatility = "a sample of "+it.name, plan.Volatile
	unread.source.Template, unread.source.Args = unread.source.Template+f.template.String(), f.args
	unread.apply()
	return it
}

// unfollowed returns a query with the columns of another, of whose rows nothing is known.
// The other is only near what was written. It stays as an argument, to show what the rows depend on.
func unfollowed(near *plan.Query, what string) *plan.Query {
	depends := &plan.Subquery{Kind: plan.Exists, Query: near, Result: types.Builtin("bool")}
	return selectAll(&plan.Unread{What: what, Args: []plan.Expr{depends}, Volatility: plan.Volatile}, near.Columns())
}
