package ddl

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// userType is a type that the input defines.
type userType struct {
	object
	*types.Def
	rows   *relation // that has its fields, if it is composite
	domain *domain
}

type collation struct {
	object
	*types.Collation
}

// typeNamed resolves the name of a type. One that the input does not define is Foreign.
func (r *reader) typeNamed(name *parse.TypeName, collate *parse.Collate) types.Type {
	b, s := r.binder(), r.scope()
	b.Scope = lacking{s}
	typ := must(b.Type(name))
	if collate != nil {
		typ.Collation = s.Collation(nameOf(collate.Collname))
	}
	return typ
}

// lacking is a scope in which anything may exist that the input does not define.
type lacking struct{ *scope }

func (lacking) MayLack(plan.Name) bool { return true }

// checkType stops at a type that is too large, or that has a part in it which it is to be a part of.
func (r *reader) checkType(typ types.Type, whole *types.Def, location int) {
	size := 0
	var visit func(t types.Type)
	visit = func(t types.Type) {
		if t.Def == nil {
			return
		}
		r.meter.Charge(2)
		if t.Def == whole {
			r.failf(location, "the type %s cannot be a part of itself", quoted(whole.Name))
		}
		size++
		if size > maxTypeSize {
			r.failf(location, "this type has more than the limit of %d parts", maxTypeSize)
		}
		visit(t.Base)
		visit(t.Elem)
		for _, f := range t.Fields {
			visit(f.Type)
		}
	}
	visit(typ)
}

// newType adds a type, or completes one that was declared with only its name.
func (r *reader) newType(written plan.Name, def types.Def) *userType {
	name := r.home(written)
	def.Qualified = written.Schema != ""
	if t := r.types.get(name); t != nil && t.Kind == types.Foreign {
		*t.Def = def
		t.enter()
		return t
	}
	t := &userType{object: object{what: "type", name: name}, Def: &def}
	t.enter = func() {
		t.Schema, t.Name = t.name.Schema, t.name.Name
		r.types.put(t.name, t)
	}
	t.leave = func() { r.types.remove(t.name) }
	t.occupant = func(name plan.Name) *object {
		if other := r.types.get(name); other != nil && other.rows != nil {
			return &other.rows.object
		} else if other != nil {
			return &other.object
		}
		return nil
	}
	t.doubt = func() { r.doubtType(t) }
	r.install(&t.object, 0)
	r.typeOf[t.Def], r.userTypes = t, append(r.userTypes, t)
	return t
}

// applyToTypes follows a statement that creates or changes a type.
func (r *reader) applyToTypes(n *parse.Node) {
	switch {
	case n.CompositeTypeStmt != nil:
		r.createComposite(n.CompositeTypeStmt)
	case n.CreateEnumStmt != nil:
		r.newType(nameOf(n.CreateEnumStmt.TypeName), types.Def{Kind: types.Enum, Labels: n.CreateEnumStmt.Vals.Parts()})
	case n.AlterEnumStmt != nil:
		r.alterEnum(n.AlterEnumStmt)
	case n.CreateRangeStmt != nil:
		r.createRange(n.CreateRangeStmt)
	case n.CreateDomainStmt != nil:
		r.createDomain(n.CreateDomainStmt)
	case n.AlterDomainStmt != nil && n.AlterDomainStmt.Subtype != "T": // "T" sets a default
		r.alterDomain(n.AlterDomainStmt)
	case n.DefineStmt != nil && n.DefineStmt.Kind == "OBJECT_TYPE":
		r.newType(nameOf(n.DefineStmt.Defnames), types.Def{Kind: types.Foreign})
		r.incomplete = true
	case n.DefineStmt != nil && n.DefineStmt.Kind == "OBJECT_COLLATION":
		r.createCollation(n.DefineStmt)
	case n.CreateOpClassStmt != nil && n.CreateOpClassStmt.IsDefault:
		r.overload(r.typeNamed(&n.CreateOpClassStmt.Datatype, nil))
		r.incomplete = true
	}
}

// overload notes that the input defines a comparison or a cast for a type.
// Those for PostgreSQL's own are found by their names.
func (r *reader) overload(typ types.Type) {
	if typ.Kind == types.Array {
		typ = typ.Elem
	}
	if t := r.typeOf[typ.Def]; t != nil {
		t.Overloaded = true
	}
}

func (r *reader) createComposite(s *parse.CompositeType) {
	var fields []types.Type
	for _, n := range s.Coldeflist {
		fields = append(fields, r.typeNamed(n.ColumnDef.TypeName, n.ColumnDef.CollClause))
	}
	t := r.newRelation("type", r.home(nameIn(&s.Typevar)), &s.Typevar)
	for i, n := range s.Coldeflist {
		r.localColumn(t, n.ColumnDef.Colname, fields[i], n.ColumnDef.Location)
	}
}

