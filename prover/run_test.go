package prover

import "testing"

func TestPanicIsAnInternalError(t *testing.T) {
	p, err := Load(t.Context(), Source{Text: []byte("query Q = 1")}, LoadOptions{})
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

func TestCertifyJudgesTheTextAndNotTheProofOffered(t *testing.T) {
	p, err := Load(t.Context(), Source{Text: []byte("input A: {atom} input B: {atom} query Q = A union B")}, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for text, right := range map[string]bool{"B union A": true, "A": false, "Q": false} {
		a := p.ask(t.Context(), "Q", func(r *run) error {
			unrelated, err := r.prove()
			if err != nil {
				return err
			}
			r.answer.Rewriting = text
			return r.certify(unrelated.proof)
		})
		if a.Certified != right || !right && (a.Verdict != Failed || !a.Error.Internal) {
			t.Errorf("%s: got %s", text, a)
		}
	}
}
