package syntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
)

// checker turns untyped terms into typed ones.
type checker struct {
	inference
	depths   nrc.Depths
	declared map[string]*nrc.Var
	bound    map[string]*nrc.Var // nil for a name whose scope has ended
	shadowed []shadow
	depth    int
	retyping bool // a name may have a type for each use
}

func newChecker(r *reader, scope []*nrc.Var) *checker {
	c := &checker{
		inference: inference{reader: r, sizes: map[*nrc.Type]int{}},
		declared:  make(map[string]*nrc.Var, len(scope)),
		bound:     map[string]*nrc.Var{},
	}
	for _, v := range scope {
		c.declared[v.Name] = v
	}
	return c
}

// shadow is what a bound name meant outside its binder.
type shadow struct {
	name  string
	outer *nrc.Var
}

func (c *checker) formula(n *node) *nrc.Expr {
	f := c.check(n)
	if f.Type != nrc.BoolType {
		c.failf(n.start, "expected a formula, found an expression of type %s", c.describe(f.Type))
	}
	return f
}

func (c *checker) value(n *node) *nrc.Expr {
	e := c.check(n)
	if e.Type == nrc.BoolType {
		c.failf(n.start, "expected an expression, found a formula; as data, a formula φ is { () where φ }")
	}
	return e
}

// set checks an expression that must be a set, and also returns its element type.
func (c *checker) set(n *node) (*nrc.Expr, *nrc.Type) {
	e := c.value(n)
	return e, c.element(e.Type, n.start, "a set")
}

func (c *checker) element(t *nrc.Type, start int, wanted string) *nrc.Type {
	if resolve(t).Kind == kindHole {
		c.unify(t, c.setType(c.hole(), start), start)
	}
	t = resolve(t)
	if t.Kind != nrc.KindSet {
		c.failf(start, "expected %s, found a value of type %s", wanted, c.describe(t))
	}
	return t.Elem
}

// typed checks an expression that must have the type want, for the reason given.
func (c *checker) typed(n *node, want *nrc.Type, reason string) *nrc.Expr {
	e := c.value(n)
	if !c.unify(want, e.Type, n.start) {
		c.failf(n.start, "this has type %s, but %s %s", c.describe(e.Type), reason, c.describe(want))
	}
	return e
}

// limitDepth refuses a whole term that is too deep. Unless name is nil, it stands for the term.
func (c *checker) limitDepth(e *nrc.Expr, name *nrc.Var, start int) {
	if c.depths.Of(e, name) > MaxChain {
		c.failf(start, "with its names written out, this is nested or chained more deeply than the limit of %d",
			MaxChain)
	}
}

func (c *checker) check(n *node) *nrc.Expr {
	c.tick()
	c.depth++
	if c.depth > MaxChain {
		c.failf(n.start, "this chain of operators is longer than the limit of %d", MaxChain)
	}
	switch n.op {
	case nrc.OpVar:
		c.depth--
		return c.reference(c.lookup(name{n.text, n.start}), n.start)
	case nrc.OpField:
		record := c.value(n.args[0])
		c.depth--
		return c.project(record, n.names[0])
	}
	outer := len(c.shadowed)
	e := &nrc.Expr{Op: n.op, Type: nrc.BoolType, Binders: c.bind(n)}
	c.fill(e, n)
	for _, s := range slices.Backward(c.shadowed[outer:]) {
		c.bound[s.name] = s.outer
	}
	c.shadowed = c.shadowed[:outer]
	c.depth--
	return e
}

// bind brings the variables that n binds into scope.
func (c *checker) bind(n *node) []nrc.Binder {
	if len(n.sources) == 0 {
		return nil
	}
	binders := make([]nrc.Binder, len(n.sources))
	for i, from := range n.sources {
		b, v := &binders[i], &nrc.Var{Name: n.names[i].text}
		b.Var = v
		if n.op == nrc.OpLet {
			b.Source = c.value(from)
			v.Type = b.Source.Type
		} else {
			b.Source, v.Type = c.set(from)
		}
		c.shadowed = append(c.shadowed, shadow{v.Name, c.bound[v.Name]})
		c.bound[v.Name] = v
	}
	return binders
}

