package file

import (
	"errors"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/source"
)

// conclude joins the lines into a proof, and has it checked.
func (p *parser) conclude() error {
	if err := p.link(); err != nil {
		return err
	}
	lines := make(map[*calculus.Step]*line, len(p.lines))
	p.proof.labels = make(map[*calculus.Step]int, len(p.lines))
	for _, l := range slices.Backward(p.lines) {
		source.Poll(p.ctx)
		if l.silent {
			l.step = l.premises[0].step
			continue
		}
		s := l.step
		for _, premise := range l.premises {
			s.Premises = append(s.Premises, premise.step)
		}
		if s.Rule == calculus.Rename {
			l.effect, _ = renaming(p.store, s) // its variables were checked when it was read
			p.afford(0)
		}
		s.Sequent, lines[s], p.proof.labels[s] = l.needs, l, l.label
		p.proof.steps = append(p.proof.steps, s)
		for i, premise := range s.Premises {
			s.Sequent = s.Union(minus(premise.Sequent, l.gives[i]))
		}
	}
	root, available := p.lines[0], p.proof.Sequent
	if p.calculus == calculus.Focused {
		available = available.OneSided()
	}
	if !root.step.Within(available) {
		return p.blame(root, minus(root.step.Sequent, available))
	}
	var err error
	p.proof.Checked, err = calculus.Check(p.ctx, p.store, p.calculus, p.proof.Sequent, root.step)
	if wrong, ok := errors.AsType[*calculus.StepError](err); ok {
		return p.reject(lines[wrong.Step], "%v", wrong.Why)
	}
	return err
}

// link finds the premises of each line. They come after it, so there is no cycle.
func (p *parser) link() error {
	p.lines[0].depth = 1
	for i, l := range p.lines {
		source.Poll(p.ctx)
		if l.depth == 0 {
			return p.reject(l, "no step above has it as a premise")
		} else if l.depth > MaxBranch {
			return p.file.Errorf(l.start, "this branch is longer than the limit of %d steps", MaxBranch)
		}
		if l.from == nil && len(l.gives) == 1 && i+1 < len(p.lines) {
			l.premises = []*line{p.lines[i+1]}
		}
		for _, label := range l.from {
			premise := p.numbered[label]
			if premise == nil || premise.start <= l.start {
				return p.reject(l, "there is no step %d below it", label)
			}
			l.premises = append(l.premises, premise)
		}
		if len(l.premises) != len(l.gives) {
			return p.reject(l, "it has %d premises, and needs %d", len(l.premises), len(l.gives))
		}
		for _, premise := range l.premises {
			premise.depth = max(premise.depth, l.depth+1)
		}
	}
	return nil
}

// blame follows what the sequent of l has and nothing gives it, to the first step that needs some of that.
func (p *parser) blame(l *line, lacking calculus.Sequent) *Rejection {
	shared := func(q, r calculus.Sequent) calculus.Sequent { return minus(q, minus(q, r)) }
	for {
		source.Poll(p.ctx)
		const why = "which neither the sequent nor the steps on the way here give it"
		needed := shared(lacking, l.needs)
		for f := range needed.Left.All() {
			return p.reject(l, "it needs %s on the left, %s", p.store.String(f), why)
		}
		for f := range needed.Right.All() {
			return p.reject(l, "it needs %s on the right, %s", p.store.String(f), why)
		}
		for m := range needed.Members.All() {
			element, set := p.store.Membership(m)
			return p.reject(l, "it needs the membership %s ∈ %s, %s",
				p.store.TermString(element), p.store.TermString(set), why)
		}
		for i, premise := range l.premises {
			if passed := shared(minus(lacking, l.gives[i]), premise.step.Sequent); !passed.Within(calculus.Sequent{}) {
				l, lacking = premise, passed
				break
			}
		}
	}
}
