// Package work counts the steps of a search. A budget in steps, unlike one in
// seconds, ends a search at the same point on every run.
package work

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
)

// Steps is an amount of work. A step is meant to take some tens of nanoseconds.
type Steps int64

// Unlimited is a budget that is never spent.
const Unlimited Steps = math.MaxInt64

// ErrSpent says that a meter has passed its limit.
var ErrSpent = errors.New("the step budget is spent")

// pollEvery is how much work passes between two looks at the context.
const pollEvery Steps = 2048

// Meter counts the work of one goroutine against a limit and a context.
type Meter struct {
	ctx    context.Context
	spent  Steps
	polled Steps
	err    error
	limit  atomic.Int64
	alarm  Steps
	ring   func()
}

// NewMeter returns a meter that stops after limit steps, or when ctx is done.
func NewMeter(ctx context.Context, limit Steps) *Meter {
	m := &Meter{ctx: ctx, polled: -pollEvery}
	m.limit.Store(int64(limit))
	return m
}

// Spend counts n steps. It returns ErrSpent or the context's cause if the work must stop.
func (m *Meter) Spend(n Steps) error {
	m.spent += n
	if m.spent-m.polled >= pollEvery {
		m.polled = m.spent
		m.err = context.Cause(m.ctx)
		if ring := m.ring; ring != nil && m.spent >= m.alarm {
			m.ring = nil
			ring()
		}
	}
	if m.err == nil && int64(m.spent) > m.limit.Load() {
		return ErrSpent
	}
	return m.err
}

// Note is Spend for work that budgets do not count. It only brings the next look at the context nearer.
func (m *Meter) Note(n Steps) error {
	m.polled -= n
	return m.Spend(0)
}

// Spent returns the steps counted so far.
func (m *Meter) Spent() Steps { return m.spent }

// SetLimit changes the limit. It is the one method that another goroutine may call.
func (m *Meter) SetLimit(limit Steps) { m.limit.Store(int64(limit)) }

// Context returns the context that the meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// Alarm has Spend call ring once, soon after the count reaches at.
func (m *Meter) Alarm(at Steps, ring func()) { m.alarm, m.ring = at, ring }
