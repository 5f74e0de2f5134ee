package bind

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/sql/parse"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// lockOf names a query's first locking clause.
func lockOf(s *parse.Select) string {
	switch s.LockingClause[0].LockingClause.Strength {
	case "LCS_FORKEYSHARE":
		return "FOR KEY SHARE"
	case "LCS_FORSHARE":
		return "FOR SHARE"
	case "LCS_FORNOKEYUPDATE":
		return "FOR NO KEY UPDATE"
	}
	return "FOR UPDATE"
}

// skipsLocked reports whether a query has SKIP LOCKED.
func skipsLocked(s *parse.Select) bool {
	return slices.ContainsFunc(s.LockingClause, func(c struct{ LockingClause parse.Locking }) bool {
		return c.LockingClause.WaitPolicy == "LockWaitSkip"
	})
}

// checkLocking checks FOR UPDATE and its like, which change no result.
func (l *level) checkLocking(s *parse.Select, q *plan.Query) {
	if len(s.LockingClause) == 0 {
		return
	}
	var obstacle string
	switch {
	case s.Larg != nil:
		obstacle = "UNION/INTERSECT/EXCEPT"
	case s.ValuesLists != nil:
		obstacle = "VALUES"
	case s.DistinctClause != nil:
		obstacle = "DISTINCT clause"
	case s.GroupClause != nil:
		obstacle = "GROUP BY clause"
	case s.HavingClause != nil:
		obstacle = "HAVING clause"
	case q.Grouping != nil:
		obstacle = "aggregate functions"
	case q.Windows != nil:
		obstacle = "window functions"
	case l.counts.sets > 0:
		obstacle = "set-returning functions in the target list"
	}
	if obstacle != "" {
		l.failf(s.At(), "%s is not allowed with %s", lockOf(s), obstacle)
	}
	for _, c := range s.LockingClause {
		for _, n := range c.LockingClause.LockedRels {
			l.charge(len(l.items))
			r := n.RangeVar
			if r.Schemaname != "" ||
				!slices.ContainsFunc(l.items, func(it *item) bool { return it.name == r.Relname }) {
				l.failf(r.Location, "relation %q in %s clause not found in FROM clause", r.Relname, lockOf(s))
			}
		}
	}
}
