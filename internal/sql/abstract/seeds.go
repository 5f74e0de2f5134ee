package abstract

import (
	"math/big"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/value"
)

// placing gives the values of one scale new ones, each in the band where the model has it.
type placing struct {
	*scale
	chosen map[placedValue]value.Value
	taken  []value.Value
}

// placedValue is a value of the model in a band. The two databases may have one value in different bands,
// if no view shows it.
type placedValue struct {
	text string
	band int // it lies below this step, and not below the one before
}

// seeds returns the databases of an abstract model as databases of the question.
func (a *abstraction) seeds(models []value.Database) []value.Database {
	placings := map[*scale]*placing{}
	originals := map[*plan.Relation]*plan.Relation{}
	for original, copied := range a.copies {
		originals[copied] = original
	}
	seeds := make([]value.Database, len(models))
	for i, model := range models {
		seeds[i].Tables = map[*plan.Relation][]value.Row{}
		for _, table := range a.tables {
			if originals[table] == nil || len(model.Tables[table]) == 0 {
				continue
			}
			seeds[i].Tables[originals[table]] = model.Tables[table]
			for j, column := range table.Columns {
				s := a.columnClass(table.Row, j).scale
				if s == nil || column.Type.Plain().Kind != types.Base {
					continue
				}
				if placings[s] == nil {
					placings[s] = &placing{
						scale: s, chosen: map[placedValue]value.Value{}, taken: slices.Clone(s.named),
					}
				}
				for _, row := range model.Tables[table] {
					a.meter.Charge(steps(64 * len(s.steps)))
					row[j] = placings[s].place(row[j], column.Type, model)
				}
			}
		}
	}
	return seeds
}

// place returns the value of a column that stands for v. If none is known, that is v.
func (p *placing) place(v value.Value, column types.Type, model value.Database) value.Value {
	own := converted(v, p.typ)
	if own == nil || p.isNamed(own) {
		return v
	}
	key := placedValue{own.String(), slices.IndexFunc(p.steps, func(s step) bool {
		return slices.ContainsFunc(model.Tables[s.table], func(row value.Row) bool {
			return p.compare(row[0], own) == 0
		})
	})}
	if key.band < 0 {
		key.band = len(p.steps)
	}
	if p.chosen[key] == nil {
		p.chosen[key] = p.fresh(key.band, column)
	}
	if stored := converted(p.chosen[key], column); stored != nil {
		return stored
	}
	return v
}

// fresh returns a value in a band that has not been taken and that a column can hold, or nil.
func (p *placing) fresh(band int, column types.Type) value.Value {
	for _, edge := range p.steps[max(band-1, 0):min(band+1, len(p.steps))] {
		for _, v := range around(edge.at, p.typ, len(p.taken)+1) {
			inside := (band == 0 || !p.isBelow(v, p.steps[band-1].cut)) &&
				(band == len(p.steps) || p.isBelow(v, p.steps[band].cut))
			same := func(w value.Value) bool { return w != nil && p.compare(v, w) == 0 }
			if inside && !slices.ContainsFunc(p.taken, same) && same(converted(converted(v, column), p.typ)) {
				p.taken = append(p.taken, v)
				return v
			}
		}
	}
	return nil
}

// converted returns a value as one of another type that is written alike, or nil.
func converted(v value.Value, typ types.Type) value.Value {
	if v == nil {
		return nil
	}
	parsed, err := value.Parse(typ, v.String())
	if err == nil {
		parsed, err = value.Store(typ, parsed)
	}
	if err != nil {
		return nil
	}
	return parsed
}

// around returns v and some values on each side of it, the roundest first.
func around(v value.Value, typ types.Type, count int) []value.Value {
	const hour = 3_600_000_000
	near := []value.Value{v}
	for _, fraction := range []int64{1, 10, 100, 10_000} {
		for distance := range int64(count) {
			for _, n := range []int64{distance + 1, -distance - 1} {
				switch v := v.(type) {
				case value.Date:
					near = append(near, v+value.Date(n))
				case value.Time:
					near = append(near, converted(v+value.Time(n*hour/fraction), typ))
				case value.Timestamp:
					near = append(near, v+value.Timestamp(n*hour/fraction))
				case value.TimestampTZ:
					near = append(near, v+value.TimestampTZ(n*hour/fraction))
				case value.Text:
					near = append(near, v+value.Text(rune('a'+distance%26)), value.Text(rune('0'+distance%10)))
				default:
					if number, ok := new(big.Rat).SetString(v.String()); ok {
						places, _ := number.Add(number, big.NewRat(n, fraction)).FloatPrec()
						near = append(near, converted(value.Literal(number.FloatString(places)), typ))
					}
				}
			}
		}
	}
	return slices.DeleteFunc(near, func(w value.Value) bool { return w == nil })
}
