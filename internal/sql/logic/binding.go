package logic

import (
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/lists"
)

// Block is a multiset. It has the row Outs once for each assignment to Vars that makes Cond true.
// An output may be nil, if nothing reads it.
type Block struct {
	Vars []*Term
	Cond *Term
	Outs []*Term
}

// With returns the block with other outputs.
func (b Block) With(outs []*Term) Block { return Block{b.Vars, b.Cond, outs} }

// Mapping gives terms that are to replace others.
type Mapping map[*Term]*Term

// Pairing maps each term of one list to the term at its place in another.
func Pairing(from, to []*Term) Mapping {
	m := make(Mapping, len(from))
	for i, t := range from {
		m[t] = to[i]
	}
	return m
}

// replacer replaces terms, outermost first.
type replacer struct {
	*Store
	with    Mapping
	done    Mapping
	touched map[*Term]bool
	plain   bool // it applies no law, and only renames variables
}

func (s *Store) replacer(with Mapping, plain bool) *replacer {
	return &replacer{Store: s, with: with, done: Mapping{}, touched: map[*Term]bool{}, plain: plain}
}

// Replace replaces terms inside another, and simplifies the result.
func (s *Store) Replace(with Mapping, t *Term) *Term { return s.replacer(with, false).term(t) }

// ReplaceIn is Replace for a block, from which it drops the variables that are replaced.
func (s *Store) ReplaceIn(with Mapping, b Block) Block {
	return s.replacer(with, false).block(Block{
		slices.DeleteFunc(slices.Clone(b.Vars), func(v *Term) bool { return with[v] != nil }), b.Cond, b.Outs,
	})
}

func (r *replacer) block(b Block) Block {
	return Block{b.Vars, r.term(b.Cond), lists.Map(b.Outs, r.term)}
}

func (r *replacer) touches(t *Term) bool {
	if r.with[t] != nil {
		return true
	}
	touched, known := r.touched[t]
	if !known && len(t.args) > 0 {
		r.meter.Charge(work.Steps(1 + len(t.args)))
		touched = slices.ContainsFunc(t.args, r.touches)
		r.touched[t] = touched
	}
	return touched
}

func (r *replacer) term(t *Term) *Term {
	if t == nil {
		return nil
	}
	if replacement := r.with[t]; replacement != nil {
		return replacement
	}
	return r.inside(t)
}

// inside replaces below the root of a term.
func (r *replacer) inside(t *Term) *Term {
	if !slices.ContainsFunc(t.args, r.touches) {
		return t
	}
	if r.done[t] == nil {
		r.done[t] = r.rebuild(t)
	}
	return r.done[t]
}

func (r *replacer) rebuild(t *Term) *Term {
	switch {
	case r.plain:
		return r.withArgs(t, lists.Map(t.args, r.term))
	case t.kind == Exists:
		b := r.Open(t)
		return r.Exists(b.Vars, r.term(b.Cond))
	case t.kind == Fold:
		return r.Fold(t.symbol, r.term(t.args[0]), lists.Map(r.Blocks(t), r.block))
	}
	args := lists.Map(t.args, r.term)
	switch t.kind {
	case Apply:
		return r.Apply(t.symbol, args...)
	case Column:
		return r.Column(t.symbol, args...)
	case Linear:
		return r.linear(args, t.numbers)
	case Product:
		return r.Multiply(args...)
	case If:
		return r.If(args[0], args[1], args[2])
	case Equal:
		return r.Equal(args[0], args[1])
	case Less:
		return r.Less(t.symbol, args[0], args[1])
	case Has:
		return r.Has(t.symbol, args...)
	case Not:
		return r.Not(args[0])
	case And:
		return r.And(args...)
	}
	return r.Or(args...)
}

// close returns a binder of kind Exists or block.
func (s *Store) close(kind Kind, b Block) *Term {
	parts, height := append([]*Term{b.Cond}, b.Outs...), 0
	for _, part := range parts {
		height = max(height, part.height)
	}
	binds := make([]*Term, len(b.Vars))
	vars := b.SortedVars()
	for i, v := range vars {
		binds[i] = s.intern(Term{kind: bound, height: height, family: strconv.Itoa(i), extent: v.extent})
	}
	return s.intern(Term{kind: kind, args: lists.Map(parts, s.replacer(Pairing(vars, binds), true).term), binds: binds})
}

// SortedVars returns a block's variables in the order in which its terms first mention them.
func (b Block) SortedVars() (vars []*Term) {
	if len(b.Vars) < 2 {
		return b.Vars
	}
	left := b.own()
	Walk(func(t *Term) bool {
		if left[t] {
			vars = append(vars, t)
			delete(left, t)
		}
		return len(left) > 0 && len(t.free) > 0
	}, slices.Concat([]*Term{b.Cond}, b.Outs, b.Vars)...)
	return vars
}

// variables is a set of variables.
type variables map[*Term]bool

func (b Block) own() variables {
	own := make(variables, len(b.Vars))
	for _, v := range b.Vars {
		own[v] = true
	}
	return own
}

func (set variables) in(t *Term) bool {
	return slices.ContainsFunc(t.free, func(v *Term) bool { return set[v] })
}

// Open returns the block of an Exists, with new variables.
func (s *Store) Open(binder *Term) Block {
	vars := lists.Map(binder.binds, func(v *Term) *Term { return s.Variable(v.extent) })
	parts := lists.Map(binder.args, s.replacer(Pairing(binder.binds, vars), true).term)
	return Block{vars, parts[0], parts[1:]}
}

// Blocks returns the blocks of a Fold, with new variables.
func (s *Store) Blocks(fold *Term) []Block { return lists.Map(fold.args[1:], s.Open) }

// Fresh returns a block with new variables.
func (s *Store) Fresh(b Block) Block {
	vars := lists.Map(b.Vars, func(v *Term) *Term { return s.Variable(v.extent) })
	return s.replacer(Pairing(b.Vars, vars), true).block(Block{vars, b.Cond, b.Outs})
}

// Identity returns a term that two blocks share only if they are the same up to the names of their variables.
func (s *Store) Identity(b Block) *Term { return s.close(block, b) }
