package abstract

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// bound is a comparison with a constant: the subject is below it, or if negated, is not.
type bound struct {
	template
	subject   plan.Expr
	limit     plan.Expr
	inclusive bool // the limit itself counts as below
	negated   bool
}

// cut divides the values of a type in two.
type cut struct {
	at        value.Value
	inclusive bool
}

// step is a cut of a scale, with what lies below it.
type step struct {
	cut
	example *bound         // the first comparison that makes it
	table   *plan.Relation // the values below it that have no name; nil if there are none
}

// scale is the order of a class, as far as its bounds can tell. A value that the question mentions has a name, and
// so has one that is alone between two cuts: that is how x > 1 AND x < 3 comes to say that x is 2.
type scale struct {
	typ   types.Type
	steps []step // from the lowest
	named []value.Value
}

// boundOf returns the bound that an expression is, or nil.
func (a *abstraction) boundOf(e plan.Expr) *bound {
	c, ok := e.(*plan.Call)
	t := templateOf(e)
	if !ok || !c.Func.Is("<", "<=", ">", ">=") || len(t.args) != 1 {
		return nil
	}
	side := slices.Index(c.Args, t.args[0])
	b := &bound{template: t, subject: c.Args[side], limit: c.Args[1-side]}
	b.negated = c.Func.Is(">", ">=") == (side == 0)
	b.inclusive = c.Func.Is("<=", ">=") != b.negated
	own := b.subject.Type().Plain()
	if read(b.limit, b.limit.Type()) == nil || !a.isComparable(own) ||
		!own.Same(b.limit.Type().Plain()) && !(isNumber(own) && isNumber(b.limit.Type())) {
		return nil
	}
	return b
}

func isInteger(t types.Type) bool { return t.Is("int2", "int4", "int8") }
func isNumber(t types.Type) bool  { return isInteger(t) || t.Is("numeric") }

// read returns a literal as a value of a type, or nil.
func read(e plan.Expr, typ types.Type) value.Value {
	if cast, ok := e.(*plan.Cast); ok && isInteger(cast.Arg.Type()) {
		e = cast.Arg
	}
	c, ok := uncast(e).(*plan.Const)
	if !ok || c.Null {
		return nil
	}
	v, err := value.Parse(typ, c.Text)
	if err != nil {
		return nil
	}
	return v
}

// scaleOf returns the scale of a class that has bounds.
func (a *abstraction) scaleOf(c *class) *scale {
	if c.scale != nil {
		return c.scale
	}
	s := &scale{typ: orderedType(c.bounds)}
	c.scale = s
	a.meter.Charge(steps(64 * (len(c.bounds) + len(c.constants)) * len(c.bounds)))
	for _, b := range c.bounds {
		if at, ok := s.cutOf(b); ok && s.stepAt(at) < 0 {
			s.steps = append(s.steps, step{cut: at, example: b})
		}
	}
	slices.SortStableFunc(s.steps, func(x, y step) int { return s.compareCuts(x.cut, y.cut) })
	for _, e := range c.constants {
		a.name(s, read(e, s.typ))
	}
	for _, label := range s.typ.Labels {
		a.name(s, value.Enum(label))
	}
	var table *plan.Relation
	for i := range s.steps {
		if s.typ.Kind != types.Enum && (i == 0 || !a.nameBetween(s, s.steps[i-1].cut, s.steps[i].cut)) {
			wider := a.hiddenTable([]types.Type{s.typ})
			constrain(wider, plan.Constraint{Kind: plan.NotNull, Columns: []int{0}})
			if table != nil {
				constrain(table, plan.Constraint{
					Kind: plan.ForeignKey, Columns: []int{0}, Target: wider, TargetColumns: []int{0},
				})
			}
			table = wider
		}
		s.steps[i].table = table
	}
	for _, v := range s.named {
		if table != nil {
			constrain(table, plan.Constraint{
				Kind: plan.Check, Condition: compared("<>", columnsOf(table.Row)[0], s.literal(v)),
			})
		}
	}
	return s
}

