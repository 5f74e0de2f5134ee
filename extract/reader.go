package extract

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A reader holds what all the passes over one proof share.
type reader struct {
	*terms
	store   *delta0.Store
	proof   calculus.Checked
	root    *calculus.Step
	steps   map[*calculus.Step]traits
	opened  map[delta0.Term][]delta0.Formula // for each variable, the formulas of the ∀ steps that introduce it
	paths   map[delta0.Term]term             // what stands for a Δ0 term in θ and E
	roles   []role                           // by formula: its role on the current branch
	private [2]idset.Set[delta0.Term]        // by side: the variables of the root that only it has, and may cut on
}

type traits struct {
	used, shared bool // by one step, and by more
	branches     bool // its subproof has more than one leaf
}

func newReader(meter *work.Meter, proof calculus.Checked) (*reader, error) {
	if proof.Calculus() != calculus.Focused && proof.Calculus() != calculus.FocusedWithCut {
		return nil, errors.New("extract: the proof is not a checked focused proof")
	}
	r := &reader{
		terms: newTerms(meter), store: proof.Store(), proof: proof,
		steps:  make(map[*calculus.Step]traits, proof.Size()),
		opened: map[delta0.Term][]delta0.Formula{}, paths: map[delta0.Term]term{},
	}
	for _, s := range proof.Steps() {
		r.root = s // the last is the root
		branches := len(s.Premises) > 1
		for _, premise := range s.Premises {
			t := r.steps[premise]
			r.steps[premise], branches = traits{true, t.used, t.branches}, branches || t.branches
		}
		r.steps[s] = traits{branches: branches}
		if s.Rule == calculus.Forall && !slices.Contains(r.opened[s.Terms[0]], s.Principal) {
			r.opened[s.Terms[0]] = append(r.opened[s.Terms[0]], s.Principal)
		}
	}
	for v := range proof.Conclusion().Variables(r.store).All() {
		if r.opened[v] != nil {
			return nil, fmt.Errorf("extract: a ∀ step introduces %s, which is a variable of the proof's conclusion; rename it", r.store.Name(v))
		}
	}
	return r, nil
}

func (r *reader) path(t delta0.Term) term {
	p, ok := r.paths[t]
	if ok {
		return p
	}
	switch r.store.TermKind(t) {
	case delta0.Constant:
		p = r.closed(nrc.Const(r.store.Atom(t)))
	case delta0.Projection:
		parent, index := r.store.Parent(t)
		p = r.field(r.path(parent), index)
	default:
		p = r.variable("y", r.store.Type(t))
	}
	r.paths[t] = p
	return p
}

// assign gives formula a role, and returns the one it had.
func (r *reader) assign(formula delta0.Formula, to role) role {
	if int(formula) >= len(r.roles) {
		r.roles = slices.Grow(r.roles, int(formula)+64-len(r.roles))
		r.roles = r.roles[:cap(r.roles)]
	}
	before := r.roles[formula]
	r.roles[formula] = to
	return before
}
