package prover

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Verdict is the outcome for one target.
type Verdict string

// The verdicts. Prove and Rewrite give the first two, Verify the next two, and any of them the last two.
const (
	Determined    Verdict = "determined"
	NotDetermined Verdict = "not-determined"
	Verified      Verdict = "verified"
	Refuted       Verdict = "refuted"
	Unknown       Verdict = "unknown"
	Failed        Verdict = "error"
)

// The verdicts on a supplied proof.
const (
	Accepted Verdict = "accepted"
	Rejected Verdict = "rejected"
)

// The verdicts of Prove on a TPTP problem: the first two if it has a conjecture, and otherwise the last two.
const (
	Theorem            Verdict = "theorem"
	CounterSatisfiable Verdict = "counter-satisfiable"
	Unsatisfiable      Verdict = "unsatisfiable"
	Satisfiable        Verdict = "satisfiable"
)

// Reason says why a verdict is Unknown.
type Reason string

// The reasons.
const (
	Timeout     Reason = "timeout"     // the context's deadline passed
	Interrupted Reason = "interrupted" // the context was cancelled
	Memory      Reason = "memory"
	Unsupported Reason = "unsupported"
)

// Answer is the result for one target. Its JSON form is the one that the command prints.
type Answer struct {
	Problem string  `json:"problem"`
	Target  string  `json:"target"` // empty if the problem could not be read
	Verdict Verdict `json:"verdict"`
	// Rewriting is an expression over the views and inputs that equals the target.
	Rewriting string `json:"rewriting,omitempty"`
	// Certified says that a second checked proof shows that Rewriting equals the target.
	Certified bool `json:"certified"`
	// SQL is the rewriting as one SELECT. SQLCertified says that this very text was read back and proved equal to the target.
	SQL          string `json:"sql,omitempty"`
	SQLCertified bool   `json:"sql_certified,omitempty"`
	// Uses is set for Determined and Verified.
	Uses *Uses `json:"uses,omitempty"`
	// Counterexample is set for NotDetermined.
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	// Interpolant, Collection and Definitions are the results of Interpolate and Collect. They are
	// Certified if checked proofs show the theorem's conclusion for this very text.
	Interpolant string       `json:"interpolant,omitempty"`
	Collection  string       `json:"collection,omitempty"`
	Definitions []Definition `json:"definitions,omitempty"`
	// Subject is what a supplied proof is about: "determinacy", "rewriting", "claim" or "sequent".
	Subject string `json:"subject,omitempty"`
	// Fault is set for Rejected.
	Fault *Fault `json:"fault,omitempty"`
	// Database, for Refuted, is a legal instance on which the rewriting differs from the target,
	// or the claim fails. For Satisfiable and CounterSatisfiable it is the model.
	Database json.RawMessage `json:"database,omitempty"`
	Reason   Reason          `json:"reason,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`
	Error    *Error          `json:"error,omitempty"`
	Stats    Stats           `json:"stats"`

	term       *nrc.Expr     // Rewriting, to lay out over lines
	evidence   func() string // the counterexample or the database, as tables
	title      string        // the first line of the text, if the verdict alone does not give it
	firstOrder bool          // the problem is in TPTP
	proofs     *keptProofs
}

// Counterexample is two legal instances that agree on the views and inputs and differ
// on the target. Each is a JSON object with every table, input and output.
type Counterexample struct {
	Left  json.RawMessage `json:"left"`
	Right json.RawMessage `json:"right"`
	// LeftSQL and RightSQL, where SQL is asked for, are scripts that fill empty tables with them.
	LeftSQL  string `json:"left_sql,omitempty"`
	RightSQL string `json:"right_sql,omitempty"`
}

// Stats tells what an answer cost. Times are in milliseconds.
type Stats struct {
	Total     float64 `json:"total_ms"`
	Parse     float64 `json:"parse_ms"`
	Translate float64 `json:"translate_ms"`
	Search    float64 `json:"search_ms"` // for a proof and for a counterexample, side by side
	Check     float64 `json:"check_ms"`
	Shrink    float64 `json:"shrink_ms"` // the counterexample
	Focus     float64 `json:"focus_ms"`
	Extract   float64 `json:"extract_ms"`
	Simplify  float64 `json:"simplify_ms"` // with certifying
	SQL       float64 `json:"sql_ms"`      // writing the SELECT, and reading it back

	Rounds    int `json:"rounds"`
	Instances int `json:"instances"` // of universal formulas

	// Proofs are measured in steps, a shared step counting once, and terms in tokens.
	ProofSize       int `json:"proof_size"`
	FocusedSize     int `json:"focused_size"`
	CertificateSize int `json:"certificate_size"`
	RawSize         int `json:"raw_size"`
	RewritingSize   int `json:"rewriting_size"`
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// formatVersion changes only when a JSON field changes its meaning or goes away.
const formatVersion = 1

// MarshalJSON adds the format's version, and leaves out "certified" where nothing is to be certified.
func (a Answer) MarshalJSON() ([]byte, error) {
	type fields Answer
	out := struct {
		Version int `json:"version"`
		fields
		Certified *bool `json:"certified,omitempty"`
	}{Version: formatVersion, fields: fields(a)}
	if a.Verdict == Determined || a.Verdict == Verified {
		out.Certified = &a.Certified
	}
	return marshal(out)
}

// marshal is json.Marshal, except that it leaves "->" readable.
func marshal[T any](value T) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}

// Unanswered returns the answer for a problem that gave err before any target was
// tried, as from [Load]: Unknown if err is the end of ctx, and otherwise Failed.
func Unanswered(ctx context.Context, problem string, err error) Answer {
	a := Answer{Problem: problem, firstOrder: isTPTP(problem)}
	a.fail(ctx, err)
	return a
}

// fail replaces whatever was found with the error. Warnings, statistics and checked proofs stay.
func (a *Answer) fail(ctx context.Context, err error) {
	*a = Answer{Problem: a.Problem, Target: a.Target, Verdict: Unknown, Warnings: a.Warnings, Stats: a.Stats, proofs: a.proofs, firstOrder: a.firstOrder}
	reason, gaveUp := errors.AsType[giveUp](err)
	switch {
	case gaveUp:
		a.Reason = Reason(reason)
	case !stopped(ctx, err):
		a.Verdict, a.Error = Failed, asError(err)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		a.Reason = Timeout
	default:
		a.Reason = Interrupted
	}
}

// giveUp is the error of a stage that ends a run as Unknown.
type giveUp Reason

func (g giveUp) Error() string { return "gave up: " + string(g) }
