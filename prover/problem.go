package prover

import (
	"time"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
)

// Problem is a schema with its constraints, views and targets. It never changes.
type Problem struct {
	name      string
	typed     *nrc.Problem
	theory    *theory                // if it is in TPTP
	schema    *sqlProblem            // if it is in SQL; typed is then set by about
	sql       *translate.Translation // set by about
	question  *catalog.Question      // set by about
	parseTime time.Duration
}

// Targets returns the names of the queries and outputs, in order of declaration.
// A TPTP problem has one target, for [Problem.Prove] only: its name without folder and extension.
// The SELECTs of an SQL problem are query1, query2 and so on, or query if there is just one.
func (p *Problem) Targets() (targets []string) {
	if p.schema != nil {
		for _, q := range p.schema.Targets {
			targets = append(targets, q.Name)
		}
		return targets
	}
	if p.theory != nil {
		return []string{tptpName(p.name)}
	}
	return namesOf(variables(p.typed.Targets()))
}

// targets returns the named queries and outputs, or all of them if none is named.
func (p *Problem) targets(names []string) (_ []*nrc.Decl, err error) {
	if len(names) == 0 {
		if names = p.Targets(); len(names) == 0 {
			return nil, &Error{File: p.name, Message: "the problem has no query or output"}
		}
	}
	decls := make([]*nrc.Decl, len(names))
	for i, name := range names {
		if decls[i], err = p.target(name); err != nil {
			return nil, err
		}
	}
	return decls, nil
}

func (p *Problem) target(name string) (*nrc.Decl, error) {
	if p.theory != nil {
		return nil, &Error{File: p.name, Message: "a TPTP problem has no query or output; it can be given to prove, interpolate and collect"}
	}
	for _, d := range p.typed.Targets() {
		if d.Var.Name == name {
			return d, nil
		}
	}
	return nil, &Error{File: p.name, Message: "no query or output is named " + nrc.QuoteName(name) + source.Suggest(name, p.Targets())}
}

func variables(decls []*nrc.Decl) []*nrc.Var {
	vars := make([]*nrc.Var, len(decls))
	for i, d := range decls {
		vars[i] = d.Var
	}
	return vars
}

func namesOf(vars []*nrc.Var) []string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = v.Name
	}
	return names
}
