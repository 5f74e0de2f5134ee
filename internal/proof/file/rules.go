package file

import (
	"errors"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/kernel/idset"
)

// ruleWords has the word for each rule, by its number.
func ruleWords() []string {
	return []string{
		calculus.And: "and", calculus.Or: "or", calculus.Forall: "forall",
		calculus.Exists: "exists", calculus.Distinct: "distinct",
		calculus.Ax: "ax", calculus.FalseLeft: "false-left",
		calculus.NotLeft: "not-left", calculus.NotRight: "not-right",
		calculus.Refl: "refl", calculus.Repl: "repl", calculus.Equal: "equal", calculus.NotEqual: "not-equal",
		calculus.Cut: "cut", calculus.Rename: "rename",
	}
}

// An effect is what a step needs in its own sequent, and what it gives each premise. The checker does not rely on it.
type effect struct {
	needs calculus.Sequent
	gives []calculus.Sequent
}

func onLeft(fs ...delta0.Formula) calculus.Sequent  { return calculus.Sequent{Left: idset.Of(fs...)} }
func onRight(fs ...delta0.Formula) calculus.Sequent { return calculus.Sequent{Right: idset.Of(fs...)} }

func needing(needs calculus.Sequent, gives ...calculus.Sequent) (effect, error) {
	return effect{needs, gives}, nil
}

func minus(q, r calculus.Sequent) calculus.Sequent {
	return calculus.Sequent{
		Members: q.Members.Minus(r.Members), Left: q.Left.Minus(r.Left), Right: q.Right.Minus(r.Right),
	}
}

// effectOf fails if the step's formula or terms do not suit its rule.
func effectOf(store *delta0.Store, in calculus.Calculus, s *calculus.Step) (effect, error) {
	f, kind := s.Principal, store.Kind(s.Principal)
	onlyFocused := s.Rule == calculus.Equal || s.Rule == calculus.NotEqual
	if s.Rule >= calculus.Ax && onlyFocused != (in == calculus.Focused) {
		return effect{}, fmt.Errorf("the %s calculus has no such rule", calculusName(in))
	}
	switch s.Rule {
	case calculus.And:
		if !kind.Conjunctive() {
			return effect{}, errors.New("its formula is not a conjunction")
		}
		arms := make([]calculus.Sequent, store.Len(f))
		for i := range arms {
			arms[i] = onRight(store.Part(f, i))
		}
		return needing(onRight(f), arms...)
	case calculus.Or:
		if !kind.Disjunctive() {
			return effect{}, errors.New("its formula is not a disjunction")
		}
		return needing(onRight(f), onRight(store.Parts(f)...))
	case calculus.Forall, calculus.Exists:
		return instantiation(store, s)
	case calculus.Cut:
		arms, earlier := make([]calculus.Sequent, len(s.Cuts)), calculus.Sequent{}
		for i, f := range s.Cuts {
			arms[i].Right, earlier.Right = earlier.Right.With(f), earlier.Right.With(f.Not())
		}
		return needing(calculus.Sequent{}, append(arms, earlier)...)
	case calculus.Rename:
		return renaming(store, s)
	case calculus.Ax:
		return needing(onLeft(f).Union(onRight(f)))
	case calculus.NotLeft:
		return needing(onLeft(f), onRight(f.Not()))
	case calculus.NotRight:
		return needing(onRight(f), onLeft(f.Not()))
	case calculus.Refl:
		return needing(calculus.Sequent{}, onLeft(f))
	case calculus.Repl:
		return needing(onLeft(f, s.Equality), onLeft(s.Result))
	case calculus.NotEqual:
		return needing(onRight(f, s.Equality), onRight(s.Result))
	}
	if in == calculus.Focused {
		return needing(onRight(f))
	}
	return needing(onLeft(f))
}

// renaming returns the effect of a Rename step. It needs and gives nothing until its premise is known.
func renaming(store *delta0.Store, s *calculus.Step) (effect, error) {
	for _, r := range s.Renamings {
		if store.TermKind(r.From) != delta0.Variable ||
			store.TermKind(r.To) != delta0.Variable || store.Type(r.From) != store.Type(r.To) {
			return effect{}, fmt.Errorf("%s and %s are not two variables of one type", store.TermString(r.From), store.TermString(r.To))
		}
	}
	var premise calculus.Sequent
	if len(s.Premises) > 0 {
		premise = s.Premises[0].Sequent
	}
	return needing(premise.Renamed(store, s.Renamings), premise)
}

func instantiation(store *delta0.Store, s *calculus.Step) (effect, error) {
	quantifier := delta0.Exists
	if s.Rule == calculus.Forall {
		quantifier = delta0.Forall
	}
	f, needs, gives := s.Principal, onRight(s.Principal), calculus.Sequent{}
	var members calculus.Members
	for _, t := range s.Terms {
		if store.Kind(f) != quantifier {
			return effect{}, fmt.Errorf("%s does not start with %s", store.String(f), s.Rule)
		}
		if !store.Fits(t, store.Range(f)) {
			return effect{}, fmt.Errorf("%s does not have the type of the elements of %s", store.TermString(t), store.TermString(store.Range(f)))
		}
		members, f = members.With(store.Member(t, store.Range(f))), store.Instantiate(f, t)
	}
	gives.Right = idset.Of(f)
	if s.Rule == calculus.Forall {
		gives.Members = members
	} else {
		needs.Members = members
	}
	return needing(needs, gives)
}
