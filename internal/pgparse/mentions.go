package pgparse

import (
	"encoding/json"
	"slices"
	"strings"
)

// Mentions is what a statement may read, whatever constructs it uses.
type Mentions struct {
	Relations []RangeVar
	Functions []Name
	// Words has each column that is read, among other words, unless WholeRows is set.
	Words     []string
	WholeRows bool
	// MayFail says that something other than a function may raise an error or never end: a division, a pattern, a scalar subquery or recursion.
	MayFail bool
	Casts   []TypeCast
	// Flat says that there is no query within the statement's own, no function in FROM, no renamed column, and no array that is written out or cast to.
	Flat bool
}

// Mentions looks through the whole tree, the kinds of node that Node omits included.
func (s *Statement) Mentions() Mentions {
	m := Mentions{
		Relations: valuesOf[RangeVar](s.tree, `"RangeVar":`),
		Functions: valuesOf[Name](s.tree, `"funcname":`),
		Casts:     valuesOf[TypeCast](s.tree, `"TypeCast":`),
		Words:     valuesOf[string](s.tree, `"String":{"sval":`),
	}
	for _, key := range []string{`"A_Star":`, `"isNatural":`, `"colnames":`, `"RangeTableSample":`} {
		m.WholeRows = m.WholeRows || strings.Contains(s.tree, key)
	}
	m.Flat = strings.Count(s.tree, `"SelectStmt":`) == 1 && !slices.ContainsFunc([]string{`"RangeFunction":`, `"RangeTableFunc":`, `"colnames":`, `"A_ArrayExpr":`, `"arrayBounds":`},
		func(key string) bool { return strings.Contains(s.tree, key) })
	rows := append(valuesOf[string](s.tree, `"aliasname":`), valuesOf[string](s.tree, `"relname":`)...)
	for _, ref := range valuesOf[ColumnRef](s.tree, `"ColumnRef":`) {
		m.WholeRows = m.WholeRows || slices.Contains(rows, ref.Fields.Last())
	}
	m.MayFail = strings.Contains(s.tree, `"EXPR_SUBLINK"`) || strings.Contains(s.tree, `"recursive":true`) || slices.ContainsFunc([]string{"/", "%", "^", "~", "~*", "!~", "!~*"}, func(operator string) bool {
		return slices.Contains(m.Words, operator)
	})
	return m
}

// valuesOf decodes the values of a key. A key cannot occur inside a string, where quotes are escaped.
func valuesOf[T any](tree, key string) (values []T) {
	for {
		_, rest, found := strings.Cut(tree, key)
		if tree = rest; !found {
			return values
		}
		var value T
		if json.NewDecoder(strings.NewReader(rest)).Decode(&value) == nil {
			values = append(values, value)
		}
	}
}
