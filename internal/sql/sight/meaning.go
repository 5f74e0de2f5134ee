package sight

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// certainty says how far a meaning can be relied on. That of a whole is the worst of its parts.
type certainty uint8

const (
	sure     certainty = iota
	presumed           // it can be used, but may depend on more, as when a role is only taken to be a superuser
	unsure             // it may be otherwise, or PostgreSQL may refuse to read it
	denied             // PostgreSQL refuses
)

// viewer is who reads a relation.
type viewer struct {
	user    catalog.RoleName // current_user
	checked catalog.RoleName // whose privileges and policies count: inside a view, its owner
	stored  bool             // none count, as for a target
}

// reading is a relation as a viewer reads it.
type reading struct {
	relation *plan.Relation
	viewer
}

// meaning is the relation that gives what a reading returns. It has all the columns.
type meaning struct {
	relation *plan.Relation
	certainty
}

// seer works out meanings. Its methods run under work.Run.
type seer struct {
	meter    *work.Meter
	access   *catalog.Access
	actors   []catalog.RoleName // the role that is asked about, and those that it may become
	roles    map[catalog.RoleName]*privileges
	meanings map[reading]meaning
	standIns []*plan.Relation // each after those that it reads
}

func (s *seer) role(name catalog.RoleName) *privileges {
	if s.roles[name] == nil {
		s.meter.Charge(work.Steps(len(s.access.Roles)))
		s.roles[name] = privilegesOf(s.access, name)
	}
	return s.roles[name]
}

// isKnown reports whether a role is taken to have no more than the input gives it. For the actors, a warning says so.
func (s *seer) isKnown(p *privileges) bool { return p.complete || slices.Contains(s.actors, p.name) }

// meaningOf does not ask whether the viewer may select from the relation itself.
func (s *seer) meaningOf(r *plan.Relation, v viewer) meaning {
	key := reading{r, v}
	if m, known := s.meanings[key]; known {
		return m
	}
	s.meanings[key] = meaning{r, unsure} // for policies that read each other's tables
	var query *plan.Query
	var c certainty
	switch rights := s.access.Relations[r]; {
	case r.Query == nil && !v.stored:
		query, c = s.filtered(r, v)
	case r.Kind == plan.Materialized: // its rows were computed by its owner, who may have lost the right since
		query, c = s.query(r.Query, viewer{rights.Owner, rights.Owner, v.stored}, nil)
		c = min(c, unsure)
	case r.Query != nil && rights.Invoker:
		query, c = s.query(r.Query, viewer{v.user, v.user, v.stored}, nil)
	case r.Query != nil:
		query, c = s.query(r.Query, viewer{v.user, rights.Owner, v.stored}, nil)
	}
	m := meaning{r, c}
	if query != nil && query != r.Query && c < unsure {
		m.relation = s.standIn(r, query)
	}
	s.meanings[key] = m
	return m
}

// filtered returns the query for the rows of a table that its policies let through, or nil for all.
func (s *seer) filtered(t *plan.Relation, v viewer) (*plan.Query, certainty) {
	p, rights := s.role(v.checked), s.access.Relations[t]
	switch {
	case p.isExempt(rights), p.BypassRLS, p.Superuser && p.Declared:
		return nil, sure
	case p.Superuser:
		return nil, presumed
	case !s.isKnown(p):
		return nil, unsure
	}
	query, c := Selection(t, Positions(t)), sure
	var permissive, restrictive []plan.Expr
	for _, policy := range rights.Policies {
		if !slices.ContainsFunc(policy.Roles, func(name catalog.RoleName) bool { return p.inherited[name] }) {
			continue
		}
		if policy.Rows == nil || policy.Rows.From[0].(*plan.Range).Source != t {
			return nil, unsure
		}
		rename := &plan.Mapper{}
		rename.Rename(policy.Rows.From[0].(*plan.Range), query.From[0].(*plan.Range))
		rows, part := s.query(&plan.Query{Where: rename.Expr(policy.Rows.Where)}, v, query.From[0].(*plan.Range))
		c = max(c, min(part, unsure))
		if policy.Restrictive {
			restrictive = append(restrictive, rows.Where)
		} else {
			permissive = append(permissive, rows.Where)
		}
	}
	query.Where = joined(plan.And, append([]plan.Expr{joined(plan.Or, permissive)}, restrictive...))
	return query, c
}

