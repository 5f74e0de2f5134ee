package translate

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// translator is the state of one reading. Its methods stop by panicking with a fault.
type translator struct {
	depths nrc.Depths
	*Schema
	meter     *work.Meter
	statement *statement
	reads     []*relation // by the current view or query
	ordered   bool        // it has an aggregate with ORDER BY
	inDomain  bool        // a domain's CHECK is being tried on a constant, and may cast to that domain again
	slots     slot        // the last one given out
	depth     int         // of views that are being translated for other views

	visibleOnly, printed bool // see Schema.Rewriting
}

// statement is a statement with its setting.
type statement struct {
	*parse.Statement
	index int
	path  []string // the schemas that are searched
}

// fault is bad input or, if construct is set, good SQL that is outside the fragment.
type fault struct {
	error     *source.Error
	construct string
}

// placeSteps is charged for a message, whose excerpt scans a line that may be long.
const placeSteps work.Steps = 2048

// PostgreSQL's own limits on the columns of a table or a type, of a query or a row, and of a join. They also keep the loops over columns short.
const (
	maxStoredColumns = 1600
	maxColumns       = 1664
	maxJoinedColumns = 32767
)

func (t *translator) limitColumns(count, limit, at int) {
	if count > limit {
		t.failf(at, "this has more columns than PostgreSQL's limit of %d", limit)
	}
}

func (t *translator) failf(at int, format string, args ...any) {
	t.meter.Charge(placeSteps)
	panic(fault{error: t.statement.Errorf(at, format, args...)})
}

// refuse stops at a construct that is outside the fragment.
func (t *translator) refuse(at int, format string, args ...any) {
	t.meter.Charge(placeSteps)
	construct := fmt.Sprintf(format, args...)
	panic(fault{t.statement.Errorf(at, "%s is outside the supported fragment", construct), construct})
}

// attempt runs do for a statement, and returns its fault, if any.
func (t *translator) attempt(s *statement, do func()) (failed *fault) {
	outer := t.statement
	defer func() {
		t.statement = outer
		switch r := recover().(type) {
		case nil:
		case fault:
			failed = &r
		default:
			panic(r)
		}
	}()
	t.statement = s
	do()
	return nil
}

// tolerate is attempt for what may be left out. It warns of that, and passes on any other fault.
func (t *translator) tolerate(s *statement, what string, do func()) (ok bool) {
	f := t.attempt(s, do)
	if f != nil && f.construct == "" {
		panic(*f)
	}
	if f != nil {
		t.warn(f.error, what+" is left out: "+f.error.Message)
	}
	return f == nil
}

func (t *translator) warn(place *source.Error, message string) {
	t.meter.Charge(placeSteps)
	t.Warnings = append(t.Warnings, fmt.Sprintf("line %d, column %d: %s", place.Line, place.Column, message))
}

// run calls do, and returns its fault or the meter's error.
func (t *translator) run(do func()) error {
	var f *fault
	if err := work.Run(func() { f = t.attempt(t.statement, do) }); err != nil || f == nil {
		return err
	}
	return f.error
}
