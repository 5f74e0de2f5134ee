package file

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Append adds proofs to a file, which may be empty. Of one that is only a sequent, it writes all but the steps.
// The error is the context's cause.
func Append(ctx context.Context, file []byte, proofs ...*Proof) ([]byte, error) {
	const first, second = "nrcprove proofs 1\n", "nrcprove proofs 2\n"
	if len(file) == 0 {
		file = []byte(first)
	}
	needsSecond := func(p *Proof) bool {
		return p.Subject >= Replacement || p.Checked.Uses(calculus.Cut) || p.Checked.Uses(calculus.Rename)
	}
	if rest, ok := bytes.CutPrefix(file, []byte(first)); ok && slices.ContainsFunc(proofs, needsSecond) {
		file = append([]byte(second), rest...)
	}
	return eachProof(ctx, proofs, file, "", write)
}

// eachProof returns the text of the proofs, between an opening and a closing.
func eachProof(
	ctx context.Context, proofs []*Proof, opening []byte, closing string, text func(*bytes.Buffer, *work.Meter, *Proof),
) ([]byte, error) {
	out := bytes.NewBuffer(opening)
	for _, p := range proofs {
		if out.Len() > 0 {
			out.WriteByte('\n')
		}
		if p.Subject.HasObligations() {
			p.Header.write(out)
			continue
		}
		meter := work.NewMeter(ctx, work.Unlimited)
		err := work.Run(func() {
			defer p.Store.Heed(meter)()
			text(out, meter, p)
		})
		if err != nil {
			return nil, err
		}
	}
	return append(out.Bytes(), closing...), nil
}

func write(out *bytes.Buffer, meter *work.Meter, p *Proof) {
	p.Header.write(out)
	fmt.Fprintf(out, "calculus %s\n\n", calculusName(p.Checked.Calculus()))
	s := newSpeller(meter, p, notation{
		signs: [...]string{" = ", " != ", " = ", " != ", " and ", " or ", "exists ", "forall "},
		truth: "true", falsity: "false", not: "not ", in: " in ", subset: " subset ", colon: ": ",
		name: Name.String, constant: nrc.Atom.String, field: nrc.QuoteField,
		define:  func(name, formula string) { fmt.Fprintf(out, "let %s = %s\n", name, formula) },
		declare: func(name string, t *nrc.Type) { fmt.Fprintf(out, "var %s : %s\n", name, t) },
	})
	steps := rootFirst(meter, p.Checked)
	for v := range p.Sequent.Variables(p.Store).All() {
		meter.Heed(16)
		s.declare(s.term(v), p.Store.Type(v))
	}
	out.WriteByte('\n')
	s.sequent(p.Sequent, func(keyword, text string) { fmt.Fprintln(out, keyword, text) })
	if len(steps) == 0 {
		return
	}
	out.WriteByte('\n')
	w := stepWriter{
		speller: s, out: out, labels: make(map[*calculus.Step]int, len(steps)), known: map[delta0.Term]bool{},
	}
	for v := range p.Sequent.Variables(p.Store).All() {
		w.known[v] = true
	}
	for i, step := range steps {
		meter.Heed(2)
		w.labels[step] = i + 1
	}
	for _, step := range steps {
		w.step(step)
	}
}

// sequent gives each item of q with its keyword.
func (s *speller) sequent(q calculus.Sequent, item func(keyword, text string)) {
	for m := range q.Members.All() {
		item("member", s.member(m))
	}
	for i, side := range []calculus.Formulas{q.Left, q.Right} {
		for f := range side.All() {
			name, text := s.statement(f)
			if name != "" {
				text = name + s.colon + text
			}
			item([]string{"assume", "show"}[i], text)
		}
	}
}

// rootFirst returns each step before its premises, and where it can, just before its first.
func rootFirst(meter *work.Meter, proof calculus.Checked) []*calculus.Step {
	if !proof.Valid() {
		return nil
	}
	steps := proof.Steps()
	waiting := conclusions(meter, steps)
	order := make([]*calculus.Step, 0, proof.Size())
	for ready := []*calculus.Step{steps[len(steps)-1]}; len(ready) > 0; {
		meter.Heed(2)
		s := ready[len(ready)-1]
		order, ready = append(order, s), ready[:len(ready)-1]
		for _, premise := range slices.Backward(s.Premises) {
			waiting[premise]--
			if waiting[premise] == 0 {
				ready = append(ready, premise)
			}
		}
	}
	return order
}

