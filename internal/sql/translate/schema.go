package translate

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/source"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// Options add to what a file says.
type Options struct {
	QueryName string // for messages
	Query     []byte // if not empty, its SELECTs are the targets, and not the file's
	Allow     []string
}

// Schema is a translated file. It does not change, and is safe for concurrent use.
type Schema struct {
	Targets  []*Query
	Warnings []string // what was left out

	catalog
	decls []*relation // tables, and then views, each after those that it reads
	blind bool        // something was left out that may depend on anything
}

// Query is a translated SELECT.
type Query struct {
	Name     string
	Err      error // why it could not be translated; the other fields are then not set
	Row      *layout.Type
	Term     *nrc.Expr
	Distinct bool // it is known never to return a row twice
	Ordered  bool // it, or an aggregate in it, has an ORDER BY

	reads  []*relation
	others []*nrc.Expr // terms whose constants a database must be ready for
}

// Read translates a file. The error is a *source.Error, or the cause of the context's end.
func Read(ctx context.Context, name string, data []byte, options Options) (*Schema, error) {
	script, err := parse.Parse(ctx, name, data)
	if err != nil {
		return nil, err
	}
	s := &Schema{catalog: newCatalog()}
	t := &translator{Schema: s, meter: work.NewMeter(ctx, work.Unlimited)}
	var asked *parse.Script
	if len(options.Query) > 0 {
		if asked, err = parse.Parse(ctx, options.QueryName, options.Query); err != nil {
			return nil, err
		}
	}
	if err := t.run(func() { t.translateFile(name, script, asked, options.Allow) }); err != nil {
		return nil, err
	}
	return s, nil
}

func (t *translator) translateFile(name string, script, asked *parse.Script, allow []string) {
	selects := t.define(script)
	if asked != nil {
		if selects = nil; len(asked.Statements) == 0 {
			panic(fault{error: &source.Error{File: name, Message: "the query is empty"}})
		}
		for _, parsed := range asked.Statements {
			selects = append(selects, t.last(parsed))
		}
	}
	t.allow(name, script, allow)
	t.declareTables()
	for _, r := range t.relations {
		if r.view == nil {
			t.translateRules(r)
		}
	}
	for _, r := range t.relations { // a dump may declare a view before the table whose key it needs
		if r.view != nil {
			t.translateView(r)
		}
	}
	for i, statement := range selects {
		q := t.query(statement)
		if q.Name = "query"; len(selects) > 1 {
			q.Name += strconv.Itoa(i + 1)
		}
		t.Targets = append(t.Targets, q)
	}
}

// last places a statement after all those of the file.
func (s *Schema) last(parsed *parse.Statement) *statement {
	return &statement{parsed, s.statements, s.path}
}

func (t *translator) query(s *statement) *Query {
	q := &Query{}
	t.reads, t.ordered = nil, false
	if f := t.attempt(s, func() {
		if s.SelectStmt == nil {
			t.failf(0, "got a statement that is not a SELECT")
		}
		result := t.settle(t.selection(s.SelectStmt, nil))
		t.limitDepth(result.set)
		*q = Query{Row: result.row, Term: result.set, Distinct: result.keys != nil, Ordered: t.ordered || len(s.SelectStmt.SortClause) > 0, reads: t.reads}
	}); f != nil {
		q.Err = f.error
	}
	return q
}

// Rewriting is a SELECT over what is visible, set beside the target that it should equal.
type Rewriting struct {
	Row          *layout.Type // holds the rows of both
	Term, Target *nrc.Expr    // sets of such rows
	Distinct     bool         // the SELECT is known never to return a row twice
	Query        *Query       // stands for both: its problem has all that they read
}

// Rewriting translates a rewriting of target. If printed is set, the text is
// sqlout's, which raises no error: its casts fit, and its scalar subqueries have at most one row.
func (s *Schema) Rewriting(ctx context.Context, name string, text []byte, target *Query, printed bool) (*Rewriting, error) {
	script, err := parse.Parse(ctx, name, text)
	if err != nil {
		return nil, err
	}
	if len(script.Statements) != 1 || script.Statements[0].SelectStmt == nil {
		return nil, &source.Error{File: name, Line: 1, Column: 1, Message: "a rewriting is one SELECT"}
	}
	r, both := &Rewriting{}, *target
	t := &translator{Schema: s, meter: work.NewMeter(ctx, work.Unlimited), statement: s.last(script.Statements[0]), visibleOnly: true, printed: printed}
	err = t.run(func() {
		got := t.selection(t.statement.SelectStmt, nil)
		sets, row := t.alike(0, t.scan(table{set: target.Term, row: target.Row}), got)
		both.reads = append(t.reads, target.reads...)
		both.others = sets[1:]
		*r = Rewriting{row, sets[1], sets[0], got.keys != nil, &both}
	})
	return r, err
}

// MixesCollations reports whether some columns cannot be compared with each other. A rewriting that is not read back might do that.
func (s *Schema) MixesCollations() bool { return len(s.collated) > 1 }

// allow makes the tables visible that the options and the "-- allow:" lines name.
func (t *translator) allow(file string, script *parse.Script, names []string) {
	mark := func(list string, fail func(message string) *source.Error) {
		for _, name := range splitNames(list) {
			t.meter.Charge(work.Steps(64 * len(t.relations)))
			found := slices.DeleteFunc(slices.Clone(t.relations), func(r *relation) bool { return !r.spelled(name) })
			if len(found) == 0 {
				found = slices.DeleteFunc(slices.Clone(t.relations), func(r *relation) bool { return !r.spelled(strings.ToLower(name)) })
			}
			switch len(found) {
			case 0:
				panic(fault{error: fail("cannot allow " + name + ": no table has that name" + source.Suggest(name, t.relationNames()))})
			case 1:
				found[0].allowed = true
			default:
				panic(fault{error: fail("cannot allow " + name + ": several schemas have a table of that name")})
			}
		}
	}
	for _, list := range names {
		mark(list, func(message string) *source.Error { return &source.Error{File: file, Message: message} })
	}
	for _, c := range script.Comments {
		if keyword, list := source.Note(c.Text); keyword == "allow" && len(script.Statements) > 0 {
			mark(list, func(message string) *source.Error { return script.Statements[0].File.Errorf(c.Offset, "%s", message) })
		}
	}
}

// splitNames cuts a list at the commas that are outside quotes.
func splitNames(list string) (names []string) {
	quoted := false
	for _, name := range strings.FieldsFunc(list, func(r rune) bool {
		quoted = quoted != (r == '"')
		return r == ',' && !quoted
	}) {
		if name = strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names
}
