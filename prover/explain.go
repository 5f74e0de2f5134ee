package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/explain"
	"github.com/nrcprove/nrcprove/internal/proof/file"
	"github.com/nrcprove/nrcprove/internal/search/decide"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
)

// origin is what an answer keeps for [Answer.Material].
type origin struct {
	problem *Problem
	proved  determinacy // unless the problem is in SQL
	tables  explain.Source
}

// Material returns what is behind the answer, for the page of `nrcprove serve`. Its type is internal, so it is of no
// use outside this module. It shares the answer's proofs, which must not be saved while it is in use.
func (a Answer) Material() explain.Material {
	m := explain.Material{Term: a.term, Evidence: a.origin.tables, Proofs: a.proofs.atHand()}
	if a.Uses != nil && a.origin.problem != nil {
		m.Lines = a.origin.problem.lines(a.Uses.Views)
	}
	if a.Verdict == Determined && a.origin.problem != nil {
		m.Determinacy = a.determinacy
	}
	return m
}

// atHand returns the proofs that need no further search.
func (k *keptProofs) atHand() (proofs []*file.Proof) {
	if k == nil {
		return nil
	}
	ended, end := context.WithCancel(context.Background())
	end()
	k.Lock()
	defer k.Unlock()
	for _, more := range k.list {
		proofs = append(proofs, more(ended)...)
	}
	return proofs
}

// lines returns the line of the problem's own file on which each name is declared.
func (p *Problem) lines(names []string) map[string]int {
	lines := map[string]int{}
	if p.schema == nil {
		for _, d := range p.typed.Visible() {
			if slices.Contains(names, d.Var.Name) {
				lines[d.Var.Name] = d.Pos.Line
			}
		}
		return lines
	}
	for _, r := range p.schema.Relations {
		named := slices.Contains(names, r.Name) || slices.Contains(names, r.Schema+"."+r.Name)
		if named && r.Place.File == p.name {
			lines[p.schema.nameOf(r)] = r.Place.Line
		}
	}
	return lines
}

// determinacy returns a proof of (⋆). An SQL answer may have been found without one, so there it searches anew.
func (a Answer) determinacy(ctx context.Context) (explain.Determinacy, error) {
	proved, stats := a.origin.proved, a.Stats
	if p := a.origin.problem; p.schema != nil {
		q, err := p.sqlQuestion(a.Target)
		if err != nil {
			return explain.Determinacy{}, err
		}
		sets := (&run{Problem: p, ctx: ctx, answer: Answer{Target: a.Target}}).setsOf(q)
		proved, err = sets.proveAsSet()
		if err != nil {
			return explain.Determinacy{}, err
		}
		stats = sets.answer.Stats
	}
	if proved.star == nil {
		return explain.Determinacy{}, errors.New("the answer has no proof of determinacy")
	}
	return explain.Determinacy{
		Star: proved.star, Proof: proved.proof, Translate: float64(stats.Translate), Search: float64(stats.Search),
	}, nil
}

func (s *sets) proveAsSet() (determinacy, error) {
	err := s.begin(s.asked, 0)
	if _, outside := errors.AsType[*translate.Unsupported](err); outside {
		return determinacy{}, fmt.Errorf("the query is outside the paper's language of sets (%w)", err)
	}
	if err != nil {
		return determinacy{}, err
	}
	outcome, err := s.decideDeterminacy()
	if err != nil {
		return determinacy{}, err
	}
	if outcome.Verdict != decide.Proved {
		return determinacy{}, errors.New("the answer rests on more than the paper's language of sets can say")
	}
	return s.proved(outcome), nil
}
