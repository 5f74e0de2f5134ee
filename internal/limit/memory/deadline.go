package memory

import (
	"context"
	"time"
)

// releasePerGiB is about how long the kernel takes to take back the pages of a process that exits.
const releasePerGiB = 120 * time.Millisecond

// WithTimeout is [context.WithTimeout] for work after which the process must be gone on time. The context
// ends sooner, with the cause [context.DeadlineExceeded], by the time that releasing the memory in use will take.
func WithTimeout(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	return withTimeout(ctx, limit, func() time.Duration {
		held, _ := usage()
		return time.Duration(float64(held) / float64(GiB) * float64(releasePerGiB))
	})
}

func withTimeout(
	ctx context.Context, limit time.Duration, release func() time.Duration,
) (context.Context, context.CancelFunc) {
	deadline := time.Now().Add(limit)
	ctx, end := context.WithCancelCause(ctx)
	ctx, cancel := context.WithDeadline(ctx, deadline)
	var look func()
	look = func() {
		if ctx.Err() != nil {
			return
		}
		if left := time.Until(deadline) - release(); left > 0 {
			time.AfterFunc(min(left, max(left/2, interval)), look)
		} else {
			end(context.DeadlineExceeded)
		}
	}
	first := time.AfterFunc(limit/2, look)
	return ctx, func() {
		first.Stop()
		cancel()
		end(nil)
	}
}
