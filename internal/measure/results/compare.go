package results

import (
	"errors"
	"slices"
)

// Compare reports how nrcprove's results changed on the problems that two runs share,
// and counts those that it solved before and does not now.
func Compare(before, after *Run) (report []byte, lost int, err error) {
	old, current := shared(before, after)
	if len(old.Problems) == 0 {
		return nil, 0, errors.New("the runs have no problem in common")
	}
	var out page
	rows := [][]string{{"problem", "before", "after", "before ms",
		"after ms", "speed-up", "memory", "proof", "rewriting"}}
	var speedUps []float64
	gained := 0
	for i, p := range old.Problems {
		q, speedUp := current.Problems[i], 0.0
		switch {
		case p.solved(0) && q.solved(0):
			speedUp = old.cost(p, 0) / current.cost(q, 0)
			speedUps = append(speedUps, speedUp)
		case p.solved(0):
			lost++
		case q.solved(0):
			gained++
		}
		a, b := p.ours(), q.ours()
		rows = append(rows, []string{q.Name, p.verdict(0), q.verdict(0),
			figure(a.WallMS), figure(b.WallMS), ratio(speedUp),
			ratio(float64(b.PeakBytes) / float64(a.PeakBytes)),
			change(a.Stats.ProofSize, b.Stats.ProofSize), change(a.Stats.RewritingSize, b.Stats.RewritingSize)})
	}
	out.table(3, rows)
	ours := func(Problem) (int, bool) { return 0, true }
	out.table(1, [][]string{scoreHeading("run"), old.score("before", ours).row(), current.score("after", ours).row()})
	out.line("Problems in both runs: %d. Only before: %d. Only after: %d.",
		len(old.Problems), len(before.Problems)-len(old.Problems), len(after.Problems)-len(old.Problems))
	out.line("Newly decided: %d. No longer decided: %d.", gained, lost)
	if len(speedUps) > 0 {
		out.line("Speed-up on the %d that both decide, as a geometric mean: %s.", len(speedUps),
			ratio(geometricMean(speedUps)))
	}
	if before.Command != after.Command || before.LimitMS != after.LimitMS {
		out.line("The runs differ in command or time limit.")
	} else if a, b := before.Solvers[0].Command, after.Solvers[0].Command; a != b {
		out.line("Before: %s. After: %s.", plain(a), plain(b))
	}
	if !slices.Equal(before.Machines, after.Machines) {
		out.line("The runs differ in machine or --jobs.")
	}
	return out.Bytes(), lost, nil
}

// shared cuts two runs down to the problems that have the same text in both, in matching order.
func shared(a, b *Run) (Run, Run) {
	left, right := *a, *b
	left.Problems, right.Problems = nil, nil
	waiting := map[string][]Problem{}
	for _, p := range a.Problems {
		waiting[p.Digest] = append(waiting[p.Digest], p)
	}
	for _, q := range b.Problems {
		if key := q.Digest; len(waiting[key]) > 0 {
			left.Problems, right.Problems = append(left.Problems, waiting[key][0]), append(right.Problems, q)
			waiting[key] = waiting[key][1:]
		}
	}
	return left, right
}

func change(before, after int) string {
	if before == after {
		return size(after)
	}
	return size(before) + " -> " + size(after)
}
