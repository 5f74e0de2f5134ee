// Package relevance finds the part of a problem that is near a target, so that a proof can be sought
// there before a large catalogue is translated at all.
//
// Leaving views and constraints out can only hide a proof, never make one: what fewer of them
// determine, all of them do. A counterexample for fewer means nothing.
package relevance

import (
	"iter"
	"maps"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

const (
	// manyFacts is the number of views and constraints from which it pays to try a part of them first.
	manyFacts = 32
	// maxReach is how many joins away from the target's tables a part may go. Each part that fails costs a search.
	maxReach = 2
)

// item is the position of a declaration, or the number of those plus the position of a constraint.
type item int

type items map[item]bool

// Index knows what each declaration and constraint of a problem mentions. With it, a part costs time
// for what is near its target only. It never changes.
type Index struct {
	problem  *nrc.Problem
	of       map[*nrc.Var]item
	mentions [][]item // for each item, without repeats
	readers  [][]item // for each declaration, the items of the schema that mention it
	schema   items    // the stored names, views and constraints, and all that those mention
	facts    int      // views and constraints
}

// NewIndex indexes a problem. The error is the meter's.
func NewIndex(meter *work.Meter, p *nrc.Problem) (*Index, error) {
	x := &Index{problem: p, of: make(map[*nrc.Var]item, len(p.Decls)), schema: items{}}
	err := work.Run(func() {
		for i, d := range p.Decls {
			x.of[d.Var] = item(i)
			x.mentions = append(x.mentions, x.namesIn(meter, d.Body))
		}
		for _, c := range p.Constraints {
			x.mentions = append(x.mentions, x.namesIn(meter, c.Formula))
		}
	})
	if err != nil {
		return nil, err
	}
	for i := range item(len(x.mentions)) {
		if x.isFact(i) {
			x.facts++
		}
		if x.isFact(i) || x.isStored(i) {
			x.include(x.schema, i)
		}
	}
	x.readers = make([][]item, len(x.mentions))
	for i, names := range x.mentions {
		for _, name := range names {
			if x.schema[item(i)] {
				x.readers[name] = append(x.readers[name], item(i))
			}
		}
	}
	return x, nil
}

func (x *Index) namesIn(meter *work.Meter, e *nrc.Expr) (names []item) {
	if e == nil {
		return nil
	}
	nrc.Walk(func(e *nrc.Expr) {
		meter.Charge(1)
		if name, declared := x.of[e.Var]; declared {
			names = append(names, name)
		}
	}, e)
	slices.Sort(names)
	return slices.Compact(names)
}

func (x *Index) isConstraint(i item) bool { return int(i) >= len(x.problem.Decls) }

func (x *Index) isFact(i item) bool {
	return x.isConstraint(i) || x.problem.Decls[i].Role == nrc.RoleView
}

func (x *Index) isStored(i item) bool { return !x.isConstraint(i) && x.problem.Decls[i].Role.Stored() }

// include adds an item to the set, with all that it mentions, directly or not.
func (x *Index) include(set items, first item) {
	for waiting := []item{first}; len(waiting) > 0; {
		i := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if !set[i] {
			set[i], waiting = true, append(waiting, x.mentions[i]...)
		}
	}
}

// part returns the problem that has just these items, in their order.
func (x *Index) part(set items) *nrc.Problem {
	part := &nrc.Problem{}
	for _, i := range slices.Sorted(maps.Keys(set)) {
		if x.isConstraint(i) {
			part.Constraints = append(part.Constraints, x.problem.Constraints[int(i)-len(x.problem.Decls)])
		} else {
			part.Decls = append(part.Decls, x.problem.Decls[i])
		}
	}
	return part
}

// Alone returns the problem without the queries and abbreviations that neither the target nor the schema mentions.
// It has the same legal instances and views, so the verdict is the same.
func (x *Index) Alone(target *nrc.Decl) *nrc.Problem {
	set := maps.Clone(x.schema)
	x.include(set, x.of[target.Var])
	return x.part(set)
}

// Constraints returns the problem that has only the constraints and what they mention.
func (x *Index) Constraints() *nrc.Problem {
	set := items{}
	for i := len(x.problem.Decls); i < len(x.mentions); i++ {
		x.include(set, item(i))
	}
	return x.part(set)
}

// Nearest yields ever larger parts of a large problem, each with at most half its views and constraints. The
// first has those that read only what the target reads.
// The next also allows what a constraint or a view joins to that, and so on.
func (x *Index) Nearest(target *nrc.Decl) iter.Seq[*nrc.Problem] {
	return func(yield func(*nrc.Problem) bool) {
		if x.facts < manyFacts {
			return
		}
		set, yielded := items{}, -1
		x.include(set, x.of[target.Var])
		for range maxReach + 1 {
			border, facts := x.complete(set), 0
			for i := range set {
				if x.isFact(i) {
					facts++
				}
			}
			if 2*facts > x.facts || facts > yielded && !yield(x.part(set)) {
				return
			}
			yielded = facts
			for _, i := range border {
				x.include(set, i)
			}
		}
	}
}

// complete adds to the set each item of the schema that mentions only what is in it.
// It returns those that mention more besides.
func (x *Index) complete(set items) (border []item) {
	waiting := slices.Collect(maps.Keys(set)) // in any order, since the result is a set
	met := map[item]int{}                     // how many of the names that an item mentions
	for next := 0; next < len(waiting); next++ {
		for _, reader := range x.readers[waiting[next]] {
			met[reader]++
			if !set[reader] && met[reader] == len(x.mentions[reader]) {
				set[reader], waiting = true, append(waiting, reader)
			}
		}
	}
	return slices.DeleteFunc(slices.Collect(maps.Keys(met)), func(i item) bool { return set[i] })
}
