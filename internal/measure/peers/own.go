package peers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcprove/nrcprove/internal/measure/child"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/prover"
)

// Own returns nrcprove, given its path and the command to run and any further flags.
func Own(ctx context.Context, binary, command string, limit time.Duration, flags ...string) Solver {
	args := append([]string{binary, command, "--json", "--timeout", limit.String()}, flags...)
	s := Solver{args: args, limit: limit, grace: time.Second / 2, read: readAnswers}
	return s.describe(ctx, "nrcprove", "nrcprove")
}

// Export has nrcprove write a problem for its peers. It is given time of its own.
func (s Solver) Export(ctx context.Context, file string, format prover.ExportFormat) ([]byte, error) {
	const patience = time.Minute
	args := []string{s.args[0], "export", "--format", string(format), "--timeout", "0", file}
	run, err := child.Command{Args: args, Limit: patience}.Run(ctx)
	if err == nil && !run.Success {
		err = errors.New("cannot export: " + run.Ending + "; " + firstLine(run.Errors))
	}
	return run.Output, err
}

type answer struct {
	Verdict string
	Reason  prover.Reason
	Error   *prover.Error
	Stats   prover.Stats
}

func (a answer) outcome() results.Outcome {
	switch {
	case a.Error != nil && a.Error.Internal:
		return results.Outcome{Verdict: results.Crashed, Message: a.Error.Message}
	case a.Error != nil && a.Error.Line > 0:
		return results.Outcome{Verdict: results.Invalid,
			Message: fmt.Sprintf("line %d, column %d: %s", a.Error.Line, a.Error.Column, a.Error.Message)}
	case a.Error != nil:
		return results.Outcome{Verdict: results.Invalid, Message: a.Error.Message}
	case a.Reason == prover.Timeout:
		return results.Outcome{Verdict: results.Timeout}
	}
	return results.Outcome{Verdict: results.ParseVerdict(a.Verdict), Message: string(a.Reason)}
}

// readAnswers makes one outcome of the answers for a file's targets. One counterexample refutes them together.
func readAnswers(run child.Result) results.Outcome {
	rising := []results.Verdict{results.Proved, results.Unknown, results.Timeout, results.Refuted, results.Invalid,
		results.Crashed}
	var all results.Outcome
	var stats prover.Stats
	for line := range bytes.Lines(run.Output) {
		var a answer
		if json.Unmarshal(line, &a) != nil || a.Verdict == "" {
			return crashed(run)
		}
		if o := a.outcome(); slices.Index(rising, o.Verdict) > slices.Index(rising, all.Verdict) {
			all = o
		}
		add(&stats, a.Stats)
	}
	// A process that dies between two targets has answered for the first.
	if all.Verdict == "" || all.Verdict == results.Proved && !run.Success {
		return crashed(run)
	}
	all.Stats = stats
	return all
}

// add counts one more target. Each reports the one parsing of their file.
func add(sum *prover.Stats, s prover.Stats) {
	s.Total, sum.Parse = s.Total-sum.Parse, s.Parse
	for total, ms := range map[*prover.Milliseconds]prover.Milliseconds{
		&sum.Total: s.Total, &sum.Translate: s.Translate, &sum.Search: s.Search, &sum.Check: s.Check,
		&sum.Shrink: s.Shrink, &sum.Focus: s.Focus, &sum.Extract: s.Extract, &sum.Simplify: s.Simplify, &sum.SQL: s.SQL,
	} {
		*total = prover.Milliseconds(math.Round(float64(*total+ms)*1000) / 1000)
	}
	sum.Rounds += s.Rounds
	sum.Instances += s.Instances
	sum.ProofSize += s.ProofSize
	sum.FocusedSize += s.FocusedSize
	sum.CertificateSize += s.CertificateSize
	sum.RawSize += s.RawSize
	sum.RewritingSize += s.RewritingSize
}
