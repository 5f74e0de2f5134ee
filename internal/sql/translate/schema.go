package translate

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// schema is a catalog, with what has been translated of it so far.
type schema struct {
	question  *catalog.Question
	relations map[*plan.Relation]*relation
	namesakes map[string]int // how many relations have each name
	rowTypes  map[*types.Def]*plan.Relation
	layouts   map[*types.Def]*layout.Type
	anyReader []*relation // the views that may read any table
}

// relation is a table or a view.
type relation struct {
	*plan.Relation
	visible bool
	reads   []*relation // what a view names, or what its functions read
	// the views that read it and that matter: each is visible or constrained, or leads to such a one
	readers []*relation

	// The rest is set by translation.
	translated bool
	decl       *nrc.Decl // nil for a view that is left out
	row        *layout.Type
	keys       []key
	primary    []int // columns that tell all the rows apart, if there are any
	referenced []*relation
	facts      []nrc.Constraint
	leftOut    []Omission
}

// survey notes which relation reads which. It takes linear time, and translates nothing.
func (t *translator) survey(q *catalog.Question) {
	t.schema = &schema{
		question: q, relations: map[*plan.Relation]*relation{}, namesakes: map[string]int{},
		rowTypes: map[*types.Def]*plan.Relation{}, layouts: map[*types.Def]*layout.Type{},
	}
	for _, r := range q.Catalog.Relations {
		t.meter.Charge(16)
		t.relations[r], t.rowTypes[r.RowType] = &relation{Relation: r}, r
		t.namesakes[r.Name]++
	}
	for _, r := range q.Visible {
		t.relations[r].visible = true
	}
	for _, stored := range slices.Backward(q.Catalog.Relations) {
		r, anything := t.relations[stored], false
		if r.Query == nil {
			continue
		}
		r.reads, anything = t.readBy(r.Query)
		if !r.visible && len(r.Constraints) == 0 && len(r.readers) == 0 {
			continue
		}
		for _, read := range r.reads {
			read.readers = append(read.readers, r)
		}
		if anything || len(r.Doubts) > 0 {
			t.anyReader = append(t.anyReader, r)
		}
	}
}

// readBy returns the relations that a node reads itself, not through views, and whether it may read any other.
func (t *translator) readBy(root plan.Node) (reads []*relation, anything bool) {
	note := func(more plan.Reads) {
		anything = anything || more.Anything
		for _, r := range more.Relations {
			if read := t.relations[r]; read != nil {
				reads = append(reads, read)
			}
		}
	}
	plan.Inspect(root, func(n plan.Node) bool {
		t.meter.Charge(4)
		switch n := n.(type) {
		case *plan.Relation:
			note(plan.Reads{Relations: []*plan.Relation{n}})
		case *plan.Call:
			note(n.Func.Reads)
		case *plan.Aggregate:
			note(n.Func.Reads)
		case *plan.Unread:
			note(n.Reads)
		case *plan.Cast:
			if n.Func != nil {
				note(n.Func.Reads)
			}
		}
		return true
	})
	return reads, anything
}

// prepare translates some relations, with their constraints, unless that is done. No query may be half translated.
func (t *translator) prepare(relations ...*relation) {
	for _, r := range relations {
		if r.translated {
			continue
		}
		r.translated = true
		if r.Query == nil {
			t.declareTable(r)
		} else {
			t.prepare(r.reads...)
			t.declareView(r)
		}
		if r.decl != nil {
			t.constrain(r)
		}
	}
}

func (t *translator) declareTable(r *relation) {
	if r.decl != nil {
		return
	}
	t.meter.Charge(work.Steps(16 + 16*len(r.Columns) + len(r.Constraints)))
	fields := make([]layout.Field, len(r.Columns))
	for i, c := range r.Columns {
		fields[i] = layout.Field{Name: c.Name, Type: t.layoutOf(c.Type)}
	}
	inherited := t.isInherited(r.Relation)
	for _, c := range r.Constraints {
		if c.Kind == plan.NotNull && !c.Doubtful && !inherited {
			fields[c.Columns[0]].Type = fields[c.Columns[0]].Type.WithNotNull(true)
		}
	}
	role := nrc.RoleTable
	if r.visible {
		role = nrc.RoleInput
	}
	t.declare(r, layout.RowOf(t.typeName(r.RowType), fields), role, nil)
}

// isInherited reports whether a table shows the rows of children that are not partitions. Nothing is assumed of those.
func (t *translator) isInherited(r *plan.Relation) bool {
	t.meter.Charge(1)
	return len(r.Children) > 0 && !r.Partitioned || slices.ContainsFunc(r.Children, t.isInherited)
}

func (t *translator) declareView(r *relation) {
	what := "the view " + r.SQL
	if len(r.Doubts) > 0 {
		r.doubt(what, r.Place, r.Doubts[0].What+" may have changed it", nil)
		return
	}
	role := nrc.RoleDefine
	if r.visible {
		role = nrc.RoleView
	}
	t.inView = true
	refused := attempt(func() {
		b := t.selection(r.Query, &scope{})
		for i, c := range r.Columns {
			b.names[i] = c.Name
		}
		result := t.settle(b)
		t.limitDepth(result.set)
		t.declare(r, result.row, role, result.set)
		t.depths.Of(result.set, r.decl.Var)
		r.keys = result.keys
	})
	t.inView = false
	if refused != nil {
		r.omit(what, r.Place, refused.Error())
	}
}

// declare gives a relation its variable.
func (t *translator) declare(r *relation, row *layout.Type, role nrc.Role, body *nrc.Expr) {
	v := &nrc.Var{Name: t.variableName(r.Relation), Type: nrc.SetType(row.NRC())}
	r.row, r.decl = row, &nrc.Decl{Var: v, Role: role, Body: body, Pos: position(r.Place)}
}

// variableName has the schema in it only if it needs it.
func (s *schema) variableName(r *plan.Relation) string {
	if s.namesakes[r.Name] > 1 {
		return qualified(r.Schema, r.Name)
	}
	return r.Name
}

func position(p plan.Place) nrc.Pos { return nrc.Pos{Line: p.Line, Column: p.Column} }

func (r *relation) omit(what string, place plan.Place, why string) {
	r.leftOut = append(r.leftOut, Omission{What: what, Why: why, Place: place, Relation: r.Relation})
}

func (r *relation) doubt(what string, place plan.Place, why string, formula *nrc.Expr) {
	r.leftOut = append(r.leftOut,
		Omission{What: what, Why: why, Place: place, Relation: r.Relation, Doubted: true, Formula: formula})
}

func (r *relation) laidOut() layout.Relation {
	return layout.Relation{Var: r.decl.Var, SQL: r.SQL, Row: r.row}
}

func (r *relation) table() table { return table{nrc.Ref(r.decl.Var), r.row, r.keys} }
