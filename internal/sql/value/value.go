package value

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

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

// CannotTell returns an error that wraps ErrCannotTell, and names what is not known.
func CannotTell(what string) error { return fmt.Errorf("%w %s", ErrCannotTell, what) }

// Bool is a boolean.
type Bool bool

// Int is a smallint, an integer or a bigint.
type Int int64

// Text is a text, a varchar, a name, or a char(n) with its padding.
type Text string

// Enum is a label of an enum.
type Enum string

// UUID is a uuid.
type UUID [16]byte

// Bytes is a bytea.
type Bytes string

// Literal is a value of any other type, of which only a valid spelling is known. PostgreSQL may print it otherwise.
type Literal string

// Array is an array of one dimension, whose first subscript is 1.
type Array struct {
	Items     []Value
	Unordered bool // the items may be in any order
}

// Record is a value of a composite type.
type Record []Value

func (b Bool) String() string {
	if b {
		return "t"
	}
	return "f"
}

func (t Text) String() string    { return string(t) }
func (e Enum) String() string    { return string(e) }
func (l Literal) String() string { return string(l) }
func (b Bytes) String() string   { return `\x` + hex.EncodeToString([]byte(b)) }
func (u UUID) String() string {
	return fmt.Sprintf("%x-%x-%x-%x-%x", u[:4], u[4:6], u[6:8], u[8:10], u[10:])
}

// Settled reports whether a value is the same in every order of its Unordered arrays, at any depth.
func Settled(v Value) bool {
	unsettled := func(item Value) bool { return !Settled(item) }
	switch v := v.(type) {
	case Array:
		return v.OrderKnown() && !slices.ContainsFunc(v.Items, unsettled)
	case Record:
		return !slices.ContainsFunc(v, unsettled)
	case JSONB:
		return v.OrderKnown() && !slices.ContainsFunc(v.Items, func(item JSONB) bool { return !Settled(item) })
	case JSONText:
		return !v.Unsettled
	}
	return true
}

// OrderKnown reports whether it is known which element is where: the array is ordered, or its elements are identical.
func (a Array) OrderKnown() bool { return !a.Unordered || allIdentical(a.Items) }

func allIdentical[V Value](items []V) bool {
	for i := 1; i < len(items); i++ {
		if !Identical(items[0], items[i]) {
			return false
		}
	}
	return true
}
