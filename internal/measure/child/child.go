package child

import (
	"context"
	"io"
	"os"
	"time"
)

// Command is a program to run.
type Command struct {
	Args  []string      // the first is the program's path
	Limit time.Duration // after which it is killed, with the processes that it started
}

// Result tells how a run went.
type Result struct {
	Wall, CPU      time.Duration
	PeakBytes      int64 // resident memory; 0 if it is hidden or unknown
	Killed         bool  // at the limit
	Success        bool
	Ending         string // such as "exit status 2"
	Output, Errors []byte
}

// maxOutput is how much is kept of each stream.
const maxOutput = 1 << 30

// streams are standard input, output and error.
type streams []*os.File

func openStreams() (streams, error) {
	input, err := os.Open(os.DevNull)
	if err != nil {
		return nil, err
	}
	s := streams{input}
	for range 2 {
		output, err := os.CreateTemp("", "nrcprove-output-")
		if err != nil {
			s.close()
			return nil, err
		}
		s = append(s, output)
	}
	return s, nil
}

func (s streams) close() {
	for i, file := range s {
		file.Close()
		if i > 0 {
			os.Remove(file.Name())
		}
	}
}

func (s streams) written(stream int) ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(s[stream], 0, maxOutput))
}

// Run runs the program once. The error is the context's cause, or says why it could not start.
func (c Command) Run(ctx context.Context) (Result, error) {
	files, err := openStreams()
	if err != nil {
		return Result{}, err
	}
	defer files.close()
	attributes := &os.ProcAttr{Files: files, Env: os.Environ(), Sys: isolated()}
	start := time.Now()
	process, err := os.StartProcess(c.Args[0], c.Args, attributes)
	if err != nil {
		return Result{}, err
	}
	finish := guard(ctx, process, start.Add(c.Limit))
	state, err := process.Wait()
	r := Result{Wall: time.Since(start)}
	r.Killed, r.PeakBytes = finish()
	if ctx.Err() != nil {
		return Result{}, context.Cause(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	r.CPU, r.Success, r.Ending = state.UserTime()+state.SystemTime(), state.Success(), state.String()
	r.PeakBytes = max(r.PeakBytes, reportedPeak(state))
	r.Output, err = files.written(1)
	if err == nil {
		r.Errors, err = files.written(2)
	}
	return r, err
}

// guard kills the process at the deadline or the end of ctx. Call finish once it has ended.
func guard(
	ctx context.Context, process *os.Process, deadline time.Time,
) (finish func() (killed bool, peakBytes int64)) {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	peak := make(chan int64, 1)
	spare := context.AfterFunc(ctx, func() {
		bytes := livePeak(process.Pid)
		kill(process)
		peak <- bytes
	})
	return func() (bool, int64) {
		defer cancel()
		if spare() {
			return false, 0
		}
		return true, <-peak
	}
}
