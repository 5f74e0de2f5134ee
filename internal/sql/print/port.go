package print

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/bag"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// port is what a printer needs to write for another engine.
type port struct {
	*dialect.Dialect
	err       error // the first thing that has no counterpart
	names     int   // counts the aliases and variables
	written   int   // counts the expressions
	relations []string
	computed  map[*plan.Range][]plan.Node // what each column of a Grouping or a Windows computes
	scales    map[plan.Node]int
	elements  map[*plan.Range]string // the variable of each ANY or ALL over an array that is being written
	filters   map[plan.Expr]bool     // the conjuncts of WHERE and HAVING, less a NOT
}

func newPort(d *dialect.Dialect) *port {
	return &port{
		Dialect: d, computed: map[*plan.Range][]plan.Node{}, scales: map[plan.Node]int{},
		elements: map[*plan.Range]string{}, filters: map[plan.Expr]bool{},
	}
}

// Port writes a query for another engine, with no semicolon. The error is a *dialect.Lack.
func Port(d *dialect.Dialect, q *plan.Query) (string, error) {
	p := Printer{}.start(q)
	p.port = newPort(d)
	p.port.examine(q)
	if p.port.err != nil {
		return "", p.port.err
	}
	text := finish(p.query(q, outputsOf(q), outputNames(q)).text(lineWidth))
	if p.port.err != nil {
		return "", p.port.err
	}
	return text, nil
}

func (t *port) must(err error) {
	if t.err == nil {
		t.err = err
	}
}

// lack notes that something has no counterpart, and returns a piece that will not be used.
func (t *port) lack(what string) piece {
	t.must(t.Lacks(what))
	return operation(primary, "NULL")
}

// fresh returns a name that nothing else in the query has, in any letter case.
func (t *port) fresh(prefix string) string {
	for {
		t.names++
		name := prefix + strconv.Itoa(t.names)
		if !slices.ContainsFunc(t.relations, func(relation string) bool { return strings.EqualFold(relation, name) }) {
			return name
		}
	}
}

func isInDefaultSchema(r *plan.Relation) bool { return r.Schema == "" || r.Schema == "public" }

// examine looks for clauses and sources that the engine lacks, or runs with another meaning.
func (t *port) examine(root *plan.Query) {
	var spelled []string
	plan.Inspect(root, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Query:
			t.examineQuery(n)
		case *plan.Relation:
			t.relations, spelled = append(t.relations, n.Name), append(spelled, n.Schema+"."+n.Name)
		case *plan.Recursion:
			t.lack("WITH RECURSIVE")
		case *plan.Unread:
			t.lack(n.What)
		case *plan.Aggregate:
			t.examineOrder(n.Order)
		case *plan.WindowCall:
			t.examineWindow(n)
		case *plan.Subquery:
			if n.Kind == plan.Collect && bag.InheritsOrder(n.Query) {
				t.lack(inheritedOrder)
			}
		case *plan.Join:
			t.examinePlace("ON", n.On)
		}
		return t.err == nil
	})
	t.must(t.CheckNames(spelled...))
}

func (t *port) examineQuery(q *plan.Query) {
	switch {
	case len(q.Outputs) == 0:
		t.lack("a SELECT with no columns")
	case q.DistinctOn != nil && !t.DistinctOn:
		t.lack("DISTINCT ON")
	case q.WithTies:
		t.lack("WITH TIES")
	case !isCount(q.Limit) || !isCount(q.Offset):
		t.lack("a LIMIT or an OFFSET that is not a constant")
	case len(q.Expansions) > 0:
		t.lack("a set-returning function in a select list")
	}
	t.examineOrder(q.Order)
	t.examineArrival(q)
	t.noteFilters(q.Where)
	t.noteFilters(q.Having)
	if g := q.Grouping; g != nil {
		switch {
		case g.Masks != nil:
			t.lack("GROUPING")
		case g.Sets != nil && !t.GroupingSets:
			t.lack("grouping by several sets")
		case len(g.Keys) == 0 && len(g.Aggregates) == 0:
			t.lack("a group with no key and no aggregate")
		}
		for _, key := range g.Keys {
			t.examinePlace("GROUP BY", key)
		}
	}
	for _, key := range q.Order {
		if position(q, key.Value) < 0 {
			t.examinePlace("ORDER BY", key.Value)
		}
	}
	t.noteComputed(q)
	if !t.Decorrelates && len(plan.FreeRanges(q)) > 0 && !isPlainlyCorrelated(q) {
		t.lack("a subquery that reads an outer row other than in its own WHERE, or does so under a LIMIT or a window,")
	}
}

// noteComputed records what the columns of a query's Grouping and Windows compute.
func (t *port) noteComputed(q *plan.Query) {
	if g := q.Grouping; g != nil {
		t.computed[g.Range] = slices.Concat(
			lists.Map(g.Keys, func(e plan.Expr) plan.Node { return e }),
			lists.Map(g.Aggregates, func(a *plan.Aggregate) plan.Node { return a }))
	}
	if w := q.Windows; w != nil {
		t.computed[w.Range] = lists.Map(w.Calls, func(c *plan.WindowCall) plan.Node { return &c.Aggregate })
	}
}

