package bag

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Options widen what a translation may assume. The zero value assumes nothing.
type Options struct {
	// RegroupFloats takes sums and products of real and double precision to be exact, which they are not.
	RegroupFloats bool
	// TimeZone, unless it is empty, is the setting under which every query runs and every
	// materialized view is refreshed.
	TimeZone string
}

// Unsupported is the error for a plan whose result rests on something that has no translation.
type Unsupported struct{ What string }

func (u Unsupported) Error() string { return "nothing can be proved about " + u.What }

// maxBlocks bounds the blocks that joins may make of one query. Each outer join that is not on a key doubles them.
const maxBlocks = 2048

// Translator translates plans into one store. Its methods must run under work.Run, which gives an Unsupported
// or the meter's error.
type Translator struct {
	*logic.Store
	meter   *work.Meter
	options Options

	tables     map[*plan.Relation]*table
	tableList  []*table
	keyedViews map[*plan.Relation]bool // those whose keys are stated
	facts      []logic.Fact
	keyOf      map[*logic.Symbol]*plan.Constraint // the key by which a table's rows are known
	keysUsed   []*plan.Constraint
	frozen     map[*plan.Frozen]int
	gathers    map[*logic.Symbol]bool // the folds that make an array of their first outputs
	lists      map[*logic.Symbol]bool // those that make a JSON array of documents
	// the functions that make a JSON object, with the types of their arguments
	objects   map[*logic.Symbol][]types.Type
	relied    reliance            // by the last target
	refreshes map[string]bool     // the moments of the materialized views that the last target reads
	made      map[use]*logic.Term // their choices
	instances map[use]int
	chose     bool
	lost      Unsupported // why a column was last left without a value

	// Of the plan in hand:
	choices  map[use]*logic.Term
	chooser  map[*logic.Term]string // what each choice is for
	values   map[site]scalar
	arrivals map[*plan.Query]arrival
	guessed  bool // it may be given more results than it has
}

// use is a node in one instance of the view or the WITH query that holds it.
type use struct {
	node     plan.Node
	part     int
	instance int
}

// site is an expression in a scope.
type site struct {
	expr  plan.Expr
	scope *scope
}

// New returns a translator that charges the meter.
func New(meter *work.Meter, options Options) *Translator {
	t := &Translator{Store: logic.NewStore(meter), meter: meter, options: options, tables: map[*plan.Relation]*table{},
		keyedViews: map[*plan.Relation]bool{}, keyOf: map[*logic.Symbol]*plan.Constraint{},
		frozen: map[*plan.Frozen]int{}, chooser: map[*logic.Term]string{},
		made: map[use]*logic.Term{}, instances: map[use]int{}, refreshes: map[string]bool{},
		gathers: map[*logic.Symbol]bool{}, lists: map[*logic.Symbol]bool{}, objects: map[*logic.Symbol][]types.Type{}}
	t.Solved = func(relation *logic.Symbol) {
		if key := t.keyOf[relation]; key != nil && !slices.Contains(t.keysUsed, key) {
			t.keysUsed = append(t.keysUsed, key)
		}
	}
	return t
}

// Rows returns a query's rows. Each has the class of each column and then, if forms is set, the form of each that is
// not NULL. If guessed is set, the result may stand for more choices than the query has.
// That suits a rewriting, and not its target.
func (t *Translator) Rows(q *plan.Query, forms, guessed bool) []logic.Block {
	t.choices, t.values, t.guessed = map[use]*logic.Term{}, map[site]scalar{}, guessed
	t.arrivals = map[*plan.Query]arrival{}
	if !guessed {
		t.relied, t.refreshes = 0, map[string]bool{}
	}
	known := len(t.facts)
	var blocks []logic.Block
	for _, b := range t.query(q, &scope{}) {
		row := t.available(unpack(b.Outs))
		b.Outs = classes(row)
		for i := 0; forms && i < len(row); i++ {
			b.Outs = append(b.Outs, t.shownForm(row[i]))
		}
		blocks = append(blocks, t.Fresh(b))
	}
	numbered := t.numberChoices(blocks)
	for i := known; i < len(t.facts); i++ {
		t.facts[i].Formula = t.Replace(numbered, t.facts[i].Formula)
	}
	return lists.Map(blocks, func(b logic.Block) logic.Block { return t.ReplaceIn(numbered, b) })
}

// Keys returns the keys by which joins were removed. No fact states them.
func (t *Translator) Keys() []*plan.Constraint { return t.keysUsed }

func unsupported(format string, args ...any) { work.Stop(Unsupported{fmt.Sprintf(format, args...)}) }

// try calls do, and reports whether it met nothing unsupported.
func (t *Translator) try(do func()) bool {
	err := work.Run(do)
	if lost, ok := errors.AsType[Unsupported](err); ok {
		t.lost = lost
	} else if err != nil {
		work.Stop(err)
	}
	return err == nil
}

// optional returns a value, or the zero scalar if it is unsupported. That matters only if something reads it.
func (t *Translator) optional(compute func() scalar) (v scalar) {
	t.try(func() { v = compute() })
	return v
}

func (t *Translator) available(row []scalar) []scalar {
	if slices.Contains(row, scalar{}) {
		work.Stop(t.lost)
	}
	return row
}

// scope gives rows to ranges, innermost first. A row with no range has the arguments of a function.
type scope struct {
	rng   *plan.Range
	row   []*logic.Term // packed, with a last value that is NULL just where an outer join pads the range
	outer *scope
	setting
}

// setting is where and when a part of a plan is computed.
type setting struct {
	instance int    // of the view or the WITH query in hand
	view     int    // the instance of the innermost view
	moment   string // empty when the query runs; else it names the refresh of a materialized view
	calls    int    // the bodies of functions around it
}

// with returns the scope in which some ranges have the outputs of a block.
func (in *scope) with(ranges []*plan.Range, outs []*logic.Term) *scope {
	for _, r := range ranges {
		width := 2 * (len(r.Columns) + 1)
		in, outs = &scope{r, outs[:width], in, in.setting}, outs[width:]
	}
	return in
}

// column returns a column of a range, or the value after the last.
func (t *Translator) column(r *plan.Range, index int, in *scope) scalar {
	for ; in != nil; in = in.outer {
		t.meter.Charge(1)
		if in.rng == r {
			return t.available(unpack(in.row[2*index : 2*index+2]))[0]
		}
	}
	panic("bag: a plan mentions a range that it does not bind")
}
