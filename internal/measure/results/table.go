package results

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Table returns the report for a reader: each problem, and then the summaries.
func (r *Run) Table() []byte {
	var out page
	out.table(2, r.problemRows())
	out.table(1, r.statisticRows())
	out.table(1, r.growthRows())
	out.table(1, r.scoreRows())
	r.writeSpeedUp(&out)
	r.writeMethod(&out)
	r.writeTrouble(&out)
	return out.Bytes()
}

// verdict is a solver's verdict, marked if it is contradicted.
func (p Problem) verdict(solver int) string {
	if p.contradicted(solver) != "" {
		return "WRONG: " + string(p.Outcomes[solver].Verdict)
	}
	return string(p.Outcomes[solver].Verdict)
}

func (r *Run) problemRows() [][]string {
	heading := []string{"problem", "verdict", "ms", "MiB", "proof", "focused", "rewriting"}
	for _, peer := range r.Solvers[1:] {
		heading = append(heading, peer.Name)
	}
	rows := [][]string{append(heading, "speed-up")}
	for _, p := range r.Problems {
		o := p.ours()
		row := []string{p.Name, p.verdict(0), figure(o.WallMS), mebibytes(o.PeakBytes),
			size(o.Stats.ProofSize), size(o.Stats.FocusedSize), size(o.Stats.RewritingSize)}
		for i := 1; i < len(p.Outcomes); i++ {
			cell := p.verdict(i)
			if p.solved(i) && p.contradicted(i) == "" {
				cell = figure(p.Outcomes[i].WallMS)
			}
			row = append(row, cell)
		}
		speedUp, compared := r.speedUp(p)
		if !compared {
			speedUp = 0
		}
		rows = append(rows, append(row, ratio(speedUp)))
	}
	return rows
}

// statisticRows sums up each stage and size over the problems that have it.
func (r *Run) statisticRows() [][]string {
	values := map[string][]float64{}
	for _, p := range r.Problems {
		for _, s := range p.ours().statistics() {
			if s.value > 0 {
				values[s.name] = append(values[s.name], s.value)
			}
		}
	}
	rows := [][]string{{"statistic", "problems", "median", "greatest", "sum"}}
	for _, s := range (Outcome{}).statistics() {
		list, show, sum := values[s.name], exact, 0.0
		if strings.HasSuffix(s.name, "_ms") {
			show = figure
		}
		for _, v := range list {
			sum += v
		}
		if len(list) > 0 {
			rows = append(rows, []string{s.name, strconv.Itoa(len(list)), show(median(list)), show(slices.Max(list)),
				show(sum)})
		}
	}
	return rows
}

// growthRows compares each member of a family with the one ten times its size.
func (r *Run) growthRows() [][]string {
	rows := [][]string{{"growth", "n", "10n", "time", "time in stages", "memory"}}
	for _, small := range r.Problems {
		if small.Family == "" {
			continue
		}
		i := slices.IndexFunc(r.Problems, func(p Problem) bool {
			return p.Family == small.Family &&
				p.Size == 10*small.Size
		})
		if i < 0 {
			continue
		}
		large := r.Problems[i]
		row := []string{small.Family, size(small.Size), size(large.Size), "undecided", absent, absent}
		if a, b := small.ours(), large.ours(); small.solved(0) && large.solved(0) {
			row = append(row[:3], ratio(b.WallMS/a.WallMS), ratio(float64(b.Stats.Total/a.Stats.Total)),
				ratio(float64(b.PeakBytes)/float64(a.PeakBytes)))
		}
		rows = append(rows, row)
	}
	return rows
}

func (s score) row() []string {
	return []string{s.name, fmt.Sprintf("%d/%d", len(s.times), s.tried), strconv.Itoa(s.proved),
		strconv.Itoa(len(s.times) - s.proved),
		figure(s.par2MS), figure(median(s.times)), mebibytes(s.peakBytes)}
}

func scoreHeading(first string) []string {
	return []string{first, "decided", "proved", "refuted", "PAR-2 ms", "median ms", "peak MiB"}
}

func (r *Run) scoreRows() [][]string {
	rows := [][]string{scoreHeading("solver")}
	for _, s := range r.scores() {
		rows = append(rows, s.row())
	}
	return rows
}

func (r *Run) writeSpeedUp(out *page) {
	var all, contested []float64
	losses := 0
	for _, p := range r.Problems {
		speedUp, compared := r.speedUp(p)
		if !compared {
			continue
		}
		all = append(all, speedUp)
		if peer, _ := r.fastestPeer(p); p.solved(peer) {
			contested = append(contested, speedUp)
		}
		if speedUp < 1 {
			losses++
		}
	}
	if len(all) == 0 {
		return
	}
	out.line("Speed-up over the fastest peer for each problem, as a geometric mean:")
	out.line("  %s on all %d, a failure counting as the limit", ratio(geometricMean(all)), len(all))
	if len(contested) > 0 {
		out.line("  %s on the %d that a peer decides", ratio(geometricMean(contested)), len(contested))
	}
	out.line("A peer is faster on %d.\n", losses)
}

func (r *Run) writeMethod(out *page) {
	attempts := "one attempt each"
	if r.Repeat > 1 {
		attempts = fmt.Sprintf("the median of %d attempts", r.Repeat)
	}
	out.line("Whole-process times, %s, with a limit of %s s.", attempts, exact(r.LimitMS/1000))
	for _, s := range r.Solvers {
		out.line("%s: %s (%s)", plain(s.Name), plain(s.Command), plain(s.Version))
	}
	for _, m := range r.Machines {
		out.line("Machine: %s, %d cores, %s GiB, %s; --jobs %d", plain(m.Processor), m.Cores, size(m.MemoryGiB),
			plain(m.System), m.Jobs)
	}
	if len(r.Problems) < r.SuiteSize {
		out.line("This is %d of the suite's %d problems.", len(r.Problems), r.SuiteSize)
	}
}

func (r *Run) writeTrouble(out *page) {
	for _, p := range r.Problems {
		for i, o := range p.Outcomes {
			if o.Message != "" {
				out.line("%s: %s: %s: %s", plain(p.Name), plain(r.Solvers[i].Name), o.Verdict, plain(o.Message))
			}
		}
	}
}
