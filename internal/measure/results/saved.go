package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/source"
)

// Version changes when a saved field goes away or changes its meaning.
const Version = 1

// JSON returns the saved form.
func (r *Run) JSON() ([]byte, error) {
	text, err := json.MarshalIndent(r, "", " ")
	return append(text, '\n'), err
}

// Parse reads the saved form. The name is for messages.
func Parse(name string, data []byte) (*Run, error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, err
	}
	var r Run
	err = json.Unmarshal([]byte(file.Text), &r)
	if r.Version > Version {
		return nil, fmt.Errorf("%s: its format has version %d, and this program reads up to %d",
			name, r.Version, Version)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, file.Errorf(max(int(syntax.Offset)-1, 0), "not a saved run: %v", err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, file.Errorf(max(int(mismatch.Offset)-1, 0), "not a saved run: unexpected %s", mismatch.Value)
	}
	if err == nil {
		err = r.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: not a saved run: %w", name, err)
	}
	return &r, nil
}

func (r *Run) validate() error {
	const longestMS = 1e13 // a time.Duration holds no more
	switch {
	case r.Version < 1:
		return errors.New("it has no bench_version")
	case len(r.Solvers) == 0 || r.LimitMS < tickMS || r.LimitMS > longestMS:
		return errors.New("it needs solvers and a time limit")
	}
	verdicts := []Verdict{Proved, Refuted, Timeout, Unknown, Invalid, Crashed, Skipped}
	for i, p := range r.Problems {
		if p.Position < 0 || p.Position >= r.SuiteSize || i > 0 && p.Position <= r.Problems[i-1].Position {
			return fmt.Errorf("the position of %q is repeated or out of order", p.Name)
		}
		if len(p.Outcomes) != len(r.Solvers) {
			return fmt.Errorf("%q has %d outcomes for %d solvers", p.Name, len(p.Outcomes), len(r.Solvers))
		}
		if p.Expected != "" && !p.Expected.Decided() {
			return fmt.Errorf("%q expects %q", p.Name, p.Expected)
		}
		for _, o := range p.Outcomes {
			if !slices.Contains(verdicts, o.Verdict) || o.WallMS < 0 || o.Verdict.Decided() && o.WallMS > r.LimitMS {
				return fmt.Errorf("%q has the verdict %q after %g ms", p.Name, o.Verdict, o.WallMS)
			}
		}
	}
	return nil
}

// Merge returns a run with the problems of two shards.
func Merge(a, b *Run) (*Run, error) {
	switch {
	case a.SuiteDigest != b.SuiteDigest || a.SuiteSize != b.SuiteSize:
		return nil, errors.New("they are not shards of one suite")
	case a.Settings != b.Settings:
		return nil, errors.New("they differ in command, timeout or repeats")
	case !slices.Equal(a.Solvers, b.Solvers):
		return nil, errors.New("they differ in solvers or their versions")
	}
	both := *a
	both.Machines = slices.Clone(a.Machines)
	for _, m := range b.Machines {
		if !slices.Contains(both.Machines, m) {
			both.Machines = append(both.Machines, m)
		}
	}
	both.Problems = slices.Concat(a.Problems, b.Problems)
	slices.SortFunc(both.Problems, func(p, q Problem) int { return cmp.Compare(p.Position, q.Position) })
	for i := 1; i < len(both.Problems); i++ {
		if both.Problems[i].Position == both.Problems[i-1].Position {
			return nil, fmt.Errorf("both have %q", both.Problems[i].Name)
		}
	}
	return &both, nil
}

// page is a report under construction.
type page struct{ bytes.Buffer }

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }
