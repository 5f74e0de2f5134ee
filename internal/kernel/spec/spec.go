package spec

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Version names the translation. It changes whenever a problem's sequents do.
const Version = 1

// Spec is a problem in Δ0. Like its Store, it is not safe for concurrent use.
type Spec struct {
	Store   *delta0.Store
	Problem *nrc.Problem
	// Facts is Σ: the views' definitions, then the constraints.
	Facts []Fact

	translator *translator
	terms      map[*nrc.Var]delta0.Term
	sigma      calculus.Formulas
}

// Fact is a formula of Σ, with the view or the constraint that it comes from.
type Fact struct {
	Formula    delta0.Formula
	View       *nrc.Decl
	Constraint *nrc.Constraint
}

// New translates a problem. The error is the meter's.
func New(meter *work.Meter, problem *nrc.Problem) (*Spec, error) {
	store := delta0.NewStore()
	t := newTranslator(store)
	s := &Spec{Store: store, Problem: problem, translator: t, terms: make(map[*nrc.Var]delta0.Term, len(problem.Decls))}
	err := t.run(meter, func() {
		for _, d := range problem.Decls {
			meter.Heed(16)
			t.forget()
			if !d.Role.Stored() && d.Role != nrc.RoleView {
				t.globals[d.Var] = t.value(d.Body, nil)
				continue
			}
			s.terms[d.Var] = store.NewVar(d.Var.Name, d.Var.Type)
			t.globals[d.Var] = t.named(s.terms[d.Var])
			if d.Role == nrc.RoleView {
				s.Facts = append(s.Facts, Fact{Formula: t.same(t.globals[d.Var], t.value(d.Body, nil)), View: d})
			}
		}
		for i, c := range problem.Constraints {
			t.forget()
			s.Facts = append(s.Facts, Fact{Formula: t.formula(c.Formula, nil), Constraint: &problem.Constraints[i]})
		}
		for _, f := range s.Facts {
			meter.Heed(16)
			s.sigma = s.sigma.With(f.Formula)
		}
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Term returns the variable of a table, input, output or view.
func (s *Spec) Term(v *nrc.Var) delta0.Term { return s.terms[v] }

// Formula translates an NRC formula over the problem's names.
func (s *Spec) Formula(meter *work.Meter, f *nrc.Expr) (delta0.Formula, error) {
	return s.FormulaAt(meter, f, nil)
}

// FormulaAt is Formula for one that has other free variables too, with a term for each.
func (s *Spec) FormulaAt(
	meter *work.Meter, f *nrc.Expr, terms map[*nrc.Var]delta0.Term,
) (result delta0.Formula, err error) {
	var in *scope
	for v, term := range terms {
		in = &scope{v, s.translator.named(term), in}
	}
	err = s.translator.run(meter, func() { result = s.translator.formula(f, in) })
	return result, err
}

// Claim returns the sequent Σ ⊢ f, for an NRC formula over the problem's names.
func (s *Spec) Claim(meter *work.Meter, f *nrc.Expr) (calculus.Sequent, error) {
	goal, err := s.Formula(meter, f)
	if err != nil {
		return calculus.Sequent{}, err
	}
	return calculus.Sequent{Left: s.sigma, Right: idset.Of(goal)}, nil
}

// Used returns the facts that proofs of a Claim use.
func (s *Spec) Used(proofs ...calculus.Checked) []Fact {
	used := oneSided(proofs)
	return slices.DeleteFunc(slices.Clone(s.Facts), func(f Fact) bool { return !used.Has(f.Formula.Not()) })
}

// oneSided returns the formulas that the proofs use, with what they assume negated.
func oneSided(proofs []calculus.Checked) calculus.Formulas {
	var all calculus.Formulas
	for _, proof := range proofs {
		all = all.Union(proof.Conclusion().OneSided().Right)
	}
	return all
}

// Instance reads the tables, inputs and outputs off a countermodel of a Claim.
func (s *Spec) Instance(model map[delta0.Term]nrc.Value) nrc.Instance {
	return s.instance(model, nil)
}

func (s *Spec) instance(model map[delta0.Term]nrc.Value, rename map[delta0.Term]delta0.Term) nrc.Instance {
	instance := nrc.Instance{}
	for _, d := range s.Problem.Stored() {
		value, ok := model[s.Store.SubstituteTerm(s.terms[d.Var], rename)]
		if !ok {
			value = nrc.DefaultValue(d.Var.Type) // the sequent does not mention it
		}
		instance[d.Var] = value
	}
	return instance
}
