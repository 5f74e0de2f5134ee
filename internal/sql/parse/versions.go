package parse

import (
	"slices"
	"sort"
)

// Newer says what a constraint has of PostgreSQL 18's syntax, which the grammar lacks.
type Newer struct {
	NotEnforced bool
	Enforcement bool // ENFORCED is written, with or without NOT
	Temporal    bool // WITHOUT OVERLAPS or PERIOD: its last column is a range, and is not compared by equality
}

// mark is a newer form that was mended. It belongs to the last constraint that starts at or before it.
type mark struct {
	at      int // in the text as it was before the mending
	newer   Newer
	notNull bool // the CHECK stands for NOT NULL on its column
}

// mendVersions rewrites the forms of CREATE TABLE and ALTER TABLE that are newer or older than the grammar.
func (s *Statement) mendVersions() (marks []mark) {
	all, _ := lexemes(s.Text)
	isTable := slices.ContainsFunc(all[:min(len(all), 4)], func(l lexeme) bool { return l.token == "table" })
	if !isTable {
		return nil
	}
	listed := 1 // the depth of the columns and constraints
	if all[0].token == "alter" {
		listed = 0
	}
	var edits []edit
	generating := false
	for i, l := range all {
		is := func(offset int, tokens ...string) bool { return slices.Contains(tokens, tokenAt(all, i+offset)) }
		endsItem := func(offset int) bool { return is(offset, "", ";", ",", ")") }
		drop := func(first, last int, newer Newer) {
			edits, marks = append(edits, blank(all[first].from, all[last].to)),
				append(marks, mark{at: l.from, newer: newer})
		}
		switch {
		case is(0, "(") && is(-1, "as") && is(-2, "always") && l.depth == listed:
			generating = true
		case generating && is(0, ")") && l.depth == listed:
			generating = false
			if is(1, "virtual") {
				edits = append(edits, edit{all[i+1].from, all[i+1].to, "STORED "})
			} else if !is(1, "stored") {
				edits = append(edits, edit{l.to, l.to, " STORED"})
			}
		case is(0, "enforced") && l.depth == listed && is(-1, "not"):
			drop(i-1, i, Newer{NotEnforced: true, Enforcement: true})
		case is(0, "enforced") && l.depth == listed &&
			!is(-1, "(", ",", "add", "column", "constraint", "references", "null", "table", "."):
			drop(i, i, Newer{Enforcement: true})
		case is(0, "without") && is(1, "overlaps"):
			drop(i, i+1, Newer{Temporal: true})
		case is(0, "period") && l.depth == listed+1 && is(-1, ",") && !endsItem(1) && is(2, ")"):
			drop(i, i, Newer{Temporal: true})
		case is(0, "not") && is(1, "null") && l.depth == listed && !endsItem(2) &&
			(is(-1, "(", ",", "add") || is(-2, "constraint") && is(-3, "(", ",", "add")):
			edits = append(edits, edit{l.from, all[i+1].to, "CHECK ( "}, edit{all[i+2].to, all[i+2].to, ")"})
			marks = append(marks, mark{at: l.from, notNull: true})
		case is(0, "no") && is(1, "inherit") && (is(-1, "null") || is(-2, "constraint") && is(-3, "alter")):
			drop(i, i+1, Newer{})
		case is(0, "inherit") && is(-2, "constraint") && is(-3, "alter"):
			drop(i, i, Newer{})
		case is(0, "with") && is(1, "oids") && !is(-1, "set"):
			drop(i, i+1, Newer{})
		}
	}
	s.edit(edits, 0)
	return marks
}

// markConstraints puts back into the tree what mendVersions took out of the text.
func (s *Statement) markConstraints(marks []mark) {
	if len(marks) == 0 {
		return
	}
	var constraints, altered []*Constraint
	add := func(nodes ...Node) {
		for _, n := range nodes {
			if n.ColumnDef != nil {
				for _, c := range n.ColumnDef.Constraints {
					constraints = append(constraints, c.Constraint)
				}
			} else if n.Constraint != nil {
				constraints = append(constraints, n.Constraint)
			}
		}
	}
	switch {
	case s.CreateStmt != nil:
		add(s.CreateStmt.TableElts...)
	case s.CreateForeignTableStmt != nil:
		add(s.CreateForeignTableStmt.Base.TableElts...)
	case s.AlterTableStmt != nil:
		for _, c := range s.AlterTableStmt.Cmds {
			if c.AlterTableCmd.Subtype == "AT_AlterConstraint" { // it has no location
				altered = append(altered, c.AlterTableCmd.Def.Constraint)
			} else {
				add(c.AlterTableCmd.Def)
			}
		}
	}
	constraints = slices.DeleteFunc(constraints, func(c *Constraint) bool {
		return !slices.Contains([]string{"CONSTR_CHECK", "CONSTR_FOREIGN", "CONSTR_PRIMARY", "CONSTR_UNIQUE"},
			c.Contype)
	})
	edits, enforcement := s.edits[len(s.edits)-1], false
	for _, m := range marks {
		enforcement = enforcement || m.newer.Enforcement
		i := sort.Search(len(constraints), func(i int) bool {
			return before(edits, constraints[i].Location) > m.at
		}) - 1
		if i >= 0 {
			constraints[i].take(m)
		}
	}
	for _, c := range altered {
		c.Newer.Enforcement = enforcement
	}
	for _, c := range constraints {
		if len(altered) > 0 && c.Newer.NotEnforced { // the words may have been those of an ALTER CONSTRAINT
			c.Newer.NotEnforced, c.NotValid = false, true
		}
	}
}

func (c *Constraint) take(m mark) {
	c.Newer.NotEnforced = c.Newer.NotEnforced || m.newer.NotEnforced
	c.Newer.Temporal = c.Newer.Temporal || m.newer.Temporal
	if m.notNull && c.Expr != nil && c.Expr.ColumnRef != nil {
		c.Contype, c.Keys, c.Expr = "CONSTR_NOTNULL", c.Expr.ColumnRef.Fields, nil
	}
}
