package nrc

import (
	"strconv"
	"unicode/utf8"
)

// itemType returns the type of item i in a record or a set of type t.
func itemType(t *Type, i int) *Type {
	if t.Kind == KindSet {
		return t.Elem
	}
	return t.Fields[i].Type
}

// Format returns a value of type t in the syntax of the language, on one line.
func (v Value) Format(t *Type) string { return string(v.AppendFormat(nil, t)) }

// AppendFormat appends what Format returns.
func (v Value) AppendFormat(out []byte, t *Type) []byte {
	switch t.Kind {
	case KindAtom:
		return append(out, v.atom.String()...)
	case KindSet:
		return append(appendEach(append(out, '{'), len(v.items), ", ", func(out []byte, i int) []byte {
			return v.items[i].AppendFormat(out, t.Elem)
		}), '}')
	}
	order, labelled := t.Layout()
	return append(appendEach(append(out, '('), len(order), ", ", func(out []byte, i int) []byte {
		f := t.Fields[order[i]]
		if labelled {
			out = append(append(out, QuoteLabel(f.Name)...), ": "...)
		}
		return v.items[order[i]].AppendFormat(out, f.Type)
	}), ')')
}

// AppendJSON appends a value of type t as JSON: an object for a record, an array for a tuple or a set.
func (v Value) AppendJSON(out []byte, t *Type) []byte {
	switch {
	case t.Kind == KindAtom && v.atom.Kind == AtomText:
		return appendJSONString(out, v.atom.Text)
	case t.Kind == KindAtom:
		return append(out, v.atom.String()...)
	case t.Kind == KindSet || t.IsTuple():
		return append(appendEach(append(out, '['), len(v.items), ",", func(out []byte, i int) []byte {
			return v.items[i].AppendJSON(out, itemType(t, i))
		}), ']')
	}
	order := t.Written()
	return append(appendEach(append(out, '{'), len(order), ",", func(out []byte, i int) []byte {
		f := t.Fields[order[i]]
		return v.items[order[i]].AppendJSON(append(appendJSONString(out, f.Name), ':'), f.Type)
	}), '}')
}

// AppendJSON appends the values of the given declarations as a JSON object.
func (inst Instance) AppendJSON(out []byte, decls []*Decl) []byte {
	return append(appendEach(append(out, '{'), len(decls), ",", func(out []byte, i int) []byte {
		v := decls[i].Var
		return inst[v].AppendJSON(append(appendJSONString(out, v.Name), ':'), v.Type)
	}), '}')
}

func appendEach(out []byte, n int, separator string, item func([]byte, int) []byte) []byte {
	for i := range n {
		if i > 0 {
			out = append(out, separator...)
		}
		out = item(out, i)
	}
	return out
}

func appendJSONString(out []byte, text string) []byte {
	out = append(out, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r < ' ':
			out = strconv.AppendInt(append(out, '\\', 'u', '0', '0', '0'+byte(r>>4)), int64(r&15), 16)
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return append(out, '"')
}
