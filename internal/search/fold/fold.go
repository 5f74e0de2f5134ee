// Package fold proves determinacy for a target that writes out the definitions of views.
//
// The direct proof carries each row of such a view from one copy of the tables to the other, and if the view joins
// a table with itself, every trip makes more rows. So the definitions are first folded back into their names, which
// gives an expression F. The proof then cuts on o ⊆ F in the first copy, and on F ⊆ o′ in the second. Those need
// only the views in F, and what is left is a question about F. If they are hard, F is reached one view at a time.
//
// Nothing here is trusted: the result is a proof of the usual sequent, and is checked.
package fold

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
)

// A number is the same for two terms that differ only in the names of bound variables, once all
// definitions are written out.
type number int

// A folded term has views in the place of their definitions.
type folded struct {
	number number
	term   *nrc.Expr
}

// A form is the root of a term, with the numbers of its operands.
type form struct {
	op       nrc.Op
	atom     nrc.Atom
	stored   *nrc.Var
	index    int // of a field; for a bound variable, how many binders out it is bound
	typ      string
	operands string
}

type folder struct {
	meter   *work.Meter
	numbers map[form]number
	defined map[*nrc.Var]folded
	views   map[number]*nrc.Var
	depth   map[*nrc.Var]int // of each bound variable in scope, from 1
	binders int
	written map[*nrc.Expr]*nrc.Expr // for each mention of a view that folding has made, what stood there
}

// A folding is the target's definition with views in the place of theirs.
type folding struct {
	term     *nrc.Expr
	mentions []*nrc.Expr // of those views in term
	written  map[*nrc.Expr]*nrc.Expr
}

func foldTarget(meter *work.Meter, problem *nrc.Problem, target *nrc.Decl) folding {
	f := folder{
		meter: meter, numbers: map[form]number{}, defined: map[*nrc.Var]folded{}, views: map[number]*nrc.Var{},
		depth: map[*nrc.Var]int{}, written: map[*nrc.Expr]*nrc.Expr{},
	}
	// The first pass finds the views, which may be declared after a definition that writes them out.
	for range 2 {
		for _, d := range problem.Decls {
			if d.Body == nil || d.Role == nrc.RoleQuery && d != target {
				continue
			}
			body := f.fold(d.Body)
			copiesTable := d.Body.Op == nrc.OpVar && f.defined[d.Body.Var].number == 0
			switch {
			case d.Role == nrc.RoleView && !copiesTable && f.views[body.number] == nil:
				f.views[body.number] = d.Var
				fallthrough
			case d.Role == nrc.RoleView || body.term == d.Body:
				body.term = nil // the name stays
			}
			f.defined[d.Var] = body
		}
	}
	result := folding{term: cmp.Or(f.defined[target.Var].term, target.Body), written: f.written}
	nrc.Walk(func(e *nrc.Expr) {
		if f.written[e] != nil {
			result.mentions = append(result.mentions, e)
		}
	}, result.term)
	return result
}

// stage returns the definition with only the first n places folded.
func (f folding) stage(meter *work.Meter, n int) *nrc.Expr {
	restored := map[*nrc.Expr]*nrc.Expr{}
	for _, mention := range f.mentions[n:] {
		restored[mention] = f.written[mention]
	}
	return replace(meter, f.term, restored)
}

// replace returns e with the subterms that are keys of to replaced. It adds its results to the map.
func replace(meter *work.Meter, e *nrc.Expr, to map[*nrc.Expr]*nrc.Expr) *nrc.Expr {
	if to[e] != nil {
		return to[e]
	}
	meter.Charge(8)
	changed := *e
	changed.Binders, changed.Args = slices.Clone(e.Binders), slices.Clone(e.Args)
	for i, b := range e.Binders {
		changed.Binders[i].Source = replace(meter, b.Source, to)
	}
	for i, arg := range e.Args {
		changed.Args[i] = replace(meter, arg, to)
	}
	to[e] = &changed
	return &changed
}

// mention returns a new mention of a view, to stand in the place of e.
func (f *folder) mention(view *nrc.Var, e *nrc.Expr) *nrc.Expr {
	ref := nrc.Ref(view)
	f.written[ref] = e
	return ref
}

func (f *folder) fold(e *nrc.Expr) folded {
	f.meter.Charge(16)
	if known, ok := f.defined[e.Var]; ok {
		if known.term == nil {
			known.term = e
		} else if f.written[known.term] != nil {
			known.term = f.mention(known.term.Var, e)
		}
		return known
	}
	changed, root := *e, form{op: e.Op, atom: e.Atom, stored: e.Var, index: e.Index}
	if depth := f.depth[e.Var]; depth > 0 {
		root.stored, root.index = nil, f.binders-depth
	}
	if e.Op == nrc.OpRecord || e.Op == nrc.OpSet {
		root.typ = e.Type.String()
	}
	var operands []byte
	operand := func(e *nrc.Expr) *nrc.Expr {
		inner := f.fold(e)
		operands = binary.AppendUvarint(operands, uint64(inner.number))
		return inner.term
	}
	changed.Binders, changed.Args = slices.Clone(e.Binders), slices.Clone(e.Args)
	outer := make([]int, len(e.Binders))
	for i, b := range e.Binders {
		changed.Binders[i].Source = operand(b.Source)
		f.binders++
		outer[i], f.depth[b.Var] = f.depth[b.Var], f.binders
	}
	for i, arg := range e.Args {
		changed.Args[i] = operand(arg)
	}
	for i, b := range slices.Backward(e.Binders) {
		f.binders--
		f.depth[b.Var] = outer[i]
	}
	root.operands = string(operands)
	if f.numbers[root] == 0 {
		f.numbers[root] = number(len(f.numbers) + 1)
	}
	switch n := f.numbers[root]; {
	case f.views[n] != nil:
		return folded{n, f.mention(f.views[n], e)}
	case slices.Equal(changed.Args, e.Args) && slices.Equal(changed.Binders, e.Binders):
		return folded{n, e}
	default:
		return folded{n, &changed}
	}
}
