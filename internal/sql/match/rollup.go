package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// rollUp writes the goal's computed columns. Each row of the cover stands for
// one or more rows of the goal, and its aggregates give each its share.
type rollUp struct {
	*assembly
	multiplicity
	rows, top *scope      // before the grouping and after it
	out       *flat.Block // if it is not grouped, each row of the cover is one group of the goal
	stored    []measure
}

func (a *assembly) newRollUp(rows, top *scope, out *flat.Block, m multiplicity) *rollUp {
	r := &rollUp{assembly: a, multiplicity: m, rows: rows, top: top, out: out}
	for _, u := range a.cover {
		for i, value := range u.body.Values() {
			if value != nil && u.body.Grouped && u.body.Sets == nil {
				r.store(u, value, u.columns[i])
			}
		}
	}
	return r
}

// computed writes an aggregate, a GROUPING call, a window call, or a sum in a COALESCE.
func (r *rollUp) computed(e plan.Expr) plan.Expr {
	c := r.Meaning(e)
	if c == nil {
		return r.zeroedSum(e)
	} else if c.Total != nil {
		if !r.block.Grouped {
			return nil
		}
		written := r.aggregate(c.Total)
		if plain := r.withoutDistinct(c.Total, r.block); written == nil && plain != nil {
			return r.aggregate(plain)
		}
		return written
	}
	if c.Mask != nil && !r.out.Grouped || c.Window != nil && !flat.Every(r.cover, picksNothing) {
		return nil
	}
	return r.recomputed(*c, r.top)
}

// recomputed returns a computed column of the rewriting that is like one of the goal.
func (r *rollUp) recomputed(c flat.Computed, s *scope) plan.Expr {
	if !flat.Complete(flat.Map(c.Inputs(), s.value)...) {
		return nil
	}
	return r.noted(r.Compute(c.Map(s.value)))
}

func (r *rollUp) noted(e plan.Expr) plan.Expr {
	if e != nil {
		r.out.Computed = append(r.out.Computed, e.(*plan.ColumnRef).Range)
	}
	return e
}

// total aggregates the rows of the cover that pass a filter.
// Where each row is a group, that leaves the argument itself.
func (r *rollUp) total(name string, filter []plan.Expr, args ...plan.Expr) plan.Expr {
	if !r.out.Grouped {
		return flat.When(filter, args[0])
	}
	return r.noted(r.Total(name, filter, args...))
}

func (r *rollUp) aggregate(a *plan.Aggregate) plan.Expr {
	if r.out.Grouped && r.filled() && (ignoresRepeats(a) || !r.merged && !r.repeats) {
		if direct := r.recomputed(flat.Computed{Total: a}, r.rows); direct != nil {
			return direct
		}
	}
	m := r.measureOf(a)
	switch {
	case idempotent(a):
		return r.extreme(m)
	case r.repeats && !a.Distinct:
		return nil
	case a.Distinct || m.name != "count" && m.arg == nil:
		return r.whole(m)
	case m.name == "count":
		return r.count(m.conds)
	case m.name == "sum":
		return r.sum(m.arg, m.conds)
	}
	if stored := r.whole(m); stored != nil {
		return stored
	}
	// With no values the sum is NULL, so nothing is divided by 0.
	sum, count := r.sum(m.arg, m.conds), r.added(r.countShare(append(m.conds, flat.NotNull(m.arg))))
	if sum != nil && a.Result.Is("numeric") {
		sum = flat.As(sum, a.Result)
	}
	return flat.Operator("/", sum, count)
}

// extreme writes an aggregate that ignores repeats and can be applied to its own results.
func (r *rollUp) extreme(wanted measure) plan.Expr {
	wanted.Aggregate = nil
	if m, filter := r.find(wanted); m != nil {
		return r.total(wanted.name, filter, m.column)
	}
	if filter := flat.Map(wanted.conds, r.rows.cond); flat.Complete(filter...) && r.filled() {
		if value := r.rows.value(wanted.arg); value != nil {
			return r.total(wanted.name, filter, value)
		}
	}
	if wanted.name == "min" || wanted.name == "max" {
		return r.risingExtreme(wanted)
	}
	dual := map[string]string{"bool_and": "bool_or", "bool_or": "bool_and"}[wanted.name]
	if dual != "" {
		if m, filter := r.find(measure{name: dual, arg: flat.Not(wanted.arg), conds: wanted.conds}); m != nil {
			return flat.Not(r.total(dual, filter, m.column))
		}
	}
	return nil
}

// risingExtreme takes a constant term, or a positive constant factor, out of min or max.
func (r *rollUp) risingExtreme(wanted measure) plan.Expr {
	call, ok := flat.Bare(wanted.arg).(*plan.Call)
	if !ok || len(call.Args) != 2 || !call.Result.Is("int2", "int4", "int8", "numeric") {
		return nil
	}
	for i, arg := range call.Args {
		if p, ok := r.Point(arg); ok &&
			(call.Func.Is("+") || call.Func.Is("-") && i == 1 || call.Func.Is("*") && p.Number > 0) {
			args := slices.Clone(call.Args)
			wanted.arg = args[1-i]
			args[1-i] = flat.As(r.extreme(wanted), wanted.arg.Type().Unmodified())
			return flat.Operator(call.Func.Name, args[0], args[1])
		}
	}
	return nil
}

