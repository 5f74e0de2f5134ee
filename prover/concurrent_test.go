package prover_test

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/nrcprove/nrcprove/internal/measure/family"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/prover"
)

// agree runs ask on several goroutines, before anything has been computed once, and compares what they get.
func agree(t *testing.T, ask func() string) {
	t.Helper()
	var got [4]string
	var group sync.WaitGroup
	for i := range got {
		group.Go(func() { got[i] = ask() })
	}
	group.Wait()
	for want, i := ask(), 0; i < len(got); i++ {
		if got[i] != want {
			t.Errorf("got\n%s\nwant\n%s", got[i], want)
		}
	}
}

func TestConcurrentCallsAgree(t *testing.T) {
	ctx, p := t.Context(), load(t, tagged+"\nquery Hidden = { d for d in Doc, o in Other } table T: {atom} query Lost = T")
	agree(t, func() string {
		result, err := p.Eval(ctx, source(`{"Doc": [{"id": 1, "tags": [2]}], "Other": [], "T": []}`))
		exported, exportErr := p.Export(ctx, prover.ExportTPTP)
		return fmt.Sprint(result, err, string(exported), exportErr, p.Rewrite(ctx, "All", prover.RewriteOptions{SQL: true}),
			p.Prove(ctx, "Lost"), p.Verify(ctx, "Same", source("{}")), p.Entails(ctx, source("Same = Ids")))
	})
	shared := p.Rewrite(ctx, "All", prover.RewriteOptions{})
	agree(t, func() string {
		file, err := prover.SaveProofs(ctx, shared)
		return fmt.Sprint(shared, err, p.Check(ctx, prover.Source{Text: file}))
	})
}

func TestConcurrentCallsAgreeInEachLanguage(t *testing.T) {
	texts := map[prover.Language]string{prover.TPTP: "fof(a, axiom, ![X]: p(X)). fof(c, conjecture, p(a))."}
	if parse.Available {
		texts[prover.SQL] = `create table t (k int primary key, a text, b text);
			create view l as select k, a from t; create view r as select k, b from t where b <> 'x';
			select a from t where b = 'y'; select b from t;`
	}
	for language, text := range texts {
		p, err := prover.Load(t.Context(), source(text), prover.LoadOptions{Language: language})
		if err != nil {
			t.Fatal(err)
		}
		agree(t, func() (all string) {
			for _, target := range p.Targets() {
				all += fmt.Sprint(p.Prove(t.Context(), target), p.Rewrite(t.Context(), target, prover.RewriteOptions{}),
					p.Verify(t.Context(), target, source("select a from l")))
			}
			return all
		})
	}
}

func TestNoGoroutineOutlivesACall(t *testing.T) {
	before := runtime.NumGoroutine()
	for name, size := range map[string]int{"zigzag": 12, "zigzag-gap": 3, "chain": 60, "depth": 3} {
		f, err := family.Named(name)
		if err != nil {
			t.Fatal(err)
		}
		p := load(t, string(f.Text(size)))
		for _, limit := range []time.Duration{time.Millisecond, 10 * time.Millisecond, 100 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel() // not before the count, or it could end a goroutine that the call left
			if a := p.Rewrite(ctx, p.Targets()[0], prover.RewriteOptions{SQL: true}); a.Verdict == prover.Failed {
				t.Fatal(a)
			}
			// A goroutine that has been waited for may still be on its last instructions.
			for tries := 0; runtime.NumGoroutine() > before; tries++ {
				if time.Sleep(time.Millisecond); tries == 500 {
					t.Fatalf("%s left %d goroutines", name, runtime.NumGoroutine()-before)
				}
			}
		}
	}
}
