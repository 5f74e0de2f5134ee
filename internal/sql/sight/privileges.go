package sight

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// predefined lists PostgreSQL's own roles that bear on reading.
var predefined = []catalog.RoleName{
	"pg_read_all_data", "pg_read_server_files", "pg_write_server_files", "pg_execute_server_program",
}

// privileges answers what one role may do without SET ROLE. It does not change.
type privileges struct {
	access *catalog.Access
	name   catalog.RoleName
	catalog.Role
	inherited map[catalog.RoleName]bool // with itself and PUBLIC
	// complete says that the input tells all its attributes and memberships.
	complete bool
}

func privilegesOf(access *catalog.Access, name catalog.RoleName) *privileges {
	p := &privileges{access: access, name: name, Role: roleNamed(access, name), complete: true}
	p.inherited = map[catalog.RoleName]bool{catalog.Everyone: true}
	for _, group := range reachable(access, name, func(member catalog.Role, m catalog.Membership) bool {
		return member.Inherits(m)
	}) {
		p.inherited[group] = true
	}
	for _, group := range reachable(access, name, func(catalog.Role, catalog.Membership) bool { return true }) {
		isOwn := group == catalog.Everyone || strings.HasPrefix(string(group), "pg_")
		p.complete = p.complete && (isOwn || roleNamed(access, group).Declared)
	}
	return p
}

// roleNamed takes whoever runs the script to be a superuser, and postgres too, unless the input creates it.
func roleNamed(access *catalog.Access, name catalog.RoleName) (role catalog.Role) {
	if known := access.Roles[name]; known != nil {
		role = *known
	}
	role.Superuser = role.Superuser || !role.Declared && (name == catalog.Runner || name == "postgres")
	return role
}

// reachable returns a role, and then those that it belongs to through memberships of some kind.
func reachable(
	access *catalog.Access, first catalog.RoleName, counts func(catalog.Role, catalog.Membership) bool,
) []catalog.RoleName {
	all, seen := []catalog.RoleName{first}, map[catalog.RoleName]bool{first: true}
	for i := 0; i < len(all); i++ {
		member := roleNamed(access, all[i])
		for _, m := range member.MemberOf {
			if !seen[m.Role] && counts(member, m) {
				all, seen[m.Role] = append(all, m.Role), true
			}
		}
	}
	return all
}

// has reports whether the role has the privilege on a column, or on a whole object if column is nil.
func (p *privileges) has(rights *catalog.Rights, column *plan.Column) bool {
	return p.Superuser || slices.ContainsFunc(rights.Grants, func(g catalog.Grant) bool {
		return p.inherited[g.Grantee] && (g.Column == nil || g.Column == column)
	})
}

func (p *privileges) owns(rights *catalog.Rights) bool { return p.inherited[rights.Owner] }

// mayUse reports whether the role may name the objects of a schema.
// One that is not the input's own is taken to allow it.
func (p *privileges) mayUse(schema string) bool {
	rights := p.access.Schemas[schema]
	return rights == nil || p.has(rights, nil) || p.inherited["pg_read_all_data"]
}

// mayEnter is mayUse, or that the role may give itself the right, or may have it as the owner of the database.
func (p *privileges) mayEnter(schema string) bool {
	rights := p.access.Schemas[schema]
	if p.mayUse(schema) || p.owns(rights) {
		return true
	}
	return !p.access.OwnerKnown && p.name != catalog.Everyone && (rights.Owner == catalog.DatabaseOwner ||
		slices.ContainsFunc(rights.Grants, func(g catalog.Grant) bool { return g.Grantee == catalog.DatabaseOwner }))
}

func (p *privileges) mayRun(f *plan.Function) bool {
	rights := p.access.Routines[f]
	return rights == nil || p.has(rights, nil)
}

// selectable returns the positions of the columns that the role may select, and whether it may select at all.
func (p *privileges) selectable(r *plan.Relation) (columns []int, may bool) {
	rights := p.access.Relations[r]
	whole := p.has(rights, nil) || p.inherited["pg_read_all_data"]
	for i, column := range r.Columns {
		if whole || p.has(rights, column) {
			columns = append(columns, i)
		}
	}
	return columns, whole || len(columns) > 0
}

// isExempt reports whether a table's rows are not filtered for the role, whatever attributes it has.
func (p *privileges) isExempt(rights *catalog.Rights) bool {
	return !rights.RowSecurity || p.owns(rights) && !rights.Forced
}

// power names what lets the role get round privileges altogether, or is empty.
func (p *privileges) power() string {
	switch {
	case p.Superuser:
		return "being a superuser"
	case p.CreateRole:
		return "CREATEROLE" // before PostgreSQL 16 it may join any role that is not a superuser
	case p.Replication:
		return "REPLICATION"
	}
	for _, name := range predefined { // the first may read pg_statistic, which no policy filters
		if p.inherited[name] {
			return "the role " + string(name)
		}
	}
	for _, g := range p.access.Outside {
		if p.inherited[g.Grantee] {
			return "the grant on " + strings.TrimPrefix(g.Object.Schema+"."+g.Object.Name, ".") +
				", which the input does not define"
		}
	}
	return ""
}
