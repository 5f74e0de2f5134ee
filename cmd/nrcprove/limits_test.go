package main

import (
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/prover"
)

func TestARunThatIgnoresItsContextIsLeftBehind(t *testing.T) {
	o := attempt(t.Context(), &console{}, "f", timeout(time.Millisecond), func(context.Context) (int, error) {
		<-t.Context().Done()
		return 1, nil
	})
	if o.failure == nil || o.failure.Reason != prover.Timeout || o.failure.Stats.Total < 1 {
		t.Errorf("got %+v", o)
	}
}

func TestAPanicIsStatus4ForThatProblemAlone(t *testing.T) {
	var out strings.Builder
	s := survey{loader: &loader{console: &console{out: &out}}, format: format{json: true}, jobs: 2}
	s.ask = func(p *prover.Problem, ctx context.Context, target string) prover.Answer {
		if target == "Bad" {
			panic("oops")
		}
		return p.Prove(ctx, target)
	}
	err := s.run(t.Context(), []string{writeFile(t, "f.nrc", "query Bad = 1 query Good = 2")})
	first, second, _ := strings.Cut(out.String(), "\n")
	if err != nil || s.status != statusInternal || !strings.Contains(first, `"internal":true`) || !strings.Contains(second, `"verdict":"determined"`) {
		t.Errorf("got status %d, %v and %s", s.status, err, &out)
	}
}

func TestJobsOverlapAndRepliesKeepTheirOrder(t *testing.T) {
	secondRan, firstWritten := make(chan struct{}), make(chan struct{})
	tasks := []task{
		func(context.Context) reply { <-secondRan; return reply{text: []byte("1")} },
		func(context.Context) reply { close(secondRan); return reply{text: []byte("2")} },
		func(context.Context) reply { <-firstWritten; return reply{text: []byte("3")} },
	}
	got := ""
	err := jobs(2).inOrder(t.Context(), func(context.Context) iter.Seq[task] { return slices.Values(tasks) }, func(r reply) error {
		if got += string(r.text); got == "1" {
			close(firstWritten)
		}
		return nil
	})
	if err != nil || got != "123" {
		t.Errorf("got %s, %v", got, err)
	}
}

// doubling repeats a pattern forty times, with NEW and OLD for the names x1 and x0, x2 and x1, and so on.
func doubling(pattern, separator string) string {
	parts := make([]string, 40)
	for i := range parts {
		parts[i] = strings.NewReplacer("NEW", fmt.Sprint("x", i+1), "OLD", fmt.Sprint("x", i)).Replace(pattern)
	}
	return strings.Join(parts, separator)
}

func doublingJoins() string {
	return "input x0: {(atom, atom)} query Q = " + doubling("let NEW = { (a.1, b.2) for a in OLD, b in OLD where a.2 = b.1 } in", " ") + " x40"
}

func TestDoublingJoinsDoNotOverflowTheStack(t *testing.T) {
	p := start(t, "prove", "--json", "--timeout", "0", writeFile(t, "f.nrc", doublingJoins()))
	p.expect("unknown memory")
	p.ends(statusUnknown)
}

// BenchmarkOvershoot gives the most by which a whole process outlasts --timeout, from before its start to after its
// exit, over prove and rewrite and several limits. The problems are each family at oversize, and some that double.
func BenchmarkOvershoot(b *testing.B) {
	problems := [][2]string{
		{"let-union.nrc", "input x0: {atom} query Q = " + doubling("let NEW = OLD union OLD in", " ") + " x40"},
		{"let-join.nrc", doublingJoins()},
		{"with-union.sql", "create table x0 (a int, b int); create view v as table x0; with " +
			doubling("NEW as (table OLD union select b, a from OLD)", ", ") + " table x40"},
	}
	for _, f := range []struct {
		name  string
		sizes []int
	}{
		{"catalog", []int{30000}}, {"chain", []int{320, 5000}}, {"columns", []int{300, 5000}}, {"columns-no-key", []int{3000}},
		{"cycle", []int{30, 3000}}, {"depth", []int{12, 200}}, {"depth-no-key", []int{200}}, {"fields", []int{160, 3000}},
		{"parity", []int{40, 3000}}, {"tower", []int{14, 9000}}, {"zigzag", []int{12, 2000}}, {"zigzag-gap", []int{2000}},
	} {
		for _, size := range f.sizes {
			problems = append(problems, [2]string{fmt.Sprintf("%s-%d.nrc", f.name, size), familyText(b, f.name, size)})
		}
	}
	for b.Loop() {
		var worst time.Duration
		var where string
		for _, problem := range problems {
			path := writeFile(b, problem[0], problem[1])
			for _, run := range []struct {
				command string
				limit   time.Duration
			}{{"prove", 20 * time.Millisecond}, {"prove", 300 * time.Millisecond}, {"rewrite", 100 * time.Millisecond}, {"rewrite", time.Second}} {
				begun := time.Now()
				p := start(b, run.command, "--json", "--timeout", run.limit.String(), path)
				io.Copy(io.Discard, p.answers)
				if p.Wait(); p.ProcessState.ExitCode() == int(statusInternal) || p.messages.Len() > 0 {
					b.Errorf("%s: %v: %s", problem[0], p.ProcessState, &p.messages)
				}
				if over := time.Since(begun) - run.limit; over > worst {
					worst, where = over, fmt.Sprint(run.command, " --timeout ", run.limit, " ", problem[0])
				}
			}
		}
		b.ReportMetric(worst.Seconds()*1000, "worst-ms")
		b.Log("the worst is", where)
	}
}
