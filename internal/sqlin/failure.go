package sqlin

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/pgparse"
	"github.com/nrcprove/nrcprove/internal/sqltype"
)

// mayFail reports whether a view that is left out could raise an error on a counterexample.
func (t *translator) mayFail(v *relation, mentions pgparse.Mentions) bool {
	columns, known := t.columnsInSight(v, mentions)
	hasArrays := !known || slices.ContainsFunc(columns, func(c *column) bool {
		return (mentions.WholeRows || slices.Contains(mentions.Words, c.name)) &&
			c.typ.Any(func(u *sqltype.Type) bool { return u.Kind == sqltype.Array || strings.HasSuffix(u.Name, "[]") })
	})
	safeCall := func(f pgparse.Name) bool { // array_agg fails on an array that is empty or NULL
		return neverFails(f.Builtin()) || f.Builtin() == "array_agg" && !hasArrays
	}
	safeCast := func(cast pgparse.TypeCast) bool { return castNeverFails(cast, columns) }
	return mentions.MayFail || !all(mentions.Functions, safeCall) || !all(mentions.Casts, safeCast)
}

// columnsInSight returns the columns that a name in a view can stand for, if those are all columns of tables.
func (t *translator) columnsInSight(v *relation, mentions pgparse.Mentions) (columns []*column, known bool) {
	for _, name := range mentions.Relations {
		r := t.findRelation(&name, v.created)
		if r == nil || r.view != nil || !mentions.Flat {
			return nil, false
		}
		columns = append(columns, r.columns...)
	}
	return columns, mentions.Flat
}

// castNeverFails accepts casts of literals, to text, and those by which pg_dump shows arithmetic on columns of mixed types.
func castNeverFails(cast pgparse.TypeCast, columns []*column) bool {
	to := cast.TypeName.Names.Builtin()
	if cast.Arg.Const != nil || to == "text" || to == "varchar" {
		return true
	}
	if cast.Arg.ColumnRef == nil || len(cast.TypeName.Typmods) > 0 {
		return false
	}
	meant := slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.name != cast.Arg.ColumnRef.Fields.Last() })
	return len(meant) > 0 && all(meant, func(c *column) bool {
		switch c.typ.Family {
		case sqltype.Number:
			return to == "numeric" || to == "float8"
		case "date", "timestamp", "timestamptz":
			return to == "date" || to == "timestamp" || to == "timestamptz"
		}
		return false
	})
}

// neverFails reports whether one of PostgreSQL's functions is known to raise no error on the values of a counterexample.
func neverFails(function string) bool {
	return slices.Contains(strings.Fields(`count sum avg min max bool_and bool_or every string_agg jsonb_agg json_agg row_number rank dense_rank
		lag lead first_value last_value lower upper initcap length char_length btrim ltrim rtrim concat concat_ws replace left right md5
		abs round ceil floor now age date_trunc date_part extract cardinality array_length array_remove array_to_string unnest
		to_char to_jsonb to_json`), function)
}
