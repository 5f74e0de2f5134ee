package prover

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/kernel/spec"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Uses lists views and constraints that are enough for an answer. A shorter list may exist.
type Uses struct {
	Views       []string     `json:"views"` // inputs too
	Constraints []Constraint `json:"constraints"`
}

// Constraint names a constraint, a key or a foreign key.
type Constraint struct {
	Line int    `json:"line"`
	Text string `json:"text"` // cut short if it is long
}

func (c Constraint) String() string { return fmt.Sprintf("line %d: %s", c.Line, c.Text) }

func nameConstraint(c *nrc.Constraint) Constraint { return Constraint{Line: c.Pos.Line, Text: c.Label} }

// uses lists the constraints among the facts, and the views and inputs that the terms read.
func (p *Problem) uses(facts []spec.Fact, terms ...*nrc.Expr) *Uses {
	u := &Uses{Views: []string{}, Constraints: []Constraint{}}
	for _, f := range facts {
		if f.Constraint != nil {
			u.Constraints = append(u.Constraints, nameConstraint(f.Constraint))
		}
	}
	read := p.reached(terms, func(d *nrc.Decl) bool { return !d.Role.Visible() })
	for _, d := range p.typed.Visible() {
		if read[d.Var] {
			u.Views = append(u.Views, d.Var.Name)
		}
	}
	return u
}

// mentions returns terms that mention what the facts do.
func mentions(facts []spec.Fact) []*nrc.Expr {
	var terms []*nrc.Expr
	for _, f := range facts {
		if f.Constraint != nil {
			terms = append(terms, f.Constraint.Formula)
		} else if f.View != nil {
			terms = append(terms, nrc.Ref(f.View.Var), f.View.Body)
		}
	}
	return terms
}

// reached returns the variables that the terms mention, directly or through the definitions that open selects.
func (p *Problem) reached(terms []*nrc.Expr, open func(*nrc.Decl) bool) map[*nrc.Var]bool {
	found := map[*nrc.Var]bool{}
	note := func(e *nrc.Expr) {
		if e.Op == nrc.OpVar {
			found[e.Var] = true
		}
	}
	nrc.Walk(note, terms...)
	for i := len(p.typed.Decls) - 1; i >= 0; i-- {
		if d := p.typed.Decls[i]; found[d.Var] && d.Body != nil && open(d) {
			nrc.Walk(note, d.Body)
		}
	}
	return found
}
