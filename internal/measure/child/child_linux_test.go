package child

import (
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

func shell(script string, limit time.Duration) Command {
	return Command{Args: []string{"/bin/sh", "-c", script}, Limit: limit}
}

func TestRunKeepsOutputAndEnding(t *testing.T) {
	r, err := shell("echo out; echo err >&2; exit 3", time.Minute).Run(t.Context())
	if err != nil || string(r.Output) != "out\n" || string(r.Errors) != "err\n" || r.Ending != "exit status 3" || r.Success || r.Killed {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestLimitKillsWhatTheProgramStarted(t *testing.T) {
	r, err := shell("sleep 600 & echo $!; wait", 500*time.Millisecond).Run(t.Context())
	if err != nil || !r.Killed || r.PeakBytes == 0 || len(r.Output) == 0 {
		t.Fatalf("got %+v, %v", r, err)
	}
	for range 500 {
		state, err := os.ReadFile("/proc/" + strings.TrimSpace(string(r.Output)) + "/stat")
		if err != nil || strings.Contains(string(state), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Error("the grandchild is still running")
}

func TestCancellingEndsTheRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, cancel)
	if _, err := shell("sleep 600", time.Hour).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPeakIsNeverTheParents(t *testing.T) {
	ballast := strings.Repeat("x", 128<<20)
	defer runtime.KeepAlive(ballast)
	if r, err := shell("true", time.Minute).Run(t.Context()); err != nil || r.PeakBytes > 16<<20 {
		t.Errorf("got %d bytes, %v", r.PeakBytes, err)
	}
}
