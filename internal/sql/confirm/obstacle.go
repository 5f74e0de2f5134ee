package confirm

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/run"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// ErrRejected is wrapped by the error for databases that show nothing: one is not legal or may raise an error,
// a view differs, or the queries agree. Every other error is an *Obstacle, or the meter's.
var ErrRejected = errors.New("not a counterexample")

// Obstacle is the error for databases of which nothing wrong was found, but something could not be told.
type Obstacle struct {
	What     string // the view, function or constraint in the way, such as "the view roster"
	Place    plan.Place
	Relation *plan.Relation // the view or table in which it lies; nil if it is in a query
	Err      error          // it wraps value.ErrCannotTell
}

func (o *Obstacle) Error() string { return o.What + ": " + o.Err.Error() }
func (o *Obstacle) Unwrap() error { return o.Err }

func rejected(why string) error { return fmt.Errorf("%w: %s", ErrRejected, why) }

// doubts keeps the first obstacle, while the checks go on: a later one may still reject the databases.
type doubts struct{ first *Obstacle }

// note returns nil for a nil error and for an obstacle, which it keeps, and otherwise the error that ends the checks.
// If the error does not say where it arose, that is at what and place.
func (d *doubts) note(err error, what string, place plan.Place) error {
	var fault *run.Fault
	isFault := errors.As(err, &fault)
	if !errors.Is(err, value.ErrCannotTell) {
		if isFault {
			return fmt.Errorf("%w: %w", ErrRejected, err)
		}
		return err
	}
	obstacle := &Obstacle{What: what, Place: place, Err: err}
	if isFault {
		obstacle.Relation, obstacle.Err = fault.Relation, fault.Err
		if fault.What != "" {
			obstacle.What, obstacle.Place = fault.What, fault.Place
		}
	}
	if d.first == nil {
		d.first = obstacle
	}
	return nil
}
