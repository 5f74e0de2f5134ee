package algebra

import "slices"

// Replacer puts terms in the place of others, renaming binders so that nothing is captured.
type Replacer struct {
	store    *Store
	done     map[*Term]*Term
	outgoing Vars // free in what is replaced
	involved Vars // free in that, or in what replaces it
}

// Replacer returns the replacement of each key by its value, all at once. Each key must
// have a free variable. It keeps the map, and changes it.
func (s *Store) Replacer(by map[*Term]*Term) *Replacer {
	r := &Replacer{store: s, done: by}
	for old, value := range by {
		r.outgoing, r.involved = r.outgoing.Union(old.Free), r.involved.Union(value.Free)
	}
	r.involved = r.involved.Union(r.outgoing)
	return r
}

// Replace returns t with value in the place of old.
func (s *Store) Replace(t, old, value *Term) *Term {
	return s.Replacer(map[*Term]*Term{old: value}).Apply(t)
}

// Apply returns t after the replacement.
func (r *Replacer) Apply(t *Term) *Term {
	if !t.Free.Meets(r.outgoing) {
		return t
	}
	result, ok := r.done[t]
	if !ok {
		result = r.store.Map(t, r.involved, r.Apply)
		r.done[t] = result
	}
	return result
}

// Binders returns new binders with the replacement made in their sources.
func (r *Replacer) Binders(binders []Binder) []Binder {
	binders = slices.Clone(binders)
	for i, b := range binders {
		binders[i].Source = r.Apply(b.Source)
	}
	return binders
}

// Open returns the binders and operands of t, with new variables for those that are
// in avoid. The caller must not change the slices.
func (s *Store) Open(t *Term, avoid Vars) ([]Binder, []*Term) {
	if !slices.ContainsFunc(t.Binders, func(b Binder) bool { return avoid.Has(b.Var) }) {
		return slices.Clip(t.Binders), slices.Clip(t.Args)
	}
	binders, args, renamed := slices.Clone(t.Binders), slices.Clone(t.Args), map[*Term]*Term{}
	for i, b := range binders {
		if avoid.Has(b.Var) {
			binders[i].Var = s.Fresh(b.Var.Type)
			renamed[b.Var] = binders[i].Var
		}
	}
	r := s.Replacer(renamed)
	for i, arg := range args {
		args[i] = r.Apply(arg)
	}
	return r.Binders(binders), args
}

// Map returns t with change applied to each source and operand, once its binders avoid the given variables.
func (s *Store) Map(t *Term, avoid Vars, change func(*Term) *Term) *Term {
	binders, args := s.Open(t, avoid)
	binders, args = slices.Clone(binders), slices.Clone(args)
	for i, b := range binders {
		binders[i].Source = change(b.Source)
	}
	for i, arg := range args {
		args[i] = change(arg)
	}
	return s.Rebuild(t, binders, args)
}

// Rebuild returns the term that has the operator of t and the given parts.
func (s *Store) Rebuild(t *Term, binders []Binder, args []*Term) *Term {
	if slices.Equal(binders, t.Binders) && slices.Equal(args, t.Args) {
		return t
	}
	switch t.Kind {
	case Field:
		return s.Field(args[0], t.Index)
	case Record:
		return s.Record(t.Type, func(i int) *Term { return args[i] })
	case Get:
		return s.Get(args[0])
	case If:
		return s.If(args[0], args[1], args[2])
	case Union:
		return s.Union(t.Type, args...)
	case For:
		return s.For(args[1], binders, args[0])
	case Equal:
		return s.Equal(args[0], args[1])
	case In:
		return s.In(args[0], args[1])
	case Not:
		return s.Not(args[0])
	case And:
		return s.And(args...)
	case Or:
		return s.Or(args...)
	case Iff:
		return s.Iff(args[0], args[1])
	}
	return s.Exists(binders, args[0])
}

// Walk calls visit once for each distinct subterm of t, wholes before parts.
// It does not enter a subterm for which visit returns false.
func Walk(t *Term, visit func(*Term) bool) {
	seen := map[*Term]bool{}
	var walk func(*Term)
	walk = func(t *Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if !visit(t) {
			return
		}
		for _, b := range t.Binders {
			walk(b.Source)
		}
		for _, arg := range t.Args {
			walk(arg)
		}
	}
	walk(t)
}