// orderedType returns the type at which some bounds are compared.
// Integers are told from other numbers, since they have gaps.
func orderedType(bounds []*bound) types.Type {
	typ := bounds[0].subject.Type().Plain().Unmodified()
	if !isNumber(typ) {
		return typ
	}
	typ = types.Builtin("int8")
	if slices.ContainsFunc(bounds, func(b *bound) bool {
		return !isInteger(uncast(b.subject).Type()) || read(b.limit, typ) == nil
	}) {
		return types.Builtin("numeric")
	}
	return typ
}

// cutOf writes a bound with < if its type allows, so that x > 10 and x >= 11 are one test.
func (s *scale) cutOf(b *bound) (_ cut, ok bool) {
	at := read(b.limit, s.typ)
	if at == nil {
		return cut{}, false
	}
	if next, discrete := value.Next(s.typ, at); discrete && b.inclusive {
		return cut{at: next}, true
	}
	return cut{at, b.inclusive}, true
}

func (s *scale) stepAt(c cut) int {
	return slices.IndexFunc(s.steps, func(other step) bool { return s.compareCuts(c, other.cut) == 0 })
}

// compare orders two values. Where their order is not known, any will do for a guess.
func (s *scale) compare(v, w value.Value) int {
	order, err := value.Compare(s.typ, v, w)
	if err != nil {
		return cmp.Compare(v.String(), w.String())
	}
	return order
}

func (s *scale) compareCuts(c, d cut) int {
	switch order := s.compare(c.at, d.at); {
	case order != 0 || c.inclusive == d.inclusive:
		return order
	case c.inclusive:
		return 1
	}
	return -1
}

func (s *scale) isBelow(v value.Value, c cut) bool { return s.compareCuts(cut{v, true}, c) <= 0 }

func (s *scale) isNamed(v value.Value) bool {
	return slices.ContainsFunc(s.named, func(w value.Value) bool { return s.compare(v, w) == 0 })
}

func (s *scale) literal(v value.Value) plan.Expr { return &plan.Const{Result: s.typ, Text: v.String()} }

// name gives a value a name, and reports whether it could.
func (a *abstraction) name(s *scale, v value.Value) bool {
	a.meter.Charge(steps(8 * len(s.named)))
	if v == nil || !a.probe.Follows(s.literal(v)) {
		return false
	}
	if !s.isNamed(v) {
		s.named = append(s.named, v)
	}
	return true
}

// nameBetween names the value between two cuts, if there is just one.
// It reports whether all the values there have names.
func (a *abstraction) nameBetween(s *scale, low, high cut) bool {
	next, discrete := value.Next(s.typ, low.at)
	if s.compare(low.at, high.at) == 0 || discrete && !s.isBelow(next, high) {
		return a.name(s, low.at)
	}
	for v := low.at; discrete && s.isNamed(v); v, discrete = value.Next(s.typ, v) {
		a.meter.Charge(steps(8 * len(s.named)))
		next, discrete = value.Next(s.typ, v)
		if discrete && !s.isBelow(next, high) {
			return true
		}
	}
	return false
}

func (b *bound) operands() []plan.Expr { return b.args }

func (b *bound) replacement(a *abstraction, m *plan.Mapper) plan.Expr {
	s, subject := a.scaleOf(a.classOf(b.subject)), m.Expr(b.subject)
	at, ok := s.cutOf(b)
	if !ok {
		return nil // the translation will refuse it
	}
	var tests []plan.Expr
	for _, v := range s.named {
		a.meter.Charge(16)
		if s.isBelow(v, at) {
			tests = append(tests, compared("=", subject, s.literal(v)))
		}
	}
	if table := s.steps[s.stepAt(at)].table; table != nil {
		tests = append(tests, hasRow(table, []plan.Expr{subject}, true))
	}
	below := strictly([]plan.Expr{subject}, tests...)
	if b.negated {
		return negation(below)
	}
	return below
}
