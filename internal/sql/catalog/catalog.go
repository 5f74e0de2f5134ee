// Package catalog is a schema as PostgreSQL would hold it after running a script, with the queries that are asked
// of it. It is trusted.
package catalog

import (
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// Catalog is a schema that has been read. It does not change, and is safe for concurrent use.
type Catalog struct {
	// Relations has the tables in order of creation, and then the views, each after those that it reads.
	Relations []*plan.Relation
	// Scope resolves names as a query at the end of the input would.
	Scope   plan.Scope
	Targets []*Target
	Allowed []*plan.Relation // the tables that the options and the "-- allow:" lines name
	Exact   bool             // the input has the line "-- exact"
	// TimeZone, unless it is empty, is the setting under which every query runs and every
	// materialized view is refreshed.
	TimeZone string
	Warnings []Warning
	// Domains has the constraints of each domain, without those of the domain that it rests on.
	Domains map[*types.Def]*Domain
	// Triggers has all that the input makes, even those that it drops.
	Triggers       []Trigger
	HasRowSecurity bool    // the input enables it on some table
	Access         *Access // nil unless it was asked for

	// These are set by package sight, for a question about a role.
	// Indirect has views of all that the role may learn in ways that no rewriting can use.
	// They are not among Relations.
	Indirect []*plan.Relation
	// AsRead returns what a query means when the role runs it, or else names something in it that the role may not use.
	AsRead func(q *plan.Query, visible []*plan.Relation) (meant *plan.Query, refused string)
}

// Domain is what a domain demands of a value.
type Domain struct {
	Value       *plan.Range        // its one column is the value, in the domain's base type
	Constraints []*plan.Constraint // each is a NotNull, a Check or Unfollowed
}

// Target is a bare SELECT.
type Target struct {
	Name     string // query, or query1, query2 and so on
	Place    plan.Place
	Text     string
	Err      error // why PostgreSQL would reject it; Query is then nil
	Query    *plan.Query
	NotQuery bool         // it is another kind of statement
	Params   []types.Type // of $1, $2, …
}

// Warning is something in the input that was skipped or is not trusted.
type Warning struct {
	Place   plan.Place
	Message string
	About   []*plan.Relation // the relations on which it bears; none if it may bear on any
}

// Question asks whether some relations determine a query.
type Question struct {
	Catalog *Catalog
	Visible []*plan.Relation // views and tables, in the catalog's order
	Target  *Target
	Exact   bool // duplicates and order count
}
