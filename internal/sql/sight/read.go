package sight

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// reader is a role that may run a rewriting. It does not change once the sight is made.
type reader struct {
	*privileges
	sees map[*plan.Relation]*plan.Relation // what the name of a relation gives it
	kept map[*plan.Relation][]int          // for a stand-in with fewer columns, their positions in the original
}

type readers []reader

// read is Catalog.AsRead. The query is run by the first of the roles that sees what it reads, as ActorFor says.
func (all readers) read(q *plan.Query, visible []*plan.Relation) (meant *plan.Query, refused string) {
	for i, reader := range all {
		meant, why := reader.read(q, visible)
		if i == 0 {
			refused = why
		}
		if why == "" && (i == 0 || all[:i].giveWay(meant)) {
			return meant, ""
		}
	}
	return nil, refused
}

// giveWay reports whether a query is for a later role to run. A proof takes each function to give the same in the
// rewriting as in the target, which after SET ROLE is not so of one that asks for the user.
func (earlier readers) giveWay(meant *plan.Query) bool {
	reads := plan.Named(meant).Relations
	return !asksForUser(meant, map[plan.Node]bool{}) && !slices.ContainsFunc(earlier, func(r reader) bool {
		seen := slices.Collect(maps.Values(r.sees))
		return !slices.ContainsFunc(reads, func(t *plan.Relation) bool { return !slices.Contains(seen, t) })
	})
}

// asksForUser reports whether a value may depend on the current user, through views and functions too.
func asksForUser(root plan.Node, seen map[plan.Node]bool) (asks bool) {
	if seen[root] {
		return false
	}
	seen[root] = true
	plan.Inspect(root, func(n plan.Node) bool {
		if r, ok := n.(*plan.Relation); ok && r.Query != nil {
			asks = asks || asksForUser(r.Query, seen)
		}
		switch f := functionOf(n); {
		case asks || f == nil || f.Volatility == plan.Immutable || f.Definer:
		case f.Origin == plan.Defined:
			body := cmp.Or(f.Body, f.Inner)
			asks = body == nil || asksForUser(body, seen)
		case f.Is("current_setting"): // the names of an application's own settings have a dot
			name, ok := n.(*plan.Call).Args[0].(*plan.Const)
			asks = !ok || !strings.Contains(name.Text, ".")
		default:
			name := strings.ToLower(f.Name)
			asks = slices.ContainsFunc([]string{"user", "role", "privilege", "security", "schema", "visible"},
				func(word string) bool { return strings.Contains(name, word) }) && name != "session_user"
		}
		return !asks
	})
	return asks
}

func (r reader) read(q *plan.Query, visible []*plan.Relation) (meant *plan.Query, refused string) {
	refuse := func(when bool, what string) {
		if when && refused == "" {
			refused = what
		}
	}
	code := func(reads plan.Reads) {
		refuse(reads.Anything && !r.Superuser, "code that may read any table")
		for _, read := range reads.Relations {
			refuse(r.sees[read] != read, "all of "+read.SQL)
		}
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Relation:
			refuse(!slices.Contains(visible, r.sees[n]), n.SQL)
		case *plan.ColumnRef:
			if t, ok := n.Range.Source.(*plan.Relation); ok {
				kept, isNarrow := r.kept[r.sees[t]]
				refuse(isNarrow && !slices.Contains(kept, n.Index), "the column "+t.SQL+"."+t.Columns[n.Index].Name)
			}
		case *plan.Unread:
			code(n.Reads)
		}
		for _, schema := range schemasWritten(n) {
			refuse(!r.mayUse(schema), "the schema "+schema)
		}
		if f := functionOf(n); f != nil {
			refuse(!r.mayRun(f) || f.Origin == plan.Defined && !r.mayUse(f.Schema), "the function "+f.Name)
			code(f.Reads)
		}
		return true
	})
	if refused != "" {
		return nil, refused
	}
	meant = substituted(q, r.name, func(t *plan.Relation) *plan.Relation { return r.sees[t] })
	r.narrow(meant)
	return meant, ""
}

// schemasWritten returns those of the type and the collation that the text of a node may name.
func schemasWritten(n plan.Node) (schemas []string) {
	var t types.Type
	switch n := n.(type) {
	case *plan.Const:
		if n.Typed {
			t = n.Result
		}
	case *plan.Cast:
		if !n.Implicit {
			t = n.Result
		}
	case *plan.Array, *plan.Row:
		t = n.(plan.Expr).Type()
	}
	if t.Collation != nil {
		schemas = append(schemas, t.Collation.Schema)
	}
	if t.Def != nil && t.Kind == types.Array {
		t = t.Elem
	}
	if t.Def != nil {
		schemas = append(schemas, t.Schema)
	}
	return schemas
}

// narrow gives the ranges over stand-ins just their columns. If there are any, the query is a copy that nothing shares.
func (r reader) narrow(q *plan.Query) {
	keptOf := func(rows *plan.Range) ([]int, bool) {
		source, _ := rows.Source.(*plan.Relation)
		kept, isNarrow := r.kept[source]
		return kept, isNarrow
	}
	plan.Inspect(q, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Range:
			if kept, isNarrow := keptOf(n); isNarrow {
				columns := make([]types.Field, len(kept))
				for i, at := range kept {
					columns[i] = n.Columns[at]
				}
				n.Columns = columns
			}
		case *plan.ColumnRef:
			if kept, isNarrow := keptOf(n.Range); isNarrow {
				n.Index = slices.Index(kept, n.Index)
			}
		}
		return true
	})
}
