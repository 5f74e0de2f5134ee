package prover

import (
	"context"
	"slices"
	"testing"

	"github.com/rs/zerolog"
)

// salvages returns what would be answered if the run were given up on at each message of its log.
func salvages(t *testing.T, ask func(*Problem, context.Context) Answer) map[string]Answer {
	const text = "table T: {(k: atom, c: atom)} key T(k) view V = { (t.k, t.c) for t in T } query Q = { t.c for t in T }"
	p, err := Load(t.Context(), Source{Text: []byte(text)}, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var progress Progress
	found := map[string]Answer{}
	log := zerolog.New(nil).Hook(zerolog.HookFunc(func(_ *zerolog.Event, _ zerolog.Level, message string) {
		found[message] = progress.Salvage(Answer{Verdict: Unknown, Reason: Timeout})
	}))
	ask(p, progress.Watch(log.WithContext(t.Context())))
	return found
}

func TestARunThatIsGivenUpOnKeepsWhatItProved(t *testing.T) {
	at := salvages(t, func(p *Problem, ctx context.Context) Answer { return p.Rewrite(ctx, "Q", RewriteOptions{}) })
	if a := at["searched"]; a.Verdict != Unknown || a.Reason != Timeout || a.Target != "Q" || a.Warnings != nil {
		t.Errorf("before the proof: got %#v", a)
	}
	if a := at["extracted"]; a.Verdict != Unknown || !slices.Contains(a.Warnings, provedOnly) || a.Stats.FocusedSize == 0 {
		t.Errorf("before any rewriting: got %#v", a)
	}
	if a := at["simplified"]; a.Verdict != Determined || a.Rewriting != "{ v.2 for v in V }" || a.Certified {
		t.Errorf("with a rewriting: got %#v", a)
	}
	at = salvages(t, func(p *Problem, ctx context.Context) Answer { return p.Prove(ctx, "Q") })
	if a := at["answered"]; a.Verdict != Determined || a.Stats.ProofSize == 0 {
		t.Errorf("after the proof: got %#v", a)
	}
}
