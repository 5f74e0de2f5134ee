package parse

import (
	"reflect"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
)

// Uses is all that a statement names, wherever in it that stands.
type Uses struct {
	Relations []RangeVar // that it reads; those that a WITH may name are among them
	Local     []string   // the names that its WITH clauses give, and the aliases that it locks
	Calls     []Name
	Operators []Name
	Types     []TypeName // of its casts
	Fields    []string   // the last words of its qualified columns, each of which may be a function of a row
	Written   []RangeVar // by INSERT, UPDATE, DELETE or MERGE
	Compares  bool       // it has a form that compares without naming an operator, such as CASE, BETWEEN or USING
	Star      bool
	Natural   bool // it has a NATURAL JOIN
	// Session says that it has a form which may depend on the session, such as CURRENT_DATE, or one of XML or SQL/JSON.
	Session bool
	// Random says that it takes a sample, or locks rows.
	Random bool
}

// Uses looks through the whole tree, the kinds of node that Node omits included. It must run under work.Run.
func (s *Statement) Uses(meter *work.Meter) Uses {
	d := newDecoder(meter)
	has := func(key string) bool { return strings.Contains(s.tree, key) }
	meter.Charge(work.Steps(len(s.tree) / 8))
	u := Uses{
		Relations: fieldsNamed[RangeVar](d, s.tree, `"RangeVar":`),
		Local:     fieldsNamed[string](d, s.tree, `"ctename":`),
		Calls:     fieldsNamed[Name](d, s.tree, `"funcname":`),
		Types:     fieldsNamed[TypeName](d, s.tree, `"typeName":`),
		Star:      has(`"A_Star":`),
		Compares:  has(`"CaseExpr":`) || has(`BETWEEN`) || has(`"SubLink":`) || has(`"JoinExpr":`),
		Natural:   has(`"isNatural":`),
		Session:   has(`"SQLValueFunction":`) || has(`"Xml`) || has(`"Json`) || has(`"RangeTableFunc":`),
		Random:    has(`"RangeTableSample":`) || has(`"LockingClause":`),
	}
	for _, locked := range fieldsNamed[[]Node](d, s.tree, `"lockedRels":`) {
		for _, n := range locked {
			u.Local = append(u.Local, n.RangeVar.Relname)
		}
	}
	for _, key := range []string{`"name":[`, `"operName":[`, `"useOp":[`} {
		for _, rest := range strings.Split(s.tree, key)[1:] {
			u.Operators = append(u.Operators, decode[Name](d, "["+rest))
		}
	}
	for _, key := range []string{`"fields":`, `"indirection":`} {
		for _, name := range fieldsNamed[Name](d, s.tree, key) {
			if len(name) > 1 || key == `"indirection":` {
				u.Fields = append(u.Fields, name.Last())
			}
		}
	}
	for _, kind := range []string{"Insert", "Update", "Delete", "Merge"} {
		u.Written = append(u.Written, fieldsNamed[RangeVar](d, s.tree, `"`+kind+`Stmt":{"relation":`)...)
	}
	return u
}

// Unqualified returns the names of the relations and types that the statement makes, changes, drops or
// reads, and that have no schema.
// It must run under work.Run.
func (s *Statement) Unqualified(meter *work.Meter) []string {
	d := newDecoder(meter)
	names := fieldsNamed[string](d, s.tree, `{"relname":`)
	lists := fieldsNamed[Name](d, s.tree, `"names":`)
	switch {
	case s.AlterEnumStmt != nil, s.AlterDomainStmt != nil, s.CreateEnumStmt != nil, s.CreateRangeStmt != nil:
		lists = append(lists, fieldsNamed[Name](d, s.tree, `"typeName":`)...)
	case s.CreateDomainStmt != nil:
		lists = append(lists, s.CreateDomainStmt.Domainname)
	case s.CreateFunctionStmt != nil:
		lists = append(lists, s.CreateFunctionStmt.Funcname)
	case s.DefineStmt != nil:
		lists = append(lists, s.DefineStmt.Defnames)
	case s.DropStmt != nil || s.RenameStmt != nil || s.AlterObjectSchemaStmt != nil:
		lists = append(lists, fieldsNamed[Name](d, s.tree, `"items":`)...)
	}
	for _, name := range lists {
		if len(name) == 1 {
			names = append(names, name.Last())
		}
	}
	return names
}

// Elements returns the statements inside a CREATE SCHEMA. It must run under work.Run.
func (s *Statement) Elements(meter *work.Meter) (elements []*Statement) {
	d := newDecoder(meter)
	_, d.rest, _ = strings.Cut(s.tree, `"schemaElts":[`)
	for _, n := range s.CreateSchemaStmt.SchemaElts {
		d.peek()
		from := d.rest
		d.value(reflect.Value{})
		element := *s
		element.Node, element.tree = n, `{"stmt":`+from[:len(from)-len(d.rest)]+"}"
		elements = append(elements, &element)
	}
	return elements
}

// Kind returns the name of the statement's node, such as GrantStmt. It is empty for a psql command.
func (s *Statement) Kind() string {
	_, rest, _ := strings.Cut(s.tree, `"stmt":{"`)
	kind, _, _ := strings.Cut(rest, `"`)
	return kind
}

// Into returns the table that a SELECT INTO creates, or nil. It must run under work.Run.
func (s *Statement) Into(meter *work.Meter) *Destination {
	if found := fieldsNamed[Destination](newDecoder(meter), s.tree, `"intoClause":`); len(found) > 0 {
		return &found[0]
	}
	return nil
}

// fieldsNamed decodes the values of a key. A key cannot occur inside a string, where quotes are escaped.
func fieldsNamed[T any](d *decoder, tree, key string) (values []T) {
	for {
		_, after, found := strings.Cut(tree, key)
		if !found {
			return values
		}
		values, tree = append(values, decode[T](d, after)), after
	}
}
