package sight

import (
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// substituted returns a query with other relations, and with a name for current_user; the query
// itself, if nothing changes.
func substituted(q *plan.Query, user catalog.RoleName, replace func(*plan.Relation) *plan.Relation) *plan.Query {
	changed := false
	var m plan.Mapper
	m = plan.Mapper{
		Replace: func(e plan.Expr) plan.Expr {
			if user == catalog.Runner || user == catalog.Everyone {
				return nil
			}
			if isUser(e) {
				changed = true
				return &plan.Const{Result: e.Type(), Text: string(user), Typed: true}
			}
			operator, text := comparedWithUser(e)
			if text == nil {
				return nil
			}
			plain, err := typing.Typer{}.Operator(operator, m.Expr(text),
				&plan.Const{Result: types.Builtin("text"), Text: string(user)})
			if err != nil {
				return nil
			}
			changed = true
			return plain
		},
		ReplaceSource: func(source plan.Source) plan.Source {
			r, ok := source.(*plan.Relation)
			if !ok {
				return nil
			}
			replaced := replace(r)
			changed = changed || replaced != r
			return replaced
		},
	}
	if copied := m.Query(q); changed {
		return copied
	}
	return q
}

func isUser(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	return ok && call.Func.Is("CURRENT_USER", "CURRENT_ROLE", "USER")
}

// comparedWithUser recognises text = current_user and its like. They compare under another collation than
// text = 'name' does, but with the same result. The text is nil for any other expression.
func comparedWithUser(e plan.Expr) (operator plan.Name, text plan.Expr) {
	call, ok := e.(*plan.Call)
	if !ok || !call.Func.Is("=", "<>") || len(call.Args) != 2 {
		return plan.Name{}, nil
	}
	isText := func(e plan.Expr) bool {
		return e.Type().Is("text") && (e.Type().Collation == nil || e.Type().Collation.Deterministic)
	}
	for i, side := range call.Args {
		if cast, ok := side.(*plan.Cast); ok && cast.Func == nil && isText(cast) {
			side = cast.Arg
		}
		if other := call.Args[1-i]; isUser(side) && isText(other) {
			return plan.Name{Schema: types.Builtins, Name: call.Func.Name}, other
		}
	}
	return plan.Name{}, nil
}

// standIn adds a view that goes by the name of another relation.
func (s *seer) standIn(original *plan.Relation, query *plan.Query) *plan.Relation {
	r := NewView(original.SQL, query)
	r.Schema, r.Name, r.Place, r.StandsFor = original.Schema, original.Name, original.Place, original
	r.Row.Alias = original.Name
	if len(r.Columns) == len(original.Columns) {
		r.RowType = original.RowType
	}
	if original.Query != nil {
		r.Doubts = original.Doubts
	}
	s.standIns = append(s.standIns, r)
	return r
}

// NewView returns a view that is in no schema.
func NewView(name string, query *plan.Query) *plan.Relation {
	fields := query.Columns()
	r := &plan.Relation{Kind: plan.View, Name: name, SQL: name, Query: query, Row: &plan.Range{Columns: fields}}
	r.RowType = types.RecordOf(fields...).Def
	for _, f := range fields {
		r.Columns = append(r.Columns, &plan.Column{Name: f.Name, Type: f.Type})
	}
	return r
}

// Selection returns the query for some columns of a relation.
func Selection(r *plan.Relation, columns []int) *plan.Query {
	rows := &plan.Range{Alias: r.Name, Source: r}
	for _, c := range r.Columns {
		rows.Columns = append(rows.Columns, types.Field{Name: c.Name, Type: c.Type})
	}
	q := &plan.Query{From: []plan.From{rows}}
	for _, i := range columns {
		q.Outputs = append(q.Outputs,
			plan.Output{Name: r.Columns[i].Name, Value: &plan.ColumnRef{Range: rows, Index: i}})
	}
	return q
}

// Positions returns those of all the columns of a relation.
func Positions(r *plan.Relation) []int {
	all := make([]int, len(r.Columns))
	for i := range all {
		all[i] = i
	}
	return all
}
