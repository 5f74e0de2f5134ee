package translate

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// translator translates the parts of one question as they are asked for. Its methods
// must run under work.Run. At a construct outside the fragment they panic with an *Unsupported.
type translator struct {
	*schema
	meter   *work.Meter
	depths  nrc.Depths
	slots   slot // the last one given out
	ordered bool // the query has an aggregate with ORDER BY
	inView  bool
	printed bool // see Translation.Rewriting
}

// Unsupported is the error for a valid query that is outside the fragment.
type Unsupported struct{ Construct string }

func (u *Unsupported) Error() string { return u.Construct + " is outside the supported fragment" }

// refuse stops at a construct that is outside the fragment.
func (t *translator) refuse(format string, args ...any) {
	t.meter.Charge(64)
	panic(&Unsupported{fmt.Sprintf(format, args...)})
}

// attempt calls do, and returns what it refused, if anything.
func attempt(do func()) (refused *Unsupported) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Unsupported:
			refused = r
		default:
			panic(r)
		}
	}()
	do()
	return nil
}

// run calls do, and returns what it refused, or the meter's error.
func (t *translator) run(meter *work.Meter, do func()) error {
	var refused *Unsupported
	t.meter = meter
	if err := work.Run(func() { refused = attempt(do) }); err != nil || refused == nil {
		return err
	}
	return refused
}

// limitDepth refuses a term that a chain of views, or a long CASE or COALESCE, has made too deep.
func (t *translator) limitDepth(e *nrc.Expr) {
	t.depths.Shared = true
	t.measure(e, map[*nrc.Expr]bool{})
	if t.depths.Of(e, nil) > nrc.MaxDepth {
		t.refuse("nesting or chaining, with views written out, beyond the limit of %d", nrc.MaxDepth)
	}
}

// measure gives t.depths the parts of a term before the whole, since it cannot be interrupted.
func (t *translator) measure(e *nrc.Expr, seen map[*nrc.Expr]bool) {
	t.meter.Charge(4)
	if len(e.Args) == 0 || seen[e] {
		return
	}
	seen[e] = true
	for _, b := range e.Binders {
		t.measure(b.Source, seen)
		t.depths.Of(b.Source, b.Var)
	}
	for _, arg := range e.Args {
		t.measure(arg, seen)
	}
	t.depths.Of(e, nil)
}
