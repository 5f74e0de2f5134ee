package memory

import (
	"context"
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"time"
)

// The causes with which a Guard ends a run's context.
var (
	// ErrLimit is for a run that reached the limit alone.
	ErrLimit = errors.New("the memory limit is reached")
	// ErrCrowded is for a run that will be repeated.
	ErrCrowded = errors.New("the memory limit is reached with other runs under way")
)

const (
	interval = 10 * time.Millisecond
	// The collector is told to stay within collectAt percent of the limit. It would do little else
	// if nearly all of that were live, so a run also ends when liveAt percent is.
	collectAt, liveAt = 90, 75
)

// Guard watches the memory of the process. It sets the collector's limit, so a process should have only one.
type Guard struct {
	Limit Size // 0 is none. It must not change after the first Do.

	turn   sync.RWMutex // held for writing by a run that is repeated
	steer  sync.Once
	mutex  sync.Mutex // for the rest
	runs   []*run
	armed  bool // a look is due, or under way
	litter bool // a run has ended since the last forced collection began
}

type run struct{ stop context.CancelCauseFunc }

// Do calls do with a context that ends at the limit. If other runs were under way then, the
// cause is [ErrCrowded], and Do calls it once more, alone. Otherwise the cause is [ErrLimit].
func (g *Guard) Do(ctx context.Context, do func(context.Context)) {
	if g.Limit == 0 {
		do(ctx)
	} else if crowded := g.watch(ctx, g.turn.RLocker(), do); crowded {
		g.watch(ctx, &g.turn, do)
	}
}

func (g *Guard) watch(ctx context.Context, turn sync.Locker, do func(context.Context)) (crowded bool) {
	turn.Lock()
	defer turn.Unlock()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{stop}
	g.enter(r)
	defer g.leave(r)
	do(ctx)
	return errors.Is(context.Cause(ctx), ErrCrowded)
}

func (g *Guard) enter(r *run) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.runs = append(g.runs, r)
	if !g.armed {
		g.armed = true
		time.AfterFunc(interval, g.look)
	}
}

func (g *Guard) leave(r *run) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.runs, g.litter = slices.DeleteFunc(g.runs, func(other *run) bool { return other == r }), true
}

// look stops the runs if the limit is reached, and comes again for as long as there are any.
func (g *Guard) look() {
	g.steer.Do(func() { debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(g.Limit/100*collectAt))) })
	if g.reached() {
		g.blame()
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.armed = len(g.runs) > 0
	if g.armed {
		time.AfterFunc(interval, g.look)
	}
}

func (g *Guard) blame() {
	g.mutex.Lock()
	suspects, litter := slices.Clone(g.runs), g.litter
	g.litter = false
	g.mutex.Unlock()
	if litter {
		debug.FreeOSMemory()
		if !g.reached() {
			return
		}
	}
	cause := ErrLimit
	if len(suspects) > 1 {
		cause = ErrCrowded
	}
	for _, r := range suspects {
		r.stop(cause)
	}
}

func (g *Guard) reached() bool {
	held, live := usage()
	return held > g.Limit || live > g.Limit/100*liveAt
}

// usage returns the memory that the runtime holds, and how much was live at the last collection.
func usage() (held, live Size) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	size := func(i int) Size { return Size(samples[i].Value.Uint64()) }
	return size(0) - size(1), size(2) + size(3)
}
