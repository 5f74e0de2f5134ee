package match

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// alone returns the rewritings that read just one use, best first.
func (g *goal) alone() (results []*plan.Query) {
	if len(g.atoms) == 0 {
		q, _ := g.assemble(nil)
		return g.ranked([]*plan.Query{q})
	}
	// Of two rewritings of one size, that over the view with fewer rows should come first.
	uses := flat.Keep(g.uses, func(u *use) bool { return len(u.covers) == len(g.atoms) })
	slices.SortStableFunc(uses, func(a, b *use) int { return cmp.Compare(bulk(a), bulk(b)) })
	for _, u := range uses {
		q, _ := g.assemble([]*use{u})
		results = append(results, q)
	}
	return g.ranked(results)
}

// bulk ranks uses roughly by the work of reading them.
func bulk(u *use) int {
	const ungrouped, unstored = 100, 1000
	n := len(u.body.Root.AllAtoms()) - len(u.body.Root.Conds)
	n += len(u.body.Keys)
	if !u.body.Grouped {
		n += ungrouped
	}
	if u.view == nil || u.view.relation.Kind != plan.Materialized {
		n += unstored
	}
	return n
}

// draft is a set of uses that may grow into a cover.
type draft struct {
	uses []int // positions in goal.uses
	back int   // how many were added for missing columns
}

// together returns the rewritings that join several uses, best first. It tries the most promising
// use for each atom first, then the covers that depart from that in one place, and so on.
func (g *goal) together() (results []*plan.Query) {
	mentioned := flat.Map(g.uses, g.mentionedBy)
	options := g.options(mentioned)
	pending, seen, tries := [][]draft{{{}}}, map[string]bool{}, 0
	push := func(rank int, from draft, choices []int, back int) {
		for i, u := range choices {
			next := draft{append(slices.Clip(from.uses), u), from.back + back}
			if name := fmt.Sprint(slices.Sorted(slices.Values(next.uses))); !seen[name] {
				for seen[name] = true; len(pending) <= rank+i; {
					pending = append(pending, nil)
				}
				pending[rank+i] = append(pending[rank+i], next)
			}
		}
	}
	for rank := 0; rank < len(pending) && tries < maxCovers && len(results) < maxResults; {
		if len(pending[rank]) == 0 {
			rank++
			continue
		}
		g.Meter.Charge(stepsPerTry)
		d := pending[rank][len(pending[rank])-1]
		pending[rank] = pending[rank][:len(pending[rank])-1]
		uses := flat.Map(d.uses, func(i int) *use { return g.uses[i] })
		if atom := g.uncovered(uses); atom != nil {
			push(rank, d, options[atom], 0)
			continue
		}
		tries++
		q, missing := g.assemble(uses)
		if q != nil && len(uses) > 1 {
			results = append(results, q)
		} else if missing != nil && d.back < maxJoinsBack {
			helps := func(u int) bool { return !slices.Contains(d.uses, u) && mentioned[u][*missing] }
			push(rank, d, flat.Keep(options[missing.Range], helps), 1)
		}
	}
	return g.ranked(results)
}

func (g *goal) uncovered(uses []*use) *plan.Range {
	covered := map[*plan.Range]bool{}
	for _, u := range uses {
		for _, atom := range u.covers {
			covered[atom] = true
		}
	}
	if at := slices.IndexFunc(g.atoms, func(atom *plan.Range) bool { return !covered[atom] }); at >= 0 {
		return g.atoms[at]
	}
	return nil
}

// options returns the uses that cover each atom: first those that lack the fewest
// columns, then those that cover the most atoms. It is nil if an atom has none.
func (g *goal) options(mentioned []map[plan.ColumnRef]bool) map[*plan.Range][]int {
	options, lacking := map[*plan.Range][]int{}, make([]int, len(g.uses))
	for i, u := range g.uses {
		for _, atom := range u.covers {
			options[atom] = append(options[atom], i)
			for _, index := range g.needed[atom] {
				if !mentioned[i][plan.ColumnRef{Range: atom, Index: index}] {
					lacking[i]++
				}
			}
		}
	}
	for _, atom := range g.atoms {
		if options[atom] == nil {
			return nil
		}
		slices.SortStableFunc(options[atom], func(i, j int) int {
			return cmp.Or(lacking[i]-lacking[j], len(g.uses[j].covers)-len(g.uses[i].covers))
		})
	}
	return options
}

// mentionedBy returns the columns about which a use may tell something.
func (g *goal) mentionedBy(u *use) map[plan.ColumnRef]bool {
	mentioned := map[plan.ColumnRef]bool{}
	for _, e := range g.Exprs(u.body) {
		for _, c := range g.Columns(e) {
			mentioned[*c] = true
		}
	}
	return mentioned
}
