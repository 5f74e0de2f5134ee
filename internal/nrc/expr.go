package nrc

// Var is a declared name or a bound variable. Its identity is its address.
type Var struct {
	Name string
	Type *Type
}

// Binder is "Var in Source", or "Var = Source" in a let.
type Binder struct {
	Var    *Var
	Source *Expr
}

// Op is the operator at the root of a term.
type Op uint8

// The operators, each with the parts of Expr that it uses.
const (
	OpVar       Op = iota // Var
	OpConst               // Atom
	OpField               // Args[0].(field number Index)
	OpRecord              // Args, in the order of Type.Fields
	OpSet                 // {Args…}
	OpFor                 // { Args[0] for Binders where Args[1] }; Binders may be empty
	OpUnion               // Args[0] union Args[1]
	OpMinus               // Args[0] minus Args[1]
	OpIntersect           // Args[0] intersect Args[1]
	OpFlatten             // flatten(Args[0])
	OpGet                 // get(Args[0])
	OpIf                  // if Args[0] then Args[1] else Args[2]
	OpLet                 // let Binders[0] in Args[0]

	OpEqual   // Args[0] = Args[1]
	OpIn      // Args[0] in Args[1]
	OpSubset  // Args[0] subset Args[1]
	OpNot     // not Args[0]; also != and "not in"
	OpAnd     // all of Args; true has none
	OpOr      // one of Args; false has none
	OpImplies // Args[0] -> Args[1]
	OpIff     // Args[0] <-> Args[1]
	OpForall  // forall Binders: Args[0]
	OpExists  // exists Binders: Args[0]
)

// Expr is a well-typed expression, or a formula if its type is BoolType.
// Each binder is in scope in the later binders and in all of Args.
type Expr struct {
	Op      Op
	Type    *Type
	Args    []*Expr
	Binders []Binder
	Var     *Var
	Atom    Atom
	Index   int
}

// IsQuantifier reports whether e is a forall or an exists.
func (e *Expr) IsQuantifier() bool { return e.Op == OpForall || e.Op == OpExists }

// The constructors below compute the type and nothing else: they neither check nor simplify.

// Ref returns the variable v as an expression.
func Ref(v *Var) *Expr { return &Expr{Op: OpVar, Type: v.Type, Var: v} }

// Const returns a constant.
func Const(a Atom) *Expr { return &Expr{Op: OpConst, Type: AtomType, Atom: a} }

// Project returns the field of e at position index in its type's Fields.
func Project(e *Expr, index int) *Expr {
	return &Expr{Op: OpField, Type: e.Type.Fields[index].Type, Args: []*Expr{e}, Index: index}
}

// Record returns a record of type t, given its fields in the order of t.Fields.
func Record(t *Type, fields ...*Expr) *Expr { return &Expr{Op: OpRecord, Type: t, Args: fields} }

// Set returns {items…}, whose elements have the type elem.
func Set(elem *Type, items ...*Expr) *Expr { return &Expr{Op: OpSet, Type: SetType(elem), Args: items} }

// For returns { head for binders where test }.
func For(head *Expr, binders []Binder, test *Expr) *Expr {
	return &Expr{Op: OpFor, Type: SetType(head.Type), Args: []*Expr{head, test}, Binders: binders}
}

// Union returns a union b.
func Union(a, b *Expr) *Expr { return node(OpUnion, a.Type, a, b) }

// Minus returns a minus b.
func Minus(a, b *Expr) *Expr { return node(OpMinus, a.Type, a, b) }

// Intersect returns a intersect b.
func Intersect(a, b *Expr) *Expr { return node(OpIntersect, a.Type, a, b) }

// Flatten returns flatten(e).
func Flatten(e *Expr) *Expr { return node(OpFlatten, e.Type.Elem, e) }

// Get returns get(e).
func Get(e *Expr) *Expr { return node(OpGet, e.Type.Elem, e) }

// If returns if test then yes else no.
func If(test, yes, no *Expr) *Expr { return node(OpIf, yes.Type, test, yes, no) }

// Let returns let v = value in body.
func Let(v *Var, value, body *Expr) *Expr {
	return &Expr{Op: OpLet, Type: body.Type, Args: []*Expr{body}, Binders: []Binder{{v, value}}}
}

// Default returns what get gives at type t when its set does not have exactly one element.
func Default(t *Type) *Expr {
	switch t.Kind {
	case KindAtom:
		return Const(Atom{})
	case KindSet:
		return Set(t.Elem)
	}
	fields := make([]*Expr, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = Default(f.Type)
	}
	return Record(t, fields...)
}

// Equal returns a = b.
func Equal(a, b *Expr) *Expr { return node(OpEqual, BoolType, a, b) }

// In returns a in b.
func In(a, b *Expr) *Expr { return node(OpIn, BoolType, a, b) }

// Subset returns a subset b.
func Subset(a, b *Expr) *Expr { return node(OpSubset, BoolType, a, b) }

// Not returns not f.
func Not(f *Expr) *Expr { return node(OpNot, BoolType, f) }

// And returns the conjunction of parts. And() is true.
func And(parts ...*Expr) *Expr { return node(OpAnd, BoolType, parts...) }

// Or returns the disjunction of parts. Or() is false.
func Or(parts ...*Expr) *Expr { return node(OpOr, BoolType, parts...) }

// Implies returns a -> b.
func Implies(a, b *Expr) *Expr { return node(OpImplies, BoolType, a, b) }

// Iff returns a <-> b.
func Iff(a, b *Expr) *Expr { return node(OpIff, BoolType, a, b) }

// Forall returns forall binders: body.
func Forall(binders []Binder, body *Expr) *Expr {
	return &Expr{Op: OpForall, Type: BoolType, Args: []*Expr{body}, Binders: binders}
}

// Exists returns exists binders: body.
func Exists(binders []Binder, body *Expr) *Expr {
	return &Expr{Op: OpExists, Type: BoolType, Args: []*Expr{body}, Binders: binders}
}

func node(op Op, t *Type, args ...*Expr) *Expr { return &Expr{Op: op, Type: t, Args: args} }
