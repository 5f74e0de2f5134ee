package simplify

import (
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// pool is a growing list of complete legal instances, on which a wrong term soon shows itself.
type pool struct {
	target    *nrc.Var
	instances []nrc.Instance
	needed    []work.Steps  // for each instance, by the slowest term that agreed
	order     []int         // of the instances, the last to reject a term first
	passed    map[*term]int // how many instances each term has passed, or rejected
}

const rejected = -1

// add puts an instance in the pool, unless it is nil.
func (p *pool) add(instance nrc.Instance) {
	if instance != nil {
		p.order = slices.Insert(p.order, 0, len(p.instances))
		p.instances, p.needed = append(p.instances, instance), append(p.needed, 0)
	}
}

// admits reports whether a start has the target's value on every instance. It must be called under work.Run.
func (p *pool) admits(meter *work.Meter, t *term) bool { return p.check(meter, t, startSteps) }

// agrees is admits for the result of a move.
func (p *pool) agrees(meter *work.Meter, t *term) bool { return p.check(meter, t, moveSteps) }

func (p *pool) check(meter *work.Meter, t *term, allowance work.Steps) bool {
	from := p.passed[t]
	if from == rejected || from == len(p.instances) {
		return from != rejected
	}
	program := compile(meter, t.Expr())
	allowance += stepsPerToken * work.Steps(min(t.Size, maxWritten))
	for place, i := range p.order {
		if i < from {
			continue
		}
		own := work.NewMeter(meter.Context(), allowance+moveFactor*p.needed[i])
		value, err := program.Eval(own, p.instances[i])
		meter.Charge(own.Spent())
		if err != nil || !value.Equal(p.instances[i][p.target]) {
			copy(p.order[1:], p.order[:place])
			p.order[0], p.passed[t] = i, rejected
			return false
		}
		p.needed[i] = max(p.needed[i], own.Spent())
	}
	p.passed[t] = len(p.instances)
	return true
}

// refutes reports whether a short evaluation, which goes on past the deadline, shows e to be wrong on some instance.
func (p *pool) refutes(ctx context.Context, e *nrc.Expr) bool {
	meter := work.NewMeter(context.WithoutCancel(ctx), startSteps)
	program, err := eval.Compile(meter, e)
	return err == nil && slices.ContainsFunc(p.instances, func(instance nrc.Instance) bool {
		value, err := program.Eval(meter, instance)
		return err == nil && !value.Equal(instance[p.target])
	})
}
