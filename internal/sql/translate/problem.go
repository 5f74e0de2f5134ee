package translate

import (
	"context"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// Problem is a query with the part of the schema that bears on it.
type Problem struct {
	// Proving has only what is true of every legal database, so its proofs stand.
	Proving *nrc.Problem
	// Refuting adds the cautions, so its counterexamples stand, with the other tables empty.
	// It is Proving if there are none, and nil if no caution would do.
	Refuting *nrc.Problem
	Target   *nrc.Decl
	// Constants are those that the problem mentions, in a fixed order.
	Constants []nrc.Atom
	// UnknownTypes names the columns to which a counterexample can give only NULL.
	UnknownTypes []string
}

// Problem returns the problem of a query. The error is the cause of the context's end.
func (s *Schema) Problem(ctx context.Context, q *Query) (p *Problem, err error) {
	err = work.Run(func() { p = s.problem(work.NewMeter(ctx, work.Unlimited), q) })
	return p, err
}

func (s *Schema) problem(meter *work.Meter, q *Query) *Problem {
	name := q.Name
	for len(s.named[name]) > 0 {
		name += "_"
	}
	p := &Problem{Proving: &nrc.Problem{}, Target: &nrc.Decl{Var: &nrc.Var{Name: name, Type: q.Term.Type}, Role: nrc.RoleQuery, Body: q.Term}}
	relevant, added := s.relevant(q), nrc.Problem{}
	terms := append([]*nrc.Expr{q.Term}, q.others...)
	for _, r := range relevant {
		p.Proving.Decls, p.Proving.Constraints = append(p.Proving.Decls, r.decl), append(p.Proving.Constraints, r.facts...)
		p.UnknownTypes = append(p.UnknownTypes, r.unknownTypes...)
		cautions := r.cautions
		if r.uncertain {
			cautions = []*nrc.Expr{nrc.Equal(nrc.Ref(r.Var), nrc.Set(r.Var.Type.Elem))}
		} else if r.watched {
			added.Decls = append(added.Decls, r.watchedPart())
		}
		for _, caution := range cautions {
			added.Constraints = append(added.Constraints, nrc.Constraint{Formula: caution})
		}
		if r.view != nil {
			terms = append(terms, r.decl.Body)
		}
	}
	for _, c := range slices.Concat(p.Proving.Constraints, added.Constraints) {
		terms = append(terms, c.Formula)
	}
	p.Constants = constants(meter, terms)
	for _, r := range relevant {
		for i := range r.columns {
			p.excludeMisfits(meter, r, i)
		}
	}
	p.Proving.Decls = append(p.Proving.Decls, p.Target)
	if p.Refuting = p.Proving; s.blind {
		p.Refuting = nil
	} else if len(added.Decls)+len(added.Constraints) > 0 {
		p.Refuting = &nrc.Problem{Decls: slices.Concat(p.Proving.Decls, added.Decls), Constraints: slices.Concat(p.Proving.Constraints, added.Constraints)}
	}
	return p
}

// relevant returns what a query reads, the tables that those refer to, each view that reads any of
// these, and so on. All the other tables can be empty, whatever these hold, so they do not change the verdict.
func (s *Schema) relevant(q *Query) []*relation {
	readers := map[*relation][]*relation{}
	for _, r := range s.decls {
		for _, read := range r.reads {
			if r.view != nil {
				readers[read] = append(readers[read], r)
			}
		}
	}
	found := map[*relation]bool{}
	for pending := slices.Clone(q.reads); len(pending) > 0; {
		r := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !found[r] {
			found[r], pending = true, append(append(pending, r.reads...), readers[r]...)
		}
	}
	return slices.DeleteFunc(slices.Clone(s.decls), func(r *relation) bool { return !found[r] })
}

func constants(meter *work.Meter, terms []*nrc.Expr) (atoms []nrc.Atom) {
	seen := map[nrc.Atom]bool{{}: true}
	nrc.Walk(func(e *nrc.Expr) {
		if meter.Charge(4); e.Op == nrc.OpConst && !seen[e.Atom] {
			seen[e.Atom], atoms = true, append(atoms, e.Atom)
		}
	}, terms...)
	return atoms
}

// excludeMisfits says that a column holds no constant that is too long, too large or too precise for it.
func (p *Problem) excludeMisfits(meter *work.Meter, r *relation, i int) {
	formula := r.throughout(i, func(typ *layout.Type, e *nrc.Expr) *nrc.Expr {
		meter.Charge(work.Steps(1 + 4*len(p.Constants)))
		var differs []*nrc.Expr
		for _, atom := range p.Constants {
			if c := layout.ConstantOf(atom); c.Family == typ.Family && !typ.Fits(c.Text) {
				differs = append(differs, not(equal(e, nrc.Const(atom))))
			}
		}
		return and(differs...)
	})
	if c := r.columns[i]; !isTrue(formula) {
		label := r.SQL + "." + qualified("", c.name) + " is of type " + c.typ.String()
		p.Proving.Constraints = append(p.Proving.Constraints, nrc.Constraint{Formula: formula, Label: label, Pos: r.decl.Pos})
	}
}

// Visible returns the views and the allowed tables.
func (s *Schema) Visible() (visible []layout.Relation) {
	for _, r := range s.decls {
		if r.decl.Role.Visible() {
			visible = append(visible, r.Relation)
		}
	}
	return visible
}

// Tables returns all the tables, in order of creation.
func (s *Schema) Tables() (tables []layout.Table) {
	for _, r := range s.decls {
		if r.view != nil {
			continue
		}
		table := layout.Table{Relation: r.Relation, Key: r.primary}
		for i, c := range r.columns {
			if table.Identity = table.Identity || c.identity; c.generated {
				table.Generated = append(table.Generated, i)
			}
		}
		for _, parent := range r.reads {
			table.Parents = append(table.Parents, parent.Var)
		}
		tables = append(tables, table)
	}
	return tables
}
