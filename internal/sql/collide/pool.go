package collide

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// pool is the values that are worth trying in a column, in groups of values that lie close together. No group is empty.
// The first has the plainest values, the second the awkward ones of the type, and each other those beside one hint.
// If no value of the type is known, there is no group.
type pool [][]value.Value

const firstHinted = 2

func (w *world) poolOf(c *column) pool {
	if c.pool == nil {
		hints := c.class.root().hints
		c.pool = newPool(c.typ, hints)
		w.meter.Heed(100 * steps(1+len(hints)))
	}
	return c.pool
}

func newPool(t types.Type, hints []hint) pool {
	plain := value.Samples(t)
	if len(plain) == 0 {
		return pool{}
	}
	p := pool{plain, stored(t, append(awkward(t), plain[0]))}
	for _, h := range hints {
		if group := stored(t, hinted(t, h)); len(group) > 0 {
			p = append(p, group)
		}
	}
	return p
}

// stored returns the values as a column of a type stores them, without repeats and those that it rejects.
func stored(t types.Type, values []value.Value) (kept []value.Value) {
	for _, v := range values {
		v, err := value.Store(t, v)
		if err == nil && v != nil &&
			!slices.ContainsFunc(kept, func(other value.Value) bool { return same(v, other) }) {
			kept = append(kept, v)
		}
	}
	return kept
}

// parsed returns the values of those texts that are valid for a type.
func parsed(t types.Type, texts ...string) (values []value.Value) {
	for _, text := range texts {
		v, err := value.Parse(t, text)
		if err == nil {
			values = append(values, v)
		}
	}
	return values
}

// convert returns a value of any type as a column would store its text. It reports false if the column would not.
func (c *column) convert(v value.Value) (value.Value, bool) {
	if v == nil {
		return nil, !c.required
	}
	v, err := value.Parse(c.typ, v.String())
	if err == nil {
		v, err = value.Store(c.typ, v)
	}
	return v, err == nil
}

// take is convert for the value of another column, which often has the same type.
func (c *column) take(v value.Value, from *column) (value.Value, bool) {
	if v != nil && c.typ.Identical(from.typ) {
		return v, true
	}
	return c.convert(v)
}

func isText(t types.Type) bool   { return t.Is("text", "varchar", "bpchar", "name") }
func isNumber(t types.Type) bool { return t.Is("int2", "int4", "int8", "numeric", "float4", "float8") }
func isMoment(t types.Type) bool { return t.Is("date", "timestamp", "timestamptz") }

// awkward returns values that functions and comparisons tend to confuse, or to tell apart though they are equal.
func awkward(t types.Type) []value.Value {
	switch {
	case isNumber(t):
		return parsed(t, "0", "-1", "1", "1.0", "1.00", "0.5", "1.4", "1.5", "2", "10", "100")
	case isText(t):
		return parsed(t, "a", "A", "", "aa", "ab", "a ", " a", "a a", "B", "1", "2")
	case isMoment(t):
		return parsed(t, "2001-01-01 00:00:01", "2001-01-01 00:30", "2001-01-01 12:00", "2000-12-31 23:59:59",
			"2001-01-07", "2001-01-31", "2001-02-01", "2001-04-01", "2001-12-31", "2002-01-01", "2999-01-01")
	case t.Is("time"):
		return parsed(t, "00:00", "01:00:01", "01:30", "12:00", "23:59:59")
	case t.Is("interval"):
		return parsed(t, "1 day", "24 hours", "30 days", "1 mon", "1 hour", "90 minutes", "0", "-1 days")
	case t.Is("json", "jsonb"):
		return parsed(t, `["a"]`, `["a", "b"]`, `["b", "a"]`,
			`["a", "a"]`, "[null]", `{"a": null}`, `{"b": 1}`, `"a"`, "1")
	case t.Plain().Kind == types.Array:
		return append(arrays(t, value.Samples(t.Element())), value.Array{Items: []value.Value{nil}})
	}
	return nil
}

// arrays returns short arrays of the first few elements.
func arrays(t types.Type, elements []value.Value) (all []value.Value) {
	plain := value.Samples(t.Element())
	for _, e := range elements[:min(3, len(elements))] {
		for _, items := range [][]value.Value{{e}, {e, elements[0]}, {plain[0], e}, {e, nil}} {
			all = append(all, value.Array{Items: items})
		}
	}
	return all
}

// hinted returns values of a type at and beside a hint.
func hinted(t types.Type, h hint) (values []value.Value) {
	if t.Is("json", "jsonb") {
		return parsed(t, documents(h)...)
	}
	for _, v := range parsed(t, spellings(t, h)...) {
		values = append(append(values, v), beside(t, v)...)
	}
	switch plain := t.Plain(); {
	case plain.Kind == types.Array:
		values = append(values, arrays(t, hinted(t.Element(), h))...)
		elements := value.Samples(t.Element())
		for _, n := range lengths(h) {
			if len(elements) > 0 && n < maxCrowd {
				values = append(values, value.Array{Items: slices.Repeat(elements[:1], n)})
			}
		}
	case plain.Kind == types.Composite:
		for i, field := range plain.Fields {
			for _, v := range hinted(field.Type, h) {
				record := slices.Clone(value.Samples(t)[0].(value.Record))
				record[i] = v
				values = append(values, record)
			}
		}
	case t.Is("int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange"):
		for _, form := range []string{"[%q,%[1]q]", "[%q,)", "(,%q)"} {
			values = append(values, parsed(t, fmt.Sprintf(form, h.text))...)
		}
	}
	return values
}

