package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// defaultKey says which new objects some default privileges are for.
type defaultKey struct {
	objectType string
	owner      catalog.RoleName
	schema     string // empty for all
}

// defaultRights returns the privileges that new objects get. Those for one schema add to those for all.
func (a *access) defaultRights(key defaultKey) *catalog.Rights {
	if a.defaults[key] == nil {
		rights := &catalog.Rights{Owner: key.owner}
		if key.schema == "" {
			rights.Grants = []catalog.Grant{{Grantee: key.owner}}
		}
		if key.schema == "" && key.objectType == "OBJECT_FUNCTION" {
			rights.Grants = append(rights.Grants, catalog.Grant{Grantee: catalog.Everyone})
		}
		a.defaults[key] = rights
	}
	return a.defaults[key]
}

func (a *access) firstRights(objectType string, owner catalog.RoleName, schema string) *catalog.Rights {
	grants := slices.Clone(a.defaultRights(defaultKey{objectType, owner, ""}).Grants)
	if schema != "" {
		grants = append(grants, a.defaultRights(defaultKey{objectType, owner, schema}).Grants...)
	}
	// Whoever runs the script may be the role for which it has set defaults by name.
	for key, other := range a.defaults {
		a.meter.Charge(1)
		mayApply := key.objectType == objectType && (key.schema == "" || key.schema == schema) &&
			owner == catalog.Runner && key.owner != owner &&
			(!a.role(key.owner).Declared || a.role(key.owner).Superuser)
		if mayApply && slices.ContainsFunc(other.Grants, func(g catalog.Grant) bool {
			return g.Grantee != key.owner && !slices.Contains(grants, g)
		}) {
			a.doubt("the object that may have the default privileges of another role")
		}
	}
	return &catalog.Rights{Owner: owner, Grants: grants}
}

func (a *access) alterDefaults(s *parse.DefaultPrivileges) {
	var owners []catalog.RoleName
	var schemas []string
	for _, o := range s.Options {
		for _, item := range o.DefElem.Arg.List.Items {
			if item.RoleSpec != nil {
				owners = append(owners, a.nameOfRole(*item.RoleSpec))
			} else if item.String != nil {
				schemas = append(schemas, item.String.Sval)
			}
		}
	}
	if owners == nil {
		owners = []catalog.RoleName{a.current.role}
	}
	if schemas == nil {
		schemas = []string{""}
	}
	for _, owner := range owners {
		for _, schema := range schemas {
			a.grant(&s.Action, a.defaultRights(defaultKey{s.Action.Objtype, owner, schema}), nil, catalog.Runner)
		}
	}
}

// rightsOn returns the rights on a schema or a routine that a statement names, or nil.
func (a *access) rightsOn(objectType string, n *parse.Node) *catalog.Rights {
	switch kindOf(objectType) {
	case "SCHEMA":
		return a.result.Schemas[text(n)]
	case "ROUTINE":
		found := a.routinesMeant(n.ObjectWithArgs, false, a.scope())
		if len(found) > 0 {
			return a.rights[&found[0].object]
		}
		// A signature may be written in ways that are not matched here, as that of a procedure with its OUT parameters.
		namesakes := a.scope().functions(nameOf(n.ObjectWithArgs.Objname))
		if len(namesakes) == 1 {
			return a.rights[&namesakes[0].object]
		} else if slices.ContainsFunc(namesakes, func(f *routine) bool { return f.Definer }) {
			a.doubt("the statement about an overload that is not known")
		}
	}
	return nil
}

func (a *access) grantOnObjects(s *parse.Grant) {
	apply := func(rights *catalog.Rights, t *relation) {
		if rights == nil {
			return
		}
		grantor := a.current.role
		if grantor == rights.Owner || a.role(grantor).Superuser {
			grantor = catalog.Runner
		} else if s.IsGrant && !a.mayGrant(grantor, rights, map[catalog.RoleName]bool{}) {
			// PostgreSQL would only warn, and grant nothing
			a.doubt("the GRANT by a role that may lack the grant option")
		}
		a.grant(s, rights, t, grantor)
	}
	a.namesOfRoles(s.Grantees)
	for i := range s.Objects {
		switch n := &s.Objects[i]; {
		case s.Targtype == "ACL_TARGET_ALL_IN_SCHEMA":
			a.eachInSchema(s, text(n), apply)
		case s.Objtype == "OBJECT_TABLE":
			if t := a.scope().relation(nameIn(n.RangeVar)); t != nil {
				apply(a.rights[&t.object], t)
			} else {
				a.grantOutside(s, nameIn(n.RangeVar))
			}
		case kindOf(s.Objtype) == "ROUTINE" && a.rightsOn(s.Objtype, n) == nil:
			if name := nameOf(n.ObjectWithArgs.Objname); !isPlainExtensionFunction(name) {
				a.grantOutside(s, name)
			}
		default:
			apply(a.rightsOn(s.Objtype, n), nil)
		}
	}
}

