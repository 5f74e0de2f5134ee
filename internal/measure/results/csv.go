package results

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
)

// CSV returns one record for each problem and solver, under a heading.
func (r *Run) CSV() ([]byte, error) {
	heading := []string{"bench_version", "problem", "solver", "expected", "verdict", "contradicted", "wall_ms",
		"cpu_ms", "peak_bytes", "message"}
	for _, s := range (Outcome{}).statistics() {
		heading = append(heading, s.name)
	}
	records := [][]string{heading}
	for _, p := range r.Problems {
		for i, o := range p.Outcomes {
			record := []string{strconv.Itoa(Version), inert(p.Name), inert(r.Solvers[i].Name), string(p.Expected),
				string(o.Verdict),
				strconv.FormatBool(p.contradicted(i) != ""), measured(o.WallMS),
				measured(o.CPUMS), measured(float64(o.PeakBytes)), inert(o.Message)}
			for _, s := range o.statistics() {
				record = append(record, measured(s.value))
			}
			records = append(records, record)
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

// measured leaves a cell empty for what did not run.
func measured(x float64) string {
	if x == 0 {
		return ""
	}
	return exact(x)
}

// inert keeps a spreadsheet from taking text for a formula.
func inert(text string) string {
	text = plain(text)
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
