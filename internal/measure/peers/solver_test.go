package peers

import (
	"testing"

	"github.com/nrcprove/nrcprove/internal/measure/child"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/prover"
)

func TestMedian(t *testing.T) {
	proved := func(ms float64) results.Outcome { return results.Outcome{Verdict: results.Proved, WallMS: ms} }
	gaveUp := results.Outcome{Verdict: results.Unknown, WallMS: 1}
	for want, attempts := range map[results.Outcome][]results.Outcome{
		proved(3): {proved(9), proved(2), proved(3)},
		proved(5): {proved(5), proved(4)},
		proved(8): {proved(8), proved(7), gaveUp},
		gaveUp:    {proved(8), gaveUp},
	} {
		if got := median(attempts); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestAnswersOfOneFileMakeOneOutcome(t *testing.T) {
	const (
		yes  = `{"verdict": "determined", "stats": {"total_ms": 3, "parse_ms": 1, "proof_size": 10}}` + "\n"
		no   = `{"verdict": "not-determined"}` + "\n"
		late = `{"verdict": "unknown", "reason": "timeout"}` + "\n"
	)
	for output, want := range map[string]results.Verdict{
		yes + late: results.Timeout,
		late + no:  results.Refuted,
		yes:        results.Crashed, // with a failing status, it died before the next target
		no + `{"v`: results.Crashed,
		"":         results.Crashed,

		`{"verdict": "CounterSatisfiable"}`:                      results.Refuted,
		`{"verdict": "unknown", "reason": "memory"}`:             results.Unknown,
		no + `{"verdict": "error", "error": {"internal": true}}`: results.Crashed,
	} {
		if got := readAnswers(child.Result{Output: []byte(output)}).Verdict; got != want {
			t.Errorf("got %s, want %s, for %s", got, want, output)
		}
	}
	want := results.Outcome{Verdict: results.Proved, Stats: prover.Stats{Total: 5, Parse: 1, ProofSize: 20}}
	if got := readAnswers(child.Result{Output: []byte(yes + yes), Success: true}); got != want {
		t.Errorf("got %+v", got)
	}
}
