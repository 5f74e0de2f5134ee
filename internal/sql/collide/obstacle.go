package collide

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/sql/confirm"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// obstacles counts what kept databases from being candidates, or candidates from being confirmed.
type obstacles struct {
	tallies []tally
	tried   int // databases
}

type tally struct {
	obstacle *confirm.Obstacle
	count    int
	decisive bool // it was all that stood between a candidate and its confirmation
}

// tried is 0 for a world that is not yet made.
func (w *world) tried() int {
	if w == nil {
		return 0
	}
	return w.obstacles.tried
}

// note counts an error, if it says that something cannot be told.
func (o *obstacles) note(err error) {
	if !isUntold(err) {
		return
	}
	obstacle, decisive := errors.AsType[*confirm.Obstacle](err)
	if fault, ok := errors.AsType[*run.Fault](err); ok && !decisive {
		obstacle = &confirm.Obstacle{What: fault.What, Place: fault.Place, Relation: fault.Relation, Err: fault.Err}
	}
	if obstacle.What == "" {
		obstacle.What = "the query"
	}
	for i := range o.tallies {
		if t := &o.tallies[i]; t.obstacle.What == obstacle.What {
			t.count, t.decisive = t.count+1, t.decisive || decisive
			return
		}
	}
	o.tallies = append(o.tallies, tally{obstacle, 1, decisive})
}

// explain adds to the meter's error the obstacle that was most in the way. One that
// blocked no candidate is named only if it spoiled a good share of the databases.
func (o *obstacles) explain(stopped error) error {
	const share = 8
	var worst tally
	for _, t := range o.tallies {
		matters := t.decisive || t.count*share >= o.tried
		if matters && (t.decisive && !worst.decisive || t.decisive == worst.decisive && t.count > worst.count) {
			worst = t
		}
	}
	if worst.obstacle == nil {
		return stopped
	}
	return fmt.Errorf("%w; in the way was %w", stopped, worst.obstacle)
}

// blame names a constraint in a fault that arose in it, unless the fault names a function.
func blame(err error, k *plan.Constraint) error {
	fault, ok := errors.AsType[*run.Fault](err)
	switch {
	case err == nil || ok && fault.What != "":
		return err
	case ok:
		err = fault.Err
	}
	return &run.Fault{What: k.Label, Place: k.Place, Constraint: k, Err: err}
}

// noValue is the fault for a column that must have a value, of a type of which none is known.
func noValue(c *column) error {
	r := c.table.relation
	why := value.CannotTell("a value of the type " + c.typ.String())
	if r.SQL == "" {
		return &run.Fault{What: fmt.Sprint("the parameter $", c.index+1), Err: why}
	}
	return &run.Fault{
		What: "the column " + r.SQL + "." + r.Columns[c.index].Name, Place: r.Place, Relation: r, Err: why,
	}
}
