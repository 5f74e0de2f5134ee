package prover

import "testing"

func TestPanicIsAnInternalError(t *testing.T) {
	p, err := Load(t.Context(), Source{Text: []byte("query Q = 1")})
	if err != nil {
		t.Fatal(err)
	}
	a := p.ask(t.Context(), "Q", func(r *run) error {
		r.answer.Verdict, r.answer.Rewriting = Determined, "2"
		panic("oops")
	})
	if a.Verdict != Failed || a.Rewriting != "" || !a.Error.Internal {
		t.Errorf("got %#v", a)
	}
}