// holding is a role that has been given a grant option on an object.
type holding struct {
	role   catalog.RoleName
	rights *catalog.Rights
}

// mayGrant takes a role that the input does not create to have the rights that it uses.
func (a *access) mayGrant(name catalog.RoleName, rights *catalog.Rights, seen map[catalog.RoleName]bool) bool {
	if seen[name] {
		return false
	}
	seen[name] = true
	a.meter.Charge(4)
	return name == rights.Owner || !a.role(name).Declared || a.passesOn[holding{name, rights}] ||
		slices.ContainsFunc(a.role(name).MemberOf, func(m catalog.Membership) bool {
			return a.role(name).Inherits(m) && a.mayGrant(m.Role, rights, seen)
		})
}

func isPlainExtensionFunction(name plan.Name) bool {
	overloads := builtin.Functions(name)
	return len(overloads) > 0 &&
		!slices.ContainsFunc(overloads, func(o builtin.Overload) bool { return o.Extension == "" || o.Reads.Any() })
}

func (a *access) eachInSchema(s *parse.Grant, schema string, apply func(*catalog.Rights, *relation)) {
	a.meter.Charge(work.Steps(len(a.tables) + len(a.functions)))
	for _, t := range a.tables {
		if s.Objtype == "OBJECT_TABLE" && !t.gone && t.Schema == schema {
			apply(a.rights[&t.object], t)
		}
	}
	for _, f := range a.functions {
		isMeant := s.Objtype == "OBJECT_ROUTINE" ||
			kindOf(s.Objtype) == "ROUTINE" && f.procedure == (s.Objtype == "OBJECT_PROCEDURE")
		if isMeant && !f.gone && f.Schema == schema && f.Kind != plan.Operator {
			apply(a.rights[&f.object], nil)
		}
	}
	if a.schemas[schema] == nil && s.Objtype != "OBJECT_SEQUENCE" {
		a.grantOutside(s, plan.Name{Schema: schema, Name: "*"})
	}
}

// grantOutside notes a grant on what the input does not define. A later REVOKE is not followed.
func (a *access) grantOutside(s *parse.Grant, name plan.Name) {
	whole, columns := readingPrivileges(s)
	if s.IsGrant && (whole || len(columns) > 0) {
		for _, grantee := range a.namesOfRoles(s.Grantees) {
			a.result.Outside = append(a.result.Outside, catalog.OutsideGrant{Grantee: grantee, Object: name})
		}
	}
}

// readingPrivileges says whether a statement is about the privilege that lets data be read, for a whole
// object or for columns.
func readingPrivileges(s *parse.Grant) (whole bool, columns []string) {
	whole = len(s.Privileges) == 0
	for _, p := range s.Privileges {
		if p := p.AccessPriv; slices.Contains([]string{"", "select", "usage", "execute"}, p.Name) {
			whole, columns = whole || len(p.Cols) == 0, append(columns, p.Cols.Parts()...)
		}
	}
	return whole, columns
}

// grant follows a GRANT or a REVOKE on one object. T is that object, if it is a relation.
func (a *access) grant(s *parse.Grant, rights *catalog.Rights, t *relation, grantor catalog.RoleName) {
	whole, names := readingPrivileges(s)
	var columns []*plan.Column
	if whole {
		columns = append(columns, nil)
	}
	for _, name := range names {
		if t == nil || t.column(name) == nil {
			a.doubt("the privilege on a column that is not known")
			return
		}
		columns = append(columns, t.Columns[t.column(name).index])
	}
	// Which grants a REVOKE takes away depends on who made them, and by what right.
	byOthers := slices.ContainsFunc(rights.Grants, func(g catalog.Grant) bool { return g.Grantor != catalog.Runner })
	if !s.IsGrant && len(columns) > 0 && (grantor != catalog.Runner || byOthers) {
		a.doubt("the REVOKE on an object whose privileges others than its owner pass on")
		return
	}
	for _, grantee := range a.namesOfRoles(s.Grantees) {
		if s.IsGrant && s.GrantOption {
			a.passesOn[holding{grantee, rights}] = true
		} else if !s.IsGrant && whole {
			delete(a.passesOn, holding{grantee, rights})
		}
		for _, column := range columns {
			a.meter.Charge(work.Steps(1 + len(rights.Grants)))
			g := catalog.Grant{Grantee: grantee, Grantor: grantor, Column: column}
			if s.IsGrant && !slices.Contains(rights.Grants, g) {
				rights.Grants = append(rights.Grants, g)
			} else if !s.IsGrant && !s.GrantOption {
				rights.Grants = slices.DeleteFunc(rights.Grants, func(old catalog.Grant) bool {
					return old.Grantee == grantee && (column == nil || old.Column == column)
				})
			}
		}
	}
}