// spellings returns the texts that a hint suggests for a type. A number may be a length, or a part of a date.
func spellings(t types.Type, h hint) []string {
	switch {
	case h.numeric && isText(t):
		texts := []string{h.text}
		for _, n := range lengths(h) {
			texts = append(texts, strings.Repeat("a", n))
		}
		return texts
	case h.numeric && (isMoment(t) || t.Is("time", "interval")):
		var texts []string
		for _, form := range []string{"#-01-01", "2001-#-01", "2001-01-#", "2001-01-01 #:00", "#:00", "# days"} {
			texts = append(texts, strings.ReplaceAll(form, "#", fmt.Sprintf("%02s", h.text)))
		}
		return texts
	case t.Is("int2", "int4", "int8"):
		whole, _, _ := strings.Cut(h.text, ".")
		return []string{whole}
	case isText(t) && len(h.text) < 3: // it may be a separator
		return []string{h.text, "a" + h.text + "a"}
	}
	return []string{h.text}
}

// lengths returns the lengths at and beside a hint, if it can be one.
func lengths(h hint) []int {
	n, err := strconv.Atoi(h.text)
	if err != nil || !h.numeric || n < 1 || n > maxLength {
		return nil
	}
	return []int{n, n + 1, n - 1}
}

func unit() value.Numeric { return value.NewNumeric(1, 0) }

// numberOf returns a number of any type as a finite numeric.
func numberOf(v value.Value) (value.Numeric, bool) {
	switch v := v.(type) {
	case value.Int:
		return value.NewNumeric(int64(v), 0), true
	case value.Numeric:
		return v, v.Finite()
	case value.Float, value.Real:
		n, err := value.ParseNumeric(v.String())
		return n, err == nil && n.Finite()
	}
	return value.Numeric{}, false
}

// beside returns values of a type that lie near v. They may not fit the type's modifiers.
func beside(t types.Type, v value.Value) (near []value.Value) {
	switch v := v.(type) {
	case value.Int:
		return []value.Value{v + 1, v - 1}
	case value.Numeric, value.Float, value.Real:
		n, finite := numberOf(v)
		for _, step := range []value.Numeric{
			unit(), value.NewNumeric(5, 1), value.NewNumeric(1, n.Scale()+1), value.NewNumeric(1, n.Scale()),
			value.NewNumeric(0, n.Scale()+1), // equal, but it prints otherwise
		} {
			if finite {
				near = append(near, parsed(t, n.Add(step).String(), n.Sub(step).String())...)
			}
		}
	case value.Text:
		text := strings.TrimRight(string(v), " ")
		near = parsed(t, strings.ToUpper(text), strings.ToLower(text), text+"a", "a"+text, text+" ")
		if letters := []rune(text); len(letters) > 0 {
			last := len(letters) - 1
			near = append(near, parsed(t, string(letters[:last]), withNext(letters, 0), withNext(letters, last))...)
		}
	case value.Date:
		return finite(v+1, v-1)
	case value.Timestamp:
		const second, day = value.Second, value.Day
		return finite(v+second, v-second, v+day/2, v-day/2, v+day, v-day, v+second/2)
	case value.TimestampTZ:
		for _, u := range beside(t, value.Timestamp(v)) {
			near = append(near, value.TimestampTZ(u.(value.Timestamp)))
		}
	case value.Time:
		for _, step := range []value.Time{value.Second, value.Day - value.Second, value.Hour} {
			near = append(near, (v+step)%value.Day)
		}
	case value.Interval:
		for _, step := range []value.Interval{
			{Micros: value.Second}, {Micros: -value.Second}, {Days: -1, Micros: value.Day}, {Days: 1},
		} {
			near = append(near, v.Add(step))
		}
	case value.Array:
		if len(v.Items) > 0 {
			rest, first := value.Array{Items: v.Items[1:]}, value.Array{Items: v.Items[:1]}
			return []value.Value{rest, blend(rest, first), blend(v, v)}
		}
	}
	return near
}

func finite[T interface {
	value.Value
	Finite() bool
}](values ...T) (kept []value.Value) {
	for _, v := range values {
		if v.Finite() {
			kept = append(kept, v)
		}
	}
	return kept
}

// nth returns the nth of an endless list of different values of a type, or nil if there is no such list.
func nth(t types.Type, n int) value.Value {
	text := strconv.Itoa(n + 1)
	switch {
	case isText(t):
		text = word(n)
	case isMoment(t):
		text = (value.DateOf(2001, 1, 1) + value.Date(n)).String()
	case t.Is("uuid"):
		text = fmt.Sprintf("00000000-0000-0000-0000-%012d", n+1)
	case !isNumber(t):
		return nil
	}
	for _, v := range stored(t, parsed(t, text)) {
		return v
	}
	return nil
}

// same is value.Identical, but quick for the usual types of keys.
func same(a, b value.Value) bool {
	if _, ok := a.(value.UUID); ok || b == nil {
		return a == b
	}
	return value.Identical(a, b)
}
