package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// access follows the statements about roles, privileges and row security. It never rejects one:
// what it cannot follow becomes the one Doubt of the result.
type access struct {
	*reader
	result           catalog.Access
	rights           map[*object]*catalog.Rights
	policies         []*policy
	defaults         map[defaultKey]*catalog.Rights
	passesOn         map[holding]bool
	login            session // as it was when it connected
	adopted          int     // how many of the reader's objects have rights
	current, lasting session // the second holds once the transaction ends
}

// session says who runs the statements.
type session struct{ user, role catalog.RoleName }

func newAccess(r *reader) *access {
	a := &access{reader: r, rights: map[*object]*catalog.Rights{}, defaults: map[defaultKey]*catalog.Rights{}}
	a.passesOn = map[holding]bool{}
	a.result.Roles = map[catalog.RoleName]*catalog.Role{}
	a.result.Schemas = map[string]*catalog.Rights{
		public: {Owner: catalog.DatabaseOwner, Grants: []catalog.Grant{{Grantee: catalog.Everyone}}},
	}
	return a
}

// follow is for a statement that the reader has applied. Like the next two, it does nothing if a is nil.
func (a *access) follow() {
	if a == nil || a.result.Doubt != nil || a.unsure != nil {
		return
	}
	a.adopt()
	s, understood := a.Access(a.meter)
	if !understood || a.Unset != nil && a.changes(s) && s.CreateRoleStmt == nil {
		a.doubt("the statement with a psql variable that has no value, or of a form that is not known")
		return
	}
	a.followSession()
	a.followRoles(s)
	a.followOwners(s)
	a.followPolicies(s)
	switch {
	case s.GrantStmt != nil:
		a.grantOnObjects(s.GrantStmt)
	case s.AlterDefaultPrivilegesStmt != nil:
		a.alterDefaults(s.AlterDefaultPrivilegesStmt)
	}
}

// mayFollow is for a statement that may or may not run.
func (a *access) mayFollow() {
	if a == nil || a.result.Doubt != nil {
		return
	}
	switch s, understood := a.Access(a.meter); {
	case s.CreateRoleStmt != nil && !strings.Contains(a.Text, hole) &&
		a.result.Roles[catalog.RoleName(s.CreateRoleStmt.Role)] == nil:
		// Scripts often make a role unless it exists. One that did is taken to have what they would give
		// it, and perhaps more.
		a.alterRole(catalog.RoleName(s.CreateRoleStmt.Role), s.CreateRoleStmt.Options, true)
	case !understood || a.changes(s):
		a.doubt(a.unsure.What)
	}
}

// mayExecute is for a computed text that cannot be parsed, and that changes no schema.
func (a *access) mayExecute(text string) {
	first := append(strings.Fields(strings.ToLower(text)), "")[0]
	if a != nil && slices.Contains([]string{"grant", "revoke", "create", "alter", "drop"}, first) {
		a.doubt(a.unsure.What)
	}
}

// reconnect is for psql's \connect. It does nothing if a is nil.
func (a *access) reconnect(c *parse.Command) {
	if a == nil {
		return
	}
	a.adopt()
	next := a.login
	if c.User != "" {
		next = session{catalog.RoleName(c.User), catalog.RoleName(c.User)}
		a.role(next.user)
	}
	if c.AnyUser || a.Conditional && (next != a.login || next != a.current) {
		a.doubt("the " + c.Name + " that may change the user")
	}
	a.login, a.current, a.lasting = next, next, next
}

// changes reports whether the current statement may change who can read what.
func (a *access) changes(s parse.Access) bool {
	switch {
	case s.AlterTableStmt != nil:
		for _, c := range s.AlterTableStmt.Cmds {
			kind := c.AlterTableCmd.Subtype
			if kind == "AT_ChangeOwner" || strings.HasSuffix(kind, "RowSecurity") ||
				strings.HasSuffix(kind, "RelOptions") {
				return true
			}
		}
		return false
	case a.DropStmt != nil:
		return slices.Contains([]string{"POLICY", "SCHEMA"}, kindOf(a.DropStmt.RemoveType))
	case a.RenameStmt != nil:
		return slices.Contains([]string{"POLICY", "SCHEMA", "ROLE"}, kindOf(a.RenameStmt.RenameType))
	case a.VariableSetStmt != nil:
		return isRoleSetting(a.VariableSetStmt.Name)
	case isDataChange(a.Statement): // of a system catalog, such as pg_authid
		return slices.ContainsFunc(a.Uses(a.meter).Written, func(v parse.RangeVar) bool {
			return builtin.Relation(nameIn(&v)) != nil
		})
	}
	return s != parse.Access{} || a.AlterFunctionStmt != nil
}

