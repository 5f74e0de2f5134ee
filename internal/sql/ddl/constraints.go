package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// form is how a rule was declared, as a label says it.
type form string

const (
	check       form = "CHECK"
	primaryKey  form = "PRIMARY KEY"
	unique      form = "UNIQUE"
	exclusion   form = "EXCLUDE"
	foreignKey  form = "FOREIGN KEY"
	generated   form = "GENERATED"
	uniqueIndex form = "UNIQUE INDEX"
	plainIndex  form = "INDEX"
)

// suffix returns the last word of the name that PostgreSQL chooses.
func (f form) suffix() string {
	switch f {
	case check:
		return "check"
	case primaryKey:
		return "pkey"
	case unique:
		return "key"
	case exclusion:
		return "excl"
	case foreignKey:
		return "fkey"
	}
	return "idx"
}

// rule is a constraint, an index, or the formula of a generated column, which is its one key.
// Its plan.Constraint is completed at the end, when columns have their last places.
type rule struct {
	object
	plan.Constraint
	form     form
	site     site
	on       *relation   // nil for that of a domain
	named    bool        // its name was written, not chosen
	columns  []*column   // that it was written beside, or that it lists
	keyNames []string    // the names of the columns of its index
	steady   []plan.Expr // the conjuncts that hold, of a CHECK that is Doubtful only for the others
	why      string      // it is Doubtful or Unfollowed

	notValid, notEnforced, noInherit, deferrable bool

	target        *relation
	targetColumns []*column
	operators     []plan.Name // of an exclusion, for each key

	from  []*rule // the rules of parents that it carries out
	local bool    // it stays when those go
}

// writtenRule is a constraint as it was written, beside a column or not.
type writtenRule struct {
	*parse.Constraint
	beside *column
}

func (own *rule) hasIndex() bool {
	return own.form != check && own.form != foreignKey && own.form != generated
}

func (own *rule) isConstraint() bool {
	return own.form != uniqueIndex && own.form != plainIndex && own.form != generated
}

func (t *relation) primaryKey() *rule {
	return t.ruleThat(func(own *rule) bool { return own.form == primaryKey })
}

func (t *relation) constraint(name string) *rule {
	return t.ruleThat(func(own *rule) bool { return own.isConstraint() && own.name.Name == name })
}

func (t *relation) ruleThat(test func(*rule) bool) *rule {
	if i := slices.IndexFunc(t.rules, test); i >= 0 {
		return t.rules[i]
	}
	return nil
}

// usedColumns returns the places of the columns that a rule's expressions mention.
func (own *rule) usedColumns() (used []int) {
	for _, root := range own.plans() {
		plan.Inspect(root, func(n plan.Node) bool {
			if ref, ok := n.(*plan.ColumnRef); ok && own.on != nil && ref.Range == own.on.Row {
				used = append(used, ref.Index)
			}
			return true
		})
	}
	slices.Sort(used)
	return slices.Compact(used)
}

// makeDoubtful stops proofs from assuming a rule.
func (own *rule) makeDoubtful(why string) {
	if !own.Doubtful && own.Kind != plan.Unfollowed {
		own.why = why
	}
	own.Doubtful = true
}

// newRule makes a rule that is not yet in its table.
func (r *reader) newRule(t *relation, f form, kind plan.ConstraintKind, location int) *rule {
	r.meter.Charge(64)
	own := &rule{object: object{what: "constraint"}, form: f, site: r.site, on: t, local: true}
	own.Kind, own.Place = kind, r.place(location)
	if f == uniqueIndex || f == plainIndex {
		own.what = "index"
	}
	own.plans = func() (parts []plan.Node) {
		for _, e := range append(slices.Clip(own.Keys), own.Condition) {
			if e != nil {
				parts = append(parts, e)
			}
		}
		return parts
	}
	own.forget = func(why string) { own.Kind, own.Keys, own.Condition, own.why = plan.Unfollowed, nil, nil, why }
	own.doubt = func() {
		own.makeDoubtful("")
		r.unsure.touch(t)
	}
	own.enter = func() {
		if own.isConstraint() {
			r.taken[own.name]++
		}
		if own.hasIndex() {
			r.indexes.put(own.name, own)
		}
	}
	own.leave = func() {
		if own.isConstraint() {
			r.taken[own.name]--
		}
		if r.indexes.get(own.name) == own {
			r.indexes.remove(own.name)
		}
	}
	own.occupant = func(name plan.Name) *object {
		if own.hasIndex() && r.classNamed(name) != nil {
			return r.classNamed(name)
		} else if t != nil && own.isConstraint() && name.Name != own.name.Name && t.constraint(name.Name) != nil {
			return &t.constraint(name.Name).object
		}
		return nil
	}
	own.remove = func() { r.removeRule(own) }
	if r.unsure != nil {
		own.doubted = true
		own.doubt()
	}
	return own
}

