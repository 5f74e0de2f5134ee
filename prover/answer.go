package prover

import (
	"encoding/json"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Answer is the result for one target. Its JSON form is the one that the command prints.
type Answer struct {
	Problem string `json:"problem"`
	Target  string `json:"target"` // empty if the problem could not be read
	// Line is where the target starts, for SQL.
	Line    int     `json:"line,omitempty"`
	Verdict Verdict `json:"verdict"`
	// Rewriting is an expression over the views and inputs that equals the target.
	Rewriting string `json:"rewriting,omitempty"`
	// Certified says that a second checked proof shows that Rewriting equals the target.
	Certified bool `json:"certified"`
	// SQL is the rewriting as one SELECT. SQLCertified says that this very text was read back and proved
	// equal to the target.
	SQL          string `json:"sql,omitempty"`
	SQLCertified bool   `json:"sql_certified,omitempty"`
	// Dialect is set if the answer's SQL is for DuckDB or Spark. Such text is never read back.
	Dialect Dialect `json:"dialect,omitempty"`
	// Duplicates is set for Determined, NotDetermined and Verified, if the problem is in SQL.
	Duplicates Duplicates `json:"duplicates,omitempty"`
	// Uses is set for Determined and Verified.
	Uses *Uses `json:"uses,omitempty"`
	// Counterexample is set for NotDetermined.
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	// Suggestions, for SQL that is NotDetermined, are changes that would give it a rewriting, the smallest first.
	Suggestions []Suggestion `json:"suggestions,omitempty"`
	// Cost and Alternatives are set when the cheapest rewriting is asked for: its cost, and the other
	// rewritings, cheapest first.
	Cost         *float64      `json:"cost,omitempty"`
	Alternatives []Alternative `json:"alternatives,omitempty"`
	// Interpolant, Collection and Definitions are the results of Interpolate and Collect. They are
	// Certified if checked proofs show the theorem's conclusion for this very text.
	Interpolant string       `json:"interpolant,omitempty"`
	Collection  string       `json:"collection,omitempty"`
	Definitions []Definition `json:"definitions,omitempty"`
	// Subject is what a supplied proof is about.
	Subject Subject `json:"subject,omitempty"`
	// Fault is set for Rejected.
	Fault *Fault `json:"fault,omitempty"`
	// Database, for Refuted, is a legal instance on which the rewriting differs from the target,
	// or the claim fails. For Satisfiable and CounterSatisfiable it is the model.
	Database json.RawMessage `json:"database,omitempty"`
	// DatabaseSQL, for SQL, is a script that fills empty tables with Database, and Parameters an array with the
	// values of $1, $2, ….
	DatabaseSQL string          `json:"database_sql,omitempty"`
	Parameters  json.RawMessage `json:"parameters,omitempty"`
	Reason      Reason          `json:"reason,omitempty"`
	Warnings    []string        `json:"warnings,omitempty"`
	Error       *Error          `json:"error,omitempty"`
	Stats       Stats           `json:"stats"`

	term       *nrc.Expr     // Rewriting, to lay out over lines
	evidence   func() string // the counterexample or the database, as tables
	title      string        // the first line of the text, if the verdict alone does not give it
	firstOrder bool          // the problem is in TPTP
	namesLine  bool          // the text gives Line, since the problem has several queries
	proofs     *keptProofs
	origin     origin
}

// Counterexample is two legal instances that agree on the views and inputs and differ
// on the target. Each is a JSON object with every table, input and output.
type Counterexample struct {
	Left  json.RawMessage `json:"left"`
	Right json.RawMessage `json:"right"`
	// LeftSQL and RightSQL, where SQL is asked for, are scripts that fill empty tables with them.
	LeftSQL  string `json:"left_sql,omitempty"`
	RightSQL string `json:"right_sql,omitempty"`
	// TablesSQL creates those tables. It is empty if the problem is in SQL, and the scripts are for PostgreSQL.
	TablesSQL string `json:"tables_sql,omitempty"`
	// Parameters, if an SQL query has any, is an array with the values of $1, $2, … on both sides.
	Parameters json.RawMessage `json:"parameters,omitempty"`
}

// Duplicates says whether an answer about SQL counts rows as PostgreSQL does.
type Duplicates string

const (
	// Exact says that a rewriting gives the query's rows as often, with its types and its order, or that a
	// counterexample does so for each view.
	Exact Duplicates = "exact"
	// MayDiffer says that the answer is about sets of rows. A warning says what may differ.
	MayDiffer Duplicates = "may-differ"
)

func duplicates(exact bool) Duplicates {
	if exact {
		return Exact
	}
	return MayDiffer
}
