package layout

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// Constant is a scalar value that is not NULL.
type Constant struct {
	Family Family
	Text   string // canonical, and valid input for the type
}

// True returns the atom of the boolean true, which is also the flag of a present value.
func True() nrc.Atom { return nrc.TextAtom("true") }

// False returns the atom of the boolean false.
func False() nrc.Atom { return nrc.TextAtom("false") }

// colon stands for ":" in the name of a family, which then cannot hold "::".
const colon = "\ua789"

// Atom returns the constant's atom. Integers, booleans and most texts stand for
// themselves; any other has its family after "::".
func (c Constant) Atom() nrc.Atom {
	switch {
	case c.Family == Number && !strings.Contains(c.Text, "."):
		return nrc.Atom{Kind: nrc.AtomInt, Text: c.Text}
	case c.Family == Boolean,
		c.Family == Text && c.Text != "true" && c.Text != "false" && !strings.Contains(c.Text, "::"):
		return nrc.TextAtom(c.Text)
	}
	return nrc.TextAtom(c.Text + "::" + strings.ReplaceAll(string(c.Family), ":", colon))
}

// ConstantOf is the inverse of [Constant.Atom].
func ConstantOf(a nrc.Atom) Constant {
	switch at := strings.LastIndex(a.Text, "::"); {
	case a.Kind == nrc.AtomInt:
		return Constant{Number, a.Text}
	case at >= 0:
		return Constant{Family(strings.ReplaceAll(a.Text[at+2:], colon, ":")), a.Text[:at]}
	case a == True() || a == False():
		return Constant{Boolean, a.Text}
	}
	return Constant{Text, a.Text}
}

const spaces = " \t\n\r\v\f"

// Read returns the constant that a literal spells in the type, whatever the type's modifiers.
// It fails if the spelling is not valid, or is one whose meaning is not certain here.
func (t *Type) Read(literal string) (c Constant, ok bool) {
	text := strings.Trim(literal, spaces)
	switch t.Family {
	case Text:
		text, ok = literal, true
	case "bpchar":
		text, ok = strings.TrimRight(literal, " "), true
	case Number:
		whole := !strings.ContainsAny(text, ".eE")
		text, ok = decimal(text)
		ok = ok && (whole || t.Name == "numeric") && t.Unmodified().Fits(text)
	case Boolean:
		text = strings.ToLower(text)
		yes := slices.Contains([]string{"t", "true", "y", "yes", "on", "1"}, text)
		text, ok = strconv.FormatBool(yes), yes || slices.Contains([]string{"f", "false", "n", "no", "off", "0"}, text)
	case "float4":
		text, ok = float(text, 32)
	case "float8":
		text, ok = float(text, 64)
	case "uuid":
		text, ok = uuid(literal)
	case "date":
		text, ok = moment(text, time.DateOnly, time.DateOnly)
	case "time":
		text, ok = moment(text, "15:04:05.999999", time.TimeOnly, "15:04")
	case "timestamp":
		text, ok = moment(text, "2006-01-02 15:04:05.999999", time.DateTime, "2006-01-02 15:04", time.DateOnly)
	case "timestamptz": // without an offset, its meaning depends on the session
		text, ok = moment(text, "2006-01-02 15:04:05.999999-07", time.DateTime+"Z07",
			time.DateTime+"Z07:00", "2006-01-02 15:04Z07", "2006-01-02 15:04Z07:00")
	default:
		text, ok = literal, t.Enum != nil && slices.Contains(t.Enum.Labels, literal)
	}
	return Constant{t.Family, text}, ok
}

// maxDigits bounds the length and the exponent of a number.
const maxDigits = 1000

// decimal returns a number with no exponent and no needless zero.
func decimal(text string) (string, bool) {
	digits, exponent, scaled := strings.Cut(strings.ToLower(text), "e")
	shift, err := strconv.Atoi(exponent)
	if len(text) > maxDigits || strings.Trim(digits, "+-.0123456789") != "" ||
		scaled && (err != nil || shift > maxDigits || shift < -maxDigits) {
		return "", false
	}
	number, ok := new(big.Rat).SetString(text)
	if !ok {
		return "", false
	}
	places, _ := number.FloatPrec()
	return number.FloatString(places), true
}

func float(text string, bits int) (string, bool) {
	text, ok := decimal(text)
	number, err := strconv.ParseFloat(text, bits)
	return strconv.FormatFloat(number, 'f', -1, bits), ok && err == nil && (number != 0 || text == "0")
}

func uuid(text string) (string, bool) {
	text = strings.ToLower(text)
	if strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}") {
		text = text[1 : len(text)-1]
	}
	hex := strings.ReplaceAll(text, "-", "")
	if len(hex) != 32 || strings.Trim(hex, "0123456789abcdef") != "" {
		return "", false
	}
	canonical := hex[:8] + "-" + hex[8:12] + "-" + hex[12:16] + "-" + hex[16:20] + "-" + hex[20:]
	return canonical, text == hex || text == canonical
}

func moment(text, canonical string, layouts ...string) (string, bool) {
	for _, layout := range layouts {
		when, err := time.ParseInLocation(layout, strings.Replace(text, "T", " ", 1), time.UTC)
		_, offset := when.Zone()
		when = when.UTC()
		if err == nil && max(offset, -offset) < 16*3600 && !strings.Contains(text, ",") &&
			when.Nanosecond()%1000 == 0 && (when.Year() > 0 || canonical[0] == '1') {
			return when.Format(canonical), true
		}
	}
	return "", false
}

// Fits reports whether a column of the type stores a canonical value of its family unchanged.
func (t *Type) Fits(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	if bits := slices.Index([]string{"smallint", "integer", "bigint"}, t.Name); bits >= 0 && t.Family == Number {
		_, err := strconv.ParseInt(text, 10, 16<<bits)
		return err == nil
	}
	if len(t.Modifiers) == 0 {
		return true
	}
	switch limit := t.Modifiers[0]; t.Family {
	case Text, "bpchar", "varbit":
		return utf8.RuneCountInString(text) <= limit
	case "bit":
		return len(text) == limit
	case Number:
		scale := t.scale()
		digits := strings.TrimLeft(whole+fraction, "0")
		zeros := len(digits) - len(strings.TrimRight(digits, "0"))
		return digits == "" || len(fraction)-zeros <= scale && len(digits)-len(fraction) <= limit-scale
	default: // a time, with so many digits after the point
		return len(strings.TrimSuffix(fraction, "+00")) <= limit
	}
}

// Convert returns a number as a constant of a floating-point type, if comparing the two comes to that.
func (t *Type) Convert(c Constant) (Constant, bool) {
	if c.Family != Number || t.Family != "float8" && t.Family != "float4" {
		return c, false
	}
	// A real is compared with a number in double precision, where 0.1 equals no real.
	number, _ := strconv.ParseFloat(c.Text, 64)
	converted, ok := t.Read(c.Text)
	return converted, ok && (t.Family == "float8" || math.Abs(number) <= math.MaxFloat32 && float64(float32(number)) == number)
}
