package file

import (
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// Version is the latest version of the format. It adds the rules cut and rename, and proofs by obligations, and is
// written only if a proof needs it.
const Version = 2

// The limits on a file. They keep every later walk within the stack and within memory.
const (
	MaxBytes    = 256 << 20
	MaxNesting  = 10_000     // of brackets, negations and quantifiers in the text
	MaxHeight   = 100_000    // of a formula with its names written out
	MaxBranch   = 200_000    // steps from the root to a leaf
	MaxFormulas = 16_000_000 // distinct terms, subformulas and operands that one proof adds to its store
)

// Name is the name of a variable or of a formula.
type Name struct {
	Text   string
	Primes int
}

func (n Name) String() string { return nrc.QuoteName(n.Text) + strings.Repeat("'", n.Primes) }

// Variable is a variable with its name.
type Variable struct {
	Name Name
	Term delta0.Term
}

// Scope is a store with some of its variables named. Of two names for one variable, the first is written.
type Scope struct {
	Store     *delta0.Store
	Variables []Variable
}

// Proof is a sequent, with its proof if Checked is valid.
type Proof struct {
	Header
	Scope
	Sequent calculus.Sequent
	Checked calculus.Checked

	// Of a proof that was read:
	file   *source.File
	start  int
	stated map[delta0.Formula]int // the offset of each formula of the one-sided sequent
	steps  []*calculus.Step       // as they were read, each after its premises
	labels map[*calculus.Step]int
}

// Rejection says why a well-formed proof is not accepted.
type Rejection struct {
	Place *source.Error
	Step  int    // 0 if the fault is in the sequent
	Rule  string // of the step
}

func (r *Rejection) Error() string { return r.Place.Error() }

func (r *Rejection) Unwrap() error { return r.Place }

// Reject returns a rejection of a proof that was read.
// It points at the given formula of the one-sided sequent, or else at the header.
func (p *Proof) Reject(at delta0.Formula, format string, args ...any) *Rejection {
	offset, ok := p.stated[at]
	if !ok {
		offset = p.start
	}
	return &Rejection{Place: p.file.Errorf(offset, format, args...)}
}

func calculusName(c calculus.Calculus) string {
	if c == calculus.Focused {
		return "focused"
	}
	return "higher-level"
}
