package layout

import (
	"slices"
	"strings"
)

// Family names the scalar types whose values compare with each other. Most types are a family of their own.
type Family string

// The families that code treats specially.
const (
	Number  Family = "number"
	Text    Family = "text"
	Boolean Family = "boolean"

	// LooseText is text whose equality may merge different strings.
	LooseText Family = opaque + "text"

	opaque = "opaque "
)

// Comparable reports whether SQL's = on the family is the equality of atoms.
func (f Family) Comparable() bool { return !strings.HasPrefix(string(f), opaque) }

// Opaque returns a type whose values can be passed on and tested for NULL, but not
// compared: it has no equality, or one that is unknown or merges values that look different.
func Opaque(name string) *Type { return &Type{Name: name, Family: Family(opaque + name)} }

// Loosened returns t as an opaque type, or an array of such, for when its equality or its casts are not the usual ones.
func (t *Type) Loosened() *Type {
	loose := *t
	switch {
	case t.Kind == Array:
		loose.Elem = t.Elem.Loosened()
	case t.Family == Text, t.Family == "bpchar":
		loose.Family = LooseText
	case t.Family.Comparable():
		loose.Kind, loose.Family, loose.Enum, loose.Fields, loose.MayBeRow = Scalar,
			Opaque(t.Name).Family, nil, nil, t.Kind == Row
	}
	return &loose
}

// Builtin returns the type that pg_catalog has under a name. A name that is not known here gives an opaque type.
func Builtin(name string, modifiers ...int) *Type {
	t := &Type{Name: name, Modifiers: modifiers, Family: Family(name)}
	switch name {
	case "int2", "smallserial", "serial2":
		t.Name, t.Family = "smallint", Number
	case "int4", "serial", "serial4":
		t.Name, t.Family = "integer", Number
	case "int8", "bigserial", "serial8":
		t.Name, t.Family = "bigint", Number
	case "numeric":
		t.Family = Number
	case "text", "varchar":
		t.Family = Text
	case "bool":
		t.Name, t.Family = "boolean", Boolean
	case "bit":
		t.Name = `"bit"` // without quotes it means bit(1)
	case "interval":
		if len(modifiers) > 0 { // they are a mask of fields, which no cast can write as numbers
			return Opaque("interval")
		}
	case "bpchar", "float4", "float8", "date", "time", "timetz", "timestamp", "timestamptz", "uuid", "bytea", "jsonb",
		"inet", "cidr", "macaddr", "money", "oid", "name", "varbit", "tsvector",
		"int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange":
	default:
		if name != "json" {
			name = Identifier(name)
		}
		return Opaque(name)
	}
	return t
}

// InCatalog reports whether pg_catalog has a type of a name, which then hides a user's unless that is qualified.
func InCatalog(name string) bool {
	const names = ` aclitem bit bool box bpchar bytea char cid cidr circle cstring date datemultirange daterange event_trigger float4 float8
 inet int2 int4 int4multirange int4range int8 int8multirange int8range internal interval json jsonb jsonpath line lseg macaddr macaddr8
 money name numeric nummultirange numrange oid path point polygon record refcursor text tid time timestamp timestamptz timetz trigger
 tsmultirange tsquery tsrange tstzmultirange tstzrange tsvector unknown uuid varbit varchar void xid xid8 xml `
	return slices.Contains(strings.Fields(names), strings.Trim(name, `"`))
}

// Values returns all the values of a boolean or an enumerated type.
func (t *Type) Values() (values []string, finite bool) {
	if t.Enum != nil {
		return t.Enum.Labels, !t.Enum.Incomplete
	}
	if t.Family == Boolean {
		return []string{"true", "false"}, true
	}
	return nil, false
}

// Wider returns a type that holds the values of two types of one family.
func Wider(a, b *Type) *Type {
	order := []string{"smallint", "integer", "bigint", "numeric", "varchar", "text"}
	switch {
	case a.Name == b.Name && a.Domain == b.Domain && slices.Equal(a.Modifiers, b.Modifiers):
		return a
	case a.Family == Number && slices.Index(order, b.Name) > slices.Index(order, a.Name):
		return b.Unmodified()
	}
	return a.Unmodified() // text and varchar convert both ways, so PostgreSQL keeps the first
}

// Holds reports whether a cast from u to t keeps each value as it is.
func (t *Type) Holds(u *Type) bool {
	switch {
	case t.Family != u.Family, t.Coerces:
		return false
	case len(t.Modifiers) == 0:
	case t.Name != u.Name || len(u.Modifiers) == 0:
		return false
	case t.Name == "varchar":
		return t.Modifiers[0] >= u.Modifiers[0]
	case t.Name == "numeric":
		return t.scale() >= u.scale() && t.Modifiers[0]-t.scale() >= u.Modifiers[0]-u.scale()
	default:
		return slices.Equal(t.Modifiers, u.Modifiers)
	}
	return Wider(t, u).Name == t.Name
}

// scale returns how many digits a numeric type with modifiers keeps after the point.
func (t *Type) scale() int { return slices.Concat(t.Modifiers, []int{0})[1] }

// SurvivesJSON reports whether a scalar can be read back from its JSON form.
func (t *Type) SurvivesJSON() bool {
	return t.Enum != nil ||
		slices.Contains([]Family{Number, Text, Boolean, "uuid", "date",
			"time", "timestamp", "timestamptz", "float8", "float4"}, t.Family)
}
