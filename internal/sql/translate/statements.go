package translate

import (
	"slices"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// define applies a script's statements to the catalog, and returns its bare SELECTs.
func (t *translator) define(script *parse.Script) (selects []*statement) {
	t.noteOverridden(script)
	for _, parsed := range script.Statements {
		t.meter.Charge(64)
		t.statement = t.last(parsed)
		if t.statements++; parsed.SelectStmt == nil {
			t.apply(&parsed.Node)
		} else if !t.housekeeping(parsed.SelectStmt) {
			if selects = append(selects, t.statement); t.mayRunCode(parsed) {
				t.leaveOutCode()
			}
		}
	}
	t.unhide()
	return selects
}

// mayRunCode reports whether a SELECT may be there for what it does to the schema, as "SELECT add_audit_trigger('t')" is.
func (t *translator) mayRunCode(s *parse.Statement) bool {
	mentions := s.Mentions(t.meter)
	readsTable := slices.ContainsFunc(mentions.Relations, func(name parse.RangeVar) bool { return len(t.named[name.Relname]) > 0 })
	return slices.ContainsFunc(mentions.Calls, func(c parse.FuncCall) bool {
		t.meter.Charge(64)
		pure, own := t.functions[c.Funcname.Last()]
		return own && !pure || t.isMissing(c.Funcname) || !own && t.extensions && !readsTable && !neverFails(&c)
	})
}

func (t *translator) leaveOutCode() {
	t.blind = true
	t.warn(t.statement.Errorf(0, ""), "procedural code is left out, and taken not to remove or change anything that is defined")
}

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

// unreadable stops at a statement that changes the schema in a way that is not followed here.
func (t *translator) unreadable(what string) {
	t.failf(0, "%s is not supported; load the file into PostgreSQL, and give the output of pg_dump --schema-only", what)
}

// apply follows one statement. Those that have no case cannot change what a query returns or what a table may hold.
func (t *translator) apply(n *parse.Node) {
	switch {
	case n.CreateStmt != nil:
		t.createTable(n.CreateStmt)
	case n.CreateForeignTableStmt != nil:
		if r := t.createTable(&n.CreateForeignTableStmt.Base); r != nil {
			r.unenforce()
			t.distrust(r, 0, "it is a foreign table")
		}
	case n.AlterTableStmt != nil:
		t.alterTable(n.AlterTableStmt)
	case n.IndexStmt != nil:
		t.createIndex(n.IndexStmt)
	case n.ViewStmt != nil:
		r, isNew := t.create(&n.ViewStmt.View, n.ViewStmt.Replace)
		if !isNew && r.view == nil {
			t.failf(n.ViewStmt.View.Location, "%s is a table, not a view", r.SQL)
		}
		if !isNew && mayWiden(r.view.query, n.ViewStmt.Query.SelectStmt) && t.isRead(r) {
			t.unreadable("adding columns to a view that another view reads")
		}
		r.created, r.view = t.statement, &view{query: n.ViewStmt.Query.SelectStmt, names: n.ViewStmt.Aliases.Parts()}
	case n.CreateTableAsStmt != nil:
		s := n.CreateTableAsStmt
		if s.Objtype != "OBJECT_MATVIEW" {
			t.unreadable("CREATE TABLE AS")
		}
		if r, isNew := t.create(&s.Into.Rel, s.IfNotExists); isNew {
			r.view = &view{query: s.Query.SelectStmt, names: s.Into.ColNames.Parts()}
		}
	case n.CreateTrigStmt != nil && n.CreateTrigStmt.OnInsert():
		t.distrust(t.relation(&n.CreateTrigStmt.Relation), 0, "the trigger "+qualified("", n.CreateTrigStmt.Trigname)+" runs on INSERT")
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_SELECT":
		t.unreadable("a rule ON SELECT")
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_INSERT":
		t.distrust(t.relation(&n.RuleStmt.Relation), 0, "the rule "+qualified("", n.RuleStmt.Rulename)+" rewrites INSERT")
	case n.DropStmt != nil:
		t.drop(n.DropStmt)
	case n.DropOwnedStmt != nil && len(t.relations) > 0:
		t.unreadable("DROP OWNED")
	case n.RenameStmt != nil && (isStructural(n.RenameStmt.RenameType) || isFunction(n.RenameStmt.RenameType)):
		t.unreadable("RENAME")
	case n.AlterObjectSchemaStmt != nil && isStructural(n.AlterObjectSchemaStmt.ObjectType):
		t.unreadable("SET SCHEMA")
	case n.TransactionStmt != nil && strings.Contains(n.TransactionStmt.Kind, "ROLLBACK"):
		t.unreadable("ROLLBACK")
	case n.CreateSchemaStmt != nil && len(n.CreateSchemaStmt.SchemaElts) > 0:
		t.unreadable("CREATE SCHEMA with objects inside it")
	case n.CreateSchemaStmt != nil:
		t.schemas[n.CreateSchemaStmt.Schemaname] = true
	case n.VariableSetStmt != nil:
		t.set(n.VariableSetStmt)
	case n.DiscardStmt != nil && n.DiscardStmt.Target == "DISCARD_ALL":
		t.setting("search_path", nil, false)
	case n.TransactionStmt != nil && n.TransactionStmt.Kind == "TRANS_STMT_COMMIT":
		t.path = t.lastingPath
	case n.DoStmt != nil || n.CallStmt != nil:
		t.leaveOutCode()
	case n.CreateExtensionStmt != nil:
		t.extensions = true
	case n.CreateFunctionStmt != nil:
		name := n.CreateFunctionStmt.Funcname.Last()
		pure, known := t.functions[name]
		t.functions[name] = (pure || !known) && option(n.CreateFunctionStmt.Options, "volatility") == "immutable"
	case n.AlterFunctionStmt != nil:
		if volatility := option(n.AlterFunctionStmt.Actions, "volatility"); volatility != "" && volatility != "immutable" {
			t.functions[n.AlterFunctionStmt.Func.Objname.Last()] = false
		}
	case n.DefineStmt != nil:
		t.defineObject(n.DefineStmt)
	default:
		t.applyToTypes(n)
	}
}

// mayWiden reports whether a view's new query may have more columns than its old one.
func mayWiden(old, replacement *parse.Select) bool {
	before, after := firstList(old), firstList(replacement)
	return len(before) != len(after) || slices.ContainsFunc(after, func(n parse.Node) bool { return isStar(&n) })
}

// firstList returns the select list, or the row of VALUES, that gives a query its columns.
func firstList(s *parse.Select) (list []parse.Node) {
	for s.Larg != nil {
		s = s.Larg
	}
	if len(s.ValuesLists) > 0 {
		return s.ValuesLists[0].List.Items
	}
	for _, target := range s.TargetList {
		list = append(list, target.ResTarget.Val)
	}
	return list
}

func isFunction(kind string) bool {
	return kind == "OBJECT_FUNCTION" || kind == "OBJECT_ROUTINE" || kind == "OBJECT_AGGREGATE"
}

// isStructural reports whether objects of a kind give the catalog its shape.
func isStructural(kind string) bool {
	return slices.Contains([]string{"TABLE", "FOREIGN_TABLE", "VIEW", "MATVIEW", "COLUMN", "ATTRIBUTE", "TYPE", "DOMAIN", "SCHEMA", "INDEX", "TABCONSTRAINT", "COLLATION"},
		strings.TrimPrefix(kind, "OBJECT_"))
}

// option returns the word that an option is set to, "?" if that is not a word, and "" if it is absent.
func option(options []parse.Option, name string) string {
	for _, o := range options {
		if word := text(&o.DefElem.Arg); o.DefElem.Defname == name && word != "" {
			return strings.ToLower(word)
		} else if o.DefElem.Defname == name {
			return "?"
		}
	}
	return ""
}

func (t *translator) defineObject(d *parse.Define) {
	switch name := d.Defnames.Last(); d.Kind {
	case "OBJECT_AGGREGATE":
		t.functions[name] = false
	case "OBJECT_OPERATOR":
		t.operators[name] = true
	case "OBJECT_COLLATION":
		deterministic := option(d.Definition, "deterministic")
		t.collations[name] = t.collations[name] || deterministic != "" && deterministic != "true" || option(d.Definition, "from") != ""
	}
}

// distrust notes that rows put into a table may not be stored as they are.
func (t *translator) distrust(r *relation, at int, why string) {
	if r.view == nil && !r.uncertain {
		r.uncertain = true
		t.warn(t.statement.Errorf(at, ""), "how "+r.SQL+" stores rows is left out: "+why)
	}
}

// drop follows a DROP. That of an object which is not defined, as from pg_dump --clean, does nothing.
func (t *translator) drop(d *parse.Drop) {
	for _, object := range d.Objects {
		t.meter.Charge(work.Steps(1 + len(t.relations)))
		words := []string{"", text(&object)}
		if object.TypeName != nil {
			words = append(words, object.TypeName.Names.Parts()...)
		} else if object.ObjectWithArgs != nil {
			words = append(words, object.ObjectWithArgs.Objname.Parts()...)
		} else if object.List != nil {
			for _, item := range object.List.Items {
				words = append(words, text(&item))
			}
		}
		schema, name := words[len(words)-2], words[len(words)-1]
		_, isType := t.types.find(schema, name, t.path)
		r, _ := t.named.find(schema, name, t.path)
		switch {
		case d.Behavior == "DROP_CASCADE" && t.mayHaveDependents(d.RemoveType, name):
			t.unreadable("this DROP, which may take columns, constraints or views with it,")
		case !isStructural(d.RemoveType), d.RemoveType == "OBJECT_COLLATION":
		case d.RemoveType == "OBJECT_INDEX":
			t.dropIndex(schema, name)
		case d.RemoveType == "OBJECT_SCHEMA":
			if slices.ContainsFunc(t.relations, func(r *relation) bool { return r.schema == name }) {
				t.unreadable("dropping a schema that is in use")
			}
		case isType, r != nil && (r.view == nil || r.followed || t.isRead(r)):
			t.unreadable("dropping a table, a type, or a view that is in use")
		case r != nil:
			delete(t.named[r.name], r.schema)
			t.relations = slices.DeleteFunc(t.relations, func(other *relation) bool { return other == r })
		}
	}
}

// mayHaveDependents reports whether a part of the catalog could depend on an object whose uses are not followed here.
func (t *translator) mayHaveDependents(kind, name string) (defined bool) {
	switch strings.TrimPrefix(kind, "OBJECT_") {
	case "TABLE", "FOREIGN_TABLE", "VIEW", "MATVIEW", "INDEX", "TYPE", "DOMAIN": // drop follows these
	case "SEQUENCE", "TRIGGER", "EVENT_TRIGGER", "RULE", "POLICY", "PROCEDURE", "PUBLICATION", "STATISTIC_EXT":
	case "FUNCTION", "ROUTINE", "AGGREGATE":
		_, defined = t.functions[name]
	case "OPERATOR":
		defined = t.operators[name]
	case "COLLATION":
		_, defined = t.collations[name]
	case "EXTENSION":
		defined = t.extensions
	case "SCHEMA":
		defined = t.schemas[name]
	default:
		defined = true
	}
	return defined && len(t.relations)+len(t.types) > 0
}

func (t *translator) isRead(r *relation) bool {
	return slices.ContainsFunc(t.relations, func(v *relation) bool {
		return v.view != nil && slices.ContainsFunc(t.mentions(v).Relations, func(name parse.RangeVar) bool { return name.Relname == r.name })
	})
}
