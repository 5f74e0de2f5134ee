package confirm

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// sight is what some queries can see beyond sets.
type sight struct {
	counts   bool // how often a row occurs
	collects bool // they put rows into an array, as often as they occur
	inspects bool // the length of an array, or the order of its elements
}

// seesDuplicates reports whether a question is about more than sets, so that views which agree only as sets do not
// answer it. If arraysDiffer is set, they agree only with their arrays as sets too.
func seesDuplicates(q *catalog.Question, arraysDiffer bool) bool {
	var s sight
	plan.Inspect(q.Target.Query, s.note)
	for _, view := range viewsBearingOn(q) {
		plan.Inspect(view.Query, s.note)
	}
	return s.counts || s.inspects && (s.collects || arraysDiffer)
}

// viewsBearingOn returns the views that the target reads, and the visible ones that are linked to its tables
// by other views or by foreign keys, with all the views that those read.
func viewsBearingOn(q *catalog.Question) (views []*plan.Relation) {
	var links [][]*plan.Relation
	for _, r := range q.Observed() {
		links = append(links, plan.DependenceOf(r).Relations)
	}
	for _, r := range q.Catalog.Relations {
		for _, k := range r.Constraints {
			if k.Kind == plan.ForeignKey && k.Target != nil {
				links = append(links, []*plan.Relation{r, k.Target})
			}
		}
	}
	linksOf := map[*plan.Relation][]int{}
	for i, link := range links {
		for _, r := range link {
			linksOf[r] = append(linksOf[r], i)
		}
	}
	reached, followed := map[*plan.Relation]bool{}, make([]bool, len(links))
	for pending := plan.DependenceOf(q.Target.Query).Relations; len(pending) > 0; pending = pending[1:] {
		r := pending[0]
		if reached[r] {
			continue
		}
		reached[r] = true
		if r.Query != nil {
			views = append(views, r)
		}
		for _, i := range linksOf[r] {
			if !followed[i] {
				followed[i], pending = true, append(pending, links[i]...)
			}
		}
	}
	return views
}

func (s *sight) note(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Aggregate:
		collects := n.Func.Is("array_agg", "json_agg", "jsonb_agg")
		ignores := n.Distinct ||
			n.Func.Is("min", "max", "bool_and", "bool_or", "every", "bit_and", "bit_or", "jsonb_object_agg")
		s.collects = s.collects || collects
		s.counts = s.counts || !collects && !ignores
	case *plan.WindowCall:
		s.counts = s.counts || n.Frame.Unit == plan.ByRows
	case *plan.Query:
		s.counts = s.counts || n.Limit != nil || n.Offset != nil
	case *plan.SetOp:
		s.counts = s.counts || n.All && n.Kind == plan.Except
	case *plan.Unread:
		s.counts = true
	case *plan.Subquery:
		s.collects = s.collects || n.Kind == plan.Collect
	case *plan.Calls:
		s.inspects = s.inspects || n.Ordinality || len(n.Items) > 1
	case *plan.Call:
		s.counts = s.counts || n.Func.Reads.Any()
		s.inspects = s.inspects || !takesSets(n) && slices.ContainsFunc(n.Args, mayHoldArray)
	case *plan.Cast:
		s.inspects = s.inspects || mayHoldArray(n.Arg) && !mayHoldArray(n)
	}
	return true
}

// takesSets reports whether a call's result, with arrays as sets, depends only on its arguments' with arrays as sets.
func takesSets(call *plan.Call) bool {
	if call.Func.Is("->", "->>") {
		return call.Args[1].Type().Is("text")
	}
	return call.Func.Is("unnest", "@>", "<@", "&&", "?", "||",
		"array_cat", "array_append", "array_prepend", "array_remove",
		"to_json", "to_jsonb", "row_to_json", "array_to_json", "json_build_object", "jsonb_build_object",
		"json_build_array", "jsonb_build_array", "json_array_elements", "jsonb_array_elements",
		"json_array_elements_text", "jsonb_array_elements_text")
}

func mayHoldArray(e plan.Expr) bool { return holdsArray(e.Type()) }

func holdsArray(t types.Type) bool {
	t = t.Plain()
	return t.Kind == types.Array || t.Is("json", "jsonb") ||
		slices.ContainsFunc(t.Fields, func(f types.Field) bool { return holdsArray(f.Type) })
}
