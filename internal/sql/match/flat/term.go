package flat

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// Term names an expression. Two have the same term if they differ only in spelling: in the order of the operands
// of a commutative operator, in casts that keep the value, in writing out a function, and so on.
type Term int32

// label is the operator of a term. Things that only their address tells apart have it here.
type label struct {
	text      string
	node      plan.Node
	function  *plan.Function
	unordered bool
}

type termNode struct {
	label    label
	operands []Term
}

type termKey struct {
	label    label
	operands string
}

// terms is the table of terms.
type terms struct {
	nodes    []termNode
	byKey    map[termKey]Term
	byExpr   map[plan.Expr]Term
	byColumn map[plan.ColumnRef]Term
	binders  map[*plan.Range]binder
	shapes   map[plan.Source]shape
	folded   map[plan.Expr]*plan.Const
	negation label
}

func newTerms() terms {
	return terms{
		nodes: []termNode{{}}, byKey: map[termKey]Term{},
		byExpr: map[plan.Expr]Term{}, binders: map[*plan.Range]binder{},
		byColumn: map[plan.ColumnRef]Term{},
		shapes:   map[plan.Source]shape{}, folded: map[plan.Expr]*plan.Const{}, negation: label{text: "not"},
	}
}

func (s *Space) intern(l label, operands []Term) Term {
	s.Meter.Charge(stepsPerNode)
	if l.unordered {
		operands = slices.Sorted(slices.Values(operands))
	}
	packed := make([]byte, 0, 4*len(operands))
	for _, t := range operands {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(t))
	}
	key := termKey{l, string(packed)}
	t, ok := s.byKey[key]
	if !ok {
		t = Term(len(s.nodes))
		s.nodes, s.byKey[key] = append(s.nodes, termNode{l, operands}), t
	}
	return t
}

func (s *Space) tuple(text string, operands ...Term) Term {
	return s.intern(label{text: text}, operands)
}

func (s *Space) bag(text string, operands ...Term) Term {
	return s.intern(label{text: text, unordered: true}, operands)
}

// Negated returns the term of NOT t.
func (s *Space) Negated(t Term) Term {
	if n := s.nodes[t]; n.label == s.negation {
		return n.operands[0]
	}
	return s.intern(s.negation, []Term{t})
}

// Terms returns the term of each expression.
func (s *Space) Terms(list []plan.Expr) []Term { return Map(list, s.Term) }

// Term returns the term of an expression, which may be nil.
func (s *Space) Term(e plan.Expr) Term {
	if e == nil {
		return 0
	}
	t, ok := s.byExpr[e]
	if !ok {
		t = s.newTerm(e)
		s.byExpr[e] = t
	}
	return t
}

func (s *Space) newTerm(e plan.Expr) Term {
	if bare := Bare(e); bare != e {
		return s.Term(bare)
	}
	if c := s.Fold(e); c != nil {
		return s.tuple("constant " + constantName(c))
	}
	if unfolded := s.Unfold(e); unfolded != nil {
		return s.Term(unfolded)
	}
	operands := func() []Term { return s.Terms(Operands(e)) }
	switch e := e.(type) {
	case *plan.ColumnRef:
		return s.columnTerm(e)
	case *plan.Param:
		return s.tuple("$" + strconv.Itoa(e.Number))
	case *plan.Call:
		return s.callTerm(e)
	case *plan.Cast:
		collation := ""
		if c := e.Result.Collation; c != nil {
			collation = c.Name
		}
		return s.tuple("cast "+e.Result.String()+" "+collation, s.Term(e.Arg))
	case *plan.Logic:
		return s.logicTerm(e)
	case *plan.Is:
		t := s.tuple("is "+strconv.Itoa(int(e.Test/2)), s.Term(e.Arg)) // each predicate is listed beside its opposite
		if e.Test%2 == 1 {
			return s.Negated(t)
		}
		return t
	case *plan.Differs:
		return s.bag("differs", operands()...)
	case *plan.NullIf:
		return s.tuple("nullif", operands()...)
	case *plan.Case:
		return s.tuple("case", operands()...)
	case *plan.Coalesce:
		return s.tuple("coalesce", operands()...)
	case *plan.Extreme:
		return s.bag("greatest "+strconv.FormatBool(e.Greatest), operands()...)
	case *plan.Row:
		return s.tuple("row "+e.Result.String(), operands()...)
	case *plan.Field:
		if row, ok := e.Arg.(*plan.Row); ok {
			return s.Term(row.Fields[e.Index])
		}
		return s.tuple("field "+strconv.Itoa(e.Index), s.Term(e.Arg))
	case *plan.Array:
		return s.tuple("array", operands()...)
	case *plan.Quantified:
		return s.quantifiedTerm(e)
	case *plan.Subquery:
		return s.subqueryTerm(e)
	}
	return s.intern(label{node: e}, nil)
}

