package parse

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// decoder reads the grammar's JSON as json.Unmarshal would. That cannot be interrupted, and a long
// statement's tree keeps it busy for seconds. The text is known to be valid. Its methods must run under work.Run.
type decoder struct {
	rest   string
	meter  *work.Meter
	fields map[reflect.Type]map[string][]int // by their keys in lower case
	err    error
}

func newDecoder(meter *work.Meter) *decoder {
	return &decoder{meter: meter, fields: map[reflect.Type]map[string][]int{}}
}

// decode returns the value that a text starts with. If that has another shape than T, d.err is set.
func decode[T any](d *decoder, text string) (value T) {
	d.rest = text
	d.value(reflect.ValueOf(&value).Elem())
	return value
}

// value reads a value into v, or skips it if v is the zero Value.
func (d *decoder) value(v reflect.Value) {
	d.meter.Charge(4)
	first := d.peek()
	if v.Kind() == reflect.Pointer && first != 'n' {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	switch first {
	case '{':
		if v.Kind() == reflect.Map {
			d.members(v)
		} else {
			d.object(d.expect(v, reflect.Struct))
		}
	case '[':
		d.array(d.expect(v, reflect.Slice))
	case '"':
		if text := d.text(); d.expect(v, reflect.String).IsValid() {
			v.SetString(text)
		}
	default:
		end := strings.IndexAny(d.rest, ",]} ")
		word := d.rest[:end]
		d.rest = d.rest[end:]
		if first == 't' || first == 'f' {
			if d.expect(v, reflect.Bool).IsValid() {
				v.SetBool(first == 't')
			}
		} else if first != 'n' && d.expect(v, reflect.Int).IsValid() {
			number, err := strconv.ParseInt(word, 10, 64)
			v.SetInt(number)
			if err != nil {
				d.err = err
			}
		}
	}
}

// expect returns v if it is of a kind, and else the zero Value.
func (d *decoder) expect(v reflect.Value, kind reflect.Kind) reflect.Value {
	if v.IsValid() && v.Kind() != kind {
		d.err = fmt.Errorf("got a %s, want a %s", kind, v.Type())
		return reflect.Value{}
	}
	return v
}

// peek passes spaces and separators, and returns the next byte.
func (d *decoder) peek() byte {
	for d.rest[0] == ',' || d.rest[0] == ':' || d.rest[0] <= ' ' {
		d.rest = d.rest[1:]
	}
	return d.rest[0]
}

func (d *decoder) object(v reflect.Value) {
	for d.rest = d.rest[1:]; d.peek() != '}'; {
		key, field := d.text(), reflect.Value{}
		if v.IsValid() {
			if index := d.fieldsOf(v.Type())[strings.ToLower(key)]; index != nil {
				field = v.FieldByIndex(index)
			}
		}
		d.value(field)
	}
	d.rest = d.rest[1:]
}

// members reads an object into a map.
func (d *decoder) members(v reflect.Value) {
	v.Set(reflect.MakeMap(v.Type()))
	for d.rest = d.rest[1:]; d.peek() != '}'; {
		key, member := d.text(), reflect.New(v.Type().Elem()).Elem()
		d.value(member)
		v.SetMapIndex(reflect.ValueOf(key), member)
	}
	d.rest = d.rest[1:]
}

func (d *decoder) array(v reflect.Value) {
	if v.IsValid() {
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	}
	for d.rest = d.rest[1:]; d.peek() != ']'; {
		var item reflect.Value
		if v.IsValid() {
			v.Grow(1)
			v.SetLen(v.Len() + 1)
			item = v.Index(v.Len() - 1)
		}
		d.value(item)
	}
	d.rest = d.rest[1:]
}

func (d *decoder) text() string {
	end, plain := 1, true
	for ; d.rest[end] != '"'; end++ {
		if d.rest[end] == '\\' {
			end, plain = end+1, false
		}
	}
	quoted := d.rest[:end+1]
	d.rest = d.rest[end+1:]
	if plain {
		return quoted[1:end]
	}
	var text string
	if err := json.Unmarshal([]byte(quoted), &text); err != nil {
		d.err = err
	}
	return text
}

func (d *decoder) fieldsOf(t reflect.Type) map[string][]int {
	if fields, known := nodeFields()[t]; known {
		return fields
	}
	if d.fields[t] == nil {
		d.fields[t] = fieldsByKey(t)
	}
	return d.fields[t]
}

// nodeFields has the fields of Node and of all that is in it. Finding them takes longer than reading a statement.
var nodeFields = sync.OnceValue(func() map[reflect.Type]map[string][]int {
	all := map[reflect.Type]map[string][]int{}
	for pending := []reflect.Type{reflect.TypeFor[Node]()}; len(pending) > 0; pending = pending[1:] {
		switch t := pending[0]; {
		case t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice:
			pending = append(pending, t.Elem())
		case t.Kind() == reflect.Struct && all[t] == nil:
			all[t] = fieldsByKey(t)
			for field := range t.Fields() {
				pending = append(pending, field.Type)
			}
		}
	}
	return all
})

func fieldsByKey(t reflect.Type) map[string][]int {
	fields := map[string][]int{}
	for _, f := range reflect.VisibleFields(t) {
		if key, tagged := f.Tag.Lookup("json"); tagged {
			fields[strings.ToLower(key)] = f.Index
		} else if !f.Anonymous {
			fields[strings.ToLower(f.Name)] = f.Index
		}
	}
	return fields
}
