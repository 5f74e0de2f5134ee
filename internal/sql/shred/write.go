package shred

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/write"
)

// Task is a term to write. Each of its free variables is a table.
type Task struct {
	Dialect *dialect.Dialect
	Term    *nrc.Expr
	Result  *nrc.Var   // its type gives the order of the columns and fields
	Tables  []*nrc.Var // all that the query could name
	// Proves, if not nil, reports whether a formula is known to hold on every legal instance.
	// It saves joins and DISTINCTs.
	Proves func(*nrc.Expr) bool
}

const (
	// maxSteps bounds the work on one query. A term can share its parts, and its text cannot.
	maxSteps work.Steps = 20_000_000
	// lineWidth is how long a list may be and still stay on one line.
	lineWidth = 84
)

type (
	term   = algebra.Term
	binder = algebra.Binder
)

// writer writes one query. Its methods must run under work.Run.
type writer struct {
	*algebra.Store
	Task
	// the record types met so far. Of two that are equal, the first fixes the order of the fields.
	orders  []*nrc.Type
	tables  map[*term]table   // the sets that the WITH clause holds
	settled map[*term]bool    // the columns whose sets are in canonical form already
	defined map[string]string // the name of each query of the WITH clause
	with    []string
	names   int // counts the aliases and variables of the query that is being written
}

// table is where the elements of a set are, as rows.
type table struct {
	sql     string
	columns []column
	stored  bool // it is the user's, so its structs have their fields in the declared order
	keys    int  // if not 0, it is no part of the term, and its first fields tell its rows apart
}

// Write writes a term as one SELECT. The error is a *dialect.Lack, write.ErrTooLarge, or the cause
// of the context's end.
func Write(meter *work.Meter, task Task) (sql string, err error) {
	if err := checkNames(task); err != nil {
		return "", err
	}
	meter.SetLimit(maxSteps)
	w := &writer{
		Store: algebra.NewStore(meter), Task: task,
		tables: map[*term]table{}, settled: map[*term]bool{}, defined: map[string]string{},
	}
	err = work.Run(func() { sql = w.query() })
	if errors.Is(err, work.ErrSpent) {
		err = write.ErrTooLarge
	}
	return sql, err
}

func (w *writer) query() string {
	w.isReordered(w.Result.Type) // so that the result's orders are met first
	set := w.Import(w.Term, nil)
	if !set.IsSet() {
		set = w.Singleton(set)
	}
	sql := w.union(set, columnsOf(w.Result.Type), true)
	if len(w.with) == 0 {
		return sql
	}
	return "WITH " + strings.Join(w.with, ", ") + "\n" + sql
}

// union writes a set that has no local variable, with a row for each element.
func (w *writer) union(set *term, columns []column, isResult bool) string {
	arms := set.Arms()
	if len(arms) == 0 {
		arms = []*term{set}
	}
	var texts []string
	for _, arm := range arms {
		b, head := block{tests: []*term{w.False}}, w.Default(set.Type.Elem)
		if !arm.IsEmpty() {
			b, head = w.open(arm)
		}
		var values []*term
		var names []string
		for _, c := range columns {
			value := head
			if c.field != whole {
				value = w.Field(head, c.field)
			}
			values, names = append(values, value), append(names, w.Dialect.Name(c.name))
		}
		r := w.rows(b, nil, values, len(arms) > 1)
		for i, c := range columns {
			if isResult && w.isReordered(c.typ) {
				r.list[i] = w.rebuilt(r.list[i], c.typ, rebuilding{asDeclared: true})
			}
		}
		texts = append(texts, r.text(r.repeats && len(arms) == 1, names))
	}
	return strings.Join(texts, "\nUNION\n")
}

// tableOf returns the table that holds a set, if the set has no local variable and is not stored in a row.
func (w *writer) tableOf(set *term) (table, bool) {
	t, found := w.tables[set]
	switch {
	case found:
		return t, true
	case set.Global:
		return table{sql: w.Dialect.Name(set.Name.Name), columns: columnsOf(set.Name.Type), stored: true}, true
	case !isTable(set):
		return t, false
	}
	t.columns = columnsOf(set.Type)
	t.sql = w.define(func() string { return w.union(set, t.columns, false) })
	w.tables[set] = t
	return t, true
}

func isTable(set *term) bool { return set.Global || set.Kind == algebra.Union && len(locals(set)) == 0 }

// define adds a query to the WITH clause, unless that has it, and returns its name.
func (w *writer) define(query func() string) string {
	outer := w.names
	w.names = 0
	text := query()
	w.names = outer
	w.Meter.Charge(work.Steps(len(text)))
	if w.defined[text] == "" {
		name := "part" + strconv.Itoa(len(w.with)+1)
		for slices.ContainsFunc(w.Tables, func(v *nrc.Var) bool { return strings.EqualFold(v.Name, name) }) {
			name += "_"
		}
		w.defined[text], w.with = name, append(w.with, name+" AS "+bracketed(text))
	}
	return w.defined[text]
}

// fresh returns a name that the query which is being written does not have yet.
func (w *writer) fresh(prefix string) string {
	w.names++
	return prefix + strconv.Itoa(w.names)
}

// bracketed puts a query in brackets. A newline is never inside a literal or a name.
func bracketed(query string) string {
	return "(\n  " + strings.ReplaceAll(query, "\n", "\n  ") + "\n)"
}

// listed joins parts on one line, or else gives each its own.
func listed(parts []string, separator string) string {
	if line := strings.Join(parts, separator+" "); len(line) <= lineWidth {
		return line
	}
	return strings.Join(parts, separator+"\n  ")
}
