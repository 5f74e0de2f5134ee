package translate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// catalog is what the statements of a file define.
type catalog struct {
	relations   []*relation // in order of creation
	named       namespace[*relation]
	types       namespace[*layout.Type]
	domains     map[string]*domain
	functions   map[string]bool      // for each that the file defines, whether it depends on its arguments alone
	operators   map[string]bool      // that the file defines
	collations  map[string]bool      // that the file defines, and that call different texts equal
	collated    map[string]bool      // the collations that columns and domains are declared with
	overridden  map[string]bool      // the types for which the file defines an equality or a cast
	indexes     namespace[*relation] // takes the name of an index to what it is on
	schemas     map[string]bool      // that the file creates, or creates a relation or a type in
	extensions  bool
	path        []string
	lastingPath []string // the path once the transaction ends
	catalogLate bool     // some path has put a schema before pg_catalog
	ownEquality bool     // the file defines = or <> on types of pg_catalog
	statements  int
}

func newCatalog() catalog {
	return catalog{
		named: namespace[*relation]{}, types: namespace[*layout.Type]{}, domains: map[string]*domain{},
		functions: map[string]bool{}, operators: map[string]bool{}, collations: map[string]bool{}, collated: map[string]bool{},
		schemas: map[string]bool{}, overridden: map[string]bool{}, indexes: namespace[*relation]{}, path: []string{"public"}, lastingPath: []string{"public"},
	}
}

// namespace takes a name, and then a schema, to an object.
type namespace[T any] map[string]map[string]T

func (n namespace[T]) add(schema, name string, object T) {
	if n[name] == nil {
		n[name] = map[string]T{}
	}
	n[name][schema] = object
}

// temporary is the schema of temporary objects.
const temporary = "pg_temp"

// find looks along the search path, which starts with the temporary schema unless it says otherwise.
// A dump empties the path, so an object that is not found there is looked for in public, and then in
// the only schema that has one of its name.
func (n namespace[T]) find(schema, name string, path []string) (object T, ok bool) {
	if schema != "" {
		object, ok = n[name][schema]
		return object, ok
	}
	if object, ok = n[name][temporary]; ok && !slices.Contains(path, temporary) {
		return object, true
	}
	for _, schema := range append(slices.Clip(path), "public") {
		if object, ok = n[name][schema]; ok {
			return object, true
		}
	}
	if len(n[name]) == 1 {
		for _, object = range n[name] {
			ok = true
		}
	}
	return object, ok
}

// relation is a table or a view.
type relation struct {
	layout.Relation
	schema, name string
	created      *statement // the last to define it
	first        int        // the index of the first
	columns      []*column  // of a table
	rules        []*rule
	computed     []*rule     // the indexes that evaluate an expression on each row
	parents      []*relation // that it inherits from, or is a partition of
	partitions   int         // how many it has
	view         *view
	allowed      bool
	followed     bool // by a type or a table that gains the columns which it gains
	inherited    bool // it has children that need not obey its constraints

	// The rest is set by translation.
	decl         *nrc.Decl // nil for a view that is left out
	keys         []key
	primary      []int       // columns that tell all the rows apart, if there are any
	reads        []*relation // what a view reads, or the tables that a table refers to
	facts        []nrc.Constraint
	cautions     []*nrc.Expr
	evaluated    []*parse.Node // on each row, by CHECKs and indexes
	unknownTypes []string      // the columns that have one
	uncertain    bool          // no row can be vouched for in a counterexample
	watched      bool          // by a view that is left out
}

type column struct {
	name                string
	typ                 *layout.Type
	notNull             bool
	identity, generated bool // ALWAYS
	watched             bool // by a view that is left out
	since               *statement
	at                  int
}

type view struct {
	query    *parse.Select
	names    []string
	progress progress
	mentions *parse.Mentions // once they are needed
}

type progress uint8

const (
	waiting progress = iota
	started
	finished
)

// rule is a constraint or a unique index, as it was written.
type rule struct {
	*parse.Constraint
	statement *statement
	columns   []string // that it was written beside, or that it lists
	index     *parse.Index
	indexName string // given or chosen, if it has an index

	// A key that is put on ONLY a partitioned table binds nothing until an index of each partition is attached to it.
	awaited  int
	attached []*rule
}

