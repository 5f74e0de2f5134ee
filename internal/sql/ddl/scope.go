package ddl

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/nrcprove/nrcprove/internal/sql/builtin"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// The schemas that always exist, besides pg_catalog.
const (
	public    = "public"
	temporary = "pg_temp"
)

func usualPath() []string { return []string{public} }

// database holds the objects that exist, by name. Once the script is read, only otherCollations changes.
type database struct {
	schemas    map[string]*object
	relations  space[*relation] // tables, views and sequences
	indexes    space[*rule]
	types      space[*userType] // the types of rows too
	routines   space[*overloads]
	operators  space[*overloads]
	collations space[*collation]
	casts      []*cast
	extensions []string
	blind      bool // unknown code may have made an object of any name

	relationOf  map[*plan.Relation]*relation
	typeOf      map[*types.Def]*userType
	routineOf   map[*plan.Function]*routine
	collationOf map[*types.Collation]*collation

	otherCollations sync.Map // from the name of one that the input does not define
}

func newDatabase() *database {
	return &database{
		schemas: map[string]*object{}, relations: space[*relation]{},
		indexes: space[*rule]{}, types: space[*userType]{},
		routines: space[*overloads]{}, operators: space[*overloads]{}, collations: space[*collation]{},
		relationOf: map[*plan.Relation]*relation{}, typeOf: map[*types.Def]*userType{},
		routineOf: map[*plan.Function]*routine{}, collationOf: map[*types.Collation]*collation{},
	}
}

// space takes a name, and then a schema, to an object.
type space[T comparable] map[string]map[string]T

func (s space[T]) get(name plan.Name) T { return s[name.Name][name.Schema] }

func (s space[T]) put(name plan.Name, object T) {
	if s[name.Name] == nil {
		s[name.Name] = map[string]T{}
	}
	s[name.Name][name.Schema] = object
}

func (s space[T]) remove(name plan.Name) { delete(s[name.Name], name.Schema) }

// all returns whatever a name means under some search path.
func (s space[T]) all(name plan.Name) (found []T) {
	for _, schema := range slices.Sorted(maps.Keys(s[name.Name])) {
		if name.Schema == "" || name.Schema == schema {
			found = append(found, s[name.Name][schema])
		}
	}
	return found
}

// search says what is done about a name that the path does not find.
type search uint8

const (
	exactly       search = iota // nothing
	forDefinition               // as for a query, since it would be an error; any function may be missing
	forQuery                    // a dump empties the path, so try public, then the one schema that has it
)

// scope is the database as one statement sees it.
type scope struct {
	*database
	path   []string
	search search
	seen   int       // a relation that was created after the statement of this index hides no other
	hidden *relation // the view that is being defined
}

// schemasInOrder returns the path with the schemas that it implies.
func (s *scope) schemasInOrder() (order []string) {
	for _, implied := range []string{temporary, types.Builtins} {
		if !slices.Contains(s.path, implied) {
			order = append(order, implied)
		}
	}
	return append(order, s.path...)
}

// leavesInput reports whether the path has a schema of which the input says nothing.
func (s *scope) leavesInput() bool {
	return slices.ContainsFunc(s.path, func(schema string) bool {
		return s.schemas[schema] == nil && schema != types.Builtins && schema != temporary
	})
}

// find looks a name up among the objects that have it, by their schemas. One of PostgreSQL's own gives the zero value.
func find[T comparable](s *scope, objects map[string]T, name plan.Name, isBuiltin func() bool) (none T) {
	if name.Schema != "" || len(objects) == 0 {
		return objects[name.Schema]
	}
	for _, schema := range s.schemasInOrder() {
		if schema == types.Builtins && isBuiltin != nil && isBuiltin() {
			return none
		} else if object := objects[schema]; object != none {
			return object
		}
	}
	if s.search == exactly || s.search == forDefinition && s.leavesInput() {
		return none
	}
	if len(objects) == 1 {
		for _, object := range objects {
			return object
		}
	}
	return objects[public]
}

func (s *scope) relation(name plan.Name) *relation {
	isBuiltin := func() bool { return builtin.Relation(name) != nil }
	all := s.relations[name.Name]
	if len(all) > 1 || s.hidden != nil {
		all = maps.Clone(all)
		maps.DeleteFunc(all, func(_ string, t *relation) bool { return t == s.hidden })
		earlier := maps.Clone(all)
		maps.DeleteFunc(earlier, func(_ string, t *relation) bool { return t.created > s.seen })
		if t := find(s, earlier, name, isBuiltin); t != nil {
			return t
		}
	}
	return find(s, all, name, isBuiltin)
}

func (s *scope) userType(name plan.Name) *userType {
	return find(s, s.types[name.Name], name, func() bool {
		_, found := builtin.Type(name)
		return found
	})
}