// fill gives e its operands and, unless it is a formula, its type.
func (c *checker) fill(e *nrc.Expr, n *node) {
	switch n.op {
	case nrc.OpConst:
		e.Atom, e.Type = nrc.Atom{Kind: n.kind, Text: n.text}, nrc.AtomType
	case nrc.OpRecord:
		c.record(e, n)
	case nrc.OpSet:
		c.setLiteral(e, n)
	case nrc.OpFor:
		e.Args = []*nrc.Expr{c.value(n.args[0]), c.formula(n.args[1])}
		e.Type = c.setType(e.Args[0].Type, n.start)
	case nrc.OpUnion, nrc.OpMinus, nrc.OpIntersect, nrc.OpSubset:
		left, _ := c.set(n.args[0])
		e.Args = []*nrc.Expr{left, c.typed(n.args[1], left.Type, "the left side has type")}
		if n.op != nrc.OpSubset {
			e.Type = left.Type
		}
	case nrc.OpFlatten, nrc.OpGet:
		e.Args = make([]*nrc.Expr, 1)
		e.Args[0], e.Type = c.set(n.args[0])
		if n.op == nrc.OpFlatten {
			c.element(e.Type, n.args[0].start, "sets as the elements to flatten")
		}
	case nrc.OpIf:
		test, yes := c.formula(n.args[0]), c.value(n.args[1])
		e.Args, e.Type = []*nrc.Expr{test, yes, c.typed(n.args[2], yes.Type, "the `then` branch has type")}, yes.Type
	case nrc.OpLet:
		e.Args = []*nrc.Expr{c.value(n.args[0])}
		e.Type = e.Args[0].Type
	case nrc.OpEqual:
		left := c.value(n.args[0])
		e.Args = []*nrc.Expr{left, c.typed(n.args[1], left.Type, "the left side has type")}
	case nrc.OpIn:
		set, elem := c.set(n.args[1])
		e.Args = []*nrc.Expr{c.typed(n.args[0], elem, "the set's elements have type"), set}
	default:
		e.Args = make([]*nrc.Expr, len(n.args))
		for i, arg := range n.args {
			e.Args[i] = c.formula(arg)
		}
	}
}

func (c *checker) lookup(n name) *nrc.Var {
	if v := c.bound[n.text]; v != nil {
		return v
	}
	v := c.declared[n.text]
	if v == nil {
		known := slices.Collect(maps.Keys(c.declared))
		for _, s := range c.shadowed {
			known = append(known, s.name)
		}
		hint := source.Suggest(n.text, known)
		if strings.HasPrefix(c.file.Text[n.start:], `"`) {
			hint = cmp.Or(hint, quotesHint)
		}
		c.failf(n.start, "unknown name %s%s", shorten(n.String()), hint)
	}
	return v
}

func (c *checker) project(e *nrc.Expr, field name) *nrc.Expr {
	t := resolve(e.Type)
	if t.Kind == kindHole {
		// Only {} gives an unknown type, so e is never evaluated or is the default that
		// get gives. Either way the default of the field's type can stand for the field.
		return c.unknown()
	}
	index, ok := t.Index(field.text)
	if !ok {
		c.failf(field.start, "no field %s in a value of type %s%s",
			shorten(nrc.QuoteField(field.text)), c.describe(t), source.Suggest(field.text, fieldNames(t)))
	}
	return &nrc.Expr{Op: nrc.OpField, Type: t.Fields[index].Type, Args: []*nrc.Expr{e}, Index: index}
}

func fieldNames(t *nrc.Type) []string {
	names := make([]string, len(t.Fields))
	for i, f := range t.Fields {
		names[i] = f.Name
	}
	return names
}

func (c *checker) record(e *nrc.Expr, n *node) {
	written, types := make([]*nrc.Expr, len(n.args)), make([]*nrc.Type, len(n.args))
	for i, arg := range n.args {
		written[i] = c.value(arg)
		types[i] = written[i].Type
	}
	e.Type, e.Args = c.recordType(n.names, types, n.start), make([]*nrc.Expr, len(written))
	for i, f := range e.Type.Fields {
		e.Args[i] = written[f.Rank]
	}
}

func (c *checker) setLiteral(e *nrc.Expr, n *node) {
	if len(n.args) == 0 {
		e.Type = c.setType(c.hole(), n.start)
		return
	}
	e.Args = make([]*nrc.Expr, len(n.args))
	e.Args[0] = c.value(n.args[0])
	for i := 1; i < len(n.args); i++ {
		e.Args[i] = c.typed(n.args[i], e.Args[0].Type, "the first element has type")
	}
	e.Type = c.setType(e.Args[0].Type, n.start)
}
