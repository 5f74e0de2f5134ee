package write

import (
	"fmt"
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// Values gives the atoms of some instances their SQL values. Within a family, different atoms get
// different values, and a constant keeps its own, so every query sees what it saw in the calculus.
type Values struct {
	tables []layout.Table
	chosen map[use]string
}

// use is an atom in a family.
type use struct {
	atom   nrc.Atom
	family layout.Family
}

// ChooseValues picks values that fit each column in which their atoms occur.
// An instance may lack a table, which is then empty.
func ChooseValues(tables []layout.Table, constants []nrc.Atom, instances ...nrc.Instance) (*Values, error) {
	v, taken := &Values{tables: tables, chosen: map[use]string{}}, map[layout.Constant]bool{}
	for _, atom := range constants {
		c := layout.ConstantOf(atom)
		v.chosen[use{atom, c.Family}], taken[c] = c.Text, true
	}
	var uses []use
	types := map[use][]*layout.Type{}
	v.eachStored(instances, func(atom nrc.Atom, typ *layout.Type) {
		u := use{atom, typ.Family}
		if types[u] == nil {
			uses = append(uses, u)
		}
		types[u] = append(types[u], typ)
	})
	for _, u := range uses {
		fits := func(text string) bool {
			return !slices.ContainsFunc(types[u], func(typ *layout.Type) bool { return !typ.Fits(text) })
		}
		text, found := v.chosen[u]
		for n := 0; !found && n < layout.Samples; n++ {
			text, found = types[u][0].Sample(n)
			found = found && !taken[layout.Constant{Family: u.family, Text: text}] && fits(text)
		}
		if !found || !fits(text) {
			return nil, fmt.Errorf("too few values of type %s are known to write it down", types[u][0])
		}
		v.chosen[u], taken[layout.Constant{Family: u.family, Text: text}] = text, true
	}
	return v, nil
}

// unwrapped returns a value without its wrapper, and whether it is not NULL.
func unwrapped(v nrc.Value, typ *layout.Type) (_ nrc.Value, present bool) {
	if typ.Wrapped() {
		return v.Items()[layout.ValueField], v.Items()[layout.PresentField].Atom() != nrc.Atom{}
	}
	return v, typ.Kind != layout.Scalar || v.Atom() != nrc.Atom{} && (typ.NotNull || hasKnownValues(typ))
}

// hasKnownValues reports whether a value of a scalar type can be written. Where none can, NULL stands for all of them.
func hasKnownValues(typ *layout.Type) bool {
	_, sampled := typ.Sample(0)
	return sampled || typ.Enum != nil || typ.Family == layout.Boolean
}

// parts returns the elements of an array, or the fields of a row in SQL's order, with their types.
func parts(v nrc.Value, typ *layout.Type) (values []nrc.Value, types []*layout.Type) {
	if typ.Kind == layout.Array {
		return v.Items(), slices.Repeat([]*layout.Type{typ.Elem}, len(v.Items()))
	}
	for i, index := range typ.WithNotNull(true).NRC().Written() {
		values, types = append(values, v.Items()[index]), append(types, typ.Fields[i].Type)
	}
	return values, types
}

func eachScalar(v nrc.Value, typ *layout.Type, visit func(nrc.Atom, *layout.Type)) {
	if v, present := unwrapped(v, typ); present && typ.Kind == layout.Scalar {
		visit(v.Atom(), typ)
	} else if present {
		values, types := parts(v, typ)
		for i := range values {
			eachScalar(values[i], types[i], visit)
		}
	}
}

func (v *Values) constant(value nrc.Value, typ *layout.Type) layout.Constant {
	return layout.Constant{Family: typ.Family, Text: v.chosen[use{value.Atom(), typ.Family}]}
}

func (v *Values) eachStored(instances []nrc.Instance, visit func(nrc.Atom, *layout.Type)) {
	for _, inst := range instances {
		for _, table := range v.tables {
			for _, row := range rowsOf(table, inst) {
				eachScalar(row, table.Row, visit)
			}
		}
	}
}
