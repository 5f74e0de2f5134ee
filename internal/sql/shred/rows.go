package shred

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/simplify/algebra"
	"github.com/nrcprove/nrcprove/internal/sql/dialect"
)

// rows is a SELECT whose columns have no names yet.
type rows struct {
	list    []string
	clauses string // FROM and WHERE, after a newline
	repeats bool   // it needs DISTINCT, and its sets are in canonical form
}

func (r rows) text(distinct bool, names []string) string {
	items := slices.Clone(r.list)
	for i, name := range names {
		alias, column, _ := strings.Cut(items[i], ".")
		if column != name || strings.ContainsAny(alias, "([{'") {
			items[i] += " AS " + name
		}
	}
	if distinct {
		return "SELECT DISTINCT " + listed(items, ",") + r.clauses
	}
	return "SELECT " + listed(items, ",") + r.clauses
}

// rows writes some keys and values for each row of a block that mentions no outer variable.
// The keys are in canonical form. So are the values, if they will be compared or the rows may repeat.
func (w *writer) rows(b block, keys, values []*term, compared bool) rows {
	w.Meter.Charge(64)
	columns := slices.Concat(keys, values)
	paths, looksUp := pathsIn(columns, b.vars()), slices.ContainsFunc(columns, readsTables)
	if groups, over, found := w.grouped(b, columns, paths); found {
		b, columns = groups, over
	} else {
		b = w.joinable(w.semijoined(b, columns))
		if looksUp && len(paths) > 0 && !w.isKey(b, paths) { // flat rows are cheaper to compare than what they look up
			x, fields := w.distinctValues(b, paths)
			b, columns = block{binders: []binder{x}}, lists.Map(columns, w.replacing(paths, fields).Apply)
		}
	}
	r, s := rows{repeats: compared || !w.isKey(b, columns)}, w.selection(b, columns)
	for i, t := range columns {
		if r.repeats || i < len(keys) {
			r.list = append(r.list, s.canonical(t))
		} else {
			r.list = append(r.list, s.shown(t))
		}
	}
	r.clauses = s.clauses()
	return r
}

func (w *writer) replacing(old, values []*term) *algebra.Replacer {
	by := map[*term]*term{}
	for i, t := range old {
		by[t] = values[i]
	}
	return w.Replacer(by)
}

// keyNames returns the names of the first columns of a table of the WITH clause.
func keyNames(count int) (names []string) {
	for i := range count {
		names = append(names, "k"+strconv.Itoa(i+1))
	}
	return names
}

// itemsName is the column that follows the keys. Being longer, it comes after them in a record type too.
const itemsName = "elements"

// over returns a binder over a table of the WITH clause, and its columns. Those are some keys, and perhaps a set.
func (w *writer) over(name string, keys []*term, items *nrc.Type) (binder, []*term) {
	var fields []nrc.Field
	for i, key := range keyNames(len(keys)) {
		fields = append(fields, nrc.Field{Name: key, Type: keys[i].Type})
	}
	if items != nil {
		fields = append(fields, nrc.Field{Name: itemsName, Type: items})
	}
	row := nrc.RecordType(fields...)
	x := binder{Var: w.Fresh(row), Source: w.Global(&nrc.Var{Name: name, Type: nrc.SetType(row)})}
	w.tables[x.Source] = table{sql: name, columns: columnsOf(x.Source.Type), keys: len(keys)}
	columns := w.Spelled(x.Var).Args
	for _, key := range columns[:len(keys)] {
		w.settled[key] = true
	}
	return x, columns
}

// distinctValues returns a binder over the values that some paths take on a block, and a column for each path.
func (w *writer) distinctValues(b block, paths []*term) (binder, []*term) {
	name := w.define(func() string { return w.rows(b, paths, nil, true).text(true, keyNames(len(paths))) })
	return w.over(name, paths, nil)
}

