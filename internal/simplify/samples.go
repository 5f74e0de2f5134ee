package simplify

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/nrc/eval"
)

// A countermodel is as small as it can be, and often refutes one move only. So a large term
// also gets fuller instances, which refute many: random ones, and countermodels doubled.

// sampler makes legal instances.
type sampler struct {
	problem   *nrc.Problem
	random    *rand.Rand
	constants []nrc.Atom
	programs  map[*nrc.Expr]*eval.Program
}

func newSampler(problem *nrc.Problem) *sampler {
	s := &sampler{problem: problem, random: rand.New(rand.NewPCG(1, 2)), programs: map[*nrc.Expr]*eval.Program{}}
	nrc.Walk(func(e *nrc.Expr) {
		if e.Op == nrc.OpConst {
			s.constants = append(s.constants, e.Atom)
		}
	}, problem.Terms()...)
	return s
}

// sample returns a random legal instance over the constants and so many other atoms, or nil.
// It deletes rows at random while a constraint that reads their table fails.
func (s *sampler) sample(meter *work.Meter, atoms int) nrc.Instance {
	instance := nrc.Instance{}
	for _, d := range s.problem.Stored() {
		instance[d.Var] = s.value(d.Var.Type, 3, atoms)
	}
	for range sampleRepairs {
		broken, ok := s.complete(meter, instance)
		if !ok {
			break
		} else if broken == nil {
			return instance
		}
		tables := slices.DeleteFunc(nrc.FreeVars(broken), func(v *nrc.Var) bool {
			return v.Type.Kind != nrc.KindSet || len(instance[v].Items()) < 2
		})
		if len(tables) == 0 {
			break
		}
		rows := slices.Clone(instance[tables[0]].Items())
		victim := s.random.IntN(len(rows))
		instance[tables[0]] = nrc.SetValue(slices.Delete(rows, victim, victim+1)...)
	}
	return nil
}

// diagonal returns the instance in which each table has two rows, each made of one atom, or nil if that is not legal.
// It meets keys and foreign keys, which random rows seldom do, and tells a join from a product.
func (s *sampler) diagonal(meter *work.Meter) nrc.Instance {
	instance := nrc.Instance{}
	for _, d := range s.problem.Stored() {
		instance[d.Var] = uniform(d.Var.Type, "0")
		if d.Var.Type.Kind == nrc.KindSet {
			instance[d.Var] = nrc.SetValue(uniform(d.Var.Type.Elem, "0"), uniform(d.Var.Type.Elem, "1"))
		}
	}
	return s.ifLegal(meter, instance)
}

// numbered returns the instance in which each set has two rows, numbered in their first field, and all other
// atoms differ, or nil. It meets the keys of nested sets, and shows a join that forgets one level of a path.
func (s *sampler) numbered(meter *work.Meter) nrc.Instance {
	count := 1
	var value func(t *nrc.Type, row int) nrc.Value
	value = func(t *nrc.Type, row int) nrc.Value {
		count++
		if t.Kind == nrc.KindAtom || count > maxNumbered {
			return uniform(t, strconv.Itoa(count))
		} else if t.Kind == nrc.KindSet {
			return nrc.SetValue(value(t.Elem, 0), value(t.Elem, 1))
		}
		fields := make([]nrc.Value, len(t.Fields))
		for i, f := range t.Fields {
			if f.Rank == 0 && f.Type.Kind == nrc.KindAtom {
				fields[i] = uniform(f.Type, strconv.Itoa(row))
			} else {
				fields[i] = value(f.Type, row)
			}
		}
		return nrc.RecordValue(fields...)
	}
	instance := nrc.Instance{}
	for _, d := range s.problem.Stored() {
		instance[d.Var] = value(d.Var.Type, 0)
	}
	if count > maxNumbered {
		return nil
	}
	return s.ifLegal(meter, instance)
}

// ifLegal completes an instance, and returns nil unless it is found to be legal.
func (s *sampler) ifLegal(meter *work.Meter, instance nrc.Instance) nrc.Instance {
	if broken, ok := s.complete(meter, instance); !ok || broken != nil {
		return nil
	}
	return instance
}

