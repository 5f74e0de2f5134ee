package syntax

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// kindHole marks a type that is not known yet. Once it is, Elem points to it.
// No hole leaves this package: see fillHoles.
const kindHole nrc.Kind = 255

// inference makes and unifies types.
type inference struct {
	*reader
	holes []*nrc.Type
	made  []madeType        // the types made since the first hole, which filling holes may enlarge
	sizes map[*nrc.Type]int // of large types only
	steps int               // of the current unification
}

type madeType struct {
	t     *nrc.Type
	start int
}

func (in *inference) hole() *nrc.Type {
	t := &nrc.Type{Kind: kindHole}
	in.holes = append(in.holes, t)
	return t
}

// resolve follows the holes that are filled.
func resolve(t *nrc.Type) *nrc.Type {
	end := t
	for end.Kind == kindHole && end.Elem != nil {
		end = end.Elem
	}
	for t != end {
		t.Elem, t = end, t.Elem
	}
	return end
}

// fillHoles overwrites each hole with the type found for it, or with atom.
func (in *inference) fillHoles() {
	for _, hole := range in.holes {
		end := resolve(hole)
		if end.Kind == kindHole {
			*end = *nrc.AtomType
		}
		*hole = *end
	}
	clear(in.sizes)
	for _, m := range in.made {
		in.size(m.t, m.start, 0)
	}
}

func (in *inference) setType(elem *nrc.Type, start int) *nrc.Type {
	return in.bounded(nrc.SetType(elem), start)
}

// recordType returns the record with the given labels, or the tuple if there are none.
func (in *inference) recordType(labels []name, types []*nrc.Type, start int) *nrc.Type {
	if len(types) == 0 {
		return nrc.UnitType
	}
	if labels == nil {
		return in.bounded(nrc.TupleType(types...), start)
	}
	fields := make([]nrc.Field, len(types))
	for i, t := range types {
		fields[i] = nrc.Field{Name: labels[i].text, Type: t}
	}
	t := nrc.RecordType(fields...)
	for i := 1; i < len(t.Fields); i++ {
		if a, b := t.Fields[i-1], t.Fields[i]; a.Name == b.Name {
			again := labels[max(a.Rank, b.Rank)]
			in.failf(again.start, "the field %s is given twice", again)
		}
	}
	return in.bounded(t, start)
}

// bounded refuses a type that stacked abbreviations or lets have blown up.
func (in *inference) bounded(t *nrc.Type, start int) *nrc.Type {
	in.size(t, start, 0)
	if len(in.holes) > 0 {
		in.made = append(in.made, madeType{t, start})
	}
	return t
}

func (in *inference) size(t *nrc.Type, start, depth int) int {
	const worthKeeping = 32
	t = resolve(t)
	if t.Kind != nrc.KindSet && len(t.Fields) == 0 {
		return 1
	}
	if size, ok := in.sizes[t]; ok {
		return size
	}
	in.tick()
	in.limitSize(depth, start)
	size := 1
	if t.Kind == nrc.KindSet {
		size += in.size(t.Elem, start, depth+1)
	}
	for _, f := range t.Fields {
		size += in.size(f.Type, start, depth+1)
	}
	in.limitSize(size, start)
	if size >= worthKeeping {
		in.sizes[t] = size
	}
	return size
}

func (in *inference) limitSize(size, start int) {
	if size > MaxTypeSize {
		in.failf(start, "the type here, written out, has more parts than the limit of %d", MaxTypeSize)
	}
}

// unify fills holes so that a and b are one type, and reports whether that is possible.
func (in *inference) unify(a, b *nrc.Type, start int) bool {
	in.steps = 0
	return in.match(a, b, start)
}

// step bounds a walk over a type that has grown through its holes since it was measured.
func (in *inference) step(start int) {
	in.tick()
	in.steps++
	in.limitSize(in.steps/2, start)
}

func (in *inference) match(a, b *nrc.Type, start int) bool {
	in.step(start)
	switch a, b = resolve(a), resolve(b); {
	case a == b:
		return true
	case b.Kind == kindHole:
		if in.occurs(b, a, start) {
			return false
		}
		b.Elem = a
		return true
	case a.Kind == kindHole:
		return in.match(b, a, start)
	case a.Kind != b.Kind:
		return false
	case a.Kind == nrc.KindSet:
		return in.match(a.Elem, b.Elem, start)
	}
	return slices.EqualFunc(a.Fields, b.Fields, func(f, g nrc.Field) bool {
		return f.Name == g.Name && in.match(f.Type, g.Type, start)
	})
}

func (in *inference) occurs(hole, t *nrc.Type, start int) bool {
	in.step(start)
	t = resolve(t)
	if t.Kind == nrc.KindSet {
		return in.occurs(hole, t.Elem, start)
	}
	return t == hole || slices.ContainsFunc(t.Fields, func(f nrc.Field) bool { return in.occurs(hole, f.Type, start) })
}

// describe prints a type for a message. It fills the holes, so checking cannot go on.
func (in *inference) describe(t *nrc.Type) string {
	in.fillHoles()
	return shorten(t.String())
}
