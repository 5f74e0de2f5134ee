package prover

import (
	"context"
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/nrcprove/nrcprove/internal/sql/audit"
	"github.com/nrcprove/nrcprove/internal/sql/show"
	"github.com/nrcprove/nrcprove/internal/sql/sight"
)

// Status says how much of a column can be learned from what is visible.
type Status string

// The statuses.
const (
	Exposed       Status = "exposed"        // with its table's key, it is determined for every row
	PartlyExposed Status = "partly-exposed" // the same, for the rows that meet a condition which a legal row can meet
	Influences    Status = "influences"     // neither was shown, but something visible reads it, or is tied to it
	// nothing visible depends on it, and no constraint ties it to anything visible
	Unused    Status = "unused"
	Undecided Status = "unknown"
)

// AuditOptions adjusts [Problem.Audit].
type AuditOptions struct {
	// Secret names columns, as table.column, that should be unused. An entry may be a list, with commas.
	Secret []string
	// Jobs is how many columns are worked on at a time. It changes no finding.
	Jobs int
	// Progress, if not nil, is called as each column is done, by one goroutine at a time.
	Progress func(done, total int)
}

// Audit is what can be learned of each column of each table.
type Audit struct {
	Problem string    `json:"problem"`
	Role    string    `json:"role,omitempty"`
	Columns []Finding `json:"columns"`
	// Incomplete says that the input does not tell which roles the role belongs to. An unused column may then not be.
	Incomplete bool     `json:"incomplete,omitempty"`
	Warnings   []string `json:"warnings,omitempty"`
}

// Finding is the status of one column, with its evidence.
type Finding struct {
	Schema string `json:"schema"`
	Table  string `json:"table"`
	Column string `json:"column"`
	Status Status `json:"status"`
	Secret bool   `json:"secret,omitempty"`
	// SQL, if the column is exposed wholly or in part, reads only the relations in Reads, which are visible. It is
	// proved to give just the rows of Query, as often: the table's key and the column, in the rows that meet Condition.
	SQL       string   `json:"sql,omitempty"`
	Reads     []string `json:"reads,omitempty"`
	Query     string   `json:"query,omitempty"`
	Condition string   `json:"condition,omitempty"`
	// SetRole, if not empty, is the role that the audited one must become to run SQL.
	SetRole string `json:"set_role,omitempty"`
	// Through, for Influences, names the view, function or constraint. For Undecided it may say what is in the way.
	Through string `json:"through,omitempty"`
	// Databases, where they were found, differ only in the column and in what is generated from it, and on that view.
	Databases *Counterexample `json:"databases,omitempty"`
	// Examined, for Unused, lists all that is visible.
	Examined []string `json:"examined,omitempty"`
	Reason   Reason   `json:"reason,omitempty"`
	// Warnings are those of the whole audit, and then any about this finding.
	Warnings []string `json:"warnings,omitempty"`
}

// Audit tells what can be learned of each column of an SQL problem from what is visible. Duplicates always count.
// If the context ends, the columns that are left are Undecided.
// The error is an [*Error], or the cause of the context's end.
func (p *Problem) Audit(ctx context.Context, options AuditOptions) (_ *Audit, err error) {
	defer classify(ctx, &err)
	if p.schema == nil {
		return nil, &Error{File: p.name, Message: "an audit is for SQL; name the file .sql, or state its language"}
	}
	s := p.schema.sight
	result := &Audit{
		Problem: p.name, Role: string(s.Actors[0].Role), Incomplete: s.Incomplete, Warnings: p.auditWarnings(),
	}
	columns := audit.Columns(s.Catalog)
	names := make([][]string, len(columns))
	for i, c := range columns {
		names[i] = []string{c.Table.Schema, c.Table.Name, c.Table.Columns[c.Index].Name}
		result.Columns = append(result.Columns, Finding{
			Schema: names[i][0], Table: names[i][1], Column: names[i][2], Warnings: slices.Clip(result.Warnings),
		})
	}
	if len(columns) == 0 {
		return nil, &Error{File: p.name, Message: "there is no table to audit"}
	}
	secrets, err := sight.Find("column", options.Secret, names)
	if err != nil {
		return nil, &Error{File: p.name, Message: err.Error()}
	}
	for _, i := range secrets {
		result.Columns[i].Secret = true
	}
	return result, p.examineAll(ctx, columns, result.Columns, options)
}

// auditWarnings has those from reading the schema only where they tell of row security that is ignored.
func (p *Problem) auditWarnings() []string {
	if p.schema.HasRowSecurity && p.schema.Access == nil {
		return []string{"row security is ignored, so views are taken to see every row; give --role"}
	}
	return p.schema.sight.Warnings
}

func (p *Problem) examineAll(
	ctx context.Context, columns []audit.Column, findings []Finding, options AuditOptions,
) error {
	auditor, err := audit.New(ctx, p.schema.sight)
	if err != nil {
		return err
	}
	examined := p.schema.namesOf(p.schema.visible)
	var group errgroup.Group
	var mutex sync.Mutex
	done := 0
	group.SetLimit(max(options.Jobs, 1))
	for _, secret := range []bool{true, false} { // the secrets must not wait for a deadline
		for i, c := range columns {
			if findings[i].Secret != secret {
				continue
			}
			group.Go(func() error {
				err := p.examine(ctx, auditor, c, &findings[i])
				if findings[i].Status == Unused {
					findings[i].Examined = examined
				}
				mutex.Lock()
				defer mutex.Unlock()
				done++
				if options.Progress != nil {
					options.Progress(done, len(columns))
				}
				return err
			})
		}
	}
	return group.Wait()
}

// examine fills in a finding. Its error is a fault in this program.
func (p *Problem) examine(ctx context.Context, auditor *audit.Auditor, c audit.Column, f *Finding) error {
	var found audit.Finding
	err := func() (err error) {
		defer classify(ctx, &err)
		found, err = auditor.Examine(ctx, c)
		if err == nil {
			p.describeFinding(found, f)
		}
		return err
	}()
	if _, isFault := errors.AsType[*Error](err); isFault || err == nil {
		return err
	}
	f.Status, f.Reason = Undecided, Unanswered(ctx, p.name, err).Reason
	return nil
}

func (p *Problem) describeFinding(found audit.Finding, f *Finding) {
	f.Status = [...]Status{
		audit.Unknown: Undecided, audit.Unused: Unused, audit.Influences: Influences,
		audit.PartlyExposed: PartlyExposed, audit.Exposed: Exposed,
	}[found.Status]
	f.Through = found.Through
	if f.Status == Undecided {
		f.Reason = Unsupported
	}
	if leak := found.Leak; leak != nil {
		f.SQL, f.Reads, f.Query, f.Condition = leak.Text(), p.schema.namesOf(leak.Reads()), leak.Hidden, leak.Condition
		if leak.Role != p.schema.sight.Actors[0].Role {
			f.SetRole = string(leak.Role)
		}
	}
	if found.Pair.Valid() {
		shown := show.Pair(found.Pair)
		f.Databases = &Counterexample{
			Left: shown.Left, Right: shown.Right, LeftSQL: shown.LeftSQL, RightSQL: shown.RightSQL,
		}
		f.Warnings = append(f.Warnings, shown.Warnings...)
	}
}
