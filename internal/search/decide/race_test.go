package decide

import (
	"errors"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/refute"
)

// after returns a search that spends some steps, pausing half way, and then ends as told.
func after(steps work.Steps, pause time.Duration, end func() (finding, error)) search {
	return func(meter *work.Meter) (finding, error) {
		for meter.Spent() < steps {
			if err := meter.Spend(100); err != nil {
				return finding{}, err
			}
			if meter.Spent() >= steps/2 {
				time.Sleep(pause)
				pause = 0
			}
		}
		return end()
	}
}

func TestRaceIgnoresTiming(t *testing.T) {
	marked := func(rounds int) func() (finding, error) {
		return func() (finding, error) { return finding{rounds: rounds}, nil }
	}
	large := func() (finding, error) { return finding{rounds: 1, bulk: 5000}, nil }
	proof := func() (finding, error) { return finding{rounds: 1, proof: &calculus.Step{}}, nil }
	exhausted := func() (finding, error) { return finding{}, refute.ErrExhausted }
	crash := func() (finding, error) { panic("boom") }
	for _, c := range []struct {
		name                    string
		firstSteps, secondSteps work.Steps
		first, second           func() (finding, error)
		winner                  int
		err                     error
	}{
		{"within the head start", headStart / 2, 100, marked(1), marked(2), 1, nil},
		{"a large model gives way", headStart / 2, 5000, large, marked(2), 2, nil},
		{"but does not wait for long", headStart / 2, 5100, large, marked(2), 1, nil},
		{"first by a little", headStart + 50_000, 100_100, marked(1), marked(2), 1, nil},
		{"a tie", headStart + 50_000, 100_000, marked(1), marked(2), 2, nil},
		{"first never ends", work.Unlimited, 50_000, marked(1), marked(2), 2, nil},
		{"a proof", 50_000, work.Unlimited, proof, marked(2), 1, nil},
		{"second gives up", 500_000, 100, proof, exhausted, 1, nil},
		{"first crashes", 50_000, work.Unlimited, crash, marked(2), 0, errPanic},
		{"second crashes", work.Unlimited, 50_000, marked(1), crash, 0, errPanic},
	} {
		for _, pauses := range [][2]time.Duration{{0, 0}, {3 * time.Millisecond, 0}, {0, 3 * time.Millisecond}} {
			won, err := race(t.Context(), work.Unlimited, after(c.firstSteps, pauses[0], c.first), after(c.secondSteps, pauses[1], c.second))
			if won.rounds != c.winner || !errors.Is(err, c.err) {
				t.Errorf("%s, pausing %v: got search %d, %v; want %d, %v", c.name, pauses, won.rounds, err, c.winner, c.err)
			}
		}
	}
}
