package eval

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Eval returns the value of e. The instance must give each free variable a value of its type.
func Eval(ctx context.Context, e *nrc.Expr, inst nrc.Instance) (nrc.Value, error) {
	meter := work.NewMeter(ctx, work.Unlimited)
	p, err := Compile(meter, e)
	if err != nil {
		return nrc.Value{}, err
	}
	return p.Eval(meter, inst)
}

// Holds reports whether the formula f is true.
func Holds(ctx context.Context, f *nrc.Expr, inst nrc.Instance) (bool, error) {
	v, err := Eval(ctx, f, inst)
	return isTrue(v), err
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
	slots  []nrc.Value // the current value of each variable
	caches []func()    // each forgets what one subterm remembers
	room   int         // how many values a cache may hold
	meter  *work.Meter
	err    error // once set, loops end early and their results are thrown away
}

// code computes a subterm from the current slots. A formula gives a truth value.
type code func() nrc.Value

type input struct {
	v    *nrc.Var
	slot int
}

// Eval returns the value of the term, counting its work on the meter.
func (p *Program) Eval(meter *work.Meter, inst nrc.Instance) (nrc.Value, error) {
	p.meter, p.err, p.room = meter, nil, 1<<19
	for _, in := range p.inputs {
		v, ok := inst[in.v]
		if !ok {
			return nrc.Value{}, fmt.Errorf("no value for %s", nrc.QuoteName(in.v.Name))
		}
		p.slots[in.slot] = v
		p.room += 4 * len(v.Items())
	}
	p.spend(1 + len(p.inputs) + len(p.caches))
	result := p.root()
	for _, forget := range p.caches {
		forget()
	}
	if p.err != nil {
		return nrc.Value{}, p.err
	}
	return result, nil
}

// Holds reports whether the term, which is a formula, is true.
func (p *Program) Holds(meter *work.Meter, inst nrc.Instance) (bool, error) {
	v, err := p.Eval(meter, inst)
	return isTrue(v), err
}

// spend counts work, and reports whether evaluation may go on.
func (p *Program) spend(steps int) bool {
	if p.err == nil {
		p.err = p.meter.Spend(work.Steps(steps))
	}
	return p.err == nil
}

// truth is a formula's result. It never leaves the evaluator, and equals no atom of the language.
func truth(b bool) nrc.Value {
	if b {
		return yes
	}
	return nrc.Value{}
}

var yes = nrc.RecordValue(nrc.Value{})

func isTrue(v nrc.Value) bool { return len(v.Items()) > 0 }

// operator returns the code of a term that binds no variable, given the code of its operands.
func (p *Program) operator(e *nrc.Expr, args []code) code {
	switch e.Op {
	case nrc.OpConst:
		v := nrc.AtomValue(e.Atom)
		return func() nrc.Value { return v }
	case nrc.OpField:
		record, index := args[0], e.Index
		return func() nrc.Value { return record().Items()[index] }
	case nrc.OpRecord:
		return func() nrc.Value { return nrc.RecordValue(runAll(args)...) }
	case nrc.OpSet:
		return func() nrc.Value { return p.set(runAll(args)) }
	case nrc.OpUnion:
		return func() nrc.Value { return p.union(runAll(args)) }
	case nrc.OpFlatten:
		return func() nrc.Value { return p.union(args[0]().Items()) }
	case nrc.OpMinus:
		return func() nrc.Value { return p.filter(args[0](), args[1](), false) }
	case nrc.OpIntersect:
		return func() nrc.Value { return p.intersect(args[0](), args[1]()) }
	case nrc.OpGet:
		fallback := nrc.DefaultValue(e.Type)
		return func() nrc.Value {
			if items := args[0]().Items(); len(items) == 1 {
				return items[0]
			}
			return fallback
		}
	case nrc.OpIf:
		return func() nrc.Value {
			if isTrue(args[0]()) {
				return args[1]()
			}
			return args[2]()
		}
	case nrc.OpEqual, nrc.OpIff:
		return func() nrc.Value { return truth(args[0]().Equal(args[1]())) }
	case nrc.OpIn:
		return func() nrc.Value { return truth(args[1]().Contains(args[0]())) }
	case nrc.OpSubset:
		return func() nrc.Value { return truth(p.subset(args[0](), args[1]())) }
	case nrc.OpNot:
		return func() nrc.Value { return truth(!isTrue(args[0]())) }
	case nrc.OpAnd:
		return func() nrc.Value { return truth(all(args, true)) }
	case nrc.OpOr:
		return func() nrc.Value { return truth(!all(args, false)) }
	case nrc.OpImplies:
		return func() nrc.Value { return truth(!isTrue(args[0]()) || isTrue(args[1]())) }
	}
	panic(fmt.Sprintf("nrc: operator %d has no evaluation rule", e.Op))
}

func runAll(codes []code) []nrc.Value {
	values := make([]nrc.Value, len(codes))
	for i, c := range codes {
		values[i] = c()
	}
	return values
}

// all reports whether every formula has the given truth value.
func all(formulas []code, want bool) bool {
	for _, f := range formulas {
		if isTrue(f()) != want {
			return false
		}
	}
	return true
}
