package parse

import "github.com/nrcprove/nrcprove/internal/limit/work"

// Access is what a statement says of roles, privileges and row security. At most one field is set.
// Few questions need it, so it is not a part of Node.
type Access struct {
	GrantStmt                         *Grant
	GrantRoleStmt                     *GrantRole
	CreatePolicyStmt, AlterPolicyStmt *Policy
	AlterOwnerStmt                    *AlterOwner
	AlterTableStmt                    *AlterTableAccess
	AlterDefaultPrivilegesStmt        *DefaultPrivileges
	ViewStmt                          *struct{ Options []Option }
	CreateSchemaStmt                  *struct{ Authrole *Role }
	DropRoleStmt                      *struct{ Roles Roles }
	CreateRoleStmt                    *struct {
		Role    string
		Options []RoleOption
	}
	AlterRoleStmt *struct {
		Role    Role
		Options []RoleOption
		Action  int // negative for ALTER GROUP … DROP USER
	}
	ReassignOwnedStmt *struct {
		Roles   Roles
		Newrole Role
	}
}

// The nodes of statements about access.
type (
	Role  struct{ Roletype, Rolename string }
	Roles []struct{ RoleSpec Role }
	Grant struct {
		IsGrant                     bool `json:"is_grant"`
		GrantOption                 bool `json:"grant_option"`
		Targtype, Objtype, Behavior string
		Objects                     []Node
		Privileges                  Privileges // none for ALL
		Grantees                    Roles
	}
	Privileges []struct {
		AccessPriv struct {
			Name string `json:"priv_name"` // empty for ALL
			Cols Name
		}
	}
	GrantRole struct {
		IsGrant  bool       `json:"is_grant"`
		Granted  Privileges `json:"granted_roles"`
		Grantees Roles      `json:"grantee_roles"`
		Opt      []Option
		Grantor  *Role
		Behavior string
	}
	RoleOption struct {
		DefElem struct {
			Defname string
			Arg     struct {
				Boolean struct{ Boolval bool }
				List    struct{ Items Roles }
			}
		}
	}
	DefaultPrivileges struct {
		Options []struct {
			DefElem struct {
				Arg struct {
					List struct {
						Items []struct {
							RoleSpec *Role
							String   *struct{ Sval string } // a schema
						}
					}
				}
			}
		}
		Action Grant
	}
	Policy struct {
		Name       string `json:"policy_name"`
		Command    string `json:"cmd_name"`
		Table      RangeVar
		Permissive bool
		Roles      Roles
		Qual       *Node
	}
	AlterOwner struct {
		ObjectType string
		Object     Node
		Newowner   Role
	}
	AlterTableAccess struct {
		Cmds []struct {
			AlterTableCmd struct {
				Subtype  string
				Newowner Role
				Def      struct{ List struct{ Items []Option } }
			}
		}
	}
)

// Access reads the statement's tree again. It reports false if that has an unexpected shape.
// It must run under work.Run.
func (s *Statement) Access(meter *work.Meter) (Access, bool) {
	d := newDecoder(meter)
	found := fieldsNamed[Access](d, s.tree, `"stmt":`)
	if len(found) == 0 {
		return Access{}, true
	}
	return found[0], d.err == nil
}

// RowsOf returns the query SELECT FROM table WHERE condition.
func RowsOf(table RangeVar, condition *Node) *Select {
	table.Inh = true
	return &Select{Op: "SETOP_NONE", FromClause: []Node{{RangeVar: &table}}, WhereClause: condition}
}
