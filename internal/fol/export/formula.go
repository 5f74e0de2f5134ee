package export

import "slices"

// A sort is a kind of individual: atoms, or the identifiers of the sets of one type.
type sort string

const atomSort sort = "Atom"

// A term is a constant or a variable. A variable has no name until it is printed.
type term struct {
	name    string
	sort    sort
	literal bool  // an atom written in the problem, which differs from every other such
	alias   *term // what a variable has been replaced by
}

func (t *term) resolve() *term {
	for t.alias != nil {
		t = t.alias
	}
	return t
}

type predicate struct {
	name  string
	sorts []sort
}

type form uint8

const (
	formBlock    form = iota // some values of vars satisfy all parts
	formEqual                // the two args are equal
	formRelation             // predicate holds of args
)

// A formula is a tree: a variable is bound in one place, so an alias can replace it everywhere.
type formula struct {
	form      form
	negated   bool
	predicate *predicate
	args      []*term
	vars      []*term
	parts     []formula
}

func (f formula) not() formula {
	f.negated = !f.negated
	return f
}

func (f formula) isFalse() bool { return f.form == formBlock && f.negated && len(f.parts) == 0 }

func equal(a, b *term) formula {
	a, b = a.resolve(), b.resolve()
	if a == b {
		return all()
	} else if a.literal && b.literal {
		return all().not()
	}
	return formula{form: formEqual, args: []*term{a, b}}
}

func all(parts ...formula) formula { return exists(nil, parts...) }

// exists merges directly nested quantifiers into one, and removes each variable that
// an equality fixes: ∃x,y. R(x,y) ∧ x = a becomes ∃y. R(a,y).
func exists(vars []*term, parts ...formula) formula {
	block := formula{vars: vars}
	for _, p := range parts {
		block.absorb(p, len(vars) > 0)
	}
	for _, p := range block.parts {
		if p.form != formEqual || p.negated {
			continue
		}
		a, b := p.args[0].resolve(), p.args[1].resolve()
		if i, j := slices.Index(block.vars, a), slices.Index(block.vars, b); i > j {
			a.alias = b
		} else if j > i {
			b.alias = a
		}
	}
	block.vars = slices.DeleteFunc(block.vars, func(v *term) bool { return v.alias != nil })
	return block.rebuild(formula.settle)
}

// settle gives an equality its truth value, if aliases have fixed it.
func (f formula) settle() formula {
	switch {
	case f.form != formEqual:
		return f
	case f.negated:
		return equal(f.args[0], f.args[1]).not()
	}
	return equal(f.args[0], f.args[1])
}

// tidy settles every equality in a finished formula.
func (f formula) tidy() formula {
	switch {
	case f.form != formBlock:
		return f.settle()
	case f.negated:
		return f.not().tidy().not()
	}
	return f.rebuild(formula.tidy)
}

// rebuild changes each part of a block that is not negated, and removes true and false.
func (f formula) rebuild(change func(formula) formula) formula {
	block := formula{vars: f.vars}
	for _, p := range f.parts {
		p = change(p)
		if p.isFalse() {
			return p
		}
		block.absorb(p, false)
	}
	if len(block.vars) == 0 && len(block.parts) == 1 {
		return block.parts[0]
	}
	return block
}

// absorb adds a conjunct to a block.
func (f *formula) absorb(part formula, quantifiers bool) {
	if part.form != formBlock || part.negated || len(part.vars) > 0 && !quantifiers {
		f.parts = append(f.parts, part)
		return
	}
	f.vars = append(f.vars, part.vars...)
	for _, p := range part.parts {
		f.absorb(p, quantifiers)
	}
}