func isRoleSetting(name string) bool {
	return strings.EqualFold(name, "role") || strings.EqualFold(name, "session_authorization")
}

// doubt gives up following access. The policies go, so that they keep nothing from being dropped.
func (a *access) doubt(what string) {
	if a.result.Doubt == nil {
		a.result.Doubt = &plan.Doubt{What: what, Place: a.place(0)}
	}
	for _, p := range a.policies {
		p.gone = true
	}
}

func (a *access) followSession() {
	switch set := a.VariableSetStmt; {
	case set != nil && isRoleSetting(set.Name):
		name := catalog.RoleName(append(settingValues(set), "")[0])
		if strings.EqualFold(set.Name, "session_authorization") {
			a.current.user = cmp.Or(name, a.login.user)
		}
		a.current.role = name
		if name == "" || name == "none" {
			a.current.role = a.current.user
		}
		a.role(a.current.role)
		if !set.Local {
			a.lasting = a.current
		}
	case a.TransactionStmt != nil && a.TransactionStmt.Kind != "TRANS_STMT_RELEASE" && !a.inTransaction:
		a.current = a.lasting
	case a.DiscardStmt != nil && a.DiscardStmt.Target == "DISCARD_ALL":
		a.current, a.lasting = a.login, a.login
	case a.SelectStmt != nil:
		if c := soleCall(a.SelectStmt); c != nil && c.Funcname.Builtin() == "set_config" && len(c.Args) > 0 &&
			isRoleSetting(text(&c.Args[0])) {
			a.doubt("the set_config that changes the role")
		}
	}
}

// adopt gives the objects that are new their owner and their default privileges.
func (a *access) adopt() {
	for _, o := range a.objects[a.adopted:] {
		switch o.what {
		case "table", "view", "materialized view":
			a.rights[o] = a.firstRights("OBJECT_TABLE", a.current.role, o.name.Schema)
		case "function":
			a.rights[o] = a.firstRights("OBJECT_FUNCTION", a.current.role, o.name.Schema)
		}
	}
	a.adopted = len(a.objects)
}

func (a *access) followOwners(s parse.Access) {
	switch {
	case s.CreateSchemaStmt != nil:
		a.ownSchema(s.CreateSchemaStmt.Authrole)
	case a.DropStmt != nil && kindOf(a.DropStmt.RemoveType) == "SCHEMA":
		for i := range a.DropStmt.Objects {
			delete(a.result.Schemas, text(&a.DropStmt.Objects[i]))
		}
	case a.RenameStmt != nil && kindOf(a.RenameStmt.RenameType) == "SCHEMA":
		a.renameSchemaRights(a.RenameStmt.Subname, a.RenameStmt.Newname)
	case s.AlterOwnerStmt != nil && kindOf(s.AlterOwnerStmt.ObjectType) == "DATABASE":
		// The input may have several databases, so an earlier owner stays one.
		a.join(a.nameOfRole(s.AlterOwnerStmt.Newowner), catalog.Membership{Role: catalog.DatabaseOwner, Set: true})
		a.result.OwnerKnown = true
	case s.AlterOwnerStmt != nil:
		setOwner(a.rightsOn(s.AlterOwnerStmt.ObjectType, &s.AlterOwnerStmt.Object),
			a.nameOfRole(s.AlterOwnerStmt.Newowner))
	case s.ReassignOwnedStmt != nil:
		from, to := a.namesOfRoles(s.ReassignOwnedStmt.Roles), a.nameOfRole(s.ReassignOwnedStmt.Newrole)
		reassign := func(rights *catalog.Rights) {
			a.meter.Charge(4)
			if slices.Contains(from, rights.Owner) {
				setOwner(rights, to)
			}
		}
		for _, rights := range a.rights {
			reassign(rights)
		}
		for _, rights := range a.result.Schemas {
			reassign(rights)
		}
	case s.ViewStmt != nil:
		if t := a.relations.get(a.relationHome(&a.ViewStmt.View)); t != nil && a.rights[&t.object] != nil {
			a.rights[&t.object].Invoker = isSet(option(s.ViewStmt.Options, "security_invoker"))
		}
	case s.AlterTableStmt != nil:
		a.alterRights(s.AlterTableStmt)
	}
}

