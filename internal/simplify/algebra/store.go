package algebra

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/print"
)

// Store makes terms. It charges its work to Meter, so its methods must be called
// under work.Run. It stays usable after a stop. It is not safe for concurrent use.
type Store struct {
	Meter       *work.Meter
	True, False *Term

	buckets map[uint64]*Term
	globals map[*nrc.Var]*Term
	minimal map[*Term]*Term
	count   int
}

// NewStore returns an empty store.
func NewStore(meter *work.Meter) *Store {
	s := &Store{Meter: meter, buckets: map[uint64]*Term{}, globals: map[*nrc.Var]*Term{}, minimal: map[*Term]*Term{},
		count: 2}
	s.True = &Term{Kind: And, Type: nrc.BoolType, id: 1, shape: 1}
	s.False = &Term{Kind: Or, Type: nrc.BoolType, id: 2, shape: 2}
	s.True.negation, s.False.negation = s.False, s.True
	return s
}

// Global returns the term of a declared name.
func (s *Store) Global(name *nrc.Var) *Term {
	v, ok := s.globals[name]
	if !ok {
		v = s.variable(name)
		v.Global, v.shape = true, mix(3, uint64(v.id))
		s.globals[name] = v
	}
	return v
}

// Fresh returns a new local variable.
func (s *Store) Fresh(t *nrc.Type) *Term { return s.variable(&nrc.Var{Name: "x", Type: t}) }

func (s *Store) variable(name *nrc.Var) *Term {
	s.count++
	v := &Term{Kind: Var, Type: name.Type, Name: name, Size: 1, id: s.count, shape: 3}
	v.Free = Vars{v}
	return v
}

func mix(hash, next uint64) uint64 {
	hash = (hash ^ next + 0x632be59bd9b4e019) * 0xd6e8feb86659fd93
	return hash ^ hash>>29
}

func (s *Store) formula(kind Kind, args ...*Term) *Term {
	return s.intern(Term{Kind: kind, Type: nrc.BoolType, Args: args})
}

// intern returns the one term with the parts of t, and keeps their slices.
func (s *Store) intern(t Term) *Term {
	s.Meter.Charge(work.Steps(6 + 2*len(t.Args) + 4*len(t.Binders)))
	t.shape = mix(mix(uint64(t.Kind)+4, uint64(t.Index)), uint64(t.Atom.Kind))
	for i := range len(t.Atom.Text) {
		t.shape = mix(t.shape, uint64(t.Atom.Text[i]))
	}
	for _, b := range t.Binders {
		t.shape = mix(t.shape, b.Source.shape)
	}
	named := t.Args
	for _, arg := range t.Args {
		t.shape = mix(t.shape, arg.shape)
	}
	if len(t.Binders) > 0 {
		t.Free = freeOutside(t.Binders, t.Args...)
		named = t.Free
	}
	key := t.shape + t.wiring()
	for _, part := range named {
		key = mix(key, uint64(part.id))
	}
	for old := s.buckets[key]; old != nil; old = old.sameHash {
		if (&renaming{patience: comparePatience}).sameParts(old, &t) {
			return old
		}
	}
	made := new(Term)
	*made = t
	if len(t.Binders) == 0 {
		made.Free = FreeIn(t.Args...)
	}
	s.count++
	made.id, made.Size, made.sameHash = s.count, made.measure(), s.buckets[key]
	s.buckets[key] = made
	return made
}

// wiring hashes which sources each test of a wide block reads. Without it, all
// the blocks that lack one of many like tests would share a bucket.
func (t *Term) wiring() (hash uint64) {
	const wide = 16
	if len(t.Binders) < wide {
		return 0
	}
	sources := make(map[*Term]uint64, len(t.Binders))
	for _, b := range t.Binders {
		sources[b.Var] = b.Source.shape
	}
	for _, f := range t.Args[0].Conjuncts() {
		var read uint64
		for _, v := range f.Free {
			read += sources[v]
		}
		hash += mix(f.shape, read)
	}
	return hash
}

// freeOutside returns the variables that are free in the binders' sources, or in terms under the binders.
func freeOutside(binders []Binder, under ...*Term) Vars {
	terms := slices.Clone(under)
	for _, b := range binders {
		terms = append(terms, b.Source)
	}
	return FreeIn(terms...).Minus(VarsOf(binders))
}

func (t *Term) measure() int {
	if whole := t.Whole(); whole != t {
		return whole.Size
	}
	size := 1
	switch t.Kind {
	case Field:
		size = 2
	case If:
		size = 3
	case Record, Union, And, Or:
		size = max(len(t.Args)-1, 0)
	case For, Exists:
		size = 3*len(t.Binders) + min(len(t.Args[0].Conjuncts()), 1)
	case Not:
		if t.Args[0].Kind == Equal {
			size = 0
		}
	}
	for _, b := range t.Binders {
		size = min(size+b.Source.Size, print.MaxSize)
	}
	for _, arg := range t.Args {
		size = min(size+arg.Size, print.MaxSize)
	}
	return size
}

// comparePatience bounds a comparison up to renaming, which walks a DAG as a tree. Giving up only loses sharing.
const comparePatience = 1000

// renaming pairs the variables that two terms bind at the same place, innermost last.
type renaming struct {
	pairs    [][2]*Term
	changes  int // how many pairs have two different variables
	patience int
}

func (r *renaming) same(a, b *Term) bool {
	if r.changes == 0 {
		return a == b
	}
	r.patience--
	if a.shape != b.shape || r.patience < 0 {
		return false
	}
	if a.Kind != Var {
		return r.sameParts(a, b)
	}
	for _, pair := range slices.Backward(r.pairs) {
		if pair[0] == a || pair[1] == b {
			return pair == [2]*Term{a, b}
		}
	}
	return a == b
}

func (r *renaming) sameParts(a, b *Term) bool {
	if a.Kind != b.Kind || a.Index != b.Index || a.Atom != b.Atom || len(a.Binders) != len(b.Binders) ||
		!a.Type.Equal(b.Type) {
		return false
	}
	depth, changes := len(r.pairs), r.changes
	for i, x := range a.Binders {
		y := b.Binders[i]
		if !r.same(x.Source, y.Source) {
			return false
		}
		r.pairs = append(r.pairs, [2]*Term{x.Var, y.Var})
		if x.Var != y.Var {
			r.changes++
		}
	}
	same := slices.EqualFunc(a.Args, b.Args, r.same)
	r.pairs, r.changes = r.pairs[:depth], changes
	return same
}
