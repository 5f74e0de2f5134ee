package ddl

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// domain is the constraints of a domain. They add to those of its base, if that is a domain too.
type domain struct {
	value   *plan.Range
	notNull notNull
	rules   []*rule
}

func (r *reader) createDomain(s *parse.CreateDomain) {
	base := r.typeNamed(&s.TypeName, s.CollClause)
	t := r.newType(nameOf(s.Domainname), types.Def{Kind: types.Domain, Base: base})
	r.checkType(base, t.Def, 0)
	r.needType(&t.object, base)
	t.domain = &domain{value: &plan.Range{Columns: []types.Field{{Name: "value", Type: base}}}}
	for _, c := range s.Constraints {
		r.constrainDomain(t, c.Constraint)
	}
}

func (r *reader) constrainDomain(t *userType, c *parse.Constraint) {
	d := t.domain
	switch c.Contype {
	case "CONSTR_NOTNULL":
		added := notNull{certainty: certain, name: c.Conname}
		if c.Conname == "" {
			added.name = objectName(t.Name, "", "not_null")
		}
		if r.unsure != nil {
			added.certainty = doubtful
		}
		d.notNull.take(added)
	case "CONSTR_CHECK":
		own := r.newRule(nil, check, plan.Check, c.Location)
		r.bindRule(own, func() { own.Condition = r.condition(c.Expr, d.value) })
		own.notValid, own.named, own.name = c.NotValid, c.Conname != "", plan.Name{Schema: t.Schema, Name: c.Conname}
		if !own.named {
			own.name = r.chooseName(own, t.name)
		}
		own.enter()
		own.need(&t.object, automatic)
		r.needPlan(&own.object, own.Condition, nil)
		own.remove = func() { d.rules = slices.DeleteFunc(d.rules, func(other *rule) bool { return other == own }) }
		d.rules, r.objects = append(d.rules, own), append(r.objects, &own.object)
	}
}

func (r *reader) domainToAlter(name plan.Name) *userType {
	t := r.typeToAlter(name)
	if t != nil && t.domain == nil {
		r.failf(0, "%s is not a domain", quoted(t.Name))
	}
	return t
}

func (r *reader) alterDomain(s *parse.AlterDomain) {
	t := r.domainToAlter(nameOf(s.TypeName))
	if t == nil {
		return
	}
	switch s.Subtype {
	case "C":
		r.constrainDomain(t, s.Def.Constraint)
	case "O":
		r.constrainDomain(t, &parse.Constraint{Contype: "CONSTR_NOTNULL"})
	case "N":
		t.domain.notNull = notNull{}
	case "X":
		for _, own := range r.domainRules(t, s.Name, !s.MissingOK) {
			r.dropObjects([]*object{&own.object}, true)
		}
	case "V":
		for _, own := range t.domain.rules {
			own.notValid = own.notValid && own.name.Name != s.Name
		}
	}
}

// domainRules returns the constraints of a domain that have a name.
// If there is none, it doubts those that might have it.
func (r *reader) domainRules(t *userType, name string, exists bool) []*rule {
	d := t.domain
	found := slices.DeleteFunc(slices.Clone(d.rules), func(own *rule) bool { return own.name.Name != name })
	if len(found) > 0 {
		return found
	}
	if stem(d.notNull.name) == stem(name) || exists { // only newer versions keep its name
		d.notNull.certainty = min(d.notNull.certainty, doubtful)
	}
	for _, own := range d.rules {
		if own.mayBeNamed(name, exists) {
			own.makeDoubtful("it may have been dropped as " + quoted(name))
		}
	}
	return nil
}

// settleDomains lists the constraints of each domain.
func (r *reader) settleDomains() {
	r.catalog.Domains = map[*types.Def]*catalog.Domain{}
	for _, t := range r.userTypes {
		if t.gone || t.domain == nil {
			continue
		}
		listed := &catalog.Domain{Value: t.domain.value}
		if n := t.domain.notNull; n.certainty != absent {
			listed.Constraints = append(listed.Constraints, &plan.Constraint{
				Kind: plan.NotNull, Label: "domain " + t.shown() + " NOT NULL", Doubtful: n.certainty == doubtful,
				Columns: []int{0},
			})
		}
		for _, own := range t.domain.rules {
			r.settleRule(own, "domain "+t.shown())
			listed.Constraints = append(listed.Constraints, &own.Constraint)
		}
		r.catalog.Domains[t.Def] = listed
	}
}