// installRule names a rule, and puts it in its table.
func (r *reader) installRule(own *rule, name string) {
	t := own.on
	r.meter.Charge(work.Steps(len(t.rules) / 8))
	own.name, own.named = plan.Name{Schema: t.Schema, Name: name}, name != ""
	if name == "" && own.form != generated {
		own.name = r.chooseName(own, t.name)
	} else if old := t.constraint(name); old != nil && old.doubted && own.isConstraint() && r.unsure == nil {
		r.discard(reach([]*object{&old.object}, automatic)) // it was not there, or this would fail
	}
	// Two of one name would be an error. Both are kept, and a DROP takes both.
	own.enter()
	r.listRule(own)
}

func (r *reader) listRule(own *rule) {
	t := own.on
	own.need(&t.object, automatic)
	for _, c := range own.columns {
		if own.form != check {
			own.need(&c.object, automatic)
		}
	}
	for _, root := range own.plans() {
		r.needPlan(&own.object, root, t)
		if own.form == generated {
			r.needPlan(&own.columns[0].object, root, t)
		}
	}
	t.rules, r.objects = append(t.rules, own), append(r.objects, &own.object)
}

func (r *reader) removeRule(own *rule) {
	if t := own.on; t != nil && !t.gone {
		r.meter.Charge(work.Steps(len(t.rules) / 8))
		t.rules = slices.DeleteFunc(t.rules, func(other *rule) bool { return other == own })
		t.Constraints = slices.DeleteFunc(t.Constraints, func(c *plan.Constraint) bool { return c == &own.Constraint })
	}
}

// bindRule runs the work that gives a rule its expressions.
func (r *reader) bindRule(own *rule, do func()) {
	if why := r.tolerate(do); why != "" {
		own.forget(why)
	}
}

func (r *reader) condition(n *parse.Node, row *plan.Range) plan.Expr {
	if n == nil {
		return nil
	}
	return r.coerce(must(r.binder().Expr(n, row)), types.Builtin("bool"), plan.OnAssignment, n.At())
}

// addRules adds the constraints of one CREATE TABLE, or of one command of an ALTER TABLE.
func (r *reader) addRules(t *relation, written []writtenRule, recurse bool) {
	var added []*rule
	var names []string
	var references []func()
	for _, w := range written {
		if w.Indexname != "" {
			r.adoptIndex(t, w.Constraint)
		} else if own := r.readRule(t, w, recurse); own != nil {
			added, names = append(added, own), append(names, w.Conname)
			if own.form == foreignKey {
				references = append(references, func() { r.reference(own, w.Constraint, false) })
			}
		}
	}
	twins := r.twins(added, names)
	for i, own := range added { // PostgreSQL makes the CHECKs first, so a key cannot get the name of one
		if name := (plan.Name{Schema: t.Schema, Name: names[i]}); own.form == check {
			r.taken[name]++
			defer func() { r.taken[name]-- }()
		}
	}
	for i, own := range added {
		if twins[i] != nil {
			own.need(&twins[i].object, automatic)
			r.listRule(own)
			continue
		}
		if inherited := t.constraint(names[i]); inherited != nil && own.form == check && len(inherited.from) > 0 {
			own.from, own.local = inherited.from, t.bound == nil // the two are merged
			r.discard([]*object{&inherited.object})
		}
		r.installRule(own, names[i])
		r.offerKey(own)
	}
	for _, resolve := range references {
		resolve()
	}
	for i, own := range added {
		if recurse && twins[i] == nil {
			r.passRuleDown(own)
		}
	}
}