// conclusions counts how often each step is a premise.
func conclusions(meter *work.Meter, steps []*calculus.Step) map[*calculus.Step]int {
	counts := make(map[*calculus.Step]int, len(steps))
	for _, s := range steps {
		meter.Heed(2)
		for _, premise := range s.Premises {
			counts[premise]++
		}
	}
	return counts
}

type stepWriter struct {
	*speller
	out    *bytes.Buffer
	labels map[*calculus.Step]int
	known  map[delta0.Term]bool // the variables that are declared
}

func (w *stepWriter) step(s *calculus.Step) {
	label, text := w.labels[s], w.inference(s)
	if len(s.Premises) != 1 || w.labels[s.Premises[0]] != label+1 {
		for i, premise := range s.Premises {
			separator := ", "
			if i == 0 {
				separator = " from "
			}
			text = strconv.AppendInt(append(text, separator...), int64(w.labels[premise]), 10)
		}
	}
	fmt.Fprintf(w.out, "%d: %s\n", label, text)
}

// introduce declares the variables that a step brings in from nowhere.
func (w *stepWriter) introduce(variables ...delta0.Term) {
	for _, v := range variables {
		if !w.known[v] {
			w.known[v] = true
			w.declare(w.term(v), w.store.Type(v))
		}
	}
}

// inference returns the rule of a step, with its arguments.
func (w *stepWriter) inference(s *calculus.Step) []byte {
	switch s.Rule {
	case calculus.Cut:
		for _, f := range s.Cuts {
			w.introduce(w.store.FreeVars(f)...)
		}
		return []byte("cut " + w.subject(s))
	case calculus.Rename:
		for _, r := range s.Renamings {
			w.introduce(r.From, r.To)
		}
		return []byte("rename " + w.subject(s))
	case calculus.Refl:
		w.introduce(w.store.FreeVars(s.Principal)...)
	}
	principal := w.formula(s.Principal)
	text := ruleWords()[s.Rule] + " " + principal
	switch s.Rule {
	case calculus.FalseLeft:
		text = ruleWords()[s.Rule]
	case calculus.Forall:
		w.known[s.Terms[0]] = true
		fallthrough
	case calculus.Exists:
		text += " with " + w.terms(s.Terms)
	case calculus.Repl, calculus.NotEqual:
		text += " by " + w.formula(s.Equality) + " gives " + w.formula(s.Result)
	}
	w.noteRecipes(s, principal)
	return []byte(text)
}

// subject writes what a step is made on.
func (s *speller) subject(step *calculus.Step) string {
	if step.Rule != calculus.Cut && step.Rule != calculus.Rename {
		return s.formula(step.Principal)
	}
	var items []string
	for _, f := range step.Cuts {
		items = append(items, s.formula(f))
	}
	for _, r := range step.Renamings {
		items = append(items, s.term(r.From)+" to "+s.term(r.To))
	}
	return strings.Join(items, ", ")
}

// recipeWeight is the weight above which an instance or a part is defined as such, and not written out.
const recipeWeight = 40

func (w *stepWriter) noteRecipes(s *calculus.Step, principal string) {
	note := func(f delta0.Formula, recipe string) {
		if w.usage(f).weight > recipeWeight {
			w.recipes[f], w.recipes[f.Not()] = recipe, "not "+recipe
		}
	}
	if w.usage(s.Principal).weight <= recipeWeight {
		return
	}
	if s.Rule == calculus.And || s.Rule == calculus.Or {
		for i, part := range w.store.Parts(s.Principal) {
			note(part, principal+"#"+strconv.Itoa(i+1))
		}
	} else if f := s.Principal; len(s.Terms) > 0 {
		for _, t := range s.Terms {
			f, principal = w.store.Instantiate(f, t), principal+"["+w.term(t)+"]"
		}
		note(f, principal)
	}
}
