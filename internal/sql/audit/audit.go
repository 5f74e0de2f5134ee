package audit

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/settle"
	"github.com/nrcprove/nrcprove/internal/sql/sight"
)

// The budgets for one column. A schema has hundreds, so each proof gets only the first round of package settle.
const (
	mostConditions            = 12 // that are tried
	mostRanges                = 24 // in a view, once those that it reads are written out
	mostViews                 = 2  // for which databases are sought
	guessSteps     work.Steps = 2_000_000
	databaseSteps  work.Steps = 600_000 // for a row that meets a condition, or two databases that show an influence
)

// Status says how much of a column can be learned.
type Status uint8

// The statuses.
const (
	Unknown Status = iota
	Unused
	Influences
	PartlyExposed
	Exposed
)

// Finding is the status of a column, with its evidence.
type Finding struct {
	Status Status
	// Leak is set if the column is exposed, wholly or in part.
	Leak *Leak
	// Through names what depends on the column or is tied to it; for Unknown, it says what is in the way.
	Through string
	// Pair, if it is valid, differs in no other stored column. Its question's target is what Through names.
	Pair confirm.Pair
}

// Leak is a rewriting that gives a column.
type Leak struct {
	*certify.Certificate
	Hidden    string // the query on the table that it equals
	Condition string // that query's WHERE, or empty
	Role      catalog.RoleName
}

// Auditor examines the columns of one schema. It is safe for concurrent use.
type Auditor struct {
	sight *sight.Sight
	// catalog lacks what is learned indirectly, since no search here claims that something cannot be learned.
	catalog *catalog.Catalog
	links   *links
	shared  sync.Map // from a tableQuestion to its answer
}

// New finds what the visible relations depend on. Its error is the cause of the context's end.
func New(ctx context.Context, s *sight.Sight) (*Auditor, error) {
	a := &Auditor{sight: s, catalog: new(*s.Catalog)}
	a.catalog.Indirect = nil
	return a, work.Run(func() { a.links = trace(work.NewMeter(ctx, work.Unlimited), s.Catalog, s.Visible) })
}

// Columns lists those of every table, in the catalog's order.
func Columns(c *catalog.Catalog) (all []Column) {
	for _, r := range c.Relations {
		for i := range r.Columns {
			if r.Query == nil {
				all = append(all, Column{r, i})
			}
		}
	}
	return all
}

// Examine finds the status of a column. Its error is the cause of the context's end, or a fault in this program.
func (a *Auditor) Examine(ctx context.Context, c Column) (Finding, error) {
	why, matters := a.links.causes[c]
	if !matters {
		if doubt := a.links.doubtOn(c); doubt != "" {
			return Finding{Status: Unknown, Through: doubt}, nil
		}
		return Finding{Status: Unused}, nil
	}
	e := &examination{Auditor: a, ctx: ctx, column: c}
	finding := Finding{Status: Influences, Through: why}
	err := work.Run(func() {
		switch leak := e.leak(); {
		case leak == nil:
			e.showInfluence(&finding)
		case leak.Condition == "":
			finding = Finding{Status: Exposed, Leak: leak}
		default:
			finding = Finding{Status: PartlyExposed, Leak: leak}
		}
	})
	return finding, err
}

// examination is the work on one column. Its methods run under work.Run, and stop it when the context ends.
type examination struct {
	*Auditor
	ctx    context.Context
	column Column
}

func (e *examination) check(err error) {
	if err == nil {
		err = context.Cause(e.ctx)
	}
	if err != nil {
		work.Stop(err)
	}
}

// Key returns the positions of the columns that identify a table's rows: its primary key, or else the first
// unique columns that are never NULL. It is nil if there are none.
func Key(table *plan.Relation) (key []int) {
	for _, k := range table.Constraints {
		if k.Kind != plan.Unique || k.Doubtful || k.Condition != nil || key != nil && !k.Primary {
			continue
		}
		var columns []int
		for _, part := range k.Keys {
			if ref, ok := part.(*plan.ColumnRef); ok && isNeverNull(table, ref.Index) {
				columns = append(columns, ref.Index)
			}
		}
		if len(columns) == len(k.Keys) {
			key = columns
		}
	}
	return key
}

func isNeverNull(table *plan.Relation, column int) bool {
	return slices.ContainsFunc(table.Constraints, func(k *plan.Constraint) bool {
		return k.Kind == plan.NotNull && !k.Doubtful && k.Columns[0] == column
	})
}

// leak returns the widest leak that it can prove, or nil.
func (e *examination) leak() *Leak {
	for _, i := range Key(e.column.Table) {
		if _, matters := e.links.causes[Column{e.column.Table, i}]; !matters {
			return nil
		}
	}
	for _, actor := range e.sight.Actors {
		if leak := e.prove(actor, ""); leak != nil {
			return leak
		}
	}
	for _, actor := range e.sight.Actors {
		if leak := e.partialLeak(actor); leak != nil {
			return leak
		}
	}
	return nil
}

