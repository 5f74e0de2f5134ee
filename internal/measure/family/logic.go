package family

import (
	"fmt"
	"slices"
	"strings"
)

// The families here need much reasoning by cases, and little about joins or nesting.

func changes(n int) (p problem) {
	days := append([]string{"Base"}, numbered(n+1, "Day#")[1:]...)
	p.line("type Rows = {(id: atom, plan: atom, owner: atom)}")
	p.line("input Base : Rows")
	for _, day := range days[1:] {
		p.line("table %s : Rows", day)
	}
	for _, day := range days {
		p.line("key %s(id)", day)
	}
	opening, closing := make([]string, n), make([]string, n)
	for i := 1; i <= n; i++ {
		p.line("view Up%d = %s minus %s", i, days[i], days[i-1])
		p.line("view Gone%d = { r.id for r in %s } minus { r.id for r in %s }", i, days[i-1], days[i])
		opening[n-i] = fmt.Sprintf("Up%d union { r for r in ", i)
		closing[i-1] = fmt.Sprintf(" where r.id not in Gone%d and not exists u in Up%[1]d: u.id = r.id }", i)
	}
	p.line("query Q = %s", days[n])
	p.known = strings.Join(opening, "") + "Base" + strings.Join(closing, "")
	return p
}

func bands(n int) (p problem) {
	for i := 1; i <= n; i++ {
		p.line("-- sample: B%d = B%d union B%[1]d", i, i-1) // random sets would seldom lie inside each other
	}
	p.line("table T : {(id: atom, a: atom)}")
	for i := range n + 1 {
		p.line("input B%d : {atom}", i)
	}
	for i := range n {
		p.line("constraint B%d subset B%d", i, i+1)
	}
	for i := range n {
		p.line("view P%d = { t for t in T where t.a not in B%[1]d and t.a in B%d }", i, i+1)
	}
	p.line("query Q = { t.id for t in T where t.a not in B1 and t.a in B%d }", n-1)
	p.known = fmt.Sprintf("{ p.id for p in %s }", strings.Join(numbered(n-1, "P#")[1:], " union "))
	return p
}

// unsatisfiableRules are the sizes at which the rules are known to contradict each other.
// At others that is only likely.
var unsatisfiableRules = []int{60, 120, 180}

// rules has five random clauses of three literals for each switch, a ratio at which a solver must search.
func rules(n int) (p problem) {
	random := newTwister(uint32(n))
	p.line("-- sample: T = { t for t in T where t.plan != 'trial' }")
	p.line("table T : {(id: atom, plan: atom, %s)}", commas(numbered(n, "f#: atom")))
	for range 5 * n {
		var literals []string
		for _, flag := range random.distinct(3, n) {
			literals = append(literals, fmt.Sprintf("t.f%d %s 'on'", flag, []string{"=", "!="}[random.below(2)]))
		}
		p.line("constraint forall t in T: t.plan = 'trial' -> %s", strings.Join(literals, " or "))
	}
	p.line("view Paying = { t.id for t in T where t.plan != 'trial' }")
	p.line("query Q = { t.id for t in T }")
	p.known, p.unsure = "Paying", !slices.Contains(unsatisfiableRules, n)
	return p
}
