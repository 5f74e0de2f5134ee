package prover

import "time"

// Stats tells what an answer cost. A stage that did not run has zeros.
type Stats struct {
	Total     Milliseconds `json:"total_ms"`
	Parse     Milliseconds `json:"parse_ms"`
	Translate Milliseconds `json:"translate_ms"`
	Search    Milliseconds `json:"search_ms"` // for a proof and for a counterexample, side by side
	Check     Milliseconds `json:"check_ms"`
	Shrink    Milliseconds `json:"shrink_ms"` // the counterexample
	Focus     Milliseconds `json:"focus_ms"`
	Extract   Milliseconds `json:"extract_ms"`
	Simplify  Milliseconds `json:"simplify_ms"` // with certifying
	SQL       Milliseconds `json:"sql_ms"`      // writing the SELECT, and reading it back

	Rounds    int `json:"rounds"`
	Instances int `json:"instances"` // of universal formulas

	// Proofs are measured in steps, a shared step counting once, and terms in tokens.
	ProofSize       int `json:"proof_size"`
	FocusedSize     int `json:"focused_size"`
	CertificateSize int `json:"certificate_size"`
	RawSize         int `json:"raw_size"`
	RewritingSize   int `json:"rewriting_size"`
}

// Milliseconds is a time, to the microsecond.
type Milliseconds float64

// Duration converts the time.
func (m Milliseconds) Duration() time.Duration {
	return time.Duration(m * Milliseconds(time.Millisecond))
}

func milliseconds(d time.Duration) Milliseconds { return Milliseconds(d.Microseconds()) / 1000 }
