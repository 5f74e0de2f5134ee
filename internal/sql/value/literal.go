package value

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// spellings returns a few valid inputs for a type whose values are Literals. Those of a built-in
// type stand for different values, in rising order. A Foreign type is taken to be the well-known
// extension's if it has that name.
func spellings(t types.Type) []string {
	if t.Kind == types.Foreign {
		return foreignSpellings(t)
	} else if t.Schema != types.Builtins {
		return []string{"empty"} // the only base types that a schema defines are ranges
	}
	switch t.Name {
	case "inet":
		return numbered("192.0.2.#")
	case "cidr":
		return numbered("192.0.2.#/32")
	case "macaddr":
		return numbered("02:00:00:00:00:0#")
	case "macaddr8":
		return numbered("02:00:00:00:00:00:00:0#")
	case "money", "oid", "xid", "xid8", "cid", "char":
		return numbered("#")
	case "tsvector", "tsquery":
		return numbered("'a#'")
	case "xml":
		return numbered("<a>#</a>")
	case "timetz":
		return numbered("0#:00:00+00")
	case "point", "tid":
		return numbered("(0,#)")
	case "line":
		return numbered("{1,-1,#}")
	case "lseg", "path":
		return numbered("[(0,0),(#,#)]")
	case "box":
		return numbered("(#,#),(0,0)")
	case "polygon":
		return numbered("((0,0),(0,#),(#,0))")
	case "circle":
		return numbered("<(0,0),#>")
	case "pg_lsn":
		return numbered("0/#")
	case "jsonpath":
		return numbered("$[#]")
	case "regclass":
		return []string{"pg_type", "pg_attribute", "pg_proc", "pg_class"}
	case "regtype":
		return []string{"boolean", "bigint", "integer", "text"}
	case "regconfig":
		return []string{"simple"}
	case "int4multirange", "int8multirange", "nummultirange":
		return numbered("{[0,#)}")
	case "datemultirange", "tsmultirange", "tstzmultirange":
		return []string{"{}", "{(,)}"}
	case "bit", "varbit":
		return bitSpellings(t)
	}
	return nil
}

func foreignSpellings(t types.Type) []string {
	switch t.Name {
	case "citext", "ltree":
		return []string{"a", "b", "c", "d"}
	case "hstore":
		return numbered(`"a"=>"#"`)
	case "cube":
		return numbered("(#)")
	case "vector", "halfvec":
		const mostDimensions = 16_000
		dimensions := 1
		if len(t.Modifiers) > 0 {
			dimensions = max(1, min(t.Modifiers[0], mostDimensions))
		}
		return numbered("[#" + strings.Repeat(",0", dimensions-1) + "]")
	}
	return nil
}

func numbered(pattern string) []string {
	texts := make([]string, 4)
	for i := range texts {
		texts[i] = strings.ReplaceAll(pattern, "#", strconv.Itoa(i+1))
	}
	return texts
}

func bitSpellings(t types.Type) []string {
	length := 2
	if len(t.Modifiers) > 0 && (t.Name == "bit" || t.Modifiers[0] < length) {
		length = t.Modifiers[0]
	}
	if length < 2 {
		return []string{"0", "1"}
	}
	zeros := strings.Repeat("0", length-2)
	return []string{zeros + "00", zeros + "01", zeros + "10", zeros + "11"}
}

func parseLiteral(t types.Type, text string) (Value, error) {
	bits := t.Is("bit", "varbit") && strings.Trim(text, "01") == ""
	if bits || t.Kind == types.Foreign && t.Name == "citext" || slices.Contains(spellings(t), text) {
		return Literal(text), nil
	}
	return nil, unknownForm(t.String(), text)
}

func compareLiterals(t types.Type, a, b Literal) (int, error) {
	switch {
	case t.Is("bit", "varbit"):
		return cmp.Compare(a, b), nil
	case t.Is("inet", "cidr", "macaddr", "macaddr8", "money", "oid", "char", "timetz", "pg_lsn"):
		known := spellings(t)
		i, j := slices.Index(known, string(a)), slices.Index(known, string(b))
		if i >= 0 && j >= 0 {
			return cmp.Compare(i, j), nil
		}
	}
	return sameOrUnknown(t, a, b)
}
