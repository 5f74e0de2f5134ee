package write

import (
	"errors"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// Task is a term to write.
type Task struct {
	Term      *nrc.Expr
	Relations []layout.Relation // what it may read
	Result    layout.Relation   // only Row and Bare matter
	// Untyped says that the term is not from SQL, so that each constant is text.
	Untyped bool
	// Proves reports whether a formula is known to hold on every legal instance. It makes for plainer SQL.
	Proves func(*nrc.Expr) bool
}

// Query is a written term.
type Query struct {
	// Grouped says that GROUP BY gives each row once.
	Grouped bool

	arms []selection
	row  *layout.Type
}

// ErrTooLarge says that a query would be longer than anyone could use.
var ErrTooLarge = errors.New("the SQL would be too large")

// maxSteps bounds the work on one query. A term can share its parts, and its text cannot.
const maxSteps work.Steps = 20_000_000

type (
	term   = algebra.Term
	binder = algebra.Binder
)

// writer writes one query. Its methods must run under work.Run.
type writer struct {
	*algebra.Store
	Task
	relations map[*term]layout.Relation
	null      *term

	scope   []binder
	bound   map[*term]operand
	full    []*term // known here not to be null
	aliases map[string]bool
	joins   *[]string // of the SELECT whose list is being written, if it may have more
	lone    bool      // there is one table, which needs no alias
	domains int       // counts the uses of columns that are of a domain, or are arrays of one
	narrows int       // counts the casts written that fail on some values of their column
}

// Write writes a term as one SELECT. The error is ErrTooLarge, or the cause of the context's end.
func Write(meter *work.Meter, task Task) (*Query, error) {
	meter.SetLimit(maxSteps)
	w := &writer{
		Store: algebra.NewStore(meter), Task: task, relations: map[*term]layout.Relation{}, bound: map[*term]operand{},
	}
	q := &Query{row: task.Result.Row}
	err := work.Run(func() {
		for _, r := range task.Relations {
			w.relations[w.Global(r.Var)] = r
		}
		w.null = w.Const(nrc.Atom{})
		whole := w.Import(task.Term, nil)
		if !whole.IsSet() {
			whole = w.Singleton(whole)
		}
		blocks := w.blocks(whole)
		if len(blocks) == 0 {
			blocks = []block{{tests: []*term{w.False}, head: w.Default(whole.Type.Elem)}}
		}
		if joined, ok := w.outerJoined(whole, blocks); ok {
			q.arms = []selection{w.arm(w.withoutLookups(joined), true)}
			return
		}
		for i, b := range blocks {
			if grouped, ok := w.grouped(b); ok {
				b, q.Grouped = grouped, len(blocks) == 1 && grouped.showsKeys()
			} else {
				b = w.withoutLookups(w.semijoined(b))
			}
			q.arms = append(q.arms, w.arm(b, i == 0))
		}
	})
	if errors.Is(err, work.ErrSpent) {
		err = ErrTooLarge
	}
	return q, err
}

// arm writes an outermost SELECT. Only the first names its columns.
func (w *writer) arm(b block, named bool) selection {
	b.uncorrelated = true
	write := func(lone bool) selection {
		w.aliases, w.lone = map[string]bool{}, lone
		return w.selection(b, func(head *term) (list []string) {
			for _, f := range w.Result.Row.Fields {
				value, name := head, layout.Identifier(f.Name)
				if !w.Result.Bare {
					value = w.field(head, f)
				}
				sql := w.value(w.asColumn(value, b), f.Type)
				if named && sql != name && (!strings.HasSuffix(sql, "."+name) || strings.Contains(sql, "::")) {
					sql += " AS " + name
				}
				list = append(list, sql)
			}
			return list
		})
	}
	s := write(false)
	if len(w.aliases) == 1 && len(b.binders) == 1 && b.binders[0].Source.Global {
		return write(true)
	}
	return s
}

// asColumn prefers a column to a constant that it equals: 1.50 then stays 1.50.
func (w *writer) asColumn(value *term, b block) *term {
	for _, f := range b.tests {
		if column := f.OtherSide(value); value.Kind == algebra.Const &&
			value != w.null && column != nil && column.Root() != nil && b.keys == nil {
			return column
		}
	}
	return value
}

// CanBeDistinct reports whether SQL can drop the query's duplicates.
func (q *Query) CanBeDistinct() bool { return q.row.Deduplicable() }

// SQL returns the text. A union has no duplicates in any case, if it can be distinct.
func (q *Query) SQL(distinct bool) string {
	return union(q.arms, distinct && q.CanBeDistinct(), q.CanBeDistinct(), "\n")
}

// selection is one SELECT.
type selection struct{ list, clauses []string }

func union(arms []selection, distinct, deduplicable bool, space string) string {
	texts := make([]string, len(arms))
	for i, s := range arms {
		start, clauses := "SELECT", s.clauses
		if len(arms) == 1 && distinct && len(s.clauses) > 0 {
			if len(s.list) > 0 {
				start += " DISTINCT"
			} else {
				clauses = append(slices.Clip(clauses), "LIMIT 1")
			}
		}
		texts[i] = strings.Join(append([]string{strings.TrimSpace(start + " " + list(s.list, ",", "  "))},
			clauses...), space)
	}
	if deduplicable {
		return strings.Join(texts, space+"UNION"+space)
	}
	return strings.Join(texts, space+"UNION ALL"+space)
}

// lineWidth is how long a part may be and still stay on one line.
const lineWidth = 76

func fits(text string) bool { return len(text) <= lineWidth && !strings.Contains(text, "\n") }

// list joins parts on one line, or else gives each its own. A newline is never inside a literal or a name.
func list(parts []string, separator, indent string) string {
	word := separator != ","
	if word {
		separator = " " + separator
	}
	if line := strings.Join(parts, separator+" "); fits(line) || len(parts) == 1 {
		return line
	}
	if word {
		return strings.ReplaceAll(strings.Join(parts, "\n"+separator[1:]+" "), "\n", "\n"+indent)
	}
	return strings.ReplaceAll(strings.Join(parts, ",\n"), "\n", "\n"+indent)
}

// subquery puts a query in brackets.
func (w *writer) subquery(arms []selection, distinct, deduplicable bool) string {
	text := union(arms, distinct, deduplicable, " ")
	w.Meter.Charge(work.Steps(len(text)))
	if fits(text) {
		return "(" + text + ")"
	}
	return "(\n  " + strings.ReplaceAll(union(arms, distinct, deduplicable, "\n"), "\n", "\n  ") + ")"
}
