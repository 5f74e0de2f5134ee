package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// absent returns the object that stands for a name which the input does not define.
func (r *reader) absent(name string) *object {
	if r.missing[name] == nil {
		r.missing[name] = &object{name: plan.Name{Name: name}}
	}
	r.incomplete = true
	return r.missing[name]
}

// needType notes that an object needs a type and its collation.
func (r *reader) needType(o *object, t types.Type) {
	if c := r.collationOf[t.Collation]; c != nil {
		o.need(&c.object, normal)
	}
	switch own := r.typeOf[t.Def]; {
	case t.Def == nil:
	case own != nil:
		o.need(&own.object, normal)
	case t.Kind == types.Array:
		r.needType(o, t.Elem)
	case t.Kind == types.Foreign:
		o.need(r.absent(t.Name), guessed)
	}
}

func (r *reader) needFunction(o *object, f *plan.Function) {
	if own := r.routineOf[f]; own != nil {
		o.need(&own.object, normal)
	} else if f != nil && f.Origin == plan.Undefined {
		o.need(r.absent(f.Name), guessed)
	}
}

// needPlan notes what a plan uses. If it is over the row of a table, the object goes with the columns that it uses.
func (r *reader) needPlan(o *object, root plan.Node, on *relation) {
	whole := map[plan.Expr]bool{}
	plan.Inspect(root, func(n plan.Node) bool {
		r.meter.Charge(4)
		switch n := n.(type) {
		case *plan.Relation:
			o.need(&r.relationOf[n].object, normal)
		case *plan.Unread:
			for _, read := range n.Reads.Relations {
				o.need(&r.relationOf[read].object, normal)
			}
			if name, ok := r.sequenceOf(n); ok {
				o.need(&r.relations.get(name).object, normal)
			}
		case *plan.Grouping:
			r.needKeys(o, n)
		case *plan.ColumnRef:
			if on != nil && n.Range == on.Row && !whole[n] {
				o.need(&on.columns[n.Index].object, automatic)
			} else if c := r.columnAt(n); c != nil && !whole[n] {
				o.need(&c.object, normal)
			}
		case *plan.Row:
			for _, field := range n.Fields {
				whole[field] = n.Whole != nil
			}
			r.needType(o, n.Result)
		case *plan.Field:
			if t := r.typeOf[n.Arg.Type().Plain().Def]; t != nil && t.rows != nil {
				o.need(&t.rows.columns[n.Index].object, normal)
			}
		case *plan.Call:
			r.needFunction(o, n.Func)
			r.needType(o, n.Result)
		case *plan.Aggregate:
			r.needFunction(o, n.Func)
		case *plan.Cast:
			if c := r.castBetween(n.Arg.Type(), n.Result); c != nil && n.Func != nil {
				o.need(&c.object, guessed)
			}
			r.needFunction(o, n.Func)
			r.needType(o, n.Result)
		case *plan.Const, *plan.Frozen, *plan.Array:
			r.needType(o, n.(plan.Expr).Type())
		}
		return true
	})
}

// sequenceOf returns the name of the sequence that a source is, if it is one.
func (r *reader) sequenceOf(u *plan.Unread) (plan.Name, bool) {
	if u.Volatility != plan.Volatile {
		return plan.Name{}, false
	}
	for _, t := range r.tables {
		r.meter.Charge(1)
		if t.sequence && !t.gone && u.What == "the sequence "+qualified(t.name) {
			return t.name, true
		}
	}
	return plan.Name{}, false
}

// columnAt returns the stored column that a reference reads, or nil.
func (r *reader) columnAt(ref *plan.ColumnRef) *column {
	switch source := ref.Range.Source.(type) {
	case *plan.Relation:
		return r.relationOf[source].columns[ref.Index]
	case *plan.Unread: // a table that is read in some special way
		if len(source.Reads.Relations) == 1 {
			if t := r.relationOf[source.Reads.Relations[0]]; ref.Index < len(t.columns) {
				return t.columns[ref.Index]
			}
		}
	}
	return nil
}

// needKeys notes the primary keys that let a query read columns which it does not group by.
func (r *reader) needKeys(o *object, g *plan.Grouping) {
	for _, key := range g.Keys[len(g.Keys)-g.Implied:] {
		if ref, ok := key.(*plan.ColumnRef); ok && r.columnAt(ref) != nil {
			if primary := r.columnAt(ref).of.primaryKey(); primary != nil {
				o.need(&primary.object, normal)
			}
		}
	}
}

// needNamed notes what a statement that could not be bound may use.
func (r *reader) needNamed(o *object, uses parse.Uses) {
	s := r.scope()
	for i := range uses.Relations {
		name := nameIn(&uses.Relations[i])
		t := s.relation(name)
		if t == nil {
			continue
		}
		o.need(&t.object, guessed)
		if name.Schema != "" || !slices.Contains(uses.Local, name.Name) {
			o.need(&t.object, normal)
		}
		for _, c := range t.columns {
			r.meter.Charge(4)
			o.need(&c.object, guessed)
		}
	}
	for _, f := range r.routinesNamed(uses) {
		o.need(&f.object, guessed)
	}
	for _, name := range uses.Types {
		if t := s.userType(nameOf(name.Names)); t != nil {
			o.need(&t.object, normal)
		}
	}
	o.need(r.absent(""), guessed)
}

// usesMissing reports whether a statement names something that is defined nowhere, or that is not followed.
func (r *reader) usesMissing(uses parse.Uses) bool {
	s := r.scope()
	lacksType := func(name plan.Name) bool {
		_, isBuiltin := builtin.Type(name)
		return !isBuiltin && s.userType(name) == nil && serialTypes(name) == ""
	}
	lacksFunction := func(name parse.Name) bool { return !s.isFunction(nameOf(name)) && lacksType(nameOf(name)) }
	// The columns of a system table depend on the version. And PostgreSQL lets a query
	// lean on the key of a table whose children may repeat it, which the binder does not.
	isSpecial := func(v parse.RangeVar) bool {
		if t := s.relation(nameIn(&v)); t != nil {
			return len(t.children) > 0 && !t.Partitioned && r.CreateStmt == nil
		}
		return builtin.Relation(nameIn(&v)) != nil
	}
	return slices.ContainsFunc(uses.Calls, lacksFunction) || slices.ContainsFunc(uses.Relations, isSpecial) ||
		slices.ContainsFunc(uses.Types, func(t parse.TypeName) bool { return lacksType(nameOf(t.Names)) }) ||
		strings.Contains(strings.ToLower(r.Text), "tableoid") // the one system column that a constraint may use
}