func (t *userType) shown() string {
	if t.Qualified || t.Schema != public {
		return qualified(t.name)
	}
	return quoted(t.Name)
}

// domainPart is a place inside a column's values.
type domainPart struct {
	value plan.Expr
	// everywhere turns a condition on value into one on the row. It is nil for the column itself.
	everywhere func(plan.Expr) plan.Expr
}

func (p domainPart) onRow(condition plan.Expr) plan.Expr {
	if p.everywhere == nil {
		return condition
	}
	return p.everywhere(condition)
}

// domainConstraints returns what the domains within a type say of a part of a column.
func (r *reader) domainConstraints(c *column, typ types.Type, p domainPart) (all []*plan.Constraint) {
	r.meter.Charge(16)
	if t := r.typeOf[typ.Def]; t != nil {
		if doubt, isDoubted := t.doubtOn(); isDoubted {
			r.addDoubt(c.of, doubt)
		}
	}
	switch typ.Kind {
	case types.Domain:
		base := domainPart{asBase(p.value, typ.Base), p.everywhere}
		if t := r.typeOf[typ.Def]; t != nil && !t.gone {
			all = r.statedOn(c, t, base)
		}
		return append(all, r.domainConstraints(c, typ.Base, base)...)
	case types.Array:
		over := &plan.Range{Columns: []types.Field{{Name: "element", Type: typ.Element()}}}
		return r.domainConstraints(c, typ.Element(),
			domainPart{&plan.ColumnRef{Range: over}, func(test plan.Expr) plan.Expr {
				// A range is bound in one place, so each constraint gets a copy.
				return new(plan.Mapper).Expr(p.onRow(&plan.Quantified{
					All: true, Over: over, Array: p.value, Test: test,
				}))
			}})
	case types.Composite:
		for i, f := range typ.Fields {
			all = append(all, r.domainConstraints(c, f.Type,
				domainPart{&plan.Field{Arg: p.value, Index: i}, func(test plan.Expr) plan.Expr {
					return p.onRow(anyOf(r.nullTest(p.value), test))
				}})...)
		}
	case types.Base:
		if typ.Elem.Def != nil { // the ends of a range
			end := domainPart{&plan.Const{Result: typ.Elem, Null: true}, func(e plan.Expr) plan.Expr { return e }}
			for _, inside := range r.domainConstraints(c, typ.Elem, end) {
				inside.Kind, inside.Condition = plan.Unfollowed, nil
				all = append(all, inside)
			}
		}
	}
	return all
}

// asBase converts a value of a domain to a type that the domain rests on, in one step.
func asBase(value plan.Expr, base types.Type) plan.Expr {
	if cast, ok := value.(*plan.Cast); ok {
		value = cast.Arg
	}
	return &plan.Cast{Arg: value, Result: base, Implicit: true}
}

// statedOn restates the constraints of a domain on a part of a column, which has the domain's base type.
func (r *reader) statedOn(c *column, t *userType, p domainPart) (all []*plan.Constraint) {
	listed := r.catalog.Domains[t.Def]
	for _, original := range listed.Constraints {
		stated := *original
		stated.Domain, stated.Columns = t.Def, []int{c.index}
		stated.Doubtful = stated.Doubtful || c.of.fromQuery || r.showsForeignRows(c.of)
		if original.Kind == plan.NotNull {
			stated.Place = c.Place
			if p.everywhere != nil {
				stated.Kind, stated.Condition = plan.Check,
					p.onRow(not(r.nullTest(asBase(p.value, p.value.Type().Plain()))))
			}
		} else {
			own := t.domain.rules[slices.IndexFunc(t.domain.rules, func(own *rule) bool {
				return &own.Constraint == original
			})]
			stated.Label = own.label(c.of.SQL + " (" + quoted(c.Name) + ")")
		}
		if original.Kind == plan.Check {
			m := &plan.Mapper{Replace: func(e plan.Expr) plan.Expr {
				r.meter.Charge(4)
				if ref, ok := e.(*plan.ColumnRef); ok && ref.Range == listed.Value {
					return p.value
				} else if cast, ok := e.(*plan.Cast); ok && cast.Func == nil &&
					cast.Result.Identical(p.value.Type().Plain()) {
					if ref, ok := cast.Arg.(*plan.ColumnRef); ok && ref.Range == listed.Value {
						return asBase(p.value, cast.Result)
					}
				}
				return nil
			}}
			stated.Condition = p.onRow(m.Expr(original.Condition))
		}
		all = append(all, &stated)
	}
	return all
}
