package serve

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/rs/zerolog"
)

// progressEvery is the least time between two reports of progress.
const progressEvery = 200 * time.Millisecond

func plainly(ctx context.Context, w http.ResponseWriter, call Call, body []byte) {
	line, status := call(ctx, body)
	send(w, status, line)
}

// send writes a whole response.
func send(w http.ResponseWriter, status int, line []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	writeNow(w, line)
}

// writeNow gives the client a new while to read, however long the run took. A failure means that it has left.
func writeNow(w http.ResponseWriter, line []byte) {
	control := http.NewResponseController(w)
	control.SetWriteDeadline(time.Now().Add(transferTime))
	w.Write(line)
	control.Flush()
}

// withProgress sends a line such as {"stage":"searched"} for stages that the run logs, and then the call's own line.
// The status is sent before the call has one, so it is always 200.
func withProgress(ctx context.Context, w http.ResponseWriter, call Call, body []byte) {
	stages, done := make(chan string, 1), make(chan []byte, 1)
	logger := *zerolog.Ctx(ctx)
	if logger.GetLevel() == zerolog.Disabled {
		logger = zerolog.New(io.Discard)
	}
	logger = logger.Hook(zerolog.HookFunc(func(_ *zerolog.Event, level zerolog.Level, message string) {
		if level == zerolog.DebugLevel {
			replace(stages, message)
		}
	}))
	go func() {
		line, _ := call(logger.WithContext(ctx), body)
		done <- line
	}()
	w.Header().Set("Content-Type", "application/x-ndjson")
	ticker := time.NewTicker(progressEvery)
	defer ticker.Stop()
	for {
		select {
		case line := <-done:
			writeNow(w, line)
			return
		case <-ticker.C:
		}
		select {
		case stage := <-stages:
			line, _ := json.Marshal(map[string]string{"stage": stage})
			writeNow(w, append(line, '\n'))
		default:
		}
	}
}

// replace leaves a message in a channel of one, in place of any that has not been read. It never waits.
func replace(latest chan string, message string) {
	select {
	case <-latest:
	default:
	}
	select {
	case latest <- message:
	default:
	}
}