func functionLabel(f *plan.Function, result string) label {
	if f.Origin == plan.Defined {
		return label{function: f}
	}
	return label{text: f.Schema + "." + f.Name + " " + result}
}

func (s *Space) callTerm(e *plan.Call) Term {
	args := s.Terms(e.Args)
	switch symbol, _, _, _ := Comparison(e); symbol {
	case "=":
		return s.bag("=", args...)
	case "<>":
		return s.Negated(s.bag("=", args...))
	case "<":
		return s.tuple("<", args[0], args[1])
	case ">":
		return s.tuple("<", args[1], args[0])
	case ">=":
		return s.Negated(s.tuple("<", args[0], args[1]))
	case "<=":
		return s.Negated(s.tuple("<", args[1], args[0]))
	}
	f := e.Func
	if f.Negator != "" && f.Negator < f.Name {
		opposite := plan.Function{Schema: f.Schema, Name: f.Negator}
		return s.Negated(s.intern(functionLabel(&opposite, e.Result.Unmodified().String()), args))
	}
	l := functionLabel(f, e.Result.Unmodified().String())
	l.unordered = f.Commutator == f.Name
	return s.intern(l, args)
}

// logicTerm writes OR with AND and NOT, and merges nested connectives.
func (s *Space) logicTerm(e *plan.Logic) Term {
	if e.Op == plan.Not {
		return s.Negated(s.Term(e.Args[0]))
	}
	and := label{text: "and", unordered: true}
	var parts []Term
	for _, t := range s.Terms(e.Args) {
		if e.Op == plan.Or {
			t = s.Negated(t)
		}
		if s.nodes[t].label == and {
			parts = append(parts, s.nodes[t].operands...)
		} else {
			parts = append(parts, t)
		}
	}
	slices.Sort(parts)
	parts = slices.Compact(parts)
	t := s.intern(and, parts)
	if len(parts) == 1 {
		t = parts[0]
	}
	if e.Op == plan.Or {
		return s.Negated(t)
	}
	return t
}

func (s *Space) orderTerm(keys []plan.SortKey) Term {
	return s.tuple("order", Map(keys, func(k plan.SortKey) Term {
		return s.tuple(strconv.FormatBool(k.Descending)+strconv.FormatBool(k.NullsFirst), s.Term(k.Value))
	})...)
}

func (s *Space) aggregateTerm(a *plan.Aggregate) Term {
	args := s.Terms(a.Args)
	if a.Func.Is("count") && !a.Distinct && len(args) == 1 && s.Fold(a.Args[0]) != nil && !IsNullConst(a.Args[0]) {
		args = nil
	}
	call := s.intern(functionLabel(a.Func, a.Result.Unmodified().String()), args)
	return s.tuple("total "+strconv.FormatBool(a.Distinct), call, s.orderTerm(a.Order), s.Term(a.Filter))
}

func (s *Space) computedTerm(c *Computed) Term {
	if c.Total != nil {
		return s.aggregateTerm(c.Total)
	} else if c.Window == nil {
		return s.tuple("grouping", s.Terms(c.Mask)...)
	}
	w, f := c.Window, c.Window.Frame
	frame := string([]byte{byte(f.Unit), byte(f.Start.Kind), byte(f.End.Kind), byte(f.Exclude)})
	return s.tuple("window "+frame, s.aggregateTerm(&w.Aggregate), s.bag("by", s.Terms(w.Partition)...),
		s.orderTerm(w.Sort), s.Term(f.Start.Offset), s.Term(f.End.Offset))
}