func (r *relation) spelled(name string) bool {
	if !strings.HasSuffix(name, r.name) && !strings.HasSuffix(name, `"`) {
		return false
	}
	tail := []string{r.name, layout.Identifier(r.name), `"` + r.name + `"`}
	for _, schema := range []string{r.schema, layout.Identifier(r.schema), `"` + r.schema + `"`} {
		if rest, ok := strings.CutPrefix(name, schema+"."); ok && slices.Contains(tail, rest) {
			return true
		}
	}
	return slices.Contains(tail, name)
}

func (r *relation) column(name string) int {
	return slices.IndexFunc(r.columns, func(c *column) bool { return c.name == name })
}

func (c *catalog) relationNames() []string {
	names := make([]string, len(c.relations))
	for i, r := range c.relations {
		names[i] = r.name
	}
	return names
}

// findRelation resolves a name as a statement saw it: a relation that came later hides no other.
func (c *catalog) findRelation(name *parse.RangeVar, s *statement) *relation {
	earlier := maps.Clone(c.named[name.Relname])
	maps.DeleteFunc(earlier, func(_ string, r *relation) bool { return r.first > s.index })
	r, ok := namespace[*relation]{name.Relname: earlier}.find(name.Schemaname, name.Relname, s.path)
	if !ok {
		r, _ = c.named.find(name.Schemaname, name.Relname, s.path)
	}
	return r
}

func (t *translator) relation(name *parse.RangeVar) *relation {
	r := t.findRelation(name, t.statement)
	if r != nil {
		return r
	}
	written, hint := qualified(name.Schemaname, name.Relname), source.Suggest(name.Relname, t.relationNames())
	if strings.HasPrefix(name.Relname, "pg_") || name.Schemaname == "information_schema" || t.extensions && hint == "" {
		t.refuse(name.Location, "the relation %s, which the file does not define,", written)
	}
	t.failf(name.Location, "no table or view is named %s%s", written, hint)
	return nil
}

// home returns the schema in which an object is created, and its name as SQL.
func (t *translator) home(schema, name string) (home, sql string) {
	if schema == "" && len(t.path) > 0 && t.path[0] != "public" {
		schema = t.path[0]
	}
	home = cmp.Or(schema, "public")
	t.schemas[home] = true
	return home, qualified(schema, name)
}

// typeName returns how a cast names a type of the file, or a relation's type of rows, whose name as SQL is given.
func typeName(sql string) string {
	if layout.InCatalog(sql) {
		return "public." + sql
	}
	return sql
}

func qualified(schema, name string) string {
	if schema == "" {
		return layout.Identifier(name)
	}
	return layout.Identifier(schema) + "." + layout.Identifier(name)
}

// create adds a relation, or returns the one that has its name.
func (t *translator) create(name *parse.RangeVar, mayExist bool) (r *relation, isNew bool) {
	schema, sql := t.home(name.Schemaname, name.Relname)
	if name.Relpersistence == "t" {
		schema, sql = temporary, qualified("", name.Relname)
	}
	if r = t.named[name.Relname][schema]; r != nil {
		if !mayExist {
			t.failf(name.Location, "%s is defined twice", sql)
		}
		return r, false
	}
	r = &relation{Relation: layout.Relation{SQL: sql}, schema: schema, name: name.Relname, created: t.statement, first: t.statement.index}
	t.named.add(schema, name.Relname, r)
	t.relations = append(t.relations, r)
	return r, true
}

// unhide qualifies the relations of public that the final search path hides.
func (c *catalog) unhide() {
	for _, r := range c.relations {
		if found, _ := c.named.find("", r.name, c.path); found != r {
			r.SQL = qualified(r.schema, r.name)
		}
	}
}

// declare gives a relation its variable, which has the schema in its name only if it needs it.
func (t *translator) declare(r *relation, row *layout.Type, role nrc.Role, body *nrc.Expr) {
	name := r.name
	if len(t.named[name]) > 1 {
		name = qualified(r.schema, r.name)
	}
	r.Row, r.Var = row, &nrc.Var{Name: name, Type: nrc.SetType(row.NRC())}
	r.decl = &nrc.Decl{Var: r.Var, Role: role, Body: body, Pos: r.created.position(0)}
	t.decls = append(t.decls, r)
}

func (s *statement) position(at int) nrc.Pos {
	line, column := s.File.Position(s.Offset + max(at, 0))
	return nrc.Pos{Line: line, Column: column}
}
