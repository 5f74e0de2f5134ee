package memory

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheDeadlineLeavesTimeToReleaseMemory(t *testing.T) {
	for _, release := range []time.Duration{0, 400 * time.Millisecond} {
		synctest.Test(t, func(t *testing.T) { // on a simulated clock
			start := time.Now()
			ctx, cancel := withTimeout(t.Context(), 10*time.Second, func() time.Duration { return release })
			defer cancel()
			<-ctx.Done()
			if took := time.Since(start); took != 10*time.Second-release || context.Cause(ctx) != context.DeadlineExceeded {
				t.Errorf("with %v to release: ended after %v by %v", release, took, context.Cause(ctx))
			}
		})
	}
}
