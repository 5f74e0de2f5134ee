package bind

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// columnRef resolves a name that is used as a value.
func (l *level) columnRef(ref *parse.ColumnRef) plan.Expr {
	parts, at := ref.Fields.Parts(), ref.Location
	if len(parts) == 1 {
		return l.plainName(parts[0], at)
	}
	qualifier, name := parts[:len(parts)-1], ref.Fields.Last()
	owner, it := l.findItem(qualifier, at)
	switch {
	case it == nil:
		return l.qualifiedArgument(parts, at)
	case name == "":
		return owner.wholeRow(it, at)
	}
	if value := l.columnOf(it, name, at); value != nil {
		return owner.mention(value, at)
	}
	if it.open != nil {
		return owner.mention(l.assumeColumn(it.open, name, at), at)
	}
	if call := l.callOnValue(name, owner.wholeRow(it, at), at); call != nil {
		return call
	}
	l.failf(at, "column %s.%s does not exist%s", it.name, name, source.Suggest(name, columnNames(it)))
	return nil
}

// plainName resolves a name without a qualifier: a column of the nearest level that has one, or else a whole row.
func (l *level) plainName(name string, at int) plan.Expr {
	var open []*item // whose columns are not known, at the levels passed
	var openAt *level
	for owner := l; owner != nil; owner = owner.outer {
		value := owner.localColumn(name, at)
		if value != nil && open != nil {
			l.failf(at, "column reference %q may be to %s, which the input does not define; qualify it",
				name, open[0].name)
		}
		if value != nil {
			return owner.mention(value, at)
		}
		for _, e := range owner.visible {
			if !e.qualifiedOnly && e.open != nil {
				open, openAt = append(open, e.open...), owner
			}
		}
	}
	if owner, it := l.findItem([]string{name}, at); it != nil {
		return owner.wholeRow(it, at)
	}
	if argument := l.argument(name, at); argument != nil {
		return argument
	}
	if open == nil {
		l.failf(at, "column %q does not exist%s", name, source.Suggest(name, l.visibleColumns()))
	}
	return openAt.mention(l.assumeColumn(open, name, at), at)
}

// localColumn returns this level's column of that name, or nil.
func (l *level) localColumn(name string, at int) (found plan.Expr) {
	l.charge(len(l.visible))
	for _, e := range l.visible {
		if e.qualifiedOnly {
			continue
		}
		value := l.columnOf(e.item, name, at)
		if value == nil {
			continue
		}
		if found != nil {
			l.failf(at, "column reference %q is ambiguous", name)
		}
		l.needUnbarred(e, at)
		found = value
	}
	return found
}

// columnOf returns a column that an item is known to have, or nil.
func (b *Binder) columnOf(it *item, name string, at int) plan.Expr {
	switch positions := it.positions(name); {
	case len(positions) > 1:
		b.failf(at, "column reference %q is ambiguous", name)
	case len(positions) == 1:
		return it.columns[positions[0]].value
	}
	for _, inner := range it.open {
		if ref := inner.unread.added[name]; ref != nil {
			return ref
		}
	}
	return systemColumn(it, name)
}

// findItem returns the nearest item with a name, which may have a schema and a database, and the item's level.
func (l *level) findItem(name []string, at int) (*level, *item) {
	if len(name) > 3 {
		l.failf(at, "improper qualified name (too many dotted names): %s", strings.Join(name, "."))
	}
	for owner := l; owner != nil; owner = owner.outer {
		l.charge(len(owner.visible))
		var found *item
		for _, e := range owner.visible {
			if e.name != name[len(name)-1] || len(name) > 1 && e.schema != name[len(name)-2] {
				continue
			}
			if found != nil {
				l.failf(at, "table reference %q is ambiguous", e.name)
			}
			l.needUnbarred(e, at)
			found = e.item
		}
		if found != nil {
			return owner, found
		}
	}
	return nil, nil
}

func (b *Binder) needUnbarred(e entry, at int) {
	if e.barred {
		b.failf(at, "invalid reference to FROM-clause entry for table %q: "+
			"the combining JOIN type must be INNER or LEFT for a LATERAL reference", e.name)
	}
}

// qualifiedArgument resolves a name whose qualifier is no FROM item: an argument of the function, or a field of one.
func (l *level) qualifiedArgument(parts []string, at int) plan.Expr {
	rest := parts
	if parts[0] == l.Function && slices.Contains(l.ArgNames, parts[1]) {
		rest = parts[1:]
	}
	argument := l.argument(rest[0], at)
	switch {
	case argument == nil || len(rest) > 2:
		l.missingItem(parts[len(parts)-2], at)
	case len(rest) == 2 && rest[1] != "":
		return l.field(argument, rest[1], at)
	}
	return argument
}

func (l *level) missingItem(name string, at int) {
	var known []string
	for owner := l; owner != nil; owner = owner.outer {
		for _, it := range owner.items {
			if it.name == name || it.table != nil && it.table.Name == name {
				l.failf(at, "invalid reference to FROM-clause entry for table %q", name)
			}
			known = append(known, it.name)
		}
	}
	l.failf(at, "missing FROM-clause entry for table %q%s", name, source.Suggest(name, known))
}

func (l *level) visibleColumns() (names []string) {
	for owner := l; owner != nil; owner = owner.outer {
		for _, e := range owner.visible {
			if !e.qualifiedOnly {
				names = append(names, columnNames(e.item)...)
			}
		}
	}
	return names
}

func columnNames(it *item) (names []string) {
	for _, c := range it.columns {
		names = append(names, c.name)
	}
	return names
}

// needDistinctNames fails if two lists have items of one name. Tables of different schemas may share it.
func (b *Binder) needDistinctNames(left, right []entry, at int) {
	for _, r := range right {
		b.charge(len(left) / 8)
		for _, e := range left {
			if e.name == r.name && e.name != "" && (e.schema == r.schema || e.schema == "" || r.schema == "") {
				b.failf(at, "table name %q specified more than once", e.name)
			}
		}
	}
}
