package relevance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/search/relevance"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

func TestNearest(t *testing.T) {
	const problem = `table A : {atom} table B : {atom} table C : {atom} table Far : {atom} input I : {atom}
		view Own = A minus I
		define D = A union B
		view Joined = D
		view Next = B union C
		view Checked = Far
		constraint Checked != {}
		query Q = A
		`
	for others, want := range map[int][]string{3: nil, 40: {"I Own Checked", "I Own Joined Checked"}} {
		text := problem
		for i := range others {
			text += fmt.Sprintf("view X%d = Far minus {%[1]d}\n", i)
		}
		c := nrctest.Parse(t, text)
		parts, err := relevance.Nearest(work.NewMeter(t.Context(), work.Unlimited), c.Problem, c.Target())
		var got []string
		for _, part := range parts {
			var names []string
			for _, d := range part.Visible() {
				names = append(names, d.Var.Name)
			}
			got = append(got, strings.Join(names, " "))
			if !slices.Contains(part.Decls, c.Target()) || len(part.Constraints) != 1 {
				t.Errorf("the part with %v lacks the target or the constraint", names)
			}
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("with %d other views: got %q, %v; want %q", others, got, err, want)
		}
	}
}