// collected defines the table that has the set of a block's heads for each value of its keys.
// Recode, if it is not empty, is applied to the keys that are atoms.
func (w *writer) collected(inner shredded, recode dialect.Template) string {
	keys, head := inner.keys, inner.head
	return w.define(func() string {
		d, r := w.Dialect, w.rows(inner.block, keys, []*term{head}, false)
		for i, key := range keys {
			if recode != "" && !key.IsSet() {
				r.list[i] = recode.Of(r.list[i])
			}
		}
		collect, once := d.Collect, d.CollectOnce
		if head.Type.Kind == nrc.KindAtom {
			collect, once = d.CollectedAtoms, d.OnceAtoms
		}
		if r.repeats {
			collect = once
		}
		r.list[len(keys)] = collect.Of(r.list[len(keys)])
		return r.text(false, append(keyNames(len(keys)), itemsName)) + groupBy(len(keys))
	})
}

func groupBy(keys int) string {
	if keys == 0 {
		return ""
	}
	positions := make([]string, keys)
	for i := range positions {
		positions[i] = strconv.Itoa(i + 1)
	}
	return "\nGROUP BY " + strings.Join(positions, ", ")
}

// grouped looks among the columns for a set whose groups, by the paths that the columns read, are the block's rows.
// It returns a block over those groups, and the columns in terms of it.
func (w *writer) grouped(b block, columns, paths []*term) (block, []*term, bool) {
	for _, set := range leavesOf(columns) {
		if set.Kind != algebra.For || !readsTables(set) || !set.Free.Meets(b.vars()) {
			continue
		}
		if g, found := w.groupsOf(set, b, paths); found {
			x, fields := w.over(w.collected(g, ""), g.keys, set.Type)
			return block{binders: []binder{x}},
				lists.Map(columns, w.replacing(append(slices.Clip(paths), set), fields).Apply), true
		}
	}
	return b, nil, false
}

// groupsOf gives a set a key for each path of the outer block, if the keys then take just the values of the paths.
func (w *writer) groupsOf(set *term, outer block, paths []*term) (shredded, bool) {
	inner, head := w.open(set)
	if algebra.FreeIn(inner.sources()...).Meets(outer.vars()) {
		return shredded{}, false
	}
	inner, ties := w.ties(inner)
	keyOf := substitution(slices.DeleteFunc(ties, func(t tie) bool { return t.outer.Root() == nil }))
	var presumed []*term // equalities that the set does not state
	for _, p := range paths {
		if keyOf[p] == nil {
			keyOf[p] = w.counterpart(p, outer, inner)
			if keyOf[p] == nil {
				return shredded{}, false
			}
			presumed = append(presumed, w.Equal(p, keyOf[p]))
		}
	}
	inward := w.Replacer(maps.Clone(keyOf))
	// A test on the keys alone keeps or drops whole groups.
	onKeys := slices.DeleteFunc(lists.Map(outer.tests, inward.Apply), func(f *term) bool {
		return f.Free.Meets(outer.vars())
	})
	g := shredded{
		block: block{inner.binders, w.And(append(lists.Map(inner.tests, inward.Apply), onKeys...)...).Conjuncts()},
		keys:  lists.Map(paths, inward.Apply), head: inward.Apply(head),
	}
	broken := w.And(append(slices.Concat(outer.tests, inner.tests), w.Not(w.And(presumed...)))...)
	return g, w.holds(w.Not(w.Exists(slices.Concat(outer.binders, inner.binders), broken))) &&
		w.holds(w.Equal(w.tuples(outer, paths), w.tuples(g.block, g.keys)))
}

// counterpart returns the same path in an inner row that comes from the same place, or nil.
func (w *writer) counterpart(path *term, outer, inner block) *term {
	root := path.Root()
	source := outer.binders[slices.IndexFunc(outer.binders, func(x binder) bool { return x.Var == root })].Source
	if outer.vars().Has(source.Root()) {
		source = w.counterpart(source, outer, inner)
	}
	if i := slices.Index(inner.sources(), source); i >= 0 {
		return w.Replace(path, root, inner.binders[i].Var)
	}
	return nil
}
