package file

import (
	"context"

	"github.com/nrcprove/nrcprove/internal/kernel/calculus"
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Graph is an outline as data, for a reader that unfolds it bit by bit. Its size is in proportion to the DAG.
type Graph struct {
	Side                          // the root's sequent
	Phrases     []Phrase          `json:"phrases"`
	Steps       []Node            `json:"steps,omitempty"` // the root first, and each step before its premises
	Definitions map[string]string `json:"definitions"`     // of the formulas that have names
}

// Phrase is a formula or a membership, spelled.
type Phrase struct {
	Text   string `json:"text"`
	Copies Copies `json:"copies,omitempty"`
}

// PhraseID is a position in Graph.Phrases.
type PhraseID int

// Copies says which copies of Σ something speaks of. One over visible names alone has neither.
type Copies uint8

// The two copies, as bits.
const (
	FirstCopy Copies = 1 << iota
	SecondCopy
)

// Side is a sequent, or what a step adds to one. Left has the memberships too.
type Side struct {
	Left  []PhraseID `json:"left,omitempty"`
	Right []PhraseID `json:"right,omitempty"`
}

// Node is a step.
type Node struct {
	Rule     string     `json:"rule"`
	On       []PhraseID `json:"on,omitempty"`
	By       []PhraseID `json:"by,omitempty"`   // an equality
	With     string     `json:"with,omitempty"` // witnesses, or a renaming
	Premises []Edge     `json:"premises,omitempty"`
}

// Edge is a premise, by its position in Graph.Steps, with what it gains.
type Edge struct {
	Side
	Step int `json:"step"`
}

// NewGraph spells a proof, or a sequent alone. The error is the context's cause.
func NewGraph(ctx context.Context, p *Proof) (*Graph, error) {
	meter := work.NewMeter(ctx, work.Unlimited)
	g := &grapher{Graph: Graph{Definitions: map[string]string{}}, proof: p, ids: map[Phrase]PhraseID{}}
	err := work.Run(func() {
		defer p.Store.Heed(meter)()
		g.speller = newSpeller(meter, p, readable(func(name, formula string) { g.Definitions[name] = formula }))
		g.draw(rootFirst(meter, p.Checked))
	})
	if err != nil {
		return nil, err
	}
	graph := g.Graph // a copy, so that it does not keep the store alive
	return &graph, nil
}

type grapher struct {
	Graph
	*speller
	proof  *Proof
	ids    map[Phrase]PhraseID
	copies map[delta0.Term]Copies // of each variable
}

func (g *grapher) draw(steps []*calculus.Step) {
	g.colour(steps)
	g.Side = g.side(g.proof.Sequent, func(f delta0.Formula) PhraseID {
		name, text := g.statement(f)
		if name != "" {
			g.Definitions[name] = text
		}
		return g.phrase(text, g.store.FreeVars(f)...)
	})
	positions := make(map[*calculus.Step]int, len(steps))
	for i, step := range steps {
		positions[step] = i
	}
	for _, step := range steps {
		g.meter.Heed(8)
		node, earlier := g.node(step), calculus.Sequent{}
		for i, given := range g.proof.effect(step).gives {
			node.Premises = append(node.Premises,
				Edge{g.side(minus(given, earlier), g.spelled), positions[step.Premises[i]]})
			if step.Rule == calculus.Cut {
				earlier = given // a case does not repeat that those before it fail
			}
		}
		g.Steps = append(g.Steps, node)
	}
}

// colour gives each variable its copy: a primed name is of the second, its twin of the first,
// and a fresh variable of that of its range.
func (g *grapher) colour(steps []*calculus.Step) {
	g.copies = map[delta0.Term]Copies{}
	primed := map[string]bool{}
	for _, v := range g.proof.Variables {
		if v.Name.Primes > 0 {
			primed[v.Name.Text], g.copies[v.Term] = true, SecondCopy
		}
	}
	for _, v := range g.proof.Variables {
		if v.Name.Primes == 0 && primed[v.Name.Text] {
			g.copies[v.Term] = FirstCopy
		}
	}
	for _, step := range steps {
		if step.Rule == calculus.Forall {
			g.copies[step.Terms[0]] |= g.copies[g.store.Root(g.store.Range(step.Principal))]
		}
		for _, r := range step.Renamings {
			if g.copies[r.From] == 0 {
				g.copies[r.From] = g.copies[r.To]
			}
		}
	}
}

func (g *grapher) node(step *calculus.Step) Node {
	node := Node{Rule: step.Rule.String()}
	switch step.Rule {
	case calculus.Cut:
		for _, f := range step.Cuts {
			node.On = append(node.On, g.spelled(f))
		}
		return node
	case calculus.Rename:
		node.With = g.subject(step)
		return node
	case calculus.Exists:
		node.With = g.terms(step.Terms)
	}
	node.On = []PhraseID{g.spelled(step.Principal)}
	if step.Equality != 0 {
		node.By = []PhraseID{g.spelled(step.Equality)}
	}
	return node
}

func (g *grapher) side(q calculus.Sequent, spell func(delta0.Formula) PhraseID) (side Side) {
	for m := range q.Members.All() {
		element, set := g.store.Membership(m)
		side.Left = append(side.Left, g.phrase(g.member(m), g.store.Root(element), g.store.Root(set)))
	}
	for f := range q.Left.All() {
		side.Left = append(side.Left, spell(f))
	}
	for f := range q.Right.All() {
		side.Right = append(side.Right, spell(f))
	}
	return side
}

func (g *grapher) spelled(f delta0.Formula) PhraseID {
	return g.phrase(g.formula(f), g.store.FreeVars(f)...)
}

func (g *grapher) phrase(text string, variables ...delta0.Term) PhraseID {
	g.meter.Heed(work.Steps(1 + len(variables)))
	phrase := Phrase{Text: text}
	for _, v := range variables {
		phrase.Copies |= g.copies[v]
	}
	id, known := g.ids[phrase]
	if !known {
		id = PhraseID(len(g.Phrases))
		g.ids[phrase], g.Phrases = id, append(g.Phrases, phrase)
	}
	return id
}
