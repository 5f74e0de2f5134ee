package ddl

import (
	"fmt"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/bind"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
	"github.com/nrcprove/nrcprove/internal/sql/typing"
)

// reader applies statements to a database. Its methods run under work.Run, and stop it at a fault in the input.
type reader struct {
	*database
	site    // of the statement that is being applied
	meter   *work.Meter
	catalog catalog.Catalog
	access  *access // nil unless that is followed

	lastingPath   []string // the search path once the transaction ends
	defaultPath   []string // that of the next session
	pathLost      bool     // unknown code may have changed the search path
	inTransaction bool

	// These are in order of creation, and keep what is dropped.
	tables    []*relation // and views
	userTypes []*userType
	functions []*routine
	objects   []*object
	triggers  []trigger

	missing    map[string]*object            // stands for each name that the input uses and does not define
	taken      map[plan.Name]int             // how many constraints of a schema have a name
	strayNames map[string]bool               // that unknown code may have given to something, in some schema
	unreadUses map[*plan.Unread][]parse.Uses // what the queries name that a source stands for

	// These wait for the end of the script.
	selects       []site
	postponed     []func() // what could not be resolved in its place
	eventTriggers []site
	ended         bool

	reshaped  int // counts the changes to what a name or a star means
	lastShape int // that count at the end of the script

	incomplete     bool       // something exists that the input does not show, so an error may not be the input's
	hasUnknownCode bool       // that may have made, changed or dropped something
	murky          bool       // it may have changed names or columns, so any statement may seem to be wrong
	unsure         *suspicion // set while a statement is followed that may not run

	// These spare searches among the overloads of a name, once the script has ended.
	builtinEffects map[builtinCall]*effects
	equalities     map[[2]string]*plan.Call // by the names of two built-in types
}

// site is a statement in its place in the script.
type site struct {
	*parse.Statement
	index int
	path  []string
	lost  bool             // unknown code may have set another path
	outer *parse.Statement // the statement of the script, if this one is in its code
}

func newReader(meter *work.Meter) *reader {
	r := &reader{
		database: newDatabase(), meter: meter, lastingPath: usualPath(), defaultPath: usualPath(),
		builtinEffects: map[builtinCall]*effects{}, equalities: map[[2]string]*plan.Call{},
		strayNames: map[string]bool{},
		missing:    map[string]*object{}, unreadUses: map[*plan.Unread][]parse.Uses{}, taken: map[plan.Name]int{},
	}
	r.path = usualPath()
	r.schema(public)
	return r
}

// at does some work as if it were at another statement.
func (r *reader) at(s site, do func()) {
	here := r.site
	defer func() { r.site = here }()
	r.site = s
	do()
}

// postpone puts some work off to the end of the script.
func (r *reader) postpone(do func()) {
	here, unsure := r.site, r.unsure
	r.postponed = append(r.postponed, func() {
		r.unsure = unsure
		r.at(here, do)
		r.unsure = nil
	})
}

func (s site) place(location int) plan.Place {
	if s.outer != nil {
		s.Statement, location = s.outer, 0
	}
	line, column := s.Position(location)
	return plan.Place{File: s.File.Name, Line: line, Column: column}
}

func (r *reader) failf(location int, format string, args ...any) {
	if r.outer != nil {
		work.Stop(r.outer.Errorf(0, format, args...))
	}
	work.Stop(r.Errorf(location, format, args...))
}

// check stops at an error of package typing, which has no place.
func (r *reader) check(location int, err error) {
	if err != nil {
		r.failf(location, "%v", err)
	}
}

func (r *reader) warnf(place plan.Place, about *relation, format string, args ...any) {
	w := catalog.Warning{Place: place, Message: fmt.Sprintf(format, args...)}
	if about != nil {
		w.About = []*plan.Relation{about.Relation}
	}
	r.catalog.Warnings = append(r.catalog.Warnings, w)
}

// scope resolves the names that a definition needs.
func (r *reader) scope() *scope {
	return &scope{database: r.database, path: r.path, search: forDefinition, seen: r.index}
}

// exact resolves the names whose absence is no error.
func (r *reader) exact() *scope {
	return &scope{database: r.database, path: r.path, search: exactly, seen: r.index}
}

func (r *reader) binder() *bind.Binder {
	return &bind.Binder{Meter: r.meter, Scope: r.scope(), Statement: r.Statement, Stored: true}
}

func (r *reader) typer() *typing.Typer { return &typing.Typer{Scope: r.scope()} }

// coerce converts an expression, or stops.
func (r *reader) coerce(e plan.Expr, to types.Type, context plan.CastContext, location int) plan.Expr {
	e, err := r.typer().Coerce(e, to, context)
	r.check(location, err)
	return e
}

// operator applies an operator, or stops.
func (r *reader) operator(name plan.Name, left, right plan.Expr, location int) *plan.Call {
	call, err := r.typer().Operator(name, left, right)
	r.check(location, err)
	return call
}

// tolerate does some work that binds. It returns the error's message, if the fault may lie in what the
// input does not show.
func (r *reader) tolerate(do func()) (why string) {
	fault := attempt(do)
	if fault == nil {
		return ""
	}
	if !r.incomplete && r.unsure == nil && !r.usesMissing(r.Uses(r.meter)) {
		work.Stop(fault)
	}
	return fault.Message
}

func quoted(name string) string { return layout.Identifier(name) }

func qualified(name plan.Name) string {
	if name.Schema == "" {
		return quoted(name.Name)
	}
	return quoted(name.Schema) + "." + quoted(name.Name)
}

func nameOf(n parse.Name) plan.Name { return plan.Name{Schema: n.Schema(), Name: n.Last()} }

func nameIn(v *parse.RangeVar) plan.Name { return plan.Name{Schema: v.Schemaname, Name: v.Relname} }

// text returns the text of a string constant or a word, and "" for any other node.
func text(n *parse.Node) string {
	switch {
	case n.String != nil:
		return n.String.Sval
	case n.Const != nil && n.Const.Sval != nil:
		return n.Const.Sval.Sval
	}
	return ""
}

// words returns the parts of the name that a node is.
func words(n *parse.Node) (parts []string) {
	switch {
	case n == nil:
	case n.TypeName != nil:
		return n.TypeName.Names.Parts()
	case n.ObjectWithArgs != nil:
		return n.ObjectWithArgs.Objname.Parts()
	case n.List != nil:
		for i := range n.List.Items {
			parts = append(parts, text(&n.List.Items[i]))
		}
	default:
		return []string{text(n)}
	}
	return parts
}

func lastName(parts []string) plan.Name {
	parts = append([]string{"", ""}, parts...)
	return plan.Name{Schema: parts[len(parts)-2], Name: parts[len(parts)-1]}
}

// option returns the value of an option, or nil if it is absent.
func option(options []parse.Option, names ...string) *parse.Node {
	for i := range options {
		for _, name := range names {
			if options[i].DefElem.Defname == name {
				return &options[i].DefElem.Arg
			}
		}
	}
	return nil
}

// unknownType is the type of what could not be resolved.
func unknownType() types.Type { return types.Type{Def: &types.Def{Kind: types.Foreign}} }
