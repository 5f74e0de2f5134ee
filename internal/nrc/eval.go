package nrc

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Eval returns the value of e. The instance must give each free variable a value of its type.
func Eval(ctx context.Context, e *Expr, inst Instance) (Value, error) {
	meter := work.NewMeter(ctx, work.Unlimited)
	p, err := Compile(meter, e)
	if err != nil {
		return Value{}, err
	}
	return p.Eval(meter, inst)
}

// Holds reports whether the formula f is true.
func Holds(ctx context.Context, f *Expr, inst Instance) (bool, error) {
	v, err := Eval(ctx, f, inst)
	return v.isTrue(), err
}

// Program is a term made ready to be evaluated many times. It is not safe for concurrent use.
//
// It gives the value that the obvious nested loops give, sooner. A loop runs each test as
// early as it can, narrows its rows by hash, and skips a row that looks, to all that follows,
// like an earlier one (see loop). A costly subterm is computed once for each combination of
// the values that it reads (see compiler.remembered).
type Program struct {
	root   code
	inputs []input
	slots  []Value  // the current value of each variable
	caches []func() // each forgets what one subterm remembers
	room   int      // how many values a cache may hold
	meter  *work.Meter
	err    error // once set, loops end early and their results are thrown away
}

// code computes a subterm from the current slots. A formula gives a truth value.
type code func() Value

type input struct {
	v    *Var
	slot int
}

// Eval returns the value of the term, counting its work on the meter.
func (p *Program) Eval(meter *work.Meter, inst Instance) (Value, error) {
	p.meter, p.err, p.room = meter, nil, 1<<19
	for _, in := range p.inputs {
		v, ok := inst[in.v]
		if !ok {
			return Value{}, fmt.Errorf("no value for %s", QuoteName(in.v.Name))
		}
		p.slots[in.slot] = v
		p.room += 4 * len(v.items)
	}
	p.spend(1 + len(p.inputs) + len(p.caches))
	result := p.root()
	for _, forget := range p.caches {
		forget()
	}
	if p.err != nil {
		return Value{}, p.err
	}
	return result, nil
}

// Holds reports whether the term, which is a formula, is true.
func (p *Program) Holds(meter *work.Meter, inst Instance) (bool, error) {
	v, err := p.Eval(meter, inst)
	return v.isTrue(), err
}

// spend counts work, and reports whether evaluation may go on.
func (p *Program) spend(steps int) bool {
	if p.err == nil {
		p.err = p.meter.Spend(work.Steps(steps))
	}
	return p.err == nil
}

// truth is a formula's result. It never leaves the evaluator, and equals no atom of the language.
func truth(b bool) Value {
	if b {
		return Value{hash: 1}
	}
	return Value{}
}

func (v Value) isTrue() bool { return v.hash == 1 }

// operator returns the code of a term that binds no variable, given the code of its operands.
func (p *Program) operator(e *Expr, args []code) code {
	switch e.Op {
	case OpConst:
		v := AtomValue(e.Atom)
		return func() Value { return v }
	case OpField:
		record, index := args[0], e.Index
		return func() Value { return record().items[index] }
	case OpRecord:
		return func() Value { return RecordValue(runAll(args)...) }
	case OpSet:
		return func() Value { return p.set(runAll(args)) }
	case OpUnion:
		return func() Value { return p.union(runAll(args)) }
	case OpFlatten:
		return func() Value { return p.union(args[0]().items) }
	case OpMinus:
		return func() Value { return p.filter(args[0](), args[1](), false) }
	case OpIntersect:
		return func() Value { return p.intersect(args[0](), args[1]()) }
	case OpGet:
		fallback := DefaultValue(e.Type)
		return func() Value {
			if items := args[0]().items; len(items) == 1 {
				return items[0]
			}
			return fallback
		}
	case OpIf:
		return func() Value {
			if args[0]().isTrue() {
				return args[1]()
			}
			return args[2]()
		}
	case OpEqual, OpIff:
		return func() Value { return truth(args[0]().Equal(args[1]())) }
	case OpIn:
		return func() Value { return truth(args[1]().Contains(args[0]())) }
	case OpSubset:
		return func() Value { return truth(p.subset(args[0](), args[1]())) }
	case OpNot:
		return func() Value { return truth(!args[0]().isTrue()) }
	case OpAnd:
		return func() Value { return truth(all(args, true)) }
	case OpOr:
		return func() Value { return truth(!all(args, false)) }
	case OpImplies:
		return func() Value { return truth(!args[0]().isTrue() || args[1]().isTrue()) }
	}
	panic(fmt.Sprintf("nrc: operator %d has no evaluation rule", e.Op))
}

// DefaultValue returns the value of Default(t).
func DefaultValue(t *Type) Value {
	if len(t.Fields) == 0 {
		return Value{}
	}
	fields := make([]Value, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = DefaultValue(f.Type)
	}
	return RecordValue(fields...)
}

func runAll(codes []code) []Value {
	values := make([]Value, len(codes))
	for i, c := range codes {
		values[i] = c()
	}
	return values
}

// all reports whether every formula has the given truth value.
func all(formulas []code, want bool) bool {
	for _, f := range formulas {
		if f().isTrue() != want {
			return false
		}
	}
	return true
}
