package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// mayFail reports whether a view that is left out could raise an error on a counterexample, overflow aside.
func (t *translator) mayFail(v *relation, mentions parse.Mentions) bool {
	columns, known := t.columnsInSight(v, mentions)
	hasArrays := !known || slices.ContainsFunc(columns, func(c *column) bool {
		return (mentions.WholeRows || mentions.Words[c.name]) &&
			c.typ.Any(func(u *layout.Type) bool { return u.Kind == layout.Array || strings.HasSuffix(u.Name, "[]") })
	})
	safeCall := func(c parse.FuncCall) bool { // array_agg fails on an array that is empty or NULL
		t.meter.Charge(64)
		switch c.Funcname.Builtin() {
		case "array_agg":
			return !hasArrays && !slices.ContainsFunc(c.Args, func(arg parse.Node) bool { return t.callsArrayAgg(&arg) })
		case "to_jsonb": // it may give a scalar, from which nothing can be removed
			return !mentions.Words["-"] && !mentions.Words["#-"]
		}
		return neverFails(&c)
	}
	if !known && len(mentions.Casts) > 0 {
		columns = t.columnsBehind(v, mentions)
	}
	safeCast := func(cast parse.TypeCast) bool { return t.castNeverFails(cast, columns) }
	for word := range mentions.Words {
		if isSystemColumn(word) { // not an error, but equal rows do not make it equal
			return true
		}
	}
	return mentions.MayFail || !all(mentions.Calls, safeCall) || !all(mentions.Casts, safeCast)
}

func (t *translator) callsArrayAgg(n *parse.Node) bool {
	t.meter.Charge(16)
	return n.FuncCall != nil && n.FuncCall.Funcname.Last() == "array_agg" || slices.ContainsFunc(n.Operands(), t.callsArrayAgg)
}

// columnsInSight returns the columns that a name in a view can stand for, if those are all columns of tables.
func (t *translator) columnsInSight(v *relation, mentions parse.Mentions) (columns []*column, known bool) {
	for _, name := range mentions.Relations {
		r := t.findRelation(&name, v.created)
		if r == nil || r.view != nil || !mentions.Flat {
			return nil, false
		}
		t.meter.Charge(work.Steps(len(r.columns)))
		columns = append(columns, r.columns...)
	}
	return columns, mentions.Flat
}

// columnsBehind returns the columns that a name in a view can stand for, through its subqueries and the views that it reads.
// One that a select list computes has an opaque type. If columns get names in some other way, it returns none.
func (t *translator) columnsBehind(v *relation, mentions parse.Mentions) (columns []*column) {
	parts := v.created.Parts(t.meter)
	if parts.Renames || len(parts.Functions) > 0 {
		return nil
	}
	for _, name := range mentions.Relations {
		switch r := t.findRelation(&name, v.created); {
		case r == nil && !isForeign(&name):
		case r == nil, r.decl == nil:
			return nil
		default:
			t.meter.Charge(work.Steps(len(r.Row.Fields)))
			for _, f := range r.Row.Fields {
				columns = append(columns, &column{name: f.Name, typ: f.Type})
			}
		}
	}
	for _, s := range parts.Selects[parts.Outermost:] {
		if len(s.ValuesLists) > 0 {
			return nil
		}
		for i := range s.TargetList {
			switch target := &s.TargetList[i].ResTarget; {
			case target.Val.ColumnRef != nil && (target.Name == "" || target.Name == target.Val.ColumnRef.Fields.Last()):
			case isStar(&target.Val):
				return nil
			default:
				columns = append(columns, &column{name: targetName(target), typ: layout.Opaque("unknown")})
			}
		}
	}
	return columns
}

// isForeign reports whether a relation that the file does not define is one of the system's, and not a name from WITH.
func isForeign(name *parse.RangeVar) bool {
	return name.Schemaname != "" || strings.HasPrefix(name.Relname, "pg_")
}