// uniform returns the value that has one element in each set, and the same atom everywhere.
func uniform(t *nrc.Type, atom string) nrc.Value {
	switch t.Kind {
	case nrc.KindAtom:
		return nrc.AtomValue(nrc.TextAtom(atom))
	case nrc.KindSet:
		return nrc.SetValue(uniform(t.Elem, atom))
	}
	fields := make([]nrc.Value, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = uniform(f.Type, atom)
	}
	return nrc.RecordValue(fields...)
}

func (s *sampler) value(t *nrc.Type, rows, atoms int) nrc.Value {
	if t.Kind == nrc.KindAtom {
		if len(s.constants) > 0 && s.random.IntN(3) == 0 {
			return nrc.AtomValue(s.constants[s.random.IntN(len(s.constants))])
		}
		return nrc.AtomValue(nrc.TextAtom(strconv.Itoa(s.random.IntN(atoms))))
	}
	var parts []nrc.Value
	for _, f := range t.Fields {
		parts = append(parts, s.value(f.Type, rows, atoms))
	}
	if t.Kind == nrc.KindRecord {
		return nrc.RecordValue(parts...)
	}
	for range rows - s.random.IntN(2) {
		parts = append(parts, s.value(t.Elem, 2, atoms))
	}
	return nrc.SetValue(parts...)
}

// doubled returns the instance together with a copy that has other atoms, constants aside, or nil if that is not legal.
func (s *sampler) doubled(meter *work.Meter, original nrc.Instance) nrc.Instance {
	instance := maps.Clone(original)
	for _, d := range s.problem.Stored() {
		if table := original[d.Var]; d.Var.Type.Kind == nrc.KindSet {
			instance[d.Var] = nrc.SetValue(slices.Concat(table.Items(), s.renamed(d.Var.Type, table).Items())...)
		}
	}
	if maps.EqualFunc(instance, original, nrc.Value.Equal) {
		return nil
	}
	return s.ifLegal(meter, instance)
}

func (s *sampler) renamed(t *nrc.Type, v nrc.Value) nrc.Value {
	parts := slices.Clone(v.Items())
	switch t.Kind {
	case nrc.KindRecord:
		for i, f := range t.Fields {
			parts[i] = s.renamed(f.Type, parts[i])
		}
		return nrc.RecordValue(parts...)
	case nrc.KindSet:
		for i, item := range parts {
			parts[i] = s.renamed(t.Elem, item)
		}
		return nrc.SetValue(parts...)
	}
	if slices.Contains(s.constants, v.Atom()) {
		return v
	}
	return nrc.AtomValue(nrc.TextAtom(v.Atom().String()))
}

// complete computes the defined names of an instance, and returns a constraint that it breaks, if any.
// It is not ok if that takes too long.
func (s *sampler) complete(meter *work.Meter, instance nrc.Instance) (broken *nrc.Expr, ok bool) {
	own := work.NewMeter(meter.Context(), sampleSteps)
	defer func() { meter.Charge(own.Spent()) }()
	var err error
	for _, d := range s.problem.Decls {
		if d.Body != nil && err == nil {
			instance[d.Var], err = s.program(meter, d.Body).Eval(own, instance)
		}
	}
	for _, c := range s.problem.Constraints {
		if holds := false; err == nil {
			holds, err = s.program(meter, c.Formula).Holds(own, instance)
			if !holds {
				return c.Formula, err == nil
			}
		}
	}
	return nil, err == nil
}

func (s *sampler) program(meter *work.Meter, e *nrc.Expr) *eval.Program {
	if s.programs[e] == nil {
		s.programs[e] = compile(meter, e)
	}
	return s.programs[e]
}

// compile is eval.Compile for code under work.Run.
func compile(meter *work.Meter, e *nrc.Expr) *eval.Program {
	program, err := eval.Compile(meter, e)
	if err != nil {
		meter.Charge(0) // the error is the meter's, so this does not return
	}
	return program
}