// partialLeak takes the first condition that can be proved, and widens it by each later one that adds rows.
func (e *examination) partialLeak(actor sight.Actor) (widest *Leak) {
	for _, condition := range e.conditions(actor) {
		if widest != nil && !e.canMeet("("+condition+") AND ("+widest.Condition+") IS NOT TRUE") {
			continue
		}
		leak := e.prove(actor, condition)
		switch {
		case leak == nil:
		case widest == nil && e.canMeet(condition):
			widest = leak
		case widest == nil:
		case !e.canMeet("(" + widest.Condition + ") AND (" + condition + ") IS NOT TRUE"):
			widest = leak
		default:
			if both := e.prove(actor, widest.Condition+" OR "+condition); both != nil {
				widest = both
			}
		}
	}
	return widest
}

// target returns the query for the key and the column, in the rows that meet a condition.
// It is nil if that is not valid.
func (e *examination) target(condition string) *catalog.Target {
	table, columns := e.column.Table, Key(e.column.Table)
	if !slices.Contains(columns, e.column.Index) {
		columns = append(columns, e.column.Index)
	}
	names := make([]string, len(columns))
	for i, at := range columns {
		names[i] = layout.Identifier(table.Columns[at].Name)
	}
	text := "SELECT " + strings.Join(names, ", ") + " FROM " + table.SQL
	if condition != "" {
		text += " WHERE " + condition
	}
	query, err := bind.Text(work.NewMeter(e.ctx, guessSteps), e.catalog.Scope, "query", text, nil)
	e.check(nil)
	if err != nil {
		return nil
	}
	return &catalog.Target{Name: "query", Text: text, Query: query}
}

// tableQuestion is one that all the columns of a table would ask alike.
type tableQuestion struct {
	table     *plan.Relation
	condition string
	aboutKey  bool // whether the role gets the key of those rows, and not whether there can be one
	role      catalog.RoleName
}

// once answers a question for the table's first key column, or its first column, unless that has been done.
func (e *examination) once(q tableQuestion, answer func(*examination) bool) bool {
	if known, ok := e.shared.Load(q); ok {
		return known.(bool)
	}
	result := answer(&examination{e.Auditor, e.ctx, Column{q.table, append(Key(q.table), 0)[0]}})
	e.shared.Store(q, result)
	return result
}

// prove looks for an exact rewriting of the target, or returns nil. It does not try if none is found for the key alone.
func (e *examination) prove(actor sight.Actor, condition string) *Leak {
	table := e.column.Table
	givesKey := func(e *examination) bool { return e.search(actor, condition) != nil }
	if Key(table) != nil && !e.once(tableQuestion{table, condition, true, actor.Role}, givesKey) {
		return nil
	}
	return e.search(actor, condition)
}

func (e *examination) search(actor sight.Actor, condition string) *Leak {
	target := e.target(condition)
	if target == nil {
		return nil
	}
	search := settle.New(e.ctx,
		&catalog.Question{Catalog: e.catalog, Visible: e.near(actor, target), Target: target, Exact: true})
	e.check(search.Guess(0))
	if !search.Exact() && condition == "" {
		e.check(search.Refute(0))
	}
	if !search.Exact() && condition == "" && !search.Pair.Valid() {
		e.check(search.Abstract(0))
	}
	if !search.Exact() {
		return nil
	}
	return &Leak{search.Certificate, target.Text, condition, e.sight.ActorFor(search.Certificate.Reads())}
}

// near returns the relations that read one of the target's tables, or one that a foreign key or inheritance joins to
// the column's. Leaving the others out can only hide a proof, never make one.
func (e *examination) near(actor sight.Actor, target *catalog.Target) []*plan.Relation {
	own := e.column.Table
	tables := slices.Concat(plan.DependenceOf(target.Query).Relations, own.Parents)
	for _, table := range e.catalog.Relations {
		for _, k := range table.Constraints {
			if k.Kind == plan.ForeignKey && (table == own || k.Target == own) {
				tables = append(tables, table, k.Target)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(actor.Visible), func(r *plan.Relation) bool {
		return !slices.ContainsFunc(tables, func(t *plan.Relation) bool {
			return e.links.reads[r].has[Column{t, rows}]
		})
	})
}

// readers returns those of some relations that depend on the column.
func (e *examination) readers(visible []*plan.Relation) []*plan.Relation {
	return slices.DeleteFunc(slices.Clone(visible), func(r *plan.Relation) bool {
		return !e.links.reads[r].has[e.column]
	})
}
