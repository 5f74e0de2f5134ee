package results

import (
	"strings"

	"github.com/nrcprove/nrcprove/prover"
)

// Verdict is what a solver said of a problem. In a file with several targets it is said of them all together.
type Verdict string

// The verdicts.
const (
	Proved  Verdict = "proved"  // determined, a theorem, or unsatisfiable
	Refuted Verdict = "refuted" // not determined, or with a model
	Timeout Verdict = "timeout"
	Unknown Verdict = "unknown" // it gave up before the limit
	Invalid Verdict = "invalid" // it refused the input
	Crashed Verdict = "crashed"
	Skipped Verdict = "skipped" // a peer that could not be given the problem
)

// Decided reports whether the verdict settles the problem.
func (v Verdict) Decided() bool { return v == Proved || v == Refuted }

// ParseVerdict reads a verdict of nrcprove, an SZS status or an SMT-LIB response.
func ParseVerdict(word string) Verdict {
	switch strings.ToLower(strings.ReplaceAll(strings.TrimSpace(word), "-", "")) {
	case "determined", "theorem", "unsatisfiable", "contradictoryaxioms", "unsat":
		return Proved
	case "notdetermined", "countersatisfiable", "satisfiable", "sat":
		return Refuted
	case "timeout":
		return Timeout
	case "error", "inputerror", "syntaxerror":
		return Invalid
	}
	return Unknown
}

// Run is a benchmark run, or several shards of one.
type Run struct {
	Version int `json:"bench_version"`
	Settings
	Machines []Machine `json:"machines"`
	Solvers  []Solver  `json:"solvers"` // nrcprove, then its peers
	Problems []Problem `json:"problems"`
}

// Settings are what the shards of a run have in common.
type Settings struct {
	Command     string  `json:"command"`
	LimitMS     float64 `json:"limit_ms"`
	Repeat      int     `json:"repeat"`
	SuiteSize   int     `json:"suite_size"` // problems, over all shards
	SuiteDigest string  `json:"suite_digest"`
}

// Machine is where a shard ran.
type Machine struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"`
	MemoryGiB int    `json:"memory_gib"` // 0 if unknown
	System    string `json:"system"`
	Jobs      int    `json:"jobs"`
}

// Solver is a program with its options.
type Solver struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Command string `json:"command"` // without the file
}

// Subject says which problem was run.
type Subject struct {
	Name     string  `json:"name"`
	Position int     `json:"position"` // in the suite, from 0
	Digest   string  `json:"digest"`   // of its text
	Family   string  `json:"family,omitempty"`
	Size     int     `json:"size,omitempty"` // in its family
	Expected Verdict `json:"expected,omitempty"`
}

// Problem has an outcome for each of the run's solvers, in their order.
type Problem struct {
	Subject
	Outcomes []Outcome `json:"outcomes"`
}

// Outcome is one solver's median attempt at one problem.
type Outcome struct {
	Verdict   Verdict      `json:"verdict"`
	WallMS    float64      `json:"wall_ms"`
	CPUMS     float64      `json:"cpu_ms"`
	PeakBytes int64        `json:"peak_bytes,omitempty"`
	Message   string       `json:"message,omitempty"`
	Stats     prover.Stats `json:"stats,omitzero"` // nrcprove's own
}

func (p Problem) ours() Outcome { return p.Outcomes[0] }
