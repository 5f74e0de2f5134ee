//go:build cgo

package parse

import (
	"errors"

	"github.com/pganalyze/pg_query_go/v6/parser"
)

// Available reports whether this build has the SQL parser.
const Available = true

// parseToJSON returns a statement's tree, or an error with the number of characters before the fault.
func parseToJSON(text string) (tree string, before int, err error) {
	tree, err = parser.ParseToJSON(text)
	if fault, ok := errors.AsType[*parser.Error](err); ok {
		before = max(fault.Cursorpos-1, 0)
	}
	return tree, before, err
}
