package match

import (
	"cmp"
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/match/flat"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// dependencies tells which values and rows fix which others, by keys and equalities.
type dependencies struct {
	*matcher
	atoms []*plan.Range
	local map[*plan.Range]bool // the atoms and the computed columns; any other range is fixed
	keys  map[*plan.Range][][]plan.Expr
	rules [][2]plan.Expr // the first fixes the second
}

// dependencies returns those of one block.
func (m *matcher) dependencies(b *flat.Block) *dependencies {
	d := &dependencies{matcher: m, local: map[*plan.Range]bool{}, keys: map[*plan.Range][][]plan.Expr{}}
	d.add(b, nil)
	return d
}

// add notes the atoms and the equalities of a block. If an outer join
// may pad the block's root zone, padded has the atoms that are padded with it.
func (d *dependencies) add(b *flat.Block, padded func(*plan.Range) bool) {
	for _, r := range b.Computed {
		d.local[r] = true
	}
	for _, z := range b.Root.Zones() {
		inside := z.Holds()
		if z == b.Root {
			inside = padded
		}
		// An equality of a zone says nothing of the other zones' columns in a row where it is padded.
		for _, pair := range flat.Equated(z.Conds) {
			for _, rule := range [][2]plan.Expr{pair, {pair[1], pair[0]}} {
				if inside == nil || flat.Strict(rule[1], inside) {
					d.rules = append(d.rules, rule)
				}
			}
		}
		for _, atom := range z.Atoms {
			if !d.local[atom] {
				d.local[atom], d.atoms, d.keys[atom] = true, append(d.atoms, atom), d.keysOf(atom, z.Conds)
			}
			absent := func(c plan.Expr) bool { return d.saysPadded(c, z) }
			if z != b.Root && slices.ContainsFunc(b.Root.Conds, absent) {
				d.keys[atom] = [][]plan.Expr{nil}
			}
		}
	}
}

// saysPadded reports whether a condition is IS NULL on a column that is not NULL in a zone's own rows.
func (m *matcher) saysPadded(cond plan.Expr, z *flat.Zone) bool {
	is, ok := cond.(*plan.Is)
	return ok && is.Test == plan.IsNull && flat.Strict(is.Arg, flat.Among(z.Atoms)) &&
		m.logic.Nothing().Atoms(z.Atoms...).With(z.Conds...).NotNull(is.Arg)
}

func (d *dependencies) clone() *dependencies {
	c := &dependencies{
		d.matcher, slices.Clip(d.atoms), map[*plan.Range]bool{}, map[*plan.Range][][]plan.Expr{}, slices.Clip(d.rules),
	}
	for r := range d.local {
		c.local[r], c.keys[r] = true, d.keys[r]
	}
	return c
}

// keysOf returns the lists of expressions on which no two rows of an atom that meet some conditions agree.
func (m *matcher) keysOf(atom *plan.Range, conds []plan.Expr) (keys [][]plan.Expr) {
	if op, ok := atom.Source.(*plan.SetOp); ok && !op.All {
		return [][]plan.Expr{flat.AllColumns(atom)}
	}
	if q := flat.QueryOf(atom.Source); q != nil {
		if columns, ok := m.keyColumns(q); ok {
			return [][]plan.Expr{flat.ColumnsAt(atom, columns)}
		}
	}
	uniques := flat.Constraints(atom, plan.Unique)
	if len(uniques) == 0 {
		return nil
	}
	facts := m.logic.Nothing().Atoms(atom)
	for _, c := range uniques {
		key := flat.Map(c.Keys, func(e plan.Expr) plan.Expr { return flat.OnAtom(e, atom) })
		if c.Primary {
			keys = slices.Insert(keys, 0, key)
			continue
		}
		own := facts.With(flat.Keep(conds, func(e plan.Expr) bool {
			return m.Mentions(e, flat.Among([]*plan.Range{atom}))
		})...)
		if flat.Every(key, own.NotNull) && (c.Condition == nil || own.Imply(flat.OnAtom(c.Condition, atom))) {
			keys = append(keys, key)
		}
	}
	return keys
}

// keyColumns returns few outputs on which no two rows of a query agree.
func (m *matcher) keyColumns(q *plan.Query) (columns []int, ok bool) {
	if known, ok := m.queryKeys[q]; ok {
		return known, known != nil
	}
	b := m.Flatten(q)
	d, values := m.dependencies(b), b.Values()
	unique := func(columns []int) bool {
		fixed := d.from(flat.Map(columns, func(i int) plan.Expr { return values[i] }), nil)
		return b.Distinct && fixed.exprs(values) || b.DistinctOn != nil && fixed.exprs(b.DistinctOn) ||
			b.Grouped && b.Sets == nil && fixed.exprs(b.Keys) || !b.Grouped && fixed.rows(d.atoms)
	}
	columns = make([]int, len(values))
	for i := range columns {
		columns[i] = i
	}
	if !unique(columns) {
		columns = nil
	}
	for i := len(columns) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(columns), i, i+1); unique(fewer) {
			columns = fewer
		}
	}
	m.queryKeys[q] = columns
	return columns, columns != nil
}

