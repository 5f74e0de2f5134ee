package refute

import (
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/sat"
)

// A target that keeps a column of each of n tables has a power of n symbolic rows. But two databases
// differ on it if one row, the witness, is in one answer and not in the other. That a given row is
// in a join is a formula in which each column is dead as soon as it has been compared.

// membership writes "witness in set" without building the set.
type membership struct {
	scope   *scope
	witness *nrc.Expr
	done    map[*nrc.Expr]*nrc.Expr
}

func (m membership) in(set *nrc.Expr) *nrc.Expr {
	if m.done[set] == nil {
		m.scope.meter.Charge(4)
		m.done[set] = m.unfold(set)
	}
	return m.done[set]
}

func (m membership) unfold(set *nrc.Expr) *nrc.Expr {
	if d := m.scope.decls[set.Var]; d != nil && d.Body != nil {
		return m.in(d.Body)
	}
	switch set.Op {
	case nrc.OpUnion:
		return nrc.Or(m.in(set.Args[0]), m.in(set.Args[1]))
	case nrc.OpIntersect:
		return nrc.And(m.in(set.Args[0]), m.in(set.Args[1]))
	case nrc.OpMinus:
		return nrc.And(m.in(set.Args[0]), nrc.Not(m.in(set.Args[1])))
	case nrc.OpFor:
		if len(set.Binders) > 0 {
			return nrc.Exists(set.Binders, nrc.And(set.Args[1], sameFields(set.Args[0], m.witness)))
		}
	}
	return nrc.In(m.witness, set)
}

// sameFields returns head = row, with a conjunct for each field that head spells out.
func sameFields(head, row *nrc.Expr) *nrc.Expr {
	if head.Op != nrc.OpRecord {
		return nrc.Equal(head, row)
	}
	fields := make([]*nrc.Expr, len(head.Args))
	for i, field := range head.Args {
		fields[i] = sameFields(field, nrc.Project(row, i))
	}
	return nrc.And(fields...)
}

// witnessed returns the program whose goal is that a witness is in the target, or nil if the target is no set.
func (p *program) witnessed(q *Question) *program {
	if p.byWitness == nil && q.target != nil && p.goal.Type.Kind == nrc.KindSet {
		row := &nrc.Var{Name: "witness", Type: p.goal.Type.Elem}
		w := newProgram(p.scope)
		w.witness = w.bind(row, newShape(row.Type))
		w.compile(q, membership{p.scope, nrc.Ref(row), map[*nrc.Expr]*nrc.Expr{}}.in(q.goal()))
		p.byWitness = w
	}
	return p.byWitness
}

// thin turns the solver's model into one with few true inputs, as far as the budget goes. Nothing
// limits the size of a target that was never built, and columns that differ for no reason multiply it.
func (c *circuit) thin(budget work.Steps) (sat.Result, error) {
	var inputs []sat.Lit
	var set []bool // of each input, in the last model
	for gate, w := range c.wires {
		if c.gates.at(int32(gate))[0] == inputGate {
			inputs, set = append(inputs, w.lit), append(set, c.solver.Value(w.lit))
		}
	}
	solve := func(fixed int, budget work.Steps) (sat.Result, error) {
		for i, input := range inputs[:fixed] {
			if !set[i] {
				input = input.Not()
			}
			c.solver.Assume(input)
		}
		return c.solver.SolveWithin(c.meter, budget)
	}
	for i, end := 0, c.meter.Spent()+thinFactor*budget; i < len(inputs) && c.meter.Spent() < end; i++ {
		if !set[i] {
			continue
		}
		set[i] = false
		result, err := solve(i+1, budget)
		if err != nil {
			return sat.Stopped, err
		}
		set[i] = result != sat.Satisfiable
		for j := i + 1; j < len(inputs) && result == sat.Satisfiable; j++ {
			set[j] = c.solver.Value(inputs[j])
		}
	}
	return solve(len(inputs), thinFactor*budget)
}

// thinFactor is how many times the budget of an attempt may go into thinning its model.
const thinFactor = 16
