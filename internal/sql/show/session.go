package show

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/lists"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
	"github.com/nrcprove/nrcprove/internal/sql/types"
)

// session is the settings under which a counterexample's scripts must run.
type session struct {
	triggered []*plan.Relation // the filled tables whose triggers or rules must be switched off
	zoned     bool             // something depends on the time zone, which the interpreter takes to be UTC
}

// sessionFor returns the settings for filling some tables, and then running some queries and reading some relations.
func sessionFor(filled []*plan.Relation, queries []*plan.Query, visible []*plan.Relation) session {
	var s session
	z := zoneFinder{seen: map[plan.Node]bool{}}
	for _, table := range filled {
		owners := withWholes(table)
		if slices.ContainsFunc(owners, func(r *plan.Relation) bool { return r.Triggered }) {
			s.triggered = append(s.triggered, table)
		}
		for _, owner := range owners {
			for _, k := range owner.Constraints {
				z.look(k.Condition)
			}
		}
	}
	for _, q := range queries {
		z.look(q)
	}
	isFilled := func(r *plan.Relation) bool { return slices.Contains(filled, r) }
	for _, r := range visible {
		if slices.ContainsFunc(plan.DependenceOf(r).Relations, isFilled) {
			z.look(r)
		}
	}
	s.zoned = z.found
	return s
}

// around puts the settings around some statements. The time zone stays set, for the queries that follow.
func (s session) around(statements string) string {
	if len(s.triggered) > 0 {
		statements = "SET session_replication_role = replica;\n" + statements + "RESET session_replication_role;\n"
	}
	if s.zoned {
		statements = "SET TIME ZONE 'UTC';\n" + statements
	}
	return statements
}

func (s session) warnings() []string {
	if len(s.triggered) == 0 {
		return nil
	}
	return []string{"the triggers and rules on " + listed(lists.Map(s.triggered, sqlName)) +
		" are not taken to limit what is stored: the SQL switches them off, " +
		"which needs the right to set session_replication_role"}
}

// zoneFinder looks, through views and functions, for a call or a cast that may depend on the time zone.
type zoneFinder struct {
	seen  map[plan.Node]bool
	found bool
}

func (z *zoneFinder) look(root plan.Node) {
	if root == nil || z.seen[root] || z.found {
		return
	}
	z.seen[root] = true
	plan.Inspect(root, func(n plan.Node) bool {
		switch n := n.(type) {
		case *plan.Relation:
			if n.Query != nil {
				z.look(n.Query)
			}
		case *plan.Cast:
			z.note(n.Volatility, n.Result, n.Arg)
		case *plan.Call:
			z.note(n.Func.Volatility, n.Result, n.Args...)
			z.look(n.Func.Body)
			z.look(n.Func.Inner)
		case *plan.Aggregate:
			z.note(n.Func.Volatility, n.Result, n.Args...)
		}
		return !z.found
	})
}

func (z *zoneFinder) note(volatility plan.Volatility, result types.Type, args ...plan.Expr) {
	zoned := hasZone(result) || slices.ContainsFunc(args, func(arg plan.Expr) bool { return hasZone(arg.Type()) })
	z.found = z.found || zoned && volatility != plan.Immutable
}

func hasZone(t types.Type) bool {
	t = t.Plain()
	if t.Kind == types.Array {
		return hasZone(t.Element())
	}
	return t.Is("timestamptz", "timetz", "tstzrange") ||
		slices.ContainsFunc(t.Fields, func(f types.Field) bool { return hasZone(f.Type) })
}
