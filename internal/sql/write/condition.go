package write

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// condition writes a formula as a condition that may stand beside AND.
func (w *writer) condition(f *term) string {
	w.Meter.Charge(16)
	positive := f.Kind != algebra.Not
	switch core := f; {
	case f == w.True:
		return "true"
	case f == w.False:
		return "false"
	case f.Kind == algebra.And:
		defer w.leave(w.mark())
		return list(slices.DeleteFunc(w.conjunction(f.Args, block{}), func(sql string) bool { return sql == "" }),
			"AND", "  ")
	case f.Kind == algebra.Or:
		arms := w.disjunction(f)
		if len(arms) == 1 {
			return arms[0]
		}
		return "(" + list(arms, "OR", "  ") + ")"
	default:
		if !positive {
			core = f.Args[0]
		}
		return w.literal(core, positive)
	}
}

// disjunction writes the arms of an OR. Where one says that an atom is null, the others may take it not to be.
func (w *writer) disjunction(f *term) (arms []string) {
	defer w.leave(w.mark())
	rest := slices.Clone(f.Args)
	for _, arm := range f.Args {
		atom := arm.OtherSide(w.null)
		if atom == nil || atom.Root() == nil {
			continue
		}
		sql := w.condition(arm)
		rest = algebra.Without(rest, arm)
		if w.path(atom).typ.Family == layout.Boolean && w.path(atom).flagOf == nil {
			for _, other := range [][2]nrc.Atom{{layout.True(), layout.False()}, {layout.False(), layout.True()}} {
				if is := w.Equal(atom, w.Const(other[0])); slices.Contains(rest, is) && sql == w.condition(arm) {
					rest, sql = algebra.Without(rest, is), w.path(atom).sql+" IS NOT "+strings.ToUpper(other[1].Text)
				}
			}
		}
		arms, w.full = append(arms, sql), append(w.full, atom)
	}
	for _, arm := range rest {
		arms = append(arms, w.condition(arm))
	}
	return arms
}

