package export

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A holder is the predicate that gives the elements of one outermost set, or of all inner sets of one type.
type holder struct {
	*predicate
	typ     *nrc.Type
	id      sort // of its first argument, which says which set is meant; empty for an outermost set
	element shape
}

// A shape is a type with a holder for each set in it.
type shape struct {
	kind   nrc.Kind
	name   string
	fields []shape
	holder *holder
}

// A value is what a Δ0 term stands for: an atom, a record of values, or a set.
type value struct {
	term   *term // the atom, or the set's identifier if it has one
	fields []value
	holder *holder
}

// symbol returns an unused name that both formats accept, and that recalls the user's.
func (e *encoder) symbol(prefix, name string) string {
	const longest = 60
	plain := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	plain = "_" + plain[:min(len(plain), longest)]
	e.taken[prefix+plain]++
	if e.taken[prefix+plain] > 1 {
		prefix += strconv.Itoa(e.taken[prefix+plain])
	}
	return prefix + plain
}

// lay returns the shape of t, which is inner if it is part of a set's element.
func (e *encoder) lay(name string, t *nrc.Type, inner bool) shape {
	e.meter.Charge(formulaSteps)
	s := shape{kind: t.Kind, name: name}
	for _, f := range t.Fields {
		s.fields = append(s.fields, e.lay(name+"_"+f.Name, f.Type, inner))
	}
	if t.Kind == nrc.KindSet {
		s.holder = e.holder(name, t, inner)
	}
	return s
}

func (e *encoder) holder(name string, t *nrc.Type, inner bool) *holder {
	h := &holder{predicate: &predicate{}, typ: t}
	if inner {
		e.meter.Charge(work.Steps(len(e.inner)))
		if i := slices.IndexFunc(e.inner, func(h *holder) bool { e.meter.Heed(8); return h.typ.Equal(t) }); i >= 0 {
			return e.inner[i]
		}
		e.inner = append(e.inner, h)
		number := strconv.Itoa(len(e.inner))
		h.name, h.id = "member"+number, sort("Set"+number)
		e.sorts, h.sorts = append(e.sorts, h.id), []sort{h.id}
	} else {
		h.name = e.symbol("in", name)
	}
	e.predicates = append(e.predicates, h.predicate)
	h.element = e.lay("", t.Elem, true)
	h.element.fill(func(_ string, column sort) *term {
		h.sorts = append(h.sorts, column)
		return nil
	})
	return h
}

// fill returns a value of shape s, given a term for each atom and identifier in turn.
func (s shape) fill(next func(name string, of sort) *term) value {
	v := value{holder: s.holder}
	if s.kind == nrc.KindAtom {
		v.term = next(s.name, atomSort)
	} else if s.kind == nrc.KindSet && s.holder.id != "" {
		v.term = next(s.name, s.holder.id)
	}
	for _, f := range s.fields {
		v.fields = append(v.fields, f.fill(next))
	}
	return v
}

func (e *encoder) constant(prefix, name string) *term {
	c := &term{name: e.symbol(prefix, name), sort: atomSort}
	e.constants = append(e.constants, c)
	return c
}

func (e *encoder) value(t delta0.Term) value {
	kind := e.store.TermKind(t)
	switch kind {
	case delta0.Bound:
		return e.bound[len(e.bound)-1-e.store.Index(t)]
	case delta0.Projection:
		record, field := e.store.Parent(t)
		return e.value(record).fields[field]
	}
	v, ok := e.globals[t]
	switch {
	case ok:
	case kind == delta0.Constant:
		v.term = e.constant("atom", e.store.Atom(t).Text)
		v.term.literal = true
	default:
		v = e.lay(e.store.Name(t), e.store.Type(t), false).fill(func(name string, _ sort) *term {
			return e.constant("the", name)
		})
	}
	e.globals[t] = v
	return v
}
