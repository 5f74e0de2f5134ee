package saturate

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/nrcprove/nrcprove/internal/kernel/delta0"
	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A shapeID names a formula with numbered parameters in the place of its atom and
// set terms. As with formulas, the lowest bit negates. The zero shapeID is none.
type shapeID int32

// A shape describes the even shapeID of a dual pair.
type shape struct {
	kind  delta0.Kind // Equal, Equiv, And or Exists; a quantifier's set is its first parameter
	set   *nrc.Type   // the type that an Equiv relates, or a quantifier ranges over
	parts []part      // a quantifier's one part is its body; an Equiv has none until it is unfolded
	keys  []key       // the equalities that a quantifier's body starts with
	// for each leaf of a quantifier's element, whether its body ignores it; nil if it ignores none
	free      []bool
	chain     bool     // a quantifier whose body is only equalities and one more such quantifier
	cost      int32    // a guess at the work of evaluating it
	makes     [2]int32 // a guess at how many elements assuming it, or its negation, brings
	universal [2]bool  // whether it, or its negation, has a ∀ in it

	landmark element // the first that was made for it
	assumed  []fact  // the facts of either sign on the branch, if they are indexed
}

// A part is a subformula. Its argument i is its parent's parameter from[i]; or if that is
// negative, leaf ^from[i] of the element that the parent quantifies; or else slot from[i]-fixed.
type part struct {
	shape shapeID
	from  []int32
}

// The sets of the sequent are fixed in the shapes that mention them. As parameters
// they would be handed down through every level of a long join.
const fixed = 1 << 29

func (p part) argument(i int, args []slot, first slot) slot {
	switch from := p.from[i]; {
	case from < 0:
		return first + slot(^from)
	case from >= fixed:
		return slot(from - fixed)
	default:
		return args[from]
	}
}

// A key says that a leaf of the quantified element equals a parameter.
type key struct{ leaf, parameter int32 }

// A parameter is a closed term, or else a leaf of the variable with a de Bruijn index.
type parameter struct {
	term        delta0.Term
	index, leaf int32
}

type compiled struct {
	shape      shapeID
	parameters []parameter
}

// A shapeTable compiles formulas to shapes, each of which it holds once.
type shapeTable struct {
	store    *delta0.Store
	meter    *work.Meter
	shapes   []*shape
	byText   map[string]shapeID
	formulas map[delta0.Formula]compiled
	types    map[*nrc.Type]*layout
	text     []byte
	slotOf   func(delta0.Term) slot
	stand    delta0.Term // the variables from here on stand in for the sides of an Equiv
}

// A layout places the atoms and sets of a type one after another.
type layout struct {
	id     int
	starts []int32 // of each field
	isSet  []bool  // for each leaf
	nested []bool  // for each leaf, whether it is a set with sets in it
}

func newShapeTable(meter *work.Meter, store *delta0.Store, slotOf func(delta0.Term) slot) shapeTable {
	return shapeTable{
		store: store, meter: meter, shapes: []*shape{{}}, slotOf: slotOf, stand: math.MaxInt32,
		byText: map[string]shapeID{}, formulas: make(map[delta0.Formula]compiled, 64), types: map[*nrc.Type]*layout{},
	}
}

func (t *shapeTable) shape(id shapeID) *shape { return t.shapes[id>>1] }

func (t *shapeTable) kindOf(id shapeID) delta0.Kind { return t.shapes[id>>1].kind | delta0.Kind(id&1) }

func (t *shapeTable) layout(typ *nrc.Type) *layout {
	l, ok := t.types[typ]
	if ok {
		return l
	}
	l = &layout{}
	if typ.Kind != nrc.KindRecord {
		l.isSet = []bool{typ.Kind == nrc.KindSet}
		l.nested = []bool{l.isSet[0] && slices.Contains(t.layout(typ.Elem).isSet, true)}
	}
	for _, f := range typ.Fields {
		l.starts = append(l.starts, int32(len(l.isSet)))
		l.isSet = append(l.isSet, t.layout(f.Type).isSet...)
		l.nested = append(l.nested, t.layout(f.Type).nested...)
	}
	l.id = len(t.types)
	t.types[typ] = l
	return l
}

func (t *shapeTable) parameter(term delta0.Term) parameter {
	root := t.store.Root(term)
	if t.store.TermKind(root) != delta0.Bound {
		return parameter{term: term}
	}
	p := parameter{index: int32(t.store.Index(root))}
	for term != root {
		var field int
		term, field = t.store.Parent(term)
		p.leaf += t.layout(t.store.Type(term)).starts[field]
	}
	return p
}

// compile returns the shape of f, and the terms that fill its parameters.
func (t *shapeTable) compile(f delta0.Formula) compiled {
	c, ok := t.formulas[f&^1]
	if !ok {
		c = t.compileEven(f &^ 1)
		t.formulas[f&^1] = c
	}
	c.shape ^= shapeID(f & 1)
	return c
}

func (t *shapeTable) compileEven(f delta0.Formula) compiled {
	t.meter.Charge(6)
	store := t.store
	sh := shape{kind: store.Kind(f)}
	var list parameterList
	switch sh.kind {
	case delta0.Equal, delta0.Equiv:
		a, b := store.Sides(f)
		sh.set, list.items = store.Type(a), []parameter{t.parameter(a), t.parameter(b)}
	case delta0.And:
		sh.parts = make([]part, store.Len(f))
		for i := range sh.parts {
			sh.parts[i] = t.adopt(&list, t.compile(store.Part(f, i)), false)
		}
	case delta0.Exists:
		sh.set = store.Type(store.Range(f))
		list.position(t.parameter(store.Range(f)))
		sh.parts = []part{t.adopt(&list, t.compile(store.Body(f)), true)}
	}
	return compiled{t.intern(sh), list.items}
}

