package logic

import (
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
)

// Symbol is a function, a relation, a column, an order or a fold, with what is known of it.
// Its Name identifies it in its store.
type Symbol struct {
	Name string

	// Of a function, a column or a fold:
	Extent  Extent
	NotNull bool    // it is NULL only where Strict says so, or where the relation lacks the key
	Domain  []*Term // if not nil, it is one of these or NULL

	// Of a function:
	Strict     int      // it is NULL if one of this many first arguments is
	Commutes   bool     // its arguments are pairs, and all the pairs may be swapped at once
	Constructs bool     // it is never NULL, and gives different values for different arguments
	bucket     Unit     // it truncates a moment
	Years      *Order   // if not nil, it gives the year of a moment, as a number in this order
	shift      *big.Rat // if not nil, it adds this whole number
	// Compute, if it is not nil, returns the constant that the function gives on some constants, or nil
	// if that is not known.
	Compute func(args []*Term) *Term

	// Of a relation:
	KeysNotNull bool
	Looping     bool // a recursion binds it, so it has no meaning outside that
	Uniques     []Unique

	// Of a column:
	Of *Symbol

	// Of an order; or of a fold, whose Law is Least or Greatest:
	Order *Order
	// if not nil, wherever the result matters, both operands lie on multiples of it, or beyond all constants
	Step *big.Rat

	Law Law // of a fold
}

// Order is a total order on the values of a family of types. Its store has one for each name.
type Order struct {
	Name string
	// Family, unless it is empty, names the constants whose order is known: that of their ranks, or
	// else of their texts.
	Family string
}

// Unique says that no two keys of a relation meet Cond and agree on Values. Both are terms over Key.
type Unique struct {
	Key, Values []*Term
	Cond        *Term
	// Inverses has a function for each part of the key, which gives that part from the Values of a row that meets Cond.
	Inverses []*Symbol
}

// Symbol returns the store's symbol of that name, which is this one if it is new.
func (s *Store) Symbol(symbol Symbol) *Symbol {
	if s.symbols[symbol.Name] == nil {
		s.symbols[symbol.Name] = &symbol
	}
	return s.symbols[symbol.Name]
}

// Apply applies a function.
func (s *Store) Apply(f *Symbol, args ...*Term) *Term {
	return s.strictly(args, f.Strict, s.Null, func(args []*Term) *Term {
		if f.bucket != 0 {
			return s.truncate(f.bucket, args[0])
		}
		return s.intern(Term{kind: Apply, symbol: f, args: args, extent: f.Extent})
	})
}

// Column returns a column of the row that has a key.
func (s *Store) Column(column *Symbol, key ...*Term) *Term {
	return s.strictly(key, column.Of.strictKeys(key), s.Null, func(key []*Term) *Term {
		return s.intern(Term{kind: Column, symbol: column, args: key, extent: column.Extent})
	})
}

// Has says that a relation has a row with a key.
func (s *Store) Has(relation *Symbol, key ...*Term) *Term {
	return s.strictly(key, relation.strictKeys(key), s.False, func(key []*Term) *Term {
		return s.intern(Term{kind: Has, symbol: relation, args: key})
	})
}

func (relation *Symbol) strictKeys(key []*Term) int {
	if relation.KeysNotNull {
		return len(key)
	}
	return 0
}

// strictly builds a term that is otherwise, which is Null or False, when one of its first count arguments is NULL.
// An argument that is a value or else NULL gives its condition to the whole.
func (s *Store) strictly(args []*Term, count int, otherwise *Term, build func([]*Term) *Term) *Term {
	var conds []*Term
	args = slices.Clone(args)
	for i, arg := range args[:count] {
		if arg == s.Null {
			return otherwise
		}
		if arg.kind == If && arg.args[2] == s.Null {
			conds, args[i] = append(conds, arg.args[0]), arg.args[1]
		}
	}
	if otherwise == s.False {
		return s.And(append(conds, build(args))...)
	}
	return s.If(s.And(conds...), build(args), s.Null)
}

// If is yes if the formula holds, and otherwise no.
func (s *Store) If(cond, yes, no *Term) *Term {
	if yes.kind == If && yes.args[0] == cond {
		yes = yes.args[1]
	}
	if no.kind == If && no.args[0] == cond {
		no = no.args[2]
	}
	switch {
	case cond == s.True || yes == no:
		return yes
	case cond == s.False:
		return no
	case yes == s.Null || cond.kind == Not && no != s.Null:
		return s.If(s.Not(cond), no, yes)
	case no == s.Null && yes.kind == If && yes.args[2] == s.Null:
		return s.If(s.And(cond, yes.args[0]), yes.args[1], no)
	case no == s.Null && (cond == s.NotNull(yes) || yes.kind == Column && cond == s.Has(yes.symbol.Of, yes.args...)):
		return yes
	case yes.isTotal() && no == s.Integer(0) && cond == s.Any(s.Blocks(yes)):
		return yes
	}
	extent := max(yes.extent, no.extent)
	return s.intern(Term{kind: If, args: []*Term{cond, yes, no}, extent: extent})
}

// NotNull says that a value is not NULL.
func (s *Store) NotNull(t *Term) *Term { return s.Not(s.IsNull(t)) }

// IsNull says that a value is NULL.
func (s *Store) IsNull(t *Term) *Term {
	known := s.nulls[t]
	if known == nil {
		known = s.isNull(t)
		s.nulls[t] = known
	}
	return known
}

func (s *Store) isNull(t *Term) *Term {
	switch {
	case t == s.Null:
		return s.True
	case t.kind == Constant, t.symbol != nil && t.symbol.Constructs, t.kind == Fold && t.symbol.NotNull:
		return s.False
	case t.kind == If:
		return s.choose(t.args[0], s.IsNull(t.args[1]), s.IsNull(t.args[2]))
	case t.kind == Linear, t.kind == Product:
		return s.Or(lists.Map(t.args, s.IsNull)...)
	case t.kind == Apply && t.symbol.NotNull:
		return s.Or(lists.Map(t.args[:t.symbol.Strict], s.IsNull)...)
	case t.kind == Column && t.symbol.NotNull:
		return s.Not(s.Has(t.symbol.Of, t.args...))
	}
	return s.intern(Term{kind: Equal, args: []*Term{t, s.Null}})
}
