package export

import (
	"context"
	"strconv"
)

// SMTLIB returns a script in the logic UF that is unsatisfiable exactly when the entailment holds.
func (e *Entailment) SMTLIB(ctx context.Context) ([]byte, error) { return printed(ctx, e.writeSMTLIB) }

func (e *Entailment) writeSMTLIB(p *printer) {
	p.notation = smtlib{p}
	p.write("; ", header, "\n; unsat: determined. sat: not determined.\n(set-logic UF)\n")
	for _, s := range e.sorts {
		p.write("(declare-sort ", string(s), " 0)\n")
	}
	for _, r := range e.predicates {
		p.write("(declare-fun ", r.name, " (")
		p.list(" ", len(r.sorts), func(i int) { p.write(string(r.sorts[i])) })
		p.write(") Bool)\n")
	}
	var literals []string
	for _, c := range e.constants {
		p.write("(declare-const ", c.name, " ", string(c.sort), ")\n")
		if c.literal {
			literals = append(literals, c.name)
		}
	}
	if len(literals) > 1 {
		p.write("(assert (distinct ")
		p.list(" ", len(literals), func(i int) { p.write(literals[i]) })
		p.write("))\n")
	}
	for _, f := range e.axioms {
		p.write("(assert ")
		p.formula(f)
		p.write(")\n")
	}
	p.write("(assert (not ")
	p.formula(e.conjecture)
	p.write("))\n(check-sat)\n")
}

type smtlib struct{ *printer }

func (s smtlib) truth(holds bool) { s.write(strconv.FormatBool(holds)) }

func (s smtlib) literal(f formula) {
	if f.negated {
		s.write("(not ")
		defer s.write(")")
	}
	head := "="
	if f.form == formRelation {
		head = f.predicate.name
	}
	if len(f.args) == 0 {
		s.write(head)
		return
	}
	s.apply(head, len(f.args), func(i int) { s.write(f.args[i].resolve().name) })
}

func (s smtlib) apply(head string, operands int, operand func(int)) {
	s.write("(", head, " ")
	s.list(" ", operands, operand)
	s.write(")")
}

func (s smtlib) connect(c connective, operands int, operand func(int)) {
	s.apply([...]string{and: "and", or: "or", implies: "=>"}[c], operands, operand)
}

func (s smtlib) quantify(universal bool, vars []*term, body func()) {
	if universal {
		s.write("(forall (")
	} else {
		s.write("(exists (")
	}
	s.list(" ", len(vars), func(i int) { s.write("(", vars[i].name, " ", string(vars[i].sort), ")") })
	s.write(") ")
	body()
	s.write(")")
}
