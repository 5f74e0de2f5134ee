package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// timedRun is a command line, and the timeout to give it.
type timedRun struct {
	limit time.Duration
	args  []string
}

// sizedFamily is a family, and the sizes to run it at.
type sizedFamily struct {
	name  string
	sizes []int
}

// BenchmarkOvershoot gives the most by which a whole process outlasts --timeout, from before its
// start to after its exit.
func BenchmarkOvershoot(b *testing.B) {
	b.Run("search", func(b *testing.B) { overshoot(b, searchRuns(b)) })
	b.Run("long", func(b *testing.B) { overshoot(b, longRuns(b)) })
	b.Run("eval", func(b *testing.B) { overshoot(b, evalRuns(b)) })
	b.Run("proofs", func(b *testing.B) { overshoot(b, proofRuns(b)) })
}

func overshoot(b *testing.B, runs []timedRun) {
	for b.Loop() {
		var worst time.Duration
		var where timedRun
		for _, run := range runs {
			begun := time.Now()
			p := start(b, append(run.args, "--json", "--timeout", run.limit.String())...)
			io.Copy(io.Discard, p.answers)
			p.Wait()
			if ended := status(p.ProcessState.ExitCode()); ended == statusInternal || ended == statusBadInput {
				b.Errorf("%v: %v: %s", run.args, p.ProcessState, &p.messages)
			}
			if over := time.Since(begun) - run.limit; over > worst {
				worst, where = over, run
			}
		}
		b.ReportMetric(worst.Seconds()*1000, "worst-ms")
		b.Log("the worst is", where.args, "in", where.limit)
	}
}

// atEachLimit gives a long command the limits that cut it in each of its stages.
func atEachLimit(args ...string) (runs []timedRun) {
	for _, milliseconds := range []time.Duration{20, 100, 300, 1000, 2000, 4000} {
		runs = append(runs, timedRun{milliseconds * time.Millisecond, args})
	}
	return runs
}

// searchRuns proves and rewrites each family at oversize, and some problems that double.
func searchRuns(b *testing.B) (runs []timedRun) {
	problems := [][2]string{
		{"let-union.nrc", "input x0: {atom} query Q = " + doubling("let NEW = OLD union OLD in", " ") + " x40"},
		{"let-join.nrc", doublingJoins()},
		{"with-union.sql", "create table x0 (a int, b int); create view v as table x0; with " +
			doubling("NEW as (table OLD union select b, a from OLD)", ", ") + " table x40"},
	}
	for _, f := range []sizedFamily{
		{"catalog", []int{30000}}, {"chain", []int{320, 5000}}, {"columns", []int{300, 5000}}, {"columns-no-key", []int{3000}},
		{"cycle", []int{30, 3000}}, {"depth", []int{12, 200}}, {"depth-no-key", []int{200}}, {"fields", []int{160, 3000}},
		{"parity", []int{40, 3000}}, {"tower", []int{14, 9000}}, {"zigzag", []int{12, 2000}}, {"zigzag-gap", []int{2000}},
	} {
		for _, size := range f.sizes {
			problems = append(problems, [2]string{fmt.Sprintf("%s-%d.nrc", f.name, size), familyText(b, f.name, size)})
		}
	}
	for _, problem := range problems {
		path := writeFile(b, problem[0], problem[1])
		prove, rewrite := []string{"prove", path}, []string{"rewrite", path}
		runs = append(runs, timedRun{20 * time.Millisecond, prove}, timedRun{300 * time.Millisecond, prove},
			timedRun{100 * time.Millisecond, rewrite}, timedRun{time.Second, rewrite})
	}
	return runs
}

// longRuns gives the searches that take the most memory the default limit, in which to fill it.
func longRuns(b *testing.B) (runs []timedRun) {
	for _, f := range []sizedFamily{{"columns-no-key", []int{2000}}, {"cycle", []int{60}}, {"depth", []int{11}}, {"zigzag", []int{16}}} {
		for _, size := range f.sizes {
			path := writeFile(b, f.name+".nrc", familyText(b, f.name, size))
			runs = append(runs, timedRun{10 * time.Second, []string{"prove", path}})
		}
	}
	return runs
}

// evalRuns regroups and joins a million rows.
func evalRuns(b *testing.B) []timedRun {
	problem := writeFile(b, "regroup.nrc", `table R: {(k: atom, v: atom)} key R(k)
		view G = { (v: r.v, s: { q.k for q in R where q.v = r.v }) for r in R }
		query Q = { (a.k, b.k) for a in R, b in R where a.v = b.v }`)
	rows := make([]string, 1_000_000)
	for i := range rows {
		rows[i] = fmt.Sprintf(`{"k": %d, "v": %d}`, i*7919%1_000_003, i/4)
	}
	return atEachLimit("eval", problem, "--data", writeFile(b, "rows.json", `{"R": [`+strings.Join(rows, ",\n")+"]}"))
}

// proofRuns reads a proof of many megabytes.
func proofRuns(b *testing.B) (runs []timedRun) {
	problem, proof := writeFile(b, "depth.nrc", familyText(b, "depth", 8)), filepath.Join(b.TempDir(), "depth.proof")
	p := start(b, "prove", "--json", "--timeout", "0", "--proof", proof, problem)
	p.expect("determined")
	p.ends(statusYes)
	for _, args := range [][]string{{"check", problem, proof}, {"extract", problem, proof}, {"focus", proof}} {
		runs = append(runs, atEachLimit(args...)...)
	}
	return runs
}
