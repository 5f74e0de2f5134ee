package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// object is what all the things that can be dropped have in common. Any of its functions may be nil.
type object struct {
	what      string // such as "table"
	name      plan.Name
	gone      bool
	doubted   bool       // unknown code may have dropped, renamed or changed it
	tentative bool       // it may not be there, as when unknown code may have created it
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
		doomed := reach([]*object{other}, automatic)
		if !other.doubted && !other.tentative || r.unsure != nil || other.gone || slices.Contains(doomed, o) {
			r.failf(location, "%s is defined twice", quoted(name.Name))
		}
		r.suspect("what replaced the "+other.String(), func() { r.doubtWithUsers(other) })
		r.discard(doomed)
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
	isCertain := !slices.ContainsFunc(objects, func(o *object) bool {
		return o.doubted || o.owner != nil && o.owner.RowType.Uncertain
	})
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
