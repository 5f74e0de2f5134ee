package extract

import (
	"encoding/binary"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/idset"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A term is a hash-consed NRC expression or formula. The lowest bit negates a formula.
// Variables have names, not indices, so that binding one does not copy the term.
type term int32

const (
	noSets  term = 0 // the empty E, of whatever type
	truth   term = 2
	falsity term = 3
)

func (t term) not() term { return t ^ 1 }

type operator uint8

const (
	opVariable  operator = iota // a bound variable
	opClosed                    // an expression with no free variable but declared names
	opField                     // a.(field number b)
	opSingleton                 // {a}
	opFilter                    // { a for a in b where c }
	opUnionOver                 // flatten({ c for a in b })
	opUnion                     // of parts
	opEqual                     // a = b
	opIn                        // a in b
	opSubset                    // a subset b
	opAnd                       // of parts
	opExists                    // exists a in b: c
)

type shape struct {
	op      operator
	a, b, c term
}

type node struct {
	shape
	parts []term
	free  idset.Set[term]
	typ   *nrc.Type    // of a path
	exprs [2]*nrc.Expr // the term and its negation, once they are written out
}

// terms is a table of terms.
type terms struct {
	meter  *work.Meter
	nodes  []node
	shapes map[shape]term
	lists  map[string]term
	key    []byte
}

func newTerms(meter *work.Meter) *terms {
	return &terms{
		meter:  meter,
		nodes:  append(make([]node, 0, 32), node{}, node{shape: shape{op: opAnd}}),
		shapes: map[shape]term{},
		lists:  map[string]term{},
	}
}

func (ts *terms) node(t term) *node { return &ts.nodes[t>>1] }

func (ts *terms) mentions(t, variable term) bool { return ts.node(t).free.Has(variable) }

func (ts *terms) add(n node) term {
	ts.meter.Charge(8)
	ts.nodes = append(ts.nodes, n)
	return term(len(ts.nodes)-1) << 1
}

// closed returns a new term for e.
func (ts *terms) closed(e *nrc.Expr) term {
	return ts.add(node{shape: shape{op: opClosed}, typ: e.Type, exprs: [2]*nrc.Expr{e}})
}

// variable returns a new variable.
func (ts *terms) variable(name string, typ *nrc.Type) term {
	v := ts.closed(nrc.Ref(&nrc.Var{Name: name, Type: typ}))
	ts.node(v).op, ts.node(v).free = opVariable, idset.Of(v)
	return v
}

func (ts *terms) intern(s shape) term {
	t, ok := ts.shapes[s]
	if ok {
		return t
	}
	n := node{shape: s, free: ts.node(s.a).free}
	switch s.op {
	case opField:
		n.typ = ts.node(s.a).typ.Fields[s.b].Type
	case opFilter, opUnionOver, opExists:
		n.free = ts.node(s.c).free.Without(s.a).Union(ts.node(s.b).free)
	default:
		n.free = n.free.Union(ts.node(s.b).free)
	}
	t = ts.add(n)
	ts.shapes[s] = t
	return t
}

// flatLimit is the longest list that is copied into one around it. Without it a chain would take quadratic space.
const flatLimit = 16

// flatten returns the operands of an associative and idempotent operator, sorted.
func (ts *terms) flatten(op operator, parts []term) []term {
	flat := make([]term, 0, len(parts)+4)
	for _, p := range parts {
		if n := ts.node(p); p&1 == 0 && n.op == op && len(n.parts) <= flatLimit {
			flat = append(flat, n.parts...)
		} else if p != noSets {
			flat = append(flat, p)
		}
	}
	slices.Sort(flat)
	return slices.Compact(flat)
}

func (ts *terms) list(op operator, parts []term) term {
	if len(parts) == 1 {
		return parts[0]
	}
	ts.key = append(ts.key[:0], byte(op))
	for _, p := range parts {
		ts.key = binary.AppendUvarint(ts.key, uint64(p))
	}
	t, ok := ts.lists[string(ts.key)]
	if !ok {
		n := node{shape: shape{op: op}, parts: parts}
		for _, p := range parts {
			n.free = n.free.Union(ts.node(p).free)
		}
		t = ts.add(n)
		ts.lists[string(ts.key)] = t
	}
	return t
}

func (ts *terms) field(record term, index int) term {
	return ts.intern(shape{op: opField, a: record, b: term(index)})
}

func (ts *terms) singleton(item term) term { return ts.intern(shape{op: opSingleton, a: item}) }

func (ts *terms) filter(variable, set, test term) term {
	return ts.intern(shape{opFilter, variable, set, test})
}

func (ts *terms) union(a, b term) term {
	if a == noSets || b == noSets {
		return a | b
	}
	return ts.list(opUnion, ts.flatten(opUnion, []term{a, b}))
}

// unionOver returns a superset of the union of sets over the values of variable in source.
func (ts *terms) unionOver(variable, source, sets term) term {
	if !ts.mentions(sets, variable) {
		return sets
	}
	return ts.intern(shape{opUnionOver, variable, source, sets})
}

// expr writes t out. It must not be noSets.
func (ts *terms) expr(t term) *nrc.Expr {
	n := ts.node(t)
	if n.exprs[t&1] == nil {
		ts.meter.Charge(4)
		n.exprs[t&1] = ts.write(n, t&1)
	}
	return n.exprs[t&1]
}

func (ts *terms) write(n *node, negation term) *nrc.Expr {
	binder := func() []nrc.Binder { return []nrc.Binder{{Var: ts.expr(n.a).Var, Source: ts.expr(n.b)}} }
	parts := make([]*nrc.Expr, len(n.parts))
	for i, p := range n.parts {
		parts[i] = ts.expr(p ^ negation)
	}
	switch {
	case n.op == opAnd && negation == 0:
		return nrc.And(parts...)
	case n.op == opAnd:
		return nrc.Or(parts...)
	case n.op == opExists && negation == 0:
		return nrc.Exists(binder(), ts.expr(n.c))
	case n.op == opExists:
		return nrc.Forall(binder(), ts.expr(n.c.not()))
	case negation == 1:
		return nrc.Not(ts.expr(ts.shapes[n.shape]))
	}
	switch n.op {
	case opField:
		return nrc.Project(ts.expr(n.a), int(n.b))
	case opSingleton:
		return nrc.Set(ts.expr(n.a).Type, ts.expr(n.a))
	case opFilter:
		return nrc.For(ts.expr(n.a), binder(), ts.expr(n.c))
	case opUnionOver:
		return nrc.Flatten(nrc.For(ts.expr(n.c), binder(), nrc.And()))
	case opUnion:
		return unionOf(parts)
	case opEqual:
		return nrc.Equal(ts.expr(n.a), ts.expr(n.b))
	case opIn:
		return nrc.In(ts.expr(n.a), ts.expr(n.b))
	}
	return nrc.Subset(ts.expr(n.a), ts.expr(n.b))
}

// unionOf returns the union of one or more sets, as a balanced tree.
func unionOf(sets []*nrc.Expr) *nrc.Expr {
	if len(sets) == 1 {
		return sets[0]
	}
	return nrc.Union(unionOf(sets[:len(sets)/2]), unionOf(sets[len(sets)/2:]))
}
