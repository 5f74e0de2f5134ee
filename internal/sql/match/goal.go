package match

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/match/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// setting is what a block's surroundings tell about it.
type setting struct {
	outer     *logic.Facts // about the rows of the queries round it
	asSet     bool         // only the set of its rows matters
	views     []*view      // if not nil, the only ones to use
	outermost bool         // it is the target
	inFrom    bool         // it is an item of a FROM list, so the order of its rows is lost
}

// goal is a block that is to be rewritten.
type goal struct {
	*matcher
	setting
	block *flat.Block
	atoms []*plan.Range
	homes map[*plan.Range]*flat.Zone
	// around has the ranges of enclosing queries that the block mentions, which a rewriting may mention too.
	around map[*plan.Range]bool
	needed map[*plan.Range][]int // the columns of each atom that the block mentions, in order
	deps   *dependencies
	facts  map[*flat.Zone]*logic.Facts
	nested map[*plan.Query]*plan.Query

	uses     []*use // whose rows include all that the block needs
	partial  []*use // that lack some
	narrower bool   // some view has a filter that the block does not imply
	hopeless bool   // some table is in no view
}

func (m *matcher) newGoal(b *flat.Block, in setting) *goal {
	g := &goal{
		matcher: m, setting: in, block: b, atoms: b.Root.AllAtoms(), homes: b.Root.Homes(), deps: m.dependencies(b),
		around: map[*plan.Range]bool{}, needed: map[*plan.Range][]int{},
		facts: map[*flat.Zone]*logic.Facts{}, nested: map[*plan.Query]*plan.Query{},
	}
	var columns []*plan.ColumnRef
	for _, e := range m.Exprs(b) {
		columns = append(columns, m.Columns(e)...)
	}
	for _, atom := range g.atoms {
		columns = append(columns, m.FreeColumns(atom.Source)...)
	}
	for _, c := range columns {
		if !g.deps.local[c.Range] {
			g.around[c.Range] = true
		} else if c.Index < flat.Width(c.Range) {
			g.needed[c.Range] = append(g.needed[c.Range], c.Index)
		}
	}
	for _, atom := range g.atoms {
		slices.Sort(g.needed[atom])
		g.needed[atom] = slices.Compact(g.needed[atom])
	}
	return g
}

// rows returns what is known of the block's rows in which a zone is not padded.
func (g *goal) rows(z *flat.Zone) *logic.Facts {
	if g.facts[z] == nil {
		g.facts[z] = g.logic.Rows(g.block.Root, z).And(g.outer)
	}
	return g.facts[z]
}

// given reports whether an expression can stay as it is: it reads neither a table nor a row of this block.
func (g *goal) given(e plan.Expr) bool {
	return !g.Mentions(e, func(r *plan.Range) bool { return !g.around[r] }) && !flat.HasQuery(e)
}

// within reports whether a zone is another, or inside it.
func within(inner, outer *flat.Zone) bool { return outer.Path(inner) != nil }

// ignoresRepeats reports whether the block's result depends only on the set of the rows that its joins give.
func (g *goal) ignoresRepeats() bool {
	b := g.block
	if b.Grouped {
		return flat.Every(g.Totals(b), func(total plan.Expr) bool { return ignoresRepeats(g.Meaning(total).Total) })
	}
	return len(b.Computed) == 0 && (b.Distinct || b.DistinctOn != nil || g.asSet && !b.Paged())
}

func ignoresRepeats(a *plan.Aggregate) bool { return a.Distinct || idempotent(a) }

// idempotent reports whether an aggregate gives the same on the results of its groups as on their rows.
func idempotent(a *plan.Aggregate) bool {
	return a.Func.Is("min", "max", "bool_and", "bool_or", "every", "bit_and", "bit_or")
}

// findUses finds the uses of the views, and those that rewrite an atom's own source.
func (g *goal) findUses() *goal {
	views := g.views
	if views == nil {
		views = g.viewsFor(g.atoms)
		g.hopeless = slices.ContainsFunc(g.atoms, func(atom *plan.Range) bool {
			return isTable(atom) && len(g.byKind[g.Kind(atom)]) == 0
		})
	}
	if g.hopeless {
		return g
	}
	loose := g.Classes(flat.Equated(g.allConds()))
	byKind := map[flat.Term][]*plan.Range{}
	for _, atom := range g.atoms {
		byKind[g.Kind(atom)] = append(byKind[g.Kind(atom)], atom)
	}
	for _, v := range views {
		for _, u := range g.mappings(v, byKind, loose) {
			if len(u.lacks) == 0 {
				g.uses = append(g.uses, u)
			} else {
				g.partial = append(g.partial, u)
			}
		}
	}
	for _, atom := range g.atoms {
		if isTable(atom) && !g.onlyInParts(atom) {
			continue
		}
		if u := g.opened(atom); u != nil {
			g.uses = append(g.uses, u)
		}
	}
	return g
}

func (g *goal) allConds() (conds []plan.Expr) {
	for _, z := range g.block.Root.Zones() {
		conds = append(append(conds, z.Conds...), z.On...)
	}
	return conds
}

// onlyInParts reports whether a table of a join has no use, but may be put together from several views.
func (g *goal) onlyInParts(atom *plan.Range) bool {
	covers := func(u *use) bool { return slices.Contains(u.covers, atom) }
	return len(g.atoms) > 1 && g.views == nil && len(g.byKind[g.Kind(atom)]) > 1 && !slices.ContainsFunc(g.uses, covers)
}

func isTable(atom *plan.Range) bool {
	_, ok := atom.Source.(*plan.Relation)
	return ok
}
