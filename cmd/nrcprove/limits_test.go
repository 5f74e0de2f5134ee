package main

import (
	"context"
	"fmt"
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
