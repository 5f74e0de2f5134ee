package nrc

import "slices"

// PinTypes returns an equal term in which the argument of each get shows its own type.
// What get({}) gives depends on a type that {} does not spell, so there it writes
// { v where false }, with a sample value v. Most terms come back as they are.
func PinTypes(root *Expr) *Expr {
	p := pinning{done: map[*Expr]pinned{}, vague: map[*Var]bool{}}
	return p.pin(root).term
}

type pinning struct {
	done  map[*Expr]pinned
	vague map[*Var]bool
}

// pinned is a term, and whether some part of its type may come from {} alone.
type pinned struct {
	term  *Expr
	vague bool
}

func (p pinning) pin(e *Expr) pinned {
	if e.Op == OpVar {
		return pinned{e, p.vague[e.Var]}
	}
	if result, ok := p.done[e]; ok {
		return result
	}
	binders, args, vague := slices.Clone(e.Binders), slices.Clone(e.Args), make([]bool, len(e.Args))
	for i, b := range binders {
		source := p.pin(b.Source)
		binders[i].Source, p.vague[b.Var] = source.term, source.vague
	}
	for i := range args {
		arg := p.pin(args[i])
		args[i], vague[i] = arg.term, arg.vague
	}
	result := pinned{term: e}
	switch e.Op {
	case OpGet:
		if vague[0] {
			args[0] = withSample(args[0])
		}
	case OpRecord:
		result.vague = slices.Contains(vague, true)
	case OpField, OpFor, OpFlatten, OpLet:
		result.vague = vague[0]
	case OpSet, OpUnion, OpMinus, OpIntersect:
		result.vague = !slices.Contains(vague, false)
	case OpIf:
		result.vague = vague[1] && vague[2]
	}
	if !slices.Equal(args, e.Args) || !slices.Equal(binders, e.Binders) {
		changed := *e
		changed.Args, changed.Binders, result.term = args, binders, &changed
	}
	p.done[e] = result
	return result
}

func withSample(set *Expr) *Expr {
	empty := For(sample(set.Type.Elem), nil, Or())
	if set.Op == OpSet && len(set.Args) == 0 {
		return empty
	}
	return Union(set, empty)
}

// sample returns a term of type t with no {} in it.
func sample(t *Type) *Expr {
	switch t.Kind {
	case KindAtom:
		return Const(Atom{})
	case KindSet:
		return Set(t.Elem, sample(t.Elem))
	}
	e := Record(t)
	for _, f := range t.Fields {
		e.Args = append(e.Args, sample(f.Type))
	}
	return e
}
