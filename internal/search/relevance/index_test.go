package relevance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/nrc"
	"github.com/nrcprove/nrcprove/internal/search/relevance"
	"github.com/nrcprove/nrcprove/internal/testkit/nrctest"
)

const problem = `table A : {atom} table B : {atom} table C : {atom} table Far : {atom}
	view Own = A minus {1}
	view Stacked = Own
	define D = A union B
	view Joined = D
	view Next = B union C
	query Q = A
	query Other = A
	query Checked = Far
	constraint Checked != {}
	constraint A != {}
	`

// indexed returns the index of the problem with some more views that are far from Q, and Q.
func indexed(t *testing.T, others int) (*relevance.Index, *nrc.Decl) {
	text := problem
	for i := range others {
		text += fmt.Sprintf("view X%d = Far minus {%[1]d}\n", i)
	}
	p := nrctest.Parse(t, text).Problem
	index, err := relevance.NewIndex(work.NewMeter(t.Context(), work.Unlimited), p)
	if err != nil {
		t.Fatal(err)
	}
	return index, p.Targets()[0]
}

// outline lists the names of a part, and then the number of its constraints.
func outline(p *nrc.Problem) string {
	var names []string
	for _, d := range p.Decls {
		names = append(names, d.Var.Name)
	}
	return fmt.Sprint(strings.Join(names, " "), " ", len(p.Constraints))
}

func TestNearest(t *testing.T) {
	for others, want := range map[int][]string{
		3:  nil,
		40: {"A Own Stacked Q 1", "A B Own Stacked D Joined Q 1", "A B C Own Stacked D Joined Next Q 1"},
	} {
		index, target := indexed(t, others)
		var got []string
		for part := range index.Nearest(target) {
			got = append(got, outline(part))
		}
		if !slices.Equal(got, want) {
			t.Errorf("with %d other views: got %q, want %q", others, got, want)
		}
	}
}

func TestOnlyIdleQueriesAreLeftOut(t *testing.T) {
	index, target := indexed(t, 1)
	if got := outline(index.Alone(target)); got != "A B C Far Own Stacked D Joined Next Q Checked X0 2" {
		t.Errorf("got %s", got)
	}
	if got := outline(index.Constraints()); got != "A Far Checked 2" {
		t.Errorf("got %s", got)
	}
}
