package parse

import (
	"iter"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Mentions is what a statement may read, whatever constructs it uses.
type Mentions struct {
	Relations []RangeVar
	Calls     []FuncCall
	// Words has each column that is read, among other words, unless WholeRows is set.
	Words     map[string]bool
	WholeRows bool
	// MayFail says that something other than a function may raise an error, never end, or give another result each time:
	// a division, a pattern, a computed LIMIT, a scalar subquery, recursion, a sample, XML, SQL/JSON, or an array that may be made of arrays.
	MayFail bool
	Casts   []TypeCast
	// Unplannable says that a join is not [Join.Plannable].
	Unplannable bool
	// Flat says that there is no query within the statement's own, no function in FROM, no renamed column, and no array that is written out or cast to.
	Flat bool
}

// Mentions looks through the whole tree, the kinds of node that Node omits included. It must run under work.Run.
func (s *Statement) Mentions(meter *work.Meter) Mentions {
	d := newDecoder(meter)
	count := func(key string) int {
		meter.Charge(work.Steps(len(s.tree) / 64))
		return strings.Count(s.tree, key)
	}
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return count(key) > 0 })
	}
	m := Mentions{
		Relations: valuesOf[RangeVar](d, s.tree, `"RangeVar":`),
		Calls:     valuesOf[FuncCall](d, s.tree, `"FuncCall":`),
		Casts:     valuesOf[TypeCast](d, s.tree, `"TypeCast":`),
		Words:     setOf(valuesOf[string](d, s.tree, `"String":{"sval":`)),
		WholeRows: has(`"A_Star":`, `"isNatural":`, `"colnames":`, `"RangeTableSample":`),
		Flat:      count(`"SelectStmt":`) == 1 && !has(`"RangeFunction":`, `"RangeTableFunc":`, `"colnames":`, `"A_ArrayExpr":`, `"arrayBounds":`),
	}
	rows := setOf(append(valuesOf[string](d, s.tree, `"aliasname":`), valuesOf[string](d, s.tree, `"relname":`)...))
	for _, ref := range valuesOf[ColumnRef](d, s.tree, `"ColumnRef":`) {
		m.WholeRows = m.WholeRows || rows[ref.Fields.Last()] || len(ref.Fields) > 1 && takesRow(ref.Fields.Last())
	}
	m.MayFail = has(`"EXPR_SUBLINK"`, `"ARRAY_SUBLINK"`, `"recursive":true`, `"RangeTableSample":`, `"RangeTableFunc":`, `{"Xml`, `{"Json`, `"sval":"{{`) ||
		slices.ContainsFunc([]string{"/", "%", "^", "|/", "~", "~*", "!~", "!~*"}, func(operator string) bool { return m.Words[operator] })
	for _, array := range valuesOf[Array](d, s.tree, `"A_ArrayExpr":`) {
		m.MayFail = m.MayFail || len(array.Elements) > 1 && slices.ContainsFunc(array.Elements, func(e Node) bool { return !e.IsLiteral() })
	}
	if has(`~~`) {
		for e := range s.Operators(meter) {
			m.MayFail = m.MayFail || e.MayEndInEscape()
		}
	}
	for _, limit := range append(valuesOf[Node](d, s.tree, `"limitCount":`), valuesOf[Node](d, s.tree, `"limitOffset":`)...) {
		m.MayFail = m.MayFail || !limit.IsLiteral()
	}
	if has(`"JOIN_FULL"`) {
		m.Unplannable = slices.ContainsFunc(valuesOf[*Join](d, s.tree, `"JoinExpr":`), func(j *Join) bool { return !j.Plannable() })
	}
	return m
}

// takesRow reports whether one of PostgreSQL's functions shows the columns of a row. It can be called as in "t.to_jsonb".
func takesRow(function string) bool {
	return slices.Contains(strings.Fields(`array_agg concat hash_record json_agg jsonb_agg json_build_array jsonb_build_array pg_column_size
		quote_literal quote_nullable record_out record_send row_to_json to_json to_jsonb`), function)
}

func setOf(words []string) map[string]bool {
	set := map[string]bool{}
	for _, word := range words {
		set[word] = true
	}
	return set
}

func valuesOf[T any](d *decoder, tree, key string) []T {
	return slices.Collect(eachValueOf[T](d, tree, key))
}

// eachValueOf decodes the values of a key. A key cannot occur inside a string, where quotes are escaped.
func eachValueOf[T any](d *decoder, tree, key string) iter.Seq[T] {
	return func(yield func(T) bool) {
		for rest := tree; ; {
			passed, after, found := strings.Cut(rest, key)
			if d.meter.Charge(work.Steps(len(passed) / 64)); !found || !yield(decode[T](d, after)) {
				return
			}
			rest = after
		}
	}
}
