// Package value has SQL's values, and their input, output and comparison. It is trusted.
package value

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Value is an immutable value of some SQL type. NULL is the nil Value.
type Value interface {
	// String returns the value as PostgreSQL prints it, which is also valid input for its type.
	String() string
}

// Row has a value for each column of a relation or a query.
type Row []Value

// Database is the rows of the tables, and the values of the parameters. A table that it does not list is empty.
// A row of a partition or of a child table is listed under that table alone.
type Database struct {
	Tables map[*plan.Relation][]Row
	Params []Value
}

// ErrCannotTell is wrapped by the error for what is not known here, as opposed to what PostgreSQL would reject.
var ErrCannotTell = errors.New("cannot tell")
