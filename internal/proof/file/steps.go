package file

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/source"
)

// A line is a step as it is written.
type line struct {
	effect
	step     *calculus.Step // for ×η and ×β, that of the premise, once it is known
	silent   bool           // it is ×η or ×β
	label    int
	rule     string
	start    int
	from     []int // the labels of its premises, unless the one premise is the next line
	premises []*line
	depth    int // 0 until a line above has it as a premise
}

func (p *parser) reject(l *line, format string, args ...any) *Rejection {
	return &Rejection{
		p.file.Errorf(l.start, "step %d, rule %s: %s", l.label, l.rule, fmt.Sprintf(format, args...)), l.label, l.rule,
	}
}

// step ::= number ":" rule arguments ["from" number {"," number}]
func (p *parser) step() {
	l := &line{start: p.token.start}
	l.label = p.number("the number of a step, `let`, `var` or `proof`")
	if p.numbered[l.label] != nil {
		p.fail(l.start, "there is already a step %d", l.label)
	}
	p.need(":")
	p.lines, p.numbered[l.label] = append(p.lines, l), l
	word := p.advance()
	switch l.rule = word.key; l.rule {
	case "eta":
		p.eta(l)
	case "beta":
		l.silent = true
		if !p.operand().redex {
			panic(source.Failure{Err: p.reject(l, "its term is not a field of a tuple")})
		}
	case "true":
		l.step = &calculus.Step{Rule: calculus.And, Principal: delta0.True}
	case "false-left":
		l.step = &calculus.Step{Rule: calculus.FalseLeft, Principal: delta0.False}
	case "cut", "rename":
		if p.version < 2 {
			p.fail(word.start, "the rule %s needs version 2 of the format: start the file with `nrcprove proofs 2`", l.rule)
		}
		l.step = p.admissible(l.rule)
	default:
		rule := slices.Index(ruleWords(), l.rule)
		if rule < 1 {
			p.fail(word.start, "expected the name of a rule%s",
				source.Suggest(word.name.Text, append(ruleWords()[1:], "eta", "beta", "true")))
		}
		l.step = &calculus.Step{Rule: calculus.Rule(rule), Principal: p.formula().formula}
		p.arguments(l)
	}
	for more := p.take("from"); more; more = p.take(",") {
		l.from = append(l.from, p.number("the number of a step"))
	}
	if l.silent {
		l.gives = []calculus.Sequent{{}}
		return
	}
	var err error
	l.effect, err = effectOf(p.store, p.calculus, l.step)
	if err != nil {
		panic(source.Failure{Err: p.reject(l, "%v", err)})
	}
	p.afford(0)
}

// admissible ::= "cut" formula {"," formula} | "rename" name "to" name {"," name "to" name}
func (p *parser) admissible(rule string) *calculus.Step {
	s := &calculus.Step{Rule: calculus.Rule(slices.Index(ruleWords(), rule))}
	for more := true; more; more = p.take(",") {
		if s.Rule == calculus.Cut {
			s.Cuts = append(s.Cuts, p.formula().formula)
			continue
		}
		from := p.term()
		p.need("to")
		s.Renamings = append(s.Renamings, calculus.Renaming{From: from, To: p.term()})
	}
	return s
}

// arguments ::= "with" name | "with" term {"," term} | "by" formula "gives" formula | nothing
func (p *parser) arguments(l *line) {
	switch s := l.step; s.Rule {
	case calculus.Forall:
		p.need("with")
		s.Terms = []delta0.Term{p.eigenvariable(l)}
	case calculus.Exists:
		p.need("with")
		for f, more := s.Principal, true; more; more = p.take(",") {
			t := p.term()
			s.Terms = append(s.Terms, t)
			if p.store.Kind(f) == delta0.Exists && p.store.Fits(t, p.store.Range(f)) {
				f = p.store.Instantiate(f, t)
				p.afford(0) // one long block can fill the store
			}
		}
	case calculus.Repl, calculus.NotEqual:
		p.need("by")
		s.Equality = p.formula().formula
		p.need("gives")
		s.Result = p.formula().formula
	}
}

// eigenvariable reads the variable of a ∀ step, and declares it if it is new.
func (p *parser) eigenvariable(l *line) delta0.Term {
	name, f := p.newName(), l.step.Principal
	if p.store.Kind(f) != delta0.Forall {
		panic(source.Failure{Err: p.reject(l, "%s does not start with ∀", p.store.String(f))})
	}
	v, known := p.names[name]
	if !known {
		v = p.termValue(p.store.NewVar(name.String(), p.store.Type(p.store.Range(f)).Elem))
		p.names[name], p.proof.Variables = v, append(p.proof.Variables, Variable{name, v.term})
	}
	if v.term == 0 || p.store.TermKind(v.term) != delta0.Variable || p.free.Has(v.term) {
		panic(source.Failure{Err: p.reject(l, "%s is not a fresh variable", name)})
	}
	return v.term
}

// eta ::= term "as" "(" [field ":"] name {"," [field ":"] name} ")"
func (p *parser) eta(l *line) {
	l.silent = true
	record := p.term()
	typ := p.store.Type(record)
	p.need("as")
	p.need("(")
	named := map[int]bool{}
	for more := true; more && p.token.key != ")"; more = p.take(",") {
		field := fmt.Sprint(len(named) + 1)
		if p.labelled() {
			field = p.fieldName()
			p.need(":")
		}
		i, ok := typ.Index(field)
		if !ok || named[i] {
			panic(source.Failure{Err: p.reject(l, "%s has no field %s that is still to be named",
				p.store.TermString(record), field)})
		}
		name, part := p.newName(), p.store.Field(record, i)
		if v, taken := p.names[name]; taken && v.term != part {
			panic(source.Failure{Err: p.reject(l, "%s is not fresh", name)})
		}
		p.names[name], named[i] = p.termValue(part), true
	}
	p.need(")")
	if len(named) == 0 || len(named) != len(typ.Fields) {
		panic(source.Failure{Err: p.reject(l, "it must name each field of a record")})
	}
}
