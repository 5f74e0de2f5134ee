package ddl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// trigger becomes a catalog.Trigger. It is kept even if it is dropped later, or may never have been made.
type trigger struct {
	label string
	on    []*relation
	named []*relation // by its own statement, at that time
	calls []*routine
	loose bool // it runs code that the input does not define
	plain bool // it is a trigger whose own statement names no column, and no row
}

var (
	rowInTrigger = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\b(of|when|referencing)\b`) })
	// rowInCode matches each mention of a trigger's row: to return it, to name one field, or in any other way.
	rowInCode = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)(\breturn\s+(?:new|old)\s*;)|\b(?:new|old)\b(?:\.([\pL\pN_$]+)|\."([^"]+)"[^"])?`)
	})
)

// keepTrigger notes the current statement, if it makes a trigger, a rule, or a policy that is not followed.
func (r *reader) keepTrigger() {
	var t trigger
	var on *parse.RangeVar
	switch {
	case r.CreateTrigStmt != nil:
		t.label, on = "the trigger "+quoted(r.CreateTrigStmt.Trigname), &r.CreateTrigStmt.Relation
		t.plain = !rowInTrigger().MatchString(r.Text)
	case r.RuleStmt != nil && r.RuleStmt.Event != "CMD_SELECT":
		t.label, on = "the rule "+quoted(r.RuleStmt.Rulename), &r.RuleStmt.Relation
	case r.access == nil && strings.HasSuffix(r.Kind(), "PolicyStmt"):
		s, _ := r.Access(r.meter)
		p := cmp.Or(s.CreatePolicyStmt, s.AlterPolicyStmt, &parse.Policy{})
		t.label, on = "the policy "+quoted(p.Name), &p.Table
	default:
		return
	}
	t.label, t.on = t.label+" on "+qualified(nameIn(on)), r.relations.all(nameIn(on))
	uses := r.Uses(r.meter)
	t.named, t.calls = r.relationsUsed(uses), r.routinesNamed(uses)
	t.loose = strings.Contains(r.Text, hole) || slices.ContainsFunc(uses.Calls, func(n parse.Name) bool {
		known := builtin.Functions(nameOf(n))
		return len(r.routines.all(nameOf(n))) == 0 &&
			(len(known) == 0 || slices.ContainsFunc(known, func(o builtin.Overload) bool { return o.Reads.Any() }))
	})
	r.triggers = append(r.triggers, t)
}

// relationsUsed returns the relations that a statement may read or write, under any search path.
func (r *reader) relationsUsed(uses parse.Uses) (found []*relation) {
	for _, v := range slices.Concat(uses.Relations, uses.Written) {
		found = append(found, r.relations.all(nameIn(&v))...)
	}
	return found
}

// listTriggers finds what each trigger touches, once it is known what each routine reads.
func (r *reader) listTriggers() {
	known := map[*routine]effects{}
	for _, t := range r.triggers {
		listed := catalog.Trigger{Label: t.label}
		touched, anything := slices.Clone(t.named), t.loose
		if columns, known := t.columnsUsed(); known {
			listed.On, listed.Columns = t.on[0].Relation, columns
		} else {
			touched = append(touched, t.on...)
		}
		for _, f := range t.calls {
			e, isKnown := known[f]
			if !isKnown {
				e = r.touchedBy(f)
				known[f] = e
			}
			touched, anything = append(touched, e.relations...), anything || e.anything
		}
		touched = slices.DeleteFunc(touched, func(t *relation) bool { return t.gone })
		listed.Touches = plan.Reads{Relations: relationsOf(touched), Anything: anything}
		r.catalog.Triggers = append(r.catalog.Triggers, listed)
	}
}

// columnsUsed returns the fields of its row that a trigger uses, if its function names them one by one.
func (t trigger) columnsUsed() (columns []int, known bool) {
	if !t.plain || len(t.on) != 1 || !t.on[0].isTable() || t.on[0].gone || len(t.calls) != 1 {
		return nil, false
	}
	f := t.calls[0]
	if f.language != "plpgsql" || strings.Contains(strings.ToLower(f.source), `u&"`) {
		return nil, false
	}
	for _, mention := range rowInCode().FindAllStringSubmatch(f.source, -1) {
		if c := t.on[0].column(strings.ToLower(mention[2]) + mention[3]); c != nil {
			columns = append(columns, c.index)
		} else if mention[1] == "" {
			return nil, false
		}
	}
	return columns, true
}

// touchedBy returns what a routine reads, and what it and those that it calls write.
func (r *reader) touchedBy(first *routine) effects {
	e := effects{anything: first.Reads.Anything && !first.gone}
	for _, read := range first.Reads.Relations {
		e.relations = append(e.relations, r.relationOf[read])
	}
	seen := map[*routine]bool{}
	for pending := []*routine{first}; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		if seen[f] || f.gone {
			continue
		}
		seen[f], pending = true, append(pending, f.callees...)
		for _, s := range r.codeOf(f).Statements {
			uses := s.Uses(r.meter)
			e.relations, pending = append(e.relations, r.relationsUsed(uses)...),
				append(pending, r.routinesNamed(uses)...)
		}
	}
	return e
}
