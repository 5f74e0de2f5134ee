package translate

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// unify gives values of one SQL type one layout, in which any NULL of theirs has room, and returns that too.
func (t *translator) unify(values ...value) ([]value, *layout.Type) {
	base := values[0].hint
	if i := slices.IndexFunc(values, func(v value) bool { return v.typ != nil }); i >= 0 {
		base = values[i].typ
	}
	values = slices.Clone(values)
	var common *layout.Type
	for i, v := range values {
		t.meter.Charge(16)
		if v.typ == nil {
			values[i] = t.literal(v, base)
		}
		if i == 0 {
			common = values[i].typ
		}
		common = t.wider(common, values[i].typ)
	}
	for i, v := range values {
		t.meter.Charge(16)
		values[i] = convert(v, common)
	}
	return values, common
}

// typed gives a literal the type that it has when nothing else decides.
func (t *translator) typed(v value) value {
	if v.typ == nil {
		return t.literal(v, v.hint)
	}
	return v
}

// wider returns a type that holds the values of two.
func (t *translator) wider(a, b *layout.Type) *layout.Type {
	if a == b {
		return a
	}
	t.meter.Charge(4)
	sameNames := slices.EqualFunc(a.Fields, b.Fields, func(f, g layout.Field) bool {
		return f.Name == g.Name || a.JSON == ""
	})
	if a.Kind != b.Kind || a.Family != b.Family || a.JSON != b.JSON ||
		!sameNames || a.Kind == layout.Row && a.Name != b.Name {
		if a.JSON != "" && b.JSON != "" {
			t.refuse("mixing JSON documents of different shapes")
		}
		t.refuse("mixing the types %s and %s", a, b)
	}
	common := *a
	switch a.Kind {
	case layout.Scalar:
		// PostgreSQL fails once it has to compare such values
		if a.Collation != "" && b.Collation != "" && a.Collation != b.Collation {
			t.refuse("mixing the collations %s and %s", layout.Identifier(a.Collation), layout.Identifier(b.Collation))
		}
		common = *layout.Wider(a, b)
		if a.Elem != nil && b.Elem != nil { // the texts of two JSON values
			common.Elem = t.wider(a.Elem, b.Elem)
		}
		common.Collation = cmp.Or(a.Collation, b.Collation)
	case layout.Array:
		common.Elem = t.wider(a.Elem, b.Elem)
	default:
		common.Fields = slices.Clone(a.Fields)
		for i, f := range a.Fields {
			common.Fields[i].Type = t.wider(f.Type, b.Fields[i].Type)
			if f.Name != b.Fields[i].Name {
				common.Fields[i].Name = "" // each anonymous row keeps its own
			}
		}
	}
	common.NotNull = a.NotNull && b.NotNull
	return &common
}

// needEquality refuses a type on which SQL's equality is not that of the calculus.
func (t *translator) needEquality(typ *layout.Type, use string) {
	if typ.Any(func(u *layout.Type) bool { return u.Kind == layout.Array }) {
		t.refuse("%s on arrays, whose equality sees order and duplicates,", use)
	}
	t.needDeduplication(typ, use)
}

// needKnownShape refuses an opaque type where a composite one would behave otherwise.
func (t *translator) needKnownShape(typ *layout.Type, use string) {
	if typ.MayBeRow {
		t.refuse("%s the type %s, which may be composite,", use, typ)
	}
}

// needDeduplication refuses a type on which dropping duplicates may change the set.
func (t *translator) needDeduplication(typ *layout.Type, use string) {
	typ.Any(func(u *layout.Type) bool {
		if u.Kind != layout.Row && !u.Deduplicable() || u.JSON == "json" {
			t.refuse("%s on the type %s, which has no equality or a loose one,", use, u)
		}
		return false
	})
}
