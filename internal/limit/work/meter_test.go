package work

import (
	"context"
	"errors"
	"testing"
)

func spendAll(m *Meter) error {
	return Run(func() {
		for {
			m.Charge(1)
		}
	})
}

func TestStopsJustPastTheLimit(t *testing.T) {
	m := NewMeter(t.Context(), 10_000)
	rings := 0
	m.Alarm(3000, func() { rings++ })
	if err := spendAll(m); !errors.Is(err, ErrSpent) || m.Spent() != 10_001 || rings != 1 {
		t.Errorf("got %v after %d steps and %d rings", err, m.Spent(), rings)
	}
}

func TestStopsWithTheContextsCause(t *testing.T) {
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	m := NewMeter(ctx, Unlimited)
	m.Alarm(5000, func() { cancel(cause) })
	if err := spendAll(m); err != cause {
		t.Errorf("got %v, want %v", err, cause)
	}
}

func TestRunPassesOtherPanicsOn(t *testing.T) {
	defer func() {
		if r := recover(); r != "bug" {
			t.Errorf("recovered %v", r)
		}
	}()
	_ = Run(func() { panic("bug") })
}
