package write

import (
	"errors"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// Rows returns the rows that an instance gives a table, which is the encoding of r.
func (v *Values) Rows(table layout.Table, r *plan.Relation, inst nrc.Instance) (rows []value.Row, err error) {
	for _, encoded := range rowsOf(table, inst) {
		row, err := v.decodeParts(encoded, table.Row, func(i int) types.Type { return r.Columns[i].Type })
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (v *Values) decodeParts(
	whole nrc.Value, l *layout.Type, typeOf func(int) types.Type,
) (_ []value.Value, err error) {
	encoded, layouts := parts(whole, l)
	decoded := make([]value.Value, len(encoded))
	for i := range encoded {
		decoded[i], err = v.decode(encoded[i], layouts[i], typeOf(i))
		if err != nil {
			return nil, err
		}
	}
	return decoded, nil
}

func (v *Values) decode(wrapped nrc.Value, l *layout.Type, typ types.Type) (value.Value, error) {
	encoded, present := unwrapped(wrapped, l)
	switch {
	case !present:
		return nil, nil
	case l.Kind == layout.Array:
		items, err := v.decodeParts(encoded, l, func(int) types.Type { return typ.Element() })
		return value.Array{Items: items}, err
	case l.Kind == layout.Row:
		fields, err := v.decodeParts(encoded, l, func(i int) types.Type { return typ.Plain().Fields[i].Type })
		return value.Record(fields), err
	}
	text := v.constant(encoded, l).Text
	parsed, err := value.Parse(typ, text)
	if errors.Is(err, value.ErrCannotTell) { // it is one of the layout's samples, which are valid
		return value.Literal(text), nil
	} else if err != nil {
		return nil, err
	}
	return value.Store(typ, parsed)
}
