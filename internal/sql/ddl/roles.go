package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// role returns a role. One that the input mentions without creating it is taken to exist.
func (a *access) role(name catalog.RoleName) *catalog.Role {
	if a.result.Roles[name] == nil {
		a.result.Roles[name] = &catalog.Role{}
	}
	return a.result.Roles[name]
}

func (a *access) nameOfRole(written parse.Role) catalog.RoleName {
	name := catalog.RoleName(written.Rolename)
	switch written.Roletype {
	case "ROLESPEC_PUBLIC":
		name = catalog.Everyone
	case "ROLESPEC_CURRENT_ROLE", "ROLESPEC_CURRENT_USER":
		name = a.current.role
	case "ROLESPEC_SESSION_USER":
		name = a.current.user
	}
	a.role(name)
	return name
}

func (a *access) namesOfRoles(written parse.Roles) (names []catalog.RoleName) {
	for _, role := range written {
		names = append(names, a.nameOfRole(role.RoleSpec))
	}
	return names
}

func (a *access) followRoles(s parse.Access) {
	switch {
	case s.CreateRoleStmt != nil:
		a.role(catalog.RoleName(s.CreateRoleStmt.Role)).Declared = true
		a.alterRole(catalog.RoleName(s.CreateRoleStmt.Role), s.CreateRoleStmt.Options, true)
	case s.AlterRoleStmt != nil:
		a.alterRole(a.nameOfRole(s.AlterRoleStmt.Role), s.AlterRoleStmt.Options, s.AlterRoleStmt.Action >= 0)
	case s.DropRoleStmt != nil:
		for _, name := range a.namesOfRoles(s.DropRoleStmt.Roles) {
			delete(a.result.Roles, name)
			for member := range a.result.Roles {
				a.leave(member, name, nil)
			}
		}
	case s.GrantRoleStmt != nil:
		for _, group := range s.GrantRoleStmt.Granted {
			for _, member := range a.namesOfRoles(s.GrantRoleStmt.Grantees) {
				a.grantRole(s.GrantRoleStmt, catalog.RoleName(group.AccessPriv.Name), member)
			}
		}
	case a.RenameStmt != nil && kindOf(a.RenameStmt.RenameType) == "ROLE":
		a.doubt("the new name of a role")
	}
}

// mayHide reports whether a relation has a namesake in some role's own schema, which comes first on that role's search
// path. It is false if a is nil.
func (a *access) mayHide(t *relation) bool {
	return a != nil && slices.ContainsFunc(a.relations.all(plan.Name{Name: t.Name}), func(other *relation) bool {
		return other != t && a.result.Roles[catalog.RoleName(other.Schema)] != nil
	})
}

// doubtDatabaseOwner is for a dump, which may give rights to whoever owns the database without saying who does.
func (a *access) doubtDatabaseOwner() {
	if a.result.OwnerKnown || a.result.Doubt != nil {
		return
	}
	for _, rights := range a.rights {
		if rights.Owner == catalog.DatabaseOwner ||
			slices.ContainsFunc(rights.Grants, func(g catalog.Grant) bool {
				return g.Grantee == catalog.DatabaseOwner
			}) ||
			slices.ContainsFunc(rights.Policies, func(p *catalog.Policy) bool {
				return slices.Contains(p.Roles, catalog.DatabaseOwner)
			}) {
			a.result.Doubt = &plan.Doubt{What: "the rights of the database's owner, whom the input does not name"}
		}
	}
}

// alterRole applies options. The members that they list are added, or else removed.
func (a *access) alterRole(name catalog.RoleName, options []parse.RoleOption, adding bool) {
	role := a.role(name)
	for _, o := range options {
		on, others := o.DefElem.Arg.Boolean.Boolval, a.namesOfRoles(o.DefElem.Arg.List.Items)
		switch o.DefElem.Defname {
		case "superuser":
			role.Superuser = on
		case "inherit":
			role.NoInherit = !on
		case "bypassrls":
			role.BypassRLS = on
		case "createrole":
			role.CreateRole = on
		case "isreplication":
			role.Replication = on
		}
		for _, other := range others {
			switch {
			case o.DefElem.Defname == "addroleto":
				a.join(name, catalog.Membership{Role: other, Set: true})
			case adding:
				a.join(other, catalog.Membership{Role: name, Set: true, Admin: o.DefElem.Defname == "adminmembers"})
			default:
				a.leave(other, name, nil)
			}
		}
	}
}

// join returns the membership that a role has in a group from a grantor. If there is none, it adds the given one.
func (a *access) join(member catalog.RoleName, m catalog.Membership) *catalog.Membership {
	a.role(m.Role)
	role := a.role(member)
	a.meter.Charge(work.Steps(1 + len(role.MemberOf)))
	at := slices.IndexFunc(role.MemberOf, func(old catalog.Membership) bool {
		return old.Role == m.Role && old.Grantor == m.Grantor
	})
	if at < 0 {
		at, role.MemberOf = len(role.MemberOf), append(role.MemberOf, m)
	}
	return &role.MemberOf[at]
}

// leave ends the membership that a role has in a group from a grantor, or from any.
func (a *access) leave(member, group catalog.RoleName, grantor *catalog.RoleName) {
	role := a.role(member)
	a.meter.Charge(work.Steps(1 + len(role.MemberOf)))
	role.MemberOf = slices.DeleteFunc(role.MemberOf, func(m catalog.Membership) bool {
		return m.Role == group && (grantor == nil || m.Grantor == *grantor)
	})
}

func (a *access) grantRole(s *parse.GrantRole, group, member catalog.RoleName) {
	grantor := a.current.role
	if s.Grantor != nil {
		grantor = a.nameOfRole(*s.Grantor)
	}
	had := slices.DeleteFunc(slices.Clone(a.role(member).MemberOf), func(m catalog.Membership) bool {
		return m.Role != group
	})
	switch {
	case !s.IsGrant && len(had) == 0:
		return
	case !s.IsGrant && (len(had) > 1 || had[0].Grantor != grantor || s.Behavior == "DROP_CASCADE"):
		a.doubt("the REVOKE of a role that others may have granted") // versions of PostgreSQL differ on it
		return
	case !s.IsGrant && len(s.Opt) == 0:
		a.leave(member, group, &grantor)
		return
	}
	m := a.join(member, catalog.Membership{Role: group, Grantor: grantor, Set: true})
	for _, o := range s.Opt {
		on := s.IsGrant && isSet(&o.DefElem.Arg)
		switch o.DefElem.Defname {
		case "inherit":
			m.Inherit = &on
		case "set":
			m.Set = on
		case "admin":
			m.Admin = on
		}
	}
}
