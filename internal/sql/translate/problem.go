package translate

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Translation is a target with the part of the schema that bears on it. It is not safe for concurrent use.
type Translation struct {
	// Problem has only what is true of every legal database, so its proofs stand.
	Problem  *nrc.Problem
	Target   *nrc.Decl
	Row      *layout.Type // of the target
	Distinct bool         // the target is known never to return a row twice
	Ordered  bool         // it, or an aggregate in it, has an ORDER BY
	// Constants are those that the problem mentions, in a fixed order.
	Constants []nrc.Atom
	// LeftOut is what bears on the target and is not in the problem.
	LeftOut []Omission

	translator *translator
	reads      []*relation // by the target
	relevant   []*relation // in the catalog's order
}

// Omission is something that a translation leaves out.
type Omission struct {
	What, Why string // such as "the view v", and "LIMIT is outside the supported fragment"
	Place     plan.Place
	Relation  *plan.Relation
	Doubted   bool // it is not outside the fragment, but may not be true
	// Variable is what a view would be called in the problem, and Formula what a constraint in doubt would say.
	Variable string
	Formula  *nrc.Expr
}

func (o Omission) String() string {
	return fmt.Sprintf("line %d, column %d: %s is left out: %s", o.Place.Line, o.Place.Column, o.What, o.Why)
}

