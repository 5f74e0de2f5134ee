package peers

import (
	"context"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/nrcprove/nrcprove/internal/measure/child"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/prover"
)

// Peers returns the other provers that are on PATH.
func Peers(ctx context.Context, limit time.Duration) []Solver {
	// Vampire plans its search by the time it is given, and would stop at 60 s by default.
	seconds := strconv.FormatInt(int64((limit+time.Second-1)/time.Second), 10)
	var found []Solver
	for _, peer := range []struct {
		name, command string
		format        prover.ExportFormat
	}{
		{"z3", "z3", prover.ExportSMTLIB},
		{"cvc5-fmf", "cvc5 --finite-model-find", prover.ExportSMTLIB},
		{"cvc5-enum", "cvc5 --full-saturate-quant", prover.ExportSMTLIB},
		{"eprover", "eprover --auto --silent", prover.ExportTPTP},
		{"vampire", "vampire --proof off --time_limit " + seconds, prover.ExportTPTP},
	} {
		args := strings.Fields(peer.command)
		path, err := exec.LookPath(args[0])
		if err != nil {
			continue
		}
		s := Solver{Format: peer.format, args: append([]string{path}, args[1:]...), limit: limit, read: readSMTLIB}
		if peer.format == prover.ExportTPTP {
			s.read = readSZS
		}
		found = append(found, s.describe(ctx, peer.name, args[0]))
	}
	return found
}

// readSMTLIB wants the response first: z3 goes on after an error, and then answers another question.
func readSMTLIB(run child.Result) results.Outcome {
	switch response := firstLine(run.Output); response {
	case "sat", "unsat", "unknown", "timeout":
		return results.Outcome{Verdict: results.ParseVerdict(response)}
	}
	return crashed(run)
}

func readSZS(run child.Result) results.Outcome {
	output := string(run.Output)
	_, rest, _ := strings.Cut(output, " SZS status ")
	for status := range strings.FieldsSeq(rest) {
		return results.Outcome{Verdict: results.ParseVerdict(status)}
	}
	if strings.Contains(output, "Termination reason:") { // how Vampire gives up
		return results.Outcome{Verdict: results.Unknown}
	}
	return crashed(run)
}
