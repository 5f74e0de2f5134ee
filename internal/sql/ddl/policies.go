package ddl

import (
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// policy is a policy for SELECT, or for all commands.
type policy struct {
	object
	catalog.Policy
	on      *relation
	filters bool // it has USING
}

func (a *access) followPolicies(s parse.Access) {
	switch {
	case s.CreatePolicyStmt != nil:
		a.createPolicy(s.CreatePolicyStmt)
	case s.AlterPolicyStmt != nil:
		if p := a.policy(nameIn(&s.AlterPolicyStmt.Table), s.AlterPolicyStmt.Name); p != nil {
			a.alterPolicy(p, s.AlterPolicyStmt)
		}
	case a.RenameStmt != nil && kindOf(a.RenameStmt.RenameType) == "POLICY":
		if p := a.policy(nameIn(a.RenameStmt.Relation), a.RenameStmt.Subname); p != nil {
			p.name.Name = a.RenameStmt.Newname
		}
	case a.DropStmt != nil && kindOf(a.DropStmt.RemoveType) == "POLICY":
		parts := words(&a.DropStmt.Objects[0])
		if p := a.policy(lastName(parts[:len(parts)-1]), parts[len(parts)-1]); p != nil {
			p.gone = true
		}
	}
}

func (a *access) policy(table plan.Name, name string) *policy {
	t := a.scope().relation(table)
	for _, p := range a.policies {
		a.meter.Charge(1)
		if !p.gone && p.on == t && p.name.Name == name {
			return p
		}
	}
	return nil
}

func (a *access) createPolicy(s *parse.Policy) {
	t := a.scope().relation(nameIn(&s.Table))
	if t == nil || !t.isTable() || s.Command != "all" && s.Command != "select" {
		return
	}
	p := &policy{object: object{what: "policy", name: plan.Name{Name: s.Name}}, on: t}
	p.Restrictive = !s.Permissive
	p.plans = func() []plan.Node {
		if p.Rows == nil {
			return nil
		}
		return []plan.Node{p.Rows}
	}
	p.forget = func(string) { p.Rows = nil }
	a.policies, a.objects = append(a.policies, p), append(a.objects, &p.object)
	a.alterPolicy(p, s)
}

func (a *access) alterPolicy(p *policy, s *parse.Policy) {
	if len(s.Roles) > 0 {
		p.Roles = a.namesOfRoles(s.Roles)
	}
	if s.Qual != nil {
		p.filters, p.Rows, p.needs = true, nil, nil
		attempt(func() { p.Rows = must(a.binder().Select(parse.RowsOf(s.Table, s.Qual))) })
	}
	if s.Qual != nil && p.Rows != nil {
		a.needPlan(&p.object, p.Rows, nil)
	}
	p.need(&p.on.object, automatic)
}

func (a *access) listPolicies() {
	for _, p := range a.policies {
		if p.gone || !p.filters {
			continue
		}
		if p.doubted {
			p.Rows = nil
		}
		rights := a.rights[&p.on.object]
		rights.Policies = append(rights.Policies, &p.Policy)
	}
}