// Problem translates a question. The error is an *Unsupported if the target is outside the
// fragment, or else the meter's.
func Problem(meter *work.Meter, q *catalog.Question) (*Translation, error) {
	t := &translator{}
	p := &Translation{translator: t}
	err := t.run(meter, func() {
		t.survey(q)
		query := q.Target.Query
		p.reads, _ = t.readBy(query)
		t.prepare(p.reads...)
		t.ordered = false
		result := t.settle(t.selection(query, &scope{}))
		t.limitDepth(result.set)
		p.Row, p.Distinct, p.Ordered = result.row, result.keys != nil, t.ordered || len(query.Order) > 0
		name := q.Target.Name
		for t.namesakes[name] > 0 {
			name += "_"
		}
		p.Target = &nrc.Decl{Var: &nrc.Var{Name: name, Type: result.set.Type}, Role: nrc.RoleQuery, Body: result.set}
		p.assemble(p.reads, result.set)
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

// assemble makes the problem that has all that bears on some relations, and is ready for the constants of some terms.
func (p *Translation) assemble(reads []*relation, terms ...*nrc.Expr) {
	t := p.translator
	p.Problem, p.LeftOut, p.relevant = &nrc.Problem{}, nil, nil
	found := t.bearingOn(reads)
	for _, stored := range t.question.Catalog.Relations {
		r := t.relations[stored]
		if !found[r] {
			continue
		}
		p.LeftOut = append(p.LeftOut, r.leftOut...)
		if r.decl == nil {
			p.LeftOut[len(p.LeftOut)-1].Variable = t.variableName(stored)
			continue
		}
		p.relevant = append(p.relevant, r)
		p.Problem.Decls = append(p.Problem.Decls, r.decl)
		p.Problem.Constraints = append(p.Problem.Constraints, r.facts...)
		if r.Query != nil {
			terms = append(terms, r.decl.Body)
		}
	}
	for _, c := range p.Problem.Constraints {
		terms = append(terms, c.Formula)
	}
	p.Constants = constants(t.meter, terms)
	p.Problem.Constraints = append(p.Problem.Constraints, p.misfits(p.Constants)...)
	p.Problem.Decls = append(p.Problem.Decls, p.Target)
}

// bearingOn translates some relations, the tables that those refer to, each view that reads any of these, what that
// reads, and so on. All the other tables can be empty, whatever these hold.
// A view that is left out brings in no more tables.
func (t *translator) bearingOn(reads []*relation) map[*relation]bool {
	found := map[*relation]bool{}
	for pending := slices.Concat(reads, t.anyReader); len(pending) > 0; {
		r := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		t.meter.Charge(1)
		if found[r] {
			continue
		}
		found[r] = true
		t.prepare(r)
		pending = append(pending, r.readers...)
		if r.decl != nil {
			pending = append(append(pending, r.reads...), r.referenced...)
		}
	}
	return found
}

func constants(meter *work.Meter, terms []*nrc.Expr) (atoms []nrc.Atom) {
	seen := map[nrc.Atom]bool{{}: true}
	nrc.Walk(func(e *nrc.Expr) {
		meter.Charge(4)
		if e.Op == nrc.OpConst && !seen[e.Atom] {
			seen[e.Atom], atoms = true, append(atoms, e.Atom)
		}
	}, terms...)
	return atoms
}

// Misfits says that no column holds one of some constants that is too long, too large or too precise for it.
// The problem says so already of its own constants. The error is the meter's.
func (p *Translation) Misfits(meter *work.Meter, atoms []nrc.Atom) (facts []nrc.Constraint, err error) {
	err = p.translator.run(meter, func() { facts = p.misfits(atoms) })
	return facts, err
}

func (p *Translation) misfits(atoms []nrc.Atom) (facts []nrc.Constraint) {
	unfit := map[string][]nrc.Atom{} // by type, since many columns have the same
	differs := func(typ *layout.Type, e *nrc.Expr) *nrc.Expr {
		name := string(typ.Family) + " " + typ.String()
		if _, known := unfit[name]; !known {
			p.translator.meter.Charge(work.Steps(4 * len(atoms)))
			unfit[name] = slices.DeleteFunc(slices.Clone(atoms), func(atom nrc.Atom) bool {
				c := layout.ConstantOf(atom)
				return atom == nrc.Atom{} || c.Family != typ.Family || typ.Fits(c.Text)
			})
		}
		p.translator.meter.Charge(work.Steps(8 + 4*len(unfit[name])))
		var parts []*nrc.Expr
		for _, atom := range unfit[name] {
			parts = append(parts, not(equal(e, nrc.Const(atom))))
		}
		return and(parts...)
	}
	for _, r := range p.relevant {
		if r.Query != nil {
			continue
		}
		for i, f := range r.row.Fields {
			if formula := r.throughout(i, differs); !isTrue(formula) {
				facts = append(facts, nrc.Constraint{Formula: formula, Label: r.typeLabel(f), Pos: r.decl.Pos})
			}
		}
	}
	return facts
}

// Visible returns the problem's views and visible tables.
func (p *Translation) Visible() (visible []layout.Relation) {
	for _, r := range p.relevant {
		if r.visible {
			visible = append(visible, r.laidOut())
		}
	}
	return visible
}

// MixesCollations reports whether some visible columns cannot be compared with each other.
// A rewriting that is not read back might do that.
func (p *Translation) MixesCollations() bool {
	collations := map[string]bool{"": true}
	for _, r := range p.Visible() {
		r.Row.Any(func(part *layout.Type) bool {
			collations[part.Collation] = true
			return false
		})
	}
	return len(collations) > 2
}

// Rewriting is a query over what is visible, set beside the target that it should equal.
type Rewriting struct {
	Query        *plan.Query
	Row          *layout.Type // holds the rows of both
	Term, Target *nrc.Expr    // sets of such rows
	Distinct     bool         // the query is known never to return a row twice
	Translation  *Translation // has all that bears on either
}

// HiddenError is the error for a rewriting that reads what is not visible.
type HiddenError struct{ Relation *plan.Relation }

func (e *HiddenError) Error() string {
	kind := "table"
	if e.Relation.Query != nil {
		kind = "hidden view"
	}
	return "a rewriting may read views and allowed tables only, but this one reads the " + kind + " " + e.Relation.SQL
}

// Rewriting translates a rewriting of the target. If printed is set, the query is one of package write's, which raises
// no error: its casts fit, and its scalar subqueries have at most one row.
// The error is a *HiddenError, or as from Problem.
func (p *Translation) Rewriting(meter *work.Meter, query *plan.Query, printed bool) (*Rewriting, error) {
	t, wider := p.translator, *p
	r := &Rewriting{Query: query, Translation: &wider}
	defer func() { t.printed = false }()
	err := t.run(meter, func() {
		reads, _ := t.readBy(query)
		for _, read := range reads {
			if !read.visible {
				work.Stop(&HiddenError{read.Relation})
			}
		}
		t.prepare(reads...)
		t.printed = printed
		got := t.selection(query, &scope{})
		sets, row := t.alike(t.scan(table{set: p.Target.Body, row: p.Row}), got)
		t.limitDepth(sets[1])
		t.printed = false
		r.Row, r.Target, r.Term, r.Distinct = row, sets[0], sets[1], got.keys != nil
		wider.assemble(slices.Concat(reads, p.reads), p.Target.Body, r.Term)
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}
