package catalog

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// RoleName is the name of a role.
type RoleName string

// The names that no CREATE ROLE can give.
const (
	Runner   RoleName = ""       // whoever runs the script
	Everyone RoleName = "public" // PUBLIC
	// DatabaseOwner is the predefined role whose one member owns the database.
	DatabaseOwner RoleName = "pg_database_owner"
)

// Access says who may read what.
type Access struct {
	Roles     map[RoleName]*Role // all that the input mentions
	Schemas   map[string]*Rights // a schema that is not here is not the input's own
	Relations map[*plan.Relation]*Rights
	Routines  map[*plan.Function]*Rights
	// the SECURITY DEFINER functions and procedures, and aggregates of them, in order of creation
	Definers []*plan.Function
	// OwnerKnown says that the input names the owner of the database. A dump does not.
	OwnerKnown bool
	// Outside has the grants on what the input does not define, and which may show any table.
	Outside []OutsideGrant
	// Doubt, if not nil, is code that may have changed any of this. The rest is then incomplete.
	Doubt *plan.Doubt
}

// Role is a user or a group.
type Role struct {
	// Declared says that the input creates it. Otherwise it may have other attributes and memberships too.
	Declared                                                 bool
	Superuser, NoInherit, BypassRLS, CreateRole, Replication bool
	MemberOf                                                 []Membership
}

// Membership is a grant of one role to another.
type Membership struct {
	Role, Grantor RoleName
	Inherit       *bool // nil if the member's own attribute decides
	Set, Admin    bool
}

// Inherits reports whether the role has, with no SET ROLE, the rights that one of its memberships gives.
func (r *Role) Inherits(m Membership) bool {
	return m.Inherit == nil && !r.NoInherit || m.Inherit != nil && *m.Inherit
}

// Rights says who may use an object. Each kind has one privilege that lets data be read:
// SELECT on a relation, USAGE on a schema, and EXECUTE on a routine.
type Rights struct {
	Owner  RoleName
	Grants []Grant // the owner's own too, which it may revoke
	// Referenced says that a definition refers to the object by address, and so without USAGE on its schema.
	// For a relation, only that of a function counts.
	Referenced bool

	Invoker             bool // it is a view with security_invoker
	RowSecurity, Forced bool
	Policies            []*Policy // those that filter a SELECT
}

// Grant is a privilege that a role has.
type Grant struct {
	Grantee RoleName
	Grantor RoleName     // Runner stands for the owner
	Column  *plan.Column // nil for all
}

// OutsideGrant is a privilege on a relation or a function that the input does not define.
type OutsideGrant struct {
	Grantee RoleName
	Object  plan.Name
}

// Policy is a policy of row security.
type Policy struct {
	Roles       []RoleName
	Restrictive bool
	// Rows is SELECT FROM the table WHERE the policy's condition. It is nil if that could not be resolved.
	Rows *plan.Query
}

// Trigger is a trigger or a rule, which may copy values when a relation is written.
// Where Access is not followed, each policy is listed as one too, since it also ties together all that it touches.
type Trigger struct {
	Label   string     // how a message names it
	Touches plan.Reads // all that its code may read or write
	// On is its own table, if it is known to use only some Columns of its row. Otherwise that is among Touches.
	On      *plan.Relation
	Columns []int
}

// Observed returns all that the two databases of a counterexample must agree on.
func (q *Question) Observed() []*plan.Relation { return slices.Concat(q.Visible, q.Catalog.Indirect) }

// AsRead is Catalog.AsRead, for any question.
func (q *Question) AsRead(query *plan.Query) (meant *plan.Query, refused string) {
	if q.Catalog.AsRead == nil {
		return query, ""
	}
	return q.Catalog.AsRead(query, q.Visible)
}

// OpenAll makes the question one of equivalence: all that is stored may be read, by no role in particular,
// and duplicates count.
func (q *Question) OpenAll() {
	q.Catalog = new(*q.Catalog)
	q.Catalog.AsRead, q.Visible, q.Exact = nil, q.Catalog.Relations, true
}
