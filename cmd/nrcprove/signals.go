package main

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// listenAfter is the longest that a run goes without listening for signals.
const listenAfter = 5 * time.Millisecond

// signals turns SIGINT and SIGTERM into the end of a context. Listening for them starts threads, which
// would add a sixth to the time of a small problem, so it is put off.
//
// Until then a signal kills the process, as it does while any program starts. So call
// listen before doing anything that others can see, unless it is the last thing to be done.
type signals struct {
	interrupt context.CancelCauseFunc
	listening sync.Once
}

// context returns the context that a signal ends. Until it is called, listen does nothing.
func (s *signals) context() (ctx context.Context) {
	ctx, s.interrupt = context.WithCancelCause(context.Background())
	time.AfterFunc(listenAfter, s.listen)
	return ctx
}

func (s *signals) listen() {
	if s.interrupt == nil {
		return
	}
	s.listening.Do(func() {
		signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		context.AfterFunc(signalled, func() {
			s.interrupt(context.Cause(signalled))
			stop() // a second signal kills
		})
	})
}
