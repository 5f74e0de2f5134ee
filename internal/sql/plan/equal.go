package plan

import (
	"reflect"
	"slices"
)

// Equal reports whether two nodes are the same, apart from aliases, the names of
// columns, and spellings. The ranges that they do not bind must be the very same.
func Equal(a, b Node) bool { return (&comparison{}).equal(a, b) }

// comparison pairs the ranges, and the queries of a WITH, of one node with those of the other.
type comparison struct {
	left, right map[Node]Node
	known       map[[2]Node]bool
}

func (c *comparison) equal(a, b Node) bool {
	if a == nil || b == nil || reflect.TypeOf(a) != reflect.TypeOf(b) {
		return a == b
	}
	if c.known[[2]Node{a, b}] {
		return true
	}
	if !c.sameNode(a, b) || !slices.EqualFunc(a.parts(), b.parts(), c.equal) {
		return false
	}
	if c.known == nil {
		c.known = map[[2]Node]bool{}
	}
	c.known[[2]Node{a, b}] = true
	return true
}

// pair makes two binders partners, unless either has another.
func (c *comparison) pair(a, b Node) bool {
	if c.left[a] != nil || c.right[b] != nil {
		return c.left[a] == b
	}
	if c.left == nil {
		c.left, c.right = map[Node]Node{}, map[Node]Node{}
	}
	c.left[a], c.right[b] = b, a
	return true
}

func (c *comparison) paired(a, b Node) bool {
	return c.left[a] == b || a == b && c.left[a] == nil && c.right[b] == nil
}

// sameNode compares two nodes of one kind, but not their parts.
func (c *comparison) sameNode(a, b Node) bool {
	if e, ok := a.(Expr); ok {
		return c.sameExpr(e, b.(Expr))
	}
	switch a := a.(type) {
	case *Query:
		b := b.(*Query)
		return len(a.From) == len(b.From) && len(a.Expansions) == len(b.Expansions) &&
			len(a.Outputs) == len(b.Outputs) &&
			a.Distinct == b.Distinct && sameOrder(a.Order, b.Order) && a.WithTies == b.WithTies
	case *Grouping:
		b := b.(*Grouping)
		return len(a.Keys) == len(b.Keys) &&
			sameLists(a.GroupingSets(), b.GroupingSets()) && sameLists(a.Masks, b.Masks)
	case *Aggregate:
		b := b.(*Aggregate)
		return a.Func.Same(b.Func) && a.Distinct == b.Distinct &&
			a.WithinGroup == b.WithinGroup && sameOrder(a.Order, b.Order)
	case *WindowCall:
		b := b.(*WindowCall)
		f, g := a.Frame, b.Frame
		return sameOrder(a.Sort, b.Sort) && f.Unit == g.Unit &&
			f.Start.Kind == g.Start.Kind && f.End.Kind == g.End.Kind && f.Exclude == g.Exclude
	case *Range:
		b := b.(*Range)
		if len(a.Columns) != len(b.Columns) {
			return false
		}
		for i := range a.Columns {
			if !a.Columns[i].Type.Identical(b.Columns[i].Type) {
				return false
			}
		}
		return c.pair(a, b)
	case *Join:
		return a.Kind == b.(*Join).Kind
	case *SetOp:
		return a.Kind == b.(*SetOp).Kind && a.All == b.(*SetOp).All
	case *Values:
		return len(a.Rows) == len(b.(*Values).Rows)
	case *Calls:
		b := b.(*Calls)
		return a.Ordinality == b.Ordinality &&
			slices.EqualFunc(a.Items, b.Items, func(x, y CallItem) bool { return x.Spread == y.Spread })
	case *With:
		return a.Inline == b.(*With).Inline && c.pair(a, b)
	case *Recursion:
		return a.All == b.(*Recursion).All && c.pair(a, b)
	case *Previous:
		return c.paired(a.Of, b.(*Previous).Of)
	case *Unread:
		return a == b || a.Template != "" && a.Template == b.(*Unread).Template
	case *Windows:
		return true
	}
	return a == b
}

func (c *comparison) sameExpr(a, b Expr) bool {
	switch a := a.(type) {
	case *ColumnRef:
		return a.Index == b.(*ColumnRef).Index && c.paired(a.Range, b.(*ColumnRef).Range)
	case *Const:
		return a.Null == b.(*Const).Null && a.Text == b.(*Const).Text && a.Result.Identical(b.Type())
	case *Frozen:
		return a == b
	case *Param:
		return a.Number == b.(*Param).Number
	case *Call:
		b := b.(*Call)
		return a.Func.Same(b.Func) && a.Variadic == b.Variadic && a.Collation == b.Collation && a.Result.Same(b.Result)
	case *Cast:
		return a.Result.Identical(b.Type()) && a.Assignment == b.(*Cast).Assignment
	case *Logic:
		return a.Op == b.(*Logic).Op
	case *Is:
		return a.Test == b.(*Is).Test
	case *Extreme:
		return a.Greatest == b.(*Extreme).Greatest && a.Result.Identical(b.Type())
	case *Row:
		b := b.(*Row)
		return a.Result.Same(b.Result) && (a.Whole == nil) == (b.Whole == nil) &&
			(a.Whole == nil || c.paired(a.Whole, b.Whole))
	case *Field:
		return a.Index == b.(*Field).Index
	case *Quantified:
		return a.All == b.(*Quantified).All
	case *Subquery:
		return a.Kind == b.(*Subquery).Kind
	}
	return a.Type().Same(b.Type())
}

func sameLists(a, b [][]int) bool { return slices.EqualFunc(a, b, slices.Equal) }

func sameOrder(a, b []SortKey) bool {
	return slices.EqualFunc(a, b, func(x, y SortKey) bool {
		return x.Descending == y.Descending && x.NullsFirst == y.NullsFirst &&
			(x.Using == y.Using || x.Using != nil && y.Using != nil && x.Using.Same(y.Using))
	})
}