// A parameterList numbers parameters in order of first use.
type parameterList struct {
	items []parameter
	index map[parameter]int32 // only for long lists
}

func (l *parameterList) position(p parameter) int32 {
	if i := slices.Index(l.items[:min(fewParameters, len(l.items))], p); i >= 0 {
		return int32(i)
	}
	i, ok := l.index[p]
	if !ok {
		i = int32(len(l.items))
		if l.items == nil {
			l.items = make([]parameter, 0, 4)
		}
		l.items = append(l.items, p)
		if i == fewParameters {
			l.index = map[parameter]int32{}
		}
		if i >= fewParameters {
			l.index[p] = i
		}
	}
	return i
}

func (t *shapeTable) adopt(l *parameterList, child compiled, quantified bool) part {
	from := make([]int32, len(child.parameters))
	for i, p := range child.parameters {
		if p.term != 0 && t.store.Root(p.term) < t.stand && t.store.Type(p.term).Kind == nrc.KindSet {
			from[i] = fixed + int32(t.slotOf(p.term))
			continue
		}
		if quantified && p.term == 0 {
			p.index--
			if p.index < 0 {
				from[i] = ^p.leaf
				continue
			}
		}
		from[i] = l.position(p)
	}
	return part{child.shape, from}
}

func (t *shapeTable) intern(sh shape) shapeID {
	text := append(t.text[:0], byte(sh.kind))
	if sh.set != nil {
		text = binary.AppendUvarint(text, uint64(t.layout(sh.set).id))
	}
	for _, p := range sh.parts {
		text = binary.AppendUvarint(text, uint64(p.shape))
		for _, from := range p.from {
			text = binary.AppendVarint(text, int64(from))
		}
	}
	t.text = text
	id, ok := t.byText[string(text)]
	if !ok {
		id = shapeID(2 * len(t.shapes))
		t.byText[string(text)] = id
		t.shapes = append(t.shapes, t.describe(sh))
	}
	return id
}

// describe fills in what the search wants to know about a new shape.
func (t *shapeTable) describe(sh shape) *shape {
	const most = 1 << 20
	sh.cost = 1
	for i, p := range sh.parts {
		inner := t.shape(p.shape)
		sh.cost = min(most, sh.cost+inner.cost)
		sh.universal[0] = sh.universal[0] || inner.universal[p.shape&1]
		sh.universal[1] = sh.universal[1] || inner.universal[p.shape&1^1]
		sh.makes[0] = min(most, sh.makes[0]+inner.makes[p.shape&1])
		if dual := inner.makes[p.shape&1^1]; i == 0 || dual < sh.makes[1] {
			sh.makes[1] = dual
		}
	}
	switch sh.kind {
	case delta0.Equiv:
		sh.cost, sh.makes = 20, [2]int32{0, 1}
		for inner := sh.set.Elem; inner.Kind == nrc.KindSet && sh.cost < most; inner = inner.Elem {
			sh.cost *= 4
		}
	case delta0.Exists:
		sh.cost, sh.makes[0] = min(most, 3*sh.cost), sh.makes[0]+1
		sh.universal[1] = true
		sh.free = t.freeLeaves(&sh)
		t.describeBody(&sh)
	}
	return &sh
}

func (t *shapeTable) freeLeaves(sh *shape) []bool {
	free := slices.Repeat([]bool{true}, len(t.layout(sh.set.Elem).isSet))
	for _, from := range sh.parts[0].from {
		if from < 0 {
			free[^from] = false
		}
	}
	if !slices.Contains(free, true) {
		return nil
	}
	return free
}

func (t *shapeTable) describeBody(sh *shape) {
	body := sh.parts[0]
	conjuncts := t.shape(body.shape).parts
	argument := func(i int32) int32 { return body.from[i] }
	if t.kindOf(body.shape) != delta0.And {
		conjuncts, argument = sh.parts, func(i int32) int32 { return i }
	}
	for _, c := range conjuncts {
		if t.kindOf(c.shape) != delta0.Equal {
			continue
		}
		if a, b := argument(c.from[0]), argument(c.from[1]); (a < 0) != (b < 0) {
			sh.keys = append(sh.keys, key{leaf: ^min(a, b), parameter: max(a, b)})
		}
	}
	first := slices.IndexFunc(conjuncts, func(c part) bool { return t.kindOf(c.shape) != delta0.Equal })
	sh.chain = first >= 0 && first == len(conjuncts)-1 && t.kindOf(conjuncts[first].shape) == delta0.Exists
}

// partsOf returns the parts of a shape, unfolding it if it is an Equiv.
func (t *shapeTable) partsOf(sh *shape) []part {
	if sh.kind == delta0.Equiv && sh.parts == nil {
		a, b := t.store.NewVar("a", sh.set), t.store.NewVar("b", sh.set)
		t.stand = min(t.stand, a)
		list := parameterList{items: []parameter{{term: a}, {term: b}}}
		for _, inclusion := range t.store.Parts(t.store.Same(a, b)) {
			sh.parts = append(sh.parts, t.adopt(&list, t.compile(inclusion), false))
		}
	}
	return sh.parts
}
