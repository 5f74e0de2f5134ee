package prover

import (
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// Evaluation is the result of [Problem.Eval]. Its JSON form is the one that the command prints.
type Evaluation struct {
	Problem    string      `json:"problem"`
	Values     []Value     `json:"values"`
	Violations []Violation `json:"violations"`
	Warnings   []string    `json:"warnings,omitempty"`
}

// Value is a value with the name or the expression that gave it.
type Value struct {
	Name string

	value nrc.Value
	typ   *nrc.Type
}

// Violation is a constraint that the data breaks.
type Violation struct {
	Constraint
	// Rows has up to ten ways to break it, each with a row for each variable of its leading forall.
	Rows [][]Value `json:"rows"`
}

func newViolation(broken eval.Violation) Violation {
	v := Violation{Constraint: nameConstraint(&broken.Constraint), Rows: make([][]Value, len(broken.Rows))}
	for i, rows := range broken.Rows {
		for j, b := range broken.Binders {
			v.Rows[i] = append(v.Rows[i], Value{Name: nrc.QuoteName(b.Var.Name), value: rows[j], typ: b.Var.Type})
		}
	}
	return v
}

// JSON returns the value alone, as JSON data.
func (v Value) JSON() []byte {
	if v.typ == nil {
		return []byte("null")
	}
	return v.value.AppendJSON(nil, v.typ)
}

// MarshalJSON returns {"name": …, "value": …}.
func (v Value) MarshalJSON() ([]byte, error) {
	name, err := marshal(v.Name)
	out := append(append([]byte(`{"name":`), name...), `,"value":`...)
	return append(append(out, v.JSON()...), '}'), err
}

// MarshalJSON adds the format's version.
func (e Evaluation) MarshalJSON() ([]byte, error) {
	type fields Evaluation
	return marshal(struct {
		Version int `json:"version"`
		fields
	}{formatVersion, fields(e)})
}

// String returns the values in the syntax of the language, a row on each line, and then the broken constraints.
func (e Evaluation) String() string {
	var out []byte
	for _, v := range e.Values {
		out = append(v.appendRows(append(out, v.Name+" = "...)), '\n')
	}
	for _, v := range e.Violations {
		out = append(out, "Broken: "+v.Constraint.String()+"\n"...)
		for _, rows := range v.Rows {
			separator := "    "
			for _, row := range rows {
				out, separator = row.value.AppendFormat(append(out, separator+row.Name+" = "...), row.typ), ", "
			}
			out = append(out, '\n')
		}
	}
	for _, warning := range e.Warnings {
		out = append(out, "Warning: "+warning+"\n"...)
	}
	return string(out)
}

func (v Value) appendRows(out []byte) []byte {
	if v.typ.Kind != nrc.KindSet || len(v.value.Items()) < 2 {
		return v.value.AppendFormat(out, v.typ)
	}
	separator := "{\n    "
	for _, row := range v.value.Items() {
		out, separator = row.AppendFormat(append(out, separator...), v.typ.Elem), ",\n    "
	}
	return append(out, "\n}"...)
}
