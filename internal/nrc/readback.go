package nrc

import "slices"

// Alike reports whether two terms are written the same, up to the names of bound
// variables and the order of fields. It takes time in proportion to their Size.
func Alike(a, b *Expr) bool {
	return (&likeness{left: map[*Var]int{}, right: map[*Var]int{}}).alike(a, b)
}

// likeness numbers the binders in scope, from 1, on each side.
type likeness struct {
	left, right map[*Var]int
	binders     int
}

func (l *likeness) alike(a, b *Expr) bool {
	a, b = a.written(), b.written()
	switch {
	case a.Op != b.Op || a.Atom != b.Atom || len(a.Binders) != len(b.Binders):
		return false
	case a.Op == OpVar:
		return l.left[a.Var] == l.right[b.Var] && (l.left[a.Var] > 0 || a.Var == b.Var)
	case a.Op == OpField && a.Args[0].Type.Fields[a.Index].Name != b.Args[0].Type.Fields[b.Index].Name:
		return false
	case a.Op == OpRecord && !slices.EqualFunc(a.Type.Fields, b.Type.Fields, func(f, g Field) bool { return f.Name == g.Name }):
		return false
	}
	return l.under(a, b, 0)
}

// under compares the binders from the i-th on, and then the operands.
func (l *likeness) under(a, b *Expr, i int) bool {
	if i == len(a.Binders) {
		return slices.EqualFunc(a.Args, b.Args, l.alike)
	}
	x, y := a.Binders[i], b.Binders[i]
	if !l.alike(x.Source, y.Source) {
		return false
	}
	outerX, outerY := l.left[x.Var], l.right[y.Var]
	l.binders++
	l.left[x.Var], l.right[y.Var] = l.binders, l.binders
	same := l.under(a, b, i+1)
	l.left[x.Var], l.right[y.Var] = outerX, outerY
	return same
}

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
