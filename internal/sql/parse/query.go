package parse

// The nodes of queries.
type (
	Select struct {
		DistinctClause          []Node // one empty node for plain DISTINCT
		IntoClause              *struct{ Rel RangeVar }
		TargetList              []struct{ ResTarget Target }
		FromClause, GroupClause []Node
		GroupDistinct           bool
		WhereClause             *Node
		HavingClause            *Node
		ValuesLists             []Node
		WindowClause            []struct{ WindowDef Window }
		SortClause              []Sort
		LimitOffset, LimitCount *Node
		LimitOption             string
		LockingClause           []struct{ LockingClause Locking }
		WithClause              *With
		Op                      string
		All                     bool
		Larg, Rarg              *Select
	}
	Target struct {
		Place
		Name string
		Val  Node
	}
	Sort   struct{ SortBy SortBy }
	SortBy struct {
		Node      Node
		Direction string `json:"sortby_dir"`
		Nulls     string `json:"sortby_nulls"`
		UseOp     Name
	}
	Window struct {
		Place
		Name, Refname          string // OVER w has the Name w, and OVER (w …) the Refname
		PartitionClause        []Node
		OrderClause            []Sort
		FrameOptions           FrameOptions
		StartOffset, EndOffset *Node
	}
	GroupingSet struct {
		Place
		Kind    string
		Content []Node
	}
	Locking struct {
		LockedRels           []Node
		Strength, WaitPolicy string
	}
	With struct {
		Place
		Recursive bool
		Ctes      []struct{ CommonTableExpr CommonTable }
	}
	CommonTable struct {
		Place
		Ctename         string
		Aliascolnames   Name
		Ctematerialized string
		Ctequery        Node
		Search          *Search `json:"search_clause"`
		Cycle           *Cycle  `json:"cycle_clause"`
	}
	Search struct {
		Place
		Columns      Name   `json:"search_col_list"`
		BreadthFirst bool   `json:"search_breadth_first"`
		Sequence     string `json:"search_seq_column"`
	}
	Cycle struct {
		Place
		Columns  Name   `json:"cycle_col_list"`
		Mark     string `json:"cycle_mark_column"`
		Marked   Node   `json:"cycle_mark_value"`
		Unmarked Node   `json:"cycle_mark_default"`
		Path     string `json:"cycle_path_column"`
	}
	Sample struct {
		Place
		Relation   Node
		Method     Name
		Args       []Node
		Repeatable *Node
	}
	RangeVar struct {
		Place
		Schemaname, Relname string
		Inh                 bool   // false after ONLY
		Relpersistence      string // "t" after TEMPORARY
		Alias               *Alias
	}
	Alias struct {
		Aliasname string
		Colnames  Name
	}
	Join struct {
		Jointype    string
		IsNatural   bool
		Larg, Rarg  Node
		UsingClause Name
		UsingAlias  *Alias `json:"join_using_alias"`
		Quals       *Node
		Alias       *Alias
	}
	RangeSubselect struct {
		Lateral  bool
		Subquery Node
		Alias    *Alias
	}
	RangeFunction struct {
		Ordinality bool
		RowsFrom   bool   `json:"is_rowsfrom"`
		Functions  []Node // each a list of a call and its column definitions
		Alias      *Alias
		Coldeflist []Node
	}
)

// FrameOptions is the frame of a window, as a set of the flags below.
type FrameOptions int

// The flags have the grammar's values.
const (
	FrameWritten FrameOptions = 1 << iota
	FrameRange
	FrameRows
	FrameGroups
	_
	StartUnboundedPreceding
	_
	_
	EndUnboundedFollowing
	StartCurrentRow
	EndCurrentRow
	StartPreceding
	EndPreceding
	StartFollowing
	EndFollowing
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// DistinctOn returns the expressions of DISTINCT ON.
func (s *Select) DistinctOn() []Node {
	if len(s.DistinctClause) == 1 && s.DistinctClause[0] == (Node{}) {
		return nil
	}
	return s.DistinctClause
}

// At returns a location near the start of the query.
func (s *Select) At() int {
	switch {
	case s.Larg != nil:
		return s.Larg.At()
	case len(s.TargetList) > 0:
		return s.TargetList[0].ResTarget.Location
	case len(s.ValuesLists) > 0:
		return s.ValuesLists[0].List.Items[0].At()
	}
	return 0
}
