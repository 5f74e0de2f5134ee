package export

import (
	"bytes"
	"context"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// header opens each file. Its number changes whenever the encoding does.
const header = "Determinacy, as encoded by nrcprove (encoding 1)."

type connective uint8

const (
	and connective = iota
	or
	implies
)

// A notation spells formulas in one format. The functions that it is given write the operands.
type notation interface {
	truth(holds bool)
	literal(f formula)
	connect(c connective, operands int, operand func(i int))
	quantify(universal bool, vars []*term, body func())
}

// printer writes formulas in negation normal form, with guards as premises.
type printer struct {
	bytes.Buffer
	meter    *work.Meter
	notation notation
	depth    int // variables in scope
}

// printed returns what write writes. The error is the context's cause.
func printed(ctx context.Context, write func(*printer)) ([]byte, error) {
	p := &printer{meter: work.NewMeter(ctx, work.Unlimited)}
	if err := work.Run(func() { write(p) }); err != nil {
		return nil, err
	}
	return p.Bytes(), nil
}

func (p *printer) write(words ...string) {
	p.meter.Charge(1)
	for _, w := range words {
		p.WriteString(w)
	}
}

func (p *printer) list(separator string, count int, item func(i int)) {
	for i := range count {
		if i > 0 {
			p.write(separator)
		}
		item(i)
	}
}

func (p *printer) formula(f formula) {
	switch {
	case f.form != formBlock:
		p.notation.literal(f)
	case len(f.vars) > 0:
		for _, v := range f.vars {
			p.depth++
			v.name = "X" + strconv.Itoa(p.depth)
		}
		p.notation.quantify(f.negated, f.vars, func() { p.matrix(f) })
		p.depth -= len(f.vars)
	default:
		p.matrix(f)
	}
}

// matrix writes a block without its quantifier.
func (p *printer) matrix(f formula) {
	if !f.negated {
		p.join(and, f.parts)
		return
	}
	var premises, conclusions []formula
	for _, part := range f.parts {
		if part.negated || part.form == formBlock {
			conclusions = append(conclusions, part.not())
		} else {
			premises = append(premises, part)
		}
	}
	if len(premises) == 0 {
		p.join(or, conclusions)
		return
	}
	sides := [...][]formula{and: premises, or: conclusions}
	p.notation.connect(implies, len(sides), func(i int) { p.join(connective(i), sides[i]) })
}

func (p *printer) join(c connective, parts []formula) {
	switch len(parts) {
	case 0:
		p.notation.truth(c == and)
	case 1:
		p.formula(parts[0])
	default:
		p.notation.connect(c, len(parts), func(i int) { p.formula(parts[i]) })
	}
}
