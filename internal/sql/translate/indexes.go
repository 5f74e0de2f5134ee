package translate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// createIndex follows CREATE INDEX. One that is not unique matters for its name, and for the errors that it can raise.
func (t *translator) createIndex(s *parse.Index) {
	if !s.Unique && t.findRelation(&s.Relation, t.statement) == nil {
		return
	}
	r := t.relation(&s.Relation)
	if s.IfNotExists && t.isTaken(r.schema, s.Idxname) {
		return
	}
	index := &rule{Constraint: &parse.Constraint{Contype: plainIndex, Conname: s.Idxname}, statement: t.statement, index: s}
	if !s.Relation.Inh {
		index.awaited = r.partitions
	}
	var words []string
	for _, parameter := range s.IndexParams {
		name, firm := columnName(parameter.IndexElem.Expr)
		if !firm {
			name = "expr"
		}
		words = append(words, cmp.Or(parameter.IndexElem.Name, name))
	}
	if t.addIndex(r, index, append(words, "idx")); s.Unique {
		index.Contype, r.rules = uniqueIndex, append(r.rules, index)
	}
}

// addIndex notes an index, or a constraint that has one. If it has no name, PostgreSQL makes one of the table's and some words.
func (t *translator) addIndex(r *relation, index *rule, words []string) {
	name := index.Conname
	if name == "" {
		stem := r.name + "_" + strings.Join(words, "_")
		name = stem
		for n := 1; t.isTaken(r.schema, name); n++ {
			t.meter.Charge(4)
			name = stem + strconv.Itoa(n)
		}
	}
	index.indexName = name
	t.indexes.add(r.schema, name, r)
	if keys, predicate := index.computes(); len(keys) > 0 || predicate != nil {
		r.computed = append(r.computed, index)
	}
}

// isTaken reports whether a relation or an index has a name. An index goes when its relation does.
func (c *catalog) isTaken(schema, name string) bool {
	on := c.indexes[name][schema]
	return c.named[name][schema] != nil || on != nil && c.named[on.name][schema] == on
}

// keyNamed returns the key or the unique index whose index has a name, or nil.
func (t *translator) keyNamed(name *parse.RangeVar) *rule {
	if r, ok := t.indexes.find(name.Schemaname, name.Relname, t.path); ok {
		t.meter.Charge(work.Steps(len(r.rules)))
		if i := slices.IndexFunc(r.rules, func(rule *rule) bool { return rule.indexName == name.Relname }); i >= 0 {
			return r.rules[i]
		}
	}
	return nil
}

// attachIndex follows ALTER INDEX ... ATTACH PARTITION.
func (t *translator) attachIndex(parent, child *parse.RangeVar) {
	whole, part := t.keyNamed(parent), t.keyNamed(child)
	if whole != nil && part != nil && !slices.Contains(whole.attached, part) {
		whole.attached = append(whole.attached, part)
	}
}

// coversPartitions reports whether a key holds in all the partitions of its table, and in theirs.
func (t *translator) coversPartitions(key *rule) bool {
	seen := map[*rule]bool{}
	for pending := []*rule{key}; len(pending) > 0; pending = pending[1:] {
		t.meter.Charge(4)
		if next := pending[0]; len(next.attached) < next.awaited {
			return false
		} else if !seen[next] {
			seen[next], pending = true, append(pending, next.attached...)
		}
	}
	return true
}

func (t *translator) dropIndex(schema, name string) {
	for _, r := range t.relations {
		t.meter.Charge(work.Steps(1 + len(r.rules)))
		if slices.ContainsFunc(r.rules, func(rule *rule) bool {
			return rule.index != nil && (rule.Conname == name || rule.Conname == "" && strings.HasSuffix(strings.TrimRight(name, "0123456789"), "_idx"))
		}) {
			t.unreadable("dropping what may be a unique index")
		}
	}
	if r, ok := t.indexes.find(schema, name, t.path); ok {
		delete(t.indexes[name], r.schema)
		r.computed = slices.DeleteFunc(r.computed, func(index *rule) bool { return index.Conname == name })
	}
}

// computes returns the keys of an index that are expressions, and its WHERE.
func (rule *rule) computes() (keys []*parse.Node, predicate *parse.Node) {
	for _, pair := range rule.Exclusions {
		keys = append(keys, pair.List.Items[0].IndexElem.Expr)
	}
	if predicate = rule.Where; rule.index != nil {
		for _, parameter := range rule.index.IndexParams {
			keys = append(keys, parameter.IndexElem.Expr)
		}
		predicate = rule.index.WhereClause
	}
	return slices.DeleteFunc(keys, func(key *parse.Node) bool { return key == nil }), predicate
}

// guardIndex keeps from counterexamples the rows on which an index may raise an error.
func (t *translator) guardIndex(r *relation, index *rule) {
	in, safe := t.rowScope(r), truth(false)
	keys, predicate := index.computes()
	r.evaluated = append(append(r.evaluated, keys...), conjuncts(predicate)...)
	t.attempt(index.statement, func() {
		var parts []*nrc.Expr
		for _, key := range keys {
			parts = append(parts, t.surelySafe(key, in))
		}
		if predicate == nil {
			safe = and(parts...)
		} else {
			_, skipped := t.surelyDecides(predicate, in)
			safe = and(t.surelySafe(predicate, in), or(skipped, and(parts...)))
		}
	})
	if !isTrue(safe) {
		t.warn(index.statement.Errorf(index.Location, ""), "what the "+index.label(r)+" computes is left out: it may raise an error on some rows")
		r.cautions = append(r.cautions, forall(in.binders, safe))
	}
}
