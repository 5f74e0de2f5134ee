// Package repair suggests small changes to a schema after which a query that is not determined has a rewriting.
// Each suggestion is proved: it comes with a rewriting that is certified in the changed schema.
package repair

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/certify"
	"github.com/nrcprove/nrcprove/internal/sql/equal"
	"github.com/nrcprove/nrcprove/internal/sql/match"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/print"
)

// Kind is a sort of repair. They are listed from the one that reveals the least.
type Kind uint8

// The kinds of repair.
const (
	DeclareNotNull Kind = iota
	DeclareKey
	AddColumns
	AllowTables
)

// Repair is one change.
type Repair struct {
	Kind      Kind
	Relations []*plan.Relation // the table with the constraint, the view, or the tables to allow
	Columns   []string         // of the constraint, or those to add, as the view's query would write them
	Grouped   bool             // the view must group by the added columns too
	Rewriting string
}

// The bounds on the search for repairs.
const (
	attemptSteps    work.Steps = 1_500_000 // to guess and prove a rewriting in one changed schema
	obligationSteps work.Steps = 100_000
	maxGuesses                 = 2 // for one changed schema
	maxViews                   = 4 // to which columns are added
	maxMinimised               = 8 // parts of a repair, above which none is taken back
)

// finder is the search for the repairs of one question.
type finder struct {
	meter    *work.Meter
	question *catalog.Question
	tables   []*plan.Relation // that the target reads
}

// Suggest returns the smallest repair of each kind that it can prove, smallest first.
// If the meter stops, it returns those that it has.
func Suggest(meter *work.Meter, q *catalog.Question) (repairs []Repair) {
	f := &finder{meter: meter, question: q, tables: tablesOf(q.Target.Query)}
	for _, find := range []func() []Repair{f.allowTables, f.addColumns, f.declareKeys, f.declareNotNull} {
		if found := find(); len(found) > 0 {
			repairs = append(repairs, slices.MinFunc(found, smaller))
		}
	}
	slices.SortFunc(repairs, smaller)
	return repairs
}

func smaller(a, b Repair) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(len(a.Columns), len(b.Columns)))
}

func tablesOf(q *plan.Query) []*plan.Relation {
	return slices.DeleteFunc(plan.DependenceOf(q).Relations, func(r *plan.Relation) bool { return r.Query != nil })
}

// rewriting returns the text of a certified rewriting of a question, or "".
func (f *finder) rewriting(q *catalog.Question) string {
	if f.meter.Spend(1) != nil {
		return ""
	}
	meter := work.NewMeter(f.meter.Context(), attemptSteps)
	defer func() { _ = f.meter.Spend(meter.Spent()) }() // the next attempt meets the error
	tried := 0
	for candidate := range match.Candidates(meter, q) {
		text := print.Printer{Scope: q.Catalog.Scope}.Query(candidate)
		read, err := certify.Read(meter, q, "rewriting", text)
		if err == nil {
			_, err = read.Best(meter, equal.Search(obligationSteps))
		}
		if err == nil {
			return text
		}
		tried++
		if tried == maxGuesses {
			break
		}
	}
	return ""
}

// fewest returns parts from which none can be taken without losing the rewriting, and that rewriting; or nothing, if
// all the parts give none.
func fewest[T any](parts []T, rewriting func([]T) string) ([]T, string) {
	if len(parts) == 0 {
		return nil, ""
	}
	best := rewriting(parts)
	if best == "" {
		return nil, ""
	}
	for i := len(parts) - 1; i >= 0 && len(parts) > 1 && len(parts) <= maxMinimised; i-- {
		fewer := slices.Delete(slices.Clone(parts), i, i+1)
		if text := rewriting(fewer); text != "" {
			parts, best = fewer, text
		}
	}
	return parts, best
}

func (f *finder) allowTables() []Repair {
	q := f.question
	hidden := slices.DeleteFunc(slices.Clone(f.tables), func(r *plan.Relation) bool {
		return slices.Contains(q.Visible, r) || !slices.Contains(q.Catalog.Relations, r)
	})
	tables, text := fewest(hidden, func(tables []*plan.Relation) string {
		wider := *q
		wider.Visible = slices.Concat(tables, q.Visible)
		return f.rewriting(&wider)
	})
	if text == "" {
		return nil
	}
	return []Repair{{Kind: AllowTables, Relations: tables, Rewriting: text}}
}
