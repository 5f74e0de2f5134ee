package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
)

// translateRules gives a relation its facts, its keys and its cautions.
func (t *translator) translateRules(r *relation) {
	for i := range r.columns {
		t.constrainColumn(r, i)
	}
	for _, index := range r.computed {
		t.guardIndex(r, index)
	}
	for _, rule := range r.rules {
		t.meter.Charge(256)
		switch rule.Contype {
		case check:
			in := t.rowScope(r)
			t.checks(r, rule, in, func(test *nrc.Expr) *nrc.Expr { return forall(in.binders, test) })
		case foreignKey:
			t.foreignKey(r, rule)
		case generated:
			in := t.rowScope(r)
			t.enforce(r, rule, forall(in.binders, truth(false)), func() *nrc.Expr {
				column := in.columns[r.column(rule.columns[0])]
				both, typ := t.unify(rule.Location, column.value, t.cast(t.expression(rule.Expr, in), column.typ, rule.Location))
				return forall(in.binders, equal(encode(both[0], typ), encode(both[1], typ)))
			})
		default:
			t.uniqueness(r, rule)
		}
	}
}

// rowScope returns a scope with one row of a relation.
func (t *translator) rowScope(r *relation) *scope {
	return &scope{rows: *t.rangeTable(table{set: nrc.Ref(r.Var), row: r.Row}, &item{schema: r.schema, name: r.name, typeName: r.Row.Name}, nil, 0)}
}

func (rule *rule) label(r *relation) string {
	label := map[string]string{
		check: "CHECK", primaryKey: "PRIMARY KEY", unique: "UNIQUE", exclusion: "EXCLUDE", foreignKey: "FOREIGN KEY",
		generated: "GENERATED", uniqueIndex: "UNIQUE INDEX", plainIndex: "INDEX",
	}[rule.Contype]
	if rule.Conname != "" {
		label += " " + qualified("", rule.Conname)
	}
	if label += " on " + r.SQL; len(rule.columns) > 0 {
		names := make([]string, len(rule.columns))
		for i, name := range rule.columns {
			names[i] = qualified("", name)
		}
		label += " (" + strings.Join(names, ", ") + ")"
	}
	return label
}

// enforce adds a constraint, and reports whether proofs may use it. If it is outside the
// fragment, counterexamples obey the caution in its place.
func (t *translator) enforce(r *relation, rule *rule, caution *nrc.Expr, translate func() *nrc.Expr) bool {
	var formula *nrc.Expr
	switch label := rule.label(r); {
	case !t.tolerate(rule.statement, "the constraint "+label, func() { formula = translate() }):
		r.cautions = append(r.cautions, caution)
	case rule.NotValid:
		t.warn(rule.statement.Errorf(rule.Location, ""), "the constraint "+label+" is left out: it is NOT VALID, so older rows may break it")
		r.cautions = append(r.cautions, formula)
	case !r.inherited:
		r.assert(formula, label, rule.statement.position(rule.Location))
		return true
	}
	return false
}

func (r *relation) assert(formula *nrc.Expr, label string, pos nrc.Pos) {
	if !isTrue(formula) {
		r.facts = append(r.facts, nrc.Constraint{Formula: formula, Label: label, Pos: pos})
	}
}

// checks adds a CHECK, which passes unless it is false. Each conjunct stands or falls alone.
func (t *translator) checks(r *relation, rule *rule, in *scope, everywhere func(*nrc.Expr) *nrc.Expr) {
	numbers := t.numbersToTry(rule, in)
	r.evaluated = append(r.evaluated, rule.Expr)
	for _, conjunct := range conjuncts(rule.Expr) {
		var passes *nrc.Expr
		if t.attempt(rule.statement, func() { passes = and(t.surelyPasses(conjunct, in, numbers), t.surelySafe(conjunct, in)) }) != nil {
			passes = truth(false)
		}
		t.enforce(r, rule, everywhere(passes), func() *nrc.Expr { return everywhere(not(t.condition(conjunct, in).no)) })
	}
}

