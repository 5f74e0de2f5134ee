package nrc

// Role is the keyword that declared a name.
type Role uint8

// The roles of a declared name.
const (
	RoleTable Role = iota
	RoleInput
	RoleOutput
	RoleDefine
	RoleView
	RoleQuery
)

// Stored reports whether an instance gives the name's value, as opposed to a definition.
func (r Role) Stored() bool { return r <= RoleOutput }

// Visible reports whether a rewriting may read the name.
func (r Role) Visible() bool { return r == RoleInput || r == RoleView }

// Target reports whether the name gets an answer.
func (r Role) Target() bool { return r == RoleOutput || r == RoleQuery }

// Pos is a place in a file. Lines and columns count from 1, and columns count characters.
type Pos struct{ Line, Column int }

// Decl is a declared name.
type Decl struct {
	Var  *Var
	Role Role
	Body *Expr // nil if the role is stored; it mentions earlier declarations only
	Pos  Pos
}

// Constraint is a formula that holds in every legal instance. Keys and foreign
// keys are spelled out as formulas too, with forall at the root.
type Constraint struct {
	Formula *Expr
	Label   string // how a message names it, such as "key B(k)"
	Pos     Pos
}

// Problem is a typed problem. It is not changed once it is built.
type Problem struct {
	Decls       []*Decl
	Constraints []Constraint
}

// Targets returns the queries and outputs, in order of declaration.
func (p *Problem) Targets() []*Decl { return p.where(Role.Target) }

// Visible returns the views and inputs, in order of declaration.
func (p *Problem) Visible() []*Decl { return p.where(Role.Visible) }

// Stored returns the tables, inputs and outputs, in order of declaration.
func (p *Problem) Stored() []*Decl { return p.where(Role.Stored) }

func (p *Problem) where(has func(Role) bool) []*Decl {
	var found []*Decl
	for _, d := range p.Decls {
		if has(d.Role) {
			found = append(found, d)
		}
	}
	return found
}

// Terms returns the body of each definition, and then the formula of each constraint.
func (p *Problem) Terms() []*Expr {
	var terms []*Expr
	for _, d := range p.Decls {
		if d.Body != nil {
			terms = append(terms, d.Body)
		}
	}
	for _, c := range p.Constraints {
		terms = append(terms, c.Formula)
	}
	return terms
}
