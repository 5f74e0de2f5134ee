package syntax

import (
	"context"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
	"github.com/nrcprove/nrcprove/internal/source"
)

// ParseData reads a JSON object that gives values to some of the variables in scope.
func ParseData(ctx context.Context, file string, src []byte, scope []*nrc.Var) (_ nrc.Instance, err error) {
	defer source.Catch(&err)
	d := dataReader{jsonScanner{reader: newReader(ctx, file, src)}, work.NewMeter(ctx, work.Unlimited)}
	if fault := d.file.NeedWestern(ctx); fault != nil {
		return nil, fault
	}
	named := make(map[string]*nrc.Var, len(scope))
	for _, v := range scope {
		named[v.Name] = v
	}
	inst := nrc.Instance{}
	d.object("an object from names to values", func(key name) {
		v := named[key.text]
		if v == nil {
			v = named[norm.NFC.String(key.text)]
		}
		if v == nil {
			d.failf(key.start, "the problem declares no %s%s", shorten(key.String()),
				source.Suggest(key.text, slices.Collect(maps.Keys(named))))
		}
		if _, again := inst[v]; again {
			d.failf(key.start, "%s is given twice", key)
		}
		inst[v] = d.value(v.Type)
	})
	d.skipSpace()
	if d.offset < len(d.file.Text) {
		d.expected("the end of the data")
	}
	return inst, nil
}

// dataReader reads JSON as its type directs, so it never nests deeper than the type.
type dataReader struct {
	jsonScanner
	meter *work.Meter
}

func (d *dataReader) value(t *nrc.Type) nrc.Value {
	d.tick()
	d.skipSpace()
	switch {
	case t.Kind == nrc.KindAtom:
		return nrc.AtomValue(d.atom())
	case t.Kind == nrc.KindSet:
		return d.set(t)
	case d.at('{') && len(t.Fields) > 0:
		return d.record(t)
	case !t.IsTuple():
		d.expected("an object for " + shorten(t.String()))
	}
	return d.tuple(t)
}

func (d *dataReader) array(t *nrc.Type, item func()) {
	if !d.take('[') {
		d.expected("an array for " + shorten(t.String()))
	}
	d.items(']', item)
}

func (d *dataReader) set(t *nrc.Type) nrc.Value {
	set, err := eval.Gather(d.meter, func(add func(nrc.Value)) {
		d.array(t, func() { add(d.value(t.Elem)) })
	})
	if err != nil {
		panic(source.Failure{Err: err})
	}
	return set
}

func (d *dataReader) tuple(t *nrc.Type) nrc.Value {
	start, fields := d.offset, make([]nrc.Value, 0, len(t.Fields))
	d.array(t, func() {
		if len(fields) == len(t.Fields) {
			d.failf(d.offset, "too many items for %s", shorten(t.String()))
		}
		fields = append(fields, d.value(t.Fields[len(fields)].Type))
	})
	if len(fields) < len(t.Fields) {
		d.failf(start, "too few items for %s", shorten(t.String()))
	}
	return nrc.RecordValue(fields...)
}

func (d *dataReader) record(t *nrc.Type) nrc.Value {
	start, fields, given := d.offset, make([]nrc.Value, len(t.Fields)), make([]bool, len(t.Fields))
	d.object("an object", func(key name) {
		i, ok := t.Index(key.text)
		if !ok {
			i, ok = t.Index(norm.NFC.String(key.text))
		}
		if !ok {
			d.failf(key.start, "no field %s in %s%s", shorten(nrc.QuoteField(key.text)),
				shorten(t.String()), source.Suggest(key.text, fieldNames(t)))
		}
		if given[i] {
			d.failf(key.start, "the field %s is given twice", nrc.QuoteField(key.text))
		}
		fields[i], given[i] = d.value(t.Fields[i].Type), true
	})
	if i := slices.Index(given, false); i >= 0 {
		d.failf(start, "this object lacks the field %s", nrc.QuoteField(t.Fields[i].Name))
	}
	return nrc.RecordValue(fields...)
}
