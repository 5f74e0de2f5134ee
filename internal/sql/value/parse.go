package value

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// MaxName is the most bytes that a name holds.
const MaxName = 63

// Parse reads a value of a type, as its input function does. It applies neither the type's modifiers (see Store) nor
// a domain's constraints. The fields of a composite value do get their modifiers.
func Parse(t types.Type, text string) (Value, error) {
	switch t = t.Plain(); {
	case t.Kind == types.Enum && slices.Contains(t.Labels, text):
		return Enum(text), nil
	case t.Uncertain:
		return nil, unknownForm(t.String(), text)
	case t.Kind == types.Enum:
		return nil, invalidInput(t.String(), text)
	case t.Kind == types.Array:
		return parseArray(t, text)
	case t.Kind == types.Composite:
		return parseRecord(t, text)
	case t.Kind == types.Foreign || t.Schema != types.Builtins:
		return parseLiteral(t, text)
	}
	switch t.Name {
	case "bool":
		return parseBool(text)
	case "int2", "int4", "int8":
		return parseInt(t, text)
	case "numeric":
		return ParseNumeric(text)
	case "float4":
		return parseFloat(text, 32)
	case "float8":
		return parseFloat(text, 64)
	case "text", "varchar", "bpchar", "unknown":
		return Text(text), nil
	case "name":
		return Text(strings.ToValidUTF8(text[:min(len(text), MaxName)], "")), nil
	case "date", "timestamp", "timestamptz":
		return parseMoment(t.Name, text)
	case "time":
		return parseTime(text)
	case "interval":
		return parseInterval(text, t.Modifiers)
	case "uuid":
		return parseUUID(text)
	case "bytea":
		return parseBytes(text)
	case "jsonb":
		return ParseJSONB(text)
	case "json":
		tree, err := ParseJSONB(text)
		return JSONText{Text: text, Tree: tree}, err
	case "int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange":
		return parseRange(t, text)
	}
	return parseLiteral(t, text)
}

func invalidInput(typeName, text string) error {
	return fmt.Errorf("invalid input for type %s: %q", typeName, text)
}

func unknownForm(typeName, text string) error {
	return CannotTell(fmt.Sprintf("what %q is as %s", text, typeName))
}

// spaces are the characters that input functions skip.
const spaces = " \t\n\r\v\f"

func trimSpace(text string) string { return strings.Trim(text, spaces) }

func allDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// lowerASCII folds the letters A to Z, and no others.
func lowerASCII(text string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r - 'A' + 'a'
		}
		return r
	}, text)
}

func cutSign(text string) (unsigned string, sign int) {
	if strings.HasPrefix(text, "-") {
		return text[1:], -1
	}
	return strings.TrimPrefix(text, "+"), 1
}

func parseBool(text string) (Value, error) {
	switch word := lowerASCII(trimSpace(text)); {
	case word == "":
	case strings.HasPrefix("true", word) || strings.HasPrefix("yes", word) || word == "on" || word == "1":
		return Bool(true), nil
	case strings.HasPrefix("false", word) || strings.HasPrefix("no", word) ||
		word == "off" || word == "of" || word == "0":
		return Bool(false), nil
	}
	return nil, invalidInput("boolean", text)
}

func parseUUID(text string) (Value, error) {
	bytes, err := hex.DecodeString(strings.NewReplacer("-", "", "{", "", "}", "").Replace(text))
	if err != nil || len(bytes) != len(UUID{}) {
		return nil, invalidInput("uuid", text)
	}
	if len(text) != 2*len(bytes) && UUID(bytes).String() != lowerASCII(text) {
		return nil, unknownForm("uuid", text)
	}
	return UUID(bytes), nil
}

func parseBytes(text string) (Value, error) {
	if !strings.Contains(text, `\`) {
		return Bytes(text), nil
	}
	digits, inHex := strings.CutPrefix(text, `\x`)
	bytes, err := hex.DecodeString(digits)
	if !inHex || err != nil {
		return nil, unknownForm("bytea", text)
	}
	return Bytes(bytes), nil
}
