package eval

import (
	"context"
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Complete returns a new instance with the stored values and those of every define, view and query.
func Complete(ctx context.Context, p *nrc.Problem, stored nrc.Instance) (nrc.Instance, error) {
	inst := make(nrc.Instance, len(p.Decls))
	for _, d := range p.Decls {
		v, given := stored[d.Var]
		if d.Body != nil {
			var err error
			v, err = Eval(ctx, d.Body, inst)
			if err != nil {
				return nil, err
			}
		} else if !given {
			return nil, fmt.Errorf("no value for %s", nrc.QuoteName(d.Var.Name))
		}
		inst[d.Var] = v
	}
	return inst, nil
}

// Violation is a constraint that an instance breaks.
type Violation struct {
	Constraint nrc.Constraint
	Binders    []nrc.Binder  // of the constraint's leading forall, if it has one
	Rows       [][]nrc.Value // some choices of a row for each binder that falsify the rest; at most MaxOffenders
}

// MaxOffenders is how many choices of rows a Violation lists.
const MaxOffenders = 10

// Broken returns the constraints that a complete instance breaks, in order of declaration.
func Broken(ctx context.Context, p *nrc.Problem, inst nrc.Instance) ([]Violation, error) {
	var broken []Violation
	for _, c := range p.Constraints {
		holds, err := Holds(ctx, c.Formula, inst)
		if err != nil {
			return nil, err
		}
		if holds {
			continue
		}
		v := Violation{Constraint: c}
		binders, body := leadingForall(c.Formula)
		v.Binders = binders
		if len(binders) > 0 {
			v.Rows, err = offenders(ctx, binders, body, inst)
			if err != nil {
				return nil, err
			}
		}
		broken = append(broken, v)
	}
	return broken, nil
}

// leadingForall reads f as "forall binders: body", with as many binders as it can.
func leadingForall(f *nrc.Expr) (binders []nrc.Binder, body *nrc.Expr) {
	for {
		switch {
		case f.Op == nrc.OpForall:
			binders, f = append(binders, f.Binders...), f.Args[0]
		case f.Op == nrc.OpNot && f.Args[0].Op == nrc.OpExists:
			binders, f = append(binders, f.Args[0].Binders...), nrc.Not(f.Args[0].Args[0])
		case f.Op == nrc.OpSubset:
			row := &nrc.Var{Name: "row", Type: f.Args[0].Type.Elem}
			return append(binders, nrc.Binder{Var: row, Source: f.Args[0]}), nrc.In(nrc.Ref(row), f.Args[1])
		default:
			return binders, f
		}
	}
}

// offenders returns the first choices of rows that falsify body. It stops early,
// because a broken key on a large table has quadratically many.
func offenders(ctx context.Context, binders []nrc.Binder, body *nrc.Expr, inst nrc.Instance) ([][]nrc.Value, error) {
	rows, types := make([]*nrc.Expr, len(binders)), make([]*nrc.Type, len(binders))
	for i, b := range binders {
		rows[i], types[i] = nrc.Ref(b.Var), b.Var.Type
	}
	meter, search := work.NewMeter(ctx, work.Unlimited),
		nrc.For(nrc.Record(nrc.TupleType(types...), rows...), binders, nrc.Not(body))
	p, err := compileFirst(meter, search, MaxOffenders)
	if err != nil {
		return nil, err
	}
	found, err := p.Eval(meter, inst)
	var choices [][]nrc.Value
	for _, choice := range found.Items() {
		choices = append(choices, choice.Items())
	}
	return choices[:min(len(choices), MaxOffenders)], err
}
