package refute

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// node is a term made ready for symbolic evaluation. A defined name is the node of its definition.
type node struct {
	*nrc.Expr
	args  []*node
	shape *shape
	reads []read // in increasing order

	variable *variable // what an OpVar names, or an OpLet binds
	number   int       // of an OpConst in its sort
	loop     *loop
	memoID   value // if not zero, its results are remembered
}

// variable is a stored name or a bound variable, with its value during an evaluation.
type variable struct {
	serial int
	shape  *shape
	value  value
	decl   *nrc.Decl // nil if it is bound
}

// read is a bound variable, or one field of it, on which a term depends.
type read struct {
	variable *variable
	field    int
}

const whole = -1

func (r read) compare(other read) int {
	return cmp.Or(cmp.Compare(r.variable.serial, other.variable.serial), cmp.Compare(r.field, other.field))
}

func distinct(reads []read) []read {
	slices.SortFunc(reads, read.compare)
	return slices.Compact(reads)
}

// program is a question within a scope.
type program struct {
	scope       *scope
	goal        *node
	views       []*node
	constraints []*node
	stored      []*variable // those that the terms mention
	nested      bool        // some stored set in scope has sets in its rows
	witness     *variable   // if not nil, the goal is the formula that this row is in the target
	byWitness   *program    // made on first use

	variables map[*nrc.Var]*variable
	nodes     map[*nrc.Expr]*node
	constants []*node
	memos     value
}

func newProgram(s *scope) *program {
	return &program{scope: s, variables: map[*nrc.Var]*variable{}, nodes: make(map[*nrc.Expr]*node, len(s.seen))}
}

func (p *program) compile(q *Question, goal *nrc.Expr) *program {
	s := p.scope
	p.goal = p.node(goal)
	for _, f := range s.constraints {
		p.constraints = append(p.constraints, p.node(f))
	}
	for _, d := range q.problem.Decls {
		if q.target != nil && d.Role == nrc.RoleView && !s.empty(d.Body, emptyDepth) {
			p.views = append(p.views, p.node(d.Body))
		}
	}
	for _, n := range p.constants {
		n.number = n.shape.number(n.Atom)
		s.meter.Charge(work.Steps(1 + n.number/8))
	}
	return p
}

func (p *program) node(e *nrc.Expr) *node {
	if isPath(e) {
		return p.newNode(e)
	}
	n, shared := p.nodes[e]
	if !shared {
		n = p.newNode(e)
		p.nodes[e] = n
	}
	if n.memoID == 0 && (shared && e.Op > nrc.OpField || n.loop != nil) {
		p.memos++
		n.memoID = p.memos
	}
	return n
}

func (p *program) newNode(e *nrc.Expr) *node {
	p.scope.meter.Charge(8)
	n := &node{Expr: e}
	switch e.Op {
	case nrc.OpVar:
		return p.reference(n)
	case nrc.OpFor, nrc.OpForall, nrc.OpExists:
		return p.loop(n)
	case nrc.OpLet:
		source := p.node(e.Binders[0].Source)
		n.variable = p.bind(e.Binders[0].Var, source.shape)
		body := p.node(e.Args[0])
		n.args, n.shape = []*node{source, body}, body.shape
		outer := slices.DeleteFunc(slices.Clone(body.reads), func(r read) bool { return r.variable == n.variable })
		n.reads = distinct(append(outer, source.reads...))
		return n
	}
	n.args = make([]*node, len(e.Args))
	for i, arg := range e.Args {
		n.args[i] = p.node(arg)
	}
	if len(n.args) != 1 {
		n.reads = distinct(readsOf(n.args...))
	} else if arg := n.args[0]; e.Op == nrc.OpField && arg.Op == nrc.OpVar && len(arg.reads) > 0 {
		n.reads = []read{{arg.variable, e.Index}}
	} else {
		n.reads = arg.reads
	}
	p.inferShape(n)
	return n
}

func readsOf(nodes ...*node) []read {
	size := 0
	for _, n := range nodes {
		size += len(n.reads)
	}
	reads := make([]read, 0, size)
	for _, n := range nodes {
		reads = append(reads, n.reads...)
	}
	return reads
}

func (p *program) reference(n *node) *node {
	d := p.scope.decls[n.Var]
	if d != nil && d.Body != nil {
		return p.node(d.Body)
	}
	n.variable = p.variables[n.Var]
	if d == nil {
		n.reads = []read{{n.variable, whole}}
	} else if n.variable == nil {
		n.variable = p.bind(n.Var, newShape(n.Type))
		n.variable.decl = d
		p.stored = append(p.stored, n.variable)
		p.nested = p.nested || setDepth(n.Type) > 1
	}
	n.shape = n.variable.shape
	return n
}

func setDepth(t *nrc.Type) (depth int) {
	if t.Kind == nrc.KindSet {
		return 1 + setDepth(t.Elem)
	}
	for _, f := range t.Fields {
		depth = max(depth, setDepth(f.Type))
	}
	return depth
}

func (p *program) bind(v *nrc.Var, s *shape) *variable {
	bound := p.variables[v]
	if bound == nil {
		bound = &variable{serial: len(p.variables), shape: s}
		p.variables[v] = bound
	}
	bound.shape.unify(s)
	return bound
}

// inferShape sets the shape of a term that binds nothing, and unifies what it compares or mixes.
func (p *program) inferShape(n *node) {
	switch args := n.args; n.Op {
	case nrc.OpConst:
		n.shape = &shape{}
		p.constants = append(p.constants, n)
	case nrc.OpField:
		n.shape = args[0].shape.parts[n.Index]
	case nrc.OpRecord:
		n.shape = &shape{kind: nrc.KindRecord, parts: make([]*shape, len(args))}
		for i, arg := range args {
			n.shape.parts[i] = arg.shape
		}
	case nrc.OpSet:
		if len(args) == 0 {
			n.shape = newShape(n.Type)
		} else {
			n.shape = setShape(args[0].shape)
		}
		for _, arg := range args {
			n.shape.elem().unify(arg.shape)
		}
	case nrc.OpUnion, nrc.OpMinus, nrc.OpIntersect, nrc.OpEqual, nrc.OpSubset:
		n.shape = args[0].shape.unify(args[1].shape)
	case nrc.OpFlatten:
		n.shape = args[0].shape.elem()
	case nrc.OpGet:
		fallback := p.node(nrc.Default(n.Type))
		n.args, n.shape = append(args, fallback), args[0].shape.elem().unify(fallback.shape)
	case nrc.OpIf:
		n.shape = args[1].shape.unify(args[2].shape)
	case nrc.OpIn:
		args[0].shape.unify(args[1].shape.elem())
	}
}
