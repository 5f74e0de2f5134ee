package export_test

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/measure/peers"
	"github.com/nrcprove/nrcprove/internal/measure/results"
	"github.com/nrcprove/nrcprove/internal/testkit/generate"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
	"github.com/nrcprove/nrcprove/prover"
)

var generated = flag.Uint64("problems", 8, "random problems to give to the peers")

// The peers take turns, to keep this short. `nrcprove bench --peers` gives each of them every problem.
func TestPeersAgreeWithTheProver(t *testing.T) {
	peers := peers.Peers(t.Context(), 150*time.Millisecond)
	if len(peers) == 0 {
		t.Skip("none of z3, cvc5, eprover and vampire is on PATH")
	}
	var sources []prover.Source
	for _, c := range nrctest.Suite(t) {
		sources = append(sources, prover.Source{Name: c.Name, Text: c.Text})
	}
	for seed := range *generated {
		sources = append(sources, prover.Source{Name: "random", Text: []byte(generate.New(seed).Text)})
	}
	decided := 0
	for i, src := range sources {
		peer := peers[i%len(peers)]
		p, err := prover.Load(t.Context(), src, prover.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		o := ask(t, peer, p)
		if o.Verdict == results.Crashed || o.Verdict == results.Invalid {
			t.Errorf("%s: %s: %s", src.Name, peer.Name, o.Message)
		}
		if !o.Verdict.Decided() {
			continue
		}
		decided++
		if want := ours(t, p); want.Decided() && o.Verdict != want {
			t.Errorf("%s says %s, and we say %s, of\n%s", peer.Name, o.Verdict, want, src.Text)
		}
	}
	if t.Logf("the peers decided %d of %d", decided, len(sources)); decided == 0 {
		t.Skip("the machine is too slow for the peers to decide anything")
	}
}

func ask(t *testing.T, peer peers.Solver, p *prover.Problem) results.Outcome {
	t.Helper()
	path := filepath.Join(t.TempDir(), "problem.p")
	if peer.Format == prover.ExportSMTLIB {
		path += ".smt2"
	}
	text, err := p.Export(t.Context(), peer.Format)
	if err == nil {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	o, err := peer.Measure(t.Context(), path, 1)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func ours(t *testing.T, p *prover.Problem) results.Verdict {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	defer cancel()
	return results.ParseVerdict(string(p.Prove(ctx, p.Targets()[0]).Verdict))
}
