package eval

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// test is one conjunct of a loop's condition.
type test struct {
	compiled
	sides   []compiled // of an equality
	waiting int        // for how many binders
}

// binding is a binder while its loop is planned.
type binding struct {
	v       *nrc.Var
	source  compiled
	needs   []*binding // the binders that the source reads
	tests   []*test    // those that read v
	planned bool
}

// planner orders the binders of one loop, and places its tests.
type planner struct {
	*compiler
	bindings []*binding
	local    map[*nrc.Var]*binding
	tests    []*test
}

// loop compiles a comprehension or a quantifier. A forall looks for rows that falsify its body.
func (c *compiler) loop(e *nrc.Expr) compiled {
	binders, body := e.Binders, e.Args[len(e.Args)-1]
	for e.IsQuantifier() && body.Op == e.Op && c.parents[body] == 1 {
		binders, body = append(slices.Clip(binders), body.Binders...), body.Args[0]
	}
	pl := planner{compiler: c, local: make(map[*nrc.Var]*binding, len(binders))}
	if !pl.bind(binders) {
		return c.compile(nest(e, binders, body))
	}
	pl.addTests(body, e.Op != nrc.OpForall)
	var head compiled
	if e.Op == nrc.OpFor {
		head = c.compile(e.Args[0])
	}
	if c.err != nil {
		return compiled{}
	}
	l := pl.plan(head)
	result := compiled{reads: pl.outerReads(head)}
	if e.Op != nrc.OpFor {
		result.run = func() nrc.Value {
			none := l.run(func() bool { return false })
			return truth(none == (e.Op == nrc.OpForall))
		}
		return result
	}
	limit := math.MaxInt
	if e == c.top {
		limit = c.topLimit
	}
	result.run = func() nrc.Value {
		rows, count := gathering{Program: l.Program}, 0
		l.run(func() bool {
			rows.add(head.run())
			count++
			return count < limit
		})
		return rows.result()
	}
	return result
}

// bind reports false if the binders cannot be reordered, because one
// rebinds a variable that an earlier one binds or reads.
func (pl *planner) bind(binders []nrc.Binder) bool {
	outer := map[*nrc.Var]bool{}
	for _, b := range binders {
		next := &binding{v: b.Var, source: pl.compile(b.Source)}
		for _, id := range next.source.reads {
			if v := pl.paths[id].root; pl.local[v] != nil {
				next.needs = append(next.needs, pl.local[v])
			} else {
				outer[v] = true
			}
		}
		if len(binders) > 1 && (outer[b.Var] || pl.local[b.Var] != nil) {
			return false
		}
		pl.local[b.Var], pl.bindings = next, append(pl.bindings, next)
	}
	return true
}

// nest restates e, which has the given binders and body, with a loop of its own for the first binder.
func nest(e *nrc.Expr, binders []nrc.Binder, body *nrc.Expr) *nrc.Expr {
	first, rest := binders[:1], binders[1:]
	switch e.Op {
	case nrc.OpFor:
		return nrc.Flatten(nrc.For(nrc.For(e.Args[0], rest, body), first, nrc.And()))
	case nrc.OpForall:
		return nrc.Forall(first, nrc.Forall(rest, body))
	}
	return nrc.Exists(first, nrc.Exists(rest, body))
}

// addTests splits "f has the truth value want" into conjuncts. A shared connective stays whole.
func (pl *planner) addTests(f *nrc.Expr, want bool) {
	switch alone := pl.parents[f] <= 1; {
	case f.Op == nrc.OpNot:
		if inner := f.Args[0]; alone || inner.Op == nrc.OpEqual {
			pl.addTests(inner, !want)
			return
		}
	case alone && (f.Op == nrc.OpAnd && want || f.Op == nrc.OpOr && !want):
		for _, part := range f.Args {
			pl.addTests(part, want)
		}
		return
	case alone && f.Op == nrc.OpImplies && !want:
		pl.addTests(f.Args[0], true)
		pl.addTests(f.Args[1], false)
		return
	}
	t := &test{compiled: pl.compile(f)}
	if !want {
		t.run = pl.operator(nrc.Not(f), []code{t.run})
	} else if f.Op == nrc.OpEqual {
		t.sides = []compiled{pl.compile(f.Args[0]), pl.compile(f.Args[1])}
	}
	for _, id := range t.reads {
		if b := pl.local[pl.paths[id].root]; b != nil && (len(b.tests) == 0 || b.tests[len(b.tests)-1] != t) {
			b.tests = append(b.tests, t)
			t.waiting++
		}
	}
	pl.tests = append(pl.tests, t)
}

