package equal

import (
	"fmt"
	"strings"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
)

// describe spells a matching for people. The variables of the target's block are t1, t2, …, and those of the
// rewriting's r1, r2, ….
func describe(m matching) string {
	from, to := "t", "r"
	if m.reversed {
		from, to = to, from
	}
	names := map[*logic.Term]string{}
	for i, v := range m.from.Vars {
		names[v] = fmt.Sprint(from, i+1)
	}
	parts := make([]string, len(m.terms))
	for i, t := range m.terms {
		parts[i] = fmt.Sprintf("%s%d = %s", to, i+1, t.Outline(names))
	}
	return "matching (" + strings.Join(parts, ", ") + ")"
}
