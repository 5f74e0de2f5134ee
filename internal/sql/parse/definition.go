package parse

// Definitions is the part of a Node that is a statement other than a query, or a piece of one.
type Definitions struct {
	TypeName        *TypeName
	ColumnDef       *ColumnDef
	Constraint      *Constraint
	IndexElem       *IndexElement
	TableLikeClause *TableLike
	PartitionCmd    *struct{ Name RangeVar }
	ObjectWithArgs  *Routine

	CreateStmt             *CreateTable
	CreateForeignTableStmt *struct{ Base CreateTable }
	AlterTableStmt         *AlterTable
	IndexStmt              *Index
	ViewStmt               *View
	CreateTableAsStmt      *CreateTableAs
	CompositeTypeStmt      *CompositeType
	CreateEnumStmt         *CreateEnum
	CreateRangeStmt        *struct{ TypeName Name }
	CreateCastStmt         *CreateCast
	DiscardStmt            *struct{ Target string }
	AlterEnumStmt          *AlterEnum
	CreateDomainStmt       *CreateDomain
	AlterDomainStmt        *AlterDomain
	CreateTrigStmt         *Trigger
	RuleStmt               *Rule
	DropStmt               *Drop
	RenameStmt             *struct{ RenameType string }
	AlterObjectSchemaStmt  *struct{ ObjectType string }
	VariableSetStmt        *VariableSet
	CreateSchemaStmt       *CreateSchema
	CreateFunctionStmt     *CreateFunction
	AlterFunctionStmt      *AlterFunction
	DefineStmt             *Define
	TransactionStmt        *struct{ Kind string }

	CreateExtensionStmt, DropOwnedStmt, DoStmt, CallStmt *struct{}
}

// The nodes of statements that define a schema.
type (
	CreateTable struct {
		Relation                RangeVar
		TableElts, InhRelations []Node
		Partbound, Partspec     *struct{}
		Oncommit                string
		OfTypename              *TypeName
		IfNotExists             bool `json:"if_not_exists"`
	}
	TableLike struct {
		Relation RangeVar
		Options  int
	}
	ColumnDef struct {
		Place
		Colname     string
		TypeName    *TypeName
		CollClause  *Collate
		Constraints []Node
	}
	Collate    struct{ Collname Name }
	Constraint struct {
		Place
		Contype, Conname, Indexname string
		NotValid                    bool   `json:"skip_validation"`
		Expr                        *Node  `json:"raw_expr"`
		GeneratedWhen               string `json:"generated_when"`
		NullsNotDistinct            bool   `json:"nulls_not_distinct"`
		Keys                        Name
		Exclusions                  []Node // each a list of an index element and its operator
		Where                       *Node  `json:"where_clause"`
		Pktable                     *RangeVar
		From                        Name   `json:"fk_attrs"`
		To                          Name   `json:"pk_attrs"`
		Match                       string `json:"fk_matchtype"`
	}
	AlterTable struct {
		Relation  RangeVar
		Objtype   string
		Cmds      []struct{ AlterTableCmd AlterCommand }
		MissingOK bool `json:"missing_ok"`
	}
	AlterCommand struct {
		Subtype, Name string
		Def           Node
		MissingOK     bool `json:"missing_ok"`
	}
	Index struct {
		Idxname          string
		Relation         RangeVar
		IndexParams      []struct{ IndexElem IndexElement }
		WhereClause      *Node
		Unique           bool
		IfNotExists      bool `json:"if_not_exists"`
		NullsNotDistinct bool `json:"nulls_not_distinct"`
	}
	IndexElement struct {
		Name               string
		Expr               *Node
		Collation, Opclass Name
	}
	View struct {
		View    RangeVar
		Aliases Name
		Query   Node
		Replace bool
	}
	CreateTableAs struct {
		Query Node
		Into  struct {
			Rel      RangeVar
			ColNames Name
		}
		Objtype     string
		IfNotExists bool `json:"if_not_exists"`
	}
	CompositeType struct {
		Typevar    RangeVar
		Coldeflist []Node
	}
	CreateEnum struct{ TypeName, Vals Name }
	AlterEnum  struct {
		TypeName       Name
		OldVal, NewVal string
	}
	CreateDomain struct {
		Domainname  Name
		TypeName    TypeName
		CollClause  *Collate
		Constraints []Node
	}
	AlterDomain struct {
		Subtype  string
		TypeName Name
		Def      Node
	}
	Trigger struct {
		Trigname string
		Relation RangeVar
		Events   int
	}
	Rule struct {
		Rulename, Event string
		Relation        RangeVar
	}
	Drop struct {
		Objects    []Node
		RemoveType string
		Behavior   string
	}
	VariableSet struct {
		Kind, Name string
		Args       []Node
		Local      bool `json:"is_local"`
	}
	CreateSchema struct {
		Schemaname string
		SchemaElts []Node
	}
	CreateFunction struct {
		Funcname Name
		Options  []Option
	}
	Routine       struct{ Objname Name } // a function or an operator
	AlterFunction struct {
		Func    Routine
		Actions []Option
	}
	CreateCast struct {
		Sourcetype, Targettype TypeName
		Func                   *struct{}
	}
	Define struct {
		Kind       string
		Defnames   Name
		Definition []Option
	}
	Option struct {
		DefElem struct {
			Defname string
			Arg     Node
		}
	}
)

// OnInsert reports whether an INSERT fires the trigger.
func (t *Trigger) OnInsert() bool { return t.Events&(1<<2) != 0 }