// literal writes a formula that is not a connective, or its negation.
func (w *writer) literal(f *term, positive bool) string {
	unit := w.Default(nrc.UnitType)
	switch f.Kind {
	case algebra.Equal:
		sql, _ := w.equality(f.Args[0], f.Args[1], positive, false)
		return sql
	case algebra.Iff:
		return "((" + w.condition(f.Args[0]) + ") IS TRUE) " +
			either(positive, "=", "<>") + " ((" + w.condition(f.Args[1]) + ") IS TRUE)"
	case algebra.Exists:
		binders, args := w.Open(f, w.taken(f))
		return w.exists(w.split(binders, args[0], unit), positive)
	}
	item, set := f.Args[0], f.Args[1]
	if positive && !item.IsSet() && set.Root() != nil && !set.Global && w.notNull(item) {
		array := w.path(set)
		if typ, ok := w.commonType(array.typ.Elem, item); ok && array.typ.JSON == "" &&
			typ.Deduplicable() && !lacksEquals(array.typ.Elem) {
			return w.scalar(item, typ, false) + " = ANY (" + array.sql + ")"
		}
	}
	x := w.Fresh(item.Type)
	return w.exists(w.split([]binder{{Var: x, Source: set}}, w.Equal(x, item), unit), positive)
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func (w *writer) signed(f *term, positive bool) string {
	if !positive {
		f = w.Not(f)
	}
	return w.condition(f)
}

func (w *writer) exists(blocks []block, positive bool) string {
	var parts []string
	for _, b := range w.hashable(blocks) {
		if len(b.binders) == 0 {
			parts = append(parts, w.signed(w.And(b.tests...), positive))
			continue
		}
		b.semijoin = true
		rows := w.selection(b, func(*term) []string { return []string{"1"} })
		parts = append(parts, either(positive, "EXISTS ", "NOT EXISTS ")+w.subquery([]selection{rows}, false, true))
	}
	switch {
	case len(parts) == 0:
		return either(positive, "false", "true")
	case len(parts) > 1 && positive:
		return "(" + list(parts, "OR", "  ") + ")"
	}
	return list(parts, "AND", "  ")
}

// hashable splits each block that is tied to the outer row by "x IS NULL OR x = y" alone, as NOT IN is.
// No hash join can use an OR.
func (w *writer) hashable(blocks []block) (split []block) {
	for _, b := range blocks {
		own, outer := algebra.VarsOf(b.binders), algebra.VarsOf(w.scope)
		tied := slices.DeleteFunc(slices.Clone(b.tests), func(f *term) bool {
			return !f.Free.Meets(own) || !f.Free.Meets(outer)
		})
		if len(tied) != 1 || tied[0].Kind != algebra.Or {
			split = append(split, b)
			continue
		}
		nulls := slices.DeleteFunc(slices.Clone(tied[0].Args), func(f *term) bool { return f.OtherSide(w.null) == nil })
		others := algebra.Without(tied[0].Args, nulls...)
		if len(others) != 1 || others[0].Kind != algebra.Equal {
			split = append(split, b)
			continue
		}
		rest := algebra.Without(b.tests, tied[0])
		matching := slices.Concat(rest, others)
		for _, isNull := range nulls {
			split = append(split, block{binders: b.binders, tests: slices.Concat(rest, []*term{isNull}), head: b.head})
			matching = append(matching, w.Not(isNull))
		}
		split = append(split, block{binders: b.binders, tests: matching, head: b.head})
	}
	return split
}

// assume notes the atoms that are not null where some formulas all hold.
func (w *writer) assume(tests []*term) {
	for before := -1; before != len(w.full); {
		before = len(w.full)
		for _, f := range tests {
			w.Meter.Charge(4)
			if t := w.saysNotNull(f); t != nil && !w.isFull(t) {
				w.full = append(w.full, t)
			} else if f.Kind == algebra.Equal && !f.Args[0].IsSet() &&
				w.notNull(f.Args[0]) != w.notNull(f.Args[1]) && f.OtherSide(w.null) == nil {
				w.full = append(w.full, f.Args...)
			}
		}
	}
}

func (w *writer) saysNotNull(f *term) *term {
	if f.Kind != algebra.Not {
		return nil
	}
	return f.Args[0].OtherSide(w.null)
}

// conjunction writes formulas that all hold, and assumes them until the caller leaves. The text is
// empty for a test for NULL that a comparison makes anyway. They are the tests of b, or stand alone.
func (w *writer) conjunction(tests []*term, b block) []string {
	w.assume(tests)
	texts, compared, joined := make([]string, len(tests)), []*term(nil), map[*term]bool{}
	isJoin := func(f *term) bool {
		return f.Kind == algebra.Equal && !f.Args[0].IsSet() && f.Args[0].Root() != nil &&
			f.Args[1].Root() != nil && f.Args[0].Root() != f.Args[1].Root()
	}
	newer := func(f *term) *term { // of its two variables, the one that is bound later
		at := func(t *term) int { return slices.IndexFunc(w.scope, func(x binder) bool { return x.Var == t.Root() }) }
		if at(f.Args[0]) > at(f.Args[1]) {
			return f.Args[0].Root()
		}
		return f.Args[1].Root()
	}
	for _, f := range tests {
		if isJoin(f) && w.notNull(f.Args[0]) {
			joined[newer(f)] = true
		}
	}
	for i, f := range tests {
		core, strict := f, false
		if f.Kind == algebra.Not {
			core = f.Args[0]
		}
		if core.Kind != algebra.Equal {
			texts[i] = w.condition(f)
			continue
		}
		hashed := isJoin(f) && !joined[newer(f)] && b.canHash(f, newer(f))
		texts[i], strict = w.equality(core.Args[0], core.Args[1], core == f, hashed)
		if strict {
			compared = append(compared, core.Args...)
		}
	}
	for i, f := range tests {
		if t := w.saysNotNull(f); t != nil && slices.Contains(compared, t) {
			texts[i] = ""
		}
	}
	return texts
}

// equality writes a = b or its negation, and reports whether that fails when either is NULL.
// If hashed is set, it is all that joins a table, so it must be written in a way that a hash join can use.
func (w *writer) equality(a, b *term, positive, hashed bool) (sql string, strict bool) {
	if a.Kind == algebra.Const {
		a, b = b, a
	}
	if a.IsSet() {
		halves := []string{w.signed(w.Subset(a, b), positive), w.signed(w.Subset(b, a), positive)}
		return either(positive, list(halves, "AND", "  "), "("+list(halves, "OR", "  ")+")"), false
	}
	typ, ok := w.commonType(nil, a, b)
	if !ok || a.Root() == nil && b.Kind == algebra.Const || typ == nil {
		return w.signed(w.byCases(a, b), positive), false
	}
	if b == w.null {
		return w.path(a).nullTest(positive), false
	}
	if b.Kind == algebra.Const && typ.Family == layout.Boolean {
		return w.truthTest(a, w.constant(b).Text == "true", positive)
	}
	x, y := w.scalar(a, typ, false), w.scalar(b, typ, false)
	if !typ.Family.Comparable() {
		x, y = x+"::text", y+"::text"+either(typ.Family == layout.LooseText, ` COLLATE "C"`, "")
	}
	switch {
	case positive && (w.notNull(a) || w.notNull(b)):
		return x + " = " + y, true
	case !positive && w.notNull(a) && w.notNull(b):
		return x + " <> " + y, true
	case !positive:
		return x + " IS DISTINCT FROM " + y, false
	case hashed && typ.Family != layout.LooseText:
		u, v := w.path(a).typ, w.path(b).typ
		return singleton(x, u, v) + " = " + singleton(y, v, u), false
	}
	return x + " IS NOT DISTINCT FROM " + y, false
}

// singleton writes an array of one value, at a type that holds another's too: = takes only arrays of one type.
func singleton(sql string, own, other *layout.Type) string {
	common := layout.Wider(own, other).Unmodified()
	if own.Family == layout.Text && own.Name != other.Name {
		common = layout.Builtin("text")
	}
	if own.Family.Comparable() && (own.Name != common.Name || own.Domain != "" && own.Domain != other.Domain) {
		sql += "::" + common.String()
	}
	return "ARRAY[" + sql + "]"
}

// truthTest writes that a boolean column is, or is not, true or false.
func (w *writer) truthTest(column *term, value, positive bool) (sql string, strict bool) {
	switch o := w.path(column); {
	case o.flagOf != nil && value:
		return o.nullTest(!positive), positive
	case positive || w.notNull(column):
		return either(value == positive, "", "NOT ") + o.sql, true
	default:
		return o.sql + " IS NOT " + strings.ToUpper(either(value, "true", "false")), false
	}
}

// commonType returns a type of the one family that some atoms have, with typ if that is not nil.
// It fails if there are several, or if an atom is a get. The type is nil if no atom is a column.
func (w *writer) commonType(typ *layout.Type, atoms ...*term) (_ *layout.Type, ok bool) {
	var families []layout.Family
	if typ != nil {
		families = append(families, typ.Family)
	}
	for ; len(atoms) > 0; atoms = atoms[1:] {
		switch t := atoms[0]; {
		case t == w.null:
		case t.Kind == algebra.Const:
			families = append(families, w.constant(t).Family)
		case t.Kind == algebra.If:
			w.Meter.Charge(4)
			atoms = append(atoms, t.Args[1], t.Args[2])
		case t.Root() == nil:
			return nil, false
		default:
			typ = w.path(t).typ
			families = append(families, typ.Family)
		}
	}
	return typ, len(slices.Compact(families)) <= 1
}

// byCases returns a = b as a formula without an outermost if or get.
// Columns of two families are equal only if both are null.
func (w *writer) byCases(a, b *term) *term {
	plain := func(t *term) bool { return t.Kind == algebra.Const || t.Root() != nil }
	if plain(a) {
		a, b = b, a
	}
	switch {
	case plain(a):
		return w.And(w.Equal(a, w.null), w.Equal(b, w.null))
	case a.Kind == algebra.If:
		return w.Or(w.And(a.Args[0], w.Equal(a.Args[1], b)), w.And(w.Not(a.Args[0]), w.Equal(a.Args[2], b)))
	}
	binders, test, value := w.gotten(a)
	return w.Or(w.Exists(binders, w.And(test, w.Equal(value, b))),
		w.And(w.Equal(b, w.null), w.Not(w.Exists(binders, test))))
}
