package eval

import (
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Compile prepares a term for evaluation. Its only errors are the meter's.
func Compile(meter *work.Meter, e *nrc.Expr) (*Program, error) {
	return compileFirst(meter, e, math.MaxInt)
}

// compileFirst is Compile, except that a comprehension at the root stops after limit rows.
func compileFirst(meter *work.Meter, e *nrc.Expr, limit int) (*Program, error) {
	c := compiler{
		Program: &Program{meter: meter}, top: e, topLimit: limit,
		slotOf: map[*nrc.Var]int{}, bound: map[*nrc.Var]bool{}, parents: map[*nrc.Expr]int{},
		done: map[*nrc.Expr]compiled{}, pathOf: map[pathStep]pathID{},
	}
	c.survey(e)
	root := c.compile(e)
	if c.err != nil {
		return nil, c.err
	}
	c.root = root.run
	for _, id := range root.reads {
		v := c.paths[id].root
		c.inputs = append(c.inputs, input{v, c.slot(v)})
	}
	return c.Program, nil
}

// compiler gives each variable one slot. A binder puts back the slot's old value when its
// scope ends, so the code of a subterm is the same wherever it occurs.
type compiler struct {
	*Program
	top      *nrc.Expr
	topLimit int
	slotOf   map[*nrc.Var]int
	bound    map[*nrc.Var]bool // by some binder in the term; the other variables never change
	parents  map[*nrc.Expr]int
	done     map[*nrc.Expr]compiled
	paths    []path
	pathOf   map[pathStep]pathID
}

// compiled is the code of a subterm. Within one run its result depends only on the paths that it reads.
type compiled struct {
	run    code
	reads  []pathID // in increasing order
	isPath bool     // the subterm is reads[0] itself
}

// path is a bound variable followed by fields.
type path struct {
	root  *nrc.Var
	whole bool // no field follows
	run   code
}

type pathID int

// pathStep is a bound variable, or a field of a shorter path.
type pathStep struct {
	root  *nrc.Var
	from  pathID
	index int
}

func (c *compiler) survey(e *nrc.Expr) {
	c.parents[e]++
	if c.parents[e] > 1 || !c.spend(2) {
		return
	}
	for _, b := range e.Binders {
		c.bound[b.Var] = true
		c.survey(b.Source)
	}
	for _, arg := range e.Args {
		c.survey(arg)
	}
}

func (c *compiler) slot(v *nrc.Var) int {
	slot, ok := c.slotOf[v]
	if !ok {
		slot = len(c.slots)
		c.slotOf[v], c.slots = slot, append(c.slots, nrc.Value{})
		if !c.bound[v] {
			c.inputs = append(c.inputs, input{v, slot})
		}
	}
	return slot
}

func (c *compiler) compile(e *nrc.Expr) compiled {
	result, ok := c.done[e]
	if ok || !c.spend(4) {
		return result
	}
	switch e.Op {
	case nrc.OpVar:
		p, slot := c.Program, c.slot(e.Var)
		result.run = func() nrc.Value { return p.slots[slot] }
		if c.bound[e.Var] {
			result = c.path(pathStep{root: e.Var}, path{e.Var, true, result.run})
		}
	case nrc.OpLet:
		result = c.let(e)
	case nrc.OpFor, nrc.OpExists, nrc.OpForall:
		result = c.loop(e)
	default:
		result = c.apply(e)
	}
	if c.costly(e) {
		result.run = c.remembered(result)
	}
	c.done[e] = result
	return result
}

func (c *compiler) path(step pathStep, p path) compiled {
	id, ok := c.pathOf[step]
	if !ok {
		id = pathID(len(c.paths))
		c.pathOf[step], c.paths = id, append(c.paths, p)
	}
	return compiled{run: p.run, reads: []pathID{id}, isPath: true}
}

func (c *compiler) apply(e *nrc.Expr) compiled {
	operands := e.Args
	if e.Op == nrc.OpUnion {
		operands = c.unionArms(nil, e)
	}
	args := make([]code, len(operands))
	var reads []pathID
	var last compiled
	for i, operand := range operands {
		last = c.compile(operand)
		args[i], reads = last.run, append(reads, last.reads...)
	}
	c.spend(len(reads))
	run := c.operator(e, args)
	if e.Op == nrc.OpField && last.isPath {
		return c.path(pathStep{from: reads[0], index: e.Index}, path{root: c.paths[reads[0]].root, run: run})
	}
	return compiled{run: run, reads: distinct(reads)}
}

// unionArms appends the arms of a chain of unions, so that it is merged in one go.
func (c *compiler) unionArms(arms []*nrc.Expr, e *nrc.Expr) []*nrc.Expr {
	for _, arg := range e.Args {
		if arg.Op == nrc.OpUnion && c.parents[arg] == 1 {
			arms = c.unionArms(arms, arg)
		} else {
			arms = append(arms, arg)
		}
	}
	return arms
}

func (c *compiler) let(e *nrc.Expr) compiled {
	b := e.Binders[0]
	p, slot, value, body := c.Program, c.slot(b.Var), c.compile(b.Source), c.compile(e.Args[0])
	reads := slices.DeleteFunc(slices.Clone(body.reads), func(id pathID) bool { return c.paths[id].root == b.Var })
	return compiled{reads: distinct(append(reads, value.reads...)), run: func() nrc.Value {
		outer := p.slots[slot]
		p.slots[slot] = value.run()
		result := body.run()
		p.slots[slot] = outer
		return result
	}}
}

// costly reports whether a subterm's result is worth remembering: it goes through
// a set, or it has several parents.
func (c *compiler) costly(e *nrc.Expr) bool {
	switch e.Op {
	case nrc.OpVar, nrc.OpConst, nrc.OpField:
		return false
	case nrc.OpFor, nrc.OpExists, nrc.OpForall, nrc.OpUnion, nrc.OpMinus, nrc.OpIntersect, nrc.OpFlatten, nrc.OpSubset:
		return true
	}
	return c.parents[e] > 1 && len(e.Args) > 0 || e.Op == nrc.OpSet && len(e.Args) > scanUpTo
}

// remembered returns code that runs a subterm once for each combination of the paths it reads.
// That hoists what a loop does not change, and computes each group of a grouping once.
func (c *compiler) remembered(subterm compiled) code {
	p, key, results := c.Program, c.key(subterm.reads), &cache[nrc.Value]{}
	p.caches = append(p.caches, results.forget)
	compute := func() (nrc.Value, int) {
		v := subterm.run()
		return v, len(v.Items())
	}
	return func() nrc.Value {
		p.spend(1 + len(subterm.reads))
		return results.get(key(), p.room, compute)
	}
}

// key returns a function that gives the current values of the paths, in a slice that it reuses.
func (c *compiler) key(ids []pathID) func() []nrc.Value {
	codes, values := make([]code, len(ids)), make([]nrc.Value, len(ids))
	for i, id := range ids {
		codes[i] = c.paths[id].run
	}
	return func() []nrc.Value {
		for i, run := range codes {
			values[i] = run()
		}
		return values
	}
}

func distinct(ids []pathID) []pathID {
	slices.Sort(ids)
	return slices.Compact(ids)
}
