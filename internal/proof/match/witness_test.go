package match_test

import (
	"errors"
	"testing"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestAProofCountsOnlyForItsCheckedClaim(t *testing.T) {
	c, meter := nrctest.Parse(t, "table R : {atom}  query Q = R"), work.NewMeter(t.Context(), work.Unlimited)
	s := must(spec.New(meter, c.Problem))
	star, falsehood := must(s.Determinacy(meter, c.Target())), must(s.Claim(meter, nrc.Or()))
	mislabelled := func(as calculus.Sequent) *file.Proof {
		const text = "nrcprove proofs 1 proof sequent translation 1 var a : atom assume a = 1 show a = 1 1: ax a = 1"
		r := must(file.NewReader(t.Context(), "test", []byte(text)))
		must(r.ReadHeader())
		proof := must(r.ReadProof(match.StarScope(star)))
		proof.Sequent = as
		return proof
	}
	var rejection *file.Rejection
	if _, err := match.Determinacy(t.Context(), star, mislabelled(star.Sequent), nil); !errors.As(err, &rejection) {
		t.Errorf("as a proof of determinacy: got %v", err)
	}
	if _, err := match.Claim(t.Context(), s, falsehood, mislabelled(falsehood), nil); !errors.As(err, &rejection) {
		t.Errorf("as a proof of false: got %v", err)
	}
}