func joined(op plan.Connective, parts []plan.Expr) plan.Expr {
	switch len(parts) {
	case 0: // no policy permits a row
		return &plan.Const{Result: types.Builtin("bool"), Text: "false"}
	case 1:
		return parts[0]
	}
	return &plan.Logic{Op: op, Args: parts}
}

// query returns what a query means to a viewer; the query itself, if that is no different.
// Own is the row that a policy speaks of, whose columns need no privilege.
func (s *seer) query(q *plan.Query, v viewer, own *plan.Range) (*plan.Query, certainty) {
	c := sure
	if !v.stored {
		c = s.permission(q, v, own)
	}
	return substituted(q, v.user, func(r *plan.Relation) *plan.Relation {
		m := s.meaningOf(r, v)
		c = max(c, min(m.certainty, denial(q)))
		return m.relation
	}), c
}

// denial returns what comes of a missing privilege somewhere in a query.
// PostgreSQL does not check a subquery whose value is not needed.
func denial(q *plan.Query) certainty {
	c := denied
	plan.Inspect(q, func(n plan.Node) bool {
		switch n.(type) {
		case *plan.Subquery, *plan.Quantified, *plan.With, *plan.Recursion:
			c = unsure
		}
		return c == denied
	})
	return c
}

// permission checks the privileges that a query itself needs, and that its code reads just what is stored.
func (s *seer) permission(q *plan.Query, v viewer, own *plan.Range) certainty {
	c := sure
	code := func(reads plan.Reads, as viewer) {
		for _, r := range reads.Relations {
			m := s.meaningOf(r, as)
			c = max(c, min(m.certainty, unsure))
			if m.relation != r || !s.maySelect(as.checked, r, Positions(r)...) {
				c = max(c, unsure)
			}
		}
	}
	plan.Inspect(q, func(n plan.Node) bool {
		s.meter.Charge(16)
		switch n := n.(type) {
		case *plan.Relation:
			if !s.maySelect(v.checked, n) {
				c = max(c, denial(q))
			}
		case *plan.ColumnRef:
			if r, ok := n.Range.Source.(*plan.Relation); ok && n.Range != own && !s.maySelect(v.checked, r, n.Index) {
				c = max(c, denial(q))
			}
		case *plan.Unread:
			code(n.Reads, v)
		}
		f := functionOf(n)
		if f != nil && s.isKnown(s.role(v.user)) && !s.role(v.user).mayRun(f) {
			c = max(c, unsure)
		}
		// A definer gives the same to everyone. What the policies inside it read is listed as indirect if
		// an actor may run it.
		if f != nil && !f.Definer {
			code(f.Reads, viewer{user: v.user, checked: v.user})
		} else if f != nil && f.Reads.Any() && !slices.Contains(s.actors, v.user) {
			c = max(c, presumed)
		}
		return true
	})
	return c
}

// maySelect takes an owner of whom the input says too little to have the privileges that its views need.
func (s *seer) maySelect(name catalog.RoleName, r *plan.Relation, columns ...int) bool {
	p := s.role(name)
	granted, may := p.selectable(r)
	return !s.isKnown(p) ||
		may && !slices.ContainsFunc(columns, func(i int) bool { return !slices.Contains(granted, i) })
}

func functionOf(n plan.Node) *plan.Function {
	switch n := n.(type) {
	case *plan.Call:
		return n.Func
	case *plan.Aggregate:
		return n.Func
	case *plan.Cast:
		return n.Func
	}
	return nil
}
