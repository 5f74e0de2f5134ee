package ranges

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
)

// rangeAtom lets one unknown atom range over all that the test may equate it with.
// It reports false if it is better to solve an unknown set first.
func (sv *solver) rangeAtom(g *Goal) bool {
	var atom, values *term
	for _, u := range g.Unknowns {
		if u.IsSet() {
			continue
		}
		c := cover{Store: sv.Store, atom: u, unknowns: g.Unknowns, done: map[*term]*term{}}
		found := c.of(g.Test)
		if !c.partial {
			g.bind(u, found)
			return true
		}
		if atom == nil || values.IsEmpty() {
			atom, values = u, found
		}
	}
	if atom == nil || values.IsEmpty() && slices.ContainsFunc(g.Unknowns, (*term).IsSet) {
		return false
	}
	sv.guessed = true
	g.bind(atom, values)
	return true
}

// cover collects the terms that an atom is compared with, where being equal helps the formula.
type cover struct {
	*algebra.Store
	atom     *term
	unknowns algebra.Vars
	done     map[*term]*term
	partial  bool // something was left out, because it depends on an unknown
}

func (c *cover) of(f *term) *term {
	if !f.Mentions(c.atom) {
		return c.Union(nrc.SetType(nrc.AtomType))
	}
	if c.done[f] == nil {
		c.done[f] = c.Union(nrc.SetType(nrc.AtomType), slices.DeleteFunc(c.arms(f), func(arm *term) bool {
			open := arm.Free.Meets(c.unknowns)
			c.partial = c.partial || open
			return open
		})...)
	}
	return c.done[f]
}

func (c *cover) arms(f *term) (arms []*term) {
	positive := f.Kind != algebra.Not
	if !positive {
		f = f.Args[0]
	}
	switch f.Kind {
	case algebra.Equal, algebra.In:
		var values *term
		if other := f.OtherSide(c.atom); other != nil {
			values = c.Singleton(other)
		} else if f.Args[0] == c.atom {
			values = f.Args[1]
		}
		if values == nil || values.Mentions(c.atom) {
			c.partial = true
		} else if positive {
			arms = append(arms, values)
		}
	case algebra.Exists:
		binders, args := c.Open(f, c.unknowns)
		body := args[0]
		if !positive {
			body = c.Not(body)
		}
		c.partial = c.partial || slices.ContainsFunc(binders, func(b binder) bool { return b.Source.Mentions(c.atom) })
		for _, arm := range c.of(body).Arms() {
			needed, _ := algebra.Needed(binders, arm.Free)
			arms = append(arms, c.Flatten(arm, needed, c.True))
		}
	default:
		for _, part := range f.Args {
			arms = append(arms, c.of(part).Arms()...)
			if f.Kind == algebra.Iff {
				arms = append(arms, c.of(c.Not(part)).Arms()...)
			}
		}
	}
	return arms
}
