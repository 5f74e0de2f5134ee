package results

import (
	"fmt"
	"math"
	"slices"
)

// tickMS is the least time that is told apart from none.
const tickMS = 0.001

// Faults describes each verdict that contradicts its problem's expectation or nrcprove's verdict.
func (r *Run) Faults() []string {
	var faults []string
	for _, p := range r.Problems {
		for i, o := range p.Outcomes {
			if against := p.contradicted(i); against != "" {
				faults = append(faults, fmt.Sprintf("%s: %s says %s, but %s", plain(p.Name), plain(r.Solvers[i].Name),
					o.Verdict, against))
			}
		}
	}
	return faults
}

// contradicted says what speaks against a solver's verdict, if anything does.
func (p Problem) contradicted(solver int) string {
	switch verdict, ours := p.Outcomes[solver].Verdict, p.ours().Verdict; {
	case !verdict.Decided():
	case p.Expected != "" && verdict != p.Expected:
		return "the file expects " + string(p.Expected)
	case ours.Decided() && verdict != ours:
		return "nrcprove says " + string(ours)
	}
	return ""
}

// solved reports whether the solver decided the problem, and not against its expectation.
func (p Problem) solved(solver int) bool {
	verdict := p.Outcomes[solver].Verdict
	return verdict.Decided() && (p.Expected == "" || verdict == p.Expected)
}

// Count returns the number of problems on which nrcprove gave this verdict.
func (r *Run) Count(v Verdict) (n int) {
	for _, p := range r.Problems {
		if p.ours().Verdict == v {
			n++
		}
	}
	return n
}

// cost is a solver's time on a problem, or the limit if it failed.
func (r *Run) cost(p Problem, solver int) float64 {
	if !p.solved(solver) {
		return r.LimitMS
	}
	return max(p.Outcomes[solver].WallMS, tickMS)
}

// fastestPeer returns the peer that did best on a problem, or false if none was given it.
func (r *Run) fastestPeer(p Problem) (best int, found bool) {
	for i := 1; i < len(p.Outcomes); i++ {
		if p.Outcomes[i].Verdict != Skipped && (!found || r.cost(p, i) < r.cost(p, best)) {
			best, found = i, true
		}
	}
	return best, found
}

// speedUp is the fastest peer's cost over nrcprove's.
func (r *Run) speedUp(p Problem) (float64, bool) {
	peer, found := r.fastestPeer(p)
	return r.cost(p, peer) / r.cost(p, 0), found
}

// A score sums up one solver, or the fastest peer for each problem.
type score struct {
	name          string
	tried, proved int
	times         []float64 // of the solved problems, in increasing order
	par2MS        float64   // the mean time, a failure counting as twice the limit
	peakBytes     int64
}

func (r *Run) score(name string, solverFor func(Problem) (int, bool)) score {
	s := score{name: name}
	for _, p := range r.Problems {
		solver, ok := solverFor(p)
		if !ok {
			continue
		}
		s.tried++
		s.peakBytes = max(s.peakBytes, p.Outcomes[solver].PeakBytes)
		if !p.solved(solver) {
			s.par2MS += 2 * r.LimitMS
			continue
		}
		s.par2MS += r.cost(p, solver)
		s.times = append(s.times, r.cost(p, solver))
		if p.Outcomes[solver].Verdict == Proved {
			s.proved++
		}
	}
	s.par2MS /= float64(s.tried)
	slices.Sort(s.times)
	return s
}

// scores has one score for each solver, and a last for the fastest peer if there are several.
func (r *Run) scores() []score {
	var scores []score
	for i, solver := range r.Solvers {
		scores = append(scores, r.score(solver.Name,
			func(p Problem) (int, bool) { return i, p.Outcomes[i].Verdict != Skipped }))
	}
	if len(r.Solvers) > 2 {
		scores = append(scores, r.score("fastest peer", r.fastestPeer))
	}
	return scores
}

// median is NaN for no values, as are the means.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func geometricMean(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// A statistic is one of nrcprove's own figures, under its name in JSON.
type statistic struct {
	name  string
	value float64
}

func (o Outcome) statistics() []statistic {
	s := o.Stats
	return []statistic{
		{"total_ms", float64(s.Total)}, {"parse_ms", float64(s.Parse)}, {"translate_ms", float64(s.Translate)},
		{"search_ms", float64(s.Search)}, {"check_ms", float64(s.Check)}, {"shrink_ms", float64(s.Shrink)},
		{"focus_ms", float64(s.Focus)}, {"extract_ms", float64(s.Extract)}, {"simplify_ms", float64(s.Simplify)},
		{"rounds", float64(s.Rounds)}, {"instances", float64(s.Instances)},
		{"proof_size", float64(s.ProofSize)}, {"focused_size", float64(s.FocusedSize)},
		{"certificate_size", float64(s.CertificateSize)},
		{"raw_size", float64(s.RawSize)}, {"rewriting_size", float64(s.RewritingSize)},
		{"sql_ms", float64(s.SQL)}, // a new one goes last, so that the columns of the CSV keep their places
	}
}
