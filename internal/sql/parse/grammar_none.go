//go:build !cgo

package parse

import "errors"

// Available reports whether this build has the SQL parser.
const Available = false

func parseToJSON(string) (tree string, before int, err error) {
	return "", 0, errors.New("this build cannot read SQL: it was made without cgo; install a C compiler and build with CGO_ENABLED=1")
}
