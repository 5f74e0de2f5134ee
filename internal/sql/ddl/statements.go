package ddl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/parse"
)

// run follows a statement of the script.
func (r *reader) run(s *parse.Statement) {
	r.meter.Charge(64)
	r.Statement, r.index, r.lost = s, r.index+1, r.pathLost
	isQuery := s.SelectStmt != nil && s.SelectStmt.IntoClause == nil
	switch {
	case s.Unset != nil && !isQuery && !isHarmless(s):
		work.Stop(s.Unset)
	case s.Command != nil && s.Command.Kind != parse.Capture:
		r.psqlCommand(s.Command)
	case isQuery && !isHousekeeping(s.SelectStmt):
		if s.Command == nil {
			r.selects = append(r.selects, r.site)
		}
		r.mayRun("the code that this SELECT runs")
	case s.Conditional:
		r.mayRun(`the statement under an \if`)
	case s.DoStmt != nil:
		r.mayRun("the DO block")
	case s.CallStmt != nil:
		r.mayRun("the CALL")
	case s.VariableSetStmt == nil && !isQuery && s.TransactionStmt == nil && (r.pathLost || r.hasUncertainNames()):
		r.suspect("the statement whose names unknown code may have given other meanings", func() {
			r.unsure.anyPath = true
			r.mayApply()
		})
	default:
		r.applyOrSuspect()
	}
}

func (r *reader) applyOrSuspect() {
	before := len(r.objects)
	fault := attempt(func() { r.apply(&r.Node) })
	if fault == nil {
		return
	} else if !r.murky {
		work.Stop(fault)
	}
	r.suspect("the statement that rests on unknown code ("+fault.Message+")", func() {
		r.doubtAll(r.objects[before:]) // they may be half made
		r.mayApply()
	})
}

func (r *reader) psqlCommand(c *parse.Command) {
	switch c.Kind {
	case parse.Connect:
		r.access.reconnect(c)
		if !r.Conditional {
			r.lastingPath = r.defaultPath
			r.path, r.pathLost = r.defaultPath, false
			r.dropTemporary()
		}
	case parse.Generate:
		r.suspect(`the code that \gexec runs`, func() { r.mayExecute(r.Statement) })
	case parse.Include:
		r.suspect("the included file "+strconv.Quote(c.File), func() {
			r.unsure.hint = "; the file could not be read, so put it in reach, or " + dumpInstead
			r.doubtEverything()
		})
	default:
		r.suspect("the code that "+c.Name+" runs", r.doubtEverything)
	}
}

func (r *reader) dropTemporary() {
	if schema := r.schemas[temporary]; schema != nil {
		r.dropObjects([]*object{schema}, true)
	}
}

