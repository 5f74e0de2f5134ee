package typing

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// candidate is an overload that has been lined up with the arguments of a call.
type candidate struct {
	builtin.Overload
	params    []types.Type // for each argument, as they were written
	positions []int        // where each goes, if some are named
	spreads   bool         // its variadic parameter was repeated
	ambiguous bool         // another overload in its schema lines up alike
}

func exactMatch(candidates []*candidate, actual []types.Type) *candidate {
	for _, c := range candidates {
		if slices.EqualFunc(c.params, actual, same) {
			return c
		}
	}
	return nil
}

// accepts reports whether arguments convert implicitly to some parameters.
func (t Typer) accepts(params, actual []types.Type) bool {
	for i, param := range params {
		if !isPolymorphic(param) && !t.convertsImplicitly(actual[i], param) {
			return false
		}
	}
	_, fits := t.bind(actual, params)
	return fits
}

// best returns the candidates that are left by the rules for a call with no exact match.
// The call is valid if one is left.
func (t Typer) best(all []*candidate, actual []types.Type) []*candidate {
	left := keep(all, func(c *candidate) bool { return t.accepts(c.params, actual) })
	plain := make([]types.Type, len(actual))
	for i, a := range actual {
		plain[i] = a.Plain()
	}
	left = mostMatches(left, plain, same)
	left = mostMatches(left, plain, func(param, arg types.Type) bool {
		paramCategory, preferred := category(param)
		argCategory, _ := category(arg)
		return same(param, arg) || preferred && paramCategory == argCategory
	})
	if len(left) < 2 || !slices.ContainsFunc(plain, isUnknown) {
		return left
	}
	if narrowed := byCategoryOfUnknowns(left, plain); len(narrowed) > 0 {
		left = narrowed
	}
	// Last, if the arguments that have a type all have the same one, suppose that the others have it too.
	known := slices.DeleteFunc(slices.Clone(plain), isUnknown)
	if len(left) < 2 || len(known) == 0 ||
		slices.ContainsFunc(known, func(k types.Type) bool { return !same(k, known[0]) }) {
		return left
	}
	supposed := slices.Repeat(known[:1], len(plain))
	if narrowed := keep(left, func(c *candidate) bool { return t.accepts(c.params, supposed) }); len(narrowed) == 1 {
		return narrowed
	}
	return left
}

func keep(candidates []*candidate, test func(*candidate) bool) (kept []*candidate) {
	for _, c := range candidates {
		if test(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

// mostMatches keeps the candidates that match at the most arguments which have a type.
func mostMatches(
	candidates []*candidate, actual []types.Type, matches func(param, arg types.Type) bool,
) (kept []*candidate) {
	most := 0
	for _, c := range candidates {
		count := 0
		for i, arg := range actual {
			if !isUnknown(arg) && matches(c.params[i], arg) {
				count++
			}
		}
		if count > most {
			most, kept = count, nil
		}
		if count == most {
			kept = append(kept, c)
		}
	}
	return kept
}

// byCategoryOfUnknowns chooses a category for each argument that has no type: strings if a candidate takes them, or
// else the one on which all agree. It keeps the candidates that take it, by its preferred type if any does.
func byCategoryOfUnknowns(candidates []*candidate, actual []types.Type) []*candidate {
	left := candidates
	for i, arg := range actual {
		if !isUnknown(arg) {
			continue
		}
		chosen, _ := category(candidates[0].params[i])
		if slices.ContainsFunc(candidates, func(c *candidate) bool { return isString(c.params[i]) }) {
			chosen = builtin.Strings
		}
		fits := func(c *candidate) bool {
			own, _ := category(c.params[i])
			return own == chosen
		}
		isPreferred := func(c *candidate) bool {
			own, preferred := category(c.params[i])
			return own == chosen && preferred
		}
		switch {
		case chosen != builtin.Strings && len(keep(candidates, fits)) < len(candidates):
			return nil
		case slices.ContainsFunc(candidates, isPreferred):
			left = keep(left, isPreferred)
		default:
			left = keep(left, fits)
		}
	}
	return left
}
