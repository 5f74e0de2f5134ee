package memory

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]Size{"512MiB": 512 * MiB, "2G": 2 * GiB, "1.5 gi": 1536 * MiB, "100MB": 1e8, "0": 0, "4GiB": 4 * GiB, "1048576": MiB} {
		var got, again Size
		if err := errors.Join(got.Set(text), again.Set(got.String())); err != nil || got != want || again != want {
			t.Errorf("%s: got %d and %d, %v; want %d", text, got, again, err, want)
		}
	}
	for _, text := range []string{"", "G", "512", "-1G", "2X", "2GiBs", "1e30G", "NaN", "inf"} {
		if new(Size).Set(text) == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

// hog allocates until it is stopped, and returns the cause, or nil if it gets far past the tests' limit.
func hog(ctx context.Context) error {
	var held [][]byte
	for len(held) < 1000 && ctx.Err() == nil {
		held = append(held, make([]byte, MiB))
		time.Sleep(200 * time.Microsecond)
	}
	runtime.KeepAlive(held)
	return context.Cause(ctx)
}

func TestOnlyTheHogIsBlamed(t *testing.T) {
	guard := Guard{Limit: 64 * MiB}
	modest := func(ctx context.Context) error {
		time.Sleep(10 * interval)
		return context.Cause(ctx)
	}
	var hogs, neighbours []error
	var group sync.WaitGroup
	started := make(chan struct{})
	group.Go(func() {
		guard.Do(t.Context(), func(ctx context.Context) {
			if neighbours == nil {
				close(started)
				<-ctx.Done()
			}
			neighbours = append(neighbours, modest(ctx))
		})
	})
	<-started
	guard.Do(t.Context(), func(ctx context.Context) { hogs = append(hogs, hog(ctx)) })
	group.Wait()
	if !slices.Equal(hogs, []error{ErrCrowded, ErrLimit}) || !slices.Equal(neighbours, []error{ErrCrowded, nil}) {
		t.Errorf("the hog got %v, and its neighbour %v", hogs, neighbours)
	}
	guard.Do(t.Context(), func(ctx context.Context) {
		if err := modest(ctx); err != nil {
			t.Errorf("a later run got %v", err)
		}
	})
}
