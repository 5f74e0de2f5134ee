package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// partitionKey is what a table is partitioned by.
type partitionKey struct {
	parts []plan.Expr
	why   string // its bounds are not followed
}

// partitionBound is the values of the key that a partition takes.
type partitionBound struct {
	site         site
	place        plan.Place
	isDefault    bool
	values       []plan.Expr // of a list
	lower, upper []plan.Expr // of a range, up to the first MINVALUE or MAXVALUE
	// Whether a key that starts with all of lower, or of upper, is inside.
	atLower, atUpper bool
	why              string // it is not followed
}

func (r *reader) partitionBy(t *relation, s *parse.PartitionKey) {
	t.Partitioned, t.key = true, &partitionKey{}
	t.key.why = r.tolerate(func() {
		for i := range s.PartParams {
			part := r.element(t, &s.PartParams[i].PartitionElem)
			r.needPlan(&t.object, part, t)
			t.key.parts = append(t.key.parts, part)
		}
	})
	for _, part := range s.PartParams {
		if len(part.PartitionElem.Opclass) > 0 {
			t.key.why = "its key has an order of its own"
		}
	}
	if s.Strategy == "PARTITION_STRATEGY_HASH" {
		t.key.why = "it goes by a hash"
	}
}

func (r *reader) setBound(t, parent *relation, s *parse.PartitionBound) {
	b := &partitionBound{site: r.site, place: r.place(s.Location), isDefault: s.Default}
	t.bound = b
	if parent.key.why != "" {
		return
	}
	key := parent.key.parts
	value := func(n *parse.Node, i int) plan.Expr {
		if i >= len(key) {
			r.failf(n.At(), "this bound has more values than the key of %s", parent.SQL)
		}
		return r.coerce(must(r.binder().Expr(n)), key[i].Type(), plan.OnAssignment, n.At())
	}
	// end returns the values of one end of a range, and the word that follows them.
	end := func(nodes []parse.Node) (values []plan.Expr, word string) {
		for i := range nodes {
			if ref := nodes[i].ColumnRef; ref != nil {
				return values, ref.Fields.Last()
			}
			values = append(values, value(&nodes[i], i))
		}
		return values, ""
	}
	b.why = r.tolerate(func() {
		for i := range s.Listdatums {
			b.values = append(b.values, value(&s.Listdatums[i], 0))
		}
		var first, last string
		b.lower, first = end(s.Lowerdatums)
		b.upper, last = end(s.Upperdatums)
		b.atLower, b.atUpper = first != "maxvalue", last == "maxvalue"
	})
	for _, e := range slices.Concat(b.values, b.lower, b.upper) {
		r.needPlan(&t.object, e, nil)
		if plan.DependenceOf(e).Volatility != plan.Immutable {
			b.why = "it was computed when the partition was made"
		}
	}
}

// boundsOf returns the constraints that a table has as a partition, and as a part of one.
func (r *reader) boundsOf(t *relation) (constraints []*plan.Constraint) {
	for part := t; part.bound != nil && len(part.parents) > 0; part = part.parents[0] {
		parent := part.parents[0]
		c := &plan.Constraint{Kind: plan.Check, Label: "the bounds of the partition " + part.SQL,
			Place: part.bound.place, Copied: true}
		c.Doubtful = t.foreign || part.doubted || parent.doubted || len(parent.Doubts) > 0
		r.at(part.bound.site, func() {
			if fault := attempt(func() {
				c.Condition = r.within(part,
					r.onChild(parent, t, parent.key.parts...))
			}); fault != nil {
				c.Kind = plan.Unfollowed
				r.warnf(c.Place, t, "%s are not followed: %s", c.Label, fault.Message)
			} else if plan.DependenceOf(c.Condition).Volatility != plan.Immutable {
				c.Doubtful = true
			}
		})
		constraints = append(constraints, c)
	}
	return constraints
}

// within returns the condition, never NULL, that a key belongs to a partition.
func (r *reader) within(t *relation, key []plan.Expr) plan.Expr {
	b, parent := t.bound, t.parents[0]
	r.meter.Charge(work.Steps(64 * (1 + len(b.values) + len(key))))
	if why := parent.key.why + b.why; why != "" {
		r.failf(0, "%s", why)
	}
	compare := func(operator string, i int, value plan.Expr) plan.Expr {
		return r.operator(builtinName(operator), key[i], value, 0)
	}
	var cases []plan.Expr
	switch {
	case b.isDefault:
		for _, other := range parent.children {
			if other.bound != nil && !other.bound.isDefault {
				cases = append(cases, r.within(other, key))
			}
		}
		return not(anyOf(cases...))
	case len(b.values) > 0:
		var equals []plan.Expr
		for _, value := range b.values {
			if isNull(value) {
				cases = append(cases, r.nullTest(key[0]))
			} else {
				equals = append(equals, compare("=", 0, value))
			}
		}
		return anyOf(append(cases, allOf(not(r.nullTest(key[0])), anyOf(equals...)))...)
	}
	for _, part := range key {
		cases = append(cases, not(r.nullTest(part)))
	}
	// beyond compares the key with an end, part by part.
	beyond := func(operator string, end []plan.Expr, inclusive bool) (result plan.Expr) {
		result = anyOf()
		if inclusive {
			result = allOf()
		}
		for i, value := range slices.Backward(end) {
			switch {
			case i < len(end)-1:
				result = anyOf(compare(operator, i, value), allOf(compare("=", i, value), result))
			case inclusive:
				result = compare(operator+"=", i, value)
			default:
				result = compare(operator, i, value)
			}
		}
		return result
	}
	return allOf(append(cases, beyond(">", b.lower, b.atLower), beyond("<", b.upper, b.atUpper))...)
}

func isNull(e plan.Expr) bool {
	for cast, ok := e.(*plan.Cast); ok; cast, ok = e.(*plan.Cast) {
		e = cast.Arg
	}
	c, ok := e.(*plan.Const)
	return ok && c.Null
}

// nullTest returns the condition that a value is itself NULL. For a composite, IS NULL says less.
func (r *reader) nullTest(e plan.Expr) plan.Expr {
	if typ := e.Type().Plain(); typ.Kind == types.Composite {
		return not(&plan.Differs{Equal: r.operator(builtinName("="), e, &plan.Const{Result: typ, Null: true}, 0)})
	}
	return &plan.Is{Arg: e, Test: plan.IsNull}
}

func not(e plan.Expr) plan.Expr {
	if is, ok := e.(*plan.Is); ok && is.Test == plan.IsNull {
		return &plan.Is{Arg: is.Arg, Test: plan.IsNotNull}
	} else if logic, ok := e.(*plan.Logic); ok && logic.Op == plan.Not {
		return logic.Args[0]
	}
	return &plan.Logic{Op: plan.Not, Args: []plan.Expr{e}}
}

func anyOf(args ...plan.Expr) plan.Expr { return connect(plan.Or, args) }
func allOf(args ...plan.Expr) plan.Expr { return connect(plan.And, args) }

func connect(op plan.Connective, args []plan.Expr) plan.Expr {
	if len(args) == 1 {
		return args[0]
	}
	return &plan.Logic{Op: op, Args: args}
}
