package collide

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// world makes databases for one schema and some queries. It serves one goroutine.
type world struct {
	meter       *work.Meter
	interpreter *run.Interpreter
	trials      *run.Interpreter // for whole queries, whose cost has a bound of its own
	trialMeter  *work.Meter
	catalog     *catalog.Catalog

	// What is known of the problem.
	targets               []*subject // the queries that are asked about
	views                 []*subject // what is visible
	nearViews, nearTables []*plan.Relation
	subjects              map[*plan.Relation]*subject
	tables                map[*plan.Relation]*table
	params                *table
	classes               int
	crowds                []int // numbers of rows that the problem speaks of
	flow                  *flow

	// What is made once, when it is first needed.
	patterns   map[patternKey]*pattern
	mentioned  map[plan.Expr][]*plan.ColumnRef
	negations  map[plan.Expr]plan.Expr // IS NOT TRUE
	tolerances map[plan.Expr]plan.Expr // IS NOT FALSE
	others     map[*table]*plan.Range

	// The current episode.
	source   *rand.PCG
	random   *rand.Rand
	style    style
	palettes map[*column][]value.Value

	exact      bool // the duplicates and the order of the targets' rows count
	remembered map[digest]*outcome
	obstacles  obstacles
	scratch    []byte
}

func steps(n int) work.Steps { return work.Steps(n) }

// newWorld studies a problem. That work is not counted, since a small budget would be gone before the search began.
func newWorld(
	meter *work.Meter, c *catalog.Catalog, targets []*plan.Query, params []types.Type, visible []*plan.Relation,
) *world {
	w := &world{
		catalog: c, subjects: map[*plan.Relation]*subject{}, tables: map[*plan.Relation]*table{},
		patterns: map[patternKey]*pattern{}, mentioned: map[plan.Expr][]*plan.ColumnRef{},
		negations: map[plan.Expr]plan.Expr{}, tolerances: map[plan.Expr]plan.Expr{}, others: map[*table]*plan.Range{},
		source: rand.NewPCG(0, 0), palettes: map[*column][]value.Value{}, remembered: map[digest]*outcome{},
	}
	w.random = rand.New(w.source)
	w.flow = &flow{w, map[*plan.Range][]trace{}, map[plan.Source][]trace{}, map[plan.Expr]trace{}}
	w.use(work.NewMeter(meter.Context(), work.Unlimited))
	w.params = w.table(parameters(params))
	w.params.unique = [][]int{{}} // a key of no columns, so there is one row
	for _, q := range targets {
		target := w.subject(&plan.Relation{Kind: plan.View, Query: q})
		target.isTarget = true
		target.inputs.addAll(w.params)
		target.inputs.each(func(c *column) { c.byTargets = true })
		w.targets = append(w.targets, target)
	}
	for _, r := range visible {
		view := w.subject(r)
		view.inputs.each(func(c *column) { c.byViews = true })
		w.views = append(w.views, view)
	}
	w.findNearby()
	w.use(meter)
	return w
}

// use makes a meter the one that counts the work from now on.
func (w *world) use(meter *work.Meter) {
	w.meter, w.trialMeter = meter, work.NewMeter(meter.Context(), work.Unlimited)
	w.interpreter, w.trials = run.New(meter), run.New(w.trialMeter)
}

// findNearby lists the targets' tables, the views that read one of them, and the other tables of those views.
func (w *world) findNearby() {
	var own, others inputs
	for _, target := range w.targets {
		own.merge(target.inputs)
	}
	for _, view := range w.views {
		if slices.ContainsFunc(view.inputs, func(in input) bool { return own.find(in.table) != nil }) {
			w.nearViews = append(w.nearViews, view.relation)
			others.merge(view.inputs)
		}
	}
	for _, in := range slices.Concat(own, others) {
		if in.table != w.params {
			w.nearTables = append(w.nearTables, in.table.relation)
		}
	}
}

// eval evaluates an expression that reads no table. Its error is a *run.Fault.
func (w *world) eval(e plan.Expr, scope ...run.Binding) (value.Value, error) {
	w.meter.Charge(2)
	v, err := w.interpreter.Expr(e, scope...)
	return v, fault(err)
}

// legality returns why a settled state is not legal, or may not be.
func (w *world) legality(s state) error {
	return fault(w.interpreter.Load(w.database(s)).Legal(w.catalog))
}

// fault returns an error of the interpreter, unless it is the meter's, which ends the work.
func fault(err error) error {
	if _, ok := errors.AsType[*run.Fault](err); err != nil && !ok {
		work.Stop(err)
	}
	return err
}

func isUntold(err error) bool { return errors.Is(err, value.ErrCannotTell) }

// aside runs some work on a budget of its own, and then counts it on the caller's meter. The work may be cut short.
func (w *world) aside(budget work.Steps, do func()) {
	caller := w.meter
	w.use(work.NewMeter(caller.Context(), budget))
	_ = work.Run(do)
	_ = caller.Spend(w.meter.Spent()) // whoever spends next is told
	w.use(caller)
}
