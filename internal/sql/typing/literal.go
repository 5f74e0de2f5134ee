package typing

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// typed gives a type to an expression of the type unknown.
func (t Typer) typed(e plan.Expr, to types.Type, context plan.CastContext) (plan.Expr, error) {
	base := types.Type{Def: to.Plain().Def}
	base.Collation = t.defaultCollation(base)
	switch e := e.(type) {
	case *plan.Param:
		e.Result = t.collated(types.Type{Def: to.Def}, derivation{})
		return t.Coerce(e, to, context)
	case *plan.Const:
		if isBuiltin(to, "interval") && len(to.Modifiers) > 0 && !e.Null {
			return t.intervalWithFields(e.Text, to, context)
		}
		literal, err := t.literal(e, base, context)
		if err != nil {
			return nil, err
		}
		return t.Coerce(literal, to, context)
	}
	return nil, fmt.Errorf("failed to find conversion function from unknown to %s", to)
}

// literal reads a literal as a type that is not a domain and has no modifiers.
func (t Typer) literal(c *plan.Const, typ types.Type, context plan.CastContext) (plan.Expr, error) {
	if c.Null {
		return &plan.Const{Result: typ, Null: true, Typed: context == plan.Explicitly}, nil
	}
	text, err := checkedText(typ, c.Text)
	switch {
	case err != nil:
		return nil, err
	case !dependsOnSettings(typ, text):
		return &plan.Const{Result: typ, Text: text, Typed: context == plan.Explicitly}, nil
	}
	return t.cast(&plan.Const{Result: types.Builtin("text"), Text: text},
		typ, context, conversion{volatility: plan.Stable}), nil
}

// checkedText rejects what is surely not valid input for a type. It spells a Boolean as true or false.
func checkedText(typ types.Type, text string) (string, error) {
	switch {
	case isRecord(typ):
		return "", errors.New("input of anonymous composite types is not implemented")
	case isPolymorphic(typ):
		return "", fmt.Errorf("cannot accept a value of type %s", typ)
	case typ.Kind == types.Enum && !typ.Uncertain && !slices.Contains(typ.Labels, text):
		labels := make([]string, len(typ.Labels))
		for i, label := range typ.Labels {
			labels[i] = layout.Quote(label)
		}
		return "", fmt.Errorf("invalid input value for enum %s: %q; its labels are %s",
			typ, text, strings.Join(labels, ", "))
	}
	parsed, err := value.Parse(typ, text)
	switch {
	case err != nil && !errors.Is(err, value.ErrCannotTell):
		return "", err
	case typ.Is("bool"):
		return strconv.FormatBool(parsed == value.Bool(true)), nil
	}
	return text, nil
}

// The forms of dates and times that mean the same under any DateStyle, in any zone, and on any day.
const (
	monthForm = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	dateForm  = `(\d{4,}-\d\d?-\d\d?|\d{4}/\d\d?/\d\d?|\d{8}|` +
		monthForm + ` \d\d?,? \d{4}|\d\d?[ -]` + monthForm + `[ -]\d{4})`
	clockForm = `\d\d?:\d\d?(:\d\d?(\.\d*)?)?( ?[ap]m)?`
	zoneForm  = ` ?([+-]\d{1,4}(:\d\d){0,2}|z|utc|gmt)`
	wordForm  = `[+-]?infinity|epoch`
)

var (
	fixedDate = regexp.MustCompile(`^(` + wordForm + `|` + dateForm +
		`([ t]` + clockForm + `(` + zoneForm + `)?)?( bc)?)$`)
	fixedInstant = regexp.MustCompile(`^(` + wordForm + `|` +
		dateForm + `([ t]` + clockForm + `| )` + zoneForm + `( bc)?)$`)
	fixedTime   = regexp.MustCompile(`^(allballs|\d{4}|\d{6}|` + clockForm + `(` + zoneForm + `)?)$`)
	fixedTimeTZ = regexp.MustCompile(`^(allballs|` + clockForm + zoneForm + `)$`)
	// Under the IntervalStyle sql_standard, a leading minus also negates the later fields, if none has a sign.
	sharedMinus = regexp.MustCompile(`^@? ?- ?[\d.:-]+[^\d.:+-]+[\d.][^+-]*$`)
	wholeNumber = regexp.MustCompile(`^[+-]?\d+$`)
)

// dependsOnSettings reports whether a literal's value may depend on the clock, the zone or another setting.
func dependsOnSettings(typ types.Type, text string) bool {
	typ = typ.Plain()
	if typ.Elem.Def != nil || typ.Kind == types.Composite {
		return partDependsOnSettings(typ, text)
	}
	if traits, _ := builtin.TraitsOf(typ); !traits.StableInput || typ.Kind == types.Foreign || typ.Is("xml") {
		return false
	}
	text = strings.ToLower(strings.TrimSpace(text))
	switch typ.Name {
	case "date", "timestamp":
		return !fixedDate.MatchString(text)
	case "timestamptz":
		return !fixedInstant.MatchString(text)
	case "time":
		return !fixedTime.MatchString(text)
	case "timetz":
		return !fixedTimeTZ.MatchString(text)
	case "interval":
		return sharedMinus.MatchString(text)
	case "regconfig", "regdictionary":
		return !strings.Contains(text, ".") && !builtin.IsDictionary(text)
	}
	return true
}

// partDependsOnSettings tries each piece of the text of an array, a range or a row as each type that it may have.
// A piece that is cut wrongly fits no fixed form, so the answer errs towards yes.
func partDependsOnSettings(typ types.Type, text string) bool {
	parts := []types.Type{typ.Elem}
	if typ.Kind == types.Composite {
		parts = nil
		for _, field := range typ.Fields {
			parts = append(parts, field.Type)
		}
	}
	for piece := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(`{}[](),"`, r) }) {
		if word := strings.ToLower(strings.TrimSpace(piece)); word == "" || word == "null" || word == "empty" {
			continue
		}
		if slices.ContainsFunc(parts, func(part types.Type) bool { return dependsOnSettings(part, piece) }) {
			return true
		}
	}
	return false
}

// intervalWithFields reads a literal such as INTERVAL '1' DAY, whose fields change how its text is read.
func (t Typer) intervalWithFields(text string, to types.Type, context plan.CastContext) (plan.Expr, error) {
	const everyField = 0x7fff
	plain, mask := types.Builtin("interval"), to.Modifiers[0]
	if unit := lastField(mask); unit != "" && wholeNumber.MatchString(text) {
		return t.literal(&plan.Const{Text: text + " " + unit}, plain, context)
	}
	if mask == everyField {
		literal, err := t.literal(&plan.Const{Text: text}, plain, context)
		if err != nil {
			return nil, err
		}
		return t.Coerce(literal, to, context)
	}
	form := &plan.Function{Kind: plan.Form, Result: to}
	form.Name = "CAST(" + strings.ReplaceAll(layout.Quote(text), "$", "$$") + " AS " + to.String() + ")"
	if dependsOnSettings(plain, text) { // a view would not freeze it, so it must equal nothing else
		form.Volatility = plan.Volatile
	}
	return &plan.Call{Func: form, Result: to}, nil
}

// lastField returns the smallest unit in an interval's mask of fields.
func lastField(mask int) string {
	for _, field := range []struct {
		bit  int
		unit string
	}{{12, "second"}, {11, "minute"}, {10, "hour"}, {3, "day"}, {1, "month"}, {2, "year"}} {
		if mask&(1<<field.bit) != 0 {
			return field.unit
		}
	}
	return ""
}