// apply follows one statement. Those that have no case cannot change what a query returns or what a table may hold.
func (r *reader) apply(n *parse.Node) {
	switch {
	case n.CreateStmt != nil:
		r.createTable(n.CreateStmt, false)
	case n.CreateForeignTableStmt != nil:
		r.createTable(&n.CreateForeignTableStmt.Base, true)
	case n.CreateSeqStmt != nil:
		r.createSequence(n.CreateSeqStmt)
	case n.AlterSeqStmt != nil:
		r.ownSequence(r.exact().relation(nameIn(&n.AlterSeqStmt.Sequence)), n.AlterSeqStmt.Options)
	case n.AlterTableStmt != nil:
		r.alterTable(n.AlterTableStmt)
		r.switchTriggers(n.AlterTableStmt, r.scope().relation(nameIn(&n.AlterTableStmt.Relation)))
		r.noteDefaults(n.AlterTableStmt, r.relations.all(nameIn(&n.AlterTableStmt.Relation)))
	case n.IndexStmt != nil:
		r.createIndex(n.IndexStmt)
	case n.ViewStmt != nil:
		r.createView(n.ViewStmt)
	case n.CreateTableAsStmt != nil:
		r.createFromQuery(n.CreateTableAsStmt)
	case n.SelectStmt != nil:
		r.applySelect(n.SelectStmt)
	case n.CreateTrigStmt != nil:
		r.createTrigger(n.CreateTrigStmt)
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_INSERT":
		r.noteTrigger(&n.RuleStmt.Relation)
	case n.RuleStmt != nil && n.RuleStmt.Event == "CMD_SELECT":
		r.createReturnRule(n.RuleStmt)
	case n.DropStmt != nil:
		r.drop(n.DropStmt)
	case n.DropOwnedStmt != nil && len(r.objects) > 0:
		r.suspect("the DROP OWNED", r.doubtEverything)
	case n.RenameStmt != nil:
		r.rename(n.RenameStmt)
	case n.AlterObjectSchemaStmt != nil:
		r.setSchema(n.AlterObjectSchemaStmt)
	case n.CreateSchemaStmt != nil:
		r.createSchema(n.CreateSchemaStmt)
	case n.CreateExtensionStmt != nil:
		r.createExtension(n.CreateExtensionStmt.Extname)
	case n.ImportForeignSchemaStmt != nil:
		r.blind, r.incomplete = true, true
	case n.CreateEventTrigStmt != nil:
		r.eventTriggers = append(r.eventTriggers, r.site)
	case isDataChange(r.Statement):
		if len(r.functions) > 0 || r.ExplainStmt != nil || strings.Contains(strings.ToLower(r.Text), "pg_") {
			r.mayRun("the code that this statement runs")
		}
	default:
		r.applyToSession(n)
		r.applyToTypes(n)
		r.applyToRoutines(n)
	}
	r.keepTrigger()
	r.access.follow()
}

func (r *reader) createExtension(name string) {
	// old dumps create the language, which is always there
	if name != "plpgsql" && !slices.Contains(r.extensions, name) {
		r.extensions, r.incomplete = append(r.extensions, name), true
	}
}

func (r *reader) createTrigger(s *parse.Trigger) {
	if s.OnInsert() {
		r.noteTrigger(&s.Relation)
	}
	if t := r.scope().relation(nameIn(&s.Relation)); t != nil {
		t.triggers = append(t.triggers, r.scope().functions(nameOf(s.Funcname))...)
	}
}

func (r *reader) noteTrigger(on *parse.RangeVar) {
	if t := r.needRelation(on); t != nil {
		t.Triggered = true
	}
}

// switchTriggers follows DISABLE TRIGGER ALL and its opposite, since foreign keys are checked by triggers.
// Data that is loaded between the two is taken to be sound. Code that may not run enables nothing.
func (r *reader) switchTriggers(s *parse.AlterTable, tables ...*relation) {
	for _, command := range s.Cmds {
		kind := command.AlterTableCmd.Subtype
		if kind != "AT_DisableTrigAll" && (kind != "AT_EnableTrigAll" || r.unsure != nil) {
			continue
		}
		for _, t := range tables {
			if t == nil {
				continue
			}
			for _, part := range r.family(t, t.Partitioned && s.Relation.Inh) {
				part.triggersOff = kind == "AT_DisableTrigAll"
			}
		}
	}
}

// hasTriggersOff reports whether a table, or a partition of it, checks no foreign key.
func (r *reader) hasTriggersOff(t *relation) bool {
	return slices.ContainsFunc(r.family(t, t.Partitioned), func(part *relation) bool { return part.triggersOff })
}

func (r *reader) createSchema(s *parse.CreateSchema) {
	name := cmp.Or(s.Schemaname, s.Authrole.Rolename)
	if name == "" { // it is named after the current user
		r.blind, r.incomplete = true, true
		return
	}
	r.schema(name)
	elements := r.Elements(r.meter)
	rank := func(s *parse.Statement) int {
		return slices.Index([]bool{s.CreateSeqStmt != nil, s.CreateStmt != nil, s.ViewStmt != nil, true}, true)
	}
	slices.SortStableFunc(elements, func(a, b *parse.Statement) int { return rank(a) - rank(b) })
	for _, element := range elements {
		inside := r.site
		inside.Statement, inside.path = element, append([]string{name}, r.path...)
		r.at(inside, func() { r.apply(&element.Node) })
	}
}