// fixed is what some values and rows fix.
type fixed struct {
	*dependencies
	given  []plan.Expr
	terms  map[flat.Term]bool
	wholly map[*plan.Range]bool
}

// from returns what is fixed by some values and by the rows of some atoms.
func (d *dependencies) from(values []plan.Expr, atoms []*plan.Range) *fixed {
	f := &fixed{d, values, map[flat.Term]bool{}, map[*plan.Range]bool{}}
	for _, value := range values {
		f.terms[d.Term(value)] = true
		if x, _, ok := d.Shifted(value); ok {
			f.terms[d.Term(x)] = true
		}
	}
	for _, atom := range atoms {
		f.wholly[atom] = true
	}
	for again := true; again; {
		again = false
		for _, rule := range d.rules {
			if !f.expr(rule[1]) && f.expr(rule[0]) {
				f.terms[d.Term(rule[1])], again = true, true
			}
		}
		for _, atom := range d.atoms {
			if !f.wholly[atom] && slices.ContainsFunc(d.keys[atom], f.exprs) && f.columns(d.FreeColumns(atom.Source)) {
				f.wholly[atom], again = true, true
			}
		}
	}
	return f
}

func (f *fixed) expr(e plan.Expr) bool {
	f.Meter.Charge(1)
	if f.terms[f.Term(e)] {
		return true
	}
	if c, ok := e.(*plan.ColumnRef); ok {
		r := cmp.Or(f.unseen[c.Range], c.Range)
		return f.wholly[r] || !f.local[r]
	}
	if flat.Binds(e) {
		return f.columns(f.Columns(e))
	}
	return f.exprs(flat.Operands(e)) || f.bucket(e)
}

// bucket reports whether an expression is a time bucket that a finer one fixes.
func (f *fixed) bucket(e plan.Expr) bool {
	coarse, ok := f.logic.BucketOf(e)
	return ok && slices.ContainsFunc(f.given, func(value plan.Expr) bool {
		fine, ok := f.logic.BucketOf(value)
		return ok && fine.Fixes(coarse) && f.Term(fine.Of) == f.Term(coarse.Of)
	})
}

func (f *fixed) exprs(list []plan.Expr) bool { return flat.Every(list, f.expr) }

func (f *fixed) columns(list []*plan.ColumnRef) bool {
	return flat.Every(list, func(c *plan.ColumnRef) bool { return f.expr(c) })
}

func (f *fixed) rows(atoms []*plan.Range) bool {
	return flat.Every(atoms, func(atom *plan.Range) bool { return f.wholly[atom] })
}

// counted returns the atoms whose rows multiply those of a block.
func counted(b *flat.Block) []*plan.Range {
	return flat.Keep(b.Root.AllAtoms(), func(atom *plan.Range) bool { return !b.Semi[atom] })
}
