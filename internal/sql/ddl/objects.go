package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// object is what all the things that can be dropped have in common. Any of its functions may be nil.
type object struct {
	what      string // such as "table"
	name      plan.Name
	gone      bool
	doubted   bool       // unknown code may have dropped, renamed or changed it
	tentative bool       // unknown code may have created it
	suspicion plan.Doubt // the last reason for doubting it
	owner     *relation  // of a column
	needs     map[*object]bond
	users     []*object // some may no longer need it

	enter, leave func()                  // put it under its name, and take it away
	occupant     func(plan.Name) *object // what keeps it from having a name
	remove       func()                  // does the rest of dropping it
	plans        func() []plan.Node      // what is bound in it
	forget       func(why string)        // stops relying on its plans
	doubt        func()                  // stops relying on its being there as it was made
}

// bond says what becomes of an object when one that it needs is dropped.
type bond uint8

const (
	guessed   bond = iota + 1 // it may not really need it, so a CASCADE only makes it doubted
	normal                    // it goes too, but only with CASCADE
	automatic                 // it goes too
)

func call(f func()) {
	if f != nil {
		f()
	}
}

func (o *object) String() string { return o.what + " " + quoted(o.name.Name) }

func (o *object) need(other *object, b bond) {
	if o.needs == nil {
		o.needs = map[*object]bond{}
	}
	if o != other && o.needs[other] == 0 {
		other.users = append(other.users, o)
	}
	o.needs[other] = max(o.needs[other], b)
}

// liveUsers returns the objects that need o.
func (o *object) liveUsers() []*object {
	seen := map[*object]bool{}
	o.users = slices.DeleteFunc(o.users, func(user *object) bool {
		stale := user.gone || user.needs[o] == 0 || seen[user]
		seen[user] = true
		return stale
	})
	return slices.Clone(o.users)
}

// schema returns a schema. One that the input uses without creating it is taken to exist.
func (r *reader) schema(name string) *object {
	if r.schemas[name] == nil {
		o := &object{what: "schema", name: plan.Name{Name: name}, tentative: true}
		o.enter = func() { r.schemas[o.name.Name] = o }
		o.leave = func() { delete(r.schemas, o.name.Name) }
		o.occupant = func(name plan.Name) *object { return r.schemas[name.Name] }
		o.enter()
	}
	r.schemas[name].tentative = r.schemas[name].tentative && r.unsure != nil
	return r.schemas[name]
}

// home returns the full name of an object that is being created.
func (r *reader) home(name plan.Name) plan.Name {
	if name.Schema != "" {
		return name
	}
	// If no schema on the path is known to exist, the input is a part of a dump, or was added to one.
	for _, mustExist := range []bool{true, false} {
		for _, schema := range r.path {
			if schema != types.Builtins && (!mustExist || schema == temporary || r.schemas[schema] != nil) {
				return plan.Name{Schema: schema, Name: name.Name}
			}
		}
	}
	return plan.Name{Schema: public, Name: name.Name}
}

// install gives a new object its name in a schema.
func (r *reader) install(o *object, location int) {
	r.vacate(o, o.name, location)
	o.need(r.schema(o.name.Schema), normal)
	o.enter()
	r.objects = append(r.objects, o)
	if r.unsure != nil {
		r.unsure.made = append(r.unsure.made, o)
	}
}

// vacate makes sure that an object may have a name. One that has it, but that unknown code may have dropped, gives way.
func (r *reader) vacate(o *object, name plan.Name, location int) {
	for other := o.occupant(name); other != nil; other = o.occupant(name) {
		if r.unsure != nil {
			r.unsure.clashed = other
		}
		if !other.doubted && !other.tentative || r.unsure != nil {
			r.failf(location, "%s is defined twice", quoted(name.Name))
		}
		r.suspect("what replaced the "+other.String(), func() { r.doubtWithUsers(other) })
		r.discard(reach([]*object{other}, automatic))
	}
}

// reach returns some objects and those that need them by bonds of some strength, each before its users.
func reach(objects []*object, least bond) (all []*object) {
	seen := map[*object]bool{}
	add := func(o *object) {
		if !seen[o] && !o.gone {
			seen[o], all = true, append(all, o)
		}
	}
	for _, o := range objects {
		add(o)
	}
	for i := 0; i < len(all); i++ {
		for _, user := range all[i].liveUsers() {
			if user.needs[all[i]] >= least {
				add(user)
			}
		}
	}
	return all
}

// dropObjects drops some objects, and what PostgreSQL would drop with them.
func (r *reader) dropObjects(objects []*object, cascade bool) {
	doomed := reach(objects, automatic)
	// If unknown code has renamed things, the users of what is dropped may be others than they seem.
	isCertain := !slices.ContainsFunc(objects, func(o *object) bool { return o.doubted || o.owner != nil && o.owner.RowType.Uncertain })
	if cascade && isCertain {
		doomed = reach(objects, normal)
	}
	isDoomed := map[*object]bool{}
	for _, o := range doomed {
		isDoomed[o] = true
	}
	var uncertain []*object
	for _, o := range doomed {
		r.meter.Charge(16)
		for _, user := range o.liveUsers() {
			switch {
			case isDoomed[user]:
			case cascade || user.doubted || !isCertain:
				uncertain = append(uncertain, user)
			case user.needs[o] == normal:
				r.failf(0, "cannot drop the %s: the %s depends on it, and there is no CASCADE", o, user)
			}
		}
	}
	if len(uncertain) > 0 {
		r.suspect("the DROP", func() { r.doubtWithUsers(uncertain...) })
	}
	r.discard(doomed)
}

func (r *reader) discard(doomed []*object) {
	for _, o := range doomed {
		o.gone = true
		r.reshaped++
	}
	for _, o := range slices.Backward(doomed) {
		r.meter.Charge(16)
		call(o.leave)
		call(o.remove)
	}
}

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
		if r.meter.Charge(1); t.sequence && !t.gone && u.What == "the sequence "+qualified(t.name) {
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
		if o.need(&t.object, guessed); name.Schema != "" || !slices.Contains(uses.Local, name.Name) {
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

// usesMissing reports whether a statement names a function or a type that is defined nowhere.
func (r *reader) usesMissing(uses parse.Uses) bool {
	s := r.scope()
	lacksType := func(name plan.Name) bool {
		_, isBuiltin := builtin.Type(name)
		return !isBuiltin && s.userType(name) == nil && serialTypes(name) == ""
	}
	return slices.ContainsFunc(uses.Calls, func(name parse.Name) bool { return !s.isFunction(nameOf(name)) && lacksType(nameOf(name)) }) ||
		slices.ContainsFunc(uses.Types, func(t parse.TypeName) bool { return lacksType(nameOf(t.Names)) })
}