// typeToAlter returns the type that a statement acts on. It returns nil for one that may exist outside the input.
func (r *reader) typeToAlter(name plan.Name) *userType {
	t := r.scope().userType(name)
	if t == nil && !r.scope().mayLackRelation(name) && r.missing[name.Name] == nil {
		r.failf(0, "no type is named %s", qualified(name))
	}
	return t
}

func (r *reader) alterEnum(s *parse.AlterEnum) {
	t := r.typeToAlter(nameOf(s.TypeName))
	if t == nil {
		return
	} else if t.Kind != types.Enum {
		r.failf(0, "%s is not an enumerated type", quoted(t.Name))
	}
	position := func(label string) int {
		r.meter.Charge(16)
		i := slices.Index(t.Labels, label)
		if i < 0 {
			r.failf(0, "the type %s has no label %q", quoted(t.Name), label)
		}
		return i
	}
	at := len(t.Labels)
	switch {
	case slices.Contains(t.Labels, s.NewVal):
		return
	case r.isLabelRename(s):
		t.Labels[position(s.OldVal)] = s.NewVal
		r.patchLabel(t, s.OldVal, s.NewVal)
		return
	case !s.NewValIsAfter:
		at = position(s.NewValNeighbor)
	case s.NewValNeighbor != "":
		at = position(s.NewValNeighbor) + 1
	case slices.Contains(t.Labels, ""): // the tree does not tell AFTER '' from no AFTER
		t.Uncertain = true
	}
	t.Labels = slices.Insert(t.Labels, at, s.NewVal)
}

// isLabelRename tells RENAME VALUE from ADD VALUE. The tree omits a label that is empty.
func (r *reader) isLabelRename(s *parse.AlterEnum) bool {
	return s.OldVal != "" || !s.NewValIsAfter && s.NewValNeighbor == "" &&
		strings.Contains(strings.ToLower(r.Text), "rename")
}

func (r *reader) createRange(s *parse.CreateRange) {
	name, subtype := nameOf(s.TypeName), option(s.Params, "subtype")
	if subtype == nil || subtype.TypeName == nil ||
		option(s.Params, "subtype_opclass", "collation", "canonical") != nil {
		r.newType(name, types.Def{Kind: types.Foreign})
		r.blind, r.incomplete = true, true // it comes with functions and another type
		return
	}
	elem := r.typeNamed(subtype.TypeName, nil)
	t := r.newType(name, types.Def{Elem: elem})
	r.checkType(elem, t.Def, 0)
	r.needType(&t.object, elem)
	multiName := plan.Name{Schema: t.Schema, Name: clipped(t.Name, maxNameBytes-len("_multirange")) + "_multirange"}
	if given := option(s.Params, "multirange_type_name"); given != nil {
		multiName = lastName(words(given))
	} else if strings.Contains(t.Name, "range") {
		multiName.Name = clipped(strings.Replace(t.Name, "range", "multirange", 1), maxNameBytes)
	}
	if r.types.get(r.home(multiName)) == nil {
		r.newType(multiName, types.Def{Elem: types.Type{Def: t.Def}}).need(&t.object, automatic)
	}
	for _, args := range [][]types.Type{{elem, elem}, {elem, elem, types.Builtin("text")}} {
		f := r.newRoutine(t.name, &plan.Function{Args: args, Result: types.Type{Def: t.Def}})
		f.need(&t.object, automatic)
	}
}

func (r *reader) createCollation(s *parse.Define) {
	c := &collation{object{what: "collation", name: r.home(nameOf(s.Defnames))},
		&types.Collation{Deterministic: r.unsure == nil}}
	if from := option(s.Definition, "from"); from != nil {
		original := r.scope().Collation(lastName(words(from)))
		c.Deterministic = c.Deterministic && (original == nil || original.Deterministic)
	} else if given := option(s.Definition, "deterministic"); given != nil {
		c.Deterministic = c.Deterministic && (isOn(lastName(words(given)).Name) ||
			given.Integer != nil && given.Integer.Ival == 1)
	}
	if old := r.collations.get(c.name); old != nil { // one of the two is in force
		old.Deterministic = old.Deterministic && c.Deterministic
		return
	}
	c.enter = func() {
		c.Schema, c.Name = c.name.Schema, c.name.Name
		r.collations.put(c.name, c)
	}
	c.leave = func() { r.collations.remove(c.name) }
	c.occupant = func(name plan.Name) *object {
		if other := r.collations.get(name); other != nil {
			return &other.object
		}
		return nil
	}
	r.install(&c.object, 0)
	r.collationOf[c.Collation] = c
}
