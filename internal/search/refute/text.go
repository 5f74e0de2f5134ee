package refute

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nrcprove/nrcprove/internal/nrc"
)

// maxListed is how many empty tables or views are named.
const maxListed = 8

// Text shows the counterexample as tables: the two databases, the views that they share, and the
// rows on which the target differs. For a claim it shows the one database. It ends in a newline.
func (c Counterexample) Text() string {
	var p page
	problem, target := c.question.problem, c.question.target
	left, right := c.Left(), c.Right()
	var differing, shared, views []*nrc.Decl
	for _, d := range problem.Decls {
		switch {
		case d.Role == nrc.RoleView:
			views = append(views, d)
		case !d.Role.Stored() || d == target:
		case target == nil || left[d.Var].Equal(right[d.Var]):
			shared = append(shared, d)
		default:
			differing = append(differing, d)
		}
	}
	if target == nil {
		p.values("In this database, which meets every constraint:", shared, left)
		p.values("The views are:", views, left)
		p.values("The queries are:",
			slices.DeleteFunc(problem.Targets(), func(d *nrc.Decl) bool { return d.Role.Stored() }), left)
		if p.Len() == 0 {
			p.paragraph("", block{"The claim is false whatever the data."})
		}
		return p.String()
	}

	both := "Take two databases that both hold:"
	if len(differing) > 0 {
		p.paragraph("", block{"Take two databases (* marks a row that the other lacks):"})
		both = "Both also hold:"
	}
	flags, tables := splitFlags(differing)
	for _, d := range tables {
		p.paragraph("  ", contrast(d, left, right))
	}
	for side, instance := range []nrc.Instance{left, right} {
		p.raised("Only database "+strconv.Itoa(side+1)+" has () in", flags, instance)
	}
	p.values(both, shared, left)
	p.values("They give the same views:", views, left)
	if p.Len() == 0 {
		p.paragraph("", block{"Nothing is visible, and " + name(target) + " can be either of these:"})
	} else {
		p.paragraph("", block{"Yet " + name(target) + " differs:"})
	}
	p.paragraph("  ", contrast(target, left, right))
	return p.String()
}

func name(d *nrc.Decl) string { return escaped(nrc.QuoteName(d.Var.Name)) }

func unmarked(nrc.Value) bool { return false }

// contrast shows the two values of a name, and marks the rows that only one has.
func contrast(d *nrc.Decl, left, right nrc.Instance) block {
	var tables [2]block
	values := [2]nrc.Value{left[d.Var], right[d.Var]}
	for side := range tables {
		marked := unmarked
		if d.Var.Type.Kind == nrc.KindSet {
			marked = func(row nrc.Value) bool { return !values[1-side].Contains(row) }
		}
		tables[side] = table(name(d)+" in database "+strconv.Itoa(side+1), values[side], d.Var.Type, marked)
	}
	return beside(tables[0], tables[1])
}

type page struct{ strings.Builder }

func (p *page) paragraph(indent string, b block) {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
	for _, line := range b {
		if line != "" {
			p.WriteString(indent + line)
		}
		p.WriteByte('\n')
	}
}

// values shows some names under a heading. The empty ones share a line.
func (p *page) values(heading string, decls []*nrc.Decl, inst nrc.Instance) {
	if len(decls) == 0 {
		return
	}
	p.paragraph("", block{heading})
	var empty []string
	flags, _ := splitFlags(decls)
	for _, d := range decls {
		if v := inst[d.Var]; d.Var.Type.Kind == nrc.KindSet && len(v.Items()) == 0 {
			empty = append(empty, name(d))
		} else if flags == nil || !isFlag(d) {
			p.paragraph("  ", table(name(d), v, d.Var.Type, unmarked))
		}
	}
	p.raised("The row () in", flags, inst)
	if len(empty) > maxListed {
		empty = append(empty[:maxListed-1], "and "+strconv.Itoa(len(empty)-maxListed+1)+" more")
	}
	if len(empty) > 0 {
		p.paragraph("  ", block{"No rows in " + strings.Join(empty, ", ") + "."})
	}
}

// More than maxFlagTables names of type {unit} are listed in a sentence, in lines of about sentenceWidth bytes.
const (
	maxFlagTables = 3
	sentenceWidth = 100
)

func isFlag(d *nrc.Decl) bool {
	return d.Var.Type.Kind == nrc.KindSet && d.Var.Type.Elem.Equal(nrc.UnitType)
}

// splitFlags separates the names that go into a sentence from those that get a table.
func splitFlags(decls []*nrc.Decl) (flags, tables []*nrc.Decl) {
	for _, d := range decls {
		if isFlag(d) {
			flags = append(flags, d)
		} else {
			tables = append(tables, d)
		}
	}
	if len(flags) <= maxFlagTables {
		return nil, decls
	}
	return flags, tables
}

// raised writes a sentence that ends in the flags that are not empty, if there are any.
func (p *page) raised(opening string, flags []*nrc.Decl, inst nrc.Instance) {
	lines := block{opening}
	for _, d := range flags {
		if last := &lines[len(lines)-1]; len(inst[d.Var].Items()) == 0 {
			continue
		} else if len(*last) < sentenceWidth {
			*last += " " + name(d) + ","
		} else {
			lines = append(lines, name(d)+",")
		}
	}
	if last := &lines[len(lines)-1]; *last != opening {
		*last = strings.TrimSuffix(*last, ",") + "."
		p.paragraph("  ", lines)
	}
}
