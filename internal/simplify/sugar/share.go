package sugar

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// minShared is the fewest tokens that are worth a name.
const minShared = 7

// Share returns e with a let for each set that it would write out several times, at the top or
// in the head of a comprehension. It goes by the sharing that Writer leaves in e.
func Share(e *nrc.Expr) *nrc.Expr {
	if set := mostShared(e); set != nil {
		v := &nrc.Var{Name: "s", Type: set.Type}
		return let(v, Share(set), Share(replace(e, set, nrc.Ref(v))))
	}
	return shareInHeads(e)
}

// let puts the lets that value starts with in front.
func let(v *nrc.Var, value, body *nrc.Expr) *nrc.Expr {
	if value.Op != nrc.OpLet {
		return nrc.Let(v, value, body)
	}
	return nrc.Let(value.Binders[0].Var, value.Binders[0].Source, let(v, value.Args[0], body))
}

func shareInHeads(e *nrc.Expr) *nrc.Expr {
	if e.Type.Kind == nrc.KindBool || len(e.Args) == 0 {
		return e
	}
	made := *e
	made.Args = slices.Clone(e.Args)
	for i, arg := range e.Args {
		if e.Op == nrc.OpFor && i == 0 {
			made.Args[i] = Share(arg)
		} else {
			made.Args[i] = shareInHeads(arg)
		}
	}
	return &made
}

// mostShared returns the set, among those that mention no variable bound in e, whose let would save
// most. It may return nil.
func mostShared(e *nrc.Expr) (best *nrc.Expr) {
	var order []*nrc.Expr
	bound := map[*nrc.Var]bool{}
	nrc.Walk(func(part *nrc.Expr) {
		order = append(order, part)
		for _, b := range part.Binders {
			bound[b.Var] = true
		}
	}, e)
	uses, most := map[*nrc.Expr]int{e: 1}, 0
	for _, part := range slices.Backward(order) {
		n := min(uses[part], print.MaxSize)
		for _, b := range part.Binders {
			uses[b.Source] += n
		}
		for _, arg := range part.Args {
			uses[arg] += n
		}
		if n < 2 || part.Type.Kind != nrc.KindSet || len(part.Args) == 0 {
			continue
		}
		// Size adds two to the tokens, and "let s = … in" takes four.
		tokens := print.Size(part) - 2
		saving := (n-1)*tokens - n - 4
		if tokens >= minShared && saving > most && !slices.ContainsFunc(nrc.FreeVars(part),
			func(v *nrc.Var) bool { return bound[v] }) {
			best, most = part, saving
		}
	}
	return best
}

// replace returns e with by in the place of old. What was shared stays so.
func replace(e, old, by *nrc.Expr) *nrc.Expr {
	copies := map[*nrc.Expr]*nrc.Expr{}
	nrc.Walk(func(part *nrc.Expr) {
		made := *part
		made.Args, made.Binders = slices.Clone(part.Args), slices.Clone(part.Binders)
		for i, b := range part.Binders {
			made.Binders[i].Source = copies[b.Source]
		}
		for i, arg := range part.Args {
			made.Args[i] = copies[arg]
		}
		copies[part] = &made
		if part == old {
			copies[part] = by
		}
	}, e)
	return copies[e]
}
