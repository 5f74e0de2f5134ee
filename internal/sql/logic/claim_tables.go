package logic

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// table is a relation, or the graph of a function: a set of tuples that start with a key.
type table struct {
	set     *nrc.Expr
	columns []*Symbol // the fields after the key
}

// function returns a term that is no If and no Column as a function and its arguments.
func (e *encoder) function(t *Term) (*Symbol, []*Term) {
	switch t.kind {
	case Apply:
		return t.symbol, t.args
	case Fold:
		function, args := e.lift(t)
		return e.Symbol(Symbol{Name: "fold " + strconv.Itoa(function.id), NotNull: t.symbol.NotNull}), args
	}
	commutes := len(t.args) == 2 && (t.kind == Product || t.numbers[0].Cmp(t.numbers[1]) == 0)
	f := Symbol{Name: "arithmetic " + string(t.label()), Strict: len(t.args), NotNull: true, Commutes: commutes}
	if t.isShifted() {
		f.shift = t.numbers[1]
	}
	return e.Symbol(f), t.args
}

// table returns the set for a relation whose keys have a width.
func (e *encoder) table(relation *Symbol, width int) *table {
	return e.keyed(relation, "rows", width, e.columns[relation], func(key, values []*Term) *Term {
		var laws []*Term
		for _, part := range key[:relation.strictKeys(key)] {
			laws = append(laws, e.NotNull(part))
		}
		for i, column := range e.columns[relation] {
			laws = append(laws, e.inDomain(column, values[i]), e.Or(e.truth(!column.NotNull), e.NotNull(values[i])))
		}
		return e.And(laws...)
	})
}

// graph returns the set for a function with a number of arguments.
func (e *encoder) graph(f *Symbol, arity int) *table {
	return e.keyed(f, "function", arity, []*Symbol{f}, func(args, values []*Term) *Term {
		result, someNull := values[0], e.Or(lists.Map(args[:f.Strict], e.IsNull)...)
		laws := []*Term{e.inDomain(f, result), e.Implies(someNull, e.IsNull(result))}
		if f.NotNull || f.Constructs {
			laws = append(laws, e.Or(someNull, e.NotNull(result)))
		}
		if f.bucket != 0 {
			moments := slices.DeleteFunc(slices.Clone(e.constants), func(c *Term) bool { return c.family != Moments })
			laws = append(laws, e.bucketLaws(f.bucket, args[0], result, e.units, moments),
				e.edgeLaws(f.bucket, args[0], result, e.terms))
		}
		if f.shift != nil {
			laws = append(laws, e.shiftLaws(f.shift, args[0], result, e.terms))
		}
		if f.Years != nil {
			laws = append(laws, e.yearLaws(f.Years, args[0], result, e.constants))
		}
		return e.And(laws...)
	})
}

func (e *encoder) inDomain(symbol *Symbol, value *Term) *Term {
	if symbol.Domain == nil {
		return e.True
	}
	return e.Or(append(lists.Map(symbol.Domain, func(c *Term) *Term { return e.Equal(value, c) }), e.IsNull(value))...)
}

// keyed declares a table on its first use, with its key and with the laws that hold of each row.
func (e *encoder) keyed(
	symbol *Symbol, name string, width int, columns []*Symbol, laws func(key, values []*Term) *Term,
) *table {
	if known := e.tables[symbol]; known != nil {
		return known
	}
	count := width + len(columns)
	t := &table{
		e.declare(name, nrc.SetType(nrc.TupleType(slices.Repeat([]*nrc.Type{nrc.AtomType}, count)...))), columns,
	}
	e.tables[symbol] = t
	e.later(func() {
		binders, row := element(t.set)
		fields := make([]*Term, count)
		for i := range fields {
			fields[i] = e.standIn(nrc.Project(row, i))
		}
		if law := laws(fields[:width], fields[width:]); law != e.True {
			e.assume(nrc.Forall(binders, e.spelled(law, true)))
		}
		if len(columns) > 0 {
			e.determines(t.set, width, count, func(i int) int { return i })
		}
		if symbol.Commutes {
			e.determines(t.set, width, count, func(i int) int { return i ^ 1 })
		}
		if symbol.Constructs || symbol.shift != nil {
			e.injective(t.set, width)
		}
	})
	return t
}

// determines says that two rows agree after their keys, if field i of one key is always field partner(i) of the other.
func (e *encoder) determines(set *nrc.Expr, width, count int, partner func(int) int) {
	first, a := element(set)
	second, b := element(set)
	var keys, values []*nrc.Expr
	for i := range width {
		keys = append(keys, nrc.Equal(nrc.Project(a, i), nrc.Project(b, partner(i))))
	}
	for i := width; i < count; i++ {
		values = append(values, nrc.Equal(nrc.Project(a, i), nrc.Project(b, i)))
	}
	e.assume(nrc.Forall(append(first, second...), nrc.Implies(nrc.And(keys...), nrc.And(values...))))
}

func (e *encoder) injective(graph *nrc.Expr, arity int) {
	first, a := element(graph)
	second, b := element(graph)
	e.assume(nrc.Forall(append(first, second...),
		nrc.Implies(nrc.Equal(nrc.Project(a, arity), nrc.Project(b, arity)), nrc.Equal(a, b))))
}