// uniqueness adds a key, a unique index or an exclusion constraint. None of them finds a clash in a single row.
func (t *translator) uniqueness(r *relation, rule *rule) {
	x, y := t.rowScope(r), t.rowScope(r)
	pair, same := slices.Concat(x.binders, y.binders), nrc.Equal(nrc.Ref(x.binders[0].Var), nrc.Ref(y.binders[0].Var))
	k := key{unlessNull: !rule.NullsNotDistinct && (rule.index == nil || !rule.index.NullsNotDistinct)}
	total := rule.index == nil || rule.index.WhereClause == nil
	isArray := func(typ *layout.Type) bool { return typ.Kind == layout.Array }
	holdsOfSets := func(k key) bool {
		return all(k.columns, func(i int) bool { return !r.Row.Fields[i].Type.Any(isArray) })
	}
	// The index also rejects duplicates, which sets do not show, and so rows that differ only in the order of an array.
	if r.view != nil && !slices.ContainsFunc(r.keys, holdsOfSets) {
		r.cautions = append(r.cautions, forall(x.binders, truth(false)))
	}
	enforced := t.enforce(r, rule, forall(pair, same), func() *nrc.Expr {
		if !t.coversPartitions(rule) {
			t.refuse(rule.Location, "a key that some partition lacks")
		}
		var clash []*nrc.Expr
		a, b := t.keyValues(rule, x), t.keyValues(rule, y)
		for i, v := range a {
			t.needEquality(v.typ, rule.Location, "a key")
			if clash = append(clash, equal(encode(v, v.typ), encode(b[i], v.typ))); k.unlessNull {
				clash = append(clash, not(v.null))
			}
			k.columns = append(k.columns, slices.IndexFunc(x.columns, func(c named) bool { return c.slot == v.slot }))
		}
		if !total {
			clash = append(clash, t.condition(rule.index.WhereClause, x).yes, t.condition(rule.index.WhereClause, y).yes)
		}
		return nrc.Forall(pair, nrc.Implies(and(clash...), same))
	})
	if enforced && total && !slices.Contains(k.columns, -1) {
		if r.keys = append(r.keys, k); rule.Contype == primaryKey {
			r.primary = k.columns
		}
	}
}

func (t *translator) keyValues(rule *rule, in *scope) (values []value) {
	column := func(name string) value {
		i := slices.IndexFunc(in.columns, func(c named) bool { return c.name == name })
		if i < 0 {
			t.failf(rule.Location, "no column is named %s here", qualified("", name))
		}
		return in.columns[i].value
	}
	if rule.Contype == exclusion {
		t.refuse(rule.Location, "EXCLUDE")
	}
	for _, name := range rule.columns {
		values = append(values, column(name))
	}
	if rule.index == nil {
		return values
	}
	for _, parameter := range rule.index.IndexParams {
		switch e := parameter.IndexElem; {
		case t.isLoose(e.Collation), len(e.Opclass) > 0 && !strings.HasSuffix(e.Opclass.Builtin(), "_pattern_ops"):
			t.refuse(0, "an index with an equality of its own")
		case e.Expr != nil:
			values = append(values, t.typed(t.expression(e.Expr, in)))
		default:
			values = append(values, column(e.Name))
		}
	}
	return values
}

// foreignKey adds a foreign key. A row with a NULL part is not checked; MATCH FULL wants all of its parts NULL.
func (t *translator) foreignKey(r *relation, rule *rule) {
	x := t.rowScope(r)
	var from []value
	var nulls []*nrc.Expr
	for _, name := range rule.columns {
		from = append(from, x.columns[r.column(name)].value)
		nulls = append(nulls, from[len(from)-1].null)
	}
	excused := or(nulls...)
	if rule.Match == "f" {
		excused = and(nulls...)
	}
	t.enforce(r, rule, forall(x.binders, excused), func() *nrc.Expr {
		parent := t.relation(rule.Pktable)
		y, to := t.referenced(parent, rule)
		if len(to) != len(from) {
			t.failf(rule.Location, "the foreign key has %d columns, but the key of %s that it refers to has %d", len(from), parent.SQL, len(to))
		}
		var matches []*nrc.Expr
		for i, v := range from {
			if rule.Match != "f" {
				v = v.present()
			}
			t.needEquality(v.typ, rule.Location, "a foreign key")
			matches = append(matches, t.equals(v, to[i], rule.Location).yes)
		}
		r.reads = append(r.reads, parent)
		return forall(x.binders, or(excused, exists(y.binders, and(matches...))))
	})
}

func (t *translator) referenced(parent *relation, fk *rule) (in *scope, key []value) {
	if parent.view != nil {
		t.failf(fk.Pktable.Location, "%s is a view, not a table", parent.SQL)
	}
	in, names := t.rowScope(parent), fk.To.Parts()
	if i := slices.IndexFunc(parent.rules, func(r *rule) bool { return r.Contype == primaryKey }); len(names) == 0 && i >= 0 {
		names = parent.rules[i].columns
	} else if len(names) == 0 && parent.uncertain {
		t.refuse(fk.Location, "a reference to a key that is copied from another table")
	}
	for _, name := range names {
		key = append(key, in.columns[t.columnOf(parent, name, fk.Location)].value)
	}
	return in, key
}