// outerReads returns the paths that the loop reads of variables bound outside it.
func (pl *planner) outerReads(head compiled) []pathID {
	reads := slices.Clone(head.reads)
	for _, t := range pl.tests {
		reads = append(reads, t.reads...)
	}
	reads = slices.DeleteFunc(reads, func(id pathID) bool { return pl.local[pl.paths[id].root] != nil })
	for _, b := range pl.bindings {
		for _, id := range b.source.reads {
			if from := pl.local[pl.paths[id].root]; from == nil || from == b {
				reads = append(reads, id)
			}
		}
	}
	return distinct(reads)
}

func (pl *planner) plan(head compiled) *loop {
	l := &loop{Program: pl.Program}
	for _, t := range pl.tests {
		if t.waiting == 0 {
			l.first = append(l.first, t.run)
		}
	}
	lastRead := map[pathID]int{} // the last stage that reads each path
	var order []*binding
	for rest := slices.Clone(pl.bindings); len(rest) > 0 && pl.spend(1); {
		i := max(slices.IndexFunc(rest, pl.connected), 0)
		b := rest[i]
		rest, order = slices.Delete(rest, i, i+1), append(order, b)
		l.stages = append(l.stages, pl.stage(b, func(reads []pathID) {
			for _, id := range reads {
				lastRead[id] = len(l.stages)
			}
		}))
	}
	for _, id := range head.reads {
		lastRead[id] = len(l.stages)
	}
	pl.findLive(l, order, lastRead)
	return l
}

// connected reports whether b can come next without making a product: it is
// drawn from a row already chosen, or an equality joins it to what is known.
func (pl *planner) connected(b *binding) bool {
	pl.spend(1)
	if slices.ContainsFunc(b.needs, func(need *binding) bool { return !need.planned }) {
		return false
	}
	return len(b.needs) > 0 || slices.ContainsFunc(b.tests, func(t *test) bool {
		_, _, joins := pl.join(t, b.v)
		return t.waiting == 1 && joins
	})
}

// join returns the sides of an equality of which one reads v alone, and the other does not read v.
func (pl *planner) join(t *test, v *nrc.Var) (key, probe code, ok bool) {
	isV := func(id pathID) bool { return pl.paths[id].root == v }
	isOther := func(id pathID) bool { return !isV(id) }
	for i, side := range t.sides {
		other := t.sides[1-i]
		if len(side.reads) > 0 && !slices.ContainsFunc(side.reads, isOther) && !slices.ContainsFunc(other.reads, isV) {
			return side.run, other.run, true
		}
	}
	return nil, nil, false
}

// stage plans b next, and tells read what the stage reads.
func (pl *planner) stage(b *binding, read func([]pathID)) *stage {
	b.planned = true
	s := &stage{slot: pl.slot(b.v), source: b.source.run}
	read(b.source.reads)
	for _, t := range b.tests {
		t.waiting--
		if t.waiting > 0 {
			continue
		}
		s.tests = append(s.tests, t.run)
		read(t.reads)
		if key, probe, ok := pl.join(t, b.v); ok {
			s.keys, s.probes = append(s.keys, key), append(s.probes, probe)
		}
	}
	if len(s.keys) > 0 {
		pl.caches = append(pl.caches, s.indexes.forget)
	}
	return s
}

// findLive gives a key of its live paths to each stage at which something chosen so far stops mattering.
func (pl *planner) findLive(l *loop, order []*binding, lastRead map[pathID]int) {
	pathsOf := map[*nrc.Var][]pathID{}
	for id := range lastRead {
		pathsOf[pl.paths[id].root] = append(pathsOf[pl.paths[id].root], id)
	}
	var live []pathID
	for depth, b := range order {
		dead := func(id pathID) bool { return lastRead[id] <= depth }
		own := slices.DeleteFunc(distinct(pathsOf[b.v]), dead)
		forgets := slices.ContainsFunc(live, dead) ||
			!slices.ContainsFunc(own, func(id pathID) bool { return pl.paths[id].whole })
		live = append(slices.DeleteFunc(live, dead), own...)
		if !pl.spend(len(live)) {
			return
		}
		if forgets {
			l.stages[depth].live = pl.key(live)
		}
	}
}
