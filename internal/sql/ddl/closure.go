package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// closure finds what code depends on through the routines that it calls and the views that it reads.
type closure struct {
	*reader
	routines map[*routine]*effects
	views    map[*relation]*effects
}

// of returns all that follows from some direct effects.
func (c *closure) of(direct *effects) (all effects) {
	seenRoutines, seenRelations := map[*routine]bool{}, map[*relation]bool{}
	for pending := []*effects{direct}; len(pending) > 0; pending = pending[1:] {
		e := pending[0]
		all.note(e.volatility, e.anything)
		for _, f := range e.callees {
			c.meter.Charge(4)
			if !seenRoutines[f] {
				seenRoutines[f], all.callees, pending = true, append(all.callees, f), append(pending, c.direct(f))
			}
		}
		for _, t := range e.relations {
			c.meter.Charge(4)
			switch {
			case seenRelations[t]:
			case t.gone:
				all.note(plan.Unknown, true)
			case t.sequence:
				all.note(plan.Volatile, false)
			default:
				all.note(plan.Stable, false)
				seenRelations[t], all.relations, pending = true, append(all.relations, t), append(pending, c.ofView(t))
			}
		}
	}
	return all
}

func (c *closure) direct(f *routine) *effects {
	if c.routines[f] == nil {
		c.routines[f] = c.ofRoutine(f)
	}
	return c.routines[f]
}

func (c *closure) ofView(t *relation) *effects {
	if c.views[t] == nil {
		c.views[t] = (&effects{callees: slices.Clone(t.calls)})
		if t.Query != nil {
			c.ofPlan(c.views[t], t.Query)
		}
	}
	return c.views[t]
}

func (e *effects) reads() plan.Reads {
	reads := plan.Reads{Anything: e.anything}
	for _, t := range e.relations {
		reads.Relations = append(reads.Relations, t.Relation)
	}
	return reads
}

// settleRoutines finds what each routine depends on, now that all that it may name is there.
func (r *reader) settleRoutines() {
	c := &closure{r, map[*routine]*effects{}, map[*relation]*effects{}}
	var simple []*routine
	for _, f := range r.functions {
		if f.gone { // only a view that is doubted can still call it
			f.Reads.Anything = true
			continue
		}
		all := c.of(c.direct(f))
		f.Volatility, f.Reads = all.volatility, all.reads()
		for _, g := range all.callees {
			f.changed = max(f.changed, g.replaced)
		}
		if f.Kind == plan.Operator && len(f.callees) == 1 && len(f.others) == 0 {
			f.Strict = f.callees[0].Strict && !f.callees[0].doubted
		}
		f.Strict = f.Strict && !f.doubted
		if !slices.Contains(all.callees, f) {
			simple = append(simple, f)
		}
	}
	for _, t := range r.tables {
		if !t.gone && t.unread != "" {
			all := c.of(c.ofView(t))
			all.relations = slices.DeleteFunc(all.relations, func(other *relation) bool { return other == t })
			t.source().Reads, t.source().Volatility = all.reads(), max(all.volatility, plan.Stable)
		}
	}
	r.settleCasts()
	for _, f := range simple {
		if !f.sets && !f.Definer {
			f.Body = r.bodyOf(f)
		} else if f.Volatility == plan.Immutable && !f.setsMore {
			// otherwise it might tell its own settings from the caller's
			f.Inner = r.bodyOf(f)
		}
	}
}

// settleCasts gives each cast by a function of the input the volatility that the function has turned out to have.
func (r *reader) settleCasts() {
	if len(r.casts) == 0 {
		return
	}
	for _, o := range r.objects {
		if o.gone || o.plans == nil {
			continue
		}
		for _, root := range o.plans() {
			plan.Inspect(root, func(n plan.Node) bool {
				if cast, ok := n.(*plan.Cast); ok && r.routineOf[cast.Func] != nil {
					cast.Volatility = cast.Func.Volatility
				}
				r.meter.Charge(4)
				return true
			})
		}
	}
}

// bodyOf returns the expression that is all of a function, or nil.
func (r *reader) bodyOf(f *routine) plan.Expr {
	q := f.query
	if q == nil || len(q.Outputs) != 1 || f.ReturnsSet || f.Reads.Any() || f.Volatility > plan.Stable ||
		f.Result.Plain().Kind == types.Composite || f.Result.Is("void", "record") ||
		strings.HasPrefix(f.Result.Name, "any") {
		return nil
	}
	value := q.Outputs[0].Value
	isSimple := plan.Equal(q, &plan.Query{Outputs: q.Outputs})
	plan.Inspect(value, func(n plan.Node) bool {
		_, isQuery := n.(*plan.Query)
		isSimple = isSimple && !isQuery
		return isSimple
	})
	body, err := r.typer().Coerce(value, f.Result, plan.OnAssignment)
	if !isSimple || err != nil {
		return nil
	}
	return body
}
