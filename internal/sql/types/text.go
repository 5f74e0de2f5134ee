package types

import (
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// String returns the type as a cast writes it, without its collation.
func (t Type) String() string {
	switch {
	case t.Kind == Array:
		return t.Element().String() + "[]"
	case t.Name == "" && t.Kind == Composite:
		return "record"
	case t.Name == "":
		return "unknown"
	}
	name := layout.Identifier(t.Name)
	if t.Schema == Builtins {
		name = t.usualName()
	} else if t.Schema != "" && t.Schema != "public" {
		name = layout.Identifier(t.Schema) + "." + name
	}
	if len(t.Modifiers) == 0 {
		return name
	}
	numbers := make([]string, len(t.Modifiers))
	for i, m := range t.Modifiers {
		numbers[i] = strconv.Itoa(m)
	}
	return name + "(" + strings.Join(numbers, ",") + ")"
}

func (t Type) usualName() string {
	switch t.Name {
	case "bool":
		return "boolean"
	case "int2":
		return "smallint"
	case "int4":
		return "integer"
	case "int8":
		return "bigint"
	case "float4":
		return "real"
	case "float8":
		return "double precision"
	case "char":
		return `"char"`
	case "bpchar", "bit": // the keywords char and bit, alone, mean a length of 1
		if len(t.Modifiers) > 0 {
			return strings.TrimPrefix(t.Name, "bp")
		} else if t.Name == "bit" {
			return `"bit"`
		}
	case "interval": // its modifiers are a mask of fields and a precision, which only the quoted name takes
		if len(t.Modifiers) > 0 {
			return `"interval"`
		}
	}
	return t.Name
}
