package translate

import "github.com/nrcprove/nrcprove/internal/nrc"

// These constructors fold constants, so that what cannot be NULL costs nothing.

func isTrue(f *nrc.Expr) bool  { return f.Op == nrc.OpAnd && len(f.Args) == 0 }
func isFalse(f *nrc.Expr) bool { return f.Op == nrc.OpOr && len(f.Args) == 0 }

func truth(holds bool) *nrc.Expr {
	if holds {
		return nrc.And()
	}
	return nrc.Or()
}

func not(f *nrc.Expr) *nrc.Expr {
	switch {
	case f.Op == nrc.OpNot:
		return f.Args[0]
	case isTrue(f) || isFalse(f):
		return truth(isFalse(f))
	}
	return nrc.Not(f)
}

func and(parts ...*nrc.Expr) *nrc.Expr { return connect(nrc.And(), isFalse, parts) }
func or(parts ...*nrc.Expr) *nrc.Expr  { return connect(nrc.Or(), isTrue, parts) }

func connect(whole *nrc.Expr, decides func(*nrc.Expr) bool, parts []*nrc.Expr) *nrc.Expr {
	const flatten = 8 // copying longer lists could double them at each level
	for _, f := range parts {
		switch {
		case decides(f):
			return f
		case f.Op == whole.Op && len(f.Args) <= flatten:
			whole.Args = append(whole.Args, f.Args...)
		default:
			whole.Args = append(whole.Args, f)
		}
	}
	if len(whole.Args) == 1 {
		return whole.Args[0]
	}
	return whole
}

func equal(a, b *nrc.Expr) *nrc.Expr {
	if a == b || a.Op == nrc.OpConst && b.Op == nrc.OpConst {
		return truth(a.Atom == b.Atom)
	}
	return nrc.Equal(a, b)
}

func choose(test, yes, no *nrc.Expr) *nrc.Expr {
	switch {
	case isTrue(test):
		return yes
	case isFalse(test):
		return no
	case yes.Type.Kind != nrc.KindBool:
		return nrc.If(test, yes, no)
	case isFalse(yes) && isFalse(no):
		return yes
	}
	return or(and(test, yes), and(not(test), no))
}

func exists(binders []nrc.Binder, body *nrc.Expr) *nrc.Expr {
	if len(binders) == 0 || isFalse(body) {
		return body
	}
	return nrc.Exists(binders, body)
}

func forall(binders []nrc.Binder, body *nrc.Expr) *nrc.Expr {
	if len(binders) == 0 || isTrue(body) {
		return body
	}
	return nrc.Forall(binders, body)
}

// bind returns a binder over a set, and its variable.
func bind(name string, set *nrc.Expr) ([]nrc.Binder, *nrc.Expr) {
	v := &nrc.Var{Name: name, Type: set.Type.Elem}
	return []nrc.Binder{{Var: v, Source: set}}, nrc.Ref(v)
}

func project(record *nrc.Expr, index int) *nrc.Expr {
	if record.Op == nrc.OpRecord {
		return record.Args[index]
	}
	return nrc.Project(record, index)
}

// record returns the record of the given fields, or r if they are just those of a variable r.
func record(t *nrc.Type, fields []*nrc.Expr) *nrc.Expr {
	for i, f := range fields {
		if f.Op != nrc.OpField || f.Index != i || f.Args[0].Op != nrc.OpVar || f.Args[0].Var != fields[0].Args[0].Var {
			return nrc.Record(t, fields...)
		}
	}
	if len(fields) == 0 || !fields[0].Args[0].Type.Equal(t) {
		return nrc.Record(t, fields...)
	}
	return fields[0].Args[0]
}

func comprehension(head *nrc.Expr, binders []nrc.Binder, test *nrc.Expr) *nrc.Expr {
	if len(binders) == 1 && isTrue(test) && head.Op == nrc.OpVar && head.Var == binders[0].Var {
		return binders[0].Source
	}
	return nrc.For(head, binders, test)
}

func null() *nrc.Expr { return nrc.Const(nrc.Atom{}) }
