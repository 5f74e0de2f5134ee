package peers

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/measure/child"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/prover"
)

// Solver is a program that takes a problem file as its last argument.
type Solver struct {
	results.Solver
	// Format is what a peer reads. It is empty for nrcprove, which reads the problem itself.
	Format prover.ExportFormat

	args  []string
	limit time.Duration
	grace time.Duration // past the limit, to report statistics; an answer then is too late
	read  func(child.Result) results.Outcome
}

// describe fills in the name, the command and the version that the program reports.
func (s Solver) describe(ctx context.Context, name, program string) Solver {
	const patience = 5 * time.Second
	s.Name, s.Command = name, strings.Join(append([]string{program}, s.args[1:]...), " ")
	answer, _ := child.Command{Args: []string{s.args[0], "--version"}, Limit: patience}.Run(ctx)
	s.Version = cmp.Or(firstLine(answer.Output), "unknown version")
	return s
}

// Measure returns the median of several attempts, or the slower of the middle two.
// An attempt that decides nothing is the last. The error is the context's cause.
func (s Solver) Measure(ctx context.Context, file string, repeat int) (results.Outcome, error) {
	command := child.Command{Args: append(slices.Clip(s.args), file), Limit: s.limit + s.grace}
	var attempts []results.Outcome
	for len(attempts) < repeat {
		o := s.attempt(ctx, command)
		if ctx.Err() != nil {
			return results.Outcome{}, context.Cause(ctx)
		}
		if len(attempts) > 0 && o.Verdict.Decided() && o.Verdict != attempts[0].Verdict {
			o.Verdict, o.Message = results.Crashed, "it both proved and refuted the problem"
		}
		if o.Verdict == results.Crashed {
			return o, nil
		}
		attempts = append(attempts, o)
		if !o.Verdict.Decided() {
			break
		}
	}
	return median(attempts), nil
}

// median counts an attempt that decided nothing as the slowest.
func median(attempts []results.Outcome) results.Outcome {
	cost := func(o results.Outcome) float64 {
		if o.Verdict.Decided() {
			return o.WallMS
		}
		return math.Inf(1)
	}
	slices.SortFunc(attempts, func(a, b results.Outcome) int { return cmp.Compare(cost(a), cost(b)) })
	return attempts[len(attempts)/2]
}

func (s Solver) attempt(ctx context.Context, command child.Command) results.Outcome {
	run, err := command.Run(ctx)
	if err != nil {
		return results.Outcome{Verdict: results.Crashed, Message: err.Error()}
	}
	o := s.read(run)
	if run.Killed || run.Wall > s.limit && o.Verdict != results.Crashed && o.Verdict != results.Invalid {
		o.Verdict, o.Message = results.Timeout, ""
	}
	o.WallMS, o.CPUMS, o.PeakBytes = Milliseconds(run.Wall), Milliseconds(run.CPU), run.PeakBytes
	return o
}

// Milliseconds is a time as it is saved.
func Milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// crashed is the outcome of a run that gave no verdict.
func crashed(run child.Result) results.Outcome {
	message := "no verdict; " + run.Ending
	if said := cmp.Or(firstLine(run.Errors), firstLine(run.Output)); said != "" {
		message += "; " + said
	}
	return results.Outcome{Verdict: results.Crashed, Message: message}
}

func firstLine(output []byte) string {
	const longest = 300
	line, _, _ := strings.Cut(strings.TrimSpace(string(output[:min(len(output), longest)])), "\n")
	return strings.TrimSpace(line)
}