func (t *port) noteFilters(e plan.Expr) {
	switch l, isLogic := e.(*plan.Logic); {
	case isLogic && l.Op == plan.And:
		for _, arg := range l.Args {
			t.noteFilters(arg)
		}
	case isLogic && l.Op == plan.Not:
		t.filters[l.Args[0]] = true
	default:
		t.filters[e] = true
	}
}

// isCount reports whether an expression is absent, or a constant that is not negative.
func isCount(e plan.Expr) bool {
	_, isNatural := natural(e)
	return e == nil || isNatural
}

// natural returns the value of a constant that is a small integer, and not negative.
func natural(e plan.Expr) (uint64, bool) {
	c, isConst := withoutImplicitCasts(e).(*plan.Const)
	if !isConst || c.Null || classOf(c.Result) != "int" {
		return 0, false
	}
	n, err := strconv.ParseUint(c.Text, 10, 31)
	return n, err == nil
}

func (t *port) examineOrder(keys []plan.SortKey) {
	for _, key := range keys {
		if key.Using != nil {
			t.lack("ORDER BY with USING")
		}
		t.needOrder(key.Value)
	}
}

// needOrder notes a lack unless the engine sorts an expression's values as PostgreSQL does.
func (t *port) needOrder(e plan.Expr) {
	if class := wordsFor(e, e.Type().Plain().Collation); t.Calls[fmt.Sprintf("<(%s,%[1]s)", class.ofType)] == "" {
		t.lack(fmt.Sprintf("the order of %s%s", e.Type().String(), class.hint))
	}
}

// examineArrival looks for a part of a query that names no order, and in PostgreSQL sees that of a sorted source.
// An engine may drop or shuffle that order, and has a view as a table with none.
func (t *port) examineArrival(q *plan.Query) {
	unsorted := *q
	unsorted.Order = nil
	cuts := q.Order == nil && (q.Limit != nil || q.Offset != nil || q.DistinctOn != nil)
	collects := q.Grouping != nil && slices.ContainsFunc(q.Grouping.Aggregates, func(a *plan.Aggregate) bool {
		return a.Func.Is("array_agg") && a.Order == nil && !a.Distinct
	})
	if (cuts || collects) && bag.InheritsOrder(&unsorted) {
		t.lack(inheritedOrder)
	}
}

const inheritedOrder = "a LIMIT, DISTINCT ON or array that relies on the order of a subquery or a view"

func (t *port) examineWindow(w *plan.WindowCall) {
	t.examineOrder(w.Sort)
	f := w.Frame
	hasOffset := f.Start.Offset != nil || f.End.Offset != nil
	isDefault := f == plan.Frame{End: plan.Bound{Kind: plan.CurrentRow}}
	switch {
	case w.Filter != nil || w.Distinct:
		t.lack("FILTER or DISTINCT in a window")
	case f.Unit == plan.ByGroups || f.Exclude != plan.ExcludeNothing || hasOffset && f.Unit != plan.ByRows ||
		!isCount(f.Start.Offset) || !isCount(f.End.Offset) || !isDefault && w.Func.Kind == plan.Windowing:
		t.lack("this window frame")
	case len(w.Sort) == 0 && (w.Func.Kind == plan.Windowing || !isDefault):
		t.lack(fmt.Sprintf("%s over this window with no ORDER BY", w.Func.Name))
	}
}

// examinePlace looks for a subquery in a clause where not every engine takes one.
func (t *port) examinePlace(clause string, e plan.Expr) {
	if e != nil && !t.Decorrelates && len(subqueriesIn(e)) > 0 {
		t.lack("a subquery in " + clause)
	}
}

func subqueriesIn(e plan.Expr) (found []*plan.Query) {
	plan.Inspect(e, func(n plan.Node) bool {
		q, isQuery := n.(*plan.Query)
		if isQuery {
			found = append(found, q)
		}
		return !isQuery
	})
	return found
}

// isPlainlyCorrelated reports whether a subquery reads outer rows only in its own WHERE, so that it is a join.
func isPlainlyCorrelated(q *plan.Query) bool {
	rest, outer := *q, plan.FreeRanges(q)
	rest.Where = nil
	readsOuter := func(inner *plan.Query) bool {
		return slices.ContainsFunc(plan.FreeRanges(inner), func(r *plan.Range) bool {
			return slices.Contains(outer, r)
		})
	}
	isGrouped := func(r *plan.Range) bool { return r.Source == nil }
	return !readsOuter(&rest) && !slices.ContainsFunc(subqueriesIn(q.Where), readsOuter) &&
		!slices.ContainsFunc(outer, isGrouped) && q.Limit == nil && q.Offset == nil && q.Windows == nil
}
