package explain

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcprove/nrcprove/extract"
	"github.com/nrcprove/nrcprove/focus"
	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/proof/match"
)

// Bounds on what is sent to a browser.
const (
	mostSteps  = 400_000 // in one proof; a step takes about 100 bytes
	mostTokens = 50_000  // in the extracted term, whose text cannot share its parts
)

// Determinacy is a proof of (⋆), with the milliseconds that it took to state and to find.
type Determinacy struct {
	Star              *spec.Determinacy
	Proof             calculus.Checked
	Translate, Search float64
}

// Pipeline has the paper's stages, as far as they could be taken, and the other proofs behind an answer.
type Pipeline struct {
	Sequent   *Stage `json:"sequent,omitempty"`
	Found     *Stage `json:"found,omitempty"`
	Focused   *Stage `json:"focused,omitempty"`
	Extracted *Stage `json:"extracted,omitempty"`
	Stopped   string `json:"stopped,omitempty"` // why the later stages are missing

	Certificates []*Stage `json:"certificates,omitempty"`
	Obligations  []*Stage `json:"obligations,omitempty"`
}

// Stage is a sequent, a proof or a term. One that is too large has only its size.
type Stage struct {
	Size         int         `json:"size"` // in formulas, steps or tokens
	Milliseconds float64     `json:"ms"`
	Title        string      `json:"title,omitempty"`
	About        string      `json:"about,omitempty"` // an obligation's matchings, and what it shows of them
	Graph        *file.Graph `json:"graph,omitempty"`
	Term         string      `json:"term,omitempty"`
}

// Pipeline takes a proof of determinacy through the paper's stages, and spells it and the answer's other proofs.
// A stage that fails, or that the context cuts short, ends the list.
func (m Material) Pipeline(ctx context.Context) Pipeline {
	var p Pipeline
	err := p.addProofs(ctx, m.Proofs)
	if err == nil && m.Determinacy != nil {
		err = p.addStages(ctx, m.Determinacy)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		p.Stopped = "the time limit was reached"
	} else if err != nil {
		p.Stopped = err.Error()
	}
	return p
}

func (p *Pipeline) addProofs(ctx context.Context, proofs []*file.Proof) error {
	for _, proof := range proofs {
		if !proof.Checked.Valid() || proof.Subject == file.Determinacy {
			continue
		}
		stage, err := proofStage(ctx, proof)
		if err != nil {
			return err
		}
		stage.Title = proof.Title()
		if proof.Subject == file.Obligation {
			stage.About = proof.Text
			p.Obligations = append(p.Obligations, stage)
		} else {
			p.Certificates = append(p.Certificates, stage)
		}
	}
	return nil
}

func proofStage(ctx context.Context, proof *file.Proof) (stage *Stage, err error) {
	stage = &Stage{Size: proof.Checked.Size()}
	if stage.Size <= mostSteps {
		stage.Graph, err = file.NewGraph(ctx, proof)
	}
	return stage, err
}

func (p *Pipeline) addStages(ctx context.Context, find func(context.Context) (Determinacy, error)) error {
	d, err := find(ctx)
	if err != nil {
		return err
	}
	scope, star := match.StarScope(d.Star), d.Star.Sequent
	add := func(to **Stage, proof calculus.Checked, milliseconds float64) error {
		stage, err := proofStage(ctx, &file.Proof{Scope: scope, Sequent: proof.Conclusion(), Checked: proof})
		if err == nil {
			stage.Milliseconds, *to = milliseconds, stage
		}
		return err
	}
	stated, err := file.NewGraph(ctx, &file.Proof{Scope: scope, Sequent: star})
	if err != nil {
		return err
	}
	p.Sequent = &Stage{Size: len(stated.Left) + len(stated.Right), Milliseconds: d.Translate, Graph: stated}
	if err := add(&p.Found, d.Proof, d.Search); err != nil {
		return err
	}

	meter, start := work.NewMeter(ctx, work.Unlimited), time.Now()
	focused, err := focus.KeepingCuts(meter, d.Proof)
	if err == nil {
		err = add(&p.Focused, focused, since(start))
	}
	if err != nil {
		return fmt.Errorf("focusing: %w", err)
	}

	start = time.Now()
	term, err := extract.Rewriting(meter, d.Star, focused)
	if err != nil {
		return fmt.Errorf("extracting: %w", err)
	}
	p.Extracted = &Stage{Milliseconds: since(start), Size: print.Size(term)}
	if p.Extracted.Size <= mostTokens {
		p.Extracted.Term = print.Pretty(term, termWidth)
	}
	return nil
}

func since(start time.Time) float64 { return float64(time.Since(start).Microseconds()) / 1000 }
