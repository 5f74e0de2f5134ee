package export

import (
	"context"
	"strconv"
)

// TPTP returns a function-free problem that is a theorem exactly when the entailment holds.
// Every quantifier is guarded, so atoms and identifiers can share one domain.
func (e *Entailment) TPTP(ctx context.Context) ([]byte, error) { return printed(ctx, e.writeTPTP) }

func (e *Entailment) writeTPTP(p *printer) {
	p.notation = tptp{p}
	p.write("% ", header, "\n% Theorem: determined. CounterSatisfiable: not determined.\n")
	for i, f := range e.axioms {
		p.write("fof(axiom", strconv.Itoa(i+1), ", axiom, ")
		p.formula(f)
		p.write(").\n")
	}
	p.write("fof(determined, conjecture, ")
	p.formula(e.conjecture)
	p.write(").\n")
}

type tptp struct{ *printer }

func (t tptp) truth(holds bool) { t.write("$", strconv.FormatBool(holds)) }

func (t tptp) literal(f formula) {
	term := func(i int) {
		if arg := f.args[i].resolve(); arg.literal {
			t.write(`"`, arg.name, `"`) // a distinct object
		} else {
			t.write(arg.name)
		}
	}
	if f.negated {
		t.write("~ ")
	}
	if f.form == formEqual {
		t.bracket(" = ", len(f.args), term)
	} else if t.write(f.predicate.name); len(f.args) > 0 {
		t.bracket(",", len(f.args), term)
	}
}

func (t tptp) bracket(separator string, operands int, operand func(int)) {
	t.write("(")
	t.list(separator, operands, operand)
	t.write(")")
}

func (t tptp) connect(c connective, operands int, operand func(int)) {
	t.bracket([...]string{and: " & ", or: " | ", implies: " => "}[c], operands, operand)
}

func (t tptp) quantify(universal bool, vars []*term, body func()) {
	if universal {
		t.write("! [")
	} else {
		t.write("? [")
	}
	t.list(",", len(vars), func(i int) { t.write(vars[i].name) })
	t.write("] : ")
	body()
}
