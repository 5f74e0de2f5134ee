package saturate

import (
	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A reader reads values off a saturated branch: each class of atoms is an atom of its own.
type reader struct {
	*search
	values map[slot]nrc.Value
	taken  map[nrc.Atom]bool
	atoms  int64
}

// model returns a value for each variable of the claim.
func (s *search) model() map[delta0.Term]nrc.Value {
	r := reader{search: s, values: map[slot]nrc.Value{}, taken: map[nrc.Atom]bool{}}
	for _, a := range s.store.Constants() {
		r.taken[a] = true
	}
	model := map[delta0.Term]nrc.Value{}
	for _, info := range s.slots {
		if info.term == 0 {
			continue
		}
		root := s.store.Root(info.term)
		if _, seen := model[root]; seen || s.store.TermKind(root) != delta0.Variable {
			continue
		}
		var leaves []slot
		for _, leaf := range s.store.Leaves(nil, root) {
			leaves = append(leaves, s.named[leaf])
		}
		model[root] = r.value(s.store.Type(root), &leaves)
	}
	return model
}

// value consumes the leaves of one value of type t. A leaf that is none is unconstrained.
func (r *reader) value(t *nrc.Type, leaves *[]slot) nrc.Value {
	r.meter.Charge(2)
	if t.Kind == nrc.KindRecord {
		fields := make([]nrc.Value, len(t.Fields))
		for i, f := range t.Fields {
			fields[i] = r.value(f.Type, leaves)
		}
		return nrc.RecordValue(fields...)
	}
	rep := r.rep[(*leaves)[0]]
	*leaves = (*leaves)[1:]
	value, ok := r.values[rep]
	if ok || rep == none {
		return value
	}
	if c := &r.classes[rep]; t.Kind == nrc.KindSet {
		value = r.set(t.Elem, c.elements)
	} else if c.constant != none {
		value = nrc.AtomValue(r.store.Atom(r.slots[c.constant].term))
	} else {
		for r.atoms++; r.taken[nrc.IntAtom(r.atoms)]; {
			r.atoms++
		}
		value = nrc.AtomValue(nrc.IntAtom(r.atoms))
	}
	r.values[rep] = value
	return value
}

func (r *reader) set(t *nrc.Type, elements []element) nrc.Value {
	items := make([]nrc.Value, 0, len(elements))
	for _, e := range elements {
		if r.elements[e].duplicate {
			continue
		}
		leaves := make([]slot, r.elements[e].width)
		for j := range leaves {
			leaves[j] = r.elements[e].first + slot(j)
		}
		items = append(items, r.value(t, &leaves))
	}
	return nrc.SetValue(items...)
}