func (a *access) ownSchema(authorization *parse.Role) {
	owner, name := a.current.role, a.CreateSchemaStmt.Schemaname
	if authorization != nil {
		owner = a.nameOfRole(*authorization)
	}
	if name == "" {
		name = string(owner)
	}
	if a.result.Schemas[name] == nil {
		a.result.Schemas[name] = a.firstRights("OBJECT_SCHEMA", owner, "")
	}
	if len(a.CreateSchemaStmt.SchemaElts) > 0 && owner != a.current.role {
		a.doubt("the CREATE SCHEMA that makes objects for another role")
	}
}

func (a *access) renameSchemaRights(old, name string) {
	if rights := a.result.Schemas[old]; rights != nil {
		a.result.Schemas[name] = rights
		delete(a.result.Schemas, old)
	}
	for key, rights := range a.defaults {
		if key.schema == old {
			delete(a.defaults, key)
			key.schema = name
			a.defaults[key] = rights
		}
	}
}

func (a *access) alterRights(s *parse.AlterTableAccess) {
	in := a.scope()
	if a.AlterTableStmt.MissingOK {
		in = a.exact()
	}
	t := in.relation(nameIn(&a.AlterTableStmt.Relation))
	if t == nil || a.rights[&t.object] == nil {
		return
	}
	rights := a.rights[&t.object]
	for _, c := range s.Cmds {
		switch c := c.AlterTableCmd; c.Subtype {
		case "AT_ChangeOwner":
			setOwner(rights, a.nameOfRole(c.Newowner))
		case "AT_EnableRowSecurity", "AT_DisableRowSecurity":
			rights.RowSecurity = c.Subtype == "AT_EnableRowSecurity"
		case "AT_ForceRowSecurity", "AT_NoForceRowSecurity":
			rights.Forced = c.Subtype == "AT_ForceRowSecurity"
		case "AT_SetRelOptions", "AT_ResetRelOptions":
			if value := option(c.Def.List.Items, "security_invoker"); value != nil {
				rights.Invoker = c.Subtype == "AT_SetRelOptions" && isSet(value)
			}
		}
	}
}

// isSet reports whether a Boolean option is there, and on. With no value, it is.
func isSet(value *parse.Node) bool {
	switch {
	case value == nil:
		return false
	case value.Integer != nil:
		return value.Integer.Ival != 0
	case value.Boolean != nil:
		return value.Boolean.Boolval
	}
	word := lastName(words(value)).Name
	return word == "" || isOn(word)
}

// setOwner passes the old owner's privileges to the new one. Rights may be nil.
func setOwner(rights *catalog.Rights, owner catalog.RoleName) {
	if rights == nil {
		return
	}
	for i := range rights.Grants {
		g := &rights.Grants[i]
		if g.Grantee == rights.Owner {
			g.Grantee = owner
		}
		if g.Grantor == owner {
			g.Grantor = catalog.Runner
		}
	}
	rights.Owner = owner
}

// finish returns the result, once the reader has finished. It is nil if a is.
func (a *access) finish() *catalog.Access {
	if a == nil {
		return nil
	}
	a.adopt()
	if a.blind && a.result.Doubt == nil {
		a.result.Doubt = &plan.Doubt{What: "code that cannot be read"}
	}
	a.result.Relations, a.result.Routines = map[*plan.Relation]*catalog.Rights{}, map[*plan.Function]*catalog.Rights{}
	for _, t := range a.tables {
		if rights := a.rights[&t.object]; rights != nil {
			rights.Referenced = slices.ContainsFunc(t.liveUsers(), func(o *object) bool { return o.what == "function" })
			a.result.Relations[t.Relation] = rights
		}
	}
	for _, f := range a.functions {
		a.rights[&f.object].Referenced = len(f.liveUsers()) > 0
		a.result.Routines[f.Function] = a.rights[&f.object]
		// Whoever may run an aggregate needs no privilege on its parts.
		lends := f.Kind == plan.Aggregating &&
			slices.ContainsFunc(f.callees, func(part *routine) bool { return part.Definer || part.doubted })
		if !f.gone && (f.Definer || f.doubted || lends) {
			a.result.Definers = append(a.result.Definers, f.Function)
		}
	}
	a.listPolicies()
	a.doubtDatabaseOwner()
	return &a.result
}
