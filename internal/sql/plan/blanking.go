package plan

import "slices"

// UnsureBlank is how a message names what BlanksUnsurely looks for.
const UnsureBlank = "a key of grouping sets that PostgreSQL may take for a constant, or for another key"

// BlanksUnsurely reports whether PostgreSQL may go wrong on a key that some grouping set lacks. Before version 18, its
// planner forgets that such a key becomes NULL. So if the key simplifies to a constant, some plans return that in place
// of NULL. And if a condition equates it with a constant or another key, sorting and DISTINCT pass over it.
func (q *Query) BlanksUnsurely() bool {
	if q.Grouping == nil || q.Grouping.Sets == nil {
		return false
	}
	g, known := q.Grouping, equalities{ranges: map[*Range]bool{}}
	if q.Distinct || q.DistinctOn != nil || q.Order != nil || q.Windows != nil {
		known.addQuery(q)
	}
	for i, key := range g.Keys {
		isKept := !slices.ContainsFunc(g.Sets, func(set []int) bool { return !slices.Contains(set, i) })
		if isKept {
			continue
		}
		isRedundant := slices.ContainsFunc(known.equalTo(key), func(e Expr) bool {
			return known.isFixed(e) || slices.ContainsFunc(g.Keys, func(other Expr) bool { return Equal(e, other) })
		})
		if isRedundant || mayFold(key) {
			return true
		}
	}
	return false
}

// equalities is what the planner may know to be equal in the rows of a FROM list.
type equalities struct {
	pairs  [][2]Expr
	ranges map[*Range]bool // of the list, and of the queries that may be merged into it
}

func (e *equalities) addQuery(q *Query) {
	e.addCondition(q.Where)
	for _, item := range q.From {
		e.addItem(item)
	}
}

func (e *equalities) addCondition(condition Expr) {
	switch c := condition.(type) {
	case *Logic: // an OR may have the same equality in each arm, and a NOT another NOT inside
		for _, part := range c.Args {
			e.addCondition(part)
		}
	case *Call:
		if c.Func.Name == "=" && len(c.Args) == 2 {
			e.pairs = append(e.pairs, [2]Expr{uncast(c.Args[0]), uncast(c.Args[1])})
		}
	}
}

func (e *equalities) addItem(item From) {
	if j, ok := item.(*Join); ok {
		e.addCondition(j.On)
		e.addItem(j.Left)
		e.addItem(j.Right)
		return
	}
	r := item.(*Range)
	if e.ranges[r] {
		return
	}
	e.ranges[r] = true
	inner, _ := r.Source.(*Query)
	if with, ok := r.Source.(*With); ok {
		inner = with.Query
	} else if view, ok := r.Source.(*Relation); ok && view.Kind != Materialized {
		inner = view.Query
	}
	if inner == nil || inner.Grouping != nil || inner.Distinct {
		return
	}
	e.addQuery(inner)
	for i, o := range inner.Outputs {
		if column, ok := uncast(o.Value).(*ColumnRef); ok {
			e.pairs = append(e.pairs, [2]Expr{&ColumnRef{Range: r, Index: i}, column})
		}
	}
}

// equalTo returns the other expressions that a chain of equalities leads to from one.
func (e *equalities) equalTo(start Expr) []Expr {
	found := []Expr{uncast(start)}
	for i := 0; i < len(found); i++ {
		for _, pair := range e.pairs {
			for side, other := range []Expr{pair[1], pair[0]} {
				if Equal(pair[side], found[i]) && !slices.ContainsFunc(found, func(x Expr) bool { return Equal(x, other) }) {
					found = append(found, other)
				}
			}
		}
		if i > 0 && e.isFixed(found[i]) {
			break
		}
	}
	return found[1:]
}

// isFixed reports whether an expression is the same for all the rows.
func (e *equalities) isFixed(x Expr) bool {
	fixed := true
	Inspect(x, func(n Node) bool {
		column, ok := n.(*ColumnRef)
		fixed = fixed && !(ok && e.ranges[column.Range])
		return fixed
	})
	return fixed
}

func uncast(e Expr) Expr {
	for cast, ok := e.(*Cast); ok; cast, ok = e.(*Cast) {
		e = cast.Arg
	}
	return e
}

// mayFold reports whether an expression reads no column, or has a constant part that may decide its value.
func mayFold(e Expr) bool {
	folds := readsNoColumn(e)
	mayBeNull := func(arg Expr) bool {
		literal, ok := uncast(arg).(*Const)
		return readsNoColumn(arg) && (!ok || literal.Null)
	}
	Inspect(e, func(n Node) bool {
		switch n := n.(type) {
		case *Call:
			folds = folds || slices.ContainsFunc(n.Args, mayBeNull)
		case *Logic:
			folds = folds || slices.ContainsFunc(n.Args, readsNoColumn)
		case *Case:
			folds = folds || slices.ContainsFunc(n.Arms, func(arm Arm) bool { return readsNoColumn(arm.When) })
		case *Coalesce:
			folds = folds || readsNoColumn(n.Args[0])
		}
		return !folds
	})
	return folds
}

func readsNoColumn(e Expr) bool {
	none := true
	Inspect(e, func(n Node) bool {
		_, isColumn := n.(*ColumnRef)
		none = none && !isColumn
		return none
	})
	return none
}
