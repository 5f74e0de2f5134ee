package prover_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/prover"
)

const tagged = `
table Doc : {(id: atom, tags: {atom})}
table Other : {(id: atom)}
key Other(id)
key Doc(id)
view Ids = { d.id for d in Doc }
view Noise = Other
view Tagged = { (id: d.id, tag: t) for d in Doc, t in d.tags }
query All = Doc
query Same = Ids`

func TestUsesLeavesOutWhatIsNotNeeded(t *testing.T) {
	p := load(t, tagged)
	for target, want := range map[string]string{"All": "&{[Ids Tagged] [line 5: key Doc(id)]}", "Same": "&{[Ids] []}"} {
		for _, a := range []prover.Answer{p.Prove(t.Context(), target), p.Rewrite(t.Context(), target, prover.RewriteOptions{})} {
			if got := fmt.Sprint(a.Uses); got != want {
				t.Errorf("%s: got %s, want %s", target, got, want)
			}
		}
	}
}

func TestEndedContextGivesUnknown(t *testing.T) {
	p := load(t, tagged)
	late, cancel := context.WithDeadline(t.Context(), time.Now().Add(-time.Second))
	defer cancel()
	cancelled, stop := context.WithCancelCause(t.Context())
	stop(errors.New("the caller's own cause"))
	full, stop := context.WithCancelCause(t.Context())
	stop(prover.ErrMemory)
	for ctx, want := range map[context.Context]prover.Reason{late: prover.Timeout, full: prover.Memory, cancelled: prover.Interrupted} {
		for _, a := range []prover.Answer{p.Prove(ctx, "All"), p.Rewrite(ctx, "All", prover.RewriteOptions{}), p.Verify(ctx, "All", source("{}"))} {
			if a.Verdict != prover.Unknown || a.Reason != want {
				t.Errorf("got %s, want %s", a, want)
			}
		}
	}
}

func TestErrorsAreTyped(t *testing.T) {
	_, err := prover.Load(t.Context(), source("\nquery Q = R"), prover.LoadOptions{})
	if e, ok := errors.AsType[*prover.Error](err); !ok || e.Line != 2 || e.Column != 11 || e.Internal {
		t.Errorf("got %v", err)
	}
	if a := load(t, tagged).Prove(t.Context(), "all"); a.Verdict != prover.Failed || !strings.HasSuffix(a.Error.Message, "did you mean All?") {
		t.Errorf("got %s", a)
	}
}
