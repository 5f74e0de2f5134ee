package bag

import (
	"strconv"

	"github.com/nrcprove/nrcprove/internal/sql/logic"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// MadeChoices reports whether any result so far has depended on a choice.
func (t *Translator) MadeChoices() bool { return t.chose }

// choice returns the constant for a choice that a node makes. If the target reads a materialized view,
// the choices of that view were made when it was refreshed, and so are the same in every plan.
func (t *Translator) choice(purpose string, node plan.Node, part int, in *scope) *logic.Term {
	at := use{node, part, in.instance}
	if t.refreshes[in.moment] {
		if t.made[at] == nil {
			t.made[at] = t.Constant("stored choice", strconv.Itoa(len(t.made)))
		}
		return t.made[at]
	}
	if t.choices[at] == nil {
		t.choices[at] = t.Constant("choice", strconv.Itoa(len(t.chooser)))
		t.chooser[t.choices[at]] = purpose
	}
	return t.choices[at]
}

func (t *Translator) mentionsChoice(root *logic.Term) (found bool) {
	logic.Walk(func(term *logic.Term) bool {
		found = found || t.chooser[term] != ""
		return !found
	}, root)
	return found
}

// numberChoices numbers the choices that are left in a result, for each purpose, in the order met.
func (t *Translator) numberChoices(blocks []logic.Block) logic.Mapping {
	var outs, conds []*logic.Term
	for _, b := range blocks {
		outs, conds = append(outs, b.Outs...), append(conds, b.Cond)
	}
	numbered, count := logic.Mapping{}, map[string]int{}
	logic.Walk(func(term *logic.Term) bool {
		if purpose, ok := t.chooser[term]; ok {
			count[purpose], t.chose = count[purpose]+1, true
			numbered[term] = t.Constant("choice for "+purpose, strconv.Itoa(count[purpose]))
		}
		return true
	}, append(outs, conds...)...)
	return numbered
}

// instance numbers a use of a view or of a WITH query.
func (t *Translator) instance(of use) int {
	if t.instances[of] == 0 {
		t.instances[of] = len(t.instances) + 1
	}
	return t.instances[of]
}
