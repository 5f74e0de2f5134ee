package simplify

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/work"
)

// pool is a growing list of complete legal instances, on which a wrong term soon shows itself.
type pool struct {
	target    *nrc.Var
	instances []nrc.Instance
	order     []int         // of the instances, the last to reject a term first
	passed    map[*term]int // how many instances each term has passed, or rejected
}

const rejected = -1

// evaluationSteps, and evaluationPerToken for each token of a term, bound its evaluation on one instance.
// A term that needs more is rejected: it is a product that nobody would want to run.
const (
	evaluationSteps    work.Steps = 30_000
	evaluationPerToken work.Steps = 100
)

func (p *pool) add(instance nrc.Instance) {
	p.order = slices.Insert(p.order, 0, len(p.instances))
	p.instances = append(p.instances, instance)
}

// agrees reports whether t has the target's value on every instance. It must be called under work.Run.
func (p *pool) agrees(meter *work.Meter, t *term) bool {
	from := p.passed[t]
	if from == rejected || from == len(p.instances) {
		return from != rejected
	}
	program, err := nrc.Compile(meter, t.Expr())
	if err != nil {
		meter.Charge(0)
	}
	for place, i := range p.order {
		if i < from {
			continue
		}
		one := work.NewMeter(meter.Context(), evaluationSteps+evaluationPerToken*work.Steps(min(t.Size, maxWritten)))
		value, err := program.Eval(one, p.instances[i])
		if meter.Charge(one.Spent()); err != nil || !value.Equal(p.instances[i][p.target]) {
			copy(p.order[1:], p.order[:place])
			p.order[0], p.passed[t] = i, rejected
			return false
		}
	}
	p.passed[t] = len(p.instances)
	return true
}