func (s *scope) Relation(name plan.Name) (plan.Source, []types.Field) {
	t := s.relation(name)
	switch {
	case t == nil:
		return nil, nil
	case t.sequence:
		written := qualified(t.name)
		template := strings.ReplaceAll(written, "$", "$$")
		return &plan.Unread{What: "the sequence " + written, Template: template, Volatility: plan.Volatile}, t.fields()
	}
	return t.Relation, t.fields()
}

func (s *scope) Type(name plan.Name) *types.Def {
	if t := s.userType(name); t != nil {
		return t.Def
	}
	return nil
}

// Collation takes one that the input does not define to be PostgreSQL's own, unless it is in another schema.
func (s *scope) Collation(name plan.Name) *types.Collation {
	isBuiltin := func() bool { return name.Name == "default" || name.Name == "C" || name.Name == "POSIX" }
	if c := find(s, s.collations[name.Name], name, isBuiltin); c != nil {
		return c.Collation
	}
	if name.Schema == "" {
		name.Schema = types.Builtins
	}
	if name == (plan.Name{Schema: types.Builtins, Name: "default"}) {
		return nil
	}
	made := &types.Collation{Schema: name.Schema, Name: name.Name, Deterministic: name.Schema == types.Builtins}
	c, _ := s.otherCollations.LoadOrStore(name, made)
	return c.(*types.Collation)
}

// overloads returns the routines of a name, in the order of the path.
func (s *scope) overloads(bySchema map[string]*overloads, name plan.Name, isBuiltin func() bool) (found []*routine) {
	if len(bySchema) == 0 {
		return nil
	}
	schemas := []string{name.Schema}
	if name.Schema == "" {
		schemas = slices.DeleteFunc(s.schemasInOrder(), func(schema string) bool { return schema == temporary })
		if s.search == forQuery && !slices.Contains(schemas, public) {
			schemas = append(schemas, public)
		}
	}
	for i, schema := range schemas {
		if list := bySchema[schema]; list != nil && slices.Index(schemas, schema) == i {
			found = append(found, list.routines...)
		}
	}
	if len(found) == 0 && name.Schema == "" && bySchema[temporary] == nil {
		if list := find(s, bySchema, name, isBuiltin); list != nil {
			return list.routines
		}
	}
	return found
}

func (s *scope) functions(name plan.Name) []*routine {
	return s.overloads(s.routines[name.Name], name, func() bool { return len(builtin.Functions(name)) > 0 })
}

func (s *scope) ownOperators(name plan.Name) []*routine {
	return s.overloads(s.operators[name.Name], name, func() bool { return len(builtin.Operators(name)) > 0 })
}

func callable(routines []*routine) (functions []*plan.Function) {
	for _, f := range routines {
		if !f.procedure {
			functions = append(functions, f.Function)
		}
	}
	return functions
}

func (s *scope) Functions(name plan.Name) []*plan.Function { return callable(s.functions(name)) }
func (s *scope) Operators(name plan.Name) []*plan.Function { return callable(s.ownOperators(name)) }
func (s *scope) Extensions() []string                      { return s.extensions }

func (s *scope) Cast(from, to types.Type) *plan.CastRule {
	if c := s.castBetween(from, to); c != nil {
		return &c.CastRule
	}
	return nil
}

func (s *scope) Shadows(schema string) bool {
	i := slices.Index(s.path, schema)
	return i >= 0 && i < slices.Index(s.path, types.Builtins)
}

func (s *scope) MayLack(name plan.Name) bool {
	switch {
	case len(s.extensions) > 0 || s.blind:
		return true
	case name.Schema == types.Builtins:
		return s.search == forDefinition && !s.isFunction(name)
	case name.Schema != "":
		// a dump of one table has a part of its schema
		return s.schemas[name.Schema] == nil || s.search == forDefinition
	}
	return s.leavesInput() || s.search == forDefinition && !s.isFunction(name) && !isOperator(name.Name)
}

// mayLackRelation is MayLack for the name of a relation, which is an error more often.
func (s *scope) mayLackRelation(name plan.Name) bool {
	return len(s.extensions) > 0 || s.blind || name.Schema != "" ||
		s.leavesInput() || strings.HasPrefix(name.Name, "pg_")
}

// isFunction reports whether PostgreSQL or the input has a function of a name.
func (s *scope) isFunction(name plan.Name) bool {
	isOwn := func(o builtin.Overload) bool { return o.Extension == "" || slices.Contains(s.extensions, o.Extension) }
	return len(s.routines.all(name)) > 0 || slices.ContainsFunc(builtin.Functions(name), isOwn)
}

func isOperator(name string) bool { return strings.Trim(name, "+-*/<>=~!@#%^&|`?") == "" }

func (s *scope) RelationNames() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(s.relations)) {
		if len(s.relations[name]) > 0 {
			names = append(names, name)
		}
	}
	return names
}
