package nrc

// MaxDepth bounds the depth of the terms that a reader may return. It keeps later walks within the stack.
const MaxDepth = 100_000

// Depths measures terms with their names written out. Later stages follow a name into its
// definition, so a chain of short definitions is as deep as one long term. The zero value is ready.
type Depths struct {
	// Shared says that terms may share their parts, which are then measured once.
	Shared bool

	vars  map[*Var]int // of what each stands for or ranges over
	parts map[*Expr]int
}

// Of returns the depth of e, in which each bound variable counts as a level.
// Unless name is nil, it stands for e from now on.
func (d *Depths) Of(e *Expr, name *Var) int {
	if d.vars == nil {
		d.vars, d.parts = map[*Var]int{}, map[*Expr]int{}
	}
	depth := d.measure(e)
	if name != nil {
		d.vars[name] = depth
	}
	return depth
}

func (d *Depths) measure(e *Expr) int {
	if e.Op == OpVar {
		return 1 + d.vars[e.Var]
	}
	depth, known := d.parts[e]
	if known {
		return depth
	}
	for _, b := range e.Binders {
		depth = max(depth, d.Of(b.Source, b.Var))
	}
	for _, arg := range e.Args {
		depth = max(depth, d.measure(arg))
	}
	depth += 1 + len(e.Binders)
	if d.Shared {
		d.parts[e] = depth
	}
	return depth
}
