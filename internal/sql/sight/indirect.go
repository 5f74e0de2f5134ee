package sight

import (
	"slices"

	"github.com/nrcprove/nrcprove/internal/limit/work"
	"github.com/nrcprove/nrcprove/internal/sql/catalog"
	"github.com/nrcprove/nrcprove/internal/sql/layout"
	"github.com/nrcprove/nrcprove/internal/sql/plan"
)

// indirect gathers the views for Catalog.Indirect. The Name of each says by what way it may be learned.
type indirect struct {
	access   *catalog.Access
	meter    *work.Meter
	views    []*plan.Relation
	listed   map[*plan.Relation]bool // wholly
	anything bool
}

func (w *indirect) add(way string, query *plan.Query) {
	view := NewView(way, query)
	view.SQL = "given by " + way // messages put "the view" before it
	w.views = append(w.views, view)
}

// addAll adds all the tables behind some reads, and behind their policies.
func (w *indirect) addAll(way string, reads plan.Reads) {
	if reads.Anything && !w.anything {
		w.anything = true
		source := &plan.Unread{
			What: "data that may come from any table", Reads: plan.Reads{Anything: true}, Volatility: plan.Unknown,
		}
		w.add(way, &plan.Query{From: []plan.From{&plan.Range{Source: source}}})
	}
	for _, r := range reads.Relations {
		w.meter.Charge(16)
		if w.listed[r] {
			continue
		}
		w.listed[r] = true
		if r.Query != nil {
			w.addAll(way, plan.Named(r.Query))
			w.addAll(way, plan.Reads{Anything: len(r.Doubts) > 0})
			continue
		}
		w.add(way, Selection(r, Positions(r)))
		if rights := w.access.Relations[r]; rights.RowSecurity {
			w.addPolicies(way, rights.Policies)
		}
	}
}

func (w *indirect) addPolicies(way string, policies []*catalog.Policy) {
	for _, policy := range policies {
		if policy.Rows == nil {
			w.addAll(way, plan.Reads{Anything: true})
		} else {
			w.addAll(way, plan.Named(policy.Rows))
		}
	}
}

// addPowers adds what a role may learn without a SELECT on a relation of the input.
func (w *indirect) addPowers(p *privileges) {
	anything := plan.Reads{Anything: true}
	if w.access.Doubt != nil {
		w.addAll(w.access.Doubt.What, anything)
		return
	}
	for _, f := range w.access.Definers {
		rights := w.access.Routines[f]
		if (p.mayRun(f) || p.owns(rights)) && (p.mayEnter(f.Schema) || rights.Referenced) {
			w.addAll("the SECURITY DEFINER function "+layout.Identifier(f.Name), f.Reads)
		}
	}
	if power := p.power(); power != "" {
		w.addAll(power, anything)
	}
	if slices.ContainsFunc(p.MemberOf, func(m catalog.Membership) bool { return !m.Set }) {
		w.addOtherGroups(p)
	}
}

// addOtherGroups is for a role with a membership that allows no SET ROLE.
// With ADMIN on any group, it may grant itself that too.
func (w *indirect) addOtherGroups(p *privileges) {
	for _, name := range reachable(w.access, p.name, func(catalog.Role, catalog.Membership) bool { return true }) {
		if slices.ContainsFunc(roleNamed(w.access, name).MemberOf, func(m catalog.Membership) bool { return m.Admin }) {
			w.addAll("the ADMIN option of "+layout.Identifier(string(name)), plan.Reads{Anything: true})
		}
	}
}