// whole writes an aggregate that does not add up, from a use whose groups are the goal's.
func (r *rollUp) whole(wanted measure) plan.Expr {
	if !r.out.Grouped {
		return r.ofOneRow(wanted)
	}
	if sum := r.disjoint(wanted); sum != nil || r.block.Sets != nil || !r.oneRowFor(r.block.Keys) {
		return sum
	}
	// The group has one row or none, and max picks its value.
	picked := r.total("max", nil, r.ofOneRow(wanted))
	if wanted.name == "count" {
		return flat.Coalesce(picked, flat.Integer("0"))
	}
	return picked
}

// ofOneRow writes an aggregate for a group of the goal that is one row of the cover.
func (r *rollUp) ofOneRow(wanted measure) plan.Expr {
	classes := r.rows.facts.Classes()
	for _, m := range r.stored {
		if !wanted.Distinct && !r.alone(m.use) {
			continue
		}
		if m.use.home == r.block.Root && !m.zeroed &&
			classes.Same(r.Compute(flat.Computed{Total: wanted.Aggregate}),
				r.Compute(flat.Computed{Total: m.Aggregate})) {
			return m.column
		}
		if wanted.name == "string_agg" && m.name == "array_agg" && r.given(wanted.Args[1]) &&
			r.rows.facts.NotNull(wanted.Args[0]) {
			gathered := *wanted.Aggregate
			gathered.Func, gathered.Args, gathered.Result = m.Func, wanted.Args[:1], m.Result
			if classes.Same(r.Compute(flat.Computed{Total: &gathered}), r.Compute(flat.Computed{Total: m.Aggregate})) {
				return flat.Call("array_to_string", m.column, wanted.Args[1])
			}
		}
	}
	if wanted.arg == nil {
		return nil
	}
	m, filter := r.find(wanted)
	if m == nil || m.zeroed || !wanted.Distinct && !r.alone(m.use) {
		return nil
	}
	if value := flat.When(filter, m.column); wanted.name != "count" || len(filter) == 0 && m.use.home == r.block.Root {
		return value
	}
	return flat.Coalesce(flat.When(filter, m.column), flat.Integer("0"))
}

// disjoint adds up distinct counts or sums whose values occur in only one row of the cover for each group of the goal.
func (r *rollUp) disjoint(wanted measure) plan.Expr {
	if !wanted.Distinct || wanted.arg == nil || r.block.Sets != nil || !wanted.Func.Is("count", "sum") ||
		!r.oneRowFor(append(slices.Clip(r.block.Keys), wanted.arg)) {
		return nil
	}
	m, filter := r.find(wanted)
	if m == nil || m.zeroed {
		return nil
	}
	s := &share{value: m.column, filter: filter, nullable: m.use.home != r.block.Root}
	if wanted.name == "count" {
		return r.zeroIfNone(s)
	}
	return r.added(s)
}

// alone reports whether each row of the other uses stands for one row of the goal.
func (r *rollUp) alone(u *use) bool {
	return flat.Every(r.cover, func(other *use) bool { return other == u || !r.merges(other) })
}

func (r *rollUp) merges(u *use) bool {
	keys, atoms := u.identity()
	return r.merged && !r.deps.from(keys, atoms).rows(flat.Keep(u.covers, func(atom *plan.Range) bool {
		return !r.block.Semi[atom]
	}))
}

func (r *rollUp) count(conds []plan.Expr) plan.Expr { return r.zeroIfNone(r.countShare(conds)) }

func (r *rollUp) sum(arg plan.Expr, conds []plan.Expr) plan.Expr {
	return r.added(r.sumShare(arg, conds, false))
}

// zeroedSum writes COALESCE(sum(e), 0), for which a stored sum need not tell NULL from 0.
func (r *rollUp) zeroedSum(e plan.Expr) plan.Expr {
	total, zeroed := r.withoutZero(e)
	c := r.Meaning(total)
	if !zeroed || c == nil || c.Total == nil || !c.Total.Func.Is("sum") || c.Total.Distinct || r.repeats ||
		!r.block.Grouped {
		return nil
	}
	m := r.measureOf(c.Total)
	return r.zeroIfNone(r.sumShare(m.arg, m.conds, true))
}

// added adds up the shares of each group.
func (r *rollUp) added(s *share) plan.Expr {
	if s == nil {
		return nil
	}
	sum := r.total("sum", s.filter, s.value)
	if sum != nil && s.value.Type().Is("int8") {
		r.integral[sum] = true
	}
	return sum
}

// zeroIfNone is added for a count, which is not NULL where there are no shares.
func (r *rollUp) zeroIfNone(s *share) plan.Expr {
	if s == nil {
		return nil
	}
	sum := r.added(s)
	noRows := r.out.Grouped && (len(r.block.Keys) == 0 || slices.ContainsFunc(r.block.Sets, func(set []int) bool {
		return len(set) == 0
	}))
	if noRows || s.nullable || len(s.filter) > 0 {
		zeroed := flat.Coalesce(sum, flat.Integer("0"))
		r.integral[zeroed] = r.integral[sum]
		return zeroed
	}
	return sum
}
