package collide

import (
	"math/rand/v2"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// style is what one episode's databases are like. No style suits every problem, so each episode draws its own.
type style struct {
	episode     int
	sparse      bool    // it builds the least that gives the first target a row, from the plainest values
	plants      int     // how many patterns it plants
	width       int     // the most values in a palette
	hinted      float64 // the share of the palettes that lie beside a constant, where there is one
	awkward     float64 // the share of the others that have a type's awkward values
	targetNulls float64 // the share of NULLs in the columns that a target reads
	viewNulls   float64 // and in those that only views read
	reuse       float64 // how often a slot takes a row that has its key, and not a new key
	strays      float64 // how often it plants something other than a match for a target
}

// begin starts an episode. Later ones tend to be larger.
func (w *world) begin(episode int) {
	w.source.Seed(uint64(episode), 0)
	clear(w.palettes)
	if episode == 0 {
		w.style = style{sparse: true, plants: 1, width: 1, targetNulls: 1, viewNulls: 1}
		return
	}
	w.style = style{
		episode:     episode,
		plants:      1 + w.random.IntN(min(maxPlants, 1+episode/2)),
		width:       pick(w, []int{1, 2, 2, 2, 3, 3, 4}),
		hinted:      pick(w, []float64{0.3, 0.7, 0.95}),
		awkward:     pick(w, []float64{0, 0, 0.3, 0.8}),
		targetNulls: pick(w, []float64{0, 0, 0.15, 0.4, 0.9}),
		viewNulls:   pick(w, []float64{0, 0.3, 1, 1}),
		reuse:       pick(w, []float64{0.1, 0.4, 0.7}),
		strays:      pick(w, []float64{0, 0.3, 0.6}),
	}
}

// base returns the database that an episode starts from. It reports false if it could plant nothing.
func (w *world) base() (s state, planted bool) {
	if len(w.params.columns) > 0 {
		s = state{w.newRow(w.params)}
	}
	keep := func(drafts state) {
		if repaired, ok := w.repaired(drafts); ok {
			s, planted = repaired, true
		}
	}
	for i := 0; i < w.style.plants && len(s) <= plantUpTo+w.style.episode/episodesPerRaise; i++ {
		keep(w.grown(s))
	}
	if planted && len(w.crowds) > 0 && !w.style.sparse && w.chance(0.3) {
		keep(w.crowded(s))
	}
	return s, planted
}

// grown plants a pattern in a state: a target's, or now and then a near miss, or that of a view or a
// table near the targets.
func (w *world) grown(s state) state {
	first := w.targets[0].relation
	if w.style.sparse && !slices.ContainsFunc(s, (*row).settled) {
		return w.plant(s, w.pattern(first, 0), noMiss)
	}
	relation, strays := pick(w, w.targets).relation, w.chance(w.style.strays)
	switch {
	case strays && len(w.nearViews) > 0 && w.chance(0.5):
		relation = pick(w, w.nearViews)
	case strays && len(w.nearTables) > 0 && w.chance(0.5):
		relation = pick(w, w.nearTables)
	case len(w.targets) > 2 && w.chance(0.5):
		relation = first
	}
	variant := 0
	if w.chance(0.7) {
		variant = w.random.IntN(variants)
	}
	p := w.pattern(relation, variant)
	if !strays || len(p.goals) == 0 || w.chance(0.4) {
		return w.plant(s, p, noMiss)
	}
	rival := first
	if relation == first {
		rival = w.targets[len(w.targets)-1].relation
	}
	return w.plant(s, p, w.goalToMiss(p, w.pattern(rival, 0)))
}

// goalToMiss picks a goal of a pattern, most often one that a rival lacks:
// a row that fails just that one tells the two apart.
func (w *world) goalToMiss(p, rival *pattern) int {
	order := w.random.Perm(len(p.goals))
	telling := slices.IndexFunc(order, func(i int) bool { return !slices.Contains(rival.likes, p.likes[i]) })
	if telling < 0 || w.chance(0.25) {
		return order[0]
	}
	return order[telling]
}

// edits calls try for each edit that a database of some size is worth. Where edits are costly an episode has fewer,
// so that other styles soon get their turn; later episodes may spend more.
func (w *world) edits(count int, try func()) {
	end := w.meter.Spent() + w.raised(stepsForEdits)
	for i := 0; i < count && (i < minEdits || w.meter.Spent() < end); i++ {
		try()
	}
}

// raised returns what an allowance of the first episodes has grown to.
func (w *world) raised(allowance work.Steps) work.Steps {
	return allowance * steps(1+w.style.episode/episodesPerRaise)
}

// palette returns the few values that this episode gives a column. The columns of a class make the same choices.
func (w *world) palette(c *column) []value.Value {
	palette, known := w.palettes[c]
	p := w.poolOf(c)
	if known || len(p) == 0 {
		return palette
	}
	choices := rand.New(rand.NewPCG(uint64(w.style.episode), uint64(c.class.root().number)))
	group := func() int {
		switch {
		case choices.Float64() < w.style.hinted && len(p) > firstHinted:
			return firstHinted + choices.IntN(len(p)-firstHinted)
		case choices.Float64() < w.style.awkward:
			return 1
		}
		return 0
	}
	main, size := group(), max(1+choices.IntN(w.style.width), 1+choices.IntN(w.style.width))
	for i := range size {
		g := main
		if i > 0 && choices.IntN(3) == 0 {
			g = group()
		}
		if g > 0 { // the constant itself comes first in its group, and matters most
			i = choices.IntN(len(p[g])) * min(1, choices.IntN(3))
		}
		v := p[g][i%len(p[g])]
		if len(palette) > 0 && choices.Float64() < w.style.awkward/2 {
			near := append(stored(c.typ, beside(c.typ, palette[0])), v)
			v = near[choices.IntN(len(near))]
		}
		palette = append(palette, v)
	}
	w.meter.Charge(10)
	w.palettes[c] = palette
	return palette
}

// draw returns a value from a column's palette, or NULL if no value of its type is known.
func (w *world) draw(c *column) value.Value {
	palette := w.palette(c)
	if len(palette) == 0 {
		return nil
	}
	return pick(w, palette)
}

// anyValue is draw for the whole pool.
func (w *world) anyValue(c *column) value.Value {
	p := w.poolOf(c)
	if len(p) == 0 {
		return nil
	}
	return pick(w, pick(w, p))
}

// variation returns a value for a cell: one beside its own, one of the pool, or a blend of its own with that.
func (w *world) variation(at cell) value.Value {
	c := at.column()
	if w.chance(0.25) {
		w.meter.Charge(20)
		if near := stored(c.typ, beside(c.typ, at.value())); len(near) > 0 {
			return pick(w, near)
		}
	}
	if w.chance(0.4) {
		return blend(at.value(), w.anyValue(c))
	}
	return w.anyValue(c)
}

func (w *world) chance(p float64) bool { return w.random.Float64() < p }

func pick[T any](w *world, items []T) T { return items[w.random.IntN(len(items))] }

// shuffled reorders a slice, and returns it.
func shuffled[T any](w *world, items []T) []T {
	w.random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}
