package prover

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/syntax"
	"github.com/nrcprove/nrcprove/internal/search/relevance"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/translate"
)

// Problem is a schema with its constraints, views and targets. It never changes.
type Problem struct {
	name     string
	typed    *nrc.Problem
	theory   *theory                // if it is in TPTP
	schema   *sqlProblem            // if it is in SQL; typed is then set by about
	sql      *translate.Translation // set by about
	question *catalog.Question      // set by about
	shared   *sharedWork            // if it is in the problem language
	skipped  int                    // statements of a workload that are not queries
	// recordedTexts has the text of each query of a workload that came from a server, by its name.
	recordedTexts map[string]string
	parseTime     time.Duration
}

// sharedWork is what is worked out once for all the targets of a file, so that many of them cost linear time.
type sharedWork struct {
	index   *relevance.Index
	targets map[string]*nrc.Decl
	// contradictory is nil until some run has looked at the constraints. Any other run would find the same.
	contradictory atomic.Pointer[bool]
}

// loadNRC reads a problem in the problem language.
func (p *Problem) loadNRC(ctx context.Context, src Source) (err error) {
	p.typed, err = syntax.ParseProblem(ctx, src.Name, src.Text)
	if err != nil {
		return err
	}
	p.shared = &sharedWork{targets: map[string]*nrc.Decl{}}
	for _, d := range p.typed.Targets() {
		p.shared.targets[d.Var.Name] = d
	}
	p.shared.index, err = relevance.NewIndex(work.NewMeter(ctx, work.Unlimited), p.typed)
	return err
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
		names = p.Targets()
		if len(names) == 0 {
			return nil, &Error{File: p.name, Message: "the problem has no query or output"}
		}
	}
	decls := make([]*nrc.Decl, len(names))
	for i, name := range names {
		decls[i], err = p.target(name)
		if err != nil {
			return nil, err
		}
	}
	return decls, nil
}

func (p *Problem) target(name string) (*nrc.Decl, error) {
	if p.theory != nil {
		return nil, &Error{
			File: p.name, Message: "a TPTP problem has no query or output; it can be given to prove, interpolate and collect",
		}
	}
	if p.shared != nil && p.shared.targets[name] != nil {
		return p.shared.targets[name], nil
	}
	return nil, &Error{
		File: p.name, Message: "no query or output is named " + nrc.QuoteName(name) + source.Suggest(name, p.Targets()),
	}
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
