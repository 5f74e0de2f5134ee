package parse

// Definitions is the part of a Node that is a statement other than a query, or a piece of one.
type Definitions struct {
	TypeName          *TypeName
	ColumnDef         *ColumnDef
	Constraint        *Constraint
	IndexElem         *IndexElement
	TableLikeClause   *TableLike
	PartitionCmd      *PartitionCommand
	DefElem           *Setting
	FunctionParameter *Parameter
	Integer           *struct{ Ival int }
	ReturnStmt        *struct{ Returnval Node }
	ObjectWithArgs    *Routine

	CreateStmt                  *CreateTable
	CreateForeignTableStmt      *struct{ Base CreateTable }
	AlterTableStmt              *AlterTable
	IndexStmt                   *Index
	ViewStmt                    *View
	CreateTableAsStmt           *CreateTableAs
	CompositeTypeStmt           *CompositeType
	CreateEnumStmt              *CreateEnum
	CreateRangeStmt             *CreateRange
	CreateCastStmt              *CreateCast
	DiscardStmt                 *struct{ Target string }
	AlterEnumStmt               *AlterEnum
	CreateDomainStmt            *CreateDomain
	AlterDomainStmt             *AlterDomain
	CreateTrigStmt              *Trigger
	RuleStmt                    *Rule
	DropStmt                    *Drop
	RenameStmt                  *Rename
	AlterObjectSchemaStmt       *Move
	VariableSetStmt             *VariableSet
	CreateSchemaStmt            *CreateSchema
	CreateFunctionStmt          *CreateFunction
	AlterFunctionStmt           *AlterFunction
	DefineStmt                  *Define
	TransactionStmt             *Transaction
	CreateExtensionStmt         *CreateExtension
	CreateSeqStmt, AlterSeqStmt *Sequence
	CreateOpClassStmt           *OperatorClass
	CreateEventTrigStmt         *struct{ Funcname Name }
	AlterDatabaseSetStmt        *struct{ Setstmt VariableSet }
	DoStmt                      *struct{ Args []Option }
	CallStmt                    *struct{ Funccall FuncCall }
	ExplainStmt, PrepareStmt    *struct{ Query Node }
	ImportForeignSchemaStmt     *struct {
		Schema string `json:"local_schema"`
	}

	DropOwnedStmt *struct{}
}

// The nodes of statements that define a schema.
type (
	CreateTable struct {
		Relation                RangeVar
		TableElts, InhRelations []Node
		Partbound               *PartitionBound
		Partspec                *PartitionKey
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
		Keys, Including             Name
		NoInherit                   bool `json:"is_no_inherit"`
		Deferrable                  bool
		Newer                       Newer  `json:"-"`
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
		Subtype, Name, Behavior string
		Def                     Node
		MissingOK               bool `json:"missing_ok"`
	}
	Index struct {
		Idxname                           string
		Relation                          RangeVar
		IndexParams, IndexIncludingParams []struct{ IndexElem IndexElement }
		WhereClause                       *Node
		Unique                            bool
		IfNotExists                       bool `json:"if_not_exists"`
		NullsNotDistinct                  bool `json:"nulls_not_distinct"`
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
		Query       Node
		Into        Destination
		Objtype     string
		IfNotExists bool `json:"if_not_exists"`
	}
	CompositeType struct {
		Typevar    RangeVar
		Coldeflist []Node
	}
	CreateEnum struct{ TypeName, Vals Name }
	AlterEnum  struct {
		TypeName                          Name
		OldVal, NewVal, NewValNeighbor    string
		NewValIsAfter, SkipIfNewValExists bool
	}
	CreateDomain struct {
		Domainname  Name
		TypeName    TypeName
		CollClause  *Collate
		Constraints []Node
	}
	AlterDomain struct {
		Subtype, Name string
		TypeName      Name
		MissingOK     bool `json:"missing_ok"`
		Def           Node
	}
	Trigger struct {
		Trigname string
		Relation RangeVar
		Events   int
		Funcname Name
	}
	Rule struct {
		Rulename, Event string
		Relation        RangeVar
		Actions         []Node
	}
	Drop struct {
		Objects    []Node
		RemoveType string
		Behavior   string
		MissingOK  bool `json:"missing_ok"`
	}
	VariableSet struct {
		Kind, Name string
		Args       []Node
		Local      bool `json:"is_local"`
	}
	CreateSchema struct {
		Schemaname string
		SchemaElts []Node
		Authrole   struct{ Rolename string }
	}
	CreateFunction struct {
		Funcname   Name
		Options    []Option
		Parameters []Node
		ReturnType *TypeName
		Body       *Node `json:"sql_body"`
		Procedure  bool  `json:"is_procedure"`
	}
	// Routine names a function or an operator.
	Routine struct {
		Objname     Name
		Objargs     []Node
		Unspecified bool `json:"args_unspecified"`
	}
	AlterFunction struct {
		Func    Routine
		Actions []Option
	}
	CreateCast struct {
		Sourcetype, Targettype TypeName
		Func                   *Routine
		Context                string
	}
	Define struct {
		Kind       string
		Defnames   Name
		Definition []Option
		Args       []Node
	}
	Option  struct{ DefElem Setting }
	Setting struct {
		Defname string
		Arg     Node
	}
	Destination struct {
		Rel      RangeVar
		ColNames Name
		OnCommit string
	}
	Parameter struct {
		Name, Mode string
		ArgType    TypeName
		Defexpr    *Node
	}
	PartitionKey struct {
		Strategy   string
		PartParams []struct{ PartitionElem IndexElement }
	}
	PartitionBound struct {
		Place
		Default                              bool `json:"is_default"`
		Listdatums, Lowerdatums, Upperdatums []Node
	}
	PartitionCommand struct {
		Name  RangeVar
		Bound *PartitionBound
	}
	Rename struct {
		RenameType, Subname, Newname string
		Relation                     *RangeVar
		Object                       Node
		MissingOK                    bool `json:"missing_ok"`
	}
	Move struct {
		ObjectType, Newschema string
		Relation              *RangeVar
		Object                Node
		MissingOK             bool `json:"missing_ok"`
	}
	CreateRange struct {
		TypeName Name
		Params   []Option
	}
	Transaction struct {
		Kind      string
		Savepoint string `json:"savepoint_name"`
		Chain     bool
	}
	CreateExtension struct {
		Extname string
		Options []Option
	}
	Sequence struct {
		Sequence RangeVar
		Options  []Option
	}
	OperatorClass struct {
		Datatype  TypeName
		IsDefault bool
	}
)

// OnInsert reports whether an INSERT fires the trigger.
func (t *Trigger) OnInsert() bool { return t.Events&(1<<2) != 0 }