// twins finds the keys that repeat another of the same statement. PostgreSQL makes one index of
// the two, with the name of either, so the twin is only there for as long as the other is.
func (r *reader) twins(added []*rule, names []string) []*rule {
	twins := make([]*rule, len(added))
	for i, own := range added {
		r.meter.Charge(work.Steps(len(added) / 8))
		for j, other := range added {
			earlier := other.form == primaryKey || j < i && twins[j] == nil
			if own.form != primaryKey && own.hasIndex() && earlier && own.isLike(other) {
				twins[i] = other
				if names[j] == "" {
					names[j] = names[i]
				}
				break
			}
		}
	}
	return twins
}

func (own *rule) isLike(other *rule) bool {
	return own.Kind == other.Kind && own.Kind != plan.Unfollowed && own.hasIndex() == other.hasIndex() &&
		own.NullsEqual == other.NullsEqual && own.deferrable == other.deferrable &&
		slices.Equal(own.keyNames, other.keyNames) && slices.Equal(own.operators, other.operators) &&
		slices.EqualFunc(own.plans(), other.plans(), plan.Equal)
}

func columnIndexes(columns []*column) (indexes []int) {
	for _, c := range columns {
		indexes = append(indexes, c.index)
	}
	return indexes
}

// readRule follows a constraint. It returns nil for one that only marks a column.
func (r *reader) readRule(t *relation, w writtenRule, recurse bool) (own *rule) {
	columns := []*column{w.beside}
	if w.beside == nil {
		columns = nil
		for _, name := range append(w.Keys.Parts(), w.From.Parts()...) {
			columns = append(columns, r.needColumn(t, name, w.Location))
		}
	}
	switch w.Contype {
	case "CONSTR_NOTNULL":
		r.setNotNull(columns[0], w.Conname, w.NotValid && t.created != r.index, recurse && !w.NoInherit)
		return nil
	case "CONSTR_DEFAULT":
		r.noteDefault(columns[0])
		return nil
	case "CONSTR_IDENTITY":
		r.makeIdentity(columns[0], w.GeneratedWhen == "a")
		return nil
	case "CONSTR_GENERATED":
		return r.generate(columns[0], w.Expr, w.Location)
	case "CONSTR_CHECK":
		own = r.newRule(t, check, plan.Check, w.Location)
		r.bindRule(own, func() { own.Condition = r.condition(w.Expr, t.Row) })
	case "CONSTR_PRIMARY", "CONSTR_UNIQUE":
		own = r.readKey(t, w.Constraint, columns, recurse)
	case "CONSTR_EXCLUSION":
		own = r.readExclusion(t, w.Constraint)
	case "CONSTR_FOREIGN":
		own = r.newRule(t, foreignKey, plan.ForeignKey, w.Location)
		own.MatchFull = w.Match == "f"
	default:
		return nil
	}
	own.columns, own.notValid, own.notEnforced = columns, w.NotValid, w.Newer.NotEnforced
	own.noInherit, own.deferrable = w.NoInherit, w.Deferrable
	r.includeColumns(own, w.Including.Parts())
	if w.Newer.Temporal {
		own.forget("it is over periods")
	}
	return own
}

func (r *reader) generate(c *column, formula *parse.Node, location int) *rule {
	if old := c.formula(); old != nil {
		r.discard([]*object{&old.object})
	}
	own := r.newRule(c.of, generated, plan.Computable, location)
	own.columns = []*column{c}
	r.bindRule(own, func() {
		own.Keys = []plan.Expr{r.coerce(must(r.binder().Expr(formula, c.of.Row)),
			c.Type, plan.OnAssignment, formula.At())}
	})
	return own
}

func (c *column) formula() *rule {
	return c.of.ruleThat(func(own *rule) bool { return own.form == generated && own.columns[0] == c })
}
